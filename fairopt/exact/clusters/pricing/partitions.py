"""Stars and wider rows for the LP of `quadratic.py`: t·(t − 1)/2 ≥ 0, where t = offset + z(leaves) − z(hubs) is whole.

Without them, the LP of a sparse graph takes a little of every vertex, and half as much of every edge. That point is
so small that the short rows barely see it, so a violation is measured against the row's own hubs.

A row is its offset, its number of members, and those in falling order: twice the item, and 1 more for a hub.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from fairopt.exact.separation import FRESH_ODDS, MARKS_A_ROW, VERTEX_BITS, VERTEX_MASK, hashed, is_unseen
from fairopt.exact.tolerances import FRACTIONAL
from fairopt.heuristics.draws import below, generator_state
from fairopt.problem.arrays import Bools, Floats, Ints
from fairopt.runtime.jit import helper, kernel

# Numba compiles these in, so they are constants and not parameters.
_MOST_MEMBERS = 8  # a row grows with their square, and twelve raised no bound sooner
_LEVELS = 4096  # of the grid on which rows are sought
_NOTABLE_BITS = 3  # a gain, a violation or noise counts from a hub's value less so many bits: more give shallower rows
_NOISE_BITS = 8  # of the noise as it is drawn
_BARRED = -(1 << 17)
_NEAR = np.float32(-FRACTIONAL)  # a pair further below zero stays there in a step, and so does not shorten it
_ZERO, _ONE = np.float32(0), np.float32(1)

NONE: Ints = np.zeros((0, 2 + _MOST_MEMBERS), dtype=np.int16)


class _Climb(NamedTuple):
    y: Ints  # on the grid, with both halves
    z: Ints
    field: Ints  # y to the leaves, less y to the hubs
    bar: Ints
    noise: Ints
    random: Ints


def renewed(
    y: Floats, z: Floats, rows: Ints, by: Floats, kept: Bools, tries_an_item: int, rng: np.random.Generator
) -> tuple[Ints, Floats]:
    """The `kept` rows and those that the point violates, shuffled, with their multipliers."""
    items = len(y)
    count = int(kept.sum())
    tries = tries_an_item * items
    found = np.zeros((count + tries, NONE.shape[1]), dtype=np.int16)
    found[:count] = rows[kept]
    seen = np.zeros(MARKS_A_ROW * len(found) + 1, dtype=np.bool_)
    grid = np.tril((y[:, :items] * _LEVELS).astype(np.int32), -1)
    noise = rng.integers(1 << _NOISE_BITS, size=items + tries, dtype=np.int32)
    random = generator_state(rng)
    levels = (z[:items] * _LEVELS).astype(np.int32)
    scratch = np.zeros((2, items), dtype=np.int32)
    total = _separate(_Climb(grid + grid.T, levels, scratch[0], scratch[1], noise, random), found, count, seen)
    order = rng.permutation(total)
    return found.take(order, axis=0), np.pad(by[kept], (0, total - count))[order]


def inherited(rows: Ints, by: Floats, state: Ints) -> tuple[Ints, Floats]:
    """What is left of the rows once some items are in (+1) or out (−1), numbered anew, with their multipliers."""
    kept, multipliers = np.zeros_like(rows), np.empty_like(by)
    count = _inherit(rows, by, state, (state == 0).cumsum() - 1, kept, multipliers)
    return kept[:count], multipliers[:count]


def listed(rows: Ints, names: Ints) -> dict[str, Ints]:
    """As a certificate has them, with the items' `names`."""
    members = rows[:, 2:][np.arange(_MOST_MEMBERS) < rows[:, 1:2]]
    return {"offsets": rows[:, 0], "lengths": rows[:, 1], "members": 2 * names[members >> 1] + (members & 1)}


def norms(rows: Ints) -> Ints:
    """No less than the sum of each row's magnitudes."""
    norm: Ints = (abs(rows[:, 0].astype(np.int64)) + rows[:, 1]) ** 2
    return norm


@helper
def _z_coefficient(offset: int, member: int) -> int:
    """The coefficient of a member's z."""
    return 1 - offset if member & 1 else offset


@helper
def constant(rows: Ints, i: int) -> int:
    """A row's value where z is 0."""
    return int(rows[i, 0] * (rows[i, 0] - 1) // 2)


@helper
def add_row(rows: Ints, i: int, y: Floats, z: Floats, to_y: Any, to_z: Any) -> None:
    """Subtract the row's terms."""
    end = 2 + rows[i, 1]
    for k in range(2, end):
        one = rows[i, k]
        z[np.uint16(one >> 1)] -= _z_coefficient(rows[i, 0], one) * to_z
        for j in range(k + 1, end):
            y[np.uint16(one >> 1), np.uint16(rows[i, j] >> 1)] += to_y if (one ^ rows[i, j]) & 1 else -to_y


@helper
def ascent(rows: Ints, i: int, y: Floats, z: Floats, step: Any, z_step: Any) -> Any:
    """The change of a row's multiplier that would make it hold with equality."""
    end = 2 + rows[i, 1]
    excess = -np.float32(constant(rows, i))
    of_y = _ONE
    of_z = _ZERO
    for k in range(2, end):
        one = rows[i, k]
        coefficient = np.float32(_z_coefficient(rows[i, 0], one))
        excess = excess - coefficient * min(_ONE, max(_ZERO, z[np.uint16(one >> 1)]))
        of_z = of_z + coefficient * coefficient
        for j in range(k + 1, end):
            value = y[np.uint16(one >> 1), np.uint16(rows[i, j] >> 1)]
            clipped = min(_ONE, max(_ZERO, value))
            excess += clipped if (one ^ rows[i, j]) & 1 else -clipped
            of_y += np.float32(value > _NEAR)
    return excess / (of_y * step + of_z * z_step)


@helper
def _is_new(row: Ints, seen: Bools) -> bool:
    key = np.uint64(0)
    for k in range(2 + row[1]):
        key = hashed(key, row[k])
    return is_unseen(key, seen)


@helper
def _shift(climb: _Climb, member: int, sign: int) -> int:
    """Update the field as a member comes (+1) or goes (−1), and return its terms with the others. It stays barred."""
    line = climb.y[member >> 1]
    field = climb.field
    side = 1 - 2 * (member & 1)
    factor = np.int32(sign * side)
    climb.bar[member >> 1] = _BARRED
    for v in range(len(field)):
        field[v] += factor * line[v]
    return int(side * field[member >> 1])


@helper
def _insert(climb: _Climb, row: Ints, member: int) -> int:
    """Returns by how much the row's value rises."""
    place = 2 + row[1]
    while place > 2 and row[place - 1] < member:
        row[place] = row[place - 1]
        place -= 1
    row[place], row[1] = member, row[1] + 1
    return int(_shift(climb, member, np.int64(1).item()) + _z_coefficient(row[0], member) * climb.z[member >> 1])


@helper
def _remove(climb: _Climb, row: Ints, place: int) -> int:
    """Returns by how much the row's value falls."""
    member = np.int64(row[place]).item()
    row[1] = row[1] - 1
    for k in range(place, 2 + row[1]):
        row[k] = row[k + 1]
    return int(_shift(climb, member, np.int64(-1).item()) + _z_coefficient(row[0], member) * climb.z[member >> 1])


@helper
def _best(climb: _Climb, noise: Ints, top: int, of_leaf: int, of_hub: int) -> int:
    """The member to add, where twice the coefficients of a leaf's and a hub's z are as given. O(n)."""
    field = climb.field
    z = climb.z
    bar = climb.bar
    best = np.int32(-(1 << 31))
    scale = np.int32(top)
    on_leaf = np.int32(of_leaf)
    on_hub = np.int32(of_hub)
    one = np.int32(1)
    for v in range(len(field)):
        leaf = np.int32(-field[v] - np.int32(np.int32(on_leaf * z[v]) >> one))
        hub = np.int32(field[v] - np.int32(np.int32(on_hub * z[v]) >> one))
        gain = max(leaf, hub)
        jitter = min(gain, np.int32(np.int32(noise[v] * scale) >> np.int32(_NOISE_BITS + _NOTABLE_BITS)))
        score = np.int32(np.int32(gain + jitter) + bar[v])
        best = max(best, np.int32(np.int32(score << np.int32(VERTEX_BITS)) | np.int32(2 * v) | np.int32(hub > leaf)))
    return int(best & VERTEX_MASK)


@helper
def _worth(climb: _Climb, offset: int, member: int) -> int:
    """By how much a member lowers the row's value, beside the others."""
    item = member >> 1
    return int((2 * (member & 1) - 1) * climb.field[item] - _z_coefficient(offset, member) * climb.z[item])


@helper
def _climb(climb: _Climb, noise: Ints, seed: Ints, row: Ints, is_fresh: bool) -> bool:
    """From a changed copy of the seed, add and drop members while that lowers the value. Returns if it is violated."""
    for v in range(len(climb.field)):
        climb.field[v] = climb.bar[v] = 0
    offset = np.int64(seed[0]).item()
    members = seed[1]
    row[0] = seed[0]
    row[1] = 0
    value = top = _LEVELS * (offset * (offset - 1) // 2)
    for k in range(2, 2 + members):
        value += _insert(climb, row, np.int64(seed[k]).item())
        top = max(top, _z_coefficient(offset, seed[k]) * climb.z[seed[k] >> 1])
    top = min(top, _LEVELS)
    least_gain = top >> _NOTABLE_BITS
    if least_gain <= 1:  # so small a point is lost in the grid's rounding
        return False
    if not is_fresh and (members == _MOST_MEMBERS or below(climb.random, 2)):
        value -= _remove(climb, row, 2 + below(climb.random, members))
    elif not is_fresh:  # a hub or a leaf at half its cost, as only the members that follow can pay for it
        member = _best(climb, noise, top, offset, 1 - offset)
        value += 0 if climb.bar[member >> 1] else _insert(climb, row, member)
    for _ in range(2 * _MOST_MEMBERS):
        member = _best(climb, noise, top, 2 * offset, 2 - 2 * offset)
        least = least_gain
        weakest = -1
        if _worth(climb, offset, member) > least and row[1] < _MOST_MEMBERS and not climb.bar[member >> 1]:
            value += _insert(climb, row, member)
            continue
        for k in range(2, 2 + row[1]):
            worth = _worth(climb, offset, row[k])
            if worth < least:
                weakest, least = k, worth
        if weakest < 0:
            break
        value -= _remove(climb, row, weakest)
    return bool(row[1] > 2 and value < -least_gain)


@kernel
def _separate(climb: _Climb, rows: Ints, known: int, seen: Bools) -> int:
    """Separate rows t·(t − 1)/2 ≥ 0 by local search, put them after the `known` ones, and return the new count.

    They are hypermetric rows of the Boolean quadric polytope (Boros and Hammer, 1993). A member takes O(n).
    """
    items = len(climb.z)
    count = known
    fresh = rows[-1]
    for i in range(known):
        _is_new(rows[i], seen)
    for attempt in range(len(rows) - known - 1):
        is_fresh = not known or below(climb.random, FRESH_ODDS) == 0
        if is_fresh:  # a hub and one of its partners
            hub = below(climb.random, items)
            tied = 0
            for v in range(items):
                score = np.int32(climb.y[hub, v] > climb.z[hub] >> _NOTABLE_BITS) * (1 + climb.noise[attempt + v])
                tied = max(tied, score << VERTEX_BITS | v)
            leaf = tied & VERTEX_MASK
            is_large = 2 * climb.z[hub] > _LEVELS and below(climb.random, 2) == 0
            if tied >> VERTEX_BITS == 0:
                continue
            fresh[0] = -1 * is_large
            fresh[1] = 2 - is_large
            fresh[2] = 2 * leaf
            fresh[3] = 2 * hub + 1
        seed = fresh if is_fresh else rows[below(climb.random, known)]
        if _climb(climb, climb.noise[attempt : attempt + items], seed, rows[count], is_fresh):
            count += _is_new(rows[count], seen)
    return count


@kernel
def _inherit(rows: Ints, by: Floats, state: Ints, place: Ints, kept: Ints, multipliers: Floats) -> int:
    """Drop the decided items from each row, and return the number of rows that are left.

    An item that is in the cluster has z = 1, so it moves the row's offset by 1. This takes linear time.
    """
    count = 0
    for i in range(len(rows)):
        offset = rows[i, 0]
        members = 0
        for member in rows[i, 2 : 2 + rows[i, 1]]:
            offset += (state[member >> 1] > 0) * (1 - 2 * (member & 1))
            if state[member >> 1] == 0:
                kept[count, 2 + members] = 2 * place[member >> 1] + (member & 1)
                members = members + 1
        kept[count, 0] = offset
        kept[count, 1] = members
        multipliers[count] = by[i]
        count += members > 1 and abs(offset) < _MOST_MEMBERS
    return count
