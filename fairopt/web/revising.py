"""Changes to a project that come from a file or a column: a newer list, stored options, and groups."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Collection, Mapping
from typing import Any

from fairopt.formats.project import pinned_group
from fairopt.formats.tables.body import find_columns
from fairopt.formats.text.vocabulary import title_key
from fairopt.problem.errors import InputError
from fairopt.problem.given import color_key, several
from fairopt.problem.names import spelling
from fairopt.problem.problem import Problem
from fairopt.problem.rules.registry import KINDS
from fairopt.web.class_list import LINK_ROLES, ClassList
from fairopt.web.project import READING, SET_RULES, Project

_SHARED = 0.6  # of the pupils, from which a list is a newer copy of the open one
_GROUP_TITLES, _PIN_TITLES = ("newclass", "newteam", "newgroup"), ("pinned", "fixed")
_COLUMN_RULES = ("spread", "together_by", "apart_by")
_ROLES = {"similar": "friend", "color_column": "gender", **{role: role for role in LINK_ROLES}}  # by keyword


def _list(project: Project) -> ClassList:
    assert project.class_list
    return project.class_list


def cells_by_key(project: Project, title: str) -> dict[str, str]:
    return dict(zip(project.keys.values(), project.instance.columns.get(title, ())))


def with_groups(project: Project, groups: Mapping[str, str]) -> Project:
    """Names that differ only in case or spacing are one. A blank changes nothing."""
    known = {color_key(name): name for name in project.document["names"]}
    placed = {key: known.setdefault(color_key(name), name) for key, name in groups.items() if name}
    return project.changed(groups=project.document["groups"] | placed)


def placed_by(project: Project, title: str, *, pins: bool) -> Project:
    """Put everyone in the group that a column names, and perhaps pin them there."""
    cells, before = cells_by_key(project, title), project.document["groups"]
    if not pins:
        return with_groups(project, cells)
    project = with_groups(project, {key: pinned_group(before.get(key, ""), cell) for key, cell in cells.items()})
    pinned = [key for key, cell in cells.items() if cell and key in project.document["groups"]]
    return project.changed(pins=list(dict.fromkeys(project.document["pins"] + pinned)))


def with_placing_columns(project: Project) -> Project:
    """A list may bring its classes and its pins, in columns that are titled so."""
    for words in (_GROUP_TITLES, _PIN_TITLES):
        for title in [title for title in _list(project).titles if title_key(title) in words]:
            project = without_columns(placed_by(project, title, pins=words is _PIN_TITLES), [title])
    if project.is_made:
        return project.changed(rules=project.document["rules"] | {"clusters": str(len({*project.groups.values()}))})
    return project


def without_columns(project: Project, titles: Collection[str]) -> Project:
    old = _list(project)
    kept = [c for c, title in enumerate(old.titles) if title not in titles]
    rows = [row | {part: [row[part][c] for c in kept] for part in ("cells", "original")} for row in old.rows]
    own = {"titles": [old.titles[c] for c in kept], "roles": [old.roles[c] for c in kept], "rows": rows}
    return project.changed(list=own)


def with_roles_of(project: Project, other: Project) -> Project:
    """For the columns that both have."""
    new, roles = _list(project), dict(zip(_list(other).titles, _list(other).roles))
    if not {_list(other).titles[c] for c in _list(other).id_columns} <= {*new.titles}:
        roles = {title: role for title, role in roles.items() if role not in ("name", "number")}
    known = [roles.get(title, role) for title, role in zip(new.titles, new.roles)]
    return project.changed(list=project.document["list"] | {"roles": known})


def _rows_by_name(class_list: ClassList) -> dict[str, dict[str, Any]]:
    """By the name that a row has now, and by the one that its file had."""
    first = [row | {"cells": row["original"]} for row in class_list.rows]
    names = ClassList(class_list.titles, class_list.roles, first).ids + class_list.ids
    return dict(zip(map(spelling, names), class_list.rows * 2))


def is_a_revision(new: Project, old: Project) -> bool:
    if not old.class_list:
        return False
    shared = _rows_by_name(old.class_list).keys() & map(spelling, with_roles_of(new, old).keys)
    return len(shared) >= _SHARED * max(len(new.keys), len(old.keys))


def revised(old: Project, new: Project, notes: list[str], *, is_saved_copy: bool = False) -> Project:
    """The old project with the new one's list. Corrections last while the file still has what they corrected.

    A saved copy has those corrections already, and its own groups and pins.
    """
    before, after = _list(old), _list(with_roles_of(new, old))
    was_added = [not any(row["original"][c] for row in before.rows) for c in range(len(before.titles))]
    carried = [c for c, title in enumerate(before.titles) if title not in after.titles and was_added[c]]
    carried = [] if is_saved_copy else carried
    titles, known = after.titles + [before.titles[c] for c in carried], _rows_by_name(before)
    rows, keys = [], dict[str, str]()
    for vertex, row in zip(after.ids, after.rows):
        cells = row["cells"] + [""] * len(carried)
        match = known.get(spelling(vertex))
        if match is None or match["key"] in keys.values():
            match = {"key": f"{vertex} of {len(before.rows)}", "cells": [], "original": []}
        keys[row["key"]] = match["key"]
        first, last = (dict(zip(before.titles, match[part])) for part in ("original", "cells"))
        if is_saved_copy:
            original = [first.get(title, cell) for title, cell in zip(titles, cells)]
        else:
            original, cells = cells, [last[t] if first.get(t) == cell else cell for t, cell in zip(titles, cells)]
        rows.append({"key": match["key"], "cells": cells, "original": original})
    roles, rules = after.roles + [before.roles[c] for c in carried], dict(old.document["rules"])
    for name in rules.keys() & _COLUMN_RULES:
        rules[name] = [own for own in rules[name] if own in titles or own.rpartition(":")[0] in titles]
    groups, pins = ({}, []) if is_saved_copy else (old.document["groups"], old.document["pins"])
    project = old.changed(list={"titles": titles, "roles": roles, "rows": rows}, rules=rules, groups=groups)
    project = with_groups(project, {keys[key]: name for key, name in new.document["groups"].items()})
    groups = {key: name for key, name in project.document["groups"].items() if key in keys.values()}
    pins = [key for key in dict.fromkeys([*pins, *map(keys.get, new.document["pins"])]) if key in groups]
    project = project.changed(name=new.document["name"], files=new.document["files"], groups=groups, pins=pins)
    notes += (
        [] if is_saved_copy else [f"This is a newer copy of your list, so the rules and the {old.terms.groups} stay."]
    )
    lost = [title for title in before.titles if title not in titles]
    notes += [f"These columns are gone, with their rules: {', '.join(lost)}."] if lost else []
    for words, one, other in (("New on the list", project, old), ("No longer on the list", old, project)):
        if ids := [vertex for vertex, key in one.keys.items() if key not in other.keys.values()]:
            notes.append(f"{words}: {one.terms.people(ids)}.")
    return project


def by_title(options: Mapping[str, Any]) -> dict[str, Any]:
    """Without the columns that go by number, for a table whose columns have moved. Their roles are guessed again."""
    numbered = {name for name in _ROLES if any(str(own).isdecimal() for own in several(options.get(name)))}
    return {name: own for name, own in options.items() if name not in numbered}


def with_options(project: Project, options: Mapping[str, Any], notes: list[str]) -> Project:
    """With the rules of a config, a result or the command line, in place of its own."""
    rules = {name: own for name, own in options.items() if name in KINDS or name == "fairness"}
    for name in rules.keys() & SET_RULES:
        if isinstance(rules[name], str):
            notes.append(f"The file of those who stay {name} was not read. Add it under “More rules”.")
            del rules[name]
    if project.class_list:
        project = _with_roles(project, options)
        rules = {name: own for name, own in rules.items() if name not in LINK_ROLES}
    elif reading := {name: own for name, own in options.items() if name in READING}:
        project = project.changed(reading=reading)
    if not rules:
        return project
    fixed, fairness = rules.pop("fixed", None), rules.pop("fairness", None)
    if isinstance(fixed, str) and title_key(fixed) in _PIN_TITLES and fixed not in project.instance.columns:
        fixed = None  # That column has become the pins.
    problem = Problem.of(project.instance, fairness, **rules, fixed=fixed)
    rules = {name: own for name, own in json.loads(json.dumps(problem.options())).items() if name != "fixed"}
    for name in rules.keys() & SET_RULES:
        rules[name] = [[project.keys[vertex] for vertex in ids] for ids in rules[name]]
    places = problem.keywords().get("fixed", {}).get("values", {})
    pins = {project.keys[vertex]: name for name, ids in places.items() for vertex in ids}
    project = with_groups(project.changed(rules=rules, waived=[]), pins)
    return project.changed(pins=list(dict.fromkeys([*project.document["pins"], *pins])))


def _with_roles(project: Project, options: Mapping[str, Any]) -> Project:
    """A role that the options give to some columns is no other column's."""
    titles, roles = _list(project).titles, list(_list(project).roles)
    for keyword, role in _ROLES.items():
        with contextlib.suppress(InputError):
            places = [c for name in several(options.get(keyword)) for c in find_columns(name, titles, "")]
            if places:
                roles = [role if c in places else "none" if own == role else own for c, own in enumerate(roles)]
    return project.changed(list=project.document["list"] | {"roles": roles})
