"""From cycles and large fair sets to small fairlets."""

from __future__ import annotations

import numpy as np

from fairopt.problem.arrays import Ints


def cycles_of(edges: Ints, n: int) -> list[Ints]:
    """The cycles of a 2-factor. An edge that is used twice is a cycle of two."""
    neighbors: list[list[int]] = [[] for _ in range(n)]
    for u, v in edges.tolist():
        neighbors[u].append(v)
        neighbors[v].append(u)
    cycles = []
    for v in range(n):
        cycle = []
        while neighbors[v]:
            cycle.append(v)
            following = neighbors[v].pop()
            neighbors[following].remove(v)
            v = following
        if cycle:
            cycles.append(np.array(cycle))
    return cycles


def cheapest_starts(cycle: Ints, colors: Ints, phi: Ints) -> Ints:
    """The places at which `split_cycle` gives the least mcost.

    An even cycle has two alternations. An odd one needs three consecutive vertices of distinct colors, which exist, as
    two colors cannot alternate around it. The mcost of a pair is its distance, and of a triple half its perimeter.
    """

    def distance(steps: int) -> Ints:
        bits: Ints = np.bitwise_count(phi[cycle] ^ phi[np.roll(cycle, -steps)]).sum(axis=1, dtype=np.int64)
        return bits

    edge, length = distance(1), len(cycle)
    if length % 2 == 0:
        costs = np.array([edge[::2].sum(), edge[1::2].sum()])[: length // 2]
        return np.flatnonzero(costs == costs.min())
    every_other = np.concatenate(([0, 0], np.tile(edge, 2)))
    every_other[::2], every_other[1::2] = every_other[::2].cumsum(), every_other[1::2].cumsum()
    pairs = every_other[length : 2 * length] - every_other[3 : length + 3]
    costs = (edge + np.roll(edge, -1) + distance(2)) // 2 + pairs
    allowed = np.flatnonzero(colors[cycle] != colors[np.roll(cycle, -2)])[: 1 if length == 3 else None]
    starts: Ints = allowed[costs[allowed] == costs[allowed].min()]
    return starts


def split_cycle(cycle: Ints, start: int) -> list[Ints]:
    """Pairs along the cycle from `start`; an odd cycle begins with a triple."""
    return np.split(np.roll(cycle, -start), range(2 + len(cycle) % 2, len(cycle), 2))


def round_robin(fair_set: Ints, colors: Ints, t: int) -> list[Ints]:
    """Deal a set in which no color exceeds 1/t, color by color, to ⌊size/t⌋ fairlets of t to 2t − 1 distinct colors.

    >>> [part.tolist() for part in round_robin(np.arange(7), np.array([0, 0, 1, 1, 2, 2, 3]), 3)]
    [[0, 2, 4, 6], [1, 3, 5]]
    """
    ordered, count = fair_set[np.argsort(colors[fair_set], kind="stable")], len(fair_set) // t
    return [ordered[first::count] for first in range(count)]
