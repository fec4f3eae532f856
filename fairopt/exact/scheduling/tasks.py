"""The mechanism that shares the nodes of a tree between cores, with no race.

Between ticks, tasks wait in a `Queue`. For a tick they are lent to `Runner`s. A task changes only its own node, and the
tasks that it gives rise to stay with its runner until the tick ends. So no result depends on timing.
"""

from __future__ import annotations

import heapq
from abc import ABC, abstractmethod
from collections.abc import Generator, Iterable, Sequence
from typing import TypeAlias, TypeVar

import numpy as np

from fairopt.exact import estimates
from fairopt.problem.arrays import Ints
from fairopt.runtime.lockstep import Worker

_TASKS_A_RUNNER = 48  # lent for a tick: fewer may run out, more stray from the best-first order
_MOST_OPEN_BYTES = 300_000_000  # of warm starts in a queue; above it the deepest go first, and the bound rises later

Outcome = TypeVar("Outcome")
Steps: TypeAlias = Generator[int, None, Outcome]  # yields the work of each step


class Task(ABC):
    """A piece of work that can pause. The least `value` goes first, and of equals the deepest."""

    runner: Runner  # the one that runs it just now

    def __init__(self, value: float, depth: int, rng: np.random.Generator, held_bytes: int = 0) -> None:
        self.rank = (value, -depth)
        self.depth = depth
        self.held_bytes = held_bytes
        self.seed = int(rng.integers(2**63))
        self.steps: Steps[Sequence[Task]] | None = None

    @abstractmethod
    def run(self, rng: np.random.Generator) -> Steps[Sequence[Task]]:
        """Do the work, and return the tasks that follow from it."""

    def __lt__(self, other: Task) -> bool:
        return (self.steps is None, self.rank, self.seed) < (other.steps is None, other.rank, other.seed)


class Queue:
    """The waiting tasks of one kind."""

    def __init__(self, tasks: Iterable[Task] = ()) -> None:
        self.tasks = list(tasks)
        self.work = self.longest_step = self.started = 0

    def lend(self, runners: Sequence[Runner]) -> None:
        """Lend the best tasks, one to each in turn; or the deepest, where the waiting ones hold too much memory."""
        self.tasks.sort()
        if sum(task.held_bytes for task in self.tasks) > _MOST_OPEN_BYTES:
            self.tasks.sort(key=lambda task: (task.steps is None, -task.depth))
            count = len(runners)
        else:
            count = _TASKS_A_RUNNER * len(runners)
        for place, runner in enumerate(runners):
            runner.batches.append(_Batch(self, sorted(self.tasks[place : count : len(runners)])))
        del self.tasks[:count]


class _Batch:
    def __init__(self, queue: Queue, tasks: list[Task]) -> None:
        self.queue = queue
        self.tasks = tasks
        self.work = self.longest_step = self.started = 0


class Runner(Worker):
    """Some tasks for one tick, in a batch for each queue. It turns to its next batch when one runs out."""

    def __init__(self, labels: Ints, cost: int) -> None:
        super().__init__(labels, cost)
        self.batches: list[_Batch] = []
        self.finder: Queue | None = None  # whose task found its best clustering

    def step(self) -> int:
        batch = next((batch for batch in self.batches if batch.tasks), None)
        if batch is None:
            self.finished = True
            return 0
        task = batch.tasks[0]
        task.runner = self
        if task.steps is None:
            task.steps = task.run(np.random.default_rng(task.seed))
            batch.started += 1
        cost = self.cost
        try:
            work = next(task.steps)
        except StopIteration as end:
            work = estimates.TASK
            heapq.heappop(batch.tasks)
            for follower in end.value:
                heapq.heappush(batch.tasks, follower)
        if self.cost < cost:
            self.finder = batch.queue
        batch.work += work
        batch.longest_step = max(batch.longest_step, work)
        return work

    def give_back(self) -> None:
        for batch in self.batches:
            batch.queue.tasks += batch.tasks
            batch.queue.work += batch.work
            batch.queue.started += batch.started
            batch.queue.longest_step = batch.longest_step or batch.queue.longest_step
        self.batches = []
