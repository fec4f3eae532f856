"""The LP relaxation of choosing one cluster: z[v] says that item v is in it, and y[u,v] stands for z[u]·z[v].

    minimize  −Σ gain[v]·z[v] − Σ weight[u,v]·y[u,v],    with z and y from 0 to 1

Each facet a·count + b·size ≤ c of the allowed counts gives two *long* rows for each item v: the facet times z[v], and
times 1 − z[v]. *Short* rows, from the Boolean quadric polytope (Padberg, 1989), come and go, in four shapes:

    0: y[u,v] ≤ z[u]                  2: y[u,w] + y[v,w] − y[u,v] ≤ z[w]
    1: z[u] + z[v] − y[u,v] ≤ 1       3: z[u] + z[v] + z[w] − y[u,v] − y[u,w] − y[v,w] ≤ 1

`short_rows.py` finds those, `partitions.py` longer ones, and `squares.py` a few dense rows. The method is that of
`lp/sweeps.py`, written for this structure. y[u,v] is stored at [max, min], in padded rows.
"""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fairopt.exact.clusters.pricing.partitions import add_row, ascent, constant
from fairopt.exact.tolerances import TINY
from fairopt.problem.arrays import Bools, Floats, Ints
from fairopt.runtime.jit import LANES, helper, kernel

Numbers: TypeAlias = NDArray[Any]  # floats to steer, or integers to prove
Single: TypeAlias = Any  # a 32-bit float, which mypy and Numba spell differently

# Numba compiles these in, so they are constants and not parameters.
_NEWTON_STEPS = 24  # from zero, the first steps only grow the weight by half each
_ZERO, _ONE = np.float32(0), np.float32(1)


class PerVariable(NamedTuple):
    """One number for each variable."""

    y: Numbers
    z: Numbers


class Facets(NamedTuple):
    """a·(count of `feature`) + b·size ≤ c, for the items that are still free."""

    feature: Ints
    a: Numbers
    b: Numbers
    c: Numbers
    counts: Numbers  # features by items


class QuadraticCuts(NamedTuple):
    short: Ints
    wide: Ints
    squares: Numbers


class Multipliers(NamedTuple):
    short: Numbers
    inside: Numbers  # facets by items, for the product with z[v]
    outside: Numbers  # for that with 1 − z[v]
    weight: Numbers  # of each square
    slope: Numbers
    wide: Numbers


def zeros(items: int, dtype: type) -> PerVariable:
    """Rows are half a turn longer than they need be: a power of two would put each column in one set of the cache."""
    width = items + -items % LANES
    return PerVariable(np.zeros((items, width + LANES // 2), dtype=dtype), np.zeros(width, dtype=dtype))


@helper
def _clip(value: Single) -> Single:
    return min(_ONE, max(_ZERO, value))


@helper
def _add_short(rows: Ints, i: int, terms: PerVariable, to_y: Single, to_z: Single) -> None:
    """Add a short row's left side, less its terms in z on the right, times one factor for y and one for z."""
    shape, u, v, w = rows[i, 0], rows[i, 1], rows[i, 2], rows[i, 3]
    y, z = terms
    if shape == 0:
        y[max(u, v), min(u, v)] += to_y
        z[u] -= to_z
        return
    y[u, v] -= to_y
    if shape != 2:
        z[u] += to_z
        z[v] += to_z
    if shape > 1:
        if shape == 3:
            to_y, to_z = -to_y, -to_z
        y[max(u, w), min(u, w)] += to_y
        y[max(v, w), min(v, w)] += to_y
        z[w] -= to_z


@helper
def _excess(rows: Ints, i: int, terms: PerVariable) -> Single:
    """By how much the clipped point violates a short row."""
    shape, u, v, w = rows[i, 0], rows[i, 1], rows[i, 2], rows[i, 3]
    y, z = terms
    if shape == 0:
        return _clip(y[max(u, v), min(u, v)]) - _clip(z[u])
    if shape == 1:
        return _clip(z[u]) + _clip(z[v]) - _clip(y[u, v]) - _ONE
    at_w = _clip(y[max(u, w), min(u, w)]) + _clip(y[max(v, w), min(v, w)]) - _clip(z[w])
    if shape == 2:
        return at_w - _clip(y[u, v])
    return _clip(z[u]) + _clip(z[v]) - _clip(y[u, v]) - at_w - _ONE


@helper
def _lagrangian(
    profit: PerVariable, facets: Facets, cuts: QuadraticCuts, by: Multipliers, factors: Numbers, reduced: PerVariable
) -> Single:
    """Fill in the reduced costs, and return the right sides times the multipliers, but for squares. O(n²) a feature.

    It runs in floats to steer, and in integers to prove. `factors` is scratch space, shaped as `facets.counts`.
    """
    items = len(profit.y)
    width = len(profit.z)
    rows, wide, squares = cuts
    right = 0 * by.inside[0, 0]  # a 64-bit zero of the same kind
    for v in range(width):
        reduced.z[v] = -profit.z[v]
        for g in range(len(factors)):
            factors[g, v] = 0
    for f in range(len(facets.c)):
        g, a, b, c = facets.feature[f], facets.a[f], facets.b[f], facets.c[f]
        outside = right - right
        for v in range(items):
            net = by.inside[f, v] - by.outside[f, v]
            factors[g, v] += a * net
            factors[0, v] += b * net
            reduced.z[v] -= c * net
            outside += by.outside[f, v]
        for v in range(width):
            reduced.z[v] += outside * (a * facets.counts[g, v] + b * facets.counts[0, v])
        right += outside * c
    for v in range(items):
        line = reduced.y[v]
        end = (v | (LANES - 1)) + 1
        for u in range(end):
            line[u] = -profit.y[v, u]
        for g in range(len(factors)):
            factor = factors[g, v]
            count = facets.counts[g, v]
            reduced.z[v] += factor * count
            for u in range(end):
                line[u] += factor * facets.counts[g, u] + count * factors[g, u]
        for k in range(len(squares)):
            weighted = by.weight[k] * squares[k, v]
            reduced.z[v] -= (weighted - by.slope[k] - by.slope[k]) * squares[k, v]
            for u in range(end):
                line[u] -= (weighted + weighted) * squares[k, u]
    for i in range(len(rows)):
        _add_short(rows, i, reduced, by.short[i], by.short[i])
        if rows[i, 0] & 1:
            right += by.short[i]
    for i in range(len(wide)):
        add_row(wide, i, reduced.y, reduced.z, by.wide[i], by.wide[i])
        right += by.wide[i] * constant(wide, i)
    return right


@helper
def _twice_the_least(reduced: PerVariable) -> Single:
    """Twice a lower bound on the reduced costs' sum, since y[u,v] ≤ (z[u] + z[v]) / 2. It overwrites `z`. O(n²)."""
    y, z = reduced
    zero = z[0] - z[0]
    for v in range(len(y)):
        z[v] += z[v]
    for v in range(len(y)):
        row_sum = zero
        for u in range(v):
            negative = min(zero, y[v, u])
            row_sum += negative
            z[u] += negative
        z[v] += row_sum
    total = 0 * zero
    for v in range(len(y)):
        total += min(zero, z[v])
    return total


class SweepScratch(NamedTuple):
    line: Floats  # all of y[v,·]
    before: Floats  # a direction, up to some item
    response: Floats  # facets by features: how the counts move with a facet's multiplier
    sums: Floats  # four rows of features: the counts times z[v], the counts, and the pending changes of y and of z
    factors: Floats


@helper
def _counts_of(facets: Facets, values: Floats, sums: Floats, row: int) -> None:
    """Put the count of each feature at the clipped `values` into a row of `sums`."""
    for g in range(len(facets.counts)):
        total = _ZERO
        for u in range(len(values)):
            total += facets.counts[g, u] * _clip(values[u])
        sums[row, g] = total


@helper
def _long_rows(
    facets: Facets, by: Multipliers, v: int, z: Floats, step: Single, z_step: Single, scratch: SweepScratch
) -> bool:
    """One step in each long row of item v. They see `line` only through its counts. Returns whether it changed."""
    line, _, response, sums, _ = scratch
    counts = facets.counts
    z_v = _clip(z[v])
    moved = False
    z_moved = False
    _counts_of(facets, line, sums, 0)
    for g in range(len(counts)):
        sums[0, g] += counts[g, v] * z_v
        sums[2, g] = sums[3, g] = 0
    for f in range(len(facets.c)):
        g, a, b, c = facets.feature[f], facets.a[f], facets.b[f], facets.c[f]
        with_v = a * sums[0, g] + b * sums[0, 0] - c * z_v
        without_v = a * sums[1, g] + b * sums[1, 0] - c - with_v
        if by.inside[f, v] == 0 and by.outside[f, v] == 0 and with_v <= 0 and without_v <= 0:
            continue
        norm = a * response[f, g] + b * response[f, 0]
        at_v = a * counts[g, v] + b * counts[0, v] - c
        curvature = step * norm + z_step * at_v * at_v + np.float32(TINY)
        inside = max(with_v / curvature, -by.inside[f, v])
        outside = max((without_v + inside * curvature) / (curvature + z_step * norm), -by.outside[f, v])
        by.inside[f, v] += inside
        by.outside[f, v] += outside
        net = inside - outside
        sums[2, g] += a * net
        sums[2, 0] += b * net
        sums[3, g] += a * outside
        sums[3, 0] += b * outside
        z_change = z_step * net * at_v
        z[v] -= z_change
        z_v -= z_change
        for h in range(len(counts)):
            sums[0, h] -= step * net * response[f, h] + z_change * counts[h, v]
            sums[1, h] -= z_step * outside * response[f, h] + z_change * counts[h, v]
        moved = True
        z_moved = z_moved or outside != 0
    for g in range(len(counts)):
        if sums[2, g] != 0:
            change = step * sums[2, g]
            for u in range(len(line)):
                line[u] -= change * counts[g, u]
        if sums[3, g] != 0:
            change = z_step * sums[3, g]
            for u in range(len(z)):
                z[u] -= change * counts[g, u]
    if z_moved:
        _counts_of(facets, z, sums, 1)
    return moved


@helper
def _square(
    q: Floats, by: Multipliers, k: int, free: PerVariable, step: Single, z_step: Single, before: Floats
) -> None:
    """One step in the weight and the slope of a square whose direction q has length 1."""
    y, z = free
    first = second = _ZERO  # the moments of q·z
    for u in range(len(before)):
        before[u] = 0
    for v in range(len(y)):
        with_earlier = _ZERO
        for u in range((v | (LANES - 1)) + 1):
            with_earlier += before[u] * _clip(y[v, u])
        first += q[v] * _clip(z[v])
        second += q[v] * (with_earlier + with_earlier + q[v] * _clip(z[v]))
        before[v] = q[v]
    # For a given weight the best slope is weight·t, with the t below. Newton's method finds the best weight.
    of_weight = 2.0 * step + z_step
    of_slope = 8.0 * z_step
    weight = 0.0
    pulled = of_slope * by.slope[k] + 2 * first
    for _ in range(_NEWTON_STEPS):
        t = pulled / (of_slope * weight + 2)
        wanted = t * t - second - of_weight * (weight - by.weight[k])
        weight = max(0.0, weight + wanted / (of_weight + 2 * t * t * of_slope / (of_slope * weight + 2)))
    slope = weight * pulled / (of_slope * weight + 2)
    weight_change, slope_change = np.float32(weight - by.weight[k]), np.float32(slope - by.slope[k])
    by.weight[k] += weight_change
    by.slope[k] += slope_change
    for v in range(len(y) if weight_change else 0):
        change = np.float32(2 * step * weight_change * q[v])
        for u in range((v | (LANES - 1)) + 1):
            y[v, u] += change * q[u]
    for v in range(len(y)):
        z[v] += z_step * q[v] * (weight_change * q[v] - slope_change - slope_change)


@helper
def _sweep(
    facets: Facets,
    cuts: QuadraticCuts,
    by: Multipliers,
    point: PerVariable,
    free: PerVariable,
    step: Single,
    z_step: Single,
    sweeps: int,
    mean: PerVariable,
    mean_by: Multipliers,
    scratch: SweepScratch,
) -> None:
    """Advance `point` and `by`, and average the later sweeps. `free` comes in as the reduced costs. O(n²) a sweep."""
    items = len(point.y)
    width = len(point.z)
    line = scratch.line
    rows, wide, squares = cuts
    for v in range(width):
        free.z[v] = point.z[v] - z_step * free.z[v]
        mean.z[v] = 0
    for v in range(items):
        for u in range((v | (LANES - 1)) + 1):
            free.y[v, u] = point.y[v, u] - step * free.y[v, u]
            mean.y[v, u] = 0
    one = _ONE
    two = np.float32(2)
    three = np.float32(3)
    on_two = one / (step + z_step), one / (step + two * z_step)
    rates = (*on_two, one / (three * step + z_step), one / (three * (step + z_step)))
    for number in range(sweeps):
        share = one / np.float32(sweeps - sweeps // 2) if number >= sweeps // 2 else _ZERO
        for i in range(len(rows)):
            change = max(_excess(rows, i, free) * rates[rows[i, 0]], -by.short[i])
            by.short[i] += change
            mean_by.short[i] += share * by.short[i]
            _add_short(rows, i, free, -change * step, -change * z_step)
        for i in range(len(wide)):
            change = max(ascent(wide, i, free.y, free.z, step, z_step), -by.wide[i])
            by.wide[i] += change
            mean_by.wide[i] += share * by.wide[i]
            if change:
                add_row(wide, i, free.y, free.z, -change * step, -change * z_step)
        for k in range(len(squares)):
            _square(squares[k], by, k, free, step, z_step, scratch.before)
            mean_by.weight[k] += share * by.weight[k]
            mean_by.slope[k] += share * by.slope[k]
        _counts_of(facets, free.z, scratch.sums, 1)
        for v in range(items):
            end = (v | (LANES - 1)) + 1
            for u in range(end):
                line[u] = free.y[v, u]
            line[v] = 0
            for below in range(np.uint32(v + 1), np.uint32(items)):
                line[below] = free.y[below, v]
            if _long_rows(facets, by, v, free.z, step, z_step, scratch):
                for below in range(np.uint32(v + 1), np.uint32(items)):
                    free.y[below, v] = line[below]
            for u in range(end):
                clipped = _clip(line[u])
                free.y[v, u] = line[u] + clipped - point.y[v, u]
                point.y[v, u] = clipped
            if share:
                for u in range(end):
                    mean.y[v, u] += share * point.y[v, u]
                for f in range(len(facets.c)):
                    mean_by.inside[f, v] += share * by.inside[f, v]
                    mean_by.outside[f, v] += share * by.outside[f, v]
        for v in range(items):
            clipped = _clip(free.z[v])
            free.z[v] += clipped - point.z[v]
            point.z[v] = clipped
            mean.z[v] += share * clipped


@kernel
def iterate(
    profit: PerVariable,
    facets: Facets,
    cuts: QuadraticCuts,
    by: Multipliers,
    point: PerVariable,
    step: Single,
    z_step: Single,
    sweeps: int,
    mean: PerVariable,
    mean_by: Multipliers,
    reduced: PerVariable,
    scratch: SweepScratch,
) -> float:
    """Run one round of sweeps, and return the Lagrangian bound on the profit by their mean multipliers.

    The long rows are the first level of the hierarchy of Sherali and Adams (1990). `mean_by` comes in as zeros.
    A sweep takes O(n²).
    """
    right = 0.0
    for is_swept in range(2):
        right = _lagrangian(profit, facets, cuts, mean_by if is_swept else by, scratch.factors, reduced)
        if not is_swept:
            _sweep(facets, cuts, by, point, reduced, step, z_step, sweeps, mean, mean_by, scratch)
    for k in range(len(cuts.squares)):
        right += 1.0 * mean_by.slope[k] * mean_by.slope[k] / (mean_by.weight[k] + TINY * TINY)
    return right - float(_twice_the_least(reduced)) / 2


@kernel
def twice_the_bound(
    profit: PerVariable,
    facets: Facets,
    cuts: QuadraticCuts,
    by: Multipliers,
    apart: Bools,
    factors: Ints,
    reduced: PerVariable,
) -> int:
    """Compute twice that bound in integers, without the squares' constants. A pair that is apart has no term."""
    right = _lagrangian(profit, facets, cuts, by, factors, reduced)
    for v in range(len(apart)):
        for u in range(v):
            reduced.y[v, u] *= not apart[v, u]
    return int(2 * right - _twice_the_least(reduced))
