"""The search under rules beyond shares: many runs of `penalized/`, with various numbers of clusters."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from fairopt.heuristics.parameters import SEARCH, SearchParameters, hottest, restart_work, shortest_run
from fairopt.heuristics.penalized.cooling import Cooling
from fairopt.heuristics.penalized.walker import Walker
from fairopt.heuristics.searcher import Searcher
from fairopt.problem import measures
from fairopt.problem.arrays import Ints
from fairopt.problem.instance import Instance
from fairopt.problem.primitives import Primitives
from fairopt.problem.problem import Problem


def dealt(primitives: Primitives, clusters: int, rng: np.random.Generator) -> Ints:
    """Vertices dealt out like cards, kind after kind, so that the clusters are alike. Linked ones follow a leader."""
    n = primitives.n
    labels = np.empty(n, dtype=np.int64)
    labels[np.lexsort((rng.random(n), primitives.kinds))] = np.arange(n) % clusters
    return labels[primitives.leaders]


def any_number(primitives: Primitives, attempt: int, rng: np.random.Generator) -> int:
    """A number of clusters to try: the two ends of its range first."""
    fewest, most = primitives.number
    if attempt < 2:
        return (fewest, most)[attempt]
    return min(most, int(math.exp(rng.uniform(math.log(fewest), math.log(most + 1)))))


def stiffness(instance: Instance, labels: Ints, usual_hold: float = SEARCH.ruled.usual_hold) -> float:
    """The mean weight; or more where the clusters hold their members so firmly that a move costs many of those."""
    hold = 2 * (instance.positive_weight - measures.cost(instance, labels)) / instance.n
    return max(measures.mean_weight(instance), hold / usual_hold)


def _longest_run(n: int, work: int) -> int:
    """Given the work so far. Tight rules and many small clusters settle only in long runs."""
    return min(max(shortest_run(n), work // 4), max(40_000 * min(n, 100) ** 2, 40 * shortest_run(n)))


class _Way(NamedTuple):
    """How a run goes, in units of weight."""

    hot: float
    cold: float
    penalty: float
    growth: float
    rise: int
    is_stiff: bool  # whether the unit is the stiffness

    def cooling(self, work: int, unit: float) -> Cooling:
        return Cooling(work, self.hot * unit, self.cold * unit, self.penalty * unit, self.growth, self.rise)


class RuledSearch(Searcher):
    def __init__(
        self, problem: Problem, start: Ints, rng: np.random.Generator, stop: Ints, parameters: SearchParameters
    ) -> None:
        instance = problem.instance
        super().__init__(start, measures.cost(instance, start), rng, stop, parameters)
        self.instance = instance
        self.primitives = problem.primitives
        self.walker = Walker.of(problem, rng, stop)
        self.unit = measures.mean_weight(instance)
        self._gained_by: _Way | None = None

    def adopt(self, labels: Ints) -> None:
        self.offer(labels, measures.cost(self.instance, labels))

    def step(self) -> int:
        n = self.n
        rng = self.rng
        is_same = self._gained_by is not None and rng.random() < self.parameters.ruled.same_way_share
        way = self._gained_by if self._gained_by and is_same else self._any_way()
        longest = _longest_run(n, self.work)
        work = int(longest * (shortest_run(n) / longest) ** (rng.random() ** 2))
        is_fresh = (self.runs + 1) % self.parameters.ruled.runs_a_fresh_start == 0
        self.walker.assign(dealt(self.primitives, self._number(), rng) if is_fresh else self.labels)
        found = self.walker.anneal(
            way.cooling(
                work,
                stiffness(self.instance, self.labels, self.parameters.ruled.usual_hold) if way.is_stiff else self.unit,
            )
        )
        self.runs += 1
        if found and found[1] <= self.cost:  # an equal one drifts along a plateau
            if found[1] < self.cost:
                self.runs_at_last_gain = self.runs
                self.work_at_last_gain = self.work
                self._gained_by = way
            self.labels, self.cost = found
        return work + restart_work(n)

    def _any_way(self) -> _Way:
        rng = self.rng
        size = self.n // (int(self.labels.max()) + 1)

        def between(low: float, high: float) -> float:
            return math.exp(rng.uniform(math.log(low), math.log(high)))

        is_wide = rng.random() < self.parameters.ruled.wide_heat_share
        hot = between(*((self.parameters.least_hot, hottest(size)) if is_wide else self.parameters.ruled.usual_hot))
        penalty = between(self.parameters.ruled.least_penalty, self.parameters.ruled.most_penalty * (hot + size))
        growth = float(rng.choice(self.parameters.ruled.penalty_growths))
        rise = int(rng.choice(self.parameters.ruled.stress_rises))
        return _Way(hot, self.parameters.cold, penalty, growth, rise, not is_wide)

    def _number(self) -> int:
        """Mostly near the number that the best clustering has."""
        if (
            self.runs < 2 * self.parameters.ruled.runs_a_fresh_start
            or self.rng.random() < self.parameters.ruled.any_number_share
        ):
            return any_number(self.primitives, self.runs // self.parameters.ruled.runs_a_fresh_start, self.rng)
        return int(np.clip(self.labels.max() + self.rng.integers(3), *self.primitives.number))
