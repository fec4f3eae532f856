"""The lists that go to next year's teachers: each class, with all that the class list says of its pupils."""

from __future__ import annotations

import numpy as np

from fairopt.rendering.pages import render
from fairopt.reports.group_table import in_order
from fairopt.reports.groups_page import LARGEST_TEAM
from fairopt.web.class_list import ClassList
from fairopt.web.project import Project


def handover_page(project: Project, class_list: ClassList) -> str:
    terms, ids, groups = project.terms, project.instance.ids, project.groups
    columns = {class_list.titles[c]: class_list.cells(c) for c in class_list.having("number", "gender", "none")}

    def friends_with(v: int) -> str:
        chosen = [ids[u] for u in np.flatnonzero(project.instance.choices[v])]
        here = [terms.name(friend) for friend in chosen if groups[friend] == groups[ids[v]]]
        return ", ".join(here) or ("none" if chosen else "no choice on the list")

    columns[f"Friends in this {terms.group}"] = [
        friends_with(v) if class_list.having("friend") else "" for v in range(len(ids))
    ]
    for title, kind in (("Keep apart from", "apart"), ("Keep with", "together")):
        linked = project.linked(kind)
        columns[title] = [", ".join(f"{terms.name(own)} ({groups[own]})" for own in linked[vertex]) for vertex in ids]
    columns = {title: cells for title, cells in columns.items() if any(cells)}
    rows: dict[str, list[list[str]]] = {name: [] for name in project.names() if name in groups.values()}
    for vertex in in_order(ids, terms):
        v = project.instance.positions[vertex]
        rows[groups[vertex]].append([terms.name(vertex), *(cells[v] for cells in columns.values())])
    are_large = len(ids) > LARGEST_TEAM * len(rows)
    return render("handover.html", terms=terms, titles=["Name", *columns], groups=rows, are_large=are_large)
