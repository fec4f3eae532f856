"""The recursion over subsets: best(S) = min over parts T ∋ min(S) of cost(T) + best(S ∖ T), in O(3ⁿ) time.

A subset is the integer whose bit v says whether it holds vertex v.
"""

from __future__ import annotations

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
    size, subset = subset_sums(np.ones(n, dtype=np.bool_)), np.arange(1 << n, dtype=np.int32)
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


def cheapest_partition(
    costs: Ints, allowed: Bools, stop: Ints | None = None, unions: Bools | None = None, parts: range | None = None
) -> tuple[Ints, int] | None:
    """The labels and cost of the cheapest partition into allowed subsets, or None if there is none or `stop` is set.

    `unions` holds every union of allowed subsets; under a rule on shares, that is `allowed` itself. Where the number
    of `parts` is limited, there is one table for each number, in place of one for all.
    """
    stop = np.zeros(1, dtype=np.uint8) if stop is None else stop
    costs, unions = np.where(allowed, costs, _NEVER), allowed if unions is None else unions
    fewer, first_parts, wholes = np.where(np.arange(len(costs)), _NEVER, 0), [], []
    for number in range(1, parts.stop if parts else 2):
        best = np.full(len(costs), _NEVER) if parts else fewer
        first_parts.append(np.zeros(len(costs), dtype=np.int32))
        _recurse(costs, unions, fewer, best, first_parts[-1], stop)
        wholes.append(int(best[-1]) if not parts or number in parts else _NEVER)
        fewer = best
    if stop[0] or min(wholes) == _NEVER:
        return None
    rest, table = len(costs) - 1, int(np.argmin(wholes))
    labels = np.zeros(rest.bit_length(), dtype=np.int64)
    while rest:
        labels += rest >> np.arange(len(labels)) & 1
        rest, table = rest ^ int(first_parts[table][rest]), max(0, table - 1)
    return labels - 1, min(wholes)


@kernel
def _recurse(costs: Ints, unions: Bools, fewer: Ints, best: Ints, first_part: Ints, stop: Ints) -> None:
    """Fill in best[S] from `fewer`, and the part of S that holds its first vertex, for all S in rising order. O(3ⁿ)."""
    for subset in range(1, len(costs)):
        if stop[0]:
            return
        if not unions[subset] or (subset & 1 and subset < len(costs) - 1):  # vertex 0 leaves with the first part
            continue
        others = subset & (subset - 1)
        rest, value, choice = others, costs[subset] + fewer[0], subset
        while rest:
            if costs[subset ^ rest] + fewer[rest] < value:
                value, choice = costs[subset ^ rest] + fewer[rest], subset ^ rest
            rest = (rest - 1) & others
        best[subset], first_part[subset] = value if value < _NEVER // 2 else _NEVER, choice


def solve_by_subsets(problem: Problem, stop: Ints | None = None) -> tuple[Ints, int] | None:
    """An optimal fair clustering and its cost, or None if there is none or `stop` is set.

    >>> path = Instance([[0, 1, -1], [1, 0, 1], [-1, 1, 0]])
    >>> solve_by_subsets(Problem.of(path, "none"))[1]
    1
    """
    instance, primitives = problem.instance, problem.primitives
    check_size(instance)
    allowed = fair = fair_subsets(problem)
    parts = None
    if primitives.beyond_shares:
        allowed = fair & obeying_subsets(primitives)
        parts = range(primitives.number[0], primitives.number[1] + 1) if primitives.limits_number else None
    if parts is not None and not parts:
        return None
    found = cheapest_partition(-inside_weights(instance.weights), allowed, stop, fair, parts)
    return None if found is None else (found[0], instance.positive_weight + found[1])
