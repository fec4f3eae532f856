"""The paper's algorithm, end to end."""

from __future__ import annotations

import numpy as np

from fairopt.fairlets import metric
from fairopt.fairlets.decompositions import decompose
from fairopt.fairlets.plan import plan_for
from fairopt.fairlets.reduction import default_reduced_solver, expand, reduced_instance, reduced_solver
from fairopt.problem.choices import DEFAULT_SECONDS
from fairopt.problem.problem import Problem
from fairopt.problem.result import Answer, Fairlets
from fairopt.runtime.watch import Watch


def solve_by_fairlets(
    problem: Problem,
    rng: np.random.Generator,
    watch: Watch,
    threads: int,
    *,
    decomposition: str | None = None,
    reduced: str | None = None,
    weights: str | None = None,
    backend: str | None = None,
) -> Answer:
    """Decompose into fairlets, cluster the reduced instance with no regard to colors, and expand."""
    instance = problem.instance
    plan = plan_for(problem, decomposition)
    fairlets = decompose(instance, plan, rng, watch, backend, threads)
    between = metric.Between.of(instance, fairlets.parts)
    reduced = reduced or default_reduced_solver(len(fairlets.parts))
    smaller = reduced_instance(between, weights or "majority")
    solver = reduced_solver(reduced, smaller, plan, watch.share(DEFAULT_SECONDS), threads)
    details = Fairlets(
        parts=[[instance.ids[v] for v in part] for part in fairlets.parts],
        objective=fairlets.objective,
        mcost=metric.mcost(instance, fairlets.parts),
        fcost=metric.fcost(between).total,
        decomposition=plan.name,
        reduced=reduced,
    )
    return Answer(
        expand(fairlets.parts, solver.draw(rng)),
        fairlets=details,
        guarantee=plan.guarantee(solver.beta),
        sharp_bound=plan.sharp_bound(reduced) if solver.finished else None,
        in_expectation=reduced != "exact",
    )
