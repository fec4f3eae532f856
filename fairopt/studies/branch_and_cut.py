"""The textbook ILP by hand, for a lesson: its LP, one violated cut, and the top of a branch-and-bound tree."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse

from fairopt.auditing.hunt.choices import all_labelings
from fairopt.exact.textbook.ilp import textbook_model
from fairopt.models.lazy_rows import solve_lazily
from fairopt.models.matrix_form import MatrixForm, Outcome
from fairopt.problem.arrays import Floats, Ints
from fairopt.problem.result import Result
from fairopt.runtime.watch import Stopped, Watch

MOST_VERTICES = 40
_MOST_NODES = 11  # that fit a slide
_CUT_SIZES, _CUT_CANDIDATES = (3, 4, 5), 20  # vertices in a cut, and those among which it is sought
_DECIMALS = 6
_INFEASIBLE = 2  # a status of `linprog`


class Point(NamedTuple):
    """An optimum of an LP. `x` has the pairs in the order of the model's variables."""

    value: float
    x: Floats

    @property
    def is_integral(self) -> bool:
        return not (self.x % 1).any()


class Cut(NamedTuple):
    """coefficients·x ≤ limit holds for every fair clustering, and fails at the point `before`."""

    kind: str  # "small" or "rounding" for the LP's point, or else "triangle" for the LP without its triangle rows
    coefficients: Ints
    limit: int
    before: Point
    value_after: float


@dataclass
class Node:
    """A fork has the children x = 0 and x = 1. Any other `end` is "infeasible", "integral", "pruned" or "open".

    The open branch that holds the best clustering has that as its one child.
    """

    number: int  # in the order of solving
    point: Point | None
    end: str = ""
    pair: int = -1
    children: list[Node] = field(default_factory=list)


class BranchAndCut:
    """Raises Stopped where the watch runs out."""

    def __init__(self, optimum: Result, watch: Watch) -> None:
        self.model, self._watch = textbook_model(optimum.problem).relaxed(), watch
        self.pairs = np.column_stack(np.triu_indices(optimum.instance.n, 1))
        self._form, self._active = self.model.matrix_form(), ~self.model.is_lazy_row
        labels = np.array(optimum.labels)
        self._best, self._best_cost = labels[self.pairs[:, 0]] == labels[self.pairs[:, 1]], optimum.cost
        self._solves = 0
        self._incumbent = np.inf
        self.root = self._node(self._form)
        self._grow(self.root, self._form)
        assert self.root.point, "a fair clustering is a point of the LP"
        self.point = self.root.point
        self.cut = self._small_cut(self._form, self.point, _CUT_SIZES) or self._rounding_cut() or self._triangle_cut()

    def _solved(self, form: MatrixForm) -> Outcome:
        """Under a rule on shares, every row has an upper limit only."""
        if self._watch.stopped:
            raise Stopped
        bounds = np.column_stack((form.lower, form.upper))
        found = optimize.linprog(form.cost, form.matrix, form.row_upper, bounds=bounds, method="highs-ds")
        if not found.success and found.status != _INFEASIBLE:
            raise Stopped
        return Outcome(found.success, found.x, found.fun, infeasible=not found.success)

    def _point(self, outcome: Outcome) -> Point:
        assert outcome.values is not None
        value = self.model.constant + float(self._form.cost @ outcome.values)
        return Point(round(value, _DECIMALS) + 0.0, outcome.values.round(_DECIMALS) + 0.0)

    def _node(self, form: MatrixForm) -> Node:
        self._solves += 1
        outcome = solve_lazily(form, self._active, self._solved, lambda _: None, tilts=True)
        if outcome.infeasible:
            return Node(self._solves, None, "infeasible")
        point = self._point(outcome)
        if point.is_integral:
            self._incumbent = min(self._incumbent, point.value)
        return Node(self._solves, point, "integral" if point.is_integral else "")

    def _grow(self, node: Node, form: MatrixForm) -> None:
        """The side that holds the known optimum goes first, so that the way down to it is what fits a slide."""
        if node.end or node.point is None:
            return
        if self.model.trusted(node.point.value) >= self._incumbent:
            node.end = "pruned"
        elif self._solves >= _MOST_NODES:
            node.end = "open"
            if self._incumbent > self._best_cost:
                self._incumbent = self._best_cost
                self._solves += 1
                node.children = [Node(self._solves, Point(self._best_cost, 1.0 * self._best), "integral")]
        else:
            node.pair = int(np.abs(node.point.x - 0.5).argmin())
            sides = [_with_fixed(form, node.pair, value) for value in (0, 1)]
            node.children = [self._node(side) for side in sides]
            first = int(self._best[node.pair])
            for value in (first, 1 - first):
                self._grow(node.children[value], sides[value])

    def _rounding_cut(self) -> Cut | None:
        """The Chvátal–Gomory cut of the objective: a cost is whole, so it is at least the LP's value rounded up."""
        rounded = self.model.trusted(self.point.value)
        if rounded <= self.point.value:
            return None
        gains, limit = -self._form.cost.astype(np.int64), self.model.constant - rounded
        return Cut("rounding", gains, limit, self.point, self._value_with(self._form, gains, limit))

    def _triangle_cut(self) -> Cut | None:
        loose = self._form.with_rows(~self.model.is_lazy_row)
        cut = self._small_cut(loose, self._point(self._solved(loose)), _CUT_SIZES[:1])
        return cut and cut._replace(kind="triangle")

    def _small_cut(self, form: MatrixForm, point: Point, sizes: tuple[int, ...]) -> Cut | None:
        """On a few vertices, add up the pairs that the point has partly together, and subtract the others.

        The most that a clustering can reach is found by trying all partitions of those vertices. This finds triangles,
        stars and cycles of five.
        """
        n = int(self.pairs.max()) + 1
        column = np.zeros((n, n), dtype=np.int64)
        column[tuple(self.pairs.T)] = np.arange(len(self.pairs))
        fractional_pairs = np.bincount(self.pairs[point.x % 1 > 0].ravel(), minlength=n)
        candidates = np.sort(np.argsort(-fractional_pairs, kind="stable")[:_CUT_CANDIDATES])
        for size in (size for size in sizes if size <= n):
            sets, (u, v) = np.array(list(combinations(candidates, size))), np.triu_indices(size, 1)
            columns, partitions = column[sets[:, u], sets[:, v]], all_labelings(size)
            signs = np.where(point.x[columns] > 0, 1, -1)
            limits = (signs @ (partitions[:, u] == partitions[:, v]).T).max(axis=1)
            excess = (signs * point.x[columns]).sum(axis=1) - limits
            if excess[worst := excess.argmax()] > 1e-3:
                coefficients = np.zeros(len(self.pairs), dtype=np.int64)
                coefficients[columns[worst]] = signs[worst]
                return Cut(
                    "small",
                    coefficients,
                    int(limits[worst]),
                    point,
                    self._value_with(form, coefficients, limits[worst]),
                )
        return None

    def _value_with(self, form: MatrixForm, coefficients: Ints, limit: int) -> float:
        tighter = form._replace(
            matrix=sparse.vstack((form.matrix, sparse.csr_matrix(coefficients)), format="csr"),
            row_lower=np.append(form.row_lower, -np.inf),
            row_upper=np.append(form.row_upper, limit),
        )
        return self._point(self._solved(tighter)).value


def _with_fixed(form: MatrixForm, column: int, value: int) -> MatrixForm:
    lower, upper = form.lower.copy(), form.upper.copy()
    lower[column] = upper[column] = value
    return form._replace(lower=lower, upper=upper)
