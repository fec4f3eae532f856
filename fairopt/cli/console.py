"""Messages and live progress, all on standard error."""

from __future__ import annotations

import contextlib
import logging
import shutil
import sys
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from fairopt.reports.text import printable

if TYPE_CHECKING:
    from fairopt.runtime.watch import Progress

_CLEAR_LINE = "\r\x1b[K"


def tell(message: str) -> None:
    print((_CLEAR_LINE if sys.stderr.isatty() else "") + printable(message), file=sys.stderr, flush=True)


def show_log() -> None:
    class Handler(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            tell(record.getMessage())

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
            print(_CLEAR_LINE + text[: shutil.get_terminal_size().columns - 1], end="", file=sys.stderr, flush=True)
        shown = text

    try:
        yield show
    finally:
        show("")


def progress_text(progress: Progress) -> str:
    seconds, cost, bound = progress
    if cost is None:
        return f"working  {seconds:.1f} s"
    proved = "" if bound is None else f"  bound {bound}  gap {(cost - bound) / max(cost, 1):.2%}"
    return f"best cost {cost}{proved}  {seconds:.1f} s"
