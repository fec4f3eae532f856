"""What the engine asks of a search."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np

from fairopt.heuristics.parameters import SearchParameters
from fairopt.problem.arrays import Ints
from fairopt.runtime.lockstep import Worker


class Searcher(Worker):
    """It makes one run after another, each in one step or several."""

    def __init__(
        self, labels: Ints, cost: int, rng: np.random.Generator, stop: Ints, parameters: SearchParameters
    ) -> None:
        super().__init__(labels, cost)
        self.n = len(labels)
        self.rng = rng
        self.stop = stop
        self.parameters = parameters
        self.runs = self.runs_at_last_gain = self.work_at_last_gain = 0

    @abstractmethod
    def adopt(self, labels: Ints) -> None:
        """Take a clustering that obeys the rules from elsewhere, if it is better."""

    @property
    def stalled(self) -> bool:
        """Whether the last gain is so long ago that another is unlikely."""
        least_runs = self.parameters.least_runs_a_vertex * min(self.n, self.parameters.counted_vertices)
        return self.cost == 0 or self.runs > self.parameters.patience * self.runs_at_last_gain + least_runs
