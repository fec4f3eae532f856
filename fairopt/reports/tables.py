"""The tables of a comparison and of the price of fairness."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from fairopt.problem.rounding import rounded_down, rounded_up
from fairopt.problem.standing import standing_in
from fairopt.rendering.table import Rows, Table, number


def comparison_table(rows: Rows) -> Table:
    def optimum(row: Mapping[str, Any]) -> str:
        if row["lower_bound"] is None:
            return "-"
        error = f"≥ {rounded_down(row['bound_error'], 3)}" if row["optimum"] is None else f"{row['bound_error']:.3f}"
        return f"{error} ({row['lower_bound']})"

    measures = ("error", "imbalance_half", "imbalance_equal", "seconds")
    header = ["graph", "method", "rule", "Error", "Imbalance 1/2", "Imbalance 1/C", "seconds", "optimum (cost)"]
    body = [
        [row["instance"], row["method"], row["fairness"], *(number(row[key], 3) for key in measures), optimum(row)]
        for row in rows
    ]
    return Table(header, body, 3)


def tradeoff_table(rows: Rows) -> Table:
    scale = standing_in(rows[0])
    digits = 5 if scale and scale.is_maximized else 3

    def cost(row: Mapping[str, Any]) -> str:
        if own := standing_in(row):
            return " to ".join(own.interval()) if row["status"] == "feasible" else own.figure(own.value)
        return f"{row['lower_bound']} to {row['cost']}" if row["status"] == "feasible" else number(row["cost"])

    def price(row: Mapping[str, Any]) -> str:
        if row["price"] is not None or row["price_low"] is None:
            return number(row["price"], digits)
        high = "∞" if row["price_high"] is None else rounded_up(row["price_high"], digits)
        return f"{rounded_down(row['price_low'], digits)} to {high}"

    body = [
        [row["fairness"], row["status"], cost(row), price(row), number(len(row["clusters"]) or None)] for row in rows
    ]
    measures = ["optimal cost", "optimum / without a cap"]
    if scale:
        measures = [f"best {scale.title}", f"{'lost' if scale.is_maximized else 'added'} by the cap"]
    return Table(["cap", "status", *measures, "clusters"], body, 2)
