"""A sparse LP or MILP that belongs to no solver."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from fairopt.problem.arrays import Bools, Floats, Ints


class Solution(NamedTuple):
    """`values` is None where no feasible point was found, and `bound`, which includes the constant, where unknown."""

    optimal: bool = False
    values: Floats | None = None
    bound: float | None = None
    infeasible: bool = False  # only where the back end has proved that


class Budget(NamedTuple):
    """What a back end may use. CP-SAT counts its own work, and the other solvers count nodes in its place."""

    deadline: float = np.inf  # a value of `time.time()`
    threads: int = 1
    work: float | None = None
    nodes: int | None = None


class _Variables(NamedTuple):
    name: str
    keys: Ints
    cost: Floats
    upper: float
    integer: bool


class _Rows(NamedTuple):
    name: str
    matrix: Any
    lower: Floats
    upper: Floats


@dataclass
class Model:
    """minimize constant + cost·x, subject to row_lower ≤ A·x ≤ row_upper and 0 ≤ x ≤ upper.

    Names are made of fixed words and numbers, so no text of a user's reaches a solver or an LP file. The constant stays
    outside every solver, as they disagree on how to report one.
    """

    name: str
    constant: int = 0
    _variables: list[_Variables] = field(default_factory=list)
    _rows: list[_Rows] = field(default_factory=list)

    def add_variables(self, name: str, keys: Ints, cost: ArrayLike, *, upper: float = 1, integer: bool = True) -> Ints:
        """One variable for each row of `keys`, called name_key1_key2 without the negative keys. Returns the columns."""
        start = self.columns
        self._variables.append(_Variables(name, keys, np.asarray(cost, dtype=np.float64), upper, integer))
        return np.arange(start, self.columns)

    def add_rows(
        self, name: str, columns: Ints, values: ArrayLike, *, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> None:
        """Rows of equal length: one for each row of `columns`."""
        rows = np.repeat(np.arange(len(columns)), columns.shape[1])
        entries = np.broadcast_to(values, columns.shape).ravel()
        self.add_sums(name, len(columns), rows, columns.ravel(), entries, lower=lower, upper=upper)

    def add_sums(
        self,
        name: str,
        count: int,
        rows: Ints,
        columns: Ints,
        values: ArrayLike = 1,
        *,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
    ) -> None:
        """`count` rows, given entry by entry. Add all variables first."""
        entries = np.broadcast_to(values, rows.shape).astype(np.float64)
        matrix = sparse.csr_matrix((entries, (rows, columns)), shape=(count, self.columns))
        matrix.eliminate_zeros()
        low, high = (np.broadcast_to(side, count).astype(np.float64) for side in (lower, upper))
        self._rows.append(_Rows(name, matrix, low, high))

    @property
    def columns(self) -> int:
        return sum(len(block.keys) for block in self._variables)

    @property
    def cost(self) -> Floats:
        return np.concatenate([block.cost for block in self._variables])

    @property
    def upper(self) -> Floats:
        return np.concatenate([np.full(len(block.keys), float(block.upper)) for block in self._variables])

    @property
    def integer(self) -> Bools:
        return np.concatenate([np.full(len(block.keys), block.integer) for block in self._variables])

    def constraints(self) -> tuple[Any, Floats, Floats]:
        """The matrix, in SciPy's CSR form, and the rows' lower and upper limits."""
        blocks = self._rows or [_Rows("", sparse.csr_matrix((0, self.columns)), np.zeros(0), np.zeros(0))]
        _, matrices, lowers, uppers = zip(*blocks)
        return sparse.vstack(matrices, format="csr"), np.concatenate(lowers), np.concatenate(uppers)

    def variable_names(self) -> list[str]:
        return [
            "_".join([block.name, *(str(number) for number in key if number >= 0)])
            for block in self._variables
            for key in block.keys.tolist()
        ]

    def row_names(self) -> list[str]:
        kinds = (block.name for block in self._rows for _ in block.lower)
        return [f"{kind}_{number}" for number, kind in enumerate(kinds)]

    def accepts(self, values: Floats) -> bool:
        """Whether a solver's point is feasible. Solvers do not all say so reliably."""
        matrix, lower, upper = self.constraints()
        point = np.where(self.integer, np.rint(values), values)
        activity, slack = matrix @ point, 1e-5
        in_box = (
            (point >= -slack).all() and (point <= self.upper + slack).all() and np.allclose(point, values, atol=1e-3)
        )
        return bool(in_box and (activity >= lower - slack).all() and (activity <= upper + slack).all())
