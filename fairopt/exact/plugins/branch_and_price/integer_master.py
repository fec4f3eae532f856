"""The integer master: partition the vertices into listed clusters, losing as little as possible against the prices."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from fairopt.problem.arrays import Bools, Ints
from fairopt.runtime.jit import kernel

SLICE = 500_000  # work in one call of the kernel
_ROOM, _DEPTH, _PARTS = range(3)
Search: TypeAlias = Iterator[Ints | None]


class _CoverStack(NamedTuple):
    """The search's state, by depth, so that it can pause."""

    alive: Ints  # the clusters that still fit, level after level
    start: Ints  # of each level in `alive`
    following: Ints  # the next place to try in `alive`
    vertex: Ints  # the one to cover, or −1 before it is chosen
    spent: Ints
    covered: Ints  # bits
    best: Ints
    tally: Ints
    numbers: Ints  # _ROOM, _DEPTH and _PARTS


def partitions(clusters: Bools, losses: Ints, room: int, budget: float) -> Search:
    """Search for partitions whose total loss is at most `room`. Yields the best labels, if any, after each slice."""
    ranked = np.argsort(losses, kind="stable")[: np.count_nonzero(losses <= room)]
    clusters, losses, n = clusters[ranked], losses[ranked], clusters.shape[1]
    padded = np.ascontiguousarray(np.pad(clusters, ((0, 0), (0, -n % 64))))
    bits = np.packbits(padded, axis=1, bitorder="little").view("<i8")
    shapes = [(n + 2) * len(losses), n + 3, n + 2, n + 2, n + 2, (n + 2, bits.shape[1]), n + 2, n, 3]
    stack = _CoverStack(*(np.zeros(shape, dtype=np.int64) for shape in shapes))
    stack.alive[: len(losses)] = np.arange(len(losses))
    stack.start[1] = len(losses)
    stack.vertex[0] = -1
    stack.numbers[_ROOM] = room
    first = np.concatenate(([0], np.cumsum(clusters.sum(axis=1))))
    members = np.nonzero(clusters)[1].copy()
    while stack.numbers[_DEPTH] >= 0 and budget > 0 and len(losses):
        budget -= _cover(bits, first, members, losses, stack)
        parts = stack.best[: stack.numbers[_PARTS]]
        yield clusters[parts].argmax(axis=0) if len(parts) else None


@kernel
def _cover(bits: Ints, first: Ints, members: Ints, losses: Ints, stack: _CoverStack) -> int:
    """Search for an exact cover of least loss, depth first, and return the work of this slice.

    It always covers the vertex that has the fewest clusters left, as Knuth's Algorithm X does.
    """
    alive, start, following, vertex, spent, covered, best, tally, numbers = stack
    depth = numbers[_DEPTH]
    work = 0
    while depth >= 0 and work < SLICE:
        if vertex[depth] < 0:
            for v in range(len(tally)):
                tally[v] = 0
            for place in range(start[depth], start[depth + 1]):
                for k in range(first[alive[place]], first[alive[place] + 1]):
                    tally[members[k]] += 1
            for v in range(len(tally)):
                if not covered[depth, v >> 6] >> (v & 63) & 1 and (
                    vertex[depth] < 0 or tally[v] < tally[vertex[depth]]
                ):
                    vertex[depth] = v
            following[depth] = start[depth]
            work += 3 * len(tally) + 12 * (start[depth + 1] - start[depth])
            if vertex[depth] < 0:
                numbers[_ROOM] = spent[depth] - 1
                numbers[_PARTS] = depth
                for level in range(depth):
                    best[level] = alive[following[level] - 1]
                depth -= 1
                continue
        v, place = vertex[depth], following[depth]
        while place < start[depth + 1] and not bits[alive[place], v >> 6] >> (v & 63) & 1:
            place += 1
        if place == start[depth + 1] or spent[depth] + losses[alive[place]] > numbers[_ROOM]:
            depth -= 1
            continue
        chosen = alive[place]
        following[depth] = place + 1
        depth = depth + 1
        vertex[depth] = -1
        spent[depth] = spent[depth - 1] + losses[chosen]
        end = start[depth]
        for word in range(bits.shape[1]):
            covered[depth, word] = covered[depth - 1, word] | bits[chosen, word]
        for place in range(start[depth - 1], start[depth]):
            if spent[depth] + losses[alive[place]] > numbers[_ROOM]:
                break
            overlap = 0
            for word in range(bits.shape[1]):
                overlap |= bits[alive[place], word] & bits[chosen, word]
            alive[end] = alive[place]
            end += overlap == 0
            work += 3
        start[depth + 1] = end
    numbers[_DEPTH] = depth
    return work
