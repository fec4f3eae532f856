"""Lines 2 to 4 of the paper's algorithm: the reduced instance, its clustering, and the expansion back."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from fairopt.exact.engine import solve_exactly
from fairopt.exact.textbook.subsets import solve_by_subsets
from fairopt.fairlets import lp_rounding
from fairopt.fairlets.metric import Between, Parts
from fairopt.fairlets.plan import Plan
from fairopt.fairlets.sharp import RHO_LP, RHO_PIVOT
from fairopt.heuristics import baselines
from fairopt.problem.arrays import Bools, Floats, Ints
from fairopt.problem.instance import Instance
from fairopt.problem.limits import MAX_ROUNDING_VERTICES, check_method_size
from fairopt.problem.measures import cost, labels_of
from fairopt.problem.messages import named, setting
from fairopt.problem.problem import Problem
from fairopt.runtime.watch import Watch

_RECURSION_FAIRLETS = 12
_LP_VERTICES = 150


def reduced_instance(between: Between, weights: str = "majority") -> Instance:
    """One vertex a fairlet. A pair weighs its majority count, with that sign, and a tie is positive.

    With `net` weights, positive minus negative, the reduced cost is the true cost less the constant fcost.
    """
    positive, negative = between
    return Instance(positive - negative if weights == "net" else np.where(positive >= negative, positive, -negative))


def signs_of(reduced: Instance) -> Instance:
    """The reduced instance without its weights. A net weight of 0 is a tie, and so positive."""
    return Instance(2 * (reduced.weights >= 0).view(np.int8) - 1)


def expand(parts: Parts, reduced_labels: Ints) -> Ints:
    """Each vertex goes where its fairlet went."""
    return reduced_labels[labels_of(parts, sum(map(len, parts)))]


class Solver(NamedTuple):
    """Draws clusterings of a reduced instance, within a factor `beta` of its optimum in expectation, if that is set.

    `chance` is set where it rounds by random pivots. `finished` is false where the time limit cut its work short.
    """

    draw: Callable[[np.random.Generator], Ints]
    beta: float | None
    chance: Floats | Bools | None = None
    finished: bool = True


def default_reduced_solver(vertices: int) -> str:
    """The theorem's LP rounding while it is quick; above that, the local search of the paper's experiments."""
    return "lp" if vertices <= _LP_VERTICES else "local"


def reduced_solver(name: str, reduced: Instance, plan: Plan, watch: Watch, threads: int = 1) -> Solver:
    """`lp` and `pivot` see only the signs, which costs the factor of the paper's lemma."""
    if name not in ("lp", "pivot"):
        return color_blind_solver(name, reduced, reduced, watch, threads)
    solver = color_blind_solver(name, reduced, signs_of(reduced), watch, threads)
    return solver._replace(beta=solver.beta and plan.beta(solver.beta))


def color_blind_solver(
    name: str, instance: Instance, signs: Instance, watch: Watch, threads: int = 1, tie_seed: int = 0
) -> Solver:
    """`lp` and `pivot` work on the `signs`, and their factor is for those; `local` and `exact` see the weights."""
    if name == "local":
        return Solver(partial(baselines.local, instance), None)
    if name == "pivot":
        return Solver(partial(baselines.pivot_once, signs), RHO_PIVOT, signs.weights > 0)
    check_method_size(
        instance.n,
        MAX_ROUNDING_VERTICES,
        f"{named('reduced', name)}, in its color-blind step,",
        setting(reduced="local"),
    )
    if name == "exact":
        labels, proved = optimum_without_colors(instance, watch, threads, tie_seed)
        return Solver(lambda _: labels, 1 if proved else None, finished=proved)
    lp = lp_rounding.triangle_lp(signs, watch)
    shortfall = 1 if lp.solved else lp.value / lp.bound if lp.bound > 0 else None
    chance = lp_rounding.joining_chance(signs.weights, lp.distance)
    return Solver(partial(lp_rounding.round_by_pivots, chance), shortfall and RHO_LP * shortfall, chance, lp.solved)


def optimum_without_colors(instance: Instance, watch: Watch, threads: int = 1, seed: int = 0) -> tuple[Ints, bool]:
    """The best clustering found in the watch's time, and whether it is proved optimal."""
    problem = Problem.of(instance, "none")
    if instance.n <= _RECURSION_FAIRLETS and (found := solve_by_subsets(problem)):
        return found[0], True
    answer = solve_exactly(problem, np.random.default_rng(seed), watch, threads)
    return answer.labels, answer.lower_bound == cost(instance, answer.labels)
