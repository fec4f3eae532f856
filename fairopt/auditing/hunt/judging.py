"""One instance's ratio under one pipeline."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fairopt.approximations.algorithm import Job
from fairopt.auditing.analysis import Reference
from fairopt.auditing.hunt import ties
from fairopt.auditing.hunt.lp_optima import joining_chances
from fairopt.auditing.measure import ratio
from fairopt.auditing.pipelines import Later, Pipeline, parse_pipeline
from fairopt.fairlets import decompositions, lp_rounding, metric, reduction
from fairopt.fairlets.plan import Plan
from fairopt.heuristics.search import Search
from fairopt.methods.registry import METHODS
from fairopt.problem import measures
from fairopt.problem.arrays import Ints
from fairopt.problem.feasibility import require_feasible
from fairopt.problem.instance import Instance
from fairopt.problem.problem import Problem
from fairopt.problem.rules.fairness import FairnessSpec
from fairopt.runtime.watch import Limits, Watch

SMALL_VERTICES = 16
_EXACT_FAIRLETS = 14  # the exact expectation takes about a second there
_NORMAL_QUANTILE = 3.29  # for an interval of 99.9%
_CHOOSING_DRAWS = 20_000  # for each optimum of the LP
_SEARCH_RUNS, _PROOF_SECONDS = 6, 120


class Draws(NamedTuple):
    """How many clusterings a mean takes, by what one costs."""

    by_kernel: int
    by_python: int
    by_grid: int


ROUGH, FINE = Draws(400, 24, 1), Draws(200_000, 4_000, 40)


@dataclass(frozen=True)
class WorstCase:
    """An instance on which an algorithm does badly.

    Attributes
    ----------
    instance : Instance
        The instance.
    pipeline, fairness : str
        The algorithm and the rule.
    cost : float
        The algorithm's expected cost when its ties fall badly.
    optimum : int
        The least cost of a fair clustering.
    ratio : float
        The cost over the optimum. It is infinite against an optimum of 0.
    fairlets : list of list of str
        The fairlets that lead to that cost.
    interval : pair of float, or None
        None where the ratio is exact. Otherwise the ratio lies in it, with a confidence of 99.9%.

    Examples
    --------
    >>> import fairopt
    >>> found = fairopt.worst_case(4, pipeline="exact")
    >>> found.instance.n, found.interval
    (4, None)
    """

    instance: Instance
    pipeline: str
    fairness: str
    cost: float
    optimum: int
    ratio: float
    fairlets: list[list[str]]
    interval: tuple[float, float] | None = None


class _Cost(NamedTuple):
    mean: float
    margin: float | None  # None where it is exact
    parts: Sequence[Sequence[int]] = ()

    @classmethod
    def of(cls, sample: Sequence[float], parts: Sequence[Sequence[int]] = ()) -> _Cost:
        spread = float(np.std(sample, ddof=1)) if len(sample) > 1 else 0.0
        return cls(float(np.mean(sample)), _NORMAL_QUANTILE * spread / len(sample) ** 0.5, parts)


def judge(
    instance: Instance, *, fairness: FairnessSpec = "1/2", pipeline: str = "lp", roughly: bool = False
) -> WorstCase:
    """`roughly` takes few draws, and a short search for the optimum. That only steers a hunt."""
    problem, parsed = Problem.of(instance, fairness), parse_pipeline(pipeline)
    require_feasible(problem)
    draws, name = ROUGH if roughly else FINE, str(parsed)
    if isinstance(parsed, Later):
        cost = _of_later(problem, parsed, draws)
    else:
        plan = parsed.plan(problem)
        cost, name = _of_the_papers(instance, plan, parsed, draws), f"{plan.name}+{parsed.reduced}"
    best = _reference(problem, roughly)
    mean, margin = round(cost.mean, 9), cost.margin or 0
    interval = _ratio(mean - margin, best.cost), _ratio(mean + margin, best.lower_bound)
    fairlets = [[instance.ids[v] for v in part] for part in cost.parts]
    is_exact = cost.margin is None and best.proved
    found = _ratio(mean, best.cost)
    return WorstCase(
        instance, name, problem.fairness.spec, mean, best.cost, found, fairlets, None if is_exact else interval
    )


def _ratio(cost: float, optimum: int) -> float:
    return math.inf if (found := ratio(cost, optimum)) is None else found


def _reference(problem: Problem, roughly: bool) -> Reference:
    if not roughly or problem.instance.n <= SMALL_VERTICES:
        return Reference.of(problem, Limits(_PROOF_SECONDS))
    search = Search(problem, np.random.default_rng(0), Watch().flag)
    for _ in range(_SEARCH_RUNS):
        search.step()
    return Reference(search.labels, search.cost, 0)


def _of_later(problem: Problem, later: Later, draws: Draws) -> _Cost:
    """As `solve` runs it, so its ties fall as the order of the vertices has them."""
    prepared = METHODS[later.name].prepare(Job(problem, Watch(), later.reduced))
    rng = np.random.default_rng(draws.by_kernel)
    if later.reduced == "exact":
        return _Cost(measures.cost(problem.instance, prepared.draw(rng)), None)
    count = draws.by_python if later.reduced else draws.by_grid
    return _Cost.of([measures.cost(problem.instance, prepared.draw(rng)) for _ in range(count)])


def _of_the_papers(instance: Instance, plan: Plan, pipeline: Pipeline, draws: Draws) -> _Cost:
    named = named_fairlets(instance)
    if instance.n <= SMALL_VERTICES and not named:
        cost, worst = ties.worst_cost(instance, plan, pipeline.reduced, lp_ties=draws is FINE)
        return _Cost(cost, None, worst)
    own = decompositions.decompose(instance, plan, np.random.default_rng(0), Watch())
    parts = named if named and _weight(instance, plan, named) == own.objective else own.parts
    between = metric.Between.of(instance, parts)
    net, majority = between.positive - between.negative, reduction.reduced_instance(between).weights
    tie_breaks = [majority, np.where(net == 0, -majority, majority)][: 1 + bool((net == 0).any())]
    options = [Instance(weights) for weights in tie_breaks]
    worse = max(options, key=lambda reduced: _expected(instance, parts, net, reduced, pipeline.reduced, ROUGH).mean)
    return _expected(instance, parts, net, worse, pipeline.reduced, draws)


def _expected(instance: Instance, parts: list[Ints], net: Ints, reduced: Instance, solver: str, draws: Draws) -> _Cost:
    all_apart, listed = instance.positive_weight - int(net.trace()) // 2, [part.tolist() for part in parts]
    rng, between = np.random.default_rng(draws.by_kernel), net * (1 - np.eye(len(net), dtype=np.int64))
    if solver in ("exact", "local"):
        draw = reduction.color_blind_solver(solver, reduced, reduced, Watch()).draw
        count = 1 if solver == "exact" else draws.by_python
        cost = _Cost.of([measures.cost(instance, reduction.expand(parts, draw(rng))) for _ in range(count)], listed)
        return cost._replace(margin=None) if solver == "exact" else cost
    chance, *others = joining_chances(reduced.weights > 0, between, solver, draws is FINE)
    if others:  # the choice has draws of its own, as the largest of several means is too large
        chance = min(
            chance, *others, key=lambda own: lp_rounding.sampled_inside(own, between, _CHOOSING_DRAWS, rng).sum()
        )
    if draws is FINE and reduced.n <= _EXACT_FAIRLETS:
        return _Cost(all_apart - lp_rounding.expected_inside(chance, between), None, listed)
    return _Cost.of((all_apart - lp_rounding.sampled_inside(chance, between, draws.by_kernel, rng)).tolist(), listed)


def named_fairlets(instance: Instance) -> list[Ints]:
    """The fairlets that ids such as 7a and 7b propose, as a tie-break to try. Empty for other ids."""
    parts = defaultdict(list)
    for v, vertex in enumerate(instance.ids):
        if not (vertex[:-1].isdecimal() and vertex[-1].isalpha()):
            return []
        parts[vertex[:-1]].append(v)
    return [np.array(part) for part in parts.values()]


def _weight(instance: Instance, plan: Plan, parts: list[Ints]) -> int | None:
    """What some fairlets weigh in a decomposition's model, or None if that has no such fairlets."""
    colors, phi = instance.kinds, metric.points(instance)
    if plan.name == "flow" or not all(plan.t <= len(part) == len({*colors[part]}) <= plan.largest for part in parts):
        return None
    if plan.name == "partition":
        return metric.mcost(instance, parts)
    distance, paths = metric.distances(phi, phi), [sorted(part, key=colors.__getitem__) for part in parts]
    if plan.name == "hub":
        return min(sum(int(distance[path[hub], path].sum()) for path in paths) for hub in range(plan.colors))
    closed = plan.name == "two-factor"
    return sum(int(distance[edge]) for path in paths for edge in pairwise(path + path[:1] * closed))
