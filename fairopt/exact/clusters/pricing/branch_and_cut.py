"""Exact pricing of large clusters: branch and cut on which vertices one cluster holds.

The tree gives a bound at any time. If no cluster earns more than `pad` for each of its vertices, then prices that are
higher by `pad` cover them all. So the node that needs the largest pad goes first.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fairopt.exact import estimates
from fairopt.exact.clusters.pricer import Prices
from fairopt.exact.clusters.pricing.relaxation import OneClusterLP, PricingStart
from fairopt.exact.counts import AllowedCounts
from fairopt.exact.progress import has_stalled
from fairopt.exact.proof.spool import Place, Spool, line
from fairopt.exact.scheduling.tasks import Steps, Task
from fairopt.exact.tolerances import FRACTIONAL, NEGLIGIBLE
from fairopt.exact.tree import Node
from fairopt.problem.arrays import Bools, Floats, Ints

_UNKNOWN = 1 << 62


@dataclass
class _PricingNode:
    pad: int = _UNKNOWN  # that its own step needs
    place: Place | bytes | None = None
    split: list[str | int] = field(default_factory=list)
    children: tuple[_PricingNode, ...] = ()


class Pricing:
    """The proof that some prices cover every cluster. Sizes outside `sizes` have been searched."""

    def __init__(
        self, prices: Prices, sizes: range, positive_weight: int, spool: Spool, search: dict[str, Any] | None = None
    ) -> None:
        self.prices = prices
        self.sizes = sizes
        self.spool = spool
        self.search = search or {}  # the keys of its step that tell the checker how to search
        self._positive_weight = positive_weight
        self.root = _PricingNode()
        self.pad = _UNKNOWN if sizes else 0
        self.is_recorded = True
        self.warm: PricingStart | None = None  # of the root, with vertices for its items
        self.refutations: list[Bools] = []  # profitable clusters that the tree came upon; its bound waits for them

    def first_tasks(self, rng: np.random.Generator, known: PricingStart | None = None) -> list[Task]:
        """The root. It starts from that of an earlier tree, where that has all of its items."""
        if not self.sizes:
            return []
        pricer = self.prices.pricer
        box = np.array([np.zeros_like(pricer.features[0]), pricer.features.sum(axis=0)])
        box[:, 0] = self.sizes[0], self.sizes[-1]
        state = np.zeros(len(pricer.fixings.apart), dtype=np.int8)
        warm = PricingStart.cold(len(state))
        leaders = pricer.fixings.leaders
        if known and np.array_equal(known.items[stays := np.isin(known.items, leaders)], leaders):
            warm = known._replace(items=np.where(stays, stays.cumsum() - 1, -1))
        return [PricingTask(self, self.root, box, state, warm, _UNKNOWN, 0, rng)]

    def close(self, step: dict[str, Any]) -> bool:
        """In place of a tree, one bound that needs no pad. Returns whether the spool had room for it."""
        self.root = _PricingNode(0, self.spool.add(step))
        self.pad = 0
        return self.root.place is not None

    def cover_refutations(self) -> Bools:
        """Raise the prices of their vertices by twice what they need, and return them.

        No profit rises, so every step of the tree still holds.
        """
        found: Bools = np.unique(np.vstack(self.refutations), axis=0)  # the order of the threads must not show
        prices = self.prices
        covering = prices.covering(prices.pricer.columns(found, prices.rows))
        self.prices = replace(prices, numbers=2 * covering.numbers - prices.numbers)
        self.refutations = []
        return found

    def scaled_bound(self, pad: int) -> int:
        return self._positive_weight * self.prices.scale - self.prices.total - pad * self.prices.pricer.n

    def steps(self) -> Iterator[bytes]:
        prices = self.prices
        n = self.prices.pricer.n
        used = np.flatnonzero(prices.numbers[n:])
        step: dict[str, Any] = {"step": "prices", "scale": prices.scale, "prices": prices.numbers[:n], "pad": self.pad}
        step |= {"rows": [prices.rows[r].recipe for r in used.tolist()], "multipliers": prices.numbers[n:][used]}
        yield line(step | self.search | {"sizes": [self.sizes[0], self.sizes[-1]] if self.sizes else []})
        stack = [self.root] if self.sizes else []
        while stack:
            node = stack.pop()
            if node.pad > self.pad:
                yield line({"step": "split", "on": node.split})
                stack.extend(reversed(node.children))
            else:
                yield node.place if isinstance(node.place, bytes) else self.spool.read(node.place)


class PricedNode(Node):
    """`bound` is proved by `pricing`, or by its decisions."""

    pricing: Pricing | None = None

    @property
    def is_recorded(self) -> bool:
        return self.pricing is None or self.pricing.is_recorded

    def steps(self, spool: Spool, is_leaf: bool) -> Iterator[bytes]:
        if is_leaf and self.pricing:
            yield from self.pricing.steps()


class PricingTask(Task):
    """One node: counts in a `box` of least and greatest values, and a `state` of each item: in, out or free."""

    def __init__(
        self,
        pricing: Pricing,
        node: _PricingNode,
        box: Ints,
        state: Ints,
        warm: PricingStart,
        pad: int,
        depth: int,
        rng: np.random.Generator,
    ) -> None:
        super().__init__(pricing.scaled_bound(pad) / pricing.prices.scale, depth, rng, warm.y.nbytes)
        self.held_bytes += warm.rows.nbytes + warm.wide_rows.nbytes
        self.pricing = pricing
        self.node = node
        self.pad = pad
        self.box = box
        self.state = state
        self.warm = warm
        self.parameters = pricing.prices.pricer.parameters.exact
        self.excess_before = np.inf  # of its parent, if that split on an item

    def run(self, rng: np.random.Generator) -> Steps[Sequence[Task]]:
        prices = self.pricing.prices
        pricer = self.pricing.prices.pricer
        held, possible = (pricer.items.features[self.state >= least].sum(axis=0) for least in (1, 0))
        allowed = pricer.allowed.within(np.maximum(self.box[0], held), np.minimum(self.box[1], possible))
        of_vertices = self.state[None, pricer.fixings.classes]
        if not (len(allowed.sizes) and pricer.can_serve(of_vertices > 0, of_vertices >= 0)[0]):
            return self._closed_by_nothing()
        if self.state.all():
            self._refute_by(of_vertices > 0)
            return self._closed_by_nothing()

        lp = OneClusterLP(prices, allowed, self.state, self.warm)
        charges = prices.least_charges(allowed)
        excess = yield from self._tighten(lp, int(charges.min()), rng)
        is_large = len(lp.free) > self.parameters.wide_rows_above and excess > self.parameters.wide_rows_from * lp.one
        if self.warm.is_cold and is_large:
            lp, excess = yield from self._try_wide_rows(lp, allowed, excess, rng)
        twice, step = lp.bound()
        if not self.depth:
            self.pricing.warm = lp.warm()._replace(items=pricer.fixings.leaders)
        self.node.pad = max(0, int((-((2 * charges - twice) // (2 * allowed.sizes))).max()))
        self.node.place = self.pricing.spool.add(step)
        if self.node.place is None:
            self.pricing.is_recorded = False
        self.pad = min(self.pad, self.node.pad)
        yield estimates.pricing_node(len(lp.free), len(lp.rows))
        if not self.pad:
            return []
        z, covariance = lp.covariance()
        rounded = self.state > 0
        rounded[lp.free] = z > 0.5
        self._refute_by(rounded[None, pricer.fixings.classes])
        sides = self._split_on_count(lp, allowed, charges, excess, z, covariance)
        is_on_item = not sides
        sides = sides or self._split_on_item(lp.free, z, covariance)
        self.node.children = (_PricingNode(), _PricingNode())
        warm = lp.warm()
        children = [
            PricingTask(self.pricing, child, *side, warm, self.pad, self.depth + 1, rng)
            for child, side in zip(self.node.children, sides)
        ]
        if is_on_item:
            for task in children:
                task.excess_before = excess
        return children

    def _try_wide_rows(
        self, lp: OneClusterLP, allowed: AllowedCounts, excess: float, rng: np.random.Generator
    ) -> Steps[tuple[OneClusterLP, float]]:
        """They make a round three times as long, so a tree has them only if they close most of its root's excess."""
        prices = self.pricing.prices
        wide = OneClusterLP(prices, allowed, self.state, lp.warm()._replace(is_wide=True))
        left = yield from self._tighten(wide, int(prices.least_charges(allowed).min()), rng)
        return (wide, left) if left < self.parameters.wide_rows_leave * excess else (lp, excess)

    def _tighten(self, lp: OneClusterLP, charge: int, rng: np.random.Generator) -> Steps[float]:
        """Rounds of sweeps and cuts, while they pay. Returns how far the bound on the profit stays above zero."""
        is_first = not self.depth and (lp.is_wide or self.warm.is_cold)
        patience = self.parameters.first_patience if is_first else self.parameters.pricing_patience
        bounds: list[float] = []  # the best so far on the loss, which is minus the profit
        while True:
            excess = lp.iterate() - charge + lp.rounding_margin
            bounds.append(max([-excess, *bounds[-1:]]))
            yield lp.work
            if not excess > 0 or has_stalled(bounds[1:], patience, -bounds[-1]):
                return excess
            lp.cut(excess, rng)

    def _closed_by_nothing(self) -> list[Task]:
        self.node.pad = 0
        self.node.place = line({"step": "bound"})
        return []

    def _refute_by(self, cluster: Bools) -> None:
        if len(found := self.pricing.prices.profitable(cluster)):
            self.pricing.refutations.append(found)

    def _split_on_count(
        self, lp: OneClusterLP, allowed: AllowedCounts, charges: Ints, excess: float, z: Floats, covariance: Floats
    ) -> list[tuple[Ints, Ints]]:
        """Where the point mixes clusters of unlike counts, or the rows charge its counts more than the bound took."""
        prices = self.pricing.prices
        sizes = allowed.sizes
        features = prices.pricer.items.features[lp.free].astype(np.float32)
        low, high = allowed.least[sizes].min(axis=0), allowed.most[sizes].max(axis=0)
        mean = np.clip(lp.held + np.einsum("v,vf->f", z, features), low, high)
        spread = np.einsum("uf,uf->f", features, np.einsum("uv,vf->uf", covariance, features))
        score = np.minimum(spread, (mean - low) * (high - mean)) / self.parameters.count_variance
        fraction = abs(mean - np.rint(mean))  # in a nearly whole point, splitting on an item would only shift it
        doubt = (z * (1 - z)).sum() + NEGLIGIBLE
        score += self.parameters.fraction_weight * np.where(fraction > FRACTIONAL, fraction, 0) / doubt
        if excess > (1 - self.parameters.excess_share) * self.excess_before:  # many items are alike
            groups = slice(min(1, len(score) - 1), None)  # their counts fix the size too
            score[groups] += 1 + (high - low)[groups] / len(z)
        cut = np.minimum(mean.astype(np.int64), high - 1)

        tolerated = self.parameters.excess_share * excess
        if np.interp(mean[0], sizes, charges) - charges.min() > tolerated:
            score[0] = np.inf
            cheapest = sizes[charges.argmin()]
            nearest = sizes[abs(sizes - mean[0]).argmin()]
            cut[0] = cut[0] if nearest == cheapest else nearest - (cheapest < nearest)
        for row, price in zip(prices.rows, prices.numbers[prices.pricer.n :]):
            if (f := row.feature) and row.table[low[f]] != row.table[high[f]] and price > tolerated:
                score[f] = np.inf
                cut[f] = np.flatnonzero(np.diff(row.table))[0]
        if allowed.not_one is not None:  # the point may sit on the count of 1, which lies between two that are allowed
            between = allowed.not_one & (low == 0) & (high > 1) & (abs(mean - 1) < 1 - FRACTIONAL)
            score[between] = np.inf
            cut[between] = 0
        f = int(np.where(low < high, score, 0).argmax())
        if score[f] <= 1 or low[f] == high[f]:
            return []
        self.node.split = ["count", f, int(cut[f])]
        below, above = self.box.copy(), self.box.copy()
        below[1, f] = cut[f]
        above[0, f] = cut[f] + 1
        return [(below, self.state), (above, self.state)]

    def _split_on_item(self, free: Ints, z: Floats, covariance: Floats) -> list[tuple[Ints, Ints]]:
        """The item that tells most about the others."""
        fixings = self.pricing.prices.pricer.fixings
        doubt = np.minimum(z, 1 - z)
        item = free[((covariance**2).sum(axis=1) * (doubt > FRACTIONAL) + NEGLIGIBLE * doubt).argmax()]
        self.node.split = ["vertex", int(fixings.leaders[item])]
        taken = np.where(fixings.apart[item], -1, self.state)
        left = self.state.copy()
        taken[item], left[item] = 1, -1
        return [(self.box, taken), (self.box, left)]
