"""Branch and cut on the pair relaxation. Complete: each branch decides something, and a decided node is a leaf."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial, reduce

import numpy as np

from fairopt.exact import effort
from fairopt.exact.branching import on_pair, on_size
from fairopt.exact.branching.branch import strongest
from fairopt.exact.fixings import Fixings
from fairopt.exact.lp.sweeps import Point
from fairopt.exact.pairs.families.registry import FAMILIES
from fairopt.exact.pairs.relaxation import Bound, PairLP, Warm
from fairopt.exact.pairs.rows import Rows
from fairopt.exact.pairs.schedule import Schedule
from fairopt.exact.proof.spool import Place, Spool, line
from fairopt.exact.scheduling.tasks import Queue, Steps, Task
from fairopt.exact.tree import Node, Part, Tree
from fairopt.problem.arrays import Floats, Ints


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
    """With `warm`, it goes on from another tree's LP, as a child of that tree's root would."""

    root: PairNode

    def __init__(
        self, part: Part, fixings: Fixings, rng: np.random.Generator, lp_method: str, warm: Warm | None = None
    ) -> None:
        super().__init__(part)
        self.lp_method = lp_method
        self.families = [family(part.problem) for family in FAMILIES]
        self.root, self.value = PairNode(self.lower_bound, 0.0), 0.0
        depth = 0 if warm is None else 1
        if warm is None:
            rows = reduce(Rows.join, (family.first_rows() for family in self.families))
            shards = effort.shards(len(fixings.apart), part.crew.cores) if lp_method == "sweeps" else 1
            warm = Warm.cold(part.instance, rows, shards)
        self.queue = Queue([_Cutting(self, self.root, fixings, warm, depth, rng)])
        self.queues = {"pairs": self.queue}
        self.root_lp: PairLP | None = None  # once its stars have stopped helping, for the mixed LP to go on from
        self.before_branching: tuple[Fixings, Warm] | None = None  # the root's, with all that it has fixed

    def review(self, labels: Ints, cost: int) -> None:
        still_open = [task for task in self.queue.tasks if isinstance(task, _Cutting) and task.node.bound < cost]
        self.queue.tasks[:] = still_open
        self.lower_bound = min((task.node.bound for task in still_open), default=cost)
        self.value = min((task.node.value for task in still_open), default=cost)


class _Cutting(Task):
    """Raise one node's bound by rounds of cuts, until it closes or has to branch."""

    def __init__(
        self, tree: PairTree, node: PairNode, fixings: Fixings, warm: Warm, depth: int, rng: np.random.Generator
    ) -> None:
        super().__init__(node.value, depth, rng, warm.bytes // 2)
        self.tree, self.part, self.node = tree, tree.part, node
        self.fixings, self.warm = fixings, warm

    def run(self, rng: np.random.Generator) -> Steps[Sequence[Task]]:
        node, part, self.rng = self.node, self.part, rng
        lp, schedule = self._lp(self.fixings, self.warm), Schedule.start(not self.depth)
        while lp.columns and node.bound < self.runner.cost:
            mean = self._iterate(lp, schedule)
            bound = lp.bound(mean.y)
            best = self._raise(bound)
            x = lp.vertex_matrix(mean.x)
            part.see_point(self.runner, x)
            yield lp.work
            if node.bound >= self.runner.cost:
                break
            gap = max(part.ceiling(self.runner) - best.value, effort.LEAST_GAP * part.grid.step)
            schedule.record(bound.value, lp.constant + float((lp.objective * mean.x).sum()), gap)
            stalled = schedule.stalled(gap)
            if not self.depth and schedule.hubs > 1:
                self.tree.root_lp = lp
                self._consider_squares(lp, x, gap)
            together, apart = lp.forced(best, part.ceiling(self.runner))
            if len(together) + len(apart) > (0 if stalled else lp.columns // effort.FIXING_DIVISOR):
                node.record(part.spool)
                narrowed = lp.fixings.fix(together, apart)
                if narrowed is None:
                    break
                lp = self._lp(narrowed, lp.warm())
            elif not stalled:
                lp.cut(self.tree.families, mean, x, schedule, rng)
            if stalled and lp.columns:
                node.record(part.spool)
                return (yield from self._branch(lp, x))
        if not lp.columns:
            part.try_clustering(self.runner, lp.fixings.classes)
        if self.depth:  # the root's last dual is packed only if a certificate is asked for
            node.record(part.spool)
        node.bound = max(node.bound, self.runner.cost)
        return []

    def _consider_squares(self, lp: PairLP, x: Floats, gap: float) -> None:
        if lp.factor is None and self.tree.lp_method == "sweeps":
            if effort.takes_squares(len(lp.fixings.apart), float(x.mean()), gap / self.part.unit):
                lp.factor, self.tree.has_newest_steps = np.zeros((0, len(x)), dtype=np.float32), True

    def _raise(self, bound: Bound) -> Bound:
        node = self.node
        if node.best is None or bound.value > node.best.value:
            node.best, node.value = bound, max(node.value, bound.value)
            node.bound = max(node.bound, self.part.grid.round_up(bound.scaled, bound.scale))
        return node.best

    def _branch(self, lp: PairLP, x: Floats) -> Steps[Sequence[Task]]:
        node, warm = self.node, lp.warm()
        if node is self.tree.root:
            self.tree.before_branching = lp.fixings, warm
        candidates = on_pair.candidates(x, lp.fixings, 1)
        if self.depth < effort.PROBE_DEPTH and not self.part.primitives.vacuous:
            candidates += on_size.candidates(x, lp.fixings, 1)
        least_gain = effort.LEAST_PROBE_GAIN * self.part.unit
        node.branch = yield from strongest(candidates, lp.fixings, partial(self._probe, warm), least_gain)
        node.children = children = PairNode(node.bound, node.value), PairNode(node.bound, node.value)
        sides = zip(children, node.branch.sides(lp.fixings))
        return [_Cutting(self.tree, child, fixings, warm, self.depth + 1, self.rng) for child, fixings in sides]

    def _iterate(self, lp: PairLP, schedule: Schedule) -> Point:
        watch = self.part.watch
        if self.tree.lp_method == "pdlp":
            from fairopt.exact.lp import pdlp

            (shard,) = lp.shards
            seconds = watch.remaining if watch.counts_work else min(effort.PDLP_SECONDS, watch.remaining)
            objective, point = lp.objective.astype(np.float64), Point(lp.x, shard.y)
            return pdlp.iterate(shard.matrix, objective, point, effort.PDLP_ITERATIONS, seconds)
        return lp.iterate(schedule.step / self.part.unit, effort.sweeps(len(lp.fixings.apart)), watch.flag)

    def _probe(self, warm: Warm, fixings: Fixings) -> tuple[float, int]:
        lp, schedule = self._lp(fixings, warm), Schedule.start(at_root=False)
        lp.cut(self.tree.families, lp.point, lp.vertex_matrix(lp.x), schedule, self.rng)
        return min(lp.bound(self._iterate(lp, schedule).y).value, self.runner.cost), lp.work

    def _lp(self, fixings: Fixings, warm: Warm) -> PairLP:
        """Below the root, the cores have a node each."""
        return PairLP(self.part.problem, fixings, warm, None if self.depth else self.part.crew)
