"""The three answers that the live page shows for each change: color-blind, fair, and an algorithm's."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from fairopt.fairlets.plan import plan_for
from fairopt.problem.errors import InfeasibleError, InputError, require_choice
from fairopt.problem.instance import Instance
from fairopt.problem.limits import check_method_size
from fairopt.problem.result import Result
from fairopt.runtime.watch import Progress
from fairopt.solver import solve
from fairopt.studies.optima import glance_at_optima

MOST_VERTICES, SECONDS = 48, 20
ALGORITHMS: dict[str, dict[str, Any]] = {
    "The paper's, with LP rounding": {"method": "fairlets", "reduced": "lp"},
    "The paper's, with Pivot": {"method": "fairlets", "reduced": "pivot"},
    "The paper's, with local search": {"method": "fairlets", "reduced": "local"},
    "The paper's, with an exact step": {"method": "fairlets", "reduced": "exact"},
    "The hub, with LP rounding": {"method": "fairlets", "decomposition": "hub", "reduced": "lp"},
    "Cluster first": {"method": "cluster-first", "reduced": "lp"},
    "Match one color": {"method": "match-one-color", "reduced": "lp"},
    "Closest fair": {"method": "closest-fair", "reduced": "lp"},
}


def answers(
    instance: Instance, fairness: str, algorithm: str, progress: Callable[[Progress], None]
) -> Iterator[dict[str, Any]]:
    """One for each picture, the quickest first. Where there is no clustering, it has the `error` instead.

    The other optima of the two exact pictures follow.
    """
    check_method_size(instance.n, MOST_VERTICES, "the lab", "a smaller graph")
    require_choice("algorithm", algorithm, ALGORITHMS)
    rule: dict[str, Any] = {"fairness": fairness}
    runs = {"algorithm": rule | ALGORITHMS[algorithm], "blind": rule | {"fairness": "none"}, "fair": rule}
    proved = {}
    for picture, options in runs.items():
        try:
            result = solve(instance, time_limit=SECONDS, progress=progress, **options)
        except (InputError, InfeasibleError) as error:
            yield {"picture": picture, "error": error}
        else:
            shown = {
                key: getattr(result, key)
                for key in ("labels", "status", "cost", "lower_bound", "sharp_bound", "method", "machine_checked")
            }
            fairlets = result.fairlets.parts if result.fairlets else None
            yield {"picture": picture, "fairlets": fairlets, "papers_bound": _papers_bound(result)} | shown
            if result.certified:
                proved[picture] = result
    for picture in reversed(proved):
        found = glance_at_optima(proved[picture], SECONDS, progress)
        yield {"optima_of": picture, "one_of": found._one_of, "optima": [own.tolist() for own in found._labelings]}


def _papers_bound(result: Result) -> float | None:
    """As the paper states it, where it does."""
    if result.guarantee and result.method == "fairlets" and result.fairlets and result.fairlets.reduced == "lp":
        return plan_for(result.problem, result.fairlets.decomposition).stated_bound or result.guarantee
    return result.guarantee
