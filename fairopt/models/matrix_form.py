"""What a back end is given, and what it gives back."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from fairopt.problem.arrays import Bools, Floats

_FEASIBILITY_TOLERANCE = 1e-5
_GAP_TOLERANCE = 1e-7  # as a share of all the costs


class MatrixForm(NamedTuple):
    """minimize cost·x, subject to row_lower ≤ matrix·x ≤ row_upper and lower ≤ x ≤ upper."""

    cost: Floats
    lower: Floats
    upper: Floats
    integer: Bools
    matrix: Any  # in SciPy's CSR form
    row_lower: Floats
    row_upper: Floats

    @property
    def tolerance(self) -> float:
        """How far a floating-point solver's objective may be off."""
        return 1e-5 + _GAP_TOLERANCE * float(np.abs(self.cost).sum())

    def with_rows(self, kept: Bools) -> MatrixForm:
        return self._replace(matrix=self.matrix[kept], row_lower=self.row_lower[kept], row_upper=self.row_upper[kept])

    def sides(self) -> list[tuple[str, float]]:
        """Each row's sense and right-hand side. No program here has a row with two different limits."""
        return [
            ("=", upper) if lower == upper else (">=", lower) if upper == np.inf else ("<=", upper)
            for lower, upper in zip(self.row_lower.tolist(), self.row_upper.tolist())
        ]

    def violations(self, point: Floats) -> Floats:
        activity = self.matrix @ point
        return np.asarray(np.maximum(activity - self.row_upper, self.row_lower - activity))

    def accepts(self, values: Floats) -> bool:
        """Whether a solver's point is feasible. Solvers do not all say so reliably."""
        point = np.where(self.integer, np.rint(values), values)
        excess = np.concatenate((self.violations(point), point - self.upper, self.lower - point))
        return bool(np.allclose(point, values, atol=1e-3) and (excess <= _FEASIBILITY_TOLERANCE).all())

    def with_right_signs(self, duals: Floats) -> Floats:
        """A row with no lower limit has no positive dual, and the reverse. Rounding can give it a tiny one."""
        limits = np.where(duals > 0, self.row_lower, self.row_upper)
        return np.where(np.isinf(limits), 0.0, duals)

    def reduced_costs(self, duals: Floats) -> Floats:
        return np.asarray(self.cost - self.matrix.T @ np.nan_to_num(duals))

    def dual_bound(self, duals: Floats) -> float:
        """By weak duality, no feasible point costs less, whoever found these duals."""
        used, reduced = np.abs(duals) > 0, self.reduced_costs(duals)
        limits = np.where(duals > 0, self.row_lower, self.row_upper)
        return float(duals[used] @ limits[used] + reduced @ np.where(reduced > 0, self.lower, self.upper))


class Outcome(NamedTuple):
    """A back end's answer. What it does not know is None. It may have a bound and no point."""

    optimal: bool = False
    values: Floats | None = None
    bound: float | None = None
    infeasible: bool = False  # only where the back end has proved that
    duals: Floats | None = None  # for an LP; NaN for a lazy row that was never added
    nodes: int | None = None
    seconds: float | None = None
    is_vertex: bool = True


class Budget(NamedTuple):
    """What a back end may use. CP-SAT counts its own work, and the other solvers count nodes in its place."""

    deadline: float = np.inf  # a value of `time.time()`
    threads: int = 1
    work: float | None = None
    nodes: int | None = None
    log: bool = False  # whether to print the solver's log


Keep: TypeAlias = Callable[[Outcome], None]  # takes what is known so far, in case the process is killed
