"""The pair relaxation of the large clusters alone, beside a column for each small cluster.

x[v,v] is how far v is *present* in a large cluster, and stands for the 1 in every row. With the columns that hold v it
adds up to 1. The multipliers of those equations are prices, and those of the other rows show that no large cluster
weighs more than its price. So the bound is a step `prices`, whose tree of splits is a single leaf.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from fairopt.exact import estimates
from fairopt.exact.clusters.columns import distinct
from fairopt.exact.clusters.pricer import Pricer, Prices
from fairopt.exact.clusters.pricing import swaps
from fairopt.exact.lp.matrix import Matrix
from fairopt.exact.lp.sweeps import Point
from fairopt.exact.pairs.families import count, partition, star, triangle
from fairopt.exact.pairs.relaxation import Bound, PairLP, Warm
from fairopt.exact.part import Part
from fairopt.exact.plugins.mixed_lp.parameters import MixedLPParameters
from fairopt.exact.plugins.mixed_lp.rows import LargeCountRows, PresenceRows
from fairopt.problem.arrays import Bools, Floats, Ints

_SUM_BITS = 55  # of Σ multiplier·‖row‖₁, which the checker wants under 2⁵⁷


class MixedLP(PairLP):
    """Clusters of up to `small` vertices are columns. Some larger size must be allowed."""

    def __init__(self, part: Part, pricer: Pricer, warm: Warm, parameters: MixedLPParameters) -> None:
        kept = [np.flatnonzero(rows.kinds == partition.KIND.number) for rows in warm.rows]
        rows = [rows.take(chosen) for rows, chosen in zip(warm.rows, kept)]
        y = [y[chosen] for y, chosen in zip(warm.y, kept)]
        super().__init__(part.problem, pricer.fixings, Warm(rows, y, warm.x), part.thread_pool, parameters.lp)
        self.mixed_parameters = parameters
        self.problem = part.problem
        self.pricer = pricer
        self.classes = len(pricer.fixings.apart)
        self.clusters = self._pool = pricer.columns(np.zeros((0, pricer.n), dtype=np.bool_), ())
        self._values: Floats = np.zeros(0)  # of the columns
        self._prices: Floats = np.zeros(self.classes)
        self._mean_values: Floats = self._values
        self._mean_prices: Floats = self._prices
        self.widen(parameters.first_small_size)

    def _variables(self) -> tuple[Ints, Ints]:
        first, second = self.fixings.free_pairs()
        each = np.arange(len(self.fixings.apart))
        return np.append(first, each), np.append(second, each)

    def widen(self, small: int) -> None:
        """Take more sizes as columns. The rows so far hold for the large clusters that are left."""
        pricer = self.pricer
        problem = self.problem
        self.small = small
        self.large = pricer.allowed.with_range(0, small + 1, pricer.n)
        self._of_small = replace(pricer, allowed=pricer.allowed.with_range(0, 1, small))
        cuts = PresenceRows, triangle.TriangleRows, star.StarRows, partition.PartitionRows
        self.families = [LargeCountRows(problem, self.large), *(family(problem) for family in cuts)]

    def iterate(self, step: float, sweeps: int, stop: Ints) -> Point:
        """The equations ride with the first shard. The point that is returned has neither them nor the columns."""
        first, *others = self.shards
        y, x = np.append(self._prices, first.y), np.append(self.x, self._values)
        objective = np.append(self.objective, -self.clusters.inside).astype(np.float64)
        shards = [(self._under_equations(first.matrix), y), *((shard.matrix, shard.y) for shard in others)]
        mean = self._swept(shards, objective, x, step, sweeps, stop)
        self.x[:] = x[: self.columns]
        self._values = x[self.columns :]
        self._mean_values = mean.x[self.columns :]
        first.y[:] = y[self.classes :]
        self._prices = y[: self.classes]
        self._mean_prices = mean.y[: self.classes]
        return Point(mean.x[: self.columns], mean.y[self.classes :])

    def _under_equations(self, matrix: Matrix) -> Matrix:
        holds = np.vstack((np.eye(self.classes, dtype=np.bool_), self.clusters.members[:, self.fixings.leaders]))
        row, column = np.nonzero(holds.T)
        start = np.searchsorted(row, np.arange(self.classes))
        ones = np.ones(self.classes)
        parts = start, column + self.columns - self.classes, np.ones(len(row)), ones, ones
        shifted = matrix._replace(start=matrix.start + np.uint32(len(row)))
        return Matrix(*(np.concatenate((top.astype(rest.dtype), rest)) for top, rest in zip(parts, shifted)))

    def value(self, mean: Point) -> float:
        inside = (self.clusters.inside * self._mean_values).sum() - (self.objective * mean.x).sum()
        return self.instance.positive_weight - float(inside)

    def renew_columns(self, rng: np.random.Generator) -> int:
        """Add what the walks find to the pool, and use those of it that are near a profit. Returns the work."""
        pricer = self._of_small
        prices = self._by_vertex(self._mean_prices)
        starts, sizes = swaps.varied_starts(pricer, self.clusters, self._mean_values, pricer.n, rng)
        singles = np.eye(self.classes, dtype=np.bool_)  # a vertex that no column holds needs a walk too
        starts = np.vstack((starts, singles))
        sizes = np.append(sizes, rng.uniform(1, self.small, self.classes))
        members, work = swaps.Walks(pricer, (), prices, rng).run(starts, sizes, pricer.parameters.walks.moves, rng)
        self.add_columns(members)
        profits = self._pool.profits(prices)
        order = np.argsort(-profits, kind="stable")[: self.mixed_parameters.pool_a_vertex * pricer.n]
        is_near = profits > -self.mixed_parameters.near_loss * pricer.unit
        near = min(pricer.parameters.master.columns_a_vertex * pricer.n, is_near.sum())
        self._pool = self._pool.take(order)
        used = np.flatnonzero((self._values > 0) | (self._mean_values > 0))
        members = np.vstack((self.clusters.members[used], self._pool.members[:near]))
        places = distinct(members)
        self.clusters = pricer.columns(members[places], ())
        self._values = np.pad(self._values[used], (0, near))[places]
        return work + estimates.columns(len(members), pricer.n)

    def add_columns(self, members: Bools) -> None:
        self._pool = self._pool.join(self._of_small.columns(members, ()))

    def _by_vertex(self, of_classes: Floats) -> Floats:
        classes = self.fixings.classes
        shared: Floats = (of_classes / np.bincount(classes))[classes]
        return shared

    def prices(self, mean: Point) -> tuple[Prices, Bound]:
        """Whole prices that cover the known columns, and the multipliers by which they cover every large cluster."""
        bound = self.bound(mean.y, self.pricer.scale_bits, _SUM_BITS)
        twice = np.zeros(self.classes, dtype=np.int64)
        gains = np.where(self.first == self.second, -bound.reduced, np.maximum(-bound.reduced, 0))
        for ends in (self.first, self.second):  # half of a pair's gain goes to each of its ends
            np.add.at(twice, ends, gains)
        classes = self.fixings.classes
        total = self.instance.total_weight
        least = -(-twice // (2 * np.bincount(self.fixings.classes)))[classes]
        wanted = np.ceil(np.clip(self._by_vertex(self._mean_prices), -total, total) * bound.scale).astype(np.int64)
        prices = Prices(self.pricer, (), np.maximum(least, wanted), bound.scale)
        return prices.covering(self._pool), bound

    def step(self, bound: Bound) -> dict[str, Any]:
        """The leaf of the large clusters, as a certificate has it."""
        wide = partition.as_pricing_step(*bound.used(partition.KIND))
        return {"step": "bound"} | wide | count.as_pricing_step(*bound.used(count.KIND), self.pricer.n)
