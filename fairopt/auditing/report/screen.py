"""An audit in the terminal."""

from __future__ import annotations

import re
from collections import defaultdict
from itertools import islice
from statistics import fmean

from fairopt.auditing.pairing import ALL_RULES, standings
from fairopt.auditing.report import tables
from fairopt.auditing.results import Audit
from fairopt.problem.errors import some
from fairopt.problem.standing import Standing, standing_in
from fairopt.rendering.text import printable

_TABLE_ROWS, _SINGLE_ROWS, _CAUSES = 8, 6, 5  # so that all of it fits one screen
_DETAILED_ROWS = 24
_MEANINGS = {
    "unproved": "the optimum is not proved, so the ratio is only known to lie in an interval",
    "unbounded": "the optimum is 0, and the cost is not",
}


def brief(audit: Audit) -> str:
    everything = audit.comparison()
    by_rule = [row for row in everything if row["rule"] != ALL_RULES and row["answered"] + row["unbounded"]]
    rules = {row["fairness"] for row in audit.plain_rows}
    split_by_colors = {row["rule"].rpartition(",")[0] for row in by_rule if row["rule"] not in rules}
    shown = [row for row in by_rule if row["rule"] not in split_by_colors]
    if len(shown) > _TABLE_ROWS:
        shown = [row for row in by_rule if row["rule"] in rules]
    if len(shown) > _TABLE_ROWS:
        shown = standings(audit.plain_rows, audit.seconds, by_rule=False)
    shown = everything if audit.by else shown
    parts = [tables.field_table(shown).terminal()] if shown else []
    parts.append("\n".join(_on_their_own_scale(audit)))
    if len(audit.plain_rows) <= _SINGLE_ROWS:
        parts.append(tables.audit_row_table(audit.plain_rows).terminal())
    else:
        parts.append("\n".join(causes(audit)))
    return "\n\n".join(filter(None, [*parts, _verdict(audit)]))


def detailed(audit: Audit) -> str:
    shown = [tables.field_table(audit.comparison())]
    shown += [make(audit.summary) for make in (tables.bound_table, tables.lemma_table)]
    shown.append(tables.audit_row_table(audit.notable_rows(_DETAILED_ROWS)))
    return "\n\n".join([*(table.terminal() for table in shown if table.rows), _verdict(audit)])


def causes(audit: Audit) -> list[str]:
    """A line for each reason why rows have no ratio, or fail a check. Failures come first."""
    by_cause = defaultdict(list)
    for row in sorted(audit.plain_rows, key=lambda row: row["holds"]):
        if row["status"] != "exact" or not row["holds"]:
            status = "failed" if row["status"] == "exact" else row["status"]
            cause = _MEANINGS.get(status) or re.sub(r" for --fairness \S+|\.? (Use|Under) -.*", "", row["message"])
            by_cause[status, cause].append(row)
    lines = []
    for (status, cause), rows in islice(by_cause.items(), _CAUSES):
        names = ", ".join(dict.fromkeys(row["pipeline"] for row in rows))
        lines.append(
            printable(f"{status}: {some(len(rows), 'row')} of {names}, first on {rows[0]['instance']}: {cause}")
        )
    if len(by_cause) > _CAUSES:
        lines.append(f"and {some(len(by_cause) - _CAUSES, 'more cause')}")
    return lines


def _on_their_own_scale(audit: Audit) -> list[str]:
    """The ratios are of costs. Under another objective, a user's algorithm gets its own measure too."""
    found = defaultdict(list)
    for row in audit.plain_rows:
        if own := standing_in(row):
            found[row["pipeline"], own.key].append((own.value, row[f"best_{own.key}"]))
    means = {
        (name, key): [Standing(key, fmean(values), None) for values in zip(*pairs)]
        for (name, key), pairs in found.items()
    }
    return [
        printable(f"{name}: {own} on average, where the best known is {best.figure(best.value)}")
        for (name, _), (own, best) in means.items()
    ]


def _verdict(audit: Audit) -> str:
    summary = audit.summary
    instances = "1 instance" if summary["instances"] == 1 else f"{summary['instances']} instances"
    verdict = f"{instances}, {summary['violations']} violations."
    if checked := sum(lemma["checked"] for lemma in summary["lemmas"]):
        verdict += f" Inequalities checked: {checked:,}."
    if unsettled := summary["inconclusive"]:
        verdict += f" {unsettled} row(s) are inconclusive: a mean is above its bound, but that may be chance."
    return verdict
