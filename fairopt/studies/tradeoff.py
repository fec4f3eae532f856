"""The price of fairness: the optimal cost as the cap tightens."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, Literal, NotRequired, TypedDict, Unpack, cast

import numpy as np

from fairopt.formats.config import Config, configurable
from fairopt.formats.tables.links import read_problem
from fairopt.methods.options import check_run_options
from fairopt.problem.errors import InfeasibleError, InputError, UndecidedError, quoted
from fairopt.problem.feasibility import require_feasible
from fairopt.problem.graphs import Graph, NodeColors
from fairopt.problem.instance import Instance, as_instance
from fairopt.problem.messages import GIVE_COLORS
from fairopt.problem.problem import Problem
from fairopt.problem.result import Result
from fairopt.problem.rules.fairness import FairnessSpec, tightest_cap
from fairopt.problem.rules.keywords import takes_rules
from fairopt.problem.rules.registry import Rules
from fairopt.problem.shares import Share
from fairopt.problem.signatures import public
from fairopt.problem.standing import Standing
from fairopt.runtime.watch import Limits
from fairopt.solver import solve

_CAPS = tuple(map(Fraction, "9/10 4/5 3/4 2/3 3/5 11/20 1/2 2/5 1/3 1/4 1/6 1/8 1/12".split()))
_SECONDS = 10


class TradeoffRow(TypedDict):
    """The optimum under one cap. It is a plain dict.

    Attributes
    ----------
    fairness : str
        The cap, or "none".
    cap : float
        The same as a number, with 1 for none.
    status : str
        "optimal" or "feasible". Where the other rules leave no clustering it is "infeasible", or "undecided" if that is
        not proved, and the costs and prices are None.
    cost, lower_bound : int or None
        The best cost found, and a bound on the optimum.
    price : float or None
        The optimum over that without a cap. Under modularity it is the modularity that is lost, and under a consensus
        the mean distance that is added. None where either optimum is unproved.
    price_low, price_high : float or None
        The price lies between these.
    balance : float or None
        That of the best clustering.
    clusters : list of list of str
        The ids in each cluster, as text.
    labels : list of int, or None
        Each vertex's cluster, in the order of `instance.nodes`.
    solved : bool
        False where the rows for other caps settled this one.
    modularity, modularity_bound, mean_distance, mean_distance_bound : float
        Present under those objectives only.
    """

    fairness: str
    cap: float
    status: Literal["optimal", "feasible", "infeasible", "undecided"]
    cost: int | None
    lower_bound: int | None
    price: float | None
    price_low: float | None
    price_high: float | None
    balance: float | None
    clusters: list[list[str]]
    labels: list[int] | None
    solved: bool
    modularity: NotRequired[float]
    modularity_bound: NotRequired[float]
    mean_distance: NotRequired[float]
    mean_distance_bound: NotRequired[float]


@public
@takes_rules
@configurable
def tradeoff(
    instance: Instance | Graph,
    *,
    color: NodeColors | None = None,
    caps: Sequence[Share] | None = None,
    fairness: FairnessSpec = None,
    time_limit: float | None = None,
    work_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[str], object] | None = None,
    config: Config | None = None,
    **rules: Unpack[Rules],
) -> list[TradeoffRow]:
    """Give the price of fairness: the optimum under each cap, from none to the tightest that is feasible.

    A tighter cap's clustering is fair under a looser one, and a looser cap's bound holds under a tighter one. So both
    are passed along, and a cap that they already settle is not solved.

    Parameters
    ----------
    instance : Instance or networkx graph
        The pairs and the colors. The edges of a graph are its similar pairs, and all others are dissimilar. For weights
        or for modularity, use `Instance.from_networkx`, or the `result.instance` of `communities`.
    color : str, list of str, dict or Series, optional
        The colors of a networkx graph: the name of a node attribute, several names for overlapping groups, or each
        node's color.
    caps : list, optional
        The caps to try, such as ``[0.8, "2/3"]``. The row with no cap is always there.
    fairness : str or float, optional
        The tightest cap to try, where `caps` is not given.
    time_limit : float, optional
        Seconds for each cap. The default is 10.
    work_limit : float, optional
        Stop after this much counted work, so that a seed repeats its result. A unit is about a second of one core. It
        turns the default time limit off.
    seed : int, default 0
        The seed of all random choices.
    threads : int, optional
        The most cores to use. The default is all, or at most two under a work limit.
    progress : callable, optional
        It is called with a line of text before each step.
    config : path or dict, optional
        Keywords for whatever the call leaves out: a TOML file, a result file or a dict.
    **rules
        The rules beyond shares, which hold in every row.

    Returns
    -------
    list of TradeoffRow
        A dict for each cap, the loosest first.

    Raises
    ------
    InputError
        The instance has no colors, or a rule is not a cap.
    InfeasibleError
        No clustering obeys one of the caps, or the other rules alone.

    Examples
    --------
    >>> graph = Instance.from_edges([("a", "b"), ("c", "d")], colors={"a": "F", "b": "F", "c": "M", "d": "M"})
    >>> [(row["fairness"], row["cost"]) for row in tradeoff(graph, caps=["1/2"])]
    [('none', 0), ('1/2', 4)]
    """
    check_run_options(time_limit, seed, threads, work_limit)
    limits = Limits.of(time_limit, work_limit, _SECONDS)
    instance = as_instance(instance, color)
    if not instance.groups:
        raise InputError("the price of fairness needs colors.", f"Give {GIVE_COLORS}.")
    tightest = tightest_cap(instance) if fairness is None else _cap(fairness, instance)
    given = (
        {cap for cap in _CAPS if cap > tightest} | {tightest} if caps is None else {_cap(cap, instance) for cap in caps}
    )
    order = sorted(given | {Fraction(1)}, reverse=True)
    keywords = read_problem(instance, "none", rules).keywords()
    under = {cap: Problem.of(instance, "none" if cap == 1 else cap, **keywords) for cap in order}
    impossible = Fraction(0)  # the loosest cap that is proved to be
    solved: dict[Fraction, Result] = {}

    def known(cap: Fraction) -> tuple[Result | None, int]:
        fair = [result for result in solved.values() if under[cap].allows(np.array(result.labels))]
        bound = max((result.lower_bound or 0 for looser, result in solved.items() if looser >= cap), default=0)
        return min(fair, key=lambda result: result.cost, default=None), bound

    for cap in dict.fromkeys([order[0], order[-1], *order]):  # the two ends are the easiest, and enclose the rest
        best, bound = known(cap)
        if cap > impossible and (best is None or best.cost > bound):
            if progress:
                progress(f"solving under the cap {under[cap].fairness.spec}")
            start, spec = best.labels if best else None, under[cap].fairness.spec
            try:
                solved[cap] = solve(
                    instance, fairness=spec, seed=seed, threads=threads, start=start, **limits.keywords, **keywords
                )
            except (InfeasibleError, UndecidedError) as error:
                if cap == 1:
                    raise
                impossible = cap if isinstance(error, InfeasibleError) else impossible

    rows: list[dict[str, Any]] = []
    free: Standing | None = None
    for cap in order:
        best, bound = known(cap)
        if best is None:
            row = {
                "fairness": under[cap].fairness.spec,
                "cap": float(cap),
                "status": "undecided" if cap > impossible else "infeasible",
            }
            rows.append(dict.fromkeys(rows[0]) | row | {"clusters": [], "solved": False})
            continue
        free_cost, free_bound = (rows[0]["cost"], rows[0]["lower_bound"]) if rows else (best.cost, bound)
        own = instance.standing(best.cost, bound, np.array(best.labels))
        free = free if rows else own
        low, high = (max(1.0, bound / free_cost) if free_cost else None, best.cost / free_bound if free_bound else None)
        if not rows and free_cost:  # whatever the optimum without a cap is, it is its own price
            low = high = 1.0
        if own and free:
            low, high = _difference(own, free) if rows else (0.0, 0.0)
            low, high = (high, high) if (bound, free_bound) == (best.cost, free_cost) else (low, high)
        rows.append(
            {
                "fairness": under[cap].fairness.spec,
                "cap": float(cap),
                "status": "optimal" if bound == best.cost else "feasible",
                "cost": best.cost,
                "lower_bound": bound,
                "price": low if low == high else None,
                "price_low": low,
                "price_high": high,
                "balance": best.balance,
                "clusters": best.clusters,
                "labels": best.labels,
                "solved": cap in solved,
            }
            | (own.entries() if own else {})
        )
    return cast("list[TradeoffRow]", rows)


def _difference(capped: Standing, free: Standing) -> tuple[float, float]:
    """The least and the most that the cap makes the optimum worse by."""
    assert capped.bound is not None and free.bound is not None
    worse = -1 if capped.is_maximized else 1
    return max(0.0, worse * (capped.bound - free.value)), max(0.0, worse * (capped.value - free.bound))


def _cap(spec: FairnessSpec, instance: Instance) -> Fraction:
    problem = Problem.of(instance, spec)
    if len(set(problem.primitives.upper)) > 1 or (any(problem.primitives.lower) and problem.fairness.spec != "equal"):
        advice = "Give a share such as 0.6 or 1/2. For the price of another rule, solve once with each of its settings."
        raise InputError(f"{quoted(problem.fairness.spec)} is not a cap.", advice)
    try:
        require_feasible(problem)
    except InfeasibleError as error:
        advice = f"The tightest cap that can be met is {tightest_cap(instance)}, so leave out any below it."
        raise InfeasibleError(error.cause, advice).with_setting(error.setting) from None
    return problem.primitives.upper[0]
