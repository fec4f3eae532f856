"""Triangles: x[u,v] + x[v,w] − x[u,w] ≤ 1. They are the 2-partition rows on three vertices, and use that recipe."""

from __future__ import annotations

import numpy as np

from fairopt.exact.pairs.families import partition
from fairopt.exact.pairs.families.family import Cuts, Family, View
from fairopt.exact.pairs.rows import Rows
from fairopt.exact.separation import hashed, place_of
from fairopt.exact.tolerances import LEAST_VIOLATION
from fairopt.problem.arrays import Ints
from fairopt.runtime.jit import BYTE_LANES, helper, kernel

_LEVELS = 120  # triangles are sought on a grid of bytes, which the processor compares 32 at a time


class TriangleRows(Family):
    def violated(self, view: View) -> Cuts:
        n = len(view.of_classes)
        limit = n + int(n * n / view.parameters.entries_a_cut)
        found = _sought(view, limit // view.shards)
        return Cuts(found, found.size)


def _sought(view: View, limit: int) -> Rows:
    """Each pair's most violated row x[u,v] + x[v,w] − x[u,w] ≤ 1; the `limit` strongest, with random ties."""
    n = len(view.of_classes)
    rng = view.rng
    order = rng.permutation(n)
    grid = (view.of_classes * _LEVELS + 0.5).astype(np.uint8).take(order, axis=0).take(order, axis=1)
    absence = ((1 - view.presence[order]) * (_LEVELS / 2) + 0.5).astype(np.uint8)  # half for each of an apex's pairs
    if absence.any():
        grid = np.minimum(grid + absence, _LEVELS)
    names = view.fixings.leaders[order]
    threshold = _LEVELS + int(LEAST_VIOLATION * _LEVELS)
    found = np.empty((n * (n - 1) // 2, 4), dtype=np.int32)
    rest = names % view.shards
    partner = (view.shard - names) % view.shards
    found = found[: _triangles(grid, absence, threshold, rest, partner, found)]
    if len(found) > limit:
        found = found[np.argpartition(rng.random(len(found)) - found[:, 3], limit)[:limit]]
    apex, one, other = names[found[:, :3].T]
    return partition.stars(apex, np.minimum(one, other), np.maximum(one, other))


@helper
def _best_from(one: Ints, other: Ints, first: int) -> int:
    """The greatest one[v] + other[v] in one block of apexes."""
    best = np.uint8(0)
    for v in range(np.uint32(first), np.uint32(min(len(one), first + BYTE_LANES))):
        best = max(best, np.uint8(one[v] + other[v]))
    return int(best)


@kernel
def _triangles(grid: Ints, absence: Ints, threshold: int, rest: Ints, partner: Ints, found: Ints) -> int:
    """For each pair u, w, find the apex v with the greatest x[u,v] + x[v,w] − x[u,w]. This takes O(n³).

    The row is listed if that is over `threshold`, and the number of rows is returned. A shard has the pairs where w's
    `rest` is u's `partner`.
    """
    n = len(grid)
    count = 0
    for u in range(n):
        for w in range(u + 1, n):
            base = np.int64(grid[u, w]) - np.int64(absence[w])
            if rest[w] != partner[u] or base + threshold >= 2 * _LEVELS:
                continue
            best = np.uint8(0)
            for v in range(n):
                best = max(best, np.uint8(grid[u, v] + grid[w, v]))
            if best > base + threshold:
                v = place_of(hashed(np.uint64(0), u * n + w), n)  # spreads ties over the apexes
                while _best_from(grid[u], grid[w], v) < best:
                    v = v + BYTE_LANES if v + BYTE_LANES < n else 0
                while grid[u, v] + grid[w, v] != best:
                    v = v + 1 if v + 1 < n else 0
                found[count, 0], found[count, 1], found[count, 2] = v, u, w
                found[count, 3] = best - base
                count += v != u and v != w
    return count
