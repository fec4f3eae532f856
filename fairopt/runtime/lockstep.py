"""Several cores without races: workers run for a counted amount of work, and share results only between ticks.

No decision depends on a clock, so a seed gives the same answer on one thread or two, on a fast machine or a slow one.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import partial

from fairopt.problem.arrays import Ints
from fairopt.runtime.crew import Crew
from fairopt.runtime.watch import Watch, compilation


class Worker(ABC):
    """A method that advances in short steps, and knows the best clustering that it has seen."""

    pace = 1.0  # the time that its work takes, against that of others

    def __init__(self, labels: Ints, cost: int) -> None:
        self.labels, self.cost = labels, cost
        self.work = self.granted = self.last_step = 0
        self.finished = False

    @abstractmethod
    def step(self) -> int:
        """Do a little, and return the work done: an estimate in nanoseconds, made from counts alone."""

    def offer(self, labels: Ints, cost: int) -> None:
        if cost < self.cost:
            self.labels, self.cost = labels, cost


class Lockstep:
    """Runs lanes of workers side by side."""

    def __init__(self, crew: Crew, watch: Watch) -> None:
        self._crew, self._watch, self.lanes = crew, watch, crew.lanes
        self.left_a_lane_behind = False

    def tick(self, lanes: Sequence[Sequence[tuple[Worker, int]]], everyone: Sequence[Worker]) -> Worker:
        """Give each worker in each lane its amount of work. Then tell everyone the best result, and return it."""
        self.left_a_lane_behind |= not self._crew.run_lanes(
            [partial(self._run, lane) for lane in lanes], self._gives_up
        )
        best = min(everyone, key=lambda worker: worker.cost)
        for worker in everyone:
            worker.offer(best.labels, best.cost)
        return best

    def _gives_up(self) -> bool:
        """A lane that is compiling cannot be stopped, and Ctrl-C does not wait for it."""
        return self._watch.interrupted and compilation.running

    def _run(self, lane: Sequence[tuple[Worker, int]]) -> None:
        """What a worker leaves of its work, or takes beyond it, goes to the next, so that the lanes end together."""
        left = 0
        for worker, work in lane:
            before = worker.work
            worker.granted += work + left  # a long step is paid off over the next ticks
            while worker.work < worker.granted and not (worker.finished or self._watch.stopped):
                worker.last_step = worker.step()
                worker.work += worker.last_step
            left += work - int(worker.pace * (worker.work - before))
