"""A result's workbook has the groups on several sheets. The one that was changed by hand counts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from fairopt.formats.results import BY_GROUP_SHEET, CLUSTERS_SHEET, PEOPLE_SHEET
from fairopt.formats.tables.people_lists import Entry
from fairopt.formats.tables.result_sheet import SheetReader
from fairopt.formats.text.table import Table
from fairopt.formats.text.workbook import Workbook
from fairopt.problem.errors import InputError, listed
from fairopt.problem.given import color_key
from fairopt.problem.instance import Instance
from fairopt.problem.naming import page_titles

_OWN_SHEETS = {CLUSTERS_SHEET, BY_GROUP_SHEET, PEOPLE_SHEET}
_REPORT_STARTS = (["Group", "Size"], ["status", "optimal"], ["status", "feasible"], ["status", "unfair"])
_OWN_STARTS = (["id", "color"], *_REPORT_STARTS)
_WAY_OUT = "If it has the groups that you mean, call it 'people' and give it a column of names and a column 'Group'"


def edited_groups(book: Workbook, document: dict[str, Any], instance: Instance, notes: list[str]) -> list[Entry]:
    """The `document` says what was written, so it shows which sheet was changed."""
    titles = page_titles(document.get("names") or [], len(document["clusters"]))
    labels = titles if "fixed" in document.get("rules", {}) else list(map(str, range(len(titles))))
    label_of = dict(zip(map(color_key, titles), labels))
    written = {str(vertex): label for label, ids in zip(labels, document["clusters"]) for vertex in ids}
    reader, edited = SheetReader(instance, written, titles), {}
    lacks_a_sheet = len(_OWN_SHEETS & book.tables.keys()) < (3 if instance.columns.keys() - {"color"} else 2)

    def labeled(entries: list[Entry]) -> list[Entry]:
        if all(entry.label.isdecimal() for entry in entries):  # They are labels already, even if a title is a number.
            return entries
        return [Entry(where, name, label_of.get(color_key(label), label)) for where, name, label in entries]

    def has_moves(entries: list[Entry]) -> bool:
        return any(written.get(name) != label for _, name, label in labeled(entries))

    for sheet, table in _sheets_of_people(book).items():
        entries, *others = reader.readings(table, sheet == BY_GROUP_SHEET) or [[]]
        if any(map(has_moves, others)):
            notes.append(f"{table.name}: a second column has other groups, and was not read. Keep only one of the two")
        if entries and (sheet in _OWN_SHEETS or reader.resembles(entries)):
            if has_moves(entries) or len(entries) != len(written):
                edited[sheet] = labeled(entries)
        elif sheet in _OWN_SHEETS or (lacks_a_sheet and has_moves(entries)):
            raise InputError(
                "cannot tell whether it has the groups, or where.", f"{_WAY_OUT}. If not, delete it.", place=table.name
            )
        elif has_moves(entries) or (lacks_a_sheet and reader.names_most(table)):
            notes.append(f"{table.name} was not read. {_WAY_OUT}")
    if len({_partition(entries) for entries in edited.values()}) > 1:
        raise InputError(
            f"the sheets {listed(edited)} were changed in different ways.", "Keep the changes on one.", place=book.name
        )
    for sheet, entries in edited.items():
        notes.append(f"{book.tables[sheet].name} was changed by hand, so its groups were read")
        return entries
    return [Entry(book.name, vertex, label) for vertex, label in written.items()]


def refuse_other_groups(book: Workbook, entries: list[Entry], instance: Instance) -> None:
    """Without its hidden sheet, a result cannot show which sheet was changed, so they must agree with `entries`."""
    if not any(cells[:2] in _OWN_STARTS for table in book.tables.values() for cells in table.rows[:1]):
        return
    groups = _partition(entries)
    reader = SheetReader(instance, {name: label for _, name, label in entries}, page_titles([], len(groups)))
    for sheet, table in _sheets_of_people(book).items():
        for others in reader.readings(table, sheet == BY_GROUP_SHEET)[:1]:
            if sheet != CLUSTERS_SHEET and _partition(others) != groups:
                raise InputError(
                    "its groups are not those of the sheet 'clusters', and nothing shows which were changed.",
                    "Keep the sheet that you mean, and delete the others.",
                    place=table.name,
                )


def _sheets_of_people(book: Workbook) -> dict[str, Table]:
    """The summary and the overview are left out, since their numbers could pass for ids."""
    return {
        sheet: table
        for sheet, table in book.tables.items()
        if table.rows and not any(cells[:2] in _REPORT_STARTS for cells in table.rows)
    }


def _partition(entries: Iterable[Entry]) -> frozenset[frozenset[str]]:
    groups = defaultdict(set)
    for _, name, label in entries:
        groups[color_key(label)].add(name)
    return frozenset(map(frozenset, groups.values()))
