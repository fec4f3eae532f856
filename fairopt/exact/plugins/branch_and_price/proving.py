"""From a node's estimate to its bound: fix integer prices, enumerate what can be, and leave the rest to a tree."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fairopt.exact.clusters.master import Master
from fairopt.exact.clusters.pricer import Prices
from fairopt.exact.clusters.pricing import dolls, enumeration
from fairopt.exact.clusters.pricing.branch_and_cut import Pricing
from fairopt.exact.plugins.branch_and_price.node import ClusterNode, Shared
from fairopt.exact.scheduling.tasks import Steps, Task
from fairopt.problem.arrays import Bools


@dataclass
class Attempt:
    """The aim of proving `target` at a node. It has `failed` where the node's estimate turned out too high."""

    node: ClusterNode
    target: int
    leaves: int  # the number of nodes that need a proof for this target
    tries_dolls: bool  # until that search runs out of its budget
    pricing: Pricing | None = None
    failed: bool = False
    is_centered: bool = False
    is_in_dolls: bool = False


class Proving(Task):
    def __init__(self, shared: Shared, attempt: Attempt, rng: np.random.Generator) -> None:
        super().__init__(-np.inf, 0, rng)
        self.shared = shared
        self.attempt = attempt
        self.parameters = shared.parameters.proving

    def run(self, rng: np.random.Generator) -> Steps[Sequence[Task]]:
        shared = self.shared
        attempt = self.attempt
        node = attempt.node
        master = shared.master(node)
        part = shared.part
        if shared.center is not None and not attempt.is_centered:
            master.prices = np.pad(shared.center, (0, len(master.rows)))
            attempt.is_centered = True
        is_wide = shared.warm and shared.warm.is_wide
        calm_rounds = self.parameters.wide_calm_rounds if is_wide else self.parameters.calm_rounds
        while True:
            slack = node.estimate - shared.needed(attempt.target)
            yield from master.generate(shared.enough(attempt.target), shared.precision(slack), rng, calm_rounds)
            node.start = master.start()
            node.estimate = shared.estimate(master)
            prices = self._padded(master)
            if prices is None:
                attempt.failed = True
                return []
            found = np.zeros((0, 0), dtype=np.bool_)
            advice = None
            left = range(0)
            if attempt.tries_dolls:
                attempt.is_in_dolls = True
                found, advice = yield from dolls.search(prices, self.parameters.doll_budget, part.thread_pool, rng)
                attempt.is_in_dolls = False
                attempt.tries_dolls = bool(advice or len(found))
            if not (advice or len(found)):
                found, left = yield from self._enumerate(prices)
            if not len(found):
                search = {"dolls": advice} if advice else None
                attempt.pricing = Pricing(prices, left, part.instance.positive_weight, part.spool, search)
                return attempt.pricing.first_tasks(rng, shared.warm)
            master.add_columns(found)

    def _padded(self, master: Master) -> Prices | None:
        """All that the target can spare goes on the prices, since that makes exact pricing faster."""
        part = self.shared.part
        prices = master.integer_prices(self.shared.scale)
        n = master.pricer.n
        below = self.attempt.target - part.grid.step
        spare = (part.instance.positive_weight - below) * prices.scale - prices.total - 1
        if spare < 0:
            return None
        numbers = prices.numbers.copy()
        numbers[:n] += min(spare, part.instance.total_weight * prices.scale) // n
        return replace(prices, numbers=numbers)

    def _enumerate(self, prices: Prices) -> Steps[tuple[Bools, range]]:
        """From the small sizes up and from the large ones down, while that is quick. Returns the sizes in between."""
        sizes = prices.pricer.allowed.sizes
        budget = self.shared.enumeration_budget(self.attempt.leaves)
        with_triples = max((row.largest for row in prices.rows if row.feature is None), default=0)
        found, done = yield from enumeration.search(prices, sizes, with_triples, budget)
        sizes = sizes[done:]
        if len(sizes) and not len(found):
            budget = self.shared.trial_budget(self.attempt.leaves)
            found, done = yield from enumeration.search(prices, sizes[:0:-1], 0, budget)
            sizes = sizes[: len(sizes) - done]
        return found, range(int(sizes[0]), int(sizes[-1]) + 1) if len(sizes) else range(0)
