"""Branch, cut and price with heuristic pricing alone. This is quick, and maps out a tree for exact pricing to prove."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from fairopt.exact import estimates
from fairopt.exact.branching import on_number, on_pair
from fairopt.exact.branching.branch import Branch, strongest
from fairopt.exact.clusters.columns import clusters_of
from fairopt.exact.clusters.master import Master, Start
from fairopt.exact.clusters.pricing import enumeration
from fairopt.exact.clusters.rows import triple
from fairopt.exact.fixings import Fixings
from fairopt.exact.plugins.branch_and_price.node import ClusterNode, Shared
from fairopt.exact.progress import SLOW_BELOW
from fairopt.exact.scheduling.tasks import Steps, Task
from fairopt.exact.tolerances import LEAST_VIOLATION
from fairopt.problem.arrays import Floats


class Exploring(Task):
    """Estimate one node's bound, and branch unless that would close it."""

    def __init__(self, shared: Shared, node: ClusterNode, value: float, rng: np.random.Generator) -> None:
        super().__init__(value, node.depth, rng, node.start.bits.nbytes // 2)
        self.shared = shared
        self.node = node
        self.parameters = shared.parameters.exploring

    def run(self, rng: np.random.Generator) -> Steps[Sequence[Task]]:
        shared = self.shared
        node = self.node
        self.rng = rng
        if not len(node.fixings.free_pairs()[0]):
            shared.part.try_clustering(self.runner, node.fixings.classes)
            node.bound = self.runner.cost
            node.estimate = np.inf
            node.pricing = None
            return []
        master = shared.master(node)
        master.add_columns(clusters_of(self.runner.labels))
        yield from self._generate(master)
        if shared.enumerable is None:
            shared.enumerable = yield from self._enumerable(master)
        yield from self._cut(master, shared.enumerable)
        x = master.pair_values()
        shared.part.try_point(self.runner, x)
        node.start = master.start()
        node.estimate = shared.estimate(master)
        if self._gap(master) <= 0 and node.failed_target > self.runner.cost:
            return []

        probe = partial(self._probe, node.start)
        candidates = self._candidates(master, x)
        least_gain = LEAST_VIOLATION * shared.part.unit  # so that one side's gain counts where the other has none
        node.branch = yield from strongest(candidates, node.fixings, probe, least_gain)
        sides = node.branch.sides(node.fixings)
        node.children = tuple(ClusterNode(0, side, node.start, node.depth + 1) for side in sides)
        return [Exploring(shared, child, node.estimate, rng) for child in node.children]

    def _candidates(self, master: Master, x: Floats) -> Sequence[Branch]:
        """Under a loose rule, the numbers of large clusters come first, since no pair mends half of one."""
        parameters = self.parameters
        fixings = self.node.fixings
        numbers = on_number.candidates(master.columns.counts, master.values, fixings, parameters.number_probes)
        of_large = [branch for branch in numbers if branch.threshold >= parameters.large_share * len(x)]
        if of_large and self.shared.part.is_loose and len(fixings.limits) < parameters.numbers_first:
            return of_large
        return [*numbers, *on_pair.candidates(x, fixings, parameters.pair_probes)]

    def _gap(self, master: Master) -> float:
        return self.shared.needed(self.runner.cost) - self.shared.estimate(master)

    def _generate(self, master: Master) -> Steps[None]:
        """Where the first answer is too close to call, a second, finer one follows."""
        enough = self.shared.enough(self.runner.cost)
        calm_rounds = 1 if self.node.depth else self.parameters.root_calm_rounds
        coarse, fine = self.shared.precision(np.inf), self.shared.precision(0)
        yield from master.generate(enough, coarse, self.rng, calm_rounds)
        if 0 < self._gap(master) < 2 * coarse and 2 * fine < coarse:
            yield from master.generate(enough, fine, self.rng, calm_rounds)

    def _enumerable(self, master: Master) -> Steps[int]:
        """Try enumeration once on small clusters, for the columns that it finds, and to see how far it gets."""
        prices = master.integer_prices(self.shared.scale)
        sizes = master.pricer.allowed.sizes
        sizes = sizes[sizes <= master.pricer.parameters.most_enumerated]
        found, done = yield from enumeration.search(prices, sizes, 0, self.shared.trial_budget(1))
        if len(found):
            master.add_columns(found)
            yield from self._generate(master)
        return int(sizes[done - 1]) if done else 0

    def _cut(self, master: Master, largest: int) -> Steps[None]:
        """Add rounds of subset-row cuts while they pay, or until the node closes with a step of the cost to spare."""
        step = self.shared.part.grid.step
        while (gap := self._gap(master)) > -step:
            found = triple.violated(master.columns.members, master.values, largest, self.parameters.triples_a_round)
            yield estimates.triples(master.pricer.n)
            if not found:
                return
            master.renew_rows(found)
            yield from self._generate(master)
            if gap - self._gap(master) < SLOW_BELOW * max(gap, step):
                return

    def _probe(self, start: Start, fixings: Fixings) -> tuple[float, int]:
        """One short step of a child's LP. A longer one would overrate the branch, as no new columns answer it."""
        master = Master(self.shared.pricer.under(fixings), start)
        master.step *= master.parameters.step_growth
        work = master.solve(self.shared.precision(np.inf))
        return min(self.shared.estimate(master) - master.pull / 2, self.runner.cost), work
