"""An LP or MILP that belongs to no solver, with variables and rows that are named for vertices and groups."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from fairopt.models.matrix_form import MatrixForm
from fairopt.problem.arrays import Bools, Floats, Ints


class _Variables(NamedTuple):
    name: str
    keys: Ints
    cost: Floats
    upper: float
    integer: bool
    of_groups: bool


class _Rows(NamedTuple):
    name: str
    matrix: Any
    lower: Floats
    upper: Floats
    vertices: Ints
    groups: Ints  # −1 for a row that is about no group


@dataclass
class Program:
    """minimize constant + cost·x, subject to the rows and to 0 ≤ x ≤ upper.

    The constant stays outside every solver, as they disagree on how to report one.
    """

    name: str
    constant: int = 0
    statement: str | None = None  # the formulation, for a reader
    lazy: str = ""  # the name of rows that are many, and that a large LP adds only when they are violated
    _variables: list[_Variables] = field(default_factory=list)
    _rows: list[_Rows] = field(default_factory=list)

    def add_variables(
        self, name: str, keys: Ints, cost: ArrayLike, *, upper: float = 1, integer: bool = True, of_groups: bool = False
    ) -> Ints:
        """One variable for each row of `keys`, which has vertices or groups, padded with −1. Returns the columns."""
        start = self.columns
        self._variables.append(_Variables(name, keys, np.asarray(cost, dtype=np.float64), upper, integer, of_groups))
        return np.arange(start, self.columns)

    def add_rows(self, name: str, columns: Ints, values: ArrayLike, **details: ArrayLike) -> None:
        """Rows of equal length: one for each row of `columns`. The details are those of `add_sums`."""
        rows = np.repeat(np.arange(len(columns)), columns.shape[1])
        entries = np.broadcast_to(values, columns.shape).ravel()
        self.add_sums(name, len(columns), rows, columns.ravel(), entries, **details)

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
        vertices: ArrayLike = (),
        group: ArrayLike = -1,
    ) -> None:
        """`count` rows, given entry by entry, and named for `vertices` and `group`. Add all variables first."""
        if not count:
            return
        entries = np.broadcast_to(values, rows.shape).astype(np.float64)
        matrix = sparse.csr_matrix((entries, (rows, columns)), shape=(count, self.columns))
        matrix.eliminate_zeros()
        low, high = (np.broadcast_to(side, count).astype(np.float64) for side in (lower, upper))
        assert ((low == high) | np.isinf(low) | np.isinf(high)).all()
        about: Any = np.asarray(vertices, dtype=np.int32).reshape(count, -1)
        self._rows.append(_Rows(name, matrix, low, high, about, np.broadcast_to(group, count)))

    def relaxed(self) -> Program:
        return replace(self, _variables=[block._replace(integer=False) for block in self._variables])

    def trusted(self, bound: float) -> int:
        """A solver's bound on a MILP, less its tolerances, and rounded up. Costs here are whole, and never negative."""
        return max(0, math.ceil(bound - 1e-3 - 1e-7 * float(np.abs(self.cost).sum())))

    @property
    def columns(self) -> int:
        return sum(len(block.keys) for block in self._variables)

    @property
    def cost(self) -> Floats:
        return np.concatenate([block.cost for block in self._variables])

    @property
    def is_lp(self) -> bool:
        return not any(block.integer for block in self._variables)

    @property
    def row_counts(self) -> Counter[str]:
        counts: Counter[str] = Counter()
        for block in self._rows:
            counts[block.name] += len(block.lower)
        return counts

    @property
    def is_lazy_row(self) -> Bools:
        is_lazy = np.array([block.name == self.lazy for block in self._rows], dtype=np.bool_)
        return np.repeat(is_lazy, [len(block.lower) for block in self._rows])

    def matrix_form(self) -> MatrixForm:
        sizes, nothing = [len(block.keys) for block in self._variables], np.zeros(0)
        matrices = [block.matrix for block in self._rows] or [sparse.csr_matrix((0, self.columns))]
        return MatrixForm(
            cost=self.cost,
            lower=np.zeros(self.columns),
            upper=np.repeat([float(block.upper) for block in self._variables], sizes),
            integer=np.repeat([block.integer for block in self._variables], sizes),
            matrix=sparse.vstack(matrices, format="csr"),
            row_lower=np.concatenate([nothing, *(block.lower for block in self._rows)]),
            row_upper=np.concatenate([nothing, *(block.upper for block in self._rows)]),
        )

    def variables(self, vertices: Sequence[Any], groups: Sequence[Any]) -> Iterator[tuple[str, tuple[Any, ...]]]:
        """Each variable's letter and key, with these objects for the vertices and the groups."""
        for block in self._variables:
            objects = groups if block.of_groups else vertices
            for key in block.keys.tolist():
                yield block.name, tuple(objects[number] for number in key if number >= 0)

    def variable_names(self, vertices: Sequence[str], groups: Sequence[str]) -> list[str]:
        return ["_".join((name, *key)) for name, key in self.variables(vertices, groups)]

    def row_names(self, vertices: Sequence[str], groups: Sequence[str], wanted: Bools | None = None) -> list[str]:
        names, start = [], 0
        for block in self._rows:
            own = slice(None) if wanted is None else wanted[start : start + len(block.lower)]
            for about, group in zip(block.vertices[own].tolist(), block.groups[own].tolist()):
                words = [block.name, *(vertices[v] for v in about)]
                names.append("_".join(words if group < 0 else [*words, groups[group]]))
            start += len(block.lower)
        return names
