"""The one reader of lists of people, for links and clusterings: in rows, in columns, or in long form."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from fairopt.formats.tables.column import shape
from fairopt.formats.tables.guessing.frame import framed
from fairopt.formats.tables.layout import Layout
from fairopt.formats.text.numbers import is_number
from fairopt.formats.text.table import Table
from fairopt.formats.text.vocabulary import (
    AVERSIONS,
    HOSTILE,
    PEOPLE,
    REMARKS,
    SETS,
    are_counted,
    mentions,
    name_parts,
    names_a_value,
    usual_ends,
)
from fairopt.problem.names import People

_SLOTS = PEOPLE | {"first", "second", "who", "whom", "with", "from", "and"}
_KINDS: dict[str, Collection[str]] = {
    "apart": (AVERSIONS | HOSTILE) - {"no"},
    "together": {"together", "must", "join", "same"},
}
_JUDGED = 12  # cells of a column
_SHAPES = 200  # ids that show what a name looks like


class Entry(NamedTuple):
    where: str
    name: str  # as written
    label: str  # of the set, as written or else a number


def kind_of(text: str) -> str | None:
    """Whether some words speak of people who are apart, or together."""
    return next((kind for kind, words in _KINDS.items() if mentions(text, words)), None)


class PeopleList:
    """A table's header, and which of its columns hold people."""

    def __init__(self, table: Table, people: People) -> None:
        self.people, table = people, table.with_comments_settled(people.ids)
        if table.is_spaced and not all(people.find(cells[0], in_full=True) for cells in table.rows[1:]):
            table = replace(table, rows=list(map(self._respaced, table.rows)))
        body = framed(table, Layout(), self, has_lone_ids=True)
        self.table, self.notes, width = body.table, body.notes, len(body.names)
        is_title = len(body.titles) == 1 < self.table.width
        self.titles = [""] * width if is_title else body.names.copy()
        self.cells = list(map(body.cells, body.columns))
        if parts := name_parts(self.titles):
            full = body.cells(*body.name_halves)
            if sum(bool(people.find(name, in_full=True)) for name in full) * 2 > len(full):
                self.cells[parts[0]], self.cells[parts[1]], self.titles[parts[0]] = full, [""] * len(full), "name"
        self.found = [
            {people.find(name) for cell in {*column} for name in people.names_in(cell)} - {None}
            for column in self.cells
        ]
        self.filled = [c for c in range(width) if any(self.cells[c])]
        self.naming = list(filter(self._holds_people, self.filled))
        self.others = [c for c in self.filled if c not in self.naming]

    def by_label(self, ids: int, labels: int) -> Iterator[Entry]:
        for row, (cell, label) in enumerate(zip(self.cells[ids], self.cells[labels])):
            yield from self.entries(row, [ids], label) if cell else [Entry(self.table.where(row), "", label)]

    def by_column(self, columns: Collection[int]) -> Iterator[Entry]:
        for c in columns:
            for row in range(len(self.table.rows)):
                yield from self.entries(row, [c], self.titles[c] or str(c + 1))

    def entries(self, row: int, columns: Collection[int], label: str) -> list[Entry]:
        names = (name for c in columns for name in self.people.names_in(self.cells[c][row]))
        return [Entry(self.table.where(row), name, label) for name in names]

    def name_sets(self, columns: Collection[int]) -> bool:
        """Whether these columns' titles are those of sets, such as Team A."""
        return all(mentions(self.titles[c], SETS) and not self.name_slots([c]) for c in columns)

    def lacks_a_reason(self, c: int) -> bool:
        """Whether a column with no title and no known person may still hold people, misspelled."""
        cells = filter(None, self.cells[c])
        are_labels = all(mentions(cell, SETS) or cell[-1].isdigit() for cell in cells)
        return not (self.titles[c] or are_labels or self._holds_remarks(c))

    def _holds_remarks(self, c: int) -> bool:
        """A last column of what is neither made like a name nor near one."""
        shapes, cells = set(map(shape, islice(self.people.ids, _SHAPES))), {*self.cells[c]} - {""}
        is_unlike = all(
            shape(cell) not in shapes and not (cell.istitle() or self.people.hint(cell))
            for cell in sorted(cells)[:_JUDGED]
        )
        return c == len(self.cells) - 1 > 1 and is_unlike

    def name_slots(self, columns: Sequence[int]) -> bool:
        """Whether they have no titles, or those of places in a row, such as Student 1."""
        titles = [self.titles[c] for c in columns]
        are_ends = usual_ends(titles) or are_counted(titles)
        return bool(are_ends) or all(not title or mentions(title, _SLOTS) or kind_of(title) for title in titles)

    def _respaced(self, cells: list[str]) -> list[str]:
        """A row with no separator was split at its spaces, and so were its names."""
        if all(self.people.find(cell, in_full=True) for cell in cells):
            return cells
        is_labelled = len(cells) > 1 and self.people.find(" ".join(cells[:-1]), in_full=True)
        return [" ".join(cells[:-1]), cells[-1]] if is_labelled else [" ".join(cells)]

    def __contains__(self, cell: object) -> bool:
        """Whether a cell names someone, though perhaps misspelled. Such a cell is no title."""
        names = self.people.names_in(str(cell))
        is_worded = mentions(str(cell), SETS | _SLOTS) or kind_of(str(cell))
        return any(map(self.people.find, names)) or (not is_worded and any(map(self.people.hint, names[:2])))

    def _holds_people(self, c: int) -> bool:
        title, cells = self.titles[c], {*self.cells[c]} - {""}
        if mentions(title, REMARKS | {"reason", "why", "color", "gender"}) or names_a_value(title):
            return False
        if self.found[c] or (title and self.name_slots([c]) and not kind_of(title)):
            return True
        are_numbers = all(map(is_number, cells)) and not is_number(next(iter(self.people.ids)))
        return not (title or are_numbers or self._holds_remarks(c)) and c > 0 and sum(map(bool, self.found)) > 1
