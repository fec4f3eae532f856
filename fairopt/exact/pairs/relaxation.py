"""The pair relaxation at one node: an LP in x[u,v] ∈ [0, 1] whose rows come and go, and its integer-safe bound."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from fairopt.exact import estimates
from fairopt.exact.fixings import Fixings
from fairopt.exact.lp.matrix import Matrix, add_rows
from fairopt.exact.lp.sweeps import Point, sweep, sweep_side_by_side
from fairopt.exact.pairs import squares
from fairopt.exact.pairs.cut_loop import CutLoop
from fairopt.exact.pairs.families.family import NO_CUTS, Family, Kind, View
from fairopt.exact.pairs.families.registry import KINDS, expand
from fairopt.exact.pairs.parameters import PAIR_LP, PairLPParameters
from fairopt.exact.pairs.rows import Rows
from fairopt.exact.pairs.shard import Shard
from fairopt.problem.arrays import Floats, Ints
from fairopt.problem.instance import Instance
from fairopt.problem.problem import Problem
from fairopt.runtime.thread_pool import ThreadPool

_SCALE_BITS = 20  # of the integer multipliers, unless the weights leave less room
_SUM_BITS = 59  # of any sum in a bound; the checker takes twice that


class Warm(NamedTuple):
    """Where an LP starts: the rows and their multipliers, by shard, and x as a matrix of vertices."""

    rows: Sequence[Rows]
    y: Sequence[Floats]
    x: Floats
    factor: Floats | None = None  # of the squares, where they are in use

    @classmethod
    def cold(cls, instance: Instance, rows: Rows, shards: int = 1) -> Warm:
        parts = [rows.take(np.arange(shard, rows.size, shards)) for shard in range(shards)]
        return cls(parts, [np.zeros(part.size) for part in parts], (instance.weights > 0).astype(np.float32))

    @property
    def bytes(self) -> int:
        matrices = self.x.nbytes * (1 if self.factor is None else 2)
        return matrices + sum(rows.data.nbytes + 2 * y.nbytes for rows, y in zip(self.rows, self.y))


class Bound(NamedTuple):
    """`scaled / scale` is a lower bound, by these integer multipliers. `reduced` holds the reduced costs."""

    scaled: int
    scale: int
    reduced: Ints
    rows: Sequence[Rows]  # by shard
    multipliers: Sequence[Ints]
    squares: Ints | None = None

    @property
    def value(self) -> float:
        return self.scaled / self.scale

    @property
    def version(self) -> int:
        """Of the certificate's format that its step needs. The kind with the highest number is the newest."""
        newest = KINDS[max(rows.kinds.max(initial=0) for rows in self.rows)]
        return newest.version if self.squares is None else max(newest.version, squares.VERSION)

    def step(self) -> dict[str, Any]:
        """As a certificate has it: the rows with a multiplier, kind by kind."""
        step: dict[str, Any] = {"step": "rows", "scale": self.scale}
        for kind in KINDS:
            rows, multipliers = self.used(kind)
            if rows.size:
                step[kind.name] = kind.step(rows) | {"multipliers": multipliers}
        if self.squares is not None:
            step["square"] = squares.step(self.squares)
        return step

    def used(self, kind: Kind) -> tuple[Rows, Ints]:
        """The rows of one kind that have a multiplier, shortest first, and those multipliers."""
        rows = reduce(Rows.join, self.rows)
        multipliers = np.concatenate(self.multipliers)
        chosen = np.flatnonzero((rows.kinds == kind.number) & (multipliers != 0))
        chosen = chosen[np.argsort(rows.lengths[chosen], kind="stable")]
        return rows.take(chosen), multipliers[chosen]


class PairLP:
    """One variable for each undecided pair of classes. Decided pairs are constants, and cost no time.

    With a thread pool, the rows stay in the shards that `warm` has them in. Multipliers come shard after shard.
    """

    def __init__(
        self,
        problem: Problem,
        fixings: Fixings,
        warm: Warm,
        thread_pool: ThreadPool | None = None,
        parameters: PairLPParameters = PAIR_LP,
    ) -> None:
        instance = problem.instance
        self.parameters = parameters
        self.is_large = len(fixings.apart) > parameters.large_above
        self.sweeps = parameters.large_sweeps if self.is_large else parameters.sweeps  # of a usual round
        self.instance = instance
        self.fixings = fixings
        self.thread_pool = thread_pool or ThreadPool()
        self.first, self.second = self._variables()
        self.columns = len(self.first)
        code = -1 - np.eye(len(fixings.apart), dtype=np.int32)
        code[self.first, self.second] = code[self.second, self.first] = np.arange(self.columns)
        self.variable = code[np.ix_(fixings.classes, fixings.classes)]
        weights = fixings.summed(instance.weights)
        np.fill_diagonal(weights, weights.diagonal() // 2)
        self.objective = -weights[self.first, self.second]
        self.constant = instance.positive_weight - int(weights.trace())
        self.x = warm.x[fixings.leaders[self.first], fixings.leaders[self.second]].astype(np.float64)
        self.factor = self._mean_factor = warm.factor
        matrix_of = partial(
            expand, variable=self.variable, columns=self.columns, membership=problem.primitives.membership
        )
        parts = (
            list(zip(warm.rows, warm.y)) if thread_pool else [(reduce(Rows.join, warm.rows), np.concatenate(warm.y))]
        )
        self.shards = self.thread_pool.map(lambda part: Shard(*part, matrix_of, self.is_large, parameters), parts)

    def _variables(self) -> tuple[Ints, Ints]:
        return self.fixings.free_pairs()

    @property
    def point(self) -> Point:
        return Point(self.x, np.concatenate([shard.y for shard in self.shards]))

    def by_shard(self, y: Floats) -> list[Floats]:
        ends = [*accumulate((shard.rows.size for shard in self.shards), initial=0)]
        return [y[start:end] for start, end in pairwise(ends)]

    def vertex_matrix(self, x: Floats) -> Floats:
        """The variables and constants as a symmetric matrix of vertices."""
        matrix: Floats = np.concatenate((x, (1, 0)), dtype=np.float32).take(self.variable)
        return matrix

    def warm(self) -> Warm:
        rows, y = [shard.rows for shard in self.shards], [shard.y for shard in self.shards]
        return Warm(rows, y, self.vertex_matrix(self.x), self.factor)

    def iterate(self, step: float, sweeps: int, stop: Ints) -> Point:
        """Advance the point, and return its recent average. The squares take a step after every few sweeps."""
        shards = [(shard.matrix, shard.y) for shard in self.shards]
        if self.factor is None:
            return self._swept(shards, self.objective.astype(np.float64), self.x, step, sweeps, stop)
        means = []
        factors = []
        sweeps = sweeps // self.parameters.square_steps
        for _ in range(self.parameters.square_steps):
            pull = squares.multiplier(self.factor, self.fixings)
            objective = self.objective - 2.0 * pull[self.first, self.second]
            before = self.x.copy()
            means.append(self._swept(shards, objective, self.x, step, sweeps, stop))
            factors.append(self.factor)
            if not stop[0]:
                ahead = self.vertex_matrix(2 * self.x - before)  # at the point itself, the two would circle
                self.factor = squares.ascended(pull, ahead, 1 / (2 * step * sweeps), self.fixings)
        self._mean_factor = np.vstack(factors[-2:]) / np.sqrt(np.float32(2))
        return Point(*((one + other) / 2 for one, other in zip(*means[-2:])))

    def _swept(
        self, shards: list[tuple[Matrix, Floats]], objective: Floats, x: Floats, step: float, sweeps: int, stop: Ints
    ) -> Point:
        if len(shards) > 1:
            return sweep_side_by_side(shards, objective, x, step, sweeps, stop, self.thread_pool)
        return sweep(shards[0][0], objective, Point(x, shards[0][1]), step, sweeps, stop)

    def bound(self, y: Floats, bits: int = _SCALE_BITS, sum_bits: int = _SUM_BITS) -> Bound:
        """constant − y·b + Σ min(0, c + Aᵀy), which is valid for any y of the right signs, in exact integers."""
        factor = self._mean_factor
        total = self.instance.total_weight
        reach = total + self._reach(y) + (0 if factor is None else squares.reach(factor))  # no sum exceeds this
        if not reach < 2**sum_bits:
            y = np.zeros_like(y)
            factor = None
            reach = total
        finest = bits if factor is None else squares.BITS
        scale = 1 << max(0, min(finest, sum_bits - int(reach).bit_length()))

        def added_up(part: tuple[Shard, Floats]) -> tuple[Ints, Ints, int]:
            matrix = part[0].matrix
            sums = np.zeros(self.columns, dtype=np.int64)
            multipliers = np.rint(np.where(matrix.equation, part[1], np.maximum(part[1], 0)) * scale).astype(np.int64)
            add_rows(matrix, multipliers, sums)
            return multipliers, sums, int(multipliers @ matrix.rhs)

        multipliers, totals, rights = zip(*self.thread_pool.map(added_up, zip(self.shards, self.by_shard(y))))
        reduced = sum(totals, self.objective * scale)
        right = sum(rights)
        whole = None
        if factor is not None and len(factor):
            whole, pull = squares.whole(factor, scale, self.fixings)
            reduced = reduced - 2 * pull[self.first, self.second]
            right = right + int(pull.trace())
        scaled = self.constant * scale - right + int(np.minimum(reduced, 0).sum())
        return Bound(scaled, scale, reduced, [shard.rows for shard in self.shards], multipliers, whole)

    def _reach(self, y: Floats) -> float:
        """No less than Σ |y|·‖row‖₁."""
        numbers = np.concatenate([shard.rows.kinds for shard in self.shards])
        norms = np.array([kind.most_norm(self.instance.n) for kind in KINDS])[numbers]
        return float((abs(y) * norms).sum())

    def cut(self, families: Sequence[Family], mean: Point, x: Floats, loop: CutLoop, rng: Generator) -> None:
        """Renew the rows. Each shard seeks cuts around its own vertices, so that few are found twice."""
        leaders = self.fixings.leaders
        count = len(self.shards)
        of_classes = x.copy() if len(leaders) == len(x) else x[leaders][:, leaders]
        np.fill_diagonal(of_classes, 0)
        by_shard = self.by_shard(mean.y)
        rngs = [rng, *rng.spawn(count - 1)]

        def renew(s: int) -> None:
            view = View(x, of_classes, self.fixings, loop, rngs[s], self.shards[s].rows, by_shard[s], s, count)
            cuts = [family.violated(view) for family in families]
            found = reduce(Rows.join, (rows for rows, _ in cuts if rows.size), NO_CUTS.rows)
            self.shards[s].renew(by_shard[s], found, sum(quota for _, quota in cuts), rngs[s])

        self.thread_pool.map(renew, range(count))

    @property
    def work(self) -> int:
        """Of one round."""
        entries = sum(len(shard.matrix.column) for shard in self.shards)
        rows = sum(shard.rows.size for shard in self.shards)
        classes = len(self.fixings.apart)
        square_steps = 0 if self.factor is None else self.parameters.square_steps
        return estimates.pair_round(self.sweeps, entries, rows, classes) + square_steps * estimates.square_step(classes)

    def forced(self, bound: Bound, ceiling: int) -> tuple[Ints, Ints]:
        """The pairs of classes that must be together, and apart, in a clustering that costs at most `ceiling`."""
        room = ceiling * bound.scale - bound.scaled
        decided = np.flatnonzero(abs(bound.reduced) > room)
        pairs = np.column_stack((self.first[decided], self.second[decided]))
        reduced = bound.reduced[decided]
        return pairs[reduced < -room], pairs[reduced > room]
