"""Several cores without races: workers run for a counted amount of work, and share results only between ticks.

No decision depends on a clock, so a seed gives the same answer on one thread or two, on a fast machine or a slow one.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import partial

from fairopt.problem.arrays import Ints
from fairopt.runtime.thread_pool import ThreadPool
from fairopt.runtime.watch import Watch, compilation


class Worker(ABC):
    """A method that advances in short steps, and knows the best clustering that it has seen."""

    def __init__(self, labels: Ints, cost: int) -> None:
        self.labels = labels
        self.cost = cost
        self.work = self.granted = self.last_step = 0
        self.finished = False

    @abstractmethod
    def step(self) -> int:
        """Do a little, and return the work done: an estimate in nanoseconds, made from counts alone."""

    def offer(self, labels: Ints, cost: int) -> None:
        if cost < self.cost:
            self.labels = labels
            self.cost = cost


class Lockstep:
    """Runs workers side by side, each in a turn of its own."""

    def __init__(self, thread_pool: ThreadPool, watch: Watch) -> None:
        self._thread_pool = thread_pool
        self._watch = watch
        self.left_a_worker_behind = False

    def tick(self, grants: Sequence[tuple[Worker, int]]) -> Worker:
        """Give each worker its amount of work. Then tell them all the best result, and return it.

        The longest start first, so that the short ones fill in wherever a thread ends early.
        """
        turns = [partial(self._run, *grant) for grant in sorted(grants, key=lambda grant: -grant[1])]
        before = sum(worker.work for worker, _ in grants)
        self.left_a_worker_behind |= not self._thread_pool.run_turns(turns, self._gives_up)
        self._watch.spend(sum(worker.work for worker, _ in grants) - before)
        best = min((worker for worker, _ in grants), key=lambda worker: worker.cost)
        for worker, _ in grants:
            worker.offer(best.labels, best.cost)
        return best

    def _gives_up(self) -> bool:
        """A turn that is compiling cannot be stopped, and Ctrl-C does not wait for it."""
        return self._watch.interrupted and compilation.running

    def _run(self, worker: Worker, work: int) -> None:
        worker.granted += work  # a long step is paid off over the next ticks
        while worker.work < worker.granted and not (worker.finished or self._watch.stopped):
            worker.last_step = worker.step()
            worker.work += worker.last_step
