"""A bound from the mixed LP, for networks that are too large for trees of splits. It never branches.

Most of what the pair relaxation misses there lies in the small clusters, which enumeration prices exactly. So the LP
takes more and more sizes as columns, for as long as enumeration keeps up.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fairopt.exact import estimates
from fairopt.exact.board import Board, MixedReport
from fairopt.exact.clusters.columns import clusters_of
from fairopt.exact.clusters.pricer import Pricer, Prices
from fairopt.exact.clusters.pricing import enumeration
from fairopt.exact.clusters.pricing.branch_and_cut import PricedNode, Pricing
from fairopt.exact.pairs.cut_loop import CutLoop
from fairopt.exact.pairs.relaxation import Bound, Warm
from fairopt.exact.plugin import Request
from fairopt.exact.plugins.mixed_lp.parameters import MixedLPParameters
from fairopt.exact.plugins.mixed_lp.relaxation import MixedLP
from fairopt.exact.progress import SLOW_SHARE
from fairopt.exact.scheduling.tasks import Queue, Steps, Task
from fairopt.exact.tree import Tree
from fairopt.problem.arrays import Floats


class MixedTree(Tree):
    name = "mixed LP"
    root: PricedNode
    version = 3

    def __init__(self, board: Board, parameters: MixedLPParameters, warm: Warm, rng: np.random.Generator) -> None:
        super().__init__(board.part)
        self.parameters = parameters
        self.root = PricedNode(self.lower_bound)
        self.prices: Floats | None = None  # of the best bound
        self.small = 0  # the largest size that it enumerates
        pricer = Pricer.of(board.part, board.fixings, parameters.columns)
        has_large = pricer.allowed.sizes[-1] > parameters.first_small_size
        self.queue = Queue([_Widening(self, pricer, warm, rng)] if has_large else [])
        self.queues = [self.queue]
        self.review(board)

    def requests(self, board: Board) -> list[Request]:
        return [Request(self.name, self.queue, SLOW_SHARE if board.pricing and board.pricing.is_mapped else 1)]

    def review(self, board: Board) -> None:
        self.lower_bound = min(board.cost, self.root.bound)
        enumerable = self.small - self.parameters.widening  # the last sizes took a budget that only a root can afford
        board.mixed = MixedReport(self.lower_bound, not self.is_exhausted, self.prices, enumerable)


class _Widening(Task):
    def __init__(self, tree: MixedTree, pricer: Pricer, warm: Warm, rng: np.random.Generator) -> None:
        super().__init__(0, 0, rng)
        self.tree = tree
        self.part = tree.part
        self.pricer = pricer
        self.warm = warm
        self.parameters = tree.parameters
        self.loop = CutLoop.start(tree.parameters.lp, at_root=False)
        self.loop.step = tree.parameters.lp.steps.shortest

    def run(self, rng: np.random.Generator) -> Steps[Sequence[Task]]:
        lp = MixedLP(self.part, self.pricer, self.warm, self.parameters)
        sizes = self.pricer.allowed.sizes[:-1]
        budget = self.parameters.widening_budget * estimates.pricing_one_size(self.pricer.n)
        while True:
            prices = yield from self._prove(lp, self.parameters.widening_patience, rng)
            larger = sizes[(lp.small < sizes) & (sizes <= self.parameters.columns.most_enumerated)]
            tried = larger[: self.parameters.widening]
            _, done = yield from enumeration.search(prices, tried, 0, budget)
            if not done:
                yield from self._prove(lp, self.parameters.columns.exact.first_patience, rng)
                return []
            lp.widen(int(tried[done - 1]))

    def _prove(self, lp: MixedLP, patience: int, rng: np.random.Generator) -> Steps[Prices]:
        """Prices that cover every cluster: those of the LP, raised for each small cluster that the walks missed."""
        prices, bound = yield from self._converge(lp, patience, rng)
        tie_break = int(self.parameters.columns.slack * self.part.unit * prices.scale) // self.pricer.n
        prices = replace(prices, numbers=prices.numbers + tie_break)
        left = self.pricer.allowed.sizes
        while len(left := left[left <= lp.small]):
            found, done = yield from enumeration.search(prices, left, lp.small, 0)
            prices = prices.covering(self.pricer.columns(found, ()))
            left = left[done:]
            lp.add_columns(found)
        self._keep(lp, prices, bound)
        return prices

    def _converge(self, lp: MixedLP, patience: int, rng: np.random.Generator) -> Steps[tuple[Prices, Bound]]:
        """Rounds of sweeps, cuts and columns, while they pay. Returns the last prices, with their multipliers.

        Prices look too cheap while columns are missing, so the best round is not to be trusted.
        """
        part = self.part
        loop = self.loop
        bounds = list[float]()
        lp.add_columns(clusters_of(self.runner.labels))
        while True:
            mean = lp.iterate(loop.step / part.unit, lp.sweeps, part.watch.flag)
            prices, bound = lp.prices(mean)
            bounds.append(part.instance.positive_weight - prices.total / prices.scale)
            x = lp.vertex_matrix(mean.x)
            value = lp.value(mean)
            gap = max(part.ceiling(self.runner) - bounds[-1], part.unit)
            loop.record(bounds[-1], value, gap)
            yield lp.work
            lp.cut(lp.families, mean, x, loop, rng)
            yield lp.renew_columns(rng)
            unrest = np.ptp([*bounds[-patience:], value]) if len(bounds) > patience else np.inf
            if patience * unrest < gap or len(bounds) >= self.parameters.columns.master.most_rounds:
                return prices, bound

    def _keep(self, lp: MixedLP, prices: Prices, bound: Bound) -> None:
        part = self.part
        large = lp.large.sizes
        pricing = Pricing(prices, range(large[0], large[-1] + 1), part.instance.positive_weight, part.spool)
        proved = part.grid.round_up(pricing.scaled_bound(0), prices.scale)
        if proved > self.tree.root.bound and pricing.close(lp.step(bound)):
            root = PricedNode(proved)
            root.pricing = pricing
            self.tree.root = root
            self.tree.prices = prices.numbers / prices.scale
            self.tree.small = lp.small
