"""What the pair relaxation asks of a family of rows."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fairopt.exact.fixings import Fixings
from fairopt.exact.pairs.cut_loop import CutLoop
from fairopt.exact.pairs.parameters import CutParameters
from fairopt.exact.pairs.rows import Rows
from fairopt.exact.tolerances import FRACTIONAL
from fairopt.problem.arrays import Bools, Floats, Ints
from fairopt.problem.problem import Problem

_NORM_MARGIN = 100  # for the rows of tiny instances, and for rounding a multiplier up


class Terms(NamedTuple):
    """Rows Σ value·variable ≤ rhs, term by term. Row i may use the places from `start[i]` on, and sets `end[i]`."""

    start: Ints
    end: Ints
    variable: Ints  # an entry of the matrix of variables; one may occur twice
    value: Ints
    rhs: Ints  # 0 unless it is set


def whole_recipes(rows: Rows) -> dict[str, Ints]:
    """Rows of one kind as a certificate has them: each recipe without the number of its kind."""
    return {"lengths": rows.lengths - 1, "recipes": np.delete(rows.data, rows.start[:-1])}


def _norm_around_a_vertex(n: int) -> int:
    """For a row with a few terms for each vertex, none of them above n."""
    return (2 * n + _NORM_MARGIN) ** 2


class Kind(NamedTuple):
    """One form of recipe.

    `write` fills in `Terms` for the chosen rows. Its `variable[u, v]` stands for x[u,v] of two *vertices*, whether
    that pair is free or decided, and `variable[v, v]` for the constant 1.
    """

    number: int  # with which its recipes start; no two kinds share one
    name: str  # in a certificate, and in the checker's list
    version: int  # the first of the certificate's format that has it
    room: Callable[[Ints, int], Ints | int]  # the most terms of a row, from its recipe's length and n
    write: Callable[[Rows, Ints, Ints, Bools, Terms], None]  # rows, those chosen, variables, membership
    is_equation: bool = False
    step: Callable[[Rows], dict[str, Ints]] = whole_recipes  # writes rows for a certificate
    most_norm: Callable[[int], int] = _norm_around_a_vertex  # from n; no less than the checker's norm of any row


class View(NamedTuple):
    """An LP point to cut off.

    A *class* is a set of vertices that the node keeps together. A search on `of_classes` is quicker than one on `x`,
    and names each class in a recipe by its first vertex, which is `fixings.leaders[class]`.
    """

    x: Floats  # vertices by vertices, with the presences on the diagonal
    of_classes: Floats  # classes by classes, with zeros on the diagonal
    fixings: Fixings
    loop: CutLoop
    rng: np.random.Generator
    rows: Rows  # of the shard that the cuts are for, with their multipliers
    y: Floats
    shard: int = 0  # so that no two find the same row, a family keeps those whose first vertex is this modulo `shards`
    shards: int = 1

    @property
    def parameters(self) -> CutParameters:
        return self.loop.parameters.cuts

    @property
    def is_large(self) -> bool:
        return len(self.of_classes) > self.loop.parameters.large_above

    @property
    def presence(self) -> Floats:
        """x[v,v] of each class. It stands for the 1 in every row, and is less than 1 only in the mixed LP."""
        presence: Floats = self.x.diagonal()[self.fixings.leaders]
        return presence

    def seeds(self, count: int) -> Ints:
        """Up to this shard's part of `count` random fractional pairs, as places in `of_classes`, row by row."""
        x = self.of_classes
        in_shard = self.fixings.leaders % self.shards == self.shard
        places = np.flatnonzero((x > FRACTIONAL) & (x < 1 - FRACTIONAL) & in_shard[:, None])
        seeds: Ints = (
            places[np.sort(self.rng.integers(len(places), size=count // self.shards))] if len(places) else places
        )
        return seeds


class Cuts(NamedTuple):
    """Violated rows, the best first, and how many places in the LP the family asks for.

    The LP takes the new rows of all families in the order of their list, until the sum of the quotas is used up.
    """

    rows: Rows
    quota: int


NO_CUTS = Cuts(Rows.of([]), 0)


class Family:
    """Rows that every fair clustering obeys. A family overrides one method or both."""

    def __init__(self, problem: Problem) -> None:
        self.instance = problem.instance
        self.primitives = problem.primitives

    def first_rows(self) -> Rows:
        """The rows that the root starts with."""
        return Rows.of([])

    def violated(self, view: View) -> Cuts:
        """Called in every round of every node, from several threads at once. So it changes none of its fields."""
        return NO_CUTS
