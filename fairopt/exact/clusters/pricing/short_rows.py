"""Which short rows of `quadratic.py` the LP holds. A row is its shape and three items, as 16-bit numbers."""

from __future__ import annotations

import numpy as np

from fairopt.exact.clusters.pricing.quadratic import PerVariable
from fairopt.exact.separation import MARKS_A_ROW, hashed, is_unseen
from fairopt.exact.tolerances import FRACTIONAL, LEAST_VIOLATION
from fairopt.heuristics.draws import below, generator_state
from fairopt.problem.arrays import Bools, Floats, Ints
from fairopt.runtime.jit import BYTE_LANES, helper, kernel

_LEVELS = 120  # rows are sought on a grid of bytes
_SHAPES = 4


def renewed(
    point: PerVariable, rows: Ints, by: Floats, mean_by: Floats, rng: np.random.Generator
) -> tuple[Ints, Floats]:
    """The rows that are not idle and those that the point violates, with their multipliers.

    They are shuffled within each shape, so that the sweeps converge and their jumps are regular.
    """
    items = len(point.y)
    room = len(rows) + items * items + 1
    lists = np.empty((2, room, 4), dtype=np.uint16)
    multipliers = np.empty((2, room), dtype=np.float32)
    grid = np.empty((items, items + -items % BYTE_LANES), dtype=np.int8)
    seen = np.empty(MARKS_A_ROW * room, dtype=np.bool_)
    scratch = grid, seen, np.zeros((2, _SHAPES), dtype=np.int64)
    count = _renew(point, rows, by, mean_by, generator_state(rng), *scratch, lists, multipliers)
    return lists[1, :count], multipliers[1, :count]


def inherited(rows: Ints, by: Floats, stays: Bools) -> tuple[Ints, Floats]:
    """The rows whose items all stay free, numbered anew, with their multipliers."""
    kept, multipliers = np.empty_like(rows), np.empty_like(by)
    count = _inherit(rows, by, stays.cumsum() * stays - 1, kept, multipliers)
    return kept[:count], multipliers[:count]


@helper
def _append(rows: Ints, count: int, seen: Bools, shape: int, u: int, v: int, w: int) -> int:
    """Put a row after the first `count`, and return the new count, which is the same if the row was seen before."""
    rows[count, 0], rows[count, 1], rows[count, 2], rows[count, 3] = shape, u, v, w
    return count + is_unseen(hashed(hashed(np.uint64(shape), u << 16 | v), w), seen)


@helper
def _separate(point: PerVariable, rows: Ints, kept: int, random: Ints, grid: Ints, seen: Bools) -> int:
    """Put each pair's most violated short rows after the first `kept`, and return the new count. O(n³) in bytes."""
    y, z = point
    items = len(y)
    least = LEAST_VIOLATION
    count = kept
    for i in range(kept):
        _append(rows, i, seen, rows[i, 0], rows[i, 1], rows[i, 2], rows[i, 3])
    for u in range(items):  # grid[u, w] + grid[v, w] is y[u,w] + y[v,w] − z[w]
        grid[u, u] = _LEVELS * z[u] / 2
        for v in range(u):
            grid[u, v] = np.rint(_LEVELS * min(0.5, y[u, v] - z[v] / 2))
            grid[v, u] = np.rint(_LEVELS * min(0.5, y[u, v] - z[u] / 2))
    for u in range(items):
        for v in range(u):
            above = y[u, v] - min(z[u], z[v])
            under = z[u] + z[v] - y[u, v] - 1
            if above > max(under, least):
                count = _append(rows, count, seen, 0, u if z[u] < z[v] else v, v if z[u] < z[v] else u, 0)
            elif under > least:
                count = _append(rows, count, seen, 1, u, v, 0)
            if max(above, under) > FRACTIONAL or min(z[u], z[v]) < least or max(z[u], z[v]) > 1 - least:
                continue  # a row on two items is violated clearly, or one of them is as good as decided
            highest = lowest = np.int8(0)
            for w in range(grid.shape[1]):
                both = np.int8(grid[u, w] + grid[v, w])
                highest, lowest = max(highest, both), min(lowest, both)
            second = highest / _LEVELS - y[u, v]
            third = under - lowest / _LEVELS
            if max(second, third) > max(least, max(above, under) + least / 2):
                shape, level = (2, highest) if second > third else (3, lowest)
                w = below(random, items)  # spreads ties over the third items
                for _ in range(items):
                    if grid[u, w] + grid[v, w] == level:
                        break
                    w = w + 1 if w + 1 < items else 0
                if w != u and w != v:
                    count = _append(rows, count, seen, shape, u, v, w)
    return count


@kernel
def _renew(
    point: PerVariable,
    rows: Ints,
    by: Floats,
    mean_by: Floats,
    random: Ints,
    grid: Ints,
    seen: Bools,
    places: Ints,
    lists: Ints,
    multipliers: Floats,
) -> int:
    """Gather the rows that bind and those that are violated in `lists[0]`, and return their number.

    `lists[1]` gets them by shape, in a random order within each (Fisher and Yates).
    """
    for k in range(len(seen)):
        seen[k] = False
    for u in range(len(grid)):
        for v in range(grid.shape[1]):
            grid[u, v] = 0
    kept = 0
    gathered = lists[0]
    dealt = lists[1]
    for i in range(len(rows)):
        for k in range(4):
            gathered[kept, k] = rows[i, k]
        multipliers[0, kept] = by[i]
        kept += mean_by[i] != 0
    count = _separate(point, gathered, kept, random, grid, seen)
    first, filled = places[0], places[1]
    for i in range(count):
        for later in range(1, _SHAPES):
            first[later] += gathered[i, 0] < later
    for i in range(count):  # each takes a random place of its shape, whose row moves to the end
        shape = gathered[i, 0]
        end = first[shape] + filled[shape]
        filled[shape] += 1
        place = first[shape] + below(random, filled[shape])
        for k in range(4):
            dealt[end, k] = dealt[place, k]
            dealt[place, k] = gathered[i, k]
        multipliers[1, end] = multipliers[1, place]
        multipliers[1, place] = multipliers[0, i] if i < kept else 0
    return count


@kernel
def _inherit(rows: Ints, by: Floats, place: Ints, kept: Ints, multipliers: Floats) -> int:
    """Keep the rows whose items are all still free, and return their number. `place` is −1 for the other items."""
    count = 0
    for i in range(len(rows)):
        u = place[rows[i, 1]]
        v = place[rows[i, 2]]
        w = place[rows[i, 3]] if rows[i, 0] > 1 else 0
        kept[count, 0] = rows[i, 0]
        kept[count, 1] = u
        kept[count, 2] = v
        kept[count, 3] = w
        multipliers[count] = by[i]
        count += min(u, v, w) >= 0
    return count
