"""The one description of the counts that a cluster may have. Rows, pricing and branching all work from it.

A *feature* is something that a cluster has a count of: feature 0 is its size, and feature g + 1 its members of group g.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from fairopt.problem.arrays import Bools, Ints
from fairopt.problem.feasibility import possible_sizes
from fairopt.problem.primitives import Primitives
from fairopt.problem.problem import Problem


def features_of(primitives: Primitives) -> Ints:
    """Vertices by features. Without a rule, only the size counts."""
    groups = primitives.membership[:, : 0 if primitives.vacuous else None]
    return np.column_stack((np.ones(len(groups), dtype=np.int64), groups))


@dataclass(frozen=True)
class AllowedCounts:
    """A cluster of size s has from `least[s, f]` to `most[s, f]` of feature f. An empty range rules that size out."""

    least: Ints
    most: Ints
    disjoint: bool  # whether the groups' counts add up to the size
    not_one: Bools | None = None  # by feature: whether a count of exactly 1 is ruled out

    @classmethod
    def of(cls, features: Ints, primitives: Primitives, elsewhere: int = 0) -> AllowedCounts:
        """For a partition of these vertices. The rest of the instance, if any, is in so many clusters `elsewhere`.

        What a cluster leaves is fair too.
        """
        n = len(features)
        groups = features.shape[1] - 1
        sizes = np.arange(n + 1)
        totals = features.sum(axis=0)
        least, most = (np.column_stack((sizes, table[: n + 1, :groups])) for table in primitives.count_limits)
        least, most = np.maximum(least, totals - most[::-1]), np.minimum(most, totals - least[::-1])
        disjoint = groups > 0 and bool((features.sum(axis=1) == 2).all())
        allowed = cls(least, most, disjoint)
        if primitives.beyond_shares:
            return allowed._under(primitives, totals, elsewhere)
        return allowed.within(np.zeros_like(totals), totals)

    def _under(self, primitives: Primitives, totals: Ints, elsewhere: int) -> AllowedCounts:
        """What a cluster leaves must fill some number of other clusters, each with its size and counts in range."""
        smallest, largest = primitives.size
        rest = np.arange(totals[0], -1, -1)[:, None]
        fewest = np.maximum(primitives.number[0] - elsewhere - 1, -(-rest // largest))
        most = np.minimum(primitives.number[1] - elsewhere - 1, rest // smallest)
        low, high = np.column_stack((primitives.size, primitives.counts))
        low, high = np.maximum(low, totals - most * high), np.minimum(high, totals - fewest * low)
        not_one = np.append(False, primitives.not_one) if primitives.not_one.any() else None
        return replace(self, not_one=not_one).within(low, np.where(fewest <= most, high, -1))

    def within(self, low: Ints, high: Ints) -> AllowedCounts:
        """Those of the counts that also lie from `low` to `high`, feature by feature."""
        least, most = np.maximum(self.least, low), np.minimum(self.most, high)
        if self.disjoint:
            sizes = np.arange(len(least))[:, None]
            lacking = sizes - least[:, 1:].sum(axis=1, keepdims=True)
            spare = most[:, 1:].sum(axis=1, keepdims=True) - sizes
            raised, lowered = most[:, 1:] - spare, least[:, 1:] + lacking
            least[:, 1:] = np.maximum(least[:, 1:], raised)
            most[:, 1:] = np.minimum(most[:, 1:], lowered)
        narrowed = AllowedCounts(least, most, self.disjoint, self.not_one)
        if self.not_one is not None:
            raised, lowered = self.not_one & (least == 1), self.not_one & (most == 1)
            if raised.any() or lowered.any():
                return narrowed.within(least + raised, most - lowered)
        return narrowed

    def with_range(self, feature: int, low: int, high: int) -> AllowedCounts:
        """Those of the counts in which one feature lies from `low` to `high`."""
        is_it = np.arange(self.least.shape[1]) == feature
        return self.within(np.where(is_it, low, 0), np.where(is_it, high, len(self.least)))

    @cached_property
    def sizes(self) -> Ints:
        """The sizes that are left. With overlapping groups, some of them may still be out of reach."""
        return 1 + np.flatnonzero((self.least[1:] <= self.most[1:]).all(axis=1))

    @property
    def telling_features(self) -> range:
        """Those of the groups; but of two disjoint groups, one says it all."""
        features = self.least.shape[1]
        return range(1, 2 if self.disjoint and features == 3 else features)

    def admits(self, counts: Ints) -> Bools:
        """Which clusters are allowed, given their counts as rows."""
        size = counts[:, 0]
        admitted: Bools = ((self.least[size] <= counts) & (counts <= self.most[size])).all(axis=1) & (size > 0)
        return admitted if self.not_one is None else admitted & ~(self.not_one & (counts == 1)).any(axis=1)


def cluster_sizes(problem: Problem) -> Ints:
    """The sizes that the counts leave open."""
    primitives = problem.primitives
    if not primitives.beyond_shares:
        return possible_sizes(problem)
    return AllowedCounts.of(features_of(primitives), primitives).sizes


def facets_of(allowed: AllowedCounts, features: Iterable[int]) -> Ints:
    """Rows (feature, a, b, c), meaning a·count + b·size ≤ c: those on the size, and those of some features."""
    sizes = allowed.sizes
    table = [(0, 0, 1, sizes[-1]), (0, 0, -1, -sizes[0])]
    for f in features:
        low, high = allowed.least[sizes, f], allowed.most[sizes, f]
        slanted = hull(sizes, low, high) or [(1, 0, high[0]), (-1, 0, -low[0])]
        table += [(f, *facet) for facet in slanted]
    return np.array(table, dtype=np.int64)


def hull(sizes: Ints, low: Ints, high: Ints) -> list[tuple[int, int, int]]:
    """The slanted facets (a, b, c), meaning a·count + b·size ≤ c, of the points with counts from `low` to `high`."""
    above = _upper_facets(sizes.tolist(), high.tolist())
    return above + [(-a, b, c) for a, b, c in _upper_facets(sizes.tolist(), (-low).tolist())]


def _upper_facets(sizes: list[int], counts: list[int]) -> list[tuple[int, int, int]]:
    chain: list[tuple[int, int]] = []
    for size, count in zip(sizes, counts):
        while len(chain) > 1:
            (s0, k0), (s1, k1) = chain[-2:]
            if (k1 - k0) * (size - s0) > (count - k0) * (s1 - s0):
                break
            chain.pop()
        chain.append((size, count))
    facets = []
    for (s0, k0), (s1, k1) in pairwise(chain):
        common = math.gcd(s1 - s0, k1 - k0)
        a, b = (s1 - s0) // common, (k0 - k1) // common
        facets.append((a, b, a * k0 + b * s0))
    return facets
