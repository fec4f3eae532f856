"""The relaxation of `quadratic.py` at one node of the pricing tree, and its integer-safe bound."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from fairopt.exact import estimates
from fairopt.exact.clusters.pricer import Prices
from fairopt.exact.clusters.pricing import partitions, quadratic, short_rows, squares
from fairopt.exact.clusters.pricing.quadratic import Facets, Multipliers, PerVariable, QuadraticCuts, SweepScratch
from fairopt.exact.counts import AllowedCounts, facets_of
from fairopt.exact.tolerances import NEGLIGIBLE
from fairopt.problem.arrays import Floats, Ints

_ROW_MASS = 2**56  # of Σ multiplier·‖row‖₁; the checker takes twice that
_SHORT_NORM = 7  # the most terms of a short row, with its right side
_CUT_BITS = 15  # of a mean weight that a cut's multiplier keeps: fewer make proofs smaller, and lose more
_ROUNDING_LOSS = 2e-6  # mean weights, for each cut


class PricingStart(NamedTuple):
    """Where an LP starts. Its indices are places in `items`, where −1 is an item that is gone."""

    items: Ints
    y: Floats
    z: Floats
    rows: Ints
    short: Floats
    long: dict[tuple[int, ...], Floats]  # by the direction of a facet
    directions: Ints
    squares: Floats  # their weights and slopes, for directions as they stand
    wide_rows: Ints
    wide: Floats
    is_wide: bool = False  # whether such rows are sought
    is_cold: bool = False

    @classmethod
    def cold(cls, items: int) -> PricingStart:
        """With no rows, at the empty cluster."""
        z = np.zeros(items, dtype=np.float32)
        return cls(
            np.arange(items),
            np.outer(z, z),
            z,
            np.zeros((0, 4), dtype=np.uint16),
            z[:0],
            {},
            np.zeros((0, items), dtype=np.int64),
            np.zeros((2, 0)),
            partitions.NONE,
            z[:0],
            is_cold=True,
        )


class OneClusterLP:
    """The most profit of a cluster with allowed counts, in which `state` has each item in (+1), out (−1) or free."""

    def __init__(self, prices: Prices, allowed: AllowedCounts, state: Ints, warm: PricingStart) -> None:
        pricer = prices.pricer
        items = pricer.items
        scale = prices.scale
        self.parameters = pricer.parameters.exact
        self.prices = prices
        self.free = np.flatnonzero(state == 0)
        inside = state > 0
        self.held = items.features[inside].sum(axis=0)
        count = len(self.free)
        gains = scale * items.inside - pricer.by_item(prices.numbers[: pricer.n])
        to_inside = scale * items.weights[:, inside].sum(axis=1)
        self.base = int(gains[inside].sum()) + int(to_inside[inside].sum()) // 2
        self.exact = quadratic.zeros(count, np.int64)
        self.exact.z[:count] = (gains + to_inside)[self.free]
        self.exact.y[:, :count] = scale * items.weights.take(self.free, axis=0).take(self.free, axis=1)
        self.apart = pricer.fixings.apart.take(self.free, axis=0).take(self.free, axis=1)
        self.one = scale * pricer.unit  # what a float's 1 stands for
        self.profit = PerVariable(*((part / self.one).astype(np.float32) for part in self.exact))
        self.profit.y[:, :count][self.apart] = -abs(self.profit.y).sum(axis=1).max() - 1  # more than any item gains

        self.table = facets_of(allowed, allowed.telling_features)
        feature, a, b, c = self.table.T.copy()
        counts = np.zeros((feature.max() + 1, len(self.exact.z)), dtype=np.int64)
        counts[:, :count] = items.features[self.free].T[: len(counts)]
        self.exact_facets = Facets(feature, a, b, c - a * self.held[feature] - b * self.held[0], counts)
        self.facets = Facets(feature, *(part.astype(np.float32) for part in self.exact_facets[1:]))
        gram = np.einsum("gv,hv->gh", counts, counts)
        response = (a[:, None] * gram[feature] + b[:, None] * gram[0]).astype(np.float32)
        self._scratch = SweepScratch(
            np.zeros_like(self.profit.z),
            np.zeros_like(self.profit.z),
            response,
            np.zeros((4, len(counts)), dtype=np.float32),
            np.empty_like(self.facets.counts),
        )
        self.point, self.mean, self._reduced = (quadratic.zeros(count, np.float32) for _ in range(3))
        self._go_on_from(warm, np.append(state, -1)[warm.items])

    def _go_on_from(self, warm: PricingStart, state: Ints) -> None:
        count = len(self.free)
        stays = state == 0
        self.is_wide = warm.is_wide
        self.point.y[:, :count] = warm.y[stays][:, stays]
        self.point.z[:count] = warm.z[stays]
        self.rows, short = short_rows.inherited(warm.rows, warm.short, stays)
        long = np.zeros((2, len(self.table), count), dtype=np.float32)
        for f, facet in enumerate(self.table.tolist()):
            if (known := warm.long.get(tuple(facet[:3]))) is not None:
                long[:, f] = known[:, stays]
        self.wide_rows, wide = partitions.inherited(warm.wide_rows, warm.wide, state)
        self.by = Multipliers(short, long[0], long[1], short[:0], short[:0], wide)
        weights, slopes = warm.squares
        self._use_squares(
            warm.directions[:, stays], weights, slopes - weights * warm.directions[:, state > 0].sum(axis=1)
        )
        self.mean_by = self.by

    def _use_squares(self, directions: Ints, weights: Floats, slopes: Floats) -> None:
        """The sweeps see directions of length 1."""
        kept = directions.any(axis=1)
        self.directions = directions[kept]
        self._lengths = np.sqrt((directions[kept] ** 2).sum(axis=1))
        self._squares = np.zeros((len(self.directions), len(self.profit.z)), dtype=np.float32)
        self._squares[:, : len(self.free)] = self.directions / self._lengths[:, None]
        weights = weights[kept] * self._lengths**2
        slopes = slopes[kept] * self._lengths
        self.by = self.by._replace(weight=weights.astype(np.float32), slope=slopes.astype(np.float32))

    def _for_directions(self, by: Multipliers) -> Floats:
        return np.array([by.weight / self._lengths**2, by.slope / self._lengths])

    def warm(self) -> PricingStart:
        count = len(self.free)
        long = np.stack(self.by[1:3], axis=1).astype(np.float32)
        by_facet = {tuple(facet[:3]): pair for facet, pair in zip(self.table.tolist(), long)}
        return PricingStart(
            self.free,
            self.point.y[:, :count],
            self.point.z[:count],
            self.rows.copy(),  # each is a slice of a far larger array
            self.by.short.copy(),
            by_facet,
            self.directions,
            self._for_directions(self.by),
            self.wide_rows,
            self.by.wide,
            self.is_wide,
        )

    def iterate(self) -> float:
        """One round of sweeps. Returns the bound on the profit, in floats, on the scale of the prices."""
        self.mean_by = Multipliers(*[np.zeros(part.shape, dtype=np.float32) for part in self.by])
        steps = np.float32(self.parameters.step), np.float32(self.parameters.step * self.parameters.z_step_share)
        state = self.profit, self.facets, QuadraticCuts(self.rows, self.wide_rows, self._squares), self.by, self.point
        means = self.mean, self.mean_by
        bound = quadratic.iterate(*state, *steps, self.parameters.pricing_sweeps, *means, self._reduced, self._scratch)
        return self.base + bound * self.one

    def cut(self, excess: float, rng: np.random.Generator) -> None:
        """Drop idle rows and add violated ones."""
        self.rows, short = short_rows.renewed(self.mean, self.rows, self.by.short, self.mean_by.short, rng)
        self.by = self.by._replace(short=short)
        if self.is_wide:
            self.wide_rows, wide = partitions.renewed(
                *self.mean, self.wide_rows, self.by.wide, self.mean_by.wide != 0, self.parameters.wide_tries, rng
            )
            self.by = self.by._replace(wide=wide)
        (kept,) = self.mean_by.weight.nonzero()
        least_gain = self.parameters.excess_share * excess / self.one
        found = squares.violated(self.mean, self.profit.y, least_gain, self.parameters.most_squares - len(kept), rng)
        if len(found) or len(kept) < len(self.directions):
            known = np.zeros((2, len(kept) + len(found)))
            known[:, : len(kept)] = self._for_directions(self.by)[:, kept]
            self._use_squares(np.concatenate((self.directions[kept], found)), *known)

    @property
    def work(self) -> int:
        shape = len(self.free), len(self.rows), len(self.facets.counts), len(self.table), len(self.directions)
        sweeps = self.parameters.pricing_sweeps
        work = estimates.pricing_round(sweeps, *shape)
        if self.is_wide:
            terms = int(partitions.norms(self.wide_rows).sum())
            work += estimates.wide_round(sweeps, self.parameters.wide_tries, len(self.free), terms)
        return work

    @property
    def rounding_margin(self) -> float:
        """What the bound may lose when its multipliers are rounded, on the scale of the prices."""
        return (NEGLIGIBLE + _ROUNDING_LOSS * (len(self.rows) + len(self.wide_rows))) * self.one

    def covariance(self) -> tuple[Floats, Floats]:
        """The mean point's z, and y − z·zᵀ, which says how far it is from a single cluster."""
        return self.mean.z[: len(self.free)].copy(), squares.covariance(self.mean)

    def bound(self) -> tuple[int, dict[str, Any]]:
        """Twice the bound on the profit, in exact integers, and its step in a certificate."""
        n = self.prices.pricer.n
        count = len(self.free)
        by = self._whole_multipliers()
        used, priced = np.flatnonzero(by.short), np.flatnonzero(by.weight)
        keys = self.rows.take(used, axis=0)[:, ::-1].astype("<u2", order="C").view("<u8").ravel()
        used = used[keys.argsort()]  # in order, they compress better
        rows = self.rows.take(used, axis=0)
        by = by._replace(short=by.short[used], weight=by.weight[priced], slope=by.slope[priced])
        wide_rows = self.wide_rows[by.wide > 0]
        by = by._replace(wide=by.wide[by.wide > 0])
        directions = np.zeros((len(priced), len(self.exact.z)), dtype=np.int64)
        directions[:, :count] = self.directions[priced]
        scratch = np.empty_like(self.exact_facets.counts), quadratic.zeros(count, np.int64)
        cuts = QuadraticCuts(rows, wide_rows, directions)
        twice = quadratic.twice_the_bound(self.exact, self.exact_facets, cuts, by, self.apart, *scratch)
        constants = sum(slope * slope // weight + 1 for weight, slope in zip(by.weight.tolist(), by.slope.tolist()))
        twice += 2 * (self.base + constants)

        vertex = self.prices.pricer.fixings.leaders[self.free]
        products = np.zeros((2, len(self.table), n), dtype=np.int64)
        on_vertices = np.zeros((len(priced), n), dtype=np.int64)
        products[:, :, vertex] = (by.inside, by.outside)
        on_vertices[:, vertex] = directions[:, :count]
        step = {"step": "bound", "shapes": rows[:, 0], "vertices": vertex.take(rows[:, 1:].T), "multipliers": by.short}
        step |= {"facets": self.table, "products": products}
        step |= {**partitions.listed(wide_rows, vertex), "charges": by.wide} if len(wide_rows) else {}
        return twice, step | {"directions": on_vertices, "weights": by.weight, "slopes": by.slope}

    def _whole_multipliers(self) -> Multipliers:
        """Rounded to grains, so that their low bytes take no space. All zero, where they pass the checker's range."""
        short, inside, outside, _, _, wide = (part.astype(np.float64) * self.one for part in self.mean_by)
        weight, slope = self._for_directions(self.mean_by) * self.one
        long_norms = 2 * (abs(self.table[:, 1:3]).sum(axis=1) * self.prices.pricer.n + abs(self.table[:, 3]))
        mass = _SHORT_NORM * short.sum() + (partitions.norms(self.wide_rows) * wide).sum()
        mass += (long_norms * (inside + outside).sum(axis=1)).sum()
        mass += (((weight + 1) * abs(self.directions).sum(axis=1) + abs(slope)) ** 2 / np.maximum(weight, 1)).sum()
        if not mass < _ROW_MASS:
            return Multipliers(*(np.zeros(part.shape, dtype=np.int64) for part in self.mean_by))
        cut_grain = max(1, 1 << int(self.one).bit_length() >> _CUT_BITS)
        long_grain = max(1, cut_grain >> self.prices.pricer.n.bit_length())  # such a row has a term for every item
        parts = zip((short, inside, outside, weight, slope, wide), (cut_grain, long_grain, long_grain, 1, 1, cut_grain))
        return Multipliers(*(np.rint(part / grain).astype(np.int64) * grain for part, grain in parts))
