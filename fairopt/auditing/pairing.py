"""Algorithms side by side: means on the instances that all of them answered, and each one's worst on all its own."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from operator import itemgetter
from statistics import fmean
from typing import NamedTuple

import numpy as np

from fairopt.auditing.measure import Row
from fairopt.auditing.results import BOUNDS, Audit, bounds_vary_with_colors, common, rule_and_colors
from fairopt.problem.arrays import Floats

ALL_RULES, CONFIDENCE = "all", 0.95
STANDING_KEYS = (
    "rule algorithm instances mean mean_low mean_high behind_low behind_high worst at_optimum "
    "sharp_bound stated_bound derived_bound seconds violation exempt left_out answered unbounded varying"
).split()


class Entrant(NamedTuple):
    """One algorithm. `rows` are those on the shared instances, in their order; `answered` are all with a ratio.

    `others` counts the rest by status.
    """

    name: str
    rows: list[Row]
    answered: list[Row]
    others: Counter[str]


def paired(rows: Sequence[Row]) -> list[Entrant]:
    """An algorithm with no ratio on any of these instances has no rows, and takes none from the others."""
    by_position: dict[int, dict[int, Row]] = defaultdict(dict)
    for row in rows:
        by_position[row["position"]][row["case"]] = row
    served = [{case for case, row in own.items() if row["status"] == "exact"} for own in by_position.values()]
    shared = sorted(set.intersection(*filter(None, served))) if any(served) else []
    return [
        Entrant(
            _name([own[case] for case in sorted(cases)] or list(own.values())),
            [own[case] for case in shared if cases],
            [own[case] for case in cases],
            Counter(row["status"] for row in own.values() if row["status"] != "exact"),
        )
        for own, cases in zip(by_position.values(), served)
    ]


def _name(rows: Sequence[Row]) -> str:
    """A pipeline whose decomposition varies with the instance goes by its color-blind step."""
    names = {row["pipeline"] for row in rows}
    return str(rows[0]["pipeline"]) if len(names) == 1 else f"fairlets+{rows[0]['pipeline'].rpartition('+')[2]}"


def standings(audit: Audit, *, by_rule: bool) -> list[Row]:
    """One row an algorithm, over all rules; and, if asked, under each rule and each C that has bounds of its own."""
    blocks = defaultdict(list)
    split = {rule for rule, _ in bounds_vary_with_colors(audit.plain_rows, "position")}
    for row in sorted(audit.plain_rows, key=itemgetter("fairness", "colors")):
        blocks[row["fairness"]].append(row)
        if by_rule and row["fairness"] in split:
            blocks[rule_and_colors(row)].append(row)
    overall = {ALL_RULES: audit.plain_rows} if len({row["fairness"] for row in audit.plain_rows}) > 1 else {}
    shown = overall | blocks if by_rule else overall or blocks
    return [row for rule, rows in shown.items() for row in _block(rule, paired(rows), audit.seconds)]


def _block(rule: str, entrants: Sequence[Entrant], seconds: Mapping[tuple[int, int], float]) -> Iterator[Row]:
    ratios = [np.array([row["ratio"] for row in entrant.rows]) for entrant in entrants]
    best = min((own for own in ratios if len(own)), key=np.mean, default=np.zeros(0))
    for (name, rows, answered, others), own in zip(entrants, ratios):
        found: Row = dict.fromkeys(STANDING_KEYS) | {"rule": rule, "algorithm": name, "instances": len(rows)}
        found["left_out"] = ", ".join(f"{count} {status}" for status, count in others.items())
        found |= common(answered, BOUNDS) | {"answered": len(answered), "unbounded": others["unbounded"]}
        found["worst"] = max((row["ratio"] for row in answered), default=None)
        if excesses := [row["violation"] for row in answered if row.get("violation") is not None]:
            found["violation"] = max(excesses)
        if rows:
            found |= {"mean": float(own.mean()), "at_optimum": float((own <= 1).mean())}
            found |= dict(zip(("mean_low", "mean_high"), _interval(own)))
            found |= dict(zip(("behind_low", "behind_high"), _interval(own - best)))
            times = [seconds[place] for row in rows if (place := (row["case"], row["position"])) in seconds]
            found["seconds"] = fmean(times) if times else None
            found["exempt"] = None if found["violation"] is None else fmean(row["exempt"] for row in rows)
        yield found


def _interval(values: Floats) -> tuple[float | None, float | None]:
    """Student's, for the mean."""
    from scipy.special import stdtrit

    if len(values) < 2:
        return None, None
    margin = stdtrit(len(values) - 1, (1 + CONFIDENCE) / 2) * values.std(ddof=1) / math.sqrt(len(values))
    return float(values.mean() - margin), float(values.mean() + margin)
