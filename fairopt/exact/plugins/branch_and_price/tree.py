"""Branch and price on the cluster LP, which is far tighter than pair variables where caps are loose.

Exact pricing costs a hundred times what heuristic pricing does, so it is spent only where a proof needs it. *Exploring*
grows a tree of estimates. *Proving* picks a target, and prices exactly the topmost nodes whose estimates reach it:
first the root, and in the end the leaves. *Diving* looks for better clusterings.
"""

from __future__ import annotations

import math
from copy import copy

import numpy as np

from fairopt.exact.board import Board, PricingReport
from fairopt.exact.clusters.columns import clusters_of, distinct
from fairopt.exact.clusters.master import Start
from fairopt.exact.clusters.pricer import Pricer
from fairopt.exact.clusters.pricing.branch_and_cut import Pricing, PricingTask
from fairopt.exact.clusters.rows import remainder
from fairopt.exact.plugin import Request
from fairopt.exact.plugins.branch_and_price.diving import Dive
from fairopt.exact.plugins.branch_and_price.exploring import Exploring
from fairopt.exact.plugins.branch_and_price.listing import Listing
from fairopt.exact.plugins.branch_and_price.node import ClusterNode, Shared
from fairopt.exact.plugins.branch_and_price.parameters import BranchAndPriceParameters
from fairopt.exact.plugins.branch_and_price.proving import Attempt, Proving
from fairopt.exact.progress import SLOW_SHARE, Trend, fading_share
from fairopt.exact.scheduling.tasks import Queue, Task
from fairopt.exact.tree import Tree
from fairopt.problem.arrays import Floats


class ClusterTree(Tree):
    name = "branch and price"
    root: ClusterNode

    def __init__(self, board: Board, parameters: BranchAndPriceParameters, rng: np.random.Generator) -> None:
        part = board.part
        fixings = board.fixings
        labels = board.labels
        super().__init__(part)
        pricer = Pricer.of(part, fixings, parameters.columns)
        self.parameters = parameters
        self.shared = Shared(part, parameters, pricer, 1 << pricer.scale_bits, np.zeros((0, pricer.n), dtype=np.bool_))
        self.rng = rng

        rows = remainder.first_rows(pricer.n, parameters.exploring.largest_modulus)
        halves = (pricer.weights * (labels[:, None] == labels)).sum(axis=1) / 2  # they price these very clusters
        start = Start.of(clusters_of(labels), rows, np.pad(halves, (0, len(rows))))
        self.root = ClusterNode(self.lower_bound, fixings, start, 0)
        self.exploring = Queue([Exploring(self.shared, self.root, 0, rng)])
        self.proving = Queue()
        self.diving = Queue()
        self.listing = Queue()
        self.queues = [self.exploring, self.proving, self.diving, self.listing]
        self.estimate = -math.inf  # of the whole tree
        self.is_mapped = False  # whether the estimates show a whole proof, so that exploring can rest
        self.has_wide_rows = False  # in some pricing tree
        self.bound_elsewhere = 0  # no proof is begun that would only reach this
        self._attempts: list[Attempt] = []
        self._attempts_made = 0
        self._last_listing: Listing | None = None
        self._has_proved = False
        has_large_clusters = pricer.allowed.sizes[-1] > parameters.columns.most_enumerated
        self._tries_dolls = has_large_clusters and len(fixings.apart) <= parameters.proving.most_dolls
        self._trend = Trend()
        self._cost = board.cost  # as the last tick began
        self._diving_work = 0  # likewise
        self._diving_work_at_last_gain = 0
        self._post(board)

    def requests(self, board: Board) -> list[Request]:
        """Its queues divide a share of 1. Once a whole proof is mapped out, proving takes all of it."""
        self._follow_the_mixed_lp(board)
        self._cost = board.cost
        self._diving_work = self.diving.work
        is_behind = self.has_wide_rows and board.cutting and self.lower_bound < board.cutting.lower_bound
        wanted = [Request(self.name, self.proving, 1 / SLOW_SHARE if is_behind else 1.0)]
        wanted.append(Request(f"{self.name}: listing", self.listing))
        if not (self.is_mapped or self._needs_every_core):
            exploring_share = SLOW_SHARE if self._is_slow(board.cost) else 1
            wanted.append(Request(f"{self.name}: exploring", self.exploring, exploring_share))
            wanted.append(Request(f"{self.name}: diving", self.diving, self._diving_share()))
        waiting = [request for request in wanted if isinstance(request.doer, Queue) and request.doer.tasks]
        total = sum(request.share for request in waiting)
        return [request._replace(share=request.share / total) for request in waiting]

    def review(self, board: Board) -> None:
        cost = board.cost
        if cost < self._cost:
            self._diving_work_at_last_gain = self._diving_work
        self._settle_attempts(cost)
        self._settle_listing(cost)
        self.is_mapped = False
        tasks = [task for task in self.exploring.tasks if isinstance(task, Exploring)]
        self.estimate = min((task.rank[0] if task.depth else task.node.estimate for task in tasks), default=math.inf)
        if self.root.estimate == -math.inf:
            self.estimate = -math.inf
        elif self.lower_bound < cost:
            if not self.listing.tasks:
                self._aim(cost)
            if not (self.diving.tasks or self.is_mapped):
                self.diving.tasks.append(self._dive(tasks))
        self._post(board)

    def _settle_listing(self, cost: int) -> None:
        """Take its proof. Or begin one once the doll search has bounded the root, and again at each lower cost."""
        last = self._last_listing
        if last and last.proof:
            self.root.pricing = last.proof
            self.root.bound = self.lower_bound = last.cost
            self.version = 4
        elif self.root.pricing and self.root.pricing.search and self.lower_bound < cost:
            if not (self.listing.tasks or (last and last.cost == cost)):
                self._last_listing = Listing(self.shared, self.root, cost, self.rng)
                self.listing.tasks.append(self._last_listing)

    def _post(self, board: Board) -> None:
        board.pricing = PricingReport(
            self.lower_bound, self.estimate, self.is_mapped, self.has_wide_rows, self._needs_every_core
        )

    @property
    def _needs_every_core(self) -> bool:
        return bool(self.listing.tasks) or any(attempt.is_in_dolls for attempt in self._attempts)

    def _is_slow(self, cost: int) -> bool:
        work = self.exploring.work
        is_judged = work > self.parameters.warm_up and self.estimate > -math.inf
        return is_judged and self._trend.is_slow(work, self.estimate, cost - self.part.grid.step)

    def _diving_share(self) -> float:
        earned = fading_share(self._diving_work_at_last_gain, self.diving.work, self.parameters.warm_up)
        return self.parameters.diving.diving_share * earned

    def _follow_the_mixed_lp(self, board: Board) -> None:
        if (mixed := board.mixed) is None:
            return
        self.bound_elsewhere = board.cost - 1 if mixed.is_running else mixed.lower_bound
        if not (mixed.is_running or self.is_mapped) and mixed.prices is not None and self.shared.center is None:
            self.go_on_from(mixed.prices, mixed.enumerable)

    def go_on_from(self, prices: Floats, enumerable: int) -> None:
        """Use what the mixed LP has found. Many prices are optimal, and a pricing LP covers those near its own best.

        Where enumeration reaches further than its trial showed, triples count more clusters, and the tree starts anew.
        """
        shared = self.shared
        root = self.root
        shared.center = prices
        self._keep([])
        if shared.enumerable is not None and shared.enumerable < enumerable and self.lower_bound <= root.bound:
            shared.enumerable = enumerable
            root.branch = None
            root.children = ()
            self.exploring.tasks[:] = [Exploring(shared, root, root.estimate, self.rng)]

    def _dive(self, waiting: list[Exploring]) -> Dive:
        """Dives take turns: one opens every cluster at a node of the tree, and the next only some at the root."""
        if not self.diving.started:
            return Dive(self.shared, self.root, True, self.rng)
        if waiting and self.diving.started % 2 == 0:
            return Dive(self.shared, waiting[self.rng.integers(len(waiting))].node, True, self.rng)
        return Dive(self.shared, self.root, False, self.rng)

    def _settle_attempts(self, cost: int) -> None:
        """Read each pricing tree's pad from its open nodes, and end the attempts that are over."""
        pads: dict[Pricing, int] = {}
        for task in self.proving.tasks:
            if isinstance(task, PricingTask):
                pads[task.pricing] = max(task.pad, pads.get(task.pricing, 0))
        going_on = []
        restarts = list[Task]()
        had_wide_rows = self.has_wide_rows
        for attempt in self._attempts:
            node = attempt.node
            pricing = attempt.pricing
            self._tries_dolls &= attempt.tries_dolls
            is_refuted = bool(pricing and pricing.refutations)
            if pricing:
                self._take_bound(node, pricing, pads.get(pricing, 0))
            if attempt.failed:
                node.failed_target = min(node.failed_target, attempt.target)
            if attempt.failed and not node.children and not self._is_being_explored(node):
                self.exploring.tasks.append(Exploring(self.shared, node, node.estimate, self.rng))
            is_over = node.bound >= attempt.target or bool(pricing and not pricing.pad and attempt.target < cost)
            self._has_proved |= is_over
            if attempt.failed or is_over or node.bound >= cost:
                continue
            # A whole proof is lost by one refutation. A tree with wide rows is worth a harder search for those first.
            is_lost = pricing and attempt.target >= cost and (is_refuted or not pricing.pad)
            if is_lost or (pricing and self.has_wide_rows and not had_wide_rows):
                attempt.pricing = None
                restarts.append(Proving(self.shared, attempt, self.rng))
            going_on.append(attempt)
        if self._attempts or not self.exploring.tasks:
            self.lower_bound = min(cost, self.proved(recorded=False))
        self._keep(going_on)
        self.proving.tasks += restarts

    def _take_bound(self, node: ClusterNode, pricing: Pricing, pad: int) -> None:
        """Raise the node's bound to that of its pricing tree, and keep what later trees can learn from it."""
        shared = self.shared
        if pricing.refutations:
            missed = np.vstack((shared.missed, pricing.cover_refutations()))
            most = self.parameters.columns.master.columns_a_vertex * shared.pricer.n
            shared.missed = missed[np.sort(distinct(missed))][-most:]
        pricing.pad = pad
        bound = self.part.grid.round_up(pricing.scaled_bound(pad), pricing.prices.scale)
        if bound > node.bound:
            node.bound, node.pricing = bound, copy(pricing)  # its prices may rise later
        if pricing.warm and pricing.warm.is_wide:
            self.has_wide_rows = True
            self.version = max(self.version, 3)
        if pricing.warm and (not shared.warm or len(pricing.warm.items) >= len(shared.warm.items)):
            shared.warm = pricing.warm

    def _is_being_explored(self, node: ClusterNode) -> bool:
        return any(isinstance(task, Exploring) and task.node is node for task in self.exploring.tasks)

    def _keep(self, attempts: list[Attempt]) -> None:
        self._attempts = attempts
        alive = {id(attempt) for attempt in attempts} | {id(attempt.pricing) for attempt in attempts}
        self.proving.tasks[:] = [
            task
            for task in self.proving.tasks
            if (isinstance(task, Proving) and id(task.attempt) in alive)
            or (isinstance(task, PricingTask) and id(task.pricing) in alive)
        ]

    def _aim(self, cost: int) -> None:
        """Go for the whole proof once the estimates show one. Until then, for what a share of the work can buy."""
        grid = self.part.grid
        slack = self.parameters.columns.slack * self.part.unit
        if self.estimate >= self.shared.needed(cost) and (self._has_proved or self._is_short(cost)):
            target = cost
        elif self._attempts:
            return
        else:
            reached = max(self.estimate, self.root.estimate) if self._has_proved else self.root.estimate
            target = min(cost, grid.round_up(math.ceil(reached - slack)))
        frontier = self._frontier(target)
        self.is_mapped = frontier is not None and target == cost
        if frontier is None or target <= max(self.lower_bound, self.bound_elsewhere):
            return
        if target < cost and self._attempts_made:
            expected = len(frontier) * self.proving.work / self._attempts_made
            affordable = self.parameters.proving.interim_share * self.exploring.work - self.proving.work
            if expected > affordable and frontier != [self.root]:
                return
        wanted = {id(node) for node in frontier}
        self._keep([attempt for attempt in self._attempts if id(attempt.node) in wanted and attempt.target >= target])
        under_way = {id(attempt.node) for attempt in self._attempts}
        for node in frontier:
            if id(node) not in under_way:
                self._attempts.append(Attempt(node, target, len(frontier), self._tries_dolls))
                self.proving.tasks.append(Proving(self.shared, self._attempts[-1], self.rng))
                self._attempts_made += 1

    def _is_short(self, cost: int) -> bool:
        """Whether the whole proof is so near that no bound is needed before it.

        With the doll search that is the root alone, since a listing there is quicker. With wide rows it is one branch.
        """
        leaves = len(self._frontier(cost) or ())
        return leaves <= 1 if self._tries_dolls else leaves <= 2 or not self.has_wide_rows

    def _frontier(self, target: int) -> list[ClusterNode] | None:
        """The topmost nodes whose estimates reach a target, less those that are proved. None if they leave a hole."""
        frontier = []
        stack = [self.root]
        while stack:
            node = stack.pop()
            if node.bound >= target:
                continue
            if node.estimate >= self.shared.needed(target) and target < node.failed_target:
                frontier.append(node)
            elif node.children:
                stack.extend(node.children)
            else:
                return None
        return frontier
