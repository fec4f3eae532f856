"""A first-order LP method: the proximal point method, with one sweep of dual coordinate ascent a step.

For min c·x with A·x ≤ b and 0 ≤ x ≤ 1, the proximal step from a center z is x = clip(z − γ(c + Aᵀy)), where y
maximizes a smooth dual. A sweep takes one projected gradient step in each y[i] in turn, and the center then moves to x.
Each row sees the rows before it, and a warm start costs nothing. docs/benchmarks.md measures it against PDLP.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from fairopt.exact.lp.matrix import Matrix
from fairopt.problem.arrays import Floats, Ints
from fairopt.runtime.jit import helper, kernel
from fairopt.runtime.thread_pool import ThreadPool


class Point(NamedTuple):
    """A primal point and the multipliers of the rows."""

    x: Floats
    y: Floats


def sweep(matrix: Matrix, objective: Floats, point: Point, step: float, sweeps: int, stop: Ints) -> Point:
    """Advance `point` in place, with γ = `step`. Returns its average over the later sweeps, which is less noisy."""
    mean = Point(np.zeros_like(point.x), np.zeros_like(point.y))
    counted = _sweep(matrix, point, mean, point.x - step * objective, np.zeros_like(point.y), step, sweeps, stop)
    return Point(mean.x / counted, mean.y / counted) if counted else Point(point.x.copy(), point.y.copy())


def sweep_side_by_side(
    shards: Sequence[tuple[Matrix, Floats]],
    objective: Floats,
    x: Floats,
    step: float,
    sweeps: int,
    stop: Ints,
    thread_pool: ThreadPool,
) -> Point:
    """The same, for rows in several shards, each with its multipliers.

    Each of s shards sweeps its own copy of the variables with s times the step, and the copies are then averaged. That
    converges however the rows overlap, while adding up the changes does not.
    """
    count = len(shards)
    places = range(len(shards))
    copies, mean_x = np.empty((count, len(x)), dtype=np.float32), np.zeros_like(x)  # half the bytes, for the cache
    rates, means = ([np.zeros_like(y) for _, y in shards] for _ in range(2))

    def start(s: int) -> None:
        copies[s] = x - step * objective
        _start_shard(*shards[s], copies[s], rates[s], count * step)

    def average(moves: bool, share: float, s: int) -> None:
        _average(copies, x, mean_x, s * len(x) // count, (s + 1) * len(x) // count, moves, share)

    def advance(share: float, s: int) -> None:
        _sweep_shard(*shards[s], copies[s], rates[s], count * step, means[s], share)

    thread_pool.map(start, places)
    thread_pool.map(partial(average, False, 0.0), places)
    for number in range(sweeps):
        if stop[0]:
            return Point(x.copy(), np.concatenate([y for _, y in shards]))
        share = (2 * number >= sweeps) / max(1, sweeps // 2)
        thread_pool.map(partial(advance, share), places)
        thread_pool.map(partial(average, True, share), places)
    return Point(mean_x, np.concatenate(means))


@helper
def _start(matrix: Matrix, y: Floats, unclipped: Floats, rate: Floats, step: float) -> None:
    """A row's step is its violation over γ·‖row‖², which maximizes the dual along it where no clipping changes."""
    start, column, value, _, _ = matrix
    for i in range(len(y)):
        norm = 0.0
        for k in range(start[i], start[i + 1]):
            unclipped[column[k]] -= step * y[i] * value[k]
            norm += 1.0 * value[k] * value[k]
        rate[i] = 1.0 / (step * max(norm, 1.0))


@helper
def _pass(matrix: Matrix, y: Floats, unclipped: Floats, rate: Floats, step: float) -> None:
    """One step in each row, linear in the matrix's entries. `unclipped` holds z − γ(c + Aᵀy) throughout."""
    start, column, value, rhs, equation = matrix
    for i in range(len(y)):
        excess = -1.0 * rhs[i]
        for k in range(start[i], start[i + 1]):
            excess += value[k] * min(1.0, max(0.0, unclipped[column[k]]))
        change = excess * rate[i] if equation[i] else max(excess * rate[i], -y[i])
        if change != 0.0:
            y[i] += change
            for k in range(start[i], start[i + 1]):
                unclipped[column[k]] -= step * change * value[k]


@helper
def _recentered(unclipped: float, center: float) -> tuple[float, float]:
    """The center moves to the point. Returns the unclipped value from there, and the new center."""
    clipped = min(1.0, max(0.0, unclipped))
    return unclipped + (clipped - center), clipped


@kernel
def _sweep(
    matrix: Matrix, point: Point, mean: Point, unclipped: Floats, rate: Floats, step: float, sweeps: int, stop: Ints
) -> int:
    """Run the sweeps, and add the later ones' points to `mean`. Returns the number of points added."""
    x, y = point
    _start(matrix, y, unclipped, rate, step)
    counted = 0
    for number in range(sweeps):
        if stop[0]:
            break
        _pass(matrix, y, unclipped, rate, step)
        for j in range(len(x)):
            unclipped[j], x[j] = _recentered(unclipped[j], x[j])
        if 2 * number >= sweeps:
            counted += 1
            for j in range(len(x)):
                mean.x[j] += x[j]
            for i in range(len(y)):
                mean.y[i] += y[i]
    return counted


@kernel
def _start_shard(matrix: Matrix, y: Floats, unclipped: Floats, rate: Floats, step: float) -> None:
    """Prepare a shard's sweeps as `_start` does. That is a helper, which Python cannot call."""
    _start(matrix, y, unclipped, rate, step)


@kernel
def _sweep_shard(
    matrix: Matrix, y: Floats, unclipped: Floats, rate: Floats, step: float, mean_y: Floats, share: float
) -> None:
    """Take one projected gradient step in each multiplier of a shard, and add a share of them to the mean."""
    _pass(matrix, y, unclipped, rate, step)
    for i in range(len(y) if share else 0):
        mean_y[i] += share * y[i]


@kernel
def _average(copies: Floats, x: Floats, mean_x: Floats, first: int, end: int, moves: bool, share: float) -> None:
    """Make the copies of some variables agree; and move their center to the point, if that `moves`."""
    total = copies[0, first:end]
    center = x[first:end]
    mean = mean_x[first:end]
    for s in range(1, len(copies)):
        other = copies[s, first:end]
        for j in range(len(total)):
            total[j] += other[j]
    for j in range(len(total)):
        unclipped = total[j] / len(copies)
        total[j], center[j] = _recentered(unclipped, center[j]) if moves else (unclipped, center[j])
        mean[j] += share * center[j]
    for s in range(1, len(copies)):
        other = copies[s, first:end]
        for j in range(len(total)):
            other[j] = total[j]
