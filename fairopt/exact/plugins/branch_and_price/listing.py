"""A whole proof with no tree, by enumeration on reduced costs (Baldacci, Christofides and Mingozzi, 2008).

A cluster's *loss* is its price less its weight. The losses of a better clustering add up to at most the *room* between
the root's bound and the cost. A doll search lists each cluster that loses no more, and an exact cover does the rest.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from fairopt.exact.clusters.columns import clusters_of
from fairopt.exact.clusters.master import Master, Start
from fairopt.exact.clusters.pricer import Prices
from fairopt.exact.clusters.pricing import dolls
from fairopt.exact.clusters.pricing.branch_and_cut import Pricing
from fairopt.exact.plugins.branch_and_price.integer_master import ExactCovers
from fairopt.exact.plugins.branch_and_price.node import ClusterNode, Shared
from fairopt.exact.scheduling.tasks import Steps, Task


class Listing(Task):
    """It finds any better clustering on the way. Where it gives up, `proof` stays None."""

    def __init__(self, shared: Shared, root: ClusterNode, cost: int, rng: np.random.Generator) -> None:
        super().__init__(0, 0, rng)
        self.shared = shared
        self.part = shared.part
        self.parameters = shared.parameters.proving
        self.cost = cost  # the best when it began or ended
        self.proof: Pricing | None = None
        # The doll search cannot use the cuts, so the prices do without them.
        self.start = Start.of(root.start.members, (), root.start.prices[: shared.pricer.n])

    def run(self, rng: np.random.Generator) -> Steps[Sequence[Task]]:
        """A cluster with a profit shows that the prices were wrong. The master then learns it, and tries again."""
        shared = self.shared
        pricer = shared.pricer
        pool = self.part.thread_pool
        master = Master(pricer, self.start)
        for _ in range(self.parameters.listing_tries):
            yield from master.generate(-np.inf, shared.precision(np.inf), rng, self.parameters.calm_rounds)
            prices = master.integer_prices(shared.scale)
            prices.numbers[: pricer.n] += int(pricer.parameters.slack * self.part.unit * prices.scale) // pricer.n
            room = partial(self._room, prices)
            found, advice = yield from dolls.search(prices, self.parameters.doll_budget, pool, rng, room)
            listed = pricer.columns(found, prices.rows)
            losses = -listed.profits(prices.numbers, prices.scale)
            if (losses < 0).any():
                master.add_columns(listed.members[np.argsort(losses)[: master.parameters.columns_a_vertex * pricer.n]])
                continue
            if advice and (yield from self._rule_out(ExactCovers(listed.members, losses), prices)):
                search = {"dolls": advice, "cover": True}
                self.proof = Pricing(prices, range(0), self.part.instance.positive_weight, self.part.spool, search)
            break
        self.cost = self.runner.cost
        return []

    def _rule_out(self, covers: ExactCovers, prices: Prices) -> Steps[bool]:
        """Whether no cover is left within the room, which each better clustering narrows.

        A limit on the number of clusters can keep a cover inside it, and then there is no proof.
        """
        spent = 0
        while not covers.is_finished:
            found, work = covers.advance(self._room(prices))
            if found is not None:
                self.part.try_clustering(self.runner, found)
                clusters = prices.pricer.columns(clusters_of(found), prices.rows)
                if -clusters.profits(prices.numbers, prices.scale).sum() <= self._room(prices):
                    return False
            spent += work
            if spent > self.parameters.cover_budget:
                return False
            yield work
        return True

    def _room(self, prices: Prices) -> int:
        return prices.total - prices.scale * (self.part.instance.positive_weight - self.part.ceiling(self.runner))
