"""The recursion over subsets: best(S) = min over parts T ∋ min(S) of cost(T) + best(S ∖ T), in O(3ⁿ) time.

A subset is the integer whose bit v says whether it holds vertex v.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fairopt.problem.arrays import Bools, Ints
from fairopt.problem.instance import Instance
from fairopt.problem.limits import MAX_SUBSET_VERTICES, check_method_size
from fairopt.problem.messages import named, setting
from fairopt.problem.primitives import Primitives
from fairopt.problem.problem import Problem
from fairopt.runtime.jit import kernel

_NEVER = 1 << 60


def check_size(instance: Instance) -> None:
    check_method_size(instance.n, MAX_SUBSET_VERTICES, named("method", "subsets"), setting(method="exact"))


def subset_sums(values: Ints | Bools) -> Ints:
    """The sum of `values` over every subset of its rows."""
    sums = np.zeros((1 << len(values), *values.shape[1:]), dtype=np.int8 if values.dtype == np.bool_ else np.int64)
    for v, value in enumerate(values):
        np.add(sums[: 1 << v], value, out=sums[1 << v : 2 << v])
    return sums


def inside_weights(weights: Ints) -> Ints:
    """The weight inside every subset."""
    inside = np.zeros(1 << len(weights), dtype=np.int64)
    for v in range(len(weights)):
        inside[1 << v : 2 << v] = inside[: 1 << v] + subset_sums(weights[v, :v])
    return inside


def fair_subsets(problem: Problem) -> Bools:
    """Whether each subset is fair."""
    size = subset_sums(np.ones(problem.instance.n, dtype=np.bool_))
    fair = np.ones(len(size), dtype=np.bool_)
    for members, least, most in zip(
        problem.primitives.membership.T, *(table.T for table in problem.primitives.count_limits)
    ):
        count = subset_sums(members)
        fair &= (least[size] <= count) & (count <= most[size])
    return fair


def obeying_subsets(primitives: Primitives) -> Bools:
    """Whether each subset can be a cluster under the rules beyond shares."""
    n = primitives.n
    size = subset_sums(np.ones(n, dtype=np.bool_))
    subset = np.arange(1 << n, dtype=np.int32)
    obeys = (primitives.size[0] <= size) & (size <= primitives.size[1])
    for members, (low, high), not_one in zip(primitives.membership.T, primitives.counts.T, primitives.not_one):
        count = subset_sums(members)
        obeys &= (low <= count) & (count <= high) & ~(not_one & (count == 1))
    for v in range(n):
        holds = subset >> v & 1 > 0
        obeys &= holds == (subset >> int(primitives.leaders[v]) & 1 > 0)
        foes = sum(1 << u for u in primitives.apart[primitives.apart[:, 0] == v, 1].tolist())
        obeys &= ~holds | (subset & foes == 0)
        for partners, needs in zip(primitives.partners, primitives.needs):
            obeys &= ~holds | (subset_sums(partners[v]) >= needs[v])
    return obeys


class SubsetTables(NamedTuple):
    """What the recursion leaves. `best[k][S]` is the least cost of S in k parts, and `first_part[k][S]` one of those.

    Where the number of parts is free, there is one table for all numbers.
    """

    costs: Ints
    best: list[Ints]
    first_part: list[Ints]
    winners: list[int]  # the tables in which the whole set has the least cost
    least: int

    @classmethod
    def of(
        cls,
        costs: Ints,
        allowed: Bools,
        stop: Ints | None = None,
        unions: Bools | None = None,
        parts: range | None = None,
    ) -> SubsetTables | None:
        """None if there is no partition into allowed subsets, or `stop` is set.

        `unions` holds every union of allowed subsets; under a rule on shares, that is `allowed` itself.
        """
        stop = np.zeros(1, dtype=np.uint8) if stop is None else stop
        costs = np.where(allowed, costs, _NEVER)
        unions = allowed if unions is None else unions
        best = [np.where(np.arange(len(costs)), _NEVER, 0)]
        first_part: list[Ints] = [np.zeros(len(costs), dtype=np.int32)]
        if parts is None:
            _recurse(costs, unions, best[0], best[0], first_part[0], stop)
        for _ in range(1, parts.stop if parts else 0):
            best.append(np.full(len(costs), _NEVER))
            first_part.append(np.zeros(len(costs), dtype=np.int32))
            _recurse(costs, unions, best[-2], best[-1], first_part[-1], stop)
        wholes = {table: int(best[table][-1]) for table in parts or [0]}
        least = min(wholes.values())
        if stop[0] or least == _NEVER:
            return None
        return cls(costs, best, first_part, [table for table in wholes if wholes[table] == least], least)

    def labels(self) -> Ints:
        """Of one cheapest partition."""
        rest = len(self.costs) - 1
        table = self.winners[0]
        labels = np.zeros(rest.bit_length(), dtype=np.int64)
        while rest:
            labels += rest >> np.arange(len(labels)) & 1
            rest = rest ^ int(self.first_part[table][rest])
            table = max(0, table - 1)
        return labels - 1


@kernel
def _recurse(costs: Ints, unions: Bools, fewer: Ints, best: Ints, first_part: Ints, stop: Ints) -> None:
    """For all subsets S in rising order, set best[S] to the least of costs[T] + fewer[S ∖ T].

    T runs over the parts that hold the first vertex of S, and the best is kept in `first_part`. This takes O(3ⁿ).
    """
    for subset in range(1, len(costs)):
        if stop[0]:
            return
        if not unions[subset] or (subset & 1 and subset < len(costs) - 1):  # vertex 0 leaves with the first part
            continue
        others = subset & (subset - 1)
        rest = others
        value = costs[subset] + fewer[0]
        choice = subset
        while rest:
            if costs[subset ^ rest] + fewer[rest] < value:
                value = costs[subset ^ rest] + fewer[rest]
                choice = subset ^ rest
            rest = (rest - 1) & others
        best[subset] = value if value < _NEVER // 2 else _NEVER
        first_part[subset] = choice


def solve_by_subsets(problem: Problem, stop: Ints | None = None) -> tuple[Ints, int] | None:
    """An optimal fair clustering and its cost, or None if there is none or `stop` is set.

    >>> path = Instance([[0, 1, -1], [1, 0, 1], [-1, 1, 0]])
    >>> solve_by_subsets(Problem.of(path, "none"))[1]
    1
    """
    tables = tables_of(problem, stop)
    return None if tables is None else (tables.labels(), problem.instance.positive_weight + tables.least)


def tables_of(problem: Problem, stop: Ints | None) -> SubsetTables | None:
    """A subset's cost is minus the weight inside it."""
    primitives = problem.primitives
    check_size(problem.instance)
    allowed = fair = fair_subsets(problem)
    parts = None
    if primitives.beyond_shares:
        allowed = fair & obeying_subsets(primitives)
        parts = range(primitives.number[0], primitives.number[1] + 1) if primitives.limits_number else None
    return SubsetTables.of(-inside_weights(problem.instance.weights), allowed, stop, fair, parts)
