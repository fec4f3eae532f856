"""The tables of an audit."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import compress, pairwise, takewhile
from typing import Any

import numpy as np

from fairopt.auditing.pairing import ALL_RULES, CONFIDENCE
from fairopt.auditing.pipelines import has_unchecked_factor
from fairopt.problem.rounding import rounded_down, rounded_up
from fairopt.rendering.table import Rows, Table, number

Row = Mapping[str, Any]


def _bound(row: Row, key: str) -> str:
    return "varies" if key in row["varying"] else number(row[key])


def worst_of(standing: Row) -> str:
    """Its worst ratio, and of how many if those are more than the common instances.

    A cost against an optimum of 0 is worse than any ratio.
    """
    worst = number(standing["worst"], 2)
    if standing["answered"] > standing["instances"]:
        worst += f" of {standing['answered']}"
    if (standing["worst_unproved"] or 0) > (standing["worst"] or 0):
        worst = f"{worst}, ≥ {rounded_down(standing['worst_unproved'], 2)} unproved".removeprefix("-, ")
    return f"{worst}, ∞ on {standing['unbounded']}" if standing["unbounded"] else worst


def field_table(standings: Rows) -> Table:
    """Which algorithm to use, for a paper. A column with nothing in it is left out."""
    factors = list(takewhile("rule".__ne__, standings[0]))
    columns: dict[str, Callable[[Row], str]] = {
        "instances": partial(_block_of, factors=factors, standings=standings),
        "algorithm": name_of,
        f"mean [{CONFIDENCE:.0%} interval]": _mean_of,
        "worst": worst_of,
        "bound (sharp)" if any(row["weakest_sharp_bound"] for row in standings) else "bound": _bound_of,
        "optimal": lambda row: "-" if row["at_optimum"] is None else f"{row['at_optimum']:.0%}",
        "seconds": lambda row: "-" if row["seconds"] is None else _two_digits(row["seconds"]),
        "mean LP gap": lambda row: number(row["integrality_gap"], 3),
    }
    cells = {name: [cell(row) for row in standings] for name, cell in columns.items()}
    blocks = next(iter(cells.values()))
    blocks[1:] = ["" if name == before else name for before, name in pairwise(blocks)]
    shown = {name: own for name, own in cells.items() if {*own} != {"-"}}
    return Table(list(shown), list(zip(*shown.values())), 2, has_blocks=True, note=note_on(standings))


def note_on(standings: Rows) -> str:
    if any(row["answered"] > row["instances"] for row in standings):
        return "Means leave out the instances on which any algorithm has no ratio. The worst does not."
    return ""


def _block_of(standing: Row, factors: Sequence[str], standings: Rows) -> str:
    """Such as "54 with n = 8"."""
    key = next((factor for factor in factors if standing[factor] is not None), "rule")
    count = max(other["instances"] for other in standings if other[key] == standing[key])
    if key in ("rule", "fairness"):
        return f"{count:,} in all" if standing[key] == ALL_RULES else f"{count:,} under {standing[key]}"
    return f"{count:,} with {'C' if key == 'colors' else key} = {standing[key]}"


def name_of(*standings: Row) -> str:
    """Of one algorithm, in one block or in several."""
    marks = [] if all(standing["fair"] for standing in standings) else ["not fair"]
    if failed := sum(standing["failed"] for standing in standings):
        marks.append(f"failed on {failed}")
    name = str(standings[0]["algorithm"])
    return f"{name} ({', '.join(marks)})" if marks else name


def _mean_of(standing: Row) -> str:
    mean, low, high = (number(standing[key], 3) for key in ("mean", "mean_low", "mean_high"))
    return mean if standing["mean_low"] is None else f"{mean} [{low}, {high}]"


def _bound_of(standing: Row) -> str:
    proved, sharp = number(standing["proved_bound"]), standing["weakest_sharp_bound"]
    if standing["proved_bound"] and has_unchecked_factor(standing["algorithm"]):
        return f"{proved} (unchecked)"
    return f"{proved} ({number(sharp)})" if sharp else proved


def _two_digits(seconds: float) -> str:
    return np.format_float_positional(seconds, 2, fractional=False, trim="-")


def bound_table(summary: dict[str, Any]) -> Table:
    """Each bound by rule, and the paper's three factors as measured at worst and as proved."""
    body = [
        [
            group["fairness"],
            group["pipeline"],
            *(_bound(group, f"{kind}_bound") for kind in ("stated", "derived", "sharp")),
            *(f"{number(group[f'worst_{f}'])} / {_bound(group, f'proved_{f}')}" for f in ("gamma", "eta", "beta")),
        ]
        for group in summary["pipelines"]
        if group["derived_bound"] or group["varying"] or group["worst_eta"] is not None
    ]
    return Table(["rule", "algorithm", "stated", "derived", "sharp", *(f"{f} found / proved" for f in "γηβ")], body, 2)


def lemma_table(summary: dict[str, Any]) -> Table:
    body = [
        [lemma["source"], lemma["text"], str(lemma["checked"]), number(lemma["least_slack"]), number(lemma["loss"], 2)]
        for lemma in summary["lemmas"]
    ]
    return Table(["source", "inequality", "checked", "least slack", "mean loss"], body, 2)


def audit_row_table(rows: Rows) -> Table:
    """Rows one by one. Where the optimum is unproved, it and the ratio are intervals."""
    body = []
    for row in rows:
        optimum, ratio = number(row["optimum"]), number(row["ratio"], 3)
        if row["status"] == "unproved":
            optimum = f"{row['lower_bound']} to {row['best_known']}"
        if row["status"] == "unproved" or row["ratio_low"]:
            low = "-" if row["ratio_low"] is None else rounded_down(row["ratio_low"], 3)
            ends = f"{low} to {rounded_up(row['ratio_high'], 3) if row['ratio_high'] else '∞'}"
            ratio = f"{ratio} ({ends})" if row["ratio"] else ends
        status = "failed" if row["status"] == "exact" and not row["holds"] else row["status"]
        if status == "exact" and row.get("one_run"):
            status = "replayed"
        status = f"{status}: {row['message']}" if row["message"] else status
        by_hand = f"{row['hand_cost']}, {row['hand_verdict']}" if row.get("hand_verdict") else "none"
        names = [row["instance"], row.get("graph") or "-", row["fairness"], row["pipeline"]]
        body.append([*names, status, number(row["cost"]), optimum, ratio, by_hand])
    header = ["instance", "graph", "rule", "algorithm", "status", "mean cost", "optimum", "ratio", "cost by hand"]
    if any(row.get("one_run") for row in rows):  # a lecturer must not take these for the student's figures
        header[5], header[7] = "algorithm's cost", "algorithm's ratio"
    has_graphs, has_hands = (any(row.get(key) for row in rows) for key in ("graph", "hand_verdict"))
    is_shown = [True, has_graphs, *[True] * 6, has_hands]
    header, *body = ([*compress(cells, is_shown)] for cells in (header, *body))
    return Table(header, body, header.index("status") + 1)
