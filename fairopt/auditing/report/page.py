"""An audit as one HTML page that needs no network."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, get_args

import numpy as np

from fairopt.auditing.analysis import Reference
from fairopt.auditing.cases import Case
from fairopt.auditing.pairing import levels, standings
from fairopt.auditing.report import plots, tables
from fairopt.auditing.report.factor_plots import factor_figure
from fairopt.auditing.results import Audit
from fairopt.problem.choices import Factor
from fairopt.problem.problem import Problem
from fairopt.rendering.drawing import Canvas, disagreement_layers
from fairopt.rendering.figures import drawn, inline_svg
from fairopt.rendering.pages import render
from fairopt.runtime.watch import Limits

_DRAWN, _DRAWN_VERTICES, _LISTED = 6, 400, 60


def audit_page(audit: Audit, cases: Sequence[Case]) -> str:
    summary = audit.summary
    ratios = drawn(lambda ax: plots.plot_ratios(audit, ax=ax), (9, 1.2 + 0.26 * len(audit.groups)))
    factors = audit.by or [factor for factor in get_args(Factor) if len(levels(audit.plain_rows, factor)) > 1]
    links = [lemma for lemma in summary["lemmas"] if lemma["link"] and lemma["loss"]]
    return render(
        "audit.html",
        summary=summary,
        ratios=inline_svg(ratios),
        trends=inline_svg(factor_figure(audit, factors)) if factors else "",
        trend_table=tables.field_table(audit.comparison(factors)),
        losses=inline_svg(drawn(lambda ax: plots.plot_losses(audit, ax=ax), (9, 3.8))) if links else "",
        loses_most=max(links, key=lambda lemma: lemma["loss"], default=None),
        field_table=tables.field_table(standings(audit.plain_rows, audit.seconds, by_rule=False)),
        rule_table=tables.field_table(standings(audit.plain_rows, audit.seconds, by_rule=True)),
        profile=inline_svg(plots.comparison_figure(audit)),
        bound_table=tables.bound_table(summary),
        lemma_table=tables.lemma_table(summary),
        row_table=tables.audit_row_table(audit.notable_rows(_LISTED)),
        worst=_worst_instances(audit, cases),
        libraries=audit.plain_rows[0]["libraries"],
    )


def _worst_instances(audit: Audit, cases: Sequence[Case]) -> list[dict[str, Any]]:
    worst: dict[int, dict[str, Any]] = {}
    exact = [row for row in audit.plain_rows if row["status"] == "exact" and row["n"] <= _DRAWN_VERTICES]
    for row in sorted(exact, key=lambda row: -row["ratio"]):
        if len(worst) < _DRAWN and row["case"] not in worst:
            instance = cases[row["case"]].instance()
            best = cases[row["case"]].reference or Reference.of(Problem.of(instance, row["fairness"]), Limits(work=1))
            canvas = Canvas(instance, np.lexsort((instance.kinds, best.labels)))
            picture = canvas.draw(disagreement_layers(instance.weights, best.labels), best.labels)
            worst[row["case"]] = {"row": row, "picture": picture, "drawn_cost": best.cost}
    return list(worst.values())
