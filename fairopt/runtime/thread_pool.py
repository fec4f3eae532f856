"""The threads of one run. Which thread does a job never changes its result."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, TypeVar

Piece = TypeVar("Piece")
Outcome = TypeVar("Outcome")

_POLL_SECONDS = 0.05


class _Job:
    def __init__(self, call: Callable[[], Any]) -> None:
        self.call = call
        self.is_done = False
        self.outcome: Any = None
        self.error: BaseException | None = None


class ThreadPool:
    """The calling thread, and `threads` − 1 more. A thread with no turn to run takes pieces of the others' work."""

    def __init__(self, threads: int = 1) -> None:
        self.cores = max(2, threads)  # one thread runs two turns in turn, so that its result is that of two
        self._unstarted = threads - 1
        self._is_over = False
        self._turns: deque[_Job] = deque()
        self._pieces: deque[_Job] = deque()
        self._change = threading.Condition()

    def __enter__(self) -> ThreadPool:
        return self

    def __exit__(self, *_: object) -> None:
        with self._change:
            self._is_over = True
            self._change.notify_all()

    def map(self, function: Callable[[Piece], Outcome], pieces: Iterable[Piece]) -> list[Outcome]:
        """From within a turn. A piece must change nothing that another one reads."""
        jobs = [_Job(partial(function, piece)) for piece in pieces]
        self._share(jobs, self._pieces, lambda: False)
        return [job.outcome for job in jobs]

    def run_turns(self, turns: Sequence[Callable[[], None]], gives_up: Callable[[], bool]) -> bool:
        """Returns whether all ended. The others are left running once `gives_up` says so."""
        return self._share([_Job(turn) for turn in turns], self._turns, gives_up)

    def _share(self, jobs: list[_Job], waiting: deque[_Job], gives_up: Callable[[], bool]) -> bool:
        with self._change:
            waiting.extend(jobs[1:])
            self._change.notify_all()
            more = min(self._unstarted, len(jobs) - 1)
            self._unstarted -= more
        for _ in range(more):
            threading.Thread(target=self._help, daemon=True, name="fairopt").start()
        job: _Job | None = jobs[0]
        while job:
            self._do(job)
            job = self._next(waiting, lambda: all(job.is_done for job in jobs) or gives_up())
        for job in jobs:
            if job.error:
                raise job.error
        return all(job.is_done for job in jobs)

    def _help(self) -> None:
        while job := self._next(self._turns, lambda: self._is_over):
            self._do(job)

    def _next(self, first: deque[_Job], is_enough: Callable[[], bool]) -> _Job | None:
        with self._change:
            while not is_enough():
                if waiting := first or self._pieces:
                    return waiting.popleft()
                self._change.wait(_POLL_SECONDS)
        return None

    def _do(self, job: _Job) -> None:
        try:
            job.outcome = job.call()
        except BaseException as error:  # it is raised in the thread that asked
            job.error = error
        with self._change:
            job.is_done = True
            self._change.notify_all()
