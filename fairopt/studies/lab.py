"""The three answers that the live page shows for each change: color-blind, fair, and an algorithm's."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from fairopt.auditing.pipelines import parse_pipeline
from fairopt.fairlets.plan import plan_for
from fairopt.problem.errors import InfeasibleError, InputError
from fairopt.problem.instance import Instance
from fairopt.problem.result import Result
from fairopt.runtime.watch import Progress
from fairopt.solver import solve
from fairopt.studies.optima import glance_at_optima

MOST_VERTICES, SECONDS = 48, 20


def answers(
    instance: Instance, fairness: str, algorithm: str, seed: int, progress: Callable[[Progress], None]
) -> Iterator[dict[str, Any]]:
    """One for each picture, the quickest first. Where there is no clustering, it has the `error` instead.

    Each proved optimum then comes again, with the other optima. `static/lab/backend.js` describes the keys.
    """
    runs: dict[str, dict[str, Any]] = {
        "algorithm": {"fairness": fairness, "seed": seed} | parse_pipeline(algorithm).keywords,
        "blind": {"fairness": "none"},
        "fair": {"fairness": fairness},
    }
    proved = {}
    for picture, options in runs.items():
        try:
            result = solve(instance, time_limit=SECONDS, progress=progress, **options)
        except (InputError, InfeasibleError) as error:
            yield {"picture": picture, "error": error}
        else:
            yield _answer(picture, result)
            if result.certified:
                proved[picture] = result
    for picture in reversed(proved):
        found = glance_at_optima(proved[picture], SECONDS, progress)
        optima = [labels.tolist() for labels in found._labelings]
        yield _answer(picture, found) | {"oneOf": found._one_of, "optima": optima}


def _answer(picture: str, result: Result) -> dict[str, Any]:
    answer = {
        "picture": picture,
        "labels": result.labels,
        "cost": result.cost,
        "isOptimal": result.status == "optimal",
        "lowerBound": result.lower_bound or 0,
        "bound": result.sharp_bound or result.guarantee,
        "isChecked": result.machine_checked,
    }
    if fairlets := result.fairlets:
        parts = [[result.instance.positions[vertex] for vertex in ids] for ids in fairlets.parts]
        answer["fairlets"] = {"decomposition": fairlets.decomposition, "parts": parts, "weight": fairlets.objective}
        if result.method == "fairlets" and fairlets.reduced == "lp":
            answer["papersBound"] = plan_for(result.problem, fairlets.decomposition).stated_bound
    return answer
