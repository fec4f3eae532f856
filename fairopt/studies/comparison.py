"""Every method side by side, as in the paper's tables."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterable
from functools import cache
from statistics import fmean
from typing import Any

import numpy as np

from fairopt.approximations import registry
from fairopt.fairlets.plan import plan_for
from fairopt.problem import measures
from fairopt.problem.errors import InputError
from fairopt.problem.feasibility import require_feasible
from fairopt.problem.instance import Instance
from fairopt.problem.problem import Problem
from fairopt.problem.result import Result
from fairopt.problem.rules.fairness import FairnessSpec
from fairopt.runtime.watch import Limits
from fairopt.solver import check_run_options, solve

MATCH, REPEATED_MATCH, HUB, LOCAL = "Match + Local", "Rep. Match + Local", "Hub + Local", "Local"
_LATER = {
    "match-one-color": ("One color + Local", {"reduced": "local"}),
    "closest-fair": ("Local + Closest fair", {"reduced": "local"}),
    "fair-lp": ("Fair LP", {}),
}
_SECONDS = 20
_FAIR_LP_VERTICES = 200  # above this its LP takes longer than all the other rows


def compare(
    instances: Instance | Iterable[Instance],
    *,
    fairness: FairnessSpec = None,
    runs: int = 10,
    seed: int = 0,
    time_limit: float | None = None,
    work_limit: float | None = None,
    threads: int | None = None,
    progress: Callable[[str], None] | None = None,
) -> list[dict[str, Any]]:
    """One row for each instance and method that applies: means over `runs` seeds, beside the optimum.

    `fairness` in a row is the rule that the method obeys, and `optimum` and `lower_bound` are under that rule. Each of
    those solves, and the fair LP, gets `time_limit` seconds; 0 skips them.

    >>> import fairopt
    >>> graph = fairopt.generate("planted", n=8, noise=0)
    >>> [row["method"] for row in compare(graph, runs=1)][:4]
    ['Local', 'Pivot', 'Greedy', 'Match + Local']
    """
    check_run_options(time_limit, seed, threads, work_limit)
    limits = Limits.of(time_limit, work_limit, _SECONDS)
    has_room = min(limits) > 0
    if runs < 1:
        raise InputError("the number of runs must be at least 1.")
    chosen = [instances] if isinstance(instances, Instance) else list(instances)
    for instance in chosen:
        require_feasible(Problem.of(instance, fairness))

    @cache
    def exact(instance: Instance, spec: str) -> Result:
        return solve(instance, fairness=spec, seed=seed, threads=threads, **limits.keywords)

    rows = []
    for instance in chosen:
        for name, spec, options in _methods(Problem.of(instance, fairness)):
            if progress:
                progress(f"{instance.name}: {name}")
            is_best_of_many = options["method"] == "fair-lp"  # one run tries a thousand roundings of one LP
            if is_best_of_many and not has_room:
                continue
            if is_best_of_many:
                options = options | limits.keywords
            else:
                solve(
                    instance, fairness=spec, seed=seed, threads=threads, **options
                )  # loads its kernels, outside the timings
            seeds = range(seed, seed + (1 if is_best_of_many else runs))
            results = [solve(instance, fairness=spec, seed=each, threads=threads, **options) for each in seeds]
            best = exact(instance, spec) if has_room else None
            bound = best.lower_bound if best else None
            rows.append(
                {
                    "instance": instance.name,
                    "n": instance.n,
                    "colors": len(instance.groups),
                    "method": name,
                    "fairness": spec,
                    "cost": fmean(result.cost for result in results),
                    "error": fmean(result.error for result in results),
                    "imbalance_half": _mean_imbalance(instance, "1/2", results),
                    "imbalance_equal": _mean_imbalance(instance, "equal", results),
                    "seconds": fmean(result.seconds for result in results),
                    "optimum": best.cost if best and best.status == "optimal" else None,
                    "lower_bound": bound,
                    "bound_error": None if bound is None else measures.error(instance, bound),
                }
            )
    return rows


def _methods(problem: Problem) -> list[tuple[str, str, dict[str, Any]]]:
    instance, primitives = problem.instance, problem.primitives
    methods: list[tuple[str, str, dict[str, Any]]] = [
        (name, "none", {"method": name.lower()}) for name in (LOCAL, "Pivot", "Greedy")
    ]
    colors, equal = len(instance.groups), len(set(primitives.totals)) == 1 and not instance.overlapping
    pipelines = {
        MATCH: "matching",
        "2-factor + Local": "two-factor",
        REPEATED_MATCH: "repeated-matching",
        HUB: "hub",
        "Flow + Local": "flow",
    }
    for name, decomposition in pipelines.items():
        try:
            plan = plan_for(problem, decomposition)
        except InputError:
            continue
        if decomposition != "flow" or 2 < plan.t < colors:
            spec = "equal" if name in (REPEATED_MATCH, HUB) and not all(primitives.pinned) else problem.fairness.spec
            methods.append((name, spec, {"method": "fairlets", "decomposition": decomposition, "reduced": "local"}))
    if equal and colors == 2:
        methods.append(("Fair greedy", problem.fairness.spec, {"method": "greedy-fair"}))
    for method, (name, options) in _LATER.items():
        with contextlib.suppress(InputError):
            registry.check(method, problem)
            if not primitives.vacuous and (method != "fair-lp" or instance.n <= _FAIR_LP_VERTICES):
                methods.append((name, problem.fairness.spec, {"method": method, **options}))
    return [
        *methods,
        ("Single", problem.fairness.spec, {"method": "single"}),
        ("Rand", problem.fairness.spec, {"method": "random"}),
    ]


def _mean_imbalance(instance: Instance, spec: str, results: list[Result]) -> float | None:
    if not instance.groups:
        return None
    problem = Problem.of(instance, spec)
    return fmean(problem.imbalance(np.array(result.labels)) for result in results)
