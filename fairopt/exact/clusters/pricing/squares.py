"""Squares: (q·z − t)² ≥ 0 for any vector q and number t, with y[u,v] in place of each z[u]·z[v].

An LP point can give q·z a negative variance, which no mix of clusters has. A few such directions, often the size or
the degree, account for most of its gap. They are the negative eigenvectors of y − z·zᵀ, so this is a cheap part of a
semidefinite bound. A square's multipliers are a `weight` on (q·z)² and a `slope`, which is weight·t.
"""

from __future__ import annotations

import numpy as np

from fairopt.exact.clusters.pricing.quadratic import PerVariable
from fairopt.exact.tolerances import FRACTIONAL, ROUNDING, TINY
from fairopt.problem.arrays import Floats, Ints
from fairopt.runtime.jit import helper, kernel

# Numba compiles these in, so they are constants and not parameters.
_LEVELS = 63  # directions are small integers from the start, so that the exact bound has the very same rows
_LANCZOS_STEPS = 12  # more find the weaker negative directions too
_JACOBI_SWEEPS = 5  # each squares the error


def covariance(point: PerVariable) -> Floats:
    """y − z·zᵀ, with z on the diagonal of y."""
    matrix = np.empty((len(point.y),) * 2, dtype=np.float32)
    _covariance(point, matrix)
    return matrix


def violated(point: PerVariable, weights: Floats, least_gain: float, most: int, rng: np.random.Generator) -> Ints:
    """Up to `most` directions, as rows, whose negative variance earns the point at least `least_gain`.

    The worst comes first. The others would only unsettle the multipliers, since the point can dodge them at no cost.
    """
    items = len(point.y)
    steps = min(items, _LANCZOS_STEPS)
    basis = np.zeros((steps + 1, items), dtype=np.float32)
    small = np.zeros((2, steps, steps))
    basis[0] = rng.standard_normal(items)
    found = np.empty((min(most, steps), items), dtype=np.int64)
    return found[: _seek(covariance(point), weights, least_gain, basis, small, found)]


@kernel
def _covariance(point: PerVariable, matrix: Floats) -> None:
    """Fill in both halves of the matrix y − z·zᵀ, whose diagonal is z − z². This takes O(n²)."""
    y, z = point
    for u in range(len(matrix)):
        matrix[u, u] = z[u] - z[u] * z[u]
        for v in range(u):
            matrix[u, v] = matrix[v, u] = y[u, v] - z[u] * z[v]


@kernel
def _seek(matrix: Floats, weights: Floats, least_gain: float, basis: Floats, small: Floats, found: Ints) -> int:
    """Find the most negative eigenvectors of the covariance, by the Lanczos method and Jacobi's rotations.

    Those whose negative variance earns the LP at least `least_gain` go into `found`. Their number is returned.
    """
    projected = small[0]
    mixes = small[1]
    direction = basis[-1]
    count = 0
    _lanczos(matrix, basis, projected)
    _diagonalize(projected, mixes)
    for _ in range(len(found)):
        worst = 0
        for k in range(len(mixes)):
            worst = k if projected[k, k] < projected[worst, worst] else worst
        variance = projected[worst, worst]
        projected[worst, worst] = 0
        if variance >= -FRACTIONAL:
            break
        largest = TINY
        earned = np.float32(0)
        for v in range(len(direction)):
            direction[v] = 0
            for k in range(len(mixes)):
                direction[v] += mixes[worst, k] * basis[k, v]
            largest = max(largest, abs(direction[v]))
        for u in range(len(direction)):
            found[count, u] = np.rint(_LEVELS * direction[u] / largest)
            for v in range(len(direction)):
                earned += direction[u] * weights[u, v] * direction[v]
        count += variance * earned / 2 > least_gain
    return count


@helper
def _diagonalize(matrix: Floats, vectors: Floats) -> None:
    """Jacobi's rotations. The eigenvalues end on the diagonal, and their vectors in the rows of `vectors`."""
    n = len(matrix)
    for p in range(n):
        vectors[p, p] = 1
    for _ in range(_JACOBI_SWEEPS):
        for p in range(n):
            for q in range(p):
                if abs(matrix[p, q]) < ROUNDING:
                    continue
                ratio = (matrix[q, q] - matrix[p, p]) / (2 * matrix[p, q])
                tangent = (1 if ratio > 0 else -1) / (abs(ratio) + np.sqrt(ratio * ratio + 1))
                c = 1 / np.sqrt(tangent * tangent + 1)
                s = tangent * c
                for k in range(n):
                    one, other = matrix[k, p], matrix[k, q]
                    matrix[k, p], matrix[k, q] = c * one - s * other, s * one + c * other
                for k in range(n):
                    one, other = matrix[p, k], matrix[q, k]
                    matrix[p, k], matrix[q, k] = c * one - s * other, s * one + c * other
                    one, other = vectors[p, k], vectors[q, k]
                    vectors[p, k], vectors[q, k] = c * one - s * other, s * one + c * other


@helper
def _lanczos(matrix: Floats, basis: Floats, projected: Floats) -> None:
    """An orthonormal basis of the Krylov space of `basis[0]`, and the matrix in that basis. O(n²) a vector."""
    n = len(matrix)
    for k in range(len(projected)):
        vector = basis[k]
        following = basis[k + 1]
        length = np.float32(0)
        for v in range(n):
            length += vector[v] * vector[v]
        if length < ROUNDING * ROUNDING:
            return
        for v in range(n):
            vector[v] /= np.sqrt(length)
        for u in range(n):
            for v in range(n):
                following[v] += vector[u] * matrix[u, v]
        for j in range(k, -1, -1):
            along = np.float32(0)
            for v in range(n):
                along += basis[j, v] * following[v]
            for v in range(n):
                following[v] -= along * basis[j, v]
            projected[k, j] = projected[j, k] = along
