"""The multipliers and offsets that make a doll search short. Any values are valid, so they are fitted to samples.

A set x has the profit x·W·x/2 − price·x, here in mean weights. The search spends its time on sets whose profit is
nearly the greatest. So such sets are drawn at random, and each figure takes steps of stochastic gradient descent.
"""

from __future__ import annotations

from typing import TypeVar

import numpy as np

from fairopt.exact import estimates
from fairopt.exact.clusters.parameters import DollParameters
from fairopt.heuristics.draws import generator_state, least_accepted_gain
from fairopt.problem.arrays import Bools, Floats, Ints
from fairopt.runtime.jit import kernel

Numbers = TypeVar("Numbers", Ints, Floats)


def with_products(
    weights: Numbers, prices: Numbers, usage: Numbers, limits: Numbers, products: Numbers
) -> tuple[Numbers, Numbers]:
    """The weights and prices of profit(x) + Σ products[f,v]·x[v]·(limits[f] − usage[f]·x).

    Each facet f holds for every allowed cluster, so none of those loses by it (Sherali and Adams, 1990).
    """
    charges = products.T @ usage
    changed = weights - charges - charges.T
    np.fill_diagonal(changed, 0)
    return changed, prices + charges.diagonal() - limits @ products


class Sampler:
    def __init__(self, parameters: DollParameters, rng: np.random.Generator) -> None:
        self.parameters = parameters
        self.rng = rng
        self.random = generator_state(rng)
        self.work = 0

    def products(self, weights: Floats, prices: Floats, usage: Ints, limits: Ints) -> Floats:
        """An item's multiplier for a facet grows while the profitable sets that hold the item break that facet."""
        norms = np.maximum(np.ptp(usage, axis=1), abs(usage).max(axis=1)).clip(1)
        unit_usage = usage / norms[:, None]
        unit_limits = limits / norms
        products: Floats = np.zeros(usage.shape)
        for rate in np.linspace(self.parameters.product_step, 0, self.parameters.product_rounds):
            sets = self.profitable(*with_products(weights, prices, unit_usage, unit_limits, products))
            excess = (sets @ unit_usage.T - unit_limits).T @ sets / (sets.sum(axis=0) + 2)
            products = np.maximum(0, products + rate * excess)
            if not products.any():  # no facet binds
                break
        return np.asarray(products / norms[:, None])

    def fit_offsets(self, weights: Floats, prices: Floats, offsets: Floats, nodes: Bools, work: int) -> Floats:
        """The offsets of the next doll, from those of the last, for about that much work.

        A higher offset lowers the doll's value if the item is in its best set. It raises a node's bound if the item
        would add to the node's set. So it is right where the two are as likely. `nodes` has a sample of those: the
        decided items that a node has taken, and the open ones that would add to them.
        """
        parameters = self.parameters
        offsets = np.append(offsets, offsets[-4:].mean() if len(offsets) else 0)
        m = len(offsets)
        decoupled = weights.copy()
        decoupled[:m, :m] = 0
        temperatures = np.where(np.arange(len(prices)) < m, 0, parameters.node_temperature)
        shifted = prices.copy()
        rounds = np.clip(work // estimates.sampling(parameters.samples * parameters.sweeps, m), 2, parameters.samples)
        for rate in np.linspace(parameters.offset_step, 0, rounds, endpoint=False):
            best = self.profitable(weights[:m, :m], offsets)
            shifted[:m] = prices[:m] - offsets
            self._draw(decoupled, shifted, temperatures, nodes, 2)
            offsets += rate * (best.mean(axis=0) - nodes[:, :m].mean(axis=0))
        return offsets

    def profitable(self, weights: Floats, prices: Floats) -> Bools:
        """Sets that are near a local optimum, from random starts."""
        parameters = self.parameters
        sets = self.rng.random((parameters.samples, len(prices))) < parameters.first_share
        self._draw(weights, prices, np.full(len(prices), parameters.set_temperature), sets, parameters.sweeps)
        return sets

    def _draw(self, weights: Floats, prices: Floats, temperatures: Floats, sets: Bools, sweeps: int) -> None:
        weights = np.ascontiguousarray(weights, dtype=np.float32)
        gains = (sets.astype(np.float32) @ weights - prices).astype(np.float32)
        _flip(weights, temperatures, sets, gains, sweeps, self.random)
        self.work += estimates.sampling(len(sets) * sweeps, len(prices))


@kernel
def _flip(weights: Floats, temperatures: Floats, sets: Bools, gains: Floats, sweeps: int, random: Ints) -> None:
    """Flip each item of each set in turn by the Metropolis rule. `gains` has what each item adds. O(n) a flip."""
    for chain in range(len(sets)):
        gain = gains[chain]
        for _ in range(sweeps):
            for v in range(len(gain)):
                sign = np.float32(-1 if sets[chain, v] else 1)
                change = sign * gain[v]
                if change > -4 * temperatures[v] and change > least_accepted_gain(random, temperatures[v]):
                    sets[chain, v] = not sets[chain, v]
                    for u in range(len(gain)):
                        gain[u] += sign * weights[v, u]
