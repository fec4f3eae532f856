"""Child processes that can be killed with everything that they started.

A process that is killed cannot clean up, and one that is busy in compiled code cannot notice that its parent has gone.
So a guard does both: a small shell that waits for a pipe from the parent to close, and then kills a process group.
"""

from __future__ import annotations

import contextlib
import math
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

_PYTHON = "import sys; sys.path[:] = sys.argv[1:]; from {0} import {1}; {1}()"
_GUARD_NAMED_GROUP = ["/bin/sh", "-c", 'read group && { read end; kill -s KILL -- "-$group" 2>/dev/null; }']
_GUARD_OWN_GROUP = ["/bin/sh", "-c", "read end; kill -s KILL 0"]


def python_command(module: str, function: str) -> list[str]:
    """To call one of fairopt's functions in a new process that finds the same modules."""
    paths = [str(Path(__file__).parents[2]), *map(os.path.abspath, sys.path)]
    return [sys.executable, "-c", _PYTHON.format(module, function), *paths]


class Child:
    def __init__(self, command: Sequence[str], **options: Any) -> None:
        self.was_late = False
        self._guard = None
        if sys.platform != "win32":
            self._guard = subprocess.Popen(_GUARD_NAMED_GROUP, bufsize=0, stdin=subprocess.PIPE, start_new_session=True)
        self.started = time.perf_counter()
        try:
            self.process = subprocess.Popen(command, start_new_session=True, **options)
        except BaseException:
            self._dismiss_guard()
            raise
        if self._guard and self._guard.stdin:
            self._guard.stdin.write(b"%d\n" % self.process.pid)

    def __enter__(self) -> Child:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @contextlib.contextmanager
    def within(self, seconds: float | None) -> Iterator[None]:
        """Kill it, if the block takes longer."""

        def stop() -> None:
            self.was_late = True
            kill_group(self.process.pid)

        timer = threading.Timer(min(math.inf if seconds is None else seconds, threading.TIMEOUT_MAX), stop)
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()

    def close(self) -> None:
        kill_group(self.process.pid)
        self._dismiss_guard()
        with contextlib.suppress(OSError), self.process:  # closes its pipes, and waits
            pass

    def _dismiss_guard(self) -> None:
        if self._guard:
            with self._guard:
                self._guard.kill()


def follow_parent(watched: Connection) -> None:
    """End this worker and all that it started, once the parent's end of the pipe closes, however that comes about."""

    def wait() -> None:
        with contextlib.suppress(EOFError, OSError):
            watched.recv()
        kill_group(os.getpid())

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "win32":
        threading.Thread(target=wait, daemon=True).start()
    else:
        os.setsid()
        subprocess.Popen(_GUARD_OWN_GROUP, stdin=watched.fileno())


def kill_group(pid: int) -> None:
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(pid)], capture_output=True, check=False)
    else:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(pid, signal.SIGKILL)
