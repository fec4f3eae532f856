"""Branch and cut on the pair relaxation. Complete: each branch decides something, and a decided node is a leaf."""

from __future__ import annotations

from functools import partial

import numpy as np

from fairopt.exact import branching, separation
from fairopt.exact.count_rows import CountRows
from fairopt.exact.fixings import Fixings
from fairopt.exact.pace import SWEEPS, Pace
from fairopt.exact.pair_lp import Bound, PairLP, Warm
from fairopt.exact.sweeps import Point, sweep
from fairopt.exact.tree import Bounding, Node, RowDual, Split, Tree
from fairopt.problem.arrays import Floats
from fairopt.problem.fairness import Fairness
from fairopt.problem.instance import Instance
from fairopt.runtime.watch import Watch

_PROBE_DEPTH = 3  # below this, probing costs more than it saves
_PDLP_ITERATIONS = 400


class PairTree(Tree):
    def __init__(
        self, instance: Instance, rule: Fairness, fixings: Fixings, rng: np.random.Generator, watch: Watch, lp: str
    ) -> None:
        super().__init__(instance, rule, fixings, rng, watch)
        self.lp_method = lp
        self.count_rows = CountRows(instance, rule)

    def bound(self, node: Node, fixings: Fixings, warm: Warm | None) -> Bounding:
        if warm is None:
            equations = self.count_rows.equations()
            warm = Warm(equations, np.zeros(equations.size), (self.instance.weights > 0).astype(np.float32))
        lp = PairLP(self.instance, fixings, warm)
        best: Bound | None = None
        pace = Pace.start(node is self.root)
        while lp.columns:
            mean = self._iterate(lp, pace)
            bound = lp.bound(mean.y)
            if best is None or bound.value > best.value:
                node.duals[len(node.duals) - (best is not None) :] = [_used_rows(bound.dual)]
                best = bound
                self.raise_bound(node, bound.scaled, bound.dual.scale)
            x = lp.vertex_matrix(mean.x)
            self.see_point(x)
            yield self._work(lp)
            if node.bound > self.ceiling:
                return None
            gap = max(self.ceiling - best.value, 0.2 * self.grid.step)
            pace.record(bound.value, lp.constant + float((lp.objective * mean.x).sum()), gap)
            stalled = pace.stalled(gap)
            together, apart = lp.forced(best, self.ceiling)
            if len(together) + len(apart) > (0 if stalled else lp.columns // 8):
                narrowed = lp.fixings.fix(together, apart)
                if narrowed is None:
                    return None
                lp, best = PairLP(self.instance, narrowed, lp.warm()), None
            elif not stalled:
                self._cut(lp, mean, x, pace)
            if stalled and lp.columns:
                warm = lp.warm()
                size = warm.x.nbytes + warm.rows.data.nbytes + 2 * warm.y.nbytes
                candidates = branching.pair_candidates(x, lp.fixings, 1)
                if node.depth < _PROBE_DEPTH and not self.rule.vacuous:
                    candidates += branching.size_candidates(x, lp.fixings, 1)
                probe = partial(self._probe, warm)
                branch = yield from branching.strongest(candidates, lp.fixings, probe, 0.01 * self.unit)
                return Split(lp.fixings, branch, warm, size)
        self.try_clustering(lp.fixings.classes)
        return None

    def _iterate(self, lp: PairLP, pace: Pace) -> Point:
        objective = lp.objective.astype(np.float64)
        if self.lp_method == "pdlp":
            from fairopt.exact import pdlp

            return pdlp.iterate(lp.matrix, objective, lp.point, _PDLP_ITERATIONS, min(1.0, self.watch.remaining))
        return sweep(lp.matrix, objective, lp.point, pace.step / self.unit, SWEEPS, self.watch.flag)

    def _cut(self, lp: PairLP, mean: Point, x: Floats, pace: Pace) -> None:
        """Triangles and fairness rows from the start; 2-partition rows once the point has settled a little."""
        classes, leaders = lp.class_matrix(mean.x), lp.fixings.leaders
        n = len(classes)
        found = self.count_rows.violated(x, lp.fixings.sizes, 0.02)
        found = found.join(separation.triangles(classes, leaders, 0.02, min(n * n // 4 + 8, 60_000), self.rng))
        limit = found.size + 6 * n
        if pace.seeks_partitions:
            found = found.join(separation.partitions(classes, leaders, 0.05, 16 * n, pace.hubs, self.rng))
        lp.renew_rows(mean.y, found, limit, self.rng)

    def _probe(self, warm: Warm, fixings: Fixings) -> tuple[float, int]:
        lp = PairLP(self.instance, fixings, warm)
        pace = Pace.start(at_root=False)
        self._cut(lp, lp.point, lp.vertex_matrix(lp.point.x), pace)
        return min(lp.bound(self._iterate(lp, pace).y).value, self.cost), self._work(lp)

    def _work(self, lp: PairLP) -> int:
        classes = len(lp.fixings.apart)
        sweeps = SWEEPS * (1.5 * len(lp.matrix.column) + 6 * lp.rows.size + lp.columns / 2)
        return int(600_000 + sweeps + 300 * lp.rows.size + classes**3 / 20 + 400 * classes**2)


def _used_rows(dual: RowDual) -> RowDual:
    used = np.flatnonzero(dual.multipliers)
    return RowDual(dual.scale, dual.rows.take(used), dual.multipliers[used])
