"""2-partition rows (Grötschel and Wakabayashi, 1990): x(S:T) − x(S) − x(T) ≤ |S|, for disjoint S and T.

With one hub in S it is a star, which says that a vertex is with at most one of some strangers. The recipe is
`kind, |S|, *S, *T`.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fairopt.exact.pairs.families.family import NO_CUTS, Cuts, Family, Kind, Terms, View
from fairopt.exact.pairs.rows import Rows
from fairopt.exact.separation import FRESH_ODDS, LEAST_GAIN, VERTEX_BITS, VERTEX_MASK
from fairopt.exact.tolerances import FRACTIONAL, LEAST_VIOLATION
from fairopt.problem.arrays import Bools, Ints
from fairopt.runtime.jit import LANES, helper, kernel

# Numba compiles these in, so they are constants and not parameters.
_LARGEST_PARTITION = 32  # vertices; a row has that many squared terms
_LEVELS = 512  # of the grid on which the search runs, so that a sum over a row's vertices fits 16 bits
_LEAST_GAIN = round(LEAST_GAIN * _LEVELS)  # for a vertex that joins; one may leave for any gain
_BARRED = 16_000  # the toll of a move that must not be made: above any member's field, and within 16 bits of any
_SIGN_BIT = np.int16(15)
_NUMBER = 0
_MOST_NORM = 4 * _LARGEST_PARTITION**2  # of a row, with room for rounding its multiplier up


class _Sides(NamedTuple):
    """`side` is −1 on S and +1 on T, and field = x·side. A step up gains −field, and a step down field − 1."""

    side: Ints
    field: Ints
    toll_up: Ints  # what a step must gain
    toll_down: Ints
    presence: Ints


def stars(hubs: Ints, *leaves: Ints) -> Rows:
    """One row for each hub, with the leaves in the same place. Two leaves make a triangle."""
    table = np.empty((len(hubs), 3 + len(leaves)), dtype=np.int32)
    table[:, :2] = _NUMBER, 1
    for column, vertices in enumerate((hubs, *leaves), 2):
        table[:, column] = vertices
    return Rows.of_table(table)


def as_pricing_step(rows: Rows, multipliers: Ints) -> dict[str, Ints]:
    """In the proof of a pricing node, these are wide rows. A member is twice its vertex, and 1 more for a hub."""
    place = np.arange(len(rows.data)) - np.repeat(rows.start[:-1], rows.lengths) - 2
    is_hub = place < np.repeat(rows.data[rows.start[:-1] + 1], rows.lengths)
    members = (2 * rows.data + is_hub)[place >= 0]
    return {
        "offsets": np.zeros_like(rows.lengths),
        "lengths": rows.lengths - 2,
        "members": members,
        "charges": multipliers,
    }


class PartitionRows(Family):
    def violated(self, view: View) -> Cuts:
        """By local search, from fractional pairs and from the rows that bind, whose neighbors are often violated."""
        n = len(view.of_classes)
        rng = view.rng
        hubs = view.loop.hubs
        quota = view.parameters.partitions_a_class * n // view.shards
        tries = view.parameters.tries_a_class * n
        if not view.loop.seeks_partitions or (view.is_large and hubs == 1):
            return Cuts(NO_CUTS.rows, quota)
        seeds = view.seeds(tries // FRESH_ODDS)
        binding = np.flatnonzero((view.y > 0) & (view.rows.kinds == _NUMBER))
        if len(binding):
            binding = binding[rng.integers(len(binding), size=max(0, tries // view.shards - len(seeds)))]
        tries = len(seeds) + len(binding)
        width = n + -n % LANES
        grid = np.zeros((n, width), dtype=np.int16)
        grid[:, :n] = view.of_classes * _LEVELS + 0.5
        noise = rng.integers(int(FRACTIONAL * _LEVELS), size=width + tries, dtype=np.int16)
        found = Rows(np.zeros(tries + 1, dtype=np.int64), np.empty(tries * (_LARGEST_PARTITION + 2), dtype=np.int32))
        depth = np.empty(tries, dtype=np.int16)
        walk = _Sides(*np.zeros((5, width), dtype=np.int16))
        walk.presence[:n] = view.presence * _LEVELS + 0.5
        starts = seeds, view.rows, binding, view.fixings.classes
        least = int(LEAST_VIOLATION * _LEVELS)
        count = _partitions(grid, view.fixings.leaders, *starts, hubs, least, noise, walk, found, depth)
        return Cuts(found.take(np.argsort(-depth[:count], kind="stable")), quota)


@helper
def _move(grid: Ints, v: int, change: int, walk: _Sides) -> int:
    """Returns the gain in violation."""
    side, field, toll_up, toll_down, presence = walk
    one = presence[v]
    pull = field[v] + one * side[v]
    row = grid[v]
    sign = np.int16(change)
    for u in range(len(field)):
        field[u] = np.int16(field[u] + np.int16(sign * row[u]))
    side[v] += change
    toll_up[v] = _BARRED if side[v] > 0 else _LEAST_GAIN if side[v] == 0 else -one
    toll_down[v] = _BARRED if side[v] < 0 else one + _LEAST_GAIN if side[v] == 0 else 0
    return int(-pull if change > 0 else pull - one)


@helper
def _best_move(walk: _Sides, noise: Ints) -> int:
    """The vertex whose step gains most beyond its toll, or −1. Masks stand in for branches, which vectorizes it."""
    best = np.int32(0)
    for v in range(len(noise)):
        loss = min(np.int16(walk.field[v] + walk.toll_up[v]), np.int16(walk.toll_down[v] - walk.field[v]))
        score = np.int16(np.int16(noise[v] - loss) & np.int16(loss >> _SIGN_BIT))
        best = max(best, np.int32(np.int32(score) << np.int32(VERTEX_BITS) | np.int32(v)))
    return int(best & VERTEX_MASK if best >> VERTEX_BITS else -1)


@helper
def _best_hub(walk: _Sides, noise: Ints) -> int:
    """The outside vertex that would lose least in S, or −1."""
    best = np.int32(0)
    for v in range(len(noise)):
        is_outside = np.int16(np.int16(abs(walk.side[v]) - 1) >> _SIGN_BIT)
        score = np.int16(np.int16(walk.field[v] - walk.toll_down[v] + noise[v] + 2 * _LEVELS) & is_outside)
        best = max(best, np.int32(np.int32(score) << np.int32(VERTEX_BITS) | np.int32(v)))
    return int(best & VERTEX_MASK if best >> VERTEX_BITS else -1)


@helper
def _climb(grid: Ints, walk: _Sides, noise: Ints, size: int, in_s: int, hubs: int, forced: int) -> tuple[int, int, int]:
    """Make the best move while one gains, and return the gain, the size and |S|.

    `forced` more hubs are put in even at a loss, to leave the nearest optimum behind. Each stays until the next one.
    """
    gained, locked = 0, -1
    for _ in range(_LARGEST_PARTITION * _LARGEST_PARTITION):  # it ends far sooner, as each free move gains
        is_forced = forced > 0 and 2 * in_s < size < _LARGEST_PARTITION
        v = _best_hub(walk, noise) if is_forced else _best_move(walk, noise)
        if locked >= 0 and (is_forced or v < 0):
            walk.toll_up[locked] = -walk.presence[locked]
            locked = -1
        elif v < 0 and not is_forced:
            break
        forced -= is_forced
        if v < 0:
            continue
        change = 1 if walk.field[v] + walk.toll_up[v] < 0 and not is_forced else -1
        if walk.side[v] == 0 and not is_forced and (size >= _LARGEST_PARTITION or (change < 0 and in_s >= hubs)):
            walk.toll_down[v] = walk.toll_up[v] = _BARRED
            continue
        size = size + (-1 if walk.side[v] else 1)
        in_s = in_s - (walk.side[v] < 0) + (walk.side[v] + change < 0)
        gained += _move(grid, v, change, walk)
        if is_forced:
            walk.toll_up[v] = _BARRED
            locked = v
    return gained, size, in_s


@kernel
def _partitions(
    grid: Ints,
    names: Ints,
    seeds: Ints,
    rows: Rows,
    binding: Ints,
    classes: Ints,
    hubs: int,
    least: int,
    noise: Ints,
    walk: _Sides,
    found: Rows,
    depth: Ints,
) -> int:
    """Separate 2-partition rows by local search, and return the number of violated ones.

    The violation is x(S:T) − x(S) − x(T) − |S|. A climb moves one vertex at a time into or out of S or T while that
    raises it, in O(n) for each move. It starts from each seed, and from each binding row with one hub more or one leaf
    less. `names` gives the vertex behind each index of `grid`.
    """
    n = len(grid)
    width = len(walk.side)
    count = 0
    side = walk.side
    for attempt in range(len(depth)):
        for v in range(width):
            side[v] = 0
            walk.field[v] = 0
            walk.toll_up[v] = _LEAST_GAIN
            walk.toll_down[v] = walk.presence[v] + _LEAST_GAIN
        for v in range(n, width):
            walk.toll_down[v] = _BARRED
        is_pair = attempt < len(seeds)
        violation = 0
        size = 0
        in_s = 0
        row = 0 if is_pair else binding[attempt - len(seeds)]
        at, length = (0, 2) if is_pair else (rows.start[row] + 2, rows.start[row + 1] - rows.start[row] - 2)
        in_old_s = 1 if is_pair else rows.data[at - 1]
        forced = attempt % hubs if is_pair else attempt & (hubs > 1)
        left_out = -1 if is_pair or forced else in_old_s + attempt // 2 % max(1, length - in_old_s)
        for place in range(length):
            v = (seeds[attempt] % n if place else seeds[attempt] // n) if is_pair else classes[rows.data[at + place]]
            if side[v] == 0 and place == left_out:
                walk.toll_up[v] = _BARRED
            elif side[v] == 0 and size < _LARGEST_PARTITION:
                violation += _move(grid, v, -1 if place < in_old_s else 1, walk)
                size = size + 1
                in_s = in_s + (place < in_old_s)
        gained, size, in_s = _climb(grid, walk, noise[attempt : attempt + width], size, in_s, hubs, forced)
        if violation + gained > least and size > 3:
            at = found.start[count]
            found.data[at] = _NUMBER
            found.data[at + 1] = in_s
            s_at = at + 2
            t_at = at + 2 + in_s
            for v in range(n):
                if side[v] < 0:
                    found.data[s_at] = names[v]
                    s_at = s_at + 1
                elif side[v] > 0:
                    found.data[t_at] = names[v]
                    t_at = t_at + 1
            depth[count] = _LARGEST_PARTITION * (violation + gained) // (size * size)
            count += 1
            found.start[count] = t_at
    return count


@kernel
def _write(rows: Rows, chosen: Ints, variable: Ints, membership: Bools, terms: Terms) -> None:
    """Write +1 on each pair between S and T, and −1 on each pair within either and on x[s,s] for s in S.

    The right side is then 0. A row takes time quadratic in its length.
    """
    data = rows.data
    for row in chosen:
        at = rows.start[row]
        stop = rows.start[row + 1]
        end = terms.start[row]
        split = at + 2 + data[at + 1]
        for i in range(at + 2, stop):
            for j in range(i + (i >= split), stop):
                terms.variable[end] = variable[data[i], data[j]]
                terms.value[end] = 1 if i < split <= j else -1
                end += 1
        terms.end[row] = end


def _most_terms(length: Ints, _: int) -> Ints:
    return (length - 2) * (length - 1) // 2


KIND = Kind(_NUMBER, "partition", 2, _most_terms, _write, most_norm=lambda _: _MOST_NORM)
