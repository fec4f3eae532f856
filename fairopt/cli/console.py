"""The two streams: answers go to standard output, and messages and live progress to standard error."""

from __future__ import annotations

import contextlib
import logging
import os
import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TextIO

import click

from fairopt.problem.errors import InputError
from fairopt.problem.messages import Message
from fairopt.rendering.text import printable

_TICK_SECONDS = 0.5
_SHOWN_PARTS, _SHOWN_IDS = 30, 40


class _Line:
    """The terminal's last line. Spaces wipe it, since Windows' classic console shows escape codes as text."""

    width = 0

    @classmethod
    def wipe(cls) -> str:
        spaces, cls.width = " " * cls.width, 0
        return f"\r{spaces}\r" if spaces else ""


def use_unicode() -> None:
    """Files and pipes get UTF-8 on every system. A terminal spells out what it cannot show."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")


def tell(message: str, kind: str = "") -> None:
    """`kind` is a word such as "note". A message that cannot be shown changes nothing about the run."""
    text = printable(Message(message).typed)
    _write(_Line.wipe() + (f"{kind}: {text}\n" if kind else f"{text}\n"), sys.stderr)


def answer(text: str) -> None:
    """A reader who has stopped listening, as `head` does, is no fault."""
    error = _write(text + "\n", sys.stdout)
    if error and not isinstance(error, BrokenPipeError):
        raise InputError(
            f"cannot write to standard output: {error.strerror}.", "Send it to another place.", kind="file"
        )


def _write(text: str, stream: TextIO) -> OSError | None:
    try:
        print(text, end="", file=stream, flush=True)
    except OSError as error:
        with open(os.devnull, "wb") as nowhere:  # or Python would fail again as it exits, with another exit code
            os.dup2(nowhere.fileno(), stream.fileno())
        return error
    return None


class Outputs:
    """Each output is tried, whatever became of the others. After a failure, the command ends with exit code 2."""

    def __init__(self) -> None:
        self._has_failed = False

    def attempt(self, write: Callable[..., object], *arguments: Any, **keywords: Any) -> bool:
        try:
            write(*arguments, **keywords)
        except InputError as error:
            tell(error.message, "error")
            self._has_failed = True
            return False
        return True

    def finish(self) -> None:
        if self._has_failed:
            raise click.exceptions.Exit(InputError.exit_code)


def show_log() -> None:
    class Handler(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            tell(record.msg if isinstance(record.msg, Message) else record.getMessage())

    logger = logging.getLogger("fairopt")
    logger.handlers, logger.propagate = [Handler()], False
    logger.setLevel(logging.INFO)


@contextlib.contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """A function that keeps rewriting one line on a terminal, and does nothing elsewhere."""
    shown = ""

    def show(text: str) -> None:
        nonlocal shown
        if text != shown and sys.stderr.isatty():
            line = printable(text)[: shutil.get_terminal_size().columns - 1]
            _write(_Line.wipe() + line, sys.stderr)
            _Line.width = len(line)
        shown = text

    try:
        yield show
    finally:
        show("")


@contextlib.contextmanager
def ticking(text: Callable[[float], str]) -> Iterator[None]:
    """A status line that follows the seconds, for work that cannot pause to report."""
    start, is_over = time.monotonic(), threading.Event()

    def tick() -> None:
        with status_line() as show:
            while not is_over.wait(_TICK_SECONDS):
                show(text(time.monotonic() - start))

    thread = threading.Thread(target=tick, daemon=True)
    thread.start()
    try:
        yield
    finally:
        is_over.set()
        thread.join()


def listing(parts: Sequence[Sequence[object]], names: Sequence[str] = ()) -> str:
    """One line for each of the first clusters or fairlets."""
    lines = []
    for number, members in enumerate(parts[:_SHOWN_PARTS]):
        rest = f", ... ({len(members)} in all)" if len(members) > _SHOWN_IDS else ""
        lines.append(f"{names[number] if names else number:>3}: {', '.join(map(str, members[:_SHOWN_IDS]))}{rest}")
    if len(parts) > _SHOWN_PARTS:
        lines.append("     ... (--json has them all)")
    return "\n".join(lines)
