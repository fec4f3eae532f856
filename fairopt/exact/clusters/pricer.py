"""The clusters that a node of the tree may use, and what they earn at given prices."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fairopt.exact.clusters import columns
from fairopt.exact.clusters.parameters import ColumnParameters
from fairopt.exact.clusters.rows.row import Row, least_charges
from fairopt.exact.counts import AllowedCounts, features_of
from fairopt.exact.fixings import Fixings
from fairopt.exact.part import Part
from fairopt.problem.arrays import Bools, Floats, Ints

_FINEST_SCALE_BITS = 31
_WEIGHT_MASS = 2**54  # of scale·heaviest·n²; the checker takes eight times that


class Items(NamedTuple):
    """The classes of a node, which pricing takes or leaves whole."""

    weights: Ints  # between two of them, with a zero diagonal
    inside: Ints
    features: Ints


@dataclass(frozen=True)
class Pricer:
    """The pricing problem at one node: which sets may be clusters, and what they weigh."""

    weights: Ints
    features: Ints
    allowed: AllowedCounts
    fixings: Fixings
    unit: float
    stop: Ints
    parameters: ColumnParameters
    partner_needs: Sequence[tuple[Bools, Ints]] = ()  # the partners of each vertex, and how many it needs

    @classmethod
    def of(cls, part: Part, fixings: Fixings, parameters: ColumnParameters) -> Pricer:
        primitives = part.primitives
        features = features_of(part.primitives)
        allowed = AllowedCounts.of(features, primitives)
        partner_needs = tuple(zip(primitives.partners, primitives.needs))
        return cls(
            part.instance.weights.astype(np.int64),
            features,
            allowed,
            fixings,
            part.unit,
            part.watch.flag,
            parameters,
            partner_needs,
        )

    @property
    def n(self) -> int:
        return len(self.weights)

    @cached_property
    def scale_bits(self) -> int:
        """Of the finest scale that prices may have."""
        room = _WEIGHT_MASS // ((int(abs(self.weights).max()) + 1) * self.n**2)
        return min(_FINEST_SCALE_BITS, room.bit_length() - 1)

    def under(self, fixings: Fixings) -> Pricer:
        """The pricer of a node, from that of the root. A limit of no clusters at all rules their counts out."""
        allowed = self.allowed
        for feature, threshold, sign, number in fixings.limits:
            if sign > 0 and not number:
                allowed = allowed.with_range(feature, 0, threshold - 1)
        return replace(self, allowed=allowed, fixings=fixings)

    @cached_property
    def items(self) -> Items:
        weights = self.fixings.summed(self.weights)
        inside = weights.diagonal() // 2
        np.fill_diagonal(weights, 0)
        return Items(weights, inside, self.by_item(self.features))

    def by_item(self, values: Ints | Floats) -> Ints:
        """Values of the vertices, summed over each class."""
        sums = np.zeros((len(self.fixings.apart), *values.shape[1:]), dtype=values.dtype)
        np.add.at(sums, self.fixings.classes, values)
        return sums  # type: ignore[return-value]

    def columns(self, members: Bools, rows: Sequence[Row]) -> Columns:
        """Those of some clusters that are allowed here, as columns of an LP with these rows."""
        features = self.features.shape[1]
        subsets = np.column_stack((self.features, *(row.subset for row in rows)))
        inside, counts = columns.measure(members, self.weights, subsets)
        entries = np.empty((len(members), self.n + len(rows)), dtype=np.int8)
        entries[:, : self.n] = members
        if rows:
            tabled = np.array([row.table for row in rows])[np.arange(len(rows)), counts[:, features:]]
            entries[:, self.n :] = tabled * (counts[:, :1] <= [row.largest for row in rows])
        usable = self.allowed.admits(counts[:, :features]) & columns.obeying(members, self.fixings)
        return Columns(entries, inside, counts[:, :features], self.n).take(usable & self.can_serve(members, members))

    def can_serve(self, members: Bools, possible: Bools) -> Bools:
        """For which clusters the needs of the `members` can be met from the `possible` vertices."""
        served = np.ones(len(members), dtype=np.bool_)
        for partners, needs in self.partner_needs:
            present = possible.astype(np.float32) @ partners.T.astype(np.float32)  # exact, and far quicker
            served &= ((present >= needs) | ~members).all(axis=1)
        return served


class Columns(NamedTuple):
    entries: Ints  # a cluster's vertices, then its entries in the other rows
    inside: Ints
    counts: Ints
    n: int

    @property
    def members(self) -> Bools:
        return self.entries[:, : self.n].view(np.bool_)

    def take(self, chosen: Ints | Bools) -> Columns:
        return Columns(self.entries[chosen], self.inside[chosen], self.counts[chosen], self.n)

    def join(self, other: Columns) -> Columns:
        entries, inside, counts = (np.concatenate(pair) for pair in zip(self[:3], other[:3]))
        return Columns(entries, inside, counts, self.n).take(columns.distinct(entries[:, : self.n] > 0))

    def profits(self, prices: Ints | Floats, scale: int = 1) -> Ints:
        """Inside weight less price. Exact for integer prices."""
        profits: Ints = self.inside * scale - np.einsum("cv,v->c", self.entries, prices)
        return profits


@dataclass(frozen=True)
class Prices:
    """Integers over `scale`: one for each vertex of the pricer, then one for each row."""

    pricer: Pricer
    rows: Sequence[Row]
    numbers: Ints
    scale: int

    @property
    def total(self) -> int:
        """The most that a clustering's clusters can cost."""
        n = self.pricer.n
        return int(self.numbers[:n].sum()) + sum(row.total * y for row, y in zip(self.rows, self.numbers[n:].tolist()))

    def least_charges(self, allowed: AllowedCounts) -> Ints:
        return least_charges(self.rows, self.numbers[self.pricer.n :], allowed)

    def profitable(self, members: Bools) -> Bools:
        """Those of some clusters that are allowed, and weigh more than their price."""
        found = self.pricer.columns(members, self.rows)
        return found.members[found.profits(self.numbers, self.scale) > 0]

    def covering(self, found: Columns) -> Prices:
        """These prices, raised until none of some clusters has a profit. Each raises only its own vertices."""
        numbers = self.numbers.copy()
        profits = found.profits(self.numbers, self.scale)
        for c in np.argsort(-profits, kind="stable")[: np.count_nonzero(profits > 0)].tolist():
            vertices = np.flatnonzero(found.members[c])
            left = int(profits[c] - (numbers[vertices] - self.numbers[vertices]).sum())
            numbers[vertices] += max(0, -(-left // len(vertices)))
        return replace(self, numbers=numbers)
