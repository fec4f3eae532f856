"""The limits and the stop flag of one run, and the best answer that it has so far."""

from __future__ import annotations

import contextlib
import logging
import math
import sys
import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

from fairopt.runtime.cores import usable_cores

if TYPE_CHECKING:
    from fairopt.problem.arrays import Ints

Answer = TypeVar("Answer")

WORK_UNIT = 1e9  # methods estimate their work in nanoseconds
GRACE_SECONDS = 1.2  # how long a stopped method may take to hand in its answer
_POLL_SECONDS = 0.02
_LOGGER = logging.getLogger("fairopt.engine")
_COMPILING = "Compiling the kernels that this run is the first to need. The time limit waits. "
_KEPT = "They are kept for later runs ..."
_NOT_KEPT = "No folder is writable to keep them in: set NUMBA_CACHE_DIR to one that is ..."


class _Compilation:
    """Time spent compiling kernels. Each is compiled when it is first needed."""

    def __init__(self) -> None:
        self._depth = 0  # Numba compiles under a lock of its own, so calls nest but never interleave
        self._since = self._total = 0.0
        self.is_kept = True  # false where no cache folder is writable

    def begin(self) -> None:
        if not self._depth:
            if not self._total:
                logging.getLogger("fairopt").info(_COMPILING + (_KEPT if self.is_kept else _NOT_KEPT))
            self._since = time.monotonic()
        self._depth += 1

    def end(self) -> None:
        if self._depth == 1:
            self._total += time.monotonic() - self._since
        self._depth -= 1

    @property
    def running(self) -> bool:
        return self._depth > 0

    def seconds(self) -> float:
        return self._total + (time.monotonic() - self._since if self._depth else 0.0)


compilation = _Compilation()


class Stopped(Exception):
    """A method that has no answer yet was stopped."""


class Progress(NamedTuple):
    """The state of a run at one moment."""

    seconds: float
    cost: int | None
    lower_bound: int | None


class Limits(NamedTuple):
    """How long a run may go on: by the clock, and by counted work, of which a unit is about a second of one core."""

    seconds: float = math.inf
    work: float = math.inf

    @classmethod
    def of(cls, time_limit: float | None, work_limit: float | None, default_seconds: float) -> Limits:
        """From a user's options. A work limit turns the default time limit off."""
        if work_limit is None:
            return cls(default_seconds if time_limit is None else time_limit)
        return cls(math.inf if time_limit is None else time_limit, work_limit)

    def at_least(self, amount: float) -> Limits:
        return Limits(max(self.seconds, amount), max(self.work, amount))

    @property
    def keywords(self) -> dict[str, Any]:
        """As `solve` takes them."""
        return {"time_limit": self.seconds, "work_limit": self.work if self.work < math.inf else None}


def _to_standard_error(text: str) -> None:
    with contextlib.suppress(OSError):  # a log that nobody reads is no reason to stop
        print(text, end="", file=sys.stderr, flush=True)


class Watch:
    """Shared between a method and the thread that supervises it. Kernels poll `flag`.

    Only the clock and Ctrl-C raise that flag. A method finds its work used up where it next asks `stopped`, which is
    the same place on every machine.
    """

    def __init__(self, time_limit: float = math.inf, work_limit: float = math.inf, *, log: bool = False) -> None:
        self.time_limit = time_limit
        self.work_limit = work_limit
        self.log: Callable[[str], None] | None = _to_standard_error if log else None  # takes a solver's own text
        self.work = 0.0
        self._parent: Watch | None = None
        self.flag = np.zeros(1, dtype=np.uint8)
        self.interrupted = False
        self.labels: Ints | None = None
        self.last_resort: Callable[[], Any] | None = None  # makes an answer, should the method not stop in time
        self.history: list[Progress] = []
        self._latest = Progress(0.0, None, None)
        self._start = time.monotonic() - compilation.seconds()

    @property
    def seconds(self) -> float:
        """The clock stands while kernels compile, so a first run gets as far as a later one."""
        return time.monotonic() - compilation.seconds() - self._start

    @property
    def remaining(self) -> float:
        return max(0.0, self.time_limit - self.seconds)

    @property
    def work_left(self) -> float:
        return max(0.0, self.work_limit - self.work)

    @property
    def counts_work(self) -> bool:
        return self.work_limit < math.inf

    @property
    def default_threads(self) -> int:
        """One thread and two give one result, and more give another. So a work limit takes at most two."""
        return min(2, usable_cores()) if self.counts_work else usable_cores()

    @property
    def is_late(self) -> bool:
        """Whether the time is up, or the run has been called off."""
        return bool(self.flag[0]) or self.seconds >= self.time_limit

    @property
    def stopped(self) -> bool:
        return self.is_late or self.work >= self.work_limit

    def spend(self, nanoseconds: float) -> None:
        """Count some work, as estimated from counts alone. Only the thread that leads the method may."""
        self.work += nanoseconds / WORK_UNIT
        if self._parent:
            self._parent.spend(nanoseconds)

    def stage(self, *, seconds: float = math.inf, work: float = math.inf) -> Watch:
        """A watch for one stage, which stops with this one, or at its own limits."""
        stage = Watch(min(seconds, self.remaining), min(work, self.work_left))
        stage.flag = self.flag
        stage.log = self.log
        stage._parent = self
        return stage

    def share(self, seconds: float) -> Watch:
        """A watch for one stage, which stops with this one. Where this has no limit, the stage gets `seconds`."""
        has_limit = self.counts_work or self.time_limit < math.inf
        return self.stage() if has_limit else self.stage(seconds=seconds)

    def report(self, labels: Ints, cost: int, lower_bound: int | None = None, event: str = "") -> None:
        """Record the best clustering and bound so far."""
        is_new = (cost, lower_bound) != self._latest[1:]
        if is_new:
            self._latest = Progress(self.seconds, cost, lower_bound)
            self.history.append(self._latest)
        if (is_new or event) and self.is_logging:
            line = f"{self.seconds:8.2f} s  work {self.work:6.2f}  cost {cost}"
            if lower_bound is not None:
                line += f"  bound {lower_bound}  gap {(cost - lower_bound) / max(cost, 1):6.2%}"
            self.say(f"{line}  {event}".rstrip())
        self.labels = labels

    @property
    def is_logging(self) -> bool:
        """The stages of a run keep quiet."""
        return not self._parent and (self.log is not None or _LOGGER.isEnabledFor(logging.DEBUG))

    def say(self, line: str) -> None:
        """Log at the level INFO if the user asked for a log, and otherwise at DEBUG.

        A log that was asked for goes to standard error where `logging` is not set up to show it.
        """
        if self.log and not (_LOGGER.isEnabledFor(logging.INFO) and _LOGGER.hasHandlers()):
            self.log(f"{line}\n")
        else:
            _LOGGER.log(logging.INFO if self.log else logging.DEBUG, line)

    def supervise(
        self, method: Callable[[], Answer], progress: Callable[[Progress], object] | None = None
    ) -> Answer | None:
        """Run `method` in a thread, so that this one stays free to notice the time limit and Ctrl-C.

        If the method has not ended soon after either, this returns its last resort, or None.
        """
        answers: list[Answer] = []
        errors: list[BaseException] = []
        done = threading.Event()

        def work() -> None:
            try:
                answers.append(method())
            except BaseException as error:
                errors.append(error)
            done.set()

        thread = threading.Thread(target=work, daemon=True, name="fairopt")
        thread.start()
        give_up = leave_at = math.inf  # by the run's clock; and by the wall's, since Ctrl-C waits for no compiler
        while self.seconds < give_up and time.monotonic() < leave_at:
            try:
                if done.wait(_POLL_SECONDS):
                    thread.join()
                    break
                if self.is_late:
                    self.flag[0] = 1
                    give_up = min(give_up, self.seconds + GRACE_SECONDS)
                if self.interrupted:
                    leave_at = min(leave_at, time.monotonic() + GRACE_SECONDS)
                if progress:
                    progress(self._latest._replace(seconds=self.seconds))
            except KeyboardInterrupt:
                self.interrupted = True
                self.flag[0] = 1
            except BaseException:
                self.flag[0] = 1
                raise
        if errors:
            raise errors[0]
        last_resort = self.last_resort
        return answers[0] if answers else last_resort() if last_resort else None
