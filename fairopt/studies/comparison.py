"""Every method side by side, as in the paper's tables."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterable
from functools import cache
from statistics import fmean
from typing import Any, TypedDict

import numpy as np

from fairopt.fairlets.plan import plan_for
from fairopt.methods.options import check_run_options
from fairopt.methods.registry import METHODS
from fairopt.problem import measures
from fairopt.problem.errors import InputError, OptionError
from fairopt.problem.feasibility import require_feasible
from fairopt.problem.instance import Instance
from fairopt.problem.messages import named
from fairopt.problem.problem import Problem
from fairopt.problem.result import Result
from fairopt.problem.rules.fairness import FairnessSpec
from fairopt.problem.signatures import public
from fairopt.runtime.watch import Limits
from fairopt.solver import solve

MATCH, REPEATED_MATCH, HUB, LOCAL = "Match + Local", "Rep. Match + Local", "Hub + Local", "Local"
_LATER = {
    "cluster-first": ("Cluster first + Local", {"reduced": "local"}),
    "match-one-color": ("One color + Local", {"reduced": "local"}),
    "closest-fair": ("Local + Closest fair", {"reduced": "local"}),
    "fair-lp": ("Fair LP", {}),
}
_SECONDS = 20
_FAIR_LP_VERTICES = 200  # above this its LP takes longer than all the other rows


class ComparisonRow(TypedDict):
    """One method on one instance. It is a plain dict, and its measures are means over the seeds.

    Attributes
    ----------
    instance, method : str
        The instance's name, and the method as the paper's tables call it.
    n, colors : int
        The instance's numbers of vertices and of colors.
    fairness : str
        The rule that the method obeys.
    cost, error : float
        The disagreements, and their share of all pairs.
    imbalance_half, imbalance_equal : float or None
        The share of the vertices that are over the cap 1/2, and over the cap 1/C. None without colors.
    seconds : float
        The time of one run.
    optimum, lower_bound : int or None
        The optimum under `fairness` if it was proved, and a bound on it.
    bound_error : float or None
        That bound as a share of all pairs.
    """

    instance: str
    method: str
    n: int
    colors: int
    fairness: str
    cost: float
    error: float
    imbalance_half: float | None
    imbalance_equal: float | None
    seconds: float
    optimum: int | None
    lower_bound: int | None
    bound_error: float | None


@public
def compare(
    instances: Instance | Iterable[Instance],
    *,
    fairness: FairnessSpec = None,
    runs: int = 10,
    seed: int = 0,
    time_limit: float | None = None,
    work_limit: float | None = None,
    threads: int | None = None,
    progress: Callable[[str], object] | None = None,
) -> list[ComparisonRow]:
    """Run every method that applies, side by side, as in the paper's tables.

    Parameters
    ----------
    instances : Instance or list of Instance
        What to run them on.
    fairness : str, float or dict, optional
        The share of a cluster that each color may have: a cap such as ``"1/2"`` or ``0.6``, ``"equal"``,
        ``"proportional"``, ``"proportional:0.2"`` with a slack, ranges such as ``{"F": (0.4, 0.6)}``, or ``"none"``.
        The default is ``"1/2"`` with colors, and ``"none"`` without.
    runs : int, default 10
        The number of seeds over which a randomized method is averaged.
    seed : int, default 0
        The seed of all random choices.
    time_limit : float, optional
        Seconds for each exact solve, and for the fair LP. The default is 20, and 0 leaves those out.
    work_limit : float, optional
        Stop after this much counted work, so that a seed repeats its result. A unit is about a second of one core. It
        turns the default time limit off.
    threads : int, optional
        The most cores to use. The default is all, or at most two under a work limit.
    progress : callable, optional
        It is called with a line of text before each step.

    Returns
    -------
    list of ComparisonRow
        A dict for each instance and method, with its means beside the optimum.

    Raises
    ------
    InputError
        An argument cannot be used.
    InfeasibleError
        No clustering obeys the rules.

    Examples
    --------
    >>> import fairopt
    >>> graph = fairopt.generate("planted", n=8, noise=0)
    >>> [row["method"] for row in compare(graph, runs=1)][:4]
    ['Local', 'Pivot', 'Greedy', 'Match + Local']
    """
    check_run_options(time_limit, seed, threads, work_limit)
    limits = Limits.of(time_limit, work_limit, _SECONDS)
    has_room = min(limits) > 0
    if runs < 1:
        raise OptionError(f"{named('runs')} is below 1.", "Give at least 1.")
    chosen = [instances] if isinstance(instances, Instance) else list(instances)
    for instance in chosen:
        require_feasible(Problem.of(instance, fairness))

    @cache
    def exact(instance: Instance, spec: str) -> Result:
        return solve(instance, fairness=spec, seed=seed, threads=threads, **limits.keywords)

    rows: list[ComparisonRow] = []
    for instance in chosen:
        for name, spec, options in _methods(Problem.of(instance, fairness)):
            if options["method"] not in METHODS:
                continue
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
        with contextlib.suppress(InputError, KeyError):
            METHODS[method].check(problem)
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
