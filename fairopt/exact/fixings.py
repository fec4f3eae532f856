"""What a node of the branching tree has decided: classes that stay together, pairs of classes that stay apart."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fairopt.problem.arrays import Bools, Ints
from fairopt.problem.primitives import Primitives

_NO_PAIRS = np.zeros((0, 2), dtype=np.int64)


class Limit(NamedTuple):
    """At most `number` clusters have `threshold` or more of a feature; at least that many, if `sign` is −1."""

    feature: int
    threshold: int
    sign: int
    number: int


@dataclass(frozen=True)
class Fixings:
    classes: Ints  # of each vertex, numbered in order of first appearance
    apart: Bools  # classes by classes
    limits: tuple[Limit, ...] = ()

    @classmethod
    def none(cls, n: int) -> Fixings:
        return cls(np.arange(n), np.zeros((n, n), dtype=np.bool_))

    @classmethod
    def required(cls, primitives: Primitives, vertices: Ints, elsewhere: int = 0) -> Fixings:
        """What the rules decide for some vertices, whole classes of them, with the rest in clusters `elsewhere`."""
        if not primitives.beyond_shares:
            return cls.none(len(vertices))
        n = len(vertices)
        place = np.full(primitives.n, -1)
        place[vertices] = np.arange(n)
        together = np.column_stack((np.arange(n), place[primitives.leaders[vertices]]))
        apart = place[primitives.apart]
        fixings = cls.none(n).fix(together, apart[(apart >= 0).all(axis=1)])
        assert fixings is not None, "a clustering obeys the rules"
        fewest, most = (number - elsewhere for number in primitives.number)
        if fewest > 1:
            fixings = fixings.with_limit(Limit(0, 1, -1, fewest))
        if most < n:
            fixings = fixings.with_limit(Limit(0, 1, 1, most))
        return fixings

    @cached_property
    def leaders(self) -> Ints:
        """The first vertex of each class."""
        return np.unique(self.classes, return_index=True)[1]

    def free_pairs(self) -> tuple[Ints, Ints]:
        """The pairs of classes that are still undecided."""
        first, second = np.nonzero(np.triu(~self.apart, 1))
        return first, second

    def summed(self, weights: Ints) -> Ints:
        """The total weight between each two classes. The diagonal counts each pair inside twice."""
        if len(self.apart) == len(self.classes):
            return weights.astype(np.int64)
        order = np.argsort(self.classes, kind="stable")
        starts = np.searchsorted(self.classes[order], np.arange(len(self.apart)))
        by_row = np.add.reduceat(weights[order].astype(np.int64), starts, axis=0)
        return np.add.reduceat(by_row[:, order], starts, axis=1)

    def fix(self, together: Ints = _NO_PAIRS, apart: Ints = _NO_PAIRS) -> Fixings | None:
        """These fixings with more pairs of classes decided, or None if that is a contradiction."""
        root = list(range(len(self.apart)))

        def find(item: int) -> int:
            while root[item] != item:
                root[item] = root[root[item]]
                item = root[item]
            return item

        for a, b in together.tolist():
            low, high = sorted((find(a), find(b)))
            root[high] = low
        kept, merged = np.unique([find(item) for item in range(len(root))], return_inverse=True)
        separated = np.zeros((len(kept), len(kept)), dtype=np.bool_)
        for first, second in (np.nonzero(self.apart), apart.T, apart.T[::-1]):
            separated[merged[first], merged[second]] = True
        return None if separated.diagonal().any() else replace(self, classes=merged[self.classes], apart=separated)

    def with_limit(self, limit: Limit) -> Fixings:
        return replace(self, limits=(*self.limits, limit))
