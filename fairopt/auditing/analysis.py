"""The quantities that the paper's proof speaks of, measured on one instance."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fairopt.exact.engine import solve_exactly
from fairopt.exact.subsets import solve_by_subsets
from fairopt.fairlets import decompositions, formulations, matchings, metric, reduction
from fairopt.fairlets.decompositions import Decomposition
from fairopt.fairlets.fit import Plan
from fairopt.problem.arrays import Ints
from fairopt.problem.fairness import Fairness
from fairopt.problem.instance import Instance
from fairopt.problem.measures import cost, parts_of
from fairopt.runtime.watch import Stopped, Watch

_RECURSION_VERTICES = 16
_PARTITION_CANDIDATES = 5_000


class Reference(NamedTuple):
    """The best fair clustering known, and a bound on the optimum."""

    labels: Ints
    cost: int
    lower_bound: int

    @classmethod
    def of(cls, instance: Instance, rule: Fairness, time_limit: float) -> Reference:
        if instance.n <= _RECURSION_VERTICES and (found := solve_by_subsets(instance, rule)):
            return cls(*found, found[1])
        answer = solve_exactly(instance, rule, np.random.default_rng(0), Watch(time_limit), threads=1)
        return cls(answer.labels, cost(instance, answer.labels), answer.lower_bound or 0)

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
    time_limit: float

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
    def reduced_optimum(self) -> int | None:
        labels, proved = reduction.optimum_without_colors(self.reduced, Watch(self.time_limit))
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
            return decompositions.least_mcost(instance, t, Watch(self.time_limit)).objective
        except Stopped:
            return None

    def run(self, reduced_labels: Ints) -> Run:
        labels = reduction.expand(self.fairlets.parts, reduced_labels)
        return Run(reduced_labels, cost(self.reduced, reduced_labels), labels, cost(self.instance, labels))
