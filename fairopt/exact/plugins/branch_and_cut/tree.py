"""Branch and cut on the pair relaxation. Complete: each branch decides something, and a decided node is a leaf."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np

from fairopt.exact.board import Board, CuttingReport
from fairopt.exact.branching import on_pair
from fairopt.exact.fixings import Fixings
from fairopt.exact.lp.sweeps import Point
from fairopt.exact.pairs.cut_loop import CutLoop
from fairopt.exact.pairs.relaxation import Bound, PairLP, Warm
from fairopt.exact.pairs.rows import Rows
from fairopt.exact.plugin import Request
from fairopt.exact.plugins.branch_and_cut.parameters import BranchAndCutParameters
from fairopt.exact.progress import SLOW_SHARE, Trend
from fairopt.exact.proof.spool import Place, Spool, line
from fairopt.exact.scheduling.tasks import Queue, Steps, Task
from fairopt.exact.tree import Node, Tree
from fairopt.problem.arrays import Floats


class PairNode(Node):
    """Its steps are one dual for each time that pairs were fixed, and the best since."""

    def __init__(self, bound: int, value: float) -> None:
        super().__init__(bound)
        self.value = value  # the bound before rounding
        self.best: Bound | None = None
        self._places: list[Place | None] = []

    def record(self, spool: Spool) -> None:
        if self.best:
            self._places.append(spool.add(self.best.step()))
            self.best = None

    @property
    def is_recorded(self) -> bool:
        return None not in self._places

    def steps(self, spool: Spool, is_leaf: bool) -> Iterator[bytes]:
        best = self.best  # first, since a turn that was left behind may be recording it
        yield from map(spool.read, self._places.copy())
        if best:
            yield line(best.step())


class PairTree(Tree):
    """Where the board has a `warm` LP, it goes on from that, as a child of that LP's node would."""

    name = "branch and cut"
    root: PairNode

    def __init__(self, board: Board, parameters: BranchAndCutParameters, rng: np.random.Generator) -> None:
        part = board.part
        warm = board.warm
        super().__init__(part)
        self.parameters = parameters
        self.families = [family(part.problem) for family in parameters.families]
        self.root = PairNode(self.lower_bound, 0.0)
        if warm is None:
            rows = reduce(Rows.join, (family.first_rows() for family in self.families))
            has_shards = part.lp_method == "sweeps" and len(board.fixings.apart) > parameters.lp.large_above
            shards = min(part.thread_pool.cores, parameters.most_shards) if has_shards else 1
            warm = Warm.cold(part.instance, rows, shards)
        self.queue = Queue([_Cutting(self, self.root, board.fixings, warm, 0 if board.warm is None else 1, rng)])
        self.queues = [self.queue]
        self.root_lp: PairLP | None = None
        self.before_branching: tuple[Fixings, Warm] | None = None
        self._trend = Trend()
        self._post(board, 0.0)

    def requests(self, board: Board) -> list[Request]:
        """It gets more while its bound leads, and less once it is slow or the mixed LP has gone on from its root."""
        report = board.cutting
        pricing = board.pricing
        mixed = board.mixed
        assert report, "it has posted one"
        if pricing is None:
            return [] if mixed and mixed.is_running else [Request(self.name, self.queue)]
        if pricing.needs_every_core:
            return []
        share = SLOW_SHARE if report.is_slow or mixed else 1.0
        is_outdone = pricing.is_mapped and self.part.is_loose  # that proof will almost surely come first
        if pricing.lower_bound > self.lower_bound or is_outdone or mixed:
            share *= self.parameters.share_behind
        elif -np.inf < pricing.estimate < report.value:
            share = 1 / SLOW_SHARE
        return [Request(self.name, self.queue, share)]

    def review(self, board: Board) -> None:
        still_open = [task for task in self.queue.tasks if isinstance(task, _Cutting) and task.node.bound < board.cost]
        self.queue.tasks[:] = still_open
        self.lower_bound = min((task.node.bound for task in still_open), default=board.cost)
        self._post(board, min((task.node.value for task in still_open), default=board.cost))

    def _post(self, board: Board, value: float) -> None:
        queue = self.queue
        is_slow = self._trend.is_slow(queue.work, value, board.cost - self.part.grid.step)
        board.cutting = CuttingReport(
            self.lower_bound, value, is_slow, queue.started, queue.work, self.root_lp, self.before_branching
        )


class _Cutting(Task):
    """Raise one node's bound by rounds of cuts, until it closes or has to branch."""

    def __init__(
        self, tree: PairTree, node: PairNode, fixings: Fixings, warm: Warm, depth: int, rng: np.random.Generator
    ) -> None:
        super().__init__(node.value, depth, rng, warm.bytes // 2)
        self.tree = tree
        self.part = tree.part
        self.node = node
        self.fixings = fixings
        self.warm = warm
        self.parameters = tree.parameters

    def run(self, rng: np.random.Generator) -> Steps[Sequence[Task]]:
        node = self.node
        part = self.part
        self.rng = rng
        lp = self._lp(self.fixings, self.warm)
        loop = CutLoop.start(self.parameters.lp, at_root=not self.depth)
        patience = self.parameters.child_patience if self.depth else self.parameters.root_patience
        while lp.columns and node.bound < self.runner.cost:
            mean = self._iterate(lp, loop)
            bound = lp.bound(mean.y)
            best = self._raise(bound)
            x = lp.vertex_matrix(mean.x)
            part.try_point(self.runner, x)
            yield lp.work
            if node.bound >= self.runner.cost:
                break
            gap = max(part.ceiling(self.runner) - best.value, self.parameters.least_gap * part.grid.step)
            loop.record(bound.value, lp.constant + float((lp.objective * mean.x).sum()), gap)
            stalled = loop.is_slow(patience, gap)
            if not self.depth and loop.hubs > 1:
                self.tree.root_lp = lp
                self._consider_squares(lp, x, gap)
            together, apart = lp.forced(best, part.ceiling(self.runner))
            if len(together) + len(apart) > (0 if stalled else int(lp.columns * self.parameters.fixed_share)):
                node.record(part.spool)
                narrowed = lp.fixings.fix(together, apart)
                if narrowed is None:
                    break
                lp = self._lp(narrowed, lp.warm())
            elif not stalled:
                lp.cut(self.tree.families, mean, x, loop, rng)
            if stalled and lp.columns:
                node.record(part.spool)
                return self._branch(lp, x)
        if not lp.columns:
            part.try_clustering(self.runner, lp.fixings.classes)
        if self.depth:  # the root's last dual is packed only if a certificate is asked for
            node.record(part.spool)
        node.bound = max(node.bound, self.runner.cost)
        return []

    def _consider_squares(self, lp: PairLP, x: Floats, gap: float) -> None:
        parameters = self.parameters
        classes = len(lp.fixings.apart)
        can_have = lp.factor is None and self.part.lp_method == "sweeps" and lp.is_large
        has_few_clusters = x.mean() > parameters.squares_together
        has_wide_gap = gap / self.part.unit > parameters.squares_gap * classes
        if can_have and classes <= parameters.squares_up_to and has_few_clusters and has_wide_gap:
            lp.factor = np.zeros((0, len(x)), dtype=np.float32)

    def _raise(self, bound: Bound) -> Bound:
        node = self.node
        if node.best is None or bound.value > node.best.value:
            node.best = bound
            if bound.version > self.tree.version:
                self.tree.version = bound.version
            node.value = max(node.value, bound.value)
            node.bound = max(node.bound, self.part.grid.round_up(bound.scaled, bound.scale))
        return node.best

    def _branch(self, lp: PairLP, x: Floats) -> list[Task]:
        node = self.node
        warm = lp.warm()
        if node is self.tree.root:
            self.tree.before_branching = lp.fixings, warm
        (node.branch,) = on_pair.candidates(x, lp.fixings, 1)
        node.children = children = PairNode(node.bound, node.value), PairNode(node.bound, node.value)
        sides = zip(children, node.branch.sides(lp.fixings))
        return [_Cutting(self.tree, child, fixings, warm, self.depth + 1, self.rng) for child, fixings in sides]

    def _iterate(self, lp: PairLP, loop: CutLoop) -> Point:
        watch = self.part.watch
        if self.part.lp_method == "pdlp":
            from fairopt.exact.lp import pdlp

            (shard,) = lp.shards
            seconds = watch.remaining if watch.counts_work else min(pdlp.SECONDS, watch.remaining)
            objective = lp.objective.astype(np.float64)
            point = Point(lp.x, shard.y)
            return pdlp.iterate(shard.matrix, objective, point, pdlp.ITERATIONS, seconds)
        return lp.iterate(loop.step / self.part.unit, lp.sweeps, watch.flag)

    def _lp(self, fixings: Fixings, warm: Warm) -> PairLP:
        """Below the root, the cores have a node each."""
        return PairLP(
            self.part.problem, fixings, warm, None if self.depth else self.part.thread_pool, self.parameters.lp
        )
