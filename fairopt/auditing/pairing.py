"""Algorithms side by side: means on the instances that all of them answered, and each one's worst on all its own."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from operator import itemgetter
from statistics import fmean
from typing import Any, NamedTuple, TypeAlias, get_args

import numpy as np

from fairopt.auditing.measure import Row
from fairopt.problem.arrays import Floats
from fairopt.problem.choices import Factor
from fairopt.problem.errors import OptionError, require_choice
from fairopt.problem.given import several
from fairopt.problem.messages import named

ALL_RULES, CONFIDENCE = "all", 0.95
BOUNDS = ("sharp_bound", "stated_bound", "derived_bound")
STANDING_KEYS = (
    "rule algorithm instances mean mean_low mean_high behind_low behind_high worst at_optimum "
    "sharp_bound stated_bound derived_bound seconds violation exempt left_out answered unbounded varying "
    "fair proved_bound weakest_sharp_bound worst_unproved integrality_gap worst_integrality_gap failed"
).split()
Seconds: TypeAlias = Mapping[tuple[int, int], float]  # by a row's case and position


class Entrant(NamedTuple):
    """One algorithm. `rows` are those on the shared instances, in their order; `answered` are all with a ratio.

    `others` counts the rest by status.
    """

    name: str
    rows: list[Row]
    answered: list[Row]
    others: Counter[str]
    worst_unproved: float | None  # the least that its worst ratio is, among the instances with an unproved optimum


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
            max((row["ratio_low"] or 0 for row in own.values() if row["status"] == "unproved"), default=None),
        )
        for own, cases in zip(by_position.values(), served)
    ]


def _name(rows: Sequence[Row]) -> str:
    """A pipeline whose decomposition varies with the instance goes by its color-blind step."""
    names = {row["pipeline"] for row in rows}
    return str(rows[0]["pipeline"]) if len(names) == 1 else f"fairlets+{rows[0]['pipeline'].rpartition('+')[2]}"


def standings(rows: Sequence[Row], seconds: Seconds, *, by_rule: bool) -> list[Row]:
    """One row an algorithm, over all rules; and, if asked, under each rule and each C that has bounds of its own."""
    blocks = defaultdict(list)
    split = {rule for rule, _ in bounds_vary_with_colors(rows, "position")}
    for row in sorted(rows, key=itemgetter("fairness", "colors")):
        blocks[row["fairness"]].append(row)
        if by_rule and row["fairness"] in split:
            blocks[rule_and_colors(row)].append(row)
    overall = {ALL_RULES: rows} if len({row["fairness"] for row in rows}) > 1 else {}
    shown = {**overall, **blocks} if by_rule else overall or blocks
    return [standing for rule, own in shown.items() for standing in _block(rule, paired(own), seconds)]


def standings_by(rows: Sequence[Row], seconds: Seconds, factors: Sequence[str]) -> list[Row]:
    """For each factor in turn, a block for each of its values. Each algorithm keeps one name through all of them."""
    found, names = [], [entrant.name for entrant in paired(rows)]
    for factor in factors:
        for value, own in levels(rows, factor).items():
            for name, standing in zip(
                names, _block(common(own, ["fairness"])["fairness"] or ALL_RULES, paired(own), seconds)
            ):
                found.append(dict.fromkeys(factors) | {factor: value} | standing | {"algorithm": name})
    return found


def factors_in(given: str | Iterable[str], rows: Sequence[Row]) -> list[str]:
    """Checked against some rows, or the like of rows. Text may list several, with commas."""
    factors = list(dict.fromkeys(name.strip() for names in several(given) for name in names.split(",")))
    for factor in factors:
        require_choice("factor", factor, get_args(Factor), "by")
        if not levels(rows, factor):
            advice = f"Add {named('families', typed='--family planted')}, or choose another factor."
            raise OptionError(f"only planted and embedding instances have a {factor}, and there are none.", advice)
    return factors


def levels(rows: Sequence[Row], factor: str) -> dict[Any, list[Row]]:
    """The rows by their value of a factor, without those that have none. A file's family is how its name begins."""
    found = defaultdict(list)
    for row in rows:
        known = {"family": row["instance"].split("-")[0]} | row["recipe"] | row
        if factor in known:
            found[known[factor]].append(row)
    return dict(sorted(found.items()))


def rule_and_colors(row: Row) -> str:
    return f"{row['fairness']}, C={row['colors']}"


def bounds_vary_with_colors(rows: Sequence[Row], algorithm_key: str) -> set[tuple[str, Any]]:
    """The pairs of a rule and an algorithm whose rows have several numbers of colors, and several bounds."""
    groups = defaultdict(list)
    for row in rows:
        if row["status"] == "exact":
            groups[row["fairness"], row[algorithm_key]].append(row)
    return {key for key, own in groups.items() if common(own, ["colors"])["varying"] and common(own, BOUNDS)["varying"]}


def common(rows: list[Row], keys: Sequence[str]) -> Row:
    """The value that all rows have for each key. Where they differ it is None, and `varying` names the key."""
    values = {key: {row.get(key) for row in rows} for key in keys}
    varying = " ".join(key for key in keys if len(values[key]) > 1)
    return {key: own.pop() if len(own) == 1 else None for key, own in values.items()} | {"varying": varying}


def _weakest(bounds: Sequence[float | None]) -> float | None:
    """The one that holds for all."""
    return max(filter(None, bounds), default=None) if all(bounds) else None


def _block(rule: str, entrants: Sequence[Entrant], seconds: Seconds) -> Iterator[Row]:
    ratios = [np.array([row["ratio"] for row in entrant.rows]) for entrant in entrants]
    best = min((own for own in ratios if len(own)), key=np.mean, default=np.zeros(0))
    for (name, rows, answered, others, worst_unproved), own in zip(entrants, ratios):
        found: Row = dict.fromkeys(STANDING_KEYS) | {"rule": rule, "algorithm": name, "instances": len(rows)}
        found["left_out"] = ", ".join(f"{count} {status}" for status, count in others.items())
        found |= common(answered, BOUNDS) | {"answered": len(answered), "unbounded": others["unbounded"]}
        found["worst"] = max((row["ratio"] for row in answered), default=None)
        found["worst_unproved"] = worst_unproved
        found["proved_bound"] = _weakest([row["stated_bound"] or row["derived_bound"] for row in answered])
        found["weakest_sharp_bound"] = _weakest([row.get("sharp_bound") for row in answered])
        if excesses := [row["violation"] for row in answered if row.get("violation") is not None]:
            found["violation"] = max(excesses)
        found["fair"] = not (excesses or others["unfair"])
        found["failed"] = others["error"] + others["timeout"] + others["malformed"]
        if rows:
            found |= {"mean": float(own.mean()), "at_optimum": float((own <= 1).mean())}
            found |= dict(zip(("mean_low", "mean_high"), _interval(own, 0 if excesses else 1)))
            found |= dict(zip(("behind_low", "behind_high"), _interval(own - best, -math.inf)))
            times = [seconds[place] for row in rows if (place := (row["case"], row["position"])) in seconds]
            gaps = [row["integrality_gap"] for row in rows if row.get("integrality_gap")]
            found["seconds"] = fmean(times) if times else None
            found |= {"integrality_gap": fmean(gaps), "worst_integrality_gap": max(gaps)} if gaps else {}
            found["exempt"] = None if found["violation"] is None else fmean(row["exempt"] for row in rows)
        yield found


def _interval(values: Floats, floor: float) -> tuple[float | None, float | None]:
    """Student's, for the mean. No mean can lie below the floor, so the interval does not either."""
    from scipy.special import stdtrit

    if len(values) < 2:
        return None, None
    margin = stdtrit(len(values) - 1, (1 + CONFIDENCE) / 2) * values.std(ddof=1) / math.sqrt(len(values))
    return max(floor, float(values.mean() - margin)), float(values.mean() + margin)
