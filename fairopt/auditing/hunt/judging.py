"""One instance's ratio under one pipeline, when its ties fall badly."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np

from fairopt.approximations.algorithm import Job
from fairopt.auditing.analysis import Reference
from fairopt.auditing.hunt import ties
from fairopt.auditing.hunt.choices import CHOOSING, FINE, ROUGH, Cost, Draws, Fairlets, Reduction
from fairopt.auditing.hunt.find import WorstCase, by_id
from fairopt.auditing.pipelines import Later, parse_pipeline
from fairopt.fairlets.decompositions import Decomposition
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
_SEARCH_RUNS, _PROOF_SECONDS = 6, 120


def judge(
    instance: Instance, *, fairness: FairnessSpec = "1/2", pipeline: str = "lp", roughly: bool = False
) -> WorstCase:
    """`roughly` takes few draws, and a short search for the optimum. That only steers a hunt."""
    problem, parsed = Problem.of(instance, fairness), parse_pipeline(pipeline)
    require_feasible(problem)
    draws = ROUGH if roughly else FINE
    rng, best = np.random.default_rng(draws.by_kernel), reference(problem, roughly)
    plan = parsed.plan(problem)
    tied = _tied_fairlets(instance, plan) if plan else []
    if isinstance(parsed, Later):
        worst = tied[0] if tied else None
        if len(tied) > 1:
            worst = max(tied, key=lambda fairlets: sample_later(problem, parsed, fairlets, ROUGH, rng)[0].mean)
        cost = sample_later(problem, parsed, worst, draws, rng)[0]
        return WorstCase._of(problem, str(parsed), cost, best, _stored(instance, worst) if worst else {})
    measured = (
        (reduction.cost(choices, ROUGH if roughly else CHOOSING, rng), reduction, choices)
        for reduction in (Reduction(instance, fairlets, parsed.reduced) for fairlets in tied)
        for choices in reduction.tied_choices(lp_ties=not roughly, is_small=_is_small(instance))
    )
    cost, reduction, choices = max(measured, key=lambda entry: entry[0].mean)
    if cost.margin is not None and not roughly:  # the largest of several means is too large
        cost = reduction.cost(choices, draws, rng)
    arrays = zip(("signs", "lp_point", "reduced_labels"), choices)
    stored = _stored(instance, reduction.fairlets) | {key: array.tolist() for key, array in arrays if array is not None}
    return WorstCase._of(problem, parsed.name_under(problem), cost, best, stored)


def reference(problem: Problem, roughly: bool) -> Reference:
    if not roughly or problem.instance.n <= SMALL_VERTICES:
        return Reference.of(problem, Limits(_PROOF_SECONDS))
    search = Search(problem, np.random.default_rng(0), Watch().flag)
    for _ in range(_SEARCH_RUNS):
        search.step()
    return Reference(search.labels, search.cost, 0)


def sample_later(
    problem: Problem, later: Later, fairlets: Fairlets | None, draws: Draws, rng: np.random.Generator, tie_seed: int = 0
) -> tuple[Cost, Ints]:
    """Its cost, and its worst run. But for the fairlets, its ties fall as the order of the vertices has them."""
    given = Decomposition(list(fairlets.parts), 0) if fairlets else None
    job = Job(problem, Watch(), later.reduced, decomposition=later.decomposition, fairlets=given, tie_seed=tie_seed)
    prepared = METHODS[later.name].prepare(job)
    count = 1 if later.reduced == "exact" else draws.by_python if later.reduced else draws.by_grid
    runs = [prepared.draw(rng) for _ in range(count)]
    costs = [measures.cost(problem.instance, labels) for labels in runs]
    return Cost(costs[0]) if later.reduced == "exact" else Cost.of(costs), runs[int(np.argmax(costs))]


def _is_small(instance: Instance) -> bool:
    return instance.n <= SMALL_VERTICES and not _named_fairlets(instance).parts


def _tied_fairlets(instance: Instance, plan: Plan) -> list[Fairlets]:
    if _is_small(instance):
        return ties.tied_fairlets(instance, plan)
    named = _named_fairlets(instance)
    if named.parts and plan.name != "flow" and not ties.objection(instance, plan, named):
        return [named]
    return [ties.own_fairlets(instance, plan, np.random.default_rng(0))]


def _stored(instance: Instance, fairlets: Fairlets) -> dict[str, Any]:
    stored = {"fairlets": by_id(instance, fairlets.parts)}
    if 0 < len(fairlets.cycles) < len(fairlets.parts):
        stored["cycles"] = by_id(instance, fairlets.cycles)
    return stored


def _named_fairlets(instance: Instance) -> Fairlets:
    """The fairlets that ids such as 7a and 7b propose, as a tie-break to try. Empty for other ids."""
    parts = defaultdict(list)
    for v in np.argsort(instance.kinds, kind="stable"):
        vertex = instance.ids[v]
        if not (vertex[:-1].isdecimal() and vertex[-1].isalpha()):
            return Fairlets([])
        parts[int(vertex[:-1])].append(v)
    return Fairlets([np.array(parts[number]) for number in sorted(parts)])
