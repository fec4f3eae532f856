"""The 2.06-approximation of Chawla, Makarychev, Schramm and Yaroslavtsev (STOC 2015), on which the theorems rest."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fairopt.exact.fixings import Fixings
from fairopt.exact.pairs.families import partition
from fairopt.exact.pairs.relaxation import PairLP, Warm
from fairopt.exact.pairs.rows import Rows
from fairopt.exact.textbook.subsets import inside_weights
from fairopt.problem.arrays import Floats, Ints
from fairopt.problem.instance import Instance
from fairopt.problem.problem import Problem
from fairopt.runtime.jit import kernel
from fairopt.runtime.watch import Watch

_A, _B = 0.19, 0.5095
_TOLERANCE = 1e-5


class Metric(NamedTuple):
    """LP distances that obey every triangle inequality. The LP's optimum lies from `bound` to their `value`."""

    distance: Floats
    value: float
    bound: float

    @property
    def solved(self) -> bool:
        return self.value <= self.bound * (1 + _TOLERANCE) + 1e-9


def triangle_lp(signs: Instance, watch: Watch) -> Metric:
    """min Σ_{E⁺} x + Σ_{E⁻} (1 − x) over metrics x ≤ 1, with triangles added lazily, until the gap is 0.001%."""
    rng, n = np.random.default_rng(0), signs.n
    lp = PairLP(Problem.of(signs, "none"), Fixings.none(n), Warm.cold(signs, Rows.of([])))
    mean, bound, rounds = lp.point, 0.0, 0
    best = Metric(np.full((n, n), 0.5), lp.columns / 2, 0.0)
    while True:
        # Vertices of this LP are mostly halves, thirds or quarters, so snapping often ends the search at once.
        for x in (np.rint(mean.x * 12) / 12, mean.x):
            together, (apex, excess) = _square(lp, x), worst_triangles(lp, x)
            blend = excess.max(initial=0) / (excess.max(initial=0) + 0.5)  # all halves has a slack of ½ in every row
            value = lp.constant + float((lp.objective * (x + blend * (0.5 - x))).sum())
            if value <= best.value:
                best = Metric(1 - together - blend * (0.5 - together), value, 0.0)
        best = best._replace(bound=bound)
        if best.solved or watch.stopped:
            return best
        found = triangle_rows(lp, apex, excess, rng)
        kept = mean.y + (rounds > 40) * 1e-12  # in the end rows stay, or they cycle
        lp.shards[0].renew(kept, found, n * n // 2, rng)
        rounds += 1
        sweeps = 40 + 2 * rounds
        mean = lp.iterate(0.3, sweeps, watch.flag)
        watch.spend(lp.work * sweeps / lp.sweeps)
        bound = max(bound, lp.bound(mean.y, 40).value)


def _square(lp: PairLP, x: Floats) -> Floats:
    together = np.zeros((lp.instance.n,) * 2)
    together[lp.first, lp.second] = together[lp.second, lp.first] = x
    return together


def worst_triangles(lp: PairLP, x: Floats) -> tuple[Ints, Floats]:
    """For each pair, the apex of its most violated triangle row, and the violation."""
    apex, excess = np.zeros(lp.columns, dtype=np.int64), np.zeros(lp.columns)
    _worst_triangles(_square(lp, x), lp.first, lp.second, apex, excess)
    return apex, excess


def triangle_rows(lp: PairLP, apex: Ints, excess: Floats, rng: np.random.Generator) -> Rows:
    """Those of the worst triangles that are violated, in random order."""
    violated = rng.permutation(np.flatnonzero(excess > 1e-9))
    return partition.stars(apex[violated], lp.first[violated], lp.second[violated])


@kernel
def _worst_triangles(x: Floats, first: Ints, second: Ints, apex: Ints, excess: Floats) -> None:
    """Try every apex for every pair. O(n³)."""
    for pair in range(len(first)):
        u, w = first[pair], second[pair]
        for v in range(len(x)):
            if x[u, v] + x[w, v] - x[u, w] - 1 > excess[pair]:
                apex[pair], excess[pair] = v, x[u, v] + x[w, v] - x[u, w] - 1


def joining_chance(signs: Ints, distance: Floats) -> Floats:
    """1 − f(x): f(x) = x on a negative pair; on a positive one it rises as a square from 0 at a to 1 at b."""
    return 1 - np.where(signs > 0, np.clip((distance - _A) / (_B - _A), 0, 1) ** 2, distance)


def round_by_pivots(chance: Floats, rng: np.random.Generator) -> Ints:
    """Each remaining vertex joins a random pivot with its chance; repeat with those left."""
    labels = np.full(len(chance), -1)
    for pivot in rng.permutation(len(chance)):
        if labels[pivot] < 0:
            labels[(labels < 0) & (rng.random(len(chance)) < chance[pivot])] = labels[pivot] = pivot
    return labels


def sampled_inside(chance: Floats, weights: Ints, draws: int, rng: np.random.Generator) -> Ints:
    """The weight kept together in each of many runs of `round_by_pivots`."""
    inside, waiting = np.zeros(draws, dtype=np.int64), np.arange(len(chance))
    _sample(chance, weights.astype(np.int64), int(rng.integers(2**31)), waiting, inside)
    return inside


@kernel
def _sample(chance: Floats, weights: Ints, seed: int, waiting: Ints, inside: Ints) -> None:
    """Each cluster is swapped to the end of those that are `waiting`. O(n²) a draw."""
    np.random.seed(seed)
    for draw in range(len(inside)):
        left = len(waiting)
        while left:
            end, pivot = left, waiting[int(np.random.random() * left)]
            for place in range(end - 1, -1, -1):
                v = waiting[place]
                if v == pivot or np.random.random() < chance[pivot, v]:
                    for u in waiting[left:end]:
                        inside[draw] += weights[v, u]
                    left -= 1
                    waiting[place], waiting[left] = waiting[left], v


def expected_inside(chance: Floats, weights: Ints) -> float:
    """The exact mean of the weight that `round_by_pivots` keeps together, in O(n²·3ⁿ) time."""
    expected = np.zeros(1 << len(weights))
    _expect(chance, inside_weights(weights), expected)
    return float(expected[-1])


@kernel
def _expect(chance: Floats, inside: Ints, expected: Floats) -> None:
    """expected[S]: the mean weight kept together when pivots round the vertices of the subset S."""
    for subset in range(1, len(expected)):
        total, pivots = 0.0, 0
        for pivot in range(len(chance)):
            if not subset >> pivot & 1:
                continue
            pivots += 1
            others = left = subset ^ (1 << pivot)
            while True:
                odds = 1.0
                for v in range(len(chance)):
                    if others >> v & 1:
                        odds *= 1 - chance[pivot, v] if left >> v & 1 else chance[pivot, v]
                total += odds * (inside[subset ^ left] + expected[left])
                if left == 0:
                    break
                left = (left - 1) & others
        expected[subset] = total / pivots
