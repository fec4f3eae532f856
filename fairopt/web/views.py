"""A project, as the page shows it."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np

from fairopt.formats.read import first_rows
from fairopt.problem.errors import InputError
from fairopt.problem.limits import MAX_PROOF_VERTICES
from fairopt.problem.result import Result
from fairopt.reports.group_table import choices_met, group_order, has_choosers, in_order, measures_of
from fairopt.reports.groups_page import rule_states, what_is_proved
from fairopt.reports.inspection import inspection_text
from fairopt.web.project import Project
from fairopt.web.solving import urgency, waiver_text
from fairopt.web.wording import error_event, parts

_ROWS = 6  # of a network's table
_NOT_SUMMARIZED = ("rules", "run", "error", "imbalance", "balance", "guarantee")


def view_of(project: Project) -> dict[str, Any]:
    """As far as it can be read, up to a `read_error` or a `rule_error`. `static/data/types.js` has the keys."""
    view: dict[str, Any] = {}
    error_key = "read_error"
    try:
        if not project.class_list:
            reading, file = project.document["reading"], project.session.file(project.document["files"]["graph"])
            view["rows"] = first_rows(file.open(), _ROWS, sheet=reading.get("sheet"), encoding=reading.get("encoding"))
        view |= _as_read(project)
        error_key = "rule_error"
        view |= _under_rules(project)
    except InputError as error:
        view[error_key] = error_event(error)["error"] | {"options": error.options}
    return view


def _as_read(project: Project) -> dict[str, Any]:
    instance, keys, class_list = project.instance, list(project.keys.values()), project.class_list
    wanted = instance.choices if instance.has_choices else instance.similar
    is_small = instance.n <= MAX_PROOF_VERTICES
    people = [
        {
            "key": keys[v],
            "id": instance.ids[v],
            "name": project.terms.name(instance.ids[v]),
            "mark": ", ".join(instance.colors[v]),
            "friends": [keys[u] for u in np.flatnonzero(wanted[v])] if is_small else [],
        }
        for v in map(instance.positions.__getitem__, in_order(instance.ids, project.terms))
    ]
    view = {"people": people, "colors": instance.groups, "names": project.names(), "is_made": project.is_made}
    if class_list:
        mentions = [mention._asdict() for mention in class_list.mentions]
        spellings = [[written, project.terms.name(meant)] for written, meant in class_list.people.respelled.items()]
        view["id_columns"] = class_list.id_columns
        return view | {"flaws": list(class_list.flaws()), "mentions": mentions, "respelled": spellings}
    return view | {
        "understood": parts(inspection_text(instance)),
        "notes": [*map(parts, instance.notes)],
        "roles": instance.roles,
        "columns": [title for title, cells in instance.columns.items() if any(cells) and cells != instance.ids],
    }


def _under_rules(project: Project) -> dict[str, Any]:
    keys, avoids = list(project.keys.values()), defaultdict(list)
    for u, v in project.unpinned.primitives.apart.tolist() if len(keys) <= MAX_PROOF_VERTICES else ():
        avoids[keys[u]].append(keys[v])
        avoids[keys[v]].append(keys[u])
    return {
        "avoids": avoids,
        "sentences": list(dict.fromkeys(rule.sentence(project.terms) for rule in project.unpinned.rules)),
        "waived": [[project.waiver(rule), waiver_text(rule, project.terms)] for rule in project.waived],
        "is_out_of_date": project.is_made and project.document["made_for"] not in ("", project.signature),
        "signature": project.signature,
        "checked": project.result and _checked(project, project.result),
    }


def _checked(project: Project, result: Result) -> dict[str, Any]:
    figures = [f"{name} {text}" for name, text in result.summary() if name not in _NOT_SUMMARIZED]
    states = rule_states(result, project.terms)
    by_urgency = {rule.sentence(project.terms): rule for rule in sorted(result.problem.rules, key=urgency)}
    reminders = {text: "" if rule.keyword == "spread" else f" The rule is: {text}" for text, rule in by_urgency.items()}
    return {
        "faults": [fault + reminder for text, reminder in reminders.items() for fault in states[text]],
        "headline": choices_met(result) if has_choosers(result) else "" if project.class_list else "; ".join(figures),
        "titles": [result.titles[label] for label in group_order(result, project.terms)],
        "measures": measures_of(result, project.terms),
        "rules": list(states.items()),
        "details": what_is_proved(result) if result.instance.positive_pairs else [],
        "notes": [] if project.class_list else [*map(parts, result.notes)],
        "has_certificate": result._certificate_text is not None,
    }
