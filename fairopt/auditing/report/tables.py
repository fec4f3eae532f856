"""The tables of an audit."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from fairopt.auditing.pairing import CONFIDENCE
from fairopt.auditing.results import BOUNDS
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
    return f"{worst}, ∞ on {standing['unbounded']}" if standing["unbounded"] else worst


def ratio_table(summary: dict[str, Any]) -> Table:
    body = [
        [
            group["fairness"],
            group["pipeline"],
            ", ".join([str(group["exact"]), *(f"{count} {status}" for status, count in group["others"].items())]),
            *(number(group[key], 3) for key in ("mean_ratio", "worst_ratio", "worst_run")),
            *(_bound(group, key) for key in BOUNDS),
        ]
        for group in summary["pipelines"]
    ]
    return Table(
        ["rule", "pipeline", "exact", "mean ratio", "worst ratio", "worst run", "sharp", "stated", "derived"], body, 2
    )


def field_table(standings: Rows, *, in_brief: bool = False) -> Table:
    """Which algorithm to use. A column with nothing in it is left out."""

    def span(row: Row, key: str) -> str:
        low, high = row[f"{key}_low"], row[f"{key}_high"]
        return "-" if low is None or low == high == 0 else f"{low:.3f} to {high:.3f}"

    columns: dict[str, Callable[[Row], str]] = {
        "rule": lambda row: row["rule"],
        "algorithm": lambda row: row["algorithm"],
        "common" if in_brief else "common instances": lambda row: str(row["instances"]),
        "mean" if in_brief else "mean ratio": lambda row: number(row["mean"], 3),
        f"{CONFIDENCE:.0%} interval": lambda row: "-" if in_brief else span(row, "mean"),
        "behind the best": lambda row: "-" if in_brief else span(row, "behind"),
        "optimal": lambda row: "-" if row["at_optimum"] is None or in_brief else f"{row['at_optimum']:.0%}",
        "worst" if in_brief else "worst of all answered": worst_of,
        **{key.removesuffix("_bound"): partial(_bound, key=key) for key in BOUNDS},
        "seconds": lambda row: "-" if row["seconds"] is None else f"{row['seconds']:.2g}",
        "over, exempt": lambda row: "-" if row["exempt"] is None else f"{row['violation']:.1%}, {row['exempt']:.0%}",
        "left out": lambda row: "-" if in_brief else row["left_out"] or "-",
    }
    cells = {name: [cell(row) for row in standings] for name, cell in columns.items()}
    shown = {name: own for name, own in cells.items() if {*own} != {"-"}}
    return Table(list(shown), list(zip(*shown.values())), 2)


def factor_table(summary: dict[str, Any]) -> Table:
    factors = ("gamma", "eta", "beta")
    body = [
        [
            group["fairness"],
            group["pipeline"],
            *(f"{number(group[f'worst_{f}'])} / {_bound(group, f'proved_{f}')}" for f in factors),
        ]
        for group in summary["pipelines"]
        if group["worst_eta"] is not None
    ]
    return Table(["rule", "pipeline", "γ worst / proved", "η worst / proved", "β worst / proved"], body, 2)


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
            low = "-" if row["ratio_low"] is None else rounded_down(row["ratio_low"], 3)
            ratio = f"{low} to {rounded_up(row['ratio_high'], 3) if row['ratio_high'] else '∞'}"
        status = f"{row['status']}: {row['message']}" if row["message"] else row["status"]
        body.append([row["instance"], row["fairness"], row["pipeline"], status, number(row["cost"]), optimum, ratio])
    return Table(["instance", "rule", "pipeline", "status", "mean cost", "optimum", "ratio"], body, 4)
