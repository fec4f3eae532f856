"""An instance and a result, as the page shows them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fairopt.problem.instance import Instance
from fairopt.problem.measures import company
from fairopt.problem.messages import named
from fairopt.problem.result import Result
from fairopt.problem.rules.columns import column_of
from fairopt.reports.group_table import group_order, in_order, measures_of
from fairopt.reports.groups_page import rule_states
from fairopt.reports.inspection import inspection_text
from fairopt.web.wording import parts

CONFIG = "fairopt.toml"


def understood(instance: Instance) -> dict[str, Any]:
    return {
        "understood": parts(inspection_text(instance)),
        "notes": [*map(parts, instance.notes)],
        "roles": instance.roles,
        "n": instance.n,
        "colors": instance.groups,
        "columns": [title for title, cells in instance.columns.items() if any(cells) and cells != instance.ids],
    }


def groups(result: Result) -> dict[str, Any]:
    instance, titles = result.instance, result.titles
    colors = dict(zip(instance.ids, map(", ".join, instance.colors)))
    return {
        "groups": [
            {"title": titles[c], "people": [[vertex, colors[vertex]] for vertex in in_order(result.clusters[c])]}
            for c in group_order(result)
        ],
        "summary": [
            row
            for row in result.summary()
            if row[0] not in ("rules", "run", "error", "imbalance", "balance", "guarantee")
        ],
        "cost": result.cost,
        "notes": [*map(parts, result.notes)],
        "measures": measures_of(result),
        "rules": list(rule_states(result).items()),
        "has_certificate": result._certificate_text is not None,
        "command": f"fairopt solve --config {CONFIG} --output groups.xlsx",
    }


def pinned(instance: Instance, start: Mapping[str, str], pins: Sequence[str], column: Any) -> dict[str, Any]:
    """Pins as the rule `fixed`. One pin would only name a group, so its best-placed member stays with it."""
    if not pins:
        return {}
    cells = column_of(column, instance, named("fixed"))[1] if isinstance(column, str) else ()
    fixed = {vertex: cell for vertex, cell in zip(instance.ids, cells) if cell} | {pin: start[pin] for pin in pins}
    titles = np.array([start[vertex] for vertex in instance.ids])
    partners = company(instance.similar, np.unique(titles, return_inverse=True)[1])
    for title in {start[pin] for pin in pins}:
        others = [v for v in np.flatnonzero(titles == title) if instance.ids[v] not in fixed]
        if others and list(fixed.values()).count(title) == 1:
            fixed[instance.ids[max(others, key=partners.__getitem__)]] = title
    return {"fixed": fixed}
