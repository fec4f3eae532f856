"""The integer master: partition the vertices into listed clusters, losing as little as possible against the prices."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fairopt.exact.plugins.branch_and_price import estimates
from fairopt.exact.scheduling.tasks import SLICE
from fairopt.problem.arrays import Bools, Floats, Ints
from fairopt.runtime.jit import helper, kernel


class _Clusters(NamedTuple):
    """By rising loss."""

    holds: Bools  # clusters by vertices
    start: Ints  # of each cluster in `members`
    members: Ints
    losses: Floats


class _CoverStack(NamedTuple):
    """The search's state, by depth."""

    fitting: Ints  # the clusters that avoid all chosen ones, level after level
    start: Ints  # of each level in `fitting`
    following: Ints  # the next place to try in `fitting`
    vertex: Ints  # the one to cover, or −1 before it is chosen
    spent: Floats
    covered_at: Ints  # by vertex: the depth at which its cluster was chosen, or n


def best_partition(clusters: Bools, losses: Floats, room: float) -> tuple[Ints | None, int]:
    """The labels of the best partition that a short search finds with a total loss under `room`; and the work."""
    n = clusters.shape[1]
    ranked = np.argsort(losses, kind="stable")[: np.count_nonzero(losses < room)]
    holds = clusters[ranked]
    start = np.append(0, holds.sum(axis=1).cumsum())
    level_start, following, vertex = np.zeros((3, n + 2), dtype=np.int64)
    fitting = np.tile(np.arange(len(ranked)), n + 2)
    stack = _CoverStack(fitting, level_start, following, vertex, np.zeros(n + 2), np.full(n, n))
    best = np.full(n, -1)
    work = _cover(_Clusters(holds, start, np.nonzero(holds)[1].copy(), losses[ranked]), room, stack, best.copy(), best)
    return None if best[0] < 0 else best, work


@helper
def _scarcest(clusters: _Clusters, stack: _CoverStack, depth: int, tally: Ints) -> int:
    """The uncovered vertex with the fewest fitting clusters, or −1 if all are covered."""
    for v in range(len(tally)):
        tally[v] = 0
    for cluster in stack.fitting[stack.start[depth] : stack.start[depth + 1]]:
        for k in range(clusters.start[cluster], clusters.start[cluster + 1]):
            tally[clusters.members[k]] += 1
    scarcest = -1
    for v in range(len(tally)):
        if stack.covered_at[v] >= depth and (scarcest < 0 or tally[v] < tally[scarcest]):
            scarcest = v
    return scarcest


@helper
def _choose(clusters: _Clusters, stack: _CoverStack, depth: int, chosen: int, room: float) -> None:
    """Fill in the next level: what is left once a cluster is chosen."""
    for v in range(len(stack.covered_at)):
        if stack.covered_at[v] >= depth:
            stack.covered_at[v] = depth if clusters.holds[chosen, v] else len(stack.covered_at)
    spent = stack.spent[depth + 1] = stack.spent[depth] + clusters.losses[chosen]
    end = stack.start[depth + 1]
    for cluster in stack.fitting[stack.start[depth] : end]:
        if spent + clusters.losses[cluster] >= room:
            break
        overlaps = False
        for k in range(clusters.start[chosen], clusters.start[chosen + 1]):
            overlaps |= clusters.holds[cluster, clusters.members[k]]
        stack.fitting[end] = cluster
        end += not overlaps
    stack.start[depth + 2] = end
    stack.vertex[depth + 1] = -1


@kernel
def _cover(clusters: _Clusters, room: float, stack: _CoverStack, tally: Ints, best: Ints) -> int:
    """Search depth first for an exact cover of least loss, put its labels into `best`, and return the work.

    It always covers the vertex that has the fewest clusters left, as Knuth's Algorithm X does.
    """
    fitting, start, following, vertex, spent, covered_at = stack
    start[1] = len(clusters.losses)
    vertex[0] = -1
    depth = work = 0
    while depth >= 0 and work < SLICE:
        if vertex[depth] < 0:
            vertex[depth] = _scarcest(clusters, stack, depth, tally)
            following[depth] = start[depth]
        if vertex[depth] < 0:
            room = spent[depth]
            for v in range(len(best)):
                best[v] = covered_at[v]
            depth -= 1
            continue
        place = following[depth]
        while place < start[depth + 1] and not clusters.holds[fitting[place], vertex[depth]]:
            place += 1
        if place == start[depth + 1] or spent[depth] + clusters.losses[fitting[place]] >= room:
            depth -= 1
            continue
        following[depth] = place + 1
        _choose(clusters, stack, depth, fitting[place], room)
        work += estimates.cover_node(len(best), start[depth + 1] - start[depth])
        depth += 1
    return work
