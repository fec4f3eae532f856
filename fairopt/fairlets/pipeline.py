"""The paper's algorithm, from its fairlets on."""

from __future__ import annotations

import numpy as np

from fairopt.fairlets import metric
from fairopt.fairlets.decompositions import Decomposition
from fairopt.fairlets.plan import Plan
from fairopt.fairlets.reduction import default_reduced_solver, expand, reduced_instance, reduced_solver
from fairopt.problem.choices import DEFAULT_SECONDS
from fairopt.problem.instance import Instance
from fairopt.problem.result import Answer, Fairlets
from fairopt.runtime.watch import Watch


def cluster_fairlets(
    instance: Instance,
    plan: Plan,
    fairlets: Decomposition,
    rng: np.random.Generator,
    watch: Watch,
    threads: int,
    reduced: str | None = None,
    weights: str | None = None,
) -> Answer:
    """Cluster the reduced instance with no regard to colors, and expand."""
    between = metric.Between.of(instance, fairlets.parts)
    reduced = reduced or default_reduced_solver(len(fairlets.parts))
    smaller = reduced_instance(between, weights or "majority")
    solver = reduced_solver(reduced, smaller, plan, watch.share(DEFAULT_SECONDS), threads)
    return Answer(
        expand(fairlets.parts, solver.draw(rng)),
        fairlets=described(instance, plan, fairlets, between, reduced),
        guarantee=plan.guarantee(solver.beta),
        sharp_bound=plan.sharp_bound(reduced) if solver.finished else None,
        backend=fairlets.backend,
        in_expectation=reduced != "exact",
    )


def described(instance: Instance, plan: Plan, fairlets: Decomposition, between: metric.Between, step: str) -> Fairlets:
    return Fairlets(
        parts=[[instance.ids[v] for v in part] for part in fairlets.parts],
        objective=fairlets.objective,
        mcost=metric.mcost(instance, fairlets.parts),
        fcost=metric.fcost(between).total,
        decomposition=plan.name,
        reduced=step,
    )
