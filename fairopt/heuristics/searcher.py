"""What the engine asks of a search."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np

from fairopt.heuristics.parameters import SearchParameters
from fairopt.problem.arrays import Floats, Ints
from fairopt.runtime.lockstep import Worker

BLEND_STEPS = 8  # twice this, times the 2,000 vertices that an LP can have, fits the search's 16-bit sums


class Searcher(Worker):
    """Each step is one run. Set `point` to a matrix of LP values, and it will seed a run."""

    def __init__(
        self, labels: Ints, cost: int, rng: np.random.Generator, stop: Ints, parameters: SearchParameters
    ) -> None:
        super().__init__(labels, cost)
        self.n, self.rng, self.stop = len(labels), rng, stop
        self.parameters = parameters
        self.point: Floats | None = None
        self.runs = self.runs_at_last_gain = self.work_at_last_gain = self._rounding_work = 0

    @abstractmethod
    def adopt(self, labels: Ints) -> None:
        """Take a clustering that obeys the rules from elsewhere, if it is better."""

    def blend(self, point: Floats, weights: Ints) -> Ints:
        """Weights whose best clustering lies near an LP point: a random blend of the point and the signs."""
        noise = self.rng.uniform(0, self.parameters.rounding.blend_noise) * self.rng.standard_normal(point.shape)
        lean = np.clip(2 * point - 1 + self.rng.uniform(0, 1) * np.sign(weights) + noise, -2, 2)
        upper = np.triu(np.rint(BLEND_STEPS * lean), 1)
        blend: Ints = (upper + upper.T).astype(weights.dtype)
        blend.flags.writeable = False  # the same array type as an instance's, so no second compilation
        return blend

    @property
    def stalled(self) -> bool:
        """Whether the last gain is so long ago that another is unlikely."""
        least_runs = self.parameters.least_runs_a_vertex * min(self.n, 100)
        return self.cost == 0 or self.runs > self.parameters.patience * self.runs_at_last_gain + least_runs
