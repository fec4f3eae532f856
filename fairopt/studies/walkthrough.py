"""Everything that a lesson shows, computed once by the library."""

from __future__ import annotations

import contextlib
from dataclasses import dataclass

import numpy as np

from fairopt.auditing.analysis import Analysis, Reference, Run, Trials
from fairopt.auditing.lemmas import Check, check_proof
from fairopt.fairlets.decompositions import decompose
from fairopt.fairlets.plan import plan_for
from fairopt.fairlets.reduction import default_reduced_solver, reduced_solver
from fairopt.methods.options import method_for
from fairopt.problem.errors import InputError
from fairopt.problem.instance import Instance
from fairopt.problem.limits import check_method_size
from fairopt.problem.messages import either
from fairopt.problem.problem import Problem
from fairopt.problem.rules.fairness import FairnessSpec
from fairopt.runtime.watch import Limits, Stopped, Watch
from fairopt.solver import solve
from fairopt.studies.branch_and_cut import MOST_VERTICES, BranchAndCut
from fairopt.studies.optima import Optima, glance_at_optima

MAX_LESSON_VERTICES = 400
_PLOT = either(typed="fairopt solve --plot", python="plot_clustering")


@dataclass(frozen=True)
class AlgorithmRun:
    """The paper's algorithm, as `solve(method="fairlets")` runs it with the same seed."""

    analysis: Analysis
    reduced: str
    run: Run
    beta: float | None
    guarantee: float | None
    sharp_bound: float | None
    checks: list[Check]


@dataclass(frozen=True)
class Walkthrough:
    problem: Problem
    color_blind: Optima
    optimum: Optima
    algorithm: AlgorithmRun | None
    why_no_algorithm: str
    branch_and_cut: BranchAndCut | None


def walk_through(
    instance: Instance,
    fairness: FairnessSpec,
    decomposition: str | None,
    reduced: str | None,
    limits: Limits,
    seed: int,
) -> Walkthrough:
    check_method_size(instance.n, MAX_LESSON_VERTICES, "a lesson", f"a sample of them, or {_PLOT}")
    method_for("fairlets", {"decomposition": decomposition, "reduced": reduced})
    problem = Problem.of(instance, fairness)

    def optimum_under(rule: str) -> Optima:
        return glance_at_optima(solve(instance, fairness=rule, seed=seed, **limits.keywords), limits.seconds)

    optimum = optimum_under(problem.fairness.spec)
    color_blind = optimum if problem.primitives.vacuous else optimum_under("none")
    reference = Reference(np.array(optimum.labels), optimum.cost, optimum.lower_bound or 0)
    algorithm, why_not = None, ""
    try:
        plan = plan_for(problem, decomposition)
    except InputError as error:
        if decomposition:
            raise
        why_not = error.cause.typed
    else:
        rng = np.random.default_rng(seed)
        analysis = Analysis(instance, plan, decompose(instance, plan, rng, Watch()), reference, limits)
        reduced = reduced or default_reduced_solver(analysis.reduced.n)
        solver = reduced_solver(reduced, analysis.reduced, plan, Watch(*limits.at_least(1)))
        run = analysis.run(solver.draw(rng))
        checks = check_proof(Trials(analysis, solver, range(seed, seed + 1), [run]), None, None)
        algorithm = AlgorithmRun(
            analysis,
            reduced,
            run,
            solver.beta,
            plan.guarantee(solver.beta),
            plan.sharp_bound(reduced) if solver.finished else None,
            checks,
        )
    study = None
    if 1 < instance.n <= MOST_VERTICES:
        with contextlib.suppress(Stopped):
            study = BranchAndCut(optimum, Watch(*limits.at_least(1)))
    return Walkthrough(problem, color_blind, optimum, algorithm, why_not, study)
