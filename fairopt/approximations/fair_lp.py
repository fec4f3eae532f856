"""Ahmadian and Negahbani (arXiv 2206.05050): solve the fair LP, and carve out balls that are dense and nearly fair.

It is bicriteria. A cluster may exceed a cap by the factor 1 + ε, and what no ball takes is left as singletons, which
are exempt. So its cost may lie under the fair optimum. The parameters are those of the authors' experiments.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fairopt.approximations.algorithm import Job, Prepared
from fairopt.exact.fixings import Fixings
from fairopt.exact.pairs.families import count
from fairopt.exact.pairs.relaxation import PairLP, Warm
from fairopt.exact.textbook.ilp import pair_matrix, textbook_model
from fairopt.fairlets.lp_rounding import triangle_rows, worst_triangles
from fairopt.models.backends import solve_program
from fairopt.problem.arrays import Bools, Floats, Ints
from fairopt.problem.choices import DEFAULT_SECONDS
from fairopt.problem.errors import OptionError
from fairopt.problem.limits import MAX_ROUNDING_VERTICES, check_method_size
from fairopt.problem.measures import cluster_counts, mean_weight
from fairopt.problem.messages import named, setting
from fairopt.problem.problem import Problem
from fairopt.runtime.jit import helper, kernel
from fairopt.runtime.watch import Stopped, Watch

EPSILON = Fraction(1, 100)
_RADII, _DENSITIES, _ORDERS = np.arange(1, 6) / 10, np.arange(1, 11) / 20, 20  # ρ; σ over ρ; and runs for each
_TOLERANCE = 1e-3  # on a distance and on the LP's gap: far below the steps of ρ and σ
_STEP, _SWEEPS = 0.3, 40  # as for the LP of the paper's rounding
_ROUNDS_WITH_DROPPING = 40  # after which rows stay, or they would cycle


class Breach(NamedTuple):
    violation: Fraction  # the most that a share exceeds its cap by, as a part of the cap, outside singletons
    exempt: Fraction  # the share of the vertices that are singletons


def breach(problem: Problem, labels: Ints) -> Breach:
    sizes, counts = cluster_counts(problem.instance.membership, labels)
    over = np.argwhere((counts > problem.primitives.count_limits[1][sizes]) & (sizes > 1)[:, None]).tolist()
    shares = (Fraction(int(counts[c, g]), int(sizes[c])) / problem.primitives.upper[g] - 1 for c, g in over)
    return Breach(max(shares, default=Fraction(0)), Fraction(int((sizes == 1).sum()), problem.instance.n))


def check(problem: Problem) -> None:
    """A floor is no obstacle where the other colors' caps imply it."""
    primitives = problem.primitives
    check_method_size(problem.instance.n, MAX_ROUNDING_VERTICES, "fair-lp", setting(method="search"))
    implied = [
        Fraction(0) if problem.instance.overlapping else 1 - sum(primitives.upper) + cap for cap in primitives.upper
    ]
    if any(floor and floor > least for floor, least in zip(primitives.lower, implied)):
        raise OptionError(
            f"fair-lp knows caps only, and {named('fairness', problem.fairness.spec)} sets a floor.",
            f"Use {setting(method='exact')}.",
        )


def prepare(job: Job) -> Prepared:
    problem, instance, watch = job.problem, job.instance, job.watch.share(DEFAULT_SECONDS)
    together, is_solved = _by_backend(job) if job.backend else solve_lp(problem, watch)
    distance, sizes = np.round(1 - together, 3), np.arange(instance.n + 1, dtype=object)[:, None]
    caps = np.array([cap * (1 + EPSILON) for cap in problem.primitives.upper], dtype=object)
    most, settings = (sizes * caps // 1).astype(np.int64), np.array([(r, r * d) for r in _RADII for d in _DENSITIES])

    def draw(rng: np.random.Generator) -> Ints:
        orders = rng.permuted(np.tile(np.arange(instance.n), (_ORDERS, 1)), axis=1)
        best, labels, ball, counts = np.zeros((4, instance.n + len(caps)), dtype=np.int64)
        scratch = labels, ball, counts
        _best_carving(instance.weights, distance, instance.membership, most, settings, orders, best, *scratch)
        return best[: instance.n]

    return Prepared(draw, None, () if is_solved else ("the LP was cut short, and its last point was rounded",))


def _by_backend(job: Job) -> tuple[Floats, bool]:
    """The same as `solve_lp`. The fair LP is the relaxation of the textbook model."""
    outcome = solve_program(textbook_model(job.problem).relaxed(), job.backend or "highs", job.watch, job.threads)
    if outcome.values is None:
        raise Stopped
    return pair_matrix(job.instance.n, outcome.values), outcome.optimal


def solve_lp(problem: Problem, watch: Watch) -> tuple[Floats, bool]:
    """How far each two vertices are together, and whether that is optimal. All triangle rows hold, added lazily."""
    instance = problem.instance
    rng, n = np.random.default_rng(0), instance.n
    caps = [(g, cap) for g, (_, cap) in enumerate(problem.primitives.reachable_shares) if cap < 1]
    table = np.array([(v, g, cap.denominator, -cap.numerator, 0) for v in range(n) for g, cap in caps]).reshape(-1, 5)
    rows = count.recipes(table[:, 0], table[:, 1], table[:, 2:])
    lp = PairLP(problem, Fixings.none(n), Warm.cold(instance, rows))
    unit, rounds, bound = mean_weight(instance), 0, 0.0
    while True:
        mean = lp.iterate(_STEP / unit, _SWEEPS + rounds, watch.flag)
        watch.spend(lp.work * (_SWEEPS + rounds) / lp.sweeps)
        together, (apex, excess) = lp.vertex_matrix(mean.x).astype(np.float64), worst_triangles(lp, mean.x)
        shares = together @ instance.membership / together.sum(axis=1, keepdims=True)
        worst = max([excess.max(initial=0), *(shares[:, g].max() - float(cap) for g, cap in caps)])
        bound, value = max(bound, lp.bound(mean.y).value), lp.constant + float(lp.objective @ mean.x)
        is_solved = worst <= _TOLERANCE and abs(value - bound) <= _TOLERANCE * max(unit, bound)
        if is_solved or watch.stopped:
            return together, is_solved
        rounds += 1
        kept = mean.y + (rounds > _ROUNDS_WITH_DROPPING) * 1e-12
        lp.shards[0].renew(kept, rows.join(triangle_rows(lp, apex, excess, rng)), rows.size + n * n // 2, rng)


@helper
def _ball_size(
    distance: Floats, membership: Bools, most: Ints, shape: Floats, u: int, labels: Ints, ball: Ints, counts: Ints
) -> int:
    """List the free vertices within ρ of u. Returns their number, or 0 unless they are dense and nearly fair."""
    size, total = 0, 0.0
    for v in range(len(distance)):
        if labels[v] < 0 and distance[u, v] <= shape[0] + 1e-9:
            ball[size], size, total = v, size + 1, total + distance[u, v]
    if total > shape[1] * size + 1e-9:
        return 0
    for g in range(most.shape[1]):
        counts[g] = 0
        for v in ball[:size]:
            counts[g] += membership[v, g]
        if counts[g] > most[size, g]:
            return 0
    return size


@kernel
def _best_carving(
    weights: Ints,
    distance: Floats,
    membership: Bools,
    most: Ints,
    settings: Floats,
    orders: Ints,
    best: Ints,
    labels: Ints,
    ball: Ints,
    counts: Ints,
) -> None:
    """Carve balls for each (ρ, σ) and order of centers, and keep the cheapest clustering. O(n²) a pass over centers."""
    n, most_inside = len(distance), -(1 << 62)
    for shape in settings:
        for order in orders:
            for v in range(n):
                labels[v] = -1
            inside = place = failures = 0
            while failures < n:
                u, place, failures = order[place], (place + 1) % n, failures + 1
                size = _ball_size(distance, membership, most, shape, u, labels, ball, counts) if labels[u] < 0 else 0
                for i in range(size):
                    labels[ball[i]], failures = u, 0
                    for j in range(i):
                        inside += weights[ball[i], ball[j]]
            if inside > most_inside:
                most_inside = inside
                for v in range(n):
                    best[v] = v if labels[v] < 0 else labels[v]
