"""The rows of an LP."""

from __future__ import annotations

from typing import NamedTuple

from fairopt.problem.arrays import Bools, Ints
from fairopt.runtime.jit import kernel


class Matrix(NamedTuple):
    """Rows `A·x ≤ rhs` over the free variables, in compressed sparse row form. Some are equations."""

    start: Ints
    column: Ints
    value: Ints
    rhs: Ints
    equation: Bools


@kernel
def add_rows(matrix: Matrix, multipliers: Ints, total: Ints) -> None:
    """Add Aᵀ·multipliers to `total`, in integers."""
    for row in range(len(multipliers)):
        if multipliers[row]:
            for k in range(matrix.start[row], matrix.start[row + 1]):
                total[matrix.column[k]] += multipliers[row] * matrix.value[k]
