"""An interior point method for the cluster LP: a few hundred prices, and thousands of rows that come and go.

    minimize  b·p + ‖p − center‖² / (2·step)    subject to  A·p ≥ w

The proximal term keeps the prices near the last ones, and makes the problem solvable whatever the rows are. The method
is Mehrotra's predictor-corrector. It stops at a loose tolerance, well inside the feasible set, where few rows are
tight. Such prices bring better columns, and leave exact pricing less to prove.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from fairopt.exact import estimates
from fairopt.exact.tolerances import LEAST_VIOLATION, NEGLIGIBLE
from fairopt.problem.arrays import Floats, Ints
from fairopt.runtime.jit import LANES, helper, kernel

# Numba compiles these in, so they are constants and not parameters.
_MOST_ITERATIONS = 40
_TO_BOUNDARY = 0.95  # of the longest step that keeps slacks and multipliers positive
_LONG_ROW = 6  # a row with more than one entry in so many is added as a dense vector, which is vectorized


class Solution(NamedTuple):
    prices: Floats
    values: Floats  # the multiplier of each row
    work: int


class _SparseRows(NamedTuple):
    dense: Ints
    start: Ints
    column: Ints
    value: Floats


def solve(
    entries: Ints, weights: Floats, totals: Floats, center: Floats, step: float, tolerance: float, stop: Ints
) -> Solution:
    """The prices for A = `entries`, w = `weights` and b = `totals`, within about `tolerance` of the optimum."""
    m, n = entries.shape
    if not m:
        return Solution(center - step * totals, np.zeros(0), 0)
    size = np.count_nonzero(entries)
    rows = _SparseRows(
        entries, np.zeros(m + 1, dtype=np.uint32), np.empty(size + 1, dtype=np.uint32), np.empty(size + 1)
    )
    by_row, by_price = np.zeros((7, m)), np.zeros((4, n))
    by_price[0] = center
    work = _solve(rows, weights, totals, center, step, tolerance, by_row, by_price, np.empty((n, n)), stop)
    if not np.isfinite(by_price[0].sum() + by_row[0].sum()):
        return Solution(center, np.zeros(m), work)
    return Solution(by_price[0], by_row[0], work)


@helper
def _times(rows: _SparseRows, vector: Floats, result: Floats) -> None:
    """Set `result` to A·vector."""
    for i in range(len(result)):
        total = 0.0
        for k in range(rows.start[i], rows.start[i + 1]):
            total += rows.value[k] * vector[rows.column[k]]
        result[i] = total


@helper
def _add_transposed(rows: _SparseRows, vector: Floats, result: Floats) -> None:
    """Add Aᵀ·vector to `result`."""
    for i in range(len(vector)):
        for k in range(rows.start[i], rows.start[i + 1]):
            result[rows.column[k]] += rows.value[k] * vector[i]


@helper
def _factorize(rows: _SparseRows, y: Floats, slack: Floats, step: float, line: Floats, matrix: Floats) -> int:
    """The Cholesky factor of I/step + Aᵀ·diag(y/slack)·A, in the lower triangle. Returns the rows' work."""
    n = len(matrix)
    work = 0
    for a in range(n):
        for b in range(n):
            matrix[a, b] = (a == b) / step
    for i in range(len(y)):
        weight = y[i] / slack[i]
        first = rows.start[i]
        last = rows.start[i + 1]
        if weight * step * (last - first) < NEGLIGIBLE:  # beside the proximal term's curvature
            continue
        is_dense = _LONG_ROW * (last - first) > n
        work += estimates.newton_row(last - first, n, is_dense)
        if is_dense:
            for b in range(n):
                line[b] = weight * rows.dense[i, b]
            for k in range(first, last):
                target = matrix[rows.column[k]]
                factor = rows.value[k]
                for b in range(min(n, (rows.column[k] | (LANES // 2 - 1)) + 1)):
                    target[b] += factor * line[b]
        else:
            for k in range(first, last):
                target = matrix[rows.column[k]]
                factor = weight * rows.value[k]
                for j in range(first, k + 1):
                    target[rows.column[j]] += factor * rows.value[j]
    for a in range(n):
        for b in range(a + 1):
            total = matrix[a, b]
            for c in range(b):
                total -= matrix[a, c] * matrix[b, c]
            matrix[a, b] = total / matrix[b, b] if b < a else math.sqrt(max(total, 1 / step))
    return work


@helper
def _substitute(matrix: Floats, vector: Floats) -> None:
    """Solve L·Lᵀ·x = vector in place, where L is the lower triangle of the matrix."""
    n = len(vector)
    for a in range(n):
        total = vector[a]
        for b in range(a):
            total -= matrix[a, b] * vector[b]
        vector[a] = total / matrix[a, a]
    for a in range(n - 1, -1, -1):
        known = vector[a] = vector[a] / matrix[a, a]
        for b in range(a):
            vector[b] -= matrix[a, b] * known


@helper
def _longest_step(point: Floats, direction: Floats) -> float:
    """The step, of at most 1, that stops just short of making an entry of the point zero."""
    steepest = _TO_BOUNDARY
    for i in range(len(point)):
        steepest = max(steepest, -direction[i] / point[i])
    return _TO_BOUNDARY / steepest


@kernel
def _solve(
    rows: _SparseRows,
    weights: Floats,
    totals: Floats,
    center: Floats,
    step: float,
    tolerance: float,
    by_row: Floats,
    by_price: Floats,
    matrix: Floats,
    stop: Ints,
) -> int:
    """Newton steps on b + (p − center)/step = Aᵀy, A·p − slack = w and y·slack = μ, while μ falls. Returns the work.

    A step takes O(n³), and the square of its length for each row.
    """
    y, slack, residual, wanted = by_row[0], by_row[1], by_row[2], by_row[3]
    y_change, slack_change, scaled = by_row[4], by_row[5], by_row[6]
    prices, change, excess, line = by_price[0], by_price[1], by_price[2], by_price[3]
    m, n = len(y), len(prices)
    end = 0
    for i in range(m):
        for a in range(n):
            rows.column[end] = a
            rows.value[end] = rows.dense[i, a]
            end += rows.dense[i, a] != 0
        rows.start[i + 1] = end

    _times(rows, prices, slack)
    floor = tolerance / n
    covered = 0.0
    for i in range(m):
        floor = max(floor, (weights[i] - slack[i]) / 2)
    for i in range(m):
        slack[i] = max(slack[i] - weights[i], 0.0) + floor
        covered += (rows.start[i + 1] - rows.start[i]) / slack[i]
    for i in range(m):
        y[i] = n / (covered * slack[i])  # equal products, and each vertex covered about once

    work = 2 * m * n
    infeasible = 1.0  # the share of the first residuals that is left
    for _ in range(_MOST_ITERATIONS):
        gap = 0.0
        for i in range(m):
            gap += y[i] * slack[i]
        if stop[0] or (gap < tolerance and infeasible < LEAST_VIOLATION):
            break
        _times(rows, prices, residual)
        for i in range(m):
            residual[i] -= slack[i] + weights[i]
            wanted[i] = -y[i] * slack[i]
        for a in range(n):
            excess[a] = (center[a] - prices[a]) / step - totals[a]
        work += _factorize(rows, y, slack, step, line, matrix) + estimates.newton_step(n, m, end)
        for correcting in range(2):
            for i in range(m):
                scaled[i] = y[i] + (wanted[i] - y[i] * residual[i]) / slack[i]
            for a in range(n):
                change[a] = excess[a]
            _add_transposed(rows, scaled, change)
            _substitute(matrix, change)
            _times(rows, change, slack_change)
            for i in range(m):
                slack_change[i] += residual[i]
                y_change[i] = (wanted[i] - y[i] * slack_change[i]) / slack[i]
            along, across = _longest_step(slack, slack_change), _longest_step(y, y_change)
            if not correcting:
                reached = 0.0
                for i in range(m):
                    reached += (y[i] + across * y_change[i]) * (slack[i] + along * slack_change[i])
                goal = max(reached * (reached / gap) ** 2, tolerance / 2) / m
                for i in range(m):
                    wanted[i] += goal - along * across * y_change[i] * slack_change[i]
        for a in range(n):
            prices[a] += along * change[a]
        for i in range(m):
            slack[i] += along * slack_change[i]
            y[i] += across * y_change[i]
        infeasible *= 1 - min(along, across)
    return work
