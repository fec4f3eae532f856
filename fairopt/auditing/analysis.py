"""The quantities that the paper's proof speaks of, measured on one instance."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import count
from typing import NamedTuple

import numpy as np

from fairopt.auditing.expectation import Estimate, estimate
from fairopt.exact.engine import solve_exactly
from fairopt.exact.textbook.subsets import solve_by_subsets
from fairopt.fairlets import decompositions, formulations, lp_rounding, matchings, metric, reduction
from fairopt.fairlets.decompositions import Decomposition
from fairopt.fairlets.plan import Plan
from fairopt.problem.arrays import Ints
from fairopt.problem.instance import Instance
from fairopt.problem.measures import cost, labels_of, parts_of
from fairopt.problem.problem import Problem
from fairopt.runtime.watch import Limits, Stopped, Watch

_RECURSION_VERTICES = 16
_PARTITION_CANDIDATES = 5_000
_EXPECTATION_FAIRLETS = 14  # the exact expectation takes about a second there


class Reference(NamedTuple):
    """The best fair clustering known, and a bound on the optimum."""

    labels: Ints
    cost: int
    lower_bound: int

    @classmethod
    def of(cls, problem: Problem, limits: Limits) -> Reference:
        if problem.instance.n <= _RECURSION_VERTICES and (found := solve_by_subsets(problem)):
            return cls(*found, found[1])
        answer = solve_exactly(problem, np.random.default_rng(0), Watch(*limits), threads=1)
        return cls(answer.labels, cost(problem.instance, answer.labels), answer.lower_bound or 0)

    @property
    def proved(self) -> bool:
        return self.cost == self.lower_bound


class Run(NamedTuple):
    """One clustering of the reduced instance, and its expansion."""

    reduced_labels: Ints
    reduced_cost: int
    labels: Ints
    cost: int


@dataclass
class Analysis:
    """One decomposition of one instance. Each quantity is computed when it is first asked for."""

    instance: Instance
    plan: Plan
    fairlets: Decomposition
    reference: Reference
    limits: Limits
    seconds: float = 0.0  # that the decomposition took

    @cached_property
    def between(self) -> metric.Between:
        return metric.Between.of(self.instance, self.fairlets.parts)

    @cached_property
    def reduced(self) -> Instance:
        return reduction.reduced_instance(self.between)

    @cached_property
    def mcost(self) -> int:
        return metric.mcost(self.instance, self.fairlets.parts)

    @cached_property
    def fcost(self) -> metric.Fcost:
        return metric.fcost(self.between)

    @cached_property
    def reference_fcost(self) -> int:
        """The fcost of the reference clustering, taken as a decomposition."""
        return metric.fcost(metric.Between.of(self.instance, parts_of(self.reference.labels))).total

    @cached_property
    def reference_inside(self) -> int:
        """The reference clustering's disagreements inside the fairlets."""
        labels, fairlet = self.reference.labels, labels_of(self.fairlets.parts, self.instance.n)
        disagree = self.instance.similar != (labels[:, None] == labels)
        return int(abs(self.instance.weights)[disagree & (fairlet[:, None] == fairlet)].sum(dtype=np.int64)) // 2

    @cached_property
    def optimum_of_signs(self) -> int | None:
        """Of the reduced instance without its weights."""
        signs = reduction.signs_of(self.reduced)
        labels, proved = reduction.optimum_without_colors(signs, Watch(*self.limits))
        return cost(signs, labels) if proved else None

    @cached_property
    def reduced_optimum(self) -> int | None:
        labels, proved = reduction.optimum_without_colors(self.reduced, Watch(*self.limits))
        return cost(self.reduced, labels) if proved else None

    @cached_property
    def least_mcost(self) -> int | None:
        """mcost(𝒫*), where it is within reach."""
        instance, t = self.instance, self.plan.t
        if instance.n > decompositions.MAX_RECURSION_VERTICES:
            if self.plan.colors == 2:  # fairlets are then pairs, whose mcost is their distance
                return matchings.bipartite_matching(metric.points(instance), *parts_of(instance.kinds))[1]
            if formulations.candidate_count(instance, t) > _PARTITION_CANDIDATES:
                return None
        try:
            return decompositions.least_mcost(instance, t, Watch(*self.limits)).objective
        except Stopped:
            return None

    def run(self, reduced_labels: Ints) -> Run:
        labels = reduction.expand(self.fairlets.parts, reduced_labels)
        return Run(reduced_labels, cost(self.reduced, reduced_labels), labels, cost(self.instance, labels))


@dataclass
class Trials:
    """A solver of the reduced instance, run with each of some seeds."""

    analysis: Analysis
    solver: reduction.Solver
    seeds: range
    runs: list[Run] = field(default_factory=list)  # made from the seeds, unless given

    def __post_init__(self) -> None:
        self.runs = self.runs or [self._run(seed) for seed in self.seeds]

    def expectation(self, measure: str, limit: float) -> Estimate:
        """The expected `cost` or `reduced_cost`, known well enough to compare it with `limit`."""
        more: Iterator[float] = (getattr(self._run(seed), measure) for seed in count(self.seeds.stop))
        return estimate([getattr(run, measure) for run in self.runs], limit, partial(self._exact, measure), more)

    def _run(self, seed: int) -> Run:
        return self.analysis.run(self.solver.draw(np.random.default_rng(seed)))

    def _exact(self, measure: str) -> float | None:
        reduced, between = self.analysis.reduced, self.analysis.between
        if self.solver.chance is None or reduced.n > _EXPECTATION_FAIRLETS:
            return None
        weights = reduced.weights if measure == "reduced_cost" else between.positive - between.negative
        all_apart: int = getattr(self.analysis.run(np.arange(reduced.n)), measure)
        return all_apart - lp_rounding.expected_inside(self.solver.chance.astype(np.float64), weights)
