"""One case in, one row for each pipeline out. docs/audit.md describes the rows."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from itertools import count
from statistics import fmean
from typing import Any

import numpy as np

from fairopt.approximations import fair_lp
from fairopt.approximations.algorithm import Job
from fairopt.auditing.analysis import Analysis, Reference, Trials
from fairopt.auditing.cases import Case
from fairopt.auditing.expectation import estimate
from fairopt.auditing.lemmas import STATEMENTS, Check, check_proof, median_sides
from fairopt.auditing.own.answers import Failure
from fairopt.auditing.own.function import Function
from fairopt.auditing.own.program import Program
from fairopt.auditing.own.referee import Referee
from fairopt.auditing.pipelines import Later, Pipeline
from fairopt.exact.textbook.ilp import textbook_model
from fairopt.fairlets import decompositions, reduction
from fairopt.fairlets.sharp import rounded_up
from fairopt.methods.registry import METHODS
from fairopt.models.backends import solve_program
from fairopt.problem import measures
from fairopt.problem.errors import InputError
from fairopt.problem.limits import MAX_ILP_VERTICES
from fairopt.problem.problem import Problem
from fairopt.runtime.watch import Limits, Stopped, Watch
from fairopt.version import VERSION

Row = dict[str, Any]
ROW_VERSION = 1
SECONDS = "seconds"  # a key that leaves a row before it is kept, so that a seed repeats the rows
_LP_DECIMALS = 6  # the solver's tolerance would show in more
_UNKNOWN = (
    "optimum lower_bound best_known cost worst_cost ratio worst_ratio ratio_low ratio_high stated_bound derived_bound "
    "sharp_bound gamma proved_gamma eta proved_eta beta proved_beta violation exempt"
)


@dataclass(frozen=True)
class Settings:
    judged: tuple[Pipeline | Later | Function | Program, ...]
    runs: int
    seed: int
    limits: Limits  # for each exact solve
    algorithm_time_limit: float | None = None
    lp_gap: bool = False
    backend: str | None = None

    @property
    def seeds(self) -> range:
        return range(self.seed, self.seed + self.runs)


def ratio(cost: float, optimum: float) -> float | None:
    """Against an optimum of 0, a cost of 0 has the ratio 1, and any other is unbounded: None."""
    return cost / optimum if optimum else None if cost else 1.0


@cache
def library_versions() -> dict[str, str]:
    return {"fairopt": VERSION} | {name: metadata.version(name) for name in ("numpy", "scipy", "numba", "ortools")}


def measure_batch(batch: Sequence[tuple[int, Case]], settings: Settings) -> list[Row]:
    with contextlib.closing(Referee(settings.algorithm_time_limit)) as referee:
        return [row for number, case in batch for row in measure(number, case, settings, referee)]


def blank_row(number: int, name: str) -> Row:
    row: Row = {"version": ROW_VERSION, "case": number, "position": 0, "instance": name, "pipeline": "", "fairness": ""}
    row |= {"n": 0, "colors": 0, "status": "", "holds": True, **dict.fromkeys(_UNKNOWN.split())}
    return row | {"message": "", "checks": {}, "recipe": {}, "seeds": [], "libraries": library_versions()}


def row_of_case(number: int, name: str, problem: Problem, reference: Reference) -> Row:
    """What the rows of all algorithms on one instance share."""
    row = blank_row(number, name) | {"fairness": problem.fairness.spec}
    row |= {"n": problem.instance.n, "colors": len(problem.instance.groups)}
    row |= {"optimum": reference.cost if reference.proved else None, "lower_bound": reference.lower_bound}
    return row | {"best_known": reference.cost}


def measure(number: int, case: Case, settings: Settings, referee: Referee) -> list[Row]:
    problem = Problem.of(case.instance(), case.fairness)
    reference = case.reference or Reference.of(problem, settings.limits)
    common = row_of_case(number, case.name, problem, reference) | {"recipe": case.recipe, "seeds": list(settings.seeds)}
    if settings.lp_gap:
        common |= _relaxation(problem, reference, settings.limits)
    analyses: dict[str, Analysis] = {}
    rows, own_names = [], list[str]()
    for position, judged in enumerate(settings.judged):
        row = common | {"position": position, "pipeline": str(judged)}
        if isinstance(judged, Function | Program):
            own_names.append(str(judged))
            if (namesakes := own_names.count(str(judged))) > 1:  # the summary goes by name, and would merge them
                row["pipeline"] = f"{judged} ({namesakes})"
            row |= _judge_algorithm(judged, problem, reference, settings, referee)
        else:
            try:
                if isinstance(judged, Later):
                    row |= _judge_later(judged, problem, reference, settings)
                else:
                    row |= _judge_pipeline(judged, problem, reference, settings, analyses)
            except InputError as error:
                row |= {"status": "skipped", "message": error.message.typed}
            except Stopped:
                row |= {"status": "skipped", "message": "the decomposition ran out of time"}
        rows.append(row)
    return rows


def _relaxation(problem: Problem, reference: Reference, limits: Limits) -> Row:
    """The LP of the textbook model. Its figures are None where it is too large, or is not solved in time."""
    row: Row = {"lp_value": None, "integrality_gap": None}
    if problem.instance.n <= MAX_ILP_VERTICES:
        solved = solve_program(textbook_model(problem).relaxed(), "ortools", Watch(*limits.at_least(1)))
        if solved.optimal and solved.bound is not None:
            row["lp_value"] = max(0.0, round(solved.bound, _LP_DECIMALS))
            row["integrality_gap"] = ratio(reference.cost, row["lp_value"]) if reference.proved else None
    return row


def _ratios(costs: Sequence[int], reference: Reference) -> Row:
    mean = fmean(costs)
    row: Row = {"cost": mean, "worst_cost": max(costs)}
    if not reference.proved:
        interval = {"ratio_low": ratio(mean, reference.cost), "ratio_high": ratio(mean, reference.lower_bound)}
        return row | interval | {"status": "unproved"}
    exact = {"ratio": ratio(mean, reference.cost), "worst_ratio": ratio(max(costs), reference.cost)}
    return row | exact | {"status": "unbounded" if exact["ratio"] is None else "exact"}


def _judge_algorithm(
    algorithm: Function | Program, problem: Problem, reference: Reference, settings: Settings, referee: Referee
) -> Row:
    algorithm.load()  # a worker that cannot load it stops the run, as that says nothing about the algorithm
    seeds = list(settings.seeds) if algorithm.takes("seed") else []
    try:
        runs = [referee.run(algorithm, problem, seed) for seed in seeds or [settings.seed]]
    except Failure as failure:
        return {"status": failure.status, "holds": False, "message": failure.message[:500], "seeds": seeds}
    finally:
        algorithm.require_unchanged()
    row: Row = {"seeds": seeds, SECONDS: fmean(run.seconds for run in runs)}
    costs = [measures.cost(problem.instance, run.labels) for run in runs]
    if best := problem.instance.standing(reference.cost, reference.lower_bound, reference.labels):
        found = (problem.instance.standing(cost, None, run.labels) for cost, run in zip(costs, runs))
        row |= best.entries() | {best.key: fmean(own.value for own in found if own), f"best_{best.key}": best.value}
    for run in runs:
        if not problem.allows(run.labels):
            return row | _unfair(costs, f": {problem.faults(run.labels)[0][2]}")
    return row | _ratios(costs, reference)


def _unfair(costs: Sequence[int], how: str = "") -> Row:
    return {"status": "unfair", "holds": False, "message": f"a cluster breaks the rule{how}", "cost": fmean(costs)}


def _judge_later(later: Later, problem: Problem, reference: Reference, settings: Settings) -> Row:
    watch = Watch(*settings.limits.at_least(1))
    method = METHODS[later.name]
    backend = method.backend_for(settings.backend) if settings.backend in method.backends else None
    prepared = method.prepare(Job(problem, watch, later.reduced, backend, decomposition=later.decomposition))
    seeds, ready = settings.seeds[: 1 if later.reduced == "exact" else None], watch.seconds
    answers = [prepared.draw(np.random.default_rng(seed)) for seed in seeds]
    row: Row = {SECONDS: ready + (watch.seconds - ready) / len(seeds), "seeds": list(seeds)}
    costs, checks = [measures.cost(problem.instance, labels) for labels in answers], []
    if method.honors == "shares, nearly":
        breaches = [fair_lp.breach(problem, labels) for labels in answers]
        row |= {"violation": float(max(b.violation for b in breaches)), "exempt": fmean(b.exempt for b in breaches)}
        checks.append(Check("own_promise", row["violation"], float(fair_lp.EPSILON)))
    elif not all(problem.allows(labels) for labels in answers):
        return row | _unfair(costs)
    if prepared.fairlets and prepared.sides and problem.instance.unweighted:
        sides = [side for seed in seeds for side in prepared.sides(np.random.default_rng(seed))]
        sides += median_sides(Analysis(problem.instance, *prepared.fairlets, reference, settings.limits))
        sides.sort(key=lambda side: side[1] - side[2])  # so that each inequality keeps its tightest run
        checks += {side[0]: Check(*side) for side in sides}.values()
    if prepared.guarantee:
        limit = prepared.guarantee * reference.cost
        more = (
            measures.cost(problem.instance, prepared.draw(np.random.default_rng(seed))) for seed in count(seeds.stop)
        )
        mean, basis = estimate(costs, limit, lambda: costs[0] if later.reduced == "exact" else None, more)
        checks.append(Check("own_factor", mean, limit, basis))
    row |= {"holds": not any(check.violated for check in checks), "checks": {c.name: _stored(c) for c in checks}}
    message = ". ".join(filter(None, (_message(checks), *prepared.notes)))
    return row | _ratios(costs, reference) | {"message": message, "derived_bound": prepared.guarantee}


def _judge_pipeline(
    pipeline: Pipeline,
    problem: Problem,
    reference: Reference,
    settings: Settings,
    analyses: dict[str, Analysis],
) -> Row:
    instance = problem.instance
    plan = pipeline.plan(problem)
    if plan.name not in analyses:
        rng, watch = np.random.default_rng(settings.seed), Watch(*settings.limits.at_least(60))
        fairlets = decompositions.decompose(
            instance, plan, rng, watch, METHODS["fairlets"].backend_for(settings.backend)
        )
        analyses[plan.name] = Analysis(instance, plan, fairlets, reference, settings.limits, watch.seconds)
    analysis, watch = analyses[plan.name], Watch(*settings.limits.at_least(1))
    solver, ready = reduction.reduced_solver(pipeline.reduced, analysis.reduced, plan, watch), watch.seconds
    seeds = settings.seeds[: 1 if pipeline.reduced == "exact" else None]
    trials = Trials(analysis, solver, seeds)
    runs = trials.runs
    row: Row = {"pipeline": f"{plan.name}+{pipeline.reduced}", "seeds": list(seeds)}
    row[SECONDS] = analysis.seconds + ready + (watch.seconds - ready) / len(seeds)
    if not problem.allows(measures.labels_of(analysis.fairlets.parts, instance.n)):
        return row | _unfair([run.cost for run in runs])

    stated = plan.stated_bound if pipeline.reduced == "lp" and solver.finished else None
    checks = check_proof(trials, stated, pipeline.reduced if solver.finished else None)
    least, reduced_optimum = analysis.least_mcost, analysis.reduced_optimum
    return (
        row
        | _ratios([run.cost for run in runs], reference)
        | {
            "holds": not any(check.violated for check in checks),
            "message": _message(checks),
            "stated_bound": stated,
            "derived_bound": plan.guarantee(solver.beta),
            "sharp_bound": plan.sharp_bound(pipeline.reduced) if solver.finished else None,
            "gamma": None if least is None else ratio(analysis.mcost, least),
            "proved_gamma": plan.gamma,
            "eta": ratio(analysis.fcost.total, reference.cost) if reference.proved else None,
            "proved_eta": plan.eta,
            "beta": None
            if reduced_optimum is None
            else ratio(fmean(run.reduced_cost for run in runs), reduced_optimum),
            "proved_beta": solver.beta and rounded_up(solver.beta),
            "checks": {check.name: _stored(check) for check in checks},
        }
    )


def _stored(check: Check) -> dict[str, Any]:
    sides = {"left": check.left, "right": check.right, "slack": check.right - check.left}
    return sides | ({"basis": check.basis} if check.basis else {})


def _message(checks: Sequence[Check]) -> str:
    found = {
        "violates": [check for check in checks if check.violated],
        "inconclusive on": [check for check in checks if check.basis == "inconclusive"],
    }
    return ". ".join(
        f"{verdict} " + "; ".join(f"{STATEMENTS[check.name].source}: {STATEMENTS[check.name].text}" for check in named)
        for verdict, named in found.items()
        if named
    )


def is_doubtful(row: Row) -> bool:
    """Whether a stored row fails on grounds that show nothing: a mean of a few seeds, or an algorithm not loaded."""
    means = [row["checks"][name] for name in ("beta", "guarantee", "stated_bound") if name in row["checks"]]
    unloaded = row["status"] == "error" and "cannot load the algorithm" in row.get("message", "")
    return unloaded or (not row["holds"] and any(mean["slack"] < 0 and "basis" not in mean for mean in means))
