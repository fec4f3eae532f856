"""Count the optima of a few vertices, by following every tie in the recursion over subsets."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import numpy as np

from fairopt.exact.optima.census import Census
from fairopt.exact.textbook.subsets import SubsetTables, tables_of
from fairopt.problem.arrays import Bools, Ints
from fairopt.problem.problem import Problem
from fairopt.runtime.jit import kernel
from fairopt.runtime.watch import Watch


def counted(problem: Problem, known: Census, most: int, watch: Watch) -> Census:
    """The complete census, with up to `most` clusterings; or `known`, if the run is stopped first."""
    if not (tables := tables_of(problem, watch.flag)):
        return known
    n = problem.instance.n
    is_used = np.zeros(len(tables.costs), dtype=np.bool_)
    ways = np.zeros(len(is_used), dtype=np.int64)  # the partitions of 20 vertices are fewer than 2⁴⁶
    number = 0
    for table in range(tables.winners[-1], -1, -1):
        ways[-1] = table in tables.winners
        ways_below = np.zeros_like(ways) if table else ways
        best = tables.best[table]
        best_below = tables.best[max(0, table - 1)]
        _follow_ties(tables.costs, best, best_below, ways, ways_below, is_used, watch.flag)
        number = int(ways[0])
        ways = ways_below
    if watch.flag[0]:
        return known
    used = np.flatnonzero(is_used)
    members = (used[:, None] >> np.arange(n) & 1).astype(np.float32)
    shared = members.T @ members  # exact, since no count exceeds 2²⁰
    clusterings = []
    listing = (labels for table in tables.winners for labels in _listed(tables, table, len(is_used) - 1, used))
    for labels in islice(listing, most):
        clusterings.append(labels)
        if watch.is_late:
            break
    return Census(tuple(clusterings), number, True, shared > 0, shared < shared.diagonal(), known.agreed)


@kernel
def _follow_ties(
    costs: Ints, best: Ints, best_below: Ints, ways: Ints, ways_below: Ints, is_used: Bools, stop: Ints
) -> None:
    """Count the ways in which optimal partitions can leave each subset over, and mark the parts that they take.

    From S they take any part T that holds its first vertex and has cost(T) + best(S ∖ T) = best(S). At most O(3ⁿ).
    """
    for subset in range(len(costs) - 1, 0, -1):
        others = subset & (subset - 1)
        rest = others
        while ways[subset] and not stop[0]:
            if costs[subset ^ rest] + best_below[rest] == best[subset]:
                ways_below[rest] += ways[subset]
                is_used[subset ^ rest] = True
            if not rest:
                break
            rest = (rest - 1) & others


def _listed(tables: SubsetTables, table: int, subset: int, used: Ints) -> Iterator[Ints]:
    """The optimal partitions of a subset, as labels from 0, with −1 outside it. `used` are the parts to choose from."""
    vertices = np.arange((len(tables.costs) - 1).bit_length())
    if not subset:
        yield np.full(len(vertices), -1)
    below = max(0, table - 1)
    parts = used[used & subset & -subset > 0]
    for part in parts[tables.costs[parts] + tables.best[below][subset ^ parts] == tables.best[table][subset]].tolist():
        for labels in _listed(tables, below, subset ^ part, used[used & part == 0]):
            yield labels + (subset >> vertices & 1)
