"""Find rows that a fractional point violates.

`x` is a symmetric float32 matrix with a zero diagonal, and `names` gives the vertex behind each of its indices.
"""

from __future__ import annotations

import numpy as np

from fairopt.exact.rows import PARTITION, Rows
from fairopt.problem.arrays import Floats, Ints
from fairopt.runtime.jit import helper, kernel

_LEVELS = 120  # triangles are sought on a grid of bytes, which the processor compares 32 at a time
_LARGEST_PARTITION = 48


def triangles(x: Floats, names: Ints, tolerance: float, limit: int, rng: np.random.Generator) -> Rows:
    """Each pair's most violated row x[u,v] + x[v,w] − x[u,w] ≤ 1; the `limit` strongest, with random ties."""
    n = len(x)
    order = rng.permutation(n)
    grid = np.rint(x[np.ix_(order, order)] * _LEVELS).astype(np.uint8)
    found = np.empty((n * (n - 1) // 2, 4), dtype=np.int32)
    found = found[: _triangles(grid, _LEVELS + max(1, int(tolerance * _LEVELS)), found)]
    if len(found) > limit:
        found = found[np.argpartition(rng.random(len(found)) - found[:, 3], limit)[:limit]]
    data = np.empty((len(found), 5), dtype=np.int32)
    data[:, :2] = PARTITION, 1
    data[:, 2], data[:, 3:] = names[order[found[:, 0]]], np.sort(names[order[found[:, 1:3]]], axis=1)
    return Rows.of_table(data)


@kernel
def _triangles(grid: Ints, threshold: int, found: Ints) -> int:
    n, count = len(grid), 0
    for u in range(n):
        for w in range(u + 1, n):
            if grid[u, w] + threshold >= 2 * _LEVELS:
                continue
            best = np.uint8(0)
            for v in range(n):
                best = max(best, np.uint8(grid[u, v] + grid[w, v]))
            if best > grid[u, w] + threshold:
                v = (u * 7919 + w * 104729) % n  # spreads ties over the apexes
                while grid[u, v] + grid[w, v] != best:
                    v = v + 1 if v + 1 < n else 0
                found[count, 0], found[count, 1], found[count, 2], found[count, 3] = v, u, w, best - grid[u, w]
                count += 1
    return count


def partitions(x: Floats, names: Ints, tolerance: float, tries: int, hubs: int, rng: np.random.Generator) -> Rows:
    """Violated 2-partition rows with |S| ≤ `hubs`, by local search, the deepest first. One hub gives stars."""
    first, second = np.nonzero((x > 0.05) & (x < 0.95))
    if not len(first):
        return Rows.of([])
    chosen = rng.integers(len(first), size=tries)
    start, data = np.zeros(tries + 1, dtype=np.int64), np.empty(tries * (_LARGEST_PARTITION + 2), dtype=np.int32)
    depth, side, field = np.empty(tries), np.empty(len(x), dtype=np.int8), np.empty(len(x), dtype=np.float32)
    noise = (rng.random(len(x) + tries) * 0.05).astype(np.float32)
    seeds = (first[chosen], second[chosen])
    count = _partitions(x, names, *seeds, hubs, tolerance, noise, side, field, start, data, depth)
    return Rows(start, data).take(np.argsort(-depth[:count], kind="stable"))


@helper
def _place(x: Floats, v: int, new_side: int, side: Ints, field: Floats) -> None:
    change = np.float32(new_side - side[v])
    side[v] = new_side
    for u in range(len(field)):
        field[u] += change * x[v, u]


@kernel
def _partitions(
    x: Floats,
    names: Ints,
    first: Ints,
    second: Ints,
    hubs: int,
    tolerance: float,
    noise: Floats,
    side: Ints,
    field: Floats,
    start: Ints,
    data: Ints,
    depth: Floats,
) -> int:
    """side is −1 on S and +1 on T. With field = x·side, joining T gains −field and joining S gains field − 1."""
    n, count = len(x), 0
    for attempt in range(len(first)):
        for v in range(n):
            side[v], field[v] = 0, 0
        _place(x, first[attempt], -1, side, field)
        _place(x, second[attempt], 1, side, field)
        violation, in_s, size = x[first[attempt], second[attempt]] - 1.0, 1, 2
        forced = attempt % hubs  # further hubs are put in even at a loss, to leave the nearest star behind
        for _ in range(3 * _LARGEST_PARTITION):
            best, best_gain, best_side, best_score = -1, 0.0, 0, 0.0
            forcing = forced > 0 and size >= 2 * in_s + 1
            for v in range(n):
                if side[v] == 0:
                    to_s = forcing or (field[v] > 0.5 and in_s < hubs)
                    gain, new_side = (field[v] - 1.0, -1) if to_s else (-1.0 * field[v], 1)
                    if size == _LARGEST_PARTITION:
                        continue
                elif forcing or (side[v] < 0 and in_s == 1) or forced > 0:
                    continue
                else:
                    gain, new_side = (field[v] + 0.01 if side[v] > 0 else 1.01 - field[v]), 0
                score = gain + noise[attempt + v] + 9.0 * forcing
                if (gain > 0.02 or forcing) and score > best_score:
                    best, best_gain, best_side, best_score = v, gain - 0.01 * (new_side == 0), new_side, score
            if best < 0:
                if forced == 0:
                    break
                forced = 0
                continue
            forced -= forcing
            violation += best_gain
            in_s += (best_side < 0) - (side[best] < 0)
            size += 1 if best_side else -1
            _place(x, best, best_side, side, field)
        if violation > tolerance and size > 3:
            at = start[count]
            data[at], data[at + 1] = PARTITION, in_s
            s_at, t_at = at + 2, at + 2 + in_s
            for v in range(n):
                if side[v] < 0:
                    data[s_at], s_at = names[v], s_at + 1
                elif side[v] > 0:
                    data[t_at], t_at = names[v], t_at + 1
            depth[count] = violation / size
            count += 1
            start[count] = t_at
    return count
