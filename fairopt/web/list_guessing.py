"""Whether a file is a class list, and what its columns seem to be. The page shows each guess, and asks where unsure."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from fairopt.formats.containers import GraphFile
from fairopt.formats.options import Options
from fairopt.formats.tables.body import Body
from fairopt.formats.tables.column import Column
from fairopt.formats.tables.guessing.graph import propose_graph
from fairopt.formats.tables.guessing.keys import NAMING_WORDS, Key
from fairopt.formats.tables.people_lists import kind_of
from fairopt.formats.text.table import Table
from fairopt.formats.text.vocabulary import WISHES, tokens
from fairopt.problem.errors import InputError
from fairopt.problem.limits import MAX_PROOF_VERTICES
from fairopt.web.class_list import ClassList

_NEARLY_BEST = 1  # points by which a roster may trail another reading
_FEWEST_FOR_CLASSES = 40  # pupils; fewer are one class, which wants teams
_PRIVATE = {"note", "comment", "remark", "safeguarding", "confidential"}  # in the title of a column
_MIDNIGHT = " 00:00:00"  # A workbook gives each date a time.
_USUAL_SIZE = {"class": 30, "team": 4.5}


def tables_of(file: GraphFile, options: Options) -> dict[str | None, Table]:
    """By the title of its sheet. It raises for a file that is no input at all, such as a picture."""
    kind = file.format(options)
    if kind == "xlsx":
        book = file.workbook
        shown = {title: table for title, table in book.tables.items() if table.rows and title not in book.hidden}
        return {title: table for title, table in shown.items() if options.sheet in (None, title)}
    with contextlib.suppress(InputError):
        if kind is None and isinstance(table := file.content(options), Table):
            return {None: table}
    return {}


def class_list_in(table: Table, options: Options) -> ClassList | None:
    try:
        proposals = list(propose_graph(table, options)) if len(table.rows) <= MAX_PROOF_VERTICES else []
    except InputError:
        return None
    rosters = [own for own in proposals if own.format == "roster" and own.roles.get("id_column")]
    best = max(reversed(rosters), key=lambda own: own.points, default=None)
    if not best or any(own.points > best.points + _NEARLY_BEST for own in proposals):
        return None
    body, ids = best.body, list(best.roles["id_column"])
    if ids == body.columns:  # A list of nothing but names may have been split at its spaces.
        return _class_list(["Name"], ["name"], [[name] for name in body.cells(*ids)])
    if not options.stated.id_column and {*ids} < {*body.name_halves}:  # First names may do, but doors need both.
        ids = body.name_halves
    columns = [column for column in body.columns if column.name or column.distinct]
    roles = dict(_roles(body, ids))
    titles = [column.name or f"Column {column.number}" for column in columns]
    rows = [[cell.removesuffix(_MIDNIGHT) for cell in cells] for cells in zip(*map(body.cells, columns))]
    usual = ["private" if column.mentions(_PRIVATE) else "none" for column in columns]
    return _class_list(titles, list(map(roles.get, columns, usual)), rows)


def as_roster(options: Options) -> Options:
    return replace(options, stated=replace(options.stated, format="roster"))


def _class_list(titles: list[str], roles: list[str], rows: list[list[str]]) -> ClassList:
    """Rules name a column by its title, so each has one of its own."""
    titles = [f"{title} {c + 1}" if title in titles[:c] else title for c, title in enumerate(titles)]
    keyed = [{"key": f"row {row}", "cells": cells, "original": cells.copy()} for row, cells in enumerate(rows)]
    return ClassList(titles, roles, keyed)


def _roles(body: Body, ids: list[Column]) -> Iterator[tuple[Column, str]]:
    naming = Key(body, ids, (), {}).naming
    for column in body.columns:
        if column in naming or (column.mentions(NAMING_WORDS) and not column.distinct):
            kind = kind_of(column.name)
            yield column, f"{kind}_column" if kind else "friend" if column.mentions(WISHES) else "unsure"
    others = body.besides(ids + naming)
    yield from [(column, "gender") for column in others if column.holds_genders][:1]
    names = body.name_halves or [column for column in others if "name" in tokens(column.name)][:1]
    are_numbers = all(any(mark.isdigit() or mark == "@" for mark in cell) for cell in Column.joined(ids).distinct)
    if are_numbers and names and {*names}.isdisjoint(ids):
        yield from ((column, "name") for column in names)
        yield from ((column, "number") for column in ids if naming)
    else:
        yield from ((column, "name") for column in ids)


def usual_wishes(class_list: ClassList) -> dict[str, Any]:
    """A project's first unit and rules: even sizes, and an even mix of genders.

    Classes promise everyone a friend too. Small mixed teams seldom can.
    """
    unit = "class" if len(class_list.rows) >= _FEWEST_FOR_CLASSES else "team"
    number = min(len(class_list.rows), max(2, round(len(class_list.rows) / _USUAL_SIZE[unit])))
    spread = [class_list.titles[c] for c in class_list.having("gender")]
    return {"unit": unit, "rules": {"clusters": str(number), "min_chosen": int(unit == "class"), "spread": spread}}
