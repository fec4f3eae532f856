"""Call a function in a process of its own, which is killed at the time limit or on Ctrl-C.

That is for library code that overruns its limit, holds the interpreter lock or prints to standard output.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from fairopt.runtime.children import Child, kill_group, python_command
from fairopt.runtime.watch import Stopped, Watch

Returned = TypeVar("Returned")

_OVERRUN_SECONDS = 0.7  # after the time limit, for the function to hand in its answer


class Crashed(Exception):
    """The process ended with no answer. The message is the last line that it printed."""


def call_isolated(function: Callable[..., Returned], arguments: tuple[Any, ...], watch: Watch) -> Returned:
    """What the function returns or raises, in a temporary working folder.

    Where it had to be killed, this returns what it last gave to `hand_in`, or raises Stopped.
    """
    with tempfile.TemporaryDirectory(prefix="fairopt-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "call").write_bytes(pickle.dumps((function, arguments)))
        has_ended = _run_child(folder, watch)
        if (folder / "answer").exists():
            answer: Returned | Exception = pickle.loads((folder / "answer").read_bytes())
            if isinstance(answer, Exception):
                raise answer
            return answer
        if not has_ended:
            raise Stopped
        log = (folder / "log").read_text(errors="replace", encoding="utf-8")
        raise Crashed(log.strip().rpartition("\n")[2] or "it was killed")


def _run_child(folder: Path, watch: Watch) -> bool:
    """Returns whether the child ended by itself."""
    command = python_command(__name__, "serve")
    with (
        (folder / "log").open("wb") as log,
        (folder / "log").open(encoding="utf-8", errors="replace") as printed,
        Child(command, cwd=folder, stdin=subprocess.PIPE, stdout=log, stderr=log) as child,
    ):
        while True:
            has_ended = child.process.poll() is not None
            if watch.log and (text := printed.read()):
                watch.log(text)
            is_called_off = watch.interrupted or (watch.flag[0] and watch.remaining > _OVERRUN_SECONDS)
            if has_ended or is_called_off or watch.seconds > watch.time_limit + _OVERRUN_SECONDS:
                return has_ended
            time.sleep(0.01)


def hand_in(answer: object) -> None:
    """In the child: leave an answer for the parent, in place of any earlier one."""
    Path("partial").write_bytes(pickle.dumps(answer))
    Path("partial").replace("answer")


def serve() -> None:
    """The child's side. Its input closes when the parent dies, however that happens, and it then dies too.

    On Windows, loading SciPy looks at standard input, and waits for any read of it to end. So the pipe moves to another
    descriptor first, and standard input becomes the null device.
    """
    from_parent = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def follow_parent() -> None:
        os.read(from_parent, 1)
        kill_group(os.getpid())

    threading.Thread(target=follow_parent, daemon=True).start()
    function, arguments = pickle.loads(Path("call").read_bytes())
    try:
        answer = function(*arguments)
    except Exception as error:  # it is raised again in the parent
        answer = error
    hand_in(answer)
    os._exit(0)
