"""The search under rules beyond shares: many runs of `penalized/`, with various numbers of clusters."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from fairopt.heuristics import estimates
from fairopt.heuristics.draws import log_uniform
from fairopt.heuristics.parameters import SEARCH, STAGES, SearchParameters, hottest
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
    return min(most, int(log_uniform(rng, fewest, most + 1)))


def stiffness(instance: Instance, labels: Ints, usual_hold: float = SEARCH.ruled.usual_hold) -> float:
    """The mean weight; or more where the clusters hold their members so firmly that a move costs many of those."""
    hold = 2 * (instance.positive_weight - measures.cost(instance, labels)) / instance.n
    return max(measures.mean_weight(instance), hold / usual_hold)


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
        self._steps = (work for _ in count() for work in self._run())

    def adopt(self, labels: Ints) -> None:
        self.offer(labels, measures.cost(self.instance, labels))

    def step(self) -> int:
        """A run takes many steps, so that no core waits long for another."""
        return next(self._steps)

    def _run(self) -> Iterator[int]:
        """Every other run goes the same way as the last that gained."""
        ruled = self.parameters.ruled
        rng = self.rng
        way = self._gained_by if self._gained_by and self.runs % 2 else self._any_way()
        work = self._length()
        is_fresh = (self.runs + 1) % self.parameters.varied_odds == 0
        self.walker.assign(dealt(self.primitives, self._number(), rng) if is_fresh else self.labels)
        unit = stiffness(self.instance, self.labels, ruled.usual_hold) if way.is_stiff else self.unit
        yield from self.walker.anneal(way.cooling(work, unit))
        found = self.walker.found
        self.runs += 1
        if found and found[1] <= self.cost:  # an equal one drifts along a plateau
            if found[1] < self.cost:
                self.runs_at_last_gain = self.runs
                self.work_at_last_gain = self.work
                self._gained_by = way
            self.labels, self.cost = found
        yield estimates.restart(self.n)

    def _length(self) -> int:
        """The work of the next run. It is mostly near a limit, which doubles every few runs."""
        parameters = self.parameters
        shortest = parameters.shortest_run(self.n)
        most = parameters.ruled.longest_a_pair * min(self.n, parameters.counted_vertices) ** 2
        longest = shortest * 2 ** min(self.runs / parameters.runs_a_doubling, math.log2(max(1, most / shortest)))
        return int(longest * (shortest / longest) ** (self.rng.random() ** 2))

    def _any_way(self) -> _Way:
        """Most runs start no hotter than a mean weight, as stress does the melting."""
        parameters = self.parameters
        rng = self.rng
        size = self.n // (int(self.labels.max()) + 1)
        is_usual = bool(rng.integers(parameters.varied_odds))
        hot = log_uniform(rng, parameters.least_hot, 1 if is_usual else hottest(size))
        penalty = log_uniform(rng, hot, hot + size)  # a lower one lets clusters vanish
        growth = 1 + log_uniform(rng, 1 / STAGES, parameters.ruled.most_growth)
        rise = 1 + int(rng.integers(parameters.ruled.most_rise))
        return _Way(hot, parameters.cold, penalty, growth, rise, is_usual)

    def _number(self) -> int:
        """Of clusters for a fresh start. Mostly it is within one of the number that the best clustering has."""
        attempt = self.runs // self.parameters.varied_odds
        if attempt < 2 or not self.rng.integers(self.parameters.varied_odds):
            return any_number(self.primitives, attempt, self.rng)
        number = self.labels.max() + 1
        return int(np.clip(number + self.rng.integers(-1, 2), *self.primitives.number))
