"""All rows Σ q[u]·q[v]·x[u,v] ≥ 0 at once: the matrix x is positive semidefinite.

Their multiplier is a matrix QᵀQ. It is kept as the *factor* Q, with a row for each square and a column for each vertex.
Where a few large clusters stand out little from noise, one step in it does what thousands of 2-partition rows do.
"""

from __future__ import annotations

import numpy as np

from fairopt.exact.fixings import Fixings
from fairopt.exact.tolerances import ROUNDING
from fairopt.problem.arrays import Floats, Ints

VERSION = 3  # the first of the certificate's format that has them
BITS = 30  # of the scale: each pair's reduced cost gets the rounding errors of all squares
_LARGEST_ENTRY = 2**19  # as the checker has it


def multiplier(factor: Floats, fixings: Fixings) -> Floats:
    """QᵀQ, classes by classes."""
    if len(fixings.apart) < len(fixings.classes):
        factor = factor @ np.eye(len(fixings.apart), dtype=factor.dtype)[fixings.classes]
    product: Floats = factor.T @ factor
    return product


def ascended(pull: Floats, x: Floats, rate: float, fixings: Fixings) -> Floats:
    """The factor after a projected gradient step from the multiplier `pull`, at the point x of vertices. O(n³)."""
    leaders = fixings.leaders
    values, vectors = np.linalg.eigh(pull - np.float32(rate) * x[np.ix_(leaders, leaders)])
    kept = values > ROUNDING * max(0, values[-1])
    factor = np.zeros((np.count_nonzero(kept), len(x)), dtype=np.float32)
    factor[:, leaders] = (vectors[:, kept] * np.sqrt(values[kept])).T
    return factor


def reach(factor: Floats) -> float:
    """No less than the sum of the rows' magnitudes. Scaled to under 2⁵⁹, it keeps Q in range and QᵀQ exact."""
    squares = np.square(factor, dtype=np.float64)
    of_largest = float(squares.max(initial=0)) * 2**59 / _LARGEST_ENTRY**2
    return max(4 * max(factor.shape[1], 128) * float(squares.sum()), of_largest)


def whole(factor: Floats, scale: int, fixings: Fixings) -> tuple[Ints, Ints]:
    """The factor in integers, and its multiplier. Rounding at most doubles an entry."""
    rows = np.clip(np.rint(factor * np.sqrt(np.float64(scale))), -_LARGEST_ENTRY, _LARGEST_ENTRY)
    return rows.astype(np.int64), multiplier(rows, fixings).astype(np.int64)


def step(rows: Ints) -> dict[str, Ints]:
    """The factor in integers, as a certificate has it."""
    ones = np.ones(len(rows), dtype=np.int64)
    return {"lengths": ones * rows.shape[1], "recipes": rows, "multipliers": ones}
