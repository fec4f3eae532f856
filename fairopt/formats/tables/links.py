"""Files of links, for `--together` and `--apart`: sets of people."""

from __future__ import annotations

import io
import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from fairopt.formats.containers import side_table
from fairopt.formats.tables.people_lists import Entry, PeopleList, kind_of
from fairopt.formats.text.source import Readable, Source
from fairopt.formats.text.vocabulary import tokens
from fairopt.problem.errors import InputError, listed, quoted
from fairopt.problem.given import color_key
from fairopt.problem.instance import Instance
from fairopt.problem.messages import log_note, named
from fairopt.problem.names import Problems
from fairopt.problem.problem import Problem
from fairopt.problem.rules.fairness import FairnessSpec
from fairopt.problem.rules.registry import KINDS

_KINDS = [name for name, kind in KINDS.items() if kind.option.names_a_file]


def read_problem(instance: Instance, fairness: FairnessSpec, given: Mapping[str, Any]) -> Problem:
    """The rules in some keywords, whose links may be files."""
    files = [kind for kind in _KINDS if isinstance(given.get(kind), str | os.PathLike | io.IOBase)]
    return Problem.of(instance, fairness, **{**given, **{kind: _sets(given[kind], kind, instance) for kind in files}})


def _sets(path: Readable, kind: str, instance: Instance) -> list[list[str]]:
    people, problems, sets = instance.people(), Problems(), []
    written = PeopleList(side_table(Source.open(path), kind), people)
    for entries in _written_sets(written, kind) if written.table.rows else ():
        found = [people.take(entry.name) for entry in entries]
        for entry in (entry for entry, vertex in zip(entries, found) if vertex is None):
            problems.add_stranger(entry.where, f"{quoted(entry.name)} is not in the graph.", entry.name, people)
        sets.append(list(dict.fromkeys(filter(None, found))))
        if len(sets[-1]) < 2 and all(found):
            problems.add(entries[0].where, "a set needs two ids or more.")
    problems.refuse("Correct the spelling, and put each set on one row.")
    if not sets:
        written.notes.append(f"{written.table.name}: it has no rows, so {named(kind)} asks for nothing")
    for note in written.notes + people.notes():
        log_note(note)
    return sets


def _written_sets(found: PeopleList, kind: str) -> Iterable[list[Entry]]:
    table, titles = found.table, found.titles
    rows, others = _rows_of_the_kind(found, kind)
    if (
        len(found.naming) == 2
        and found.name_slots(found.naming[:1])
        and found.name_sets(found.naming[1:])
        and titles[found.naming[0]]
    ):
        return _grouped(found.by_label(*found.naming))  # numbered sets of numbered people
    columns = [c for c in found.naming if kind_of(titles[c]) in (None, kind)]
    if len(columns) < len(found.naming) and not any(kind_of(titles[c]) for c in columns):
        raise InputError(
            f"its column(s) {listed(titles[c] for c in found.naming if c not in columns)} say the opposite of "
            f"{named(kind)}.",
            "Give the file to the other option, or change the header.",
            place=table.name,
        )
    has_one_a_cell = all(len(found.entries(row, [c], "")) <= 1 for c in columns for row in rows)
    if len(columns) == 1 and has_one_a_cell and len(others) == 1 and len({*found.cells[others[0]]}) < len(rows):
        return _grouped(found.by_label(columns[0], others[0]))
    if columns and has_one_a_cell and (found.name_sets(columns) or (len(titles) == 1 and titles[0])):
        return _grouped(found.by_column(columns))
    cells = [cell for c in columns for cell in found.cells[c]]
    is_series = len({tokens(titles[c])[:-1] for c in columns} - {()}) == 1
    are_pairs = len(columns) == 2 and all(cells) and (is_series or (kind == "apart" and len(rows) > 2))
    recurs = len({*cells} - {""}) < sum(map(bool, cells))
    if not (found.name_slots(columns) or are_pairs or recurs) and len(rows) > 1 and has_one_a_cell:
        raise InputError(
            f"under {listed(titles[c] for c in columns)}, a set could be a row or a column.",
            "Call the columns Person 1, Person 2, ... for rows, or Group 1, Group 2, ... for columns.",
            place=table.name,
        )
    columns = sorted([*columns, *filter(found.lacks_a_reason, others)])
    if others := [c for c in others if c not in columns]:
        found.notes.append(f"{table.name}: the column(s) {listed(titles[c] or c + 1 for c in others)} were not used")
    if columns and found.name_sets(columns):
        return filter(None, (found.entries(row, [c], "") for row in rows for c in columns))
    if (
        len(columns) > 1
        and not kind_of(titles[columns[0]])
        and all(_is_about_the_first(titles[c]) for c in columns[1:])
    ):
        return _one_to_many(found, rows, columns)
    return filter(None, (found.entries(row, columns, "") for row in rows))


def _is_about_the_first(title: str) -> bool:
    return bool(kind_of(title)) or "with" in title.casefold().split()


def _one_to_many(found: PeopleList, rows: Iterable[int], columns: list[int]) -> Iterator[list[Entry]]:
    for row in rows:
        for other in found.entries(row, columns[1:], ""):
            yield from ([one, other] for one in found.entries(row, columns[:1], "") or [other])


def _rows_of_the_kind(found: PeopleList, kind: str) -> tuple[list[int], list[int]]:
    """A column may say which rows are together and which apart. Returns those wanted, and the other columns."""
    rows = list(range(len(found.table.rows)))
    for c in found.others:
        kinds = list(map(kind_of, found.cells[c]))
        opposite = [row for row in rows if kinds[row] not in (None, kind) and " " not in found.cells[c][row]]
        if all(kinds) and (opposite or len({*kinds}) > 1):
            found.notes.append(f"{found.table.name}: only the rows that say {kind} were read")
            return [row for row in rows if kinds[row] == kind], [other for other in found.others if other != c]
        for row in opposite:
            raise InputError(
                f"{quoted(found.cells[c][row])} says the opposite of {named(kind)}.",
                "Write together or apart on every row, or make two files.",
                place=found.table.where(row),
            )
    return rows, found.others


def _grouped(entries: Iterable[Entry]) -> list[list[Entry]]:
    sets = defaultdict(list)
    for entry in entries:
        sets[color_key(entry.label)].append(entry)
    return [members for label, members in sets.items() if label and len(members) > 1]
