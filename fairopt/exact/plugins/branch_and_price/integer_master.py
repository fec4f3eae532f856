"""The integer master: partition the vertices into listed clusters, losing as little as possible against the prices."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fairopt.exact.plugins.branch_and_price import estimates
from fairopt.problem.arrays import Bools, Ints
from fairopt.runtime.jit import SLICE, helper, kernel


class _Clusters(NamedTuple):
    """By rising loss."""

    holds: Bools  # clusters by vertices
    bits: Ints  # the same, in words
    losses: Ints


class _CoverStack(NamedTuple):
    """The search's state, by depth, so that it can pause."""

    fitting: Ints  # the clusters that avoid all chosen ones, level after level
    start: Ints  # of each level in `fitting`
    following: Ints  # the next place to try in `fitting`
    vertex: Ints  # the one to cover, or −1 before it is chosen
    spent: Ints
    covered_at: Ints  # by vertex: the depth at which its cluster was chosen, or n
    tally: Ints  # scratch
    depth: Ints  # one number


class ExactCovers:
    """A search for the partitions whose total loss is within some room."""

    def __init__(self, clusters: Bools, losses: Ints) -> None:
        n = clusters.shape[1]
        ranked = np.argsort(losses, kind="stable")
        holds = clusters[ranked]
        bits = np.packbits(np.pad(holds, ((0, 0), (0, -n % 64))), axis=1).view(np.uint64)
        self._clusters = _Clusters(holds, bits, losses[ranked])
        fitting = np.empty((n + 2) * len(ranked), dtype=np.int32)
        fitting[: len(ranked)] = np.arange(len(ranked))
        start, following, vertex, spent = np.zeros((4, n + 3), dtype=np.int64)
        start[1] = len(ranked)
        vertex[0] = -1
        tally = np.zeros(n, dtype=np.int32)
        self._stack = _CoverStack(fitting, start, following, vertex, spent, np.full(n, n), tally, spent[:1].copy())

    @property
    def is_finished(self) -> bool:
        return bool(self._stack.depth[0] < 0)

    def advance(self, room: int) -> tuple[Ints | None, int]:
        """Go on for a slice of work, or up to the next partition. Returns its labels, if any, and the work."""
        work, is_found = _cover(self._clusters, room, self._stack)
        return self._stack.covered_at.copy() if is_found else None, work + estimates.COVER_CALL


@helper
def _scarcest(clusters: _Clusters, stack: _CoverStack, depth: int) -> int:
    """The uncovered vertex with the fewest fitting clusters, or −1 if all are covered."""
    tally = stack.tally
    for v in range(len(tally)):
        tally[v] = 0
    for cluster in stack.fitting[stack.start[depth] : stack.start[depth + 1]]:
        for v in range(len(tally)):
            tally[v] += clusters.holds[cluster, v]
    scarcest = -1
    for v in range(len(tally)):
        if stack.covered_at[v] >= depth and (scarcest < 0 or tally[v] < tally[scarcest]):
            scarcest = v
    return scarcest


@helper
def _choose(clusters: _Clusters, stack: _CoverStack, depth: int, chosen: int, room: int) -> int:
    """Fill in the next level: what is left once a cluster is chosen. Returns how many clusters it looked at."""
    for v in range(len(stack.covered_at)):
        if stack.covered_at[v] >= depth:
            stack.covered_at[v] = depth if clusters.holds[chosen, v] else len(stack.covered_at)
    spent = stack.spent[depth + 1] = stack.spent[depth] + clusters.losses[chosen]
    end = stack.start[depth + 1]
    looks = 0
    for cluster in stack.fitting[stack.start[depth] : end]:
        if spent + clusters.losses[cluster] > room:
            break
        shared = np.uint64(0)
        for word in range(clusters.bits.shape[1]):
            shared |= clusters.bits[cluster, word] & clusters.bits[chosen, word]
        stack.fitting[end] = cluster
        end += shared == 0
        looks += 1
    stack.start[depth + 2] = end
    stack.vertex[depth + 1] = -1
    return looks


@kernel
def _cover(clusters: _Clusters, room: int, stack: _CoverStack) -> tuple[int, bool]:
    """Go on with a depth-first search for exact covers. Returns the work, and whether it has stopped at one.

    It always covers the vertex that has the fewest clusters left, as Knuth's Algorithm X does.
    """
    fitting, start, following, vertex, spent, covered_at, _, _ = stack
    depth = stack.depth[0]
    work = 0
    is_found = False
    while depth >= 0 and work < SLICE and not is_found:
        if vertex[depth] < 0:
            vertex[depth] = _scarcest(clusters, stack, depth)
            following[depth] = start[depth]
        is_found = vertex[depth] < 0
        place = start[depth + 1] if is_found else following[depth]
        while place < start[depth + 1] and not clusters.holds[fitting[place], vertex[depth]]:
            place += 1
        if place == start[depth + 1] or spent[depth] + clusters.losses[fitting[place]] > room:
            depth -= 1
            continue
        following[depth] = place + 1
        looks = _choose(clusters, stack, depth, fitting[place], room)
        depth += 1
        work += estimates.cover_node(len(covered_at), looks, start[depth + 1] - start[depth])
    stack.depth[0] = depth
    return work, is_found
