"""An LP with a variable for each edge, and for each other pair that a star mentions. It bounds, and does not branch."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from fairopt.exact.lp.matrix import Matrix, add_rows
from fairopt.exact.lp.sweeps import Point, sweep
from fairopt.exact.pairs.cut_loop import CutLoop
from fairopt.exact.part import Part
from fairopt.exact.plugins.sparse_lp import estimates, stars
from fairopt.exact.plugins.sparse_lp.counts import StrangerRows
from fairopt.exact.plugins.sparse_lp.parameters import SparseLPParameters
from fairopt.exact.proof.spool import line
from fairopt.exact.urgent_bound import UrgentBound
from fairopt.problem.arrays import Bools, Floats, Ints

_SCALE = 1 << 14  # of the integer multipliers; the checker takes four times that
_ROW_MASS = 2**58  # of Σ multiplier·‖row‖₁; likewise


class SparseLP(UrgentBound):
    """Each step renews the stars, or sweeps the rows. The variables are the strangers, and then the pairs in `keys`."""

    name = "sparse LP"
    mark = "sparse"
    version = 3

    def __init__(self, part: Part, parameters: SparseLPParameters, rng: np.random.Generator) -> None:
        super().__init__(part)
        n = part.instance.n
        graph = part.instance.sparse
        assert graph, "the plug-in suits no other"
        self.parameters = parameters
        self.rng = rng
        self.n = n
        self.usual = graph.usual
        vertex = np.arange(n).repeat(np.diff(graph.start))
        once = vertex < graph.neighbor
        self.edges = (vertex * n + graph.neighbor)[once].astype(np.int32)
        self.extra = graph.extra[once]
        self.counts = StrangerRows(part.primitives, parameters)
        self.keys = self.edges
        self.strangers = n * self.counts.kinds
        self.x: Floats = np.concatenate((np.zeros(self.strangers), self.extra + self.usual > 0))
        self.table = np.zeros((0, stars.WIDTH), dtype=np.int16)
        self.y = np.zeros(0)
        self.lengths, self.places, self.values = stars.entries(self.table, n)  # places in `keys`
        self._marks = rng.integers(2**58, size=(2, n + 1))
        self._names = np.zeros(0, dtype=np.int64)
        self._marks[:, -1] = 0
        self._best: tuple[float, dict[str, Any]] = -np.inf, {}
        self._rounds = self._run()

    def step(self) -> int:
        work = next(self._rounds, None)
        self.finished = work is None
        return work or 0

    def steps(self, claim: int) -> Iterator[bytes]:
        yield line(self._best[1])

    def _run(self) -> Iterator[int]:
        loop = CutLoop.start(self.parameters.lp, at_root=True)
        mean = Point(self.x, self.y)
        stop = self.part.watch.flag
        while self.lower_bound < self.cost:
            self.counts.renew(self.keys, mean.x, mean.y[len(self.y) :])
            self._renew_stars(mean.x[self.strangers :], mean.y[: len(self.y)] > 0)
            yield estimates.renewal(len(self.places), len(self.x))
            matrix = self._matrix()
            costs = np.full(len(self.keys), -self.usual)
            costs[np.searchsorted(self.keys, self.edges)] -= self.extra
            objective = np.concatenate((np.full(self.strangers, -self.usual * self.counts.at_one / 2), costs))
            y = np.concatenate((self.y, self.counts.y[self.counts.held]))
            step = loop.step / self.part.unit
            mean = sweep(matrix, objective, Point(self.x, y), step, self.parameters.sparse_sweeps, stop)
            self.y, self.counts.y[self.counts.held] = y[: len(self.y)], y[len(self.y) :]
            bound = self._bound(matrix, costs, mean.y)
            gap = max(self.cost - self._best[0], 1)
            loop.record(bound, self.part.instance.positive_weight + float((objective * mean.x).sum()), gap)
            yield self.parameters.sparse_sweeps * estimates.sweep(len(matrix.column), len(y), len(self.x))
            if loop.is_slow(self.parameters.sparse_patience, gap):
                return

    def _renew_stars(self, x: Floats, kept: Bools) -> None:
        """Pairs come and go with the stars that mention them."""
        in_kept = kept.repeat(self.lengths)
        entries_a_star = self.lengths.mean() if len(self.lengths) else stars.WIDTH
        room = min(int((self.parameters.most_entries - in_kept.sum()) / entries_a_star), self.parameters.stars_a_round)
        found = stars.violated(self.n, self.keys, x, room, self.rng, self.part.watch.flag)
        names, first = np.unique(self._marks[0, found[:, 0]] + self._marks[1, found[:, 1:]].sum(axis=1), True)
        is_new = np.isin(names, self._names[kept], invert=True)
        order = first[is_new].argsort()
        found = found[first[is_new][order]]
        names = names[is_new][order]
        lengths, keys, values = stars.entries(found, self.n)

        stays = x > 0
        places = self.places[in_kept]
        stays[places] = True
        every = np.sort(np.concatenate((self.edges, self.keys[stays], keys)))
        every = every[np.diff(every, prepend=-1) > 0]
        moved = np.searchsorted(every, self.keys).astype(np.int32)
        point = np.zeros(self.strangers + len(every))
        point[: self.strangers] = self.x[: self.strangers]
        point[self.strangers + moved[stays]] = self.x[self.strangers :][stays]
        self.keys = every
        self.x = point
        self.places = np.concatenate((moved[places], np.searchsorted(every, keys)), dtype=np.int32)
        self.values = np.concatenate((self.values[in_kept], values))
        self.lengths = np.concatenate((self.lengths[kept], lengths))
        self.table = np.concatenate((self.table[kept], found))
        self._names = np.concatenate((self._names[kept], names))
        self.y = np.pad(self.y[kept], (0, len(found)))

    def _matrix(self) -> Matrix:
        """The stars, and then the rows on counts."""
        counts = self.counts.matrix(self.keys)
        start = np.concatenate(([0], self.lengths, np.diff(counts.start))).cumsum().astype(np.uint32)
        column = np.concatenate((self.places + self.strangers, counts.column), dtype=np.int32).view(np.uint32)
        rhs = np.concatenate((np.ones_like(self.lengths), counts.rhs))
        return Matrix(start, column, np.concatenate((self.values, counts.value)), rhs, np.zeros(len(rhs), np.bool_))

    def _bound(self, matrix: Matrix, costs: Ints, y: Floats) -> float:
        """In exact integers. A pair with no variable has no negative reduced cost, so it adds nothing."""
        of_stars, of_counts = np.split(np.maximum(y, 0) * _SCALE, [len(self.y)])
        norms = abs(self.counts.facets[:, 1:]).sum(axis=1)[np.nonzero(self.counts.held)[0]] * float(self.n)
        if not stars.WIDTH**2 * of_stars.sum() + (norms * of_counts).sum() < _ROW_MASS:
            return 0.0
        charges = self.counts.whole(of_counts, -self.usual * _SCALE // 2)
        of_stars = np.rint(of_stars).astype(np.int64)
        multipliers = np.concatenate((of_stars, charges[self.counts.held]))
        total = np.zeros(len(self.x), np.int64)
        add_rows(matrix, multipliers, total)
        losses = np.minimum(total[self.strangers :] + _SCALE * costs, 0)
        scaled = _SCALE * self.part.instance.positive_weight - int(multipliers @ matrix.rhs)
        scaled += (int((losses >> 24).sum()) << 24) + int((losses & (1 << 24) - 1).sum())  # the sum may pass 64 bits
        if scaled / _SCALE > self._best[0] and -(-scaled // _SCALE) >= self.lower_bound:
            used = self.table[of_stars > 0]
            step = {"step": "sparse", "scale": _SCALE, "facets": self.counts.facets, "products": charges}
            step |= {"lengths": (used >= 0).sum(axis=1), "stars": used[used >= 0], "charges": of_stars[of_stars > 0]}
            self._best = scaled / _SCALE, step
            self.lower_bound = -(-scaled // _SCALE)
        return scaled / _SCALE
