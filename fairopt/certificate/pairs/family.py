"""What `dual.py` asks of a family of rows."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from fairopt.certificate.document import require
from fairopt.certificate.facts import Facts
from fairopt.certificate.region import Region
from fairopt.problem.arrays import Ints


class Recipes(NamedTuple):
    """The numbers of some rows of one family, end to end."""

    entries: Ints
    lengths: Ints

    def table(self, width: int) -> Ints:
        """One row for each number of a recipe."""
        require((self.lengths == width).all(), f"a row of this kind must have {width} numbers")
        return self.entries.reshape(-1, width).T


class Family(NamedTuple):
    """`add_up` refuses invalid recipes, and adds the rows up, each times its multiplier.

    Its matrix M is symmetric, and the diagonal is ignored. A recipe has at most n + 5 numbers.
    """

    norms: Callable[[Facts, Recipes], Ints]  # at least each row's Σ |coefficient| + |right side|
    add_up: Callable[[Facts, Recipes, Ints, Region], tuple[Ints, int]]  # M and r, with Σ_{u<v} M[u,v]·x[u,v] ≤ r
    is_equation: bool = False


def around_vertices(facts: Facts, by_feature: Ints, right: int) -> tuple[Ints, int]:
    """M and r for Σ_v Σ_f by_feature[v, f]·(count of f in the cluster of v) ≤ right. A vertex counts itself."""
    around = by_feature @ facts.features.T
    return around + around.T, right - int(around.trace())
