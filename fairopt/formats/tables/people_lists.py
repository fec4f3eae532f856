"""The one reader of lists of people, for links and clusterings: in rows, in columns, or in long form."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from fairopt.formats.text import vocabulary
from fairopt.formats.text.foreign import refuse_foreign
from fairopt.formats.text.headers import shape
from fairopt.formats.text.numbers import is_number
from fairopt.formats.text.source import Source
from fairopt.formats.text.table import Table, text_table
from fairopt.formats.text.workbook import Workbook, refuse_errors
from fairopt.problem.errors import InputError, listed, quoted
from fairopt.problem.names import People

_SETS = frozenset("cluster team group class table set household family room gruppe klasse groupe equipe grupo".split())
_SLOTS = vocabulary.PEOPLE | {"first", "second", "who", "whom", "with", "from", "and"}
_KINDS = {
    "together": frozenset(("together", "must", "join", "same")),
    "apart": vocabulary.AVERSIONS | vocabulary.HOSTILE,
}
_HEADER_ROWS = 12
_SHAPES = 200  # ids that show what a name looks like


class Entry(NamedTuple):
    where: str
    name: str  # as written
    label: str  # of the set, as written or else a number


def own_table(source: Source, sheet: str) -> Table:
    """The rows of a text file; or of a workbook's sheet of that name, or its only one."""
    if not source.is_workbook:
        refuse_foreign(source)
        return text_table(source)
    filled = {title.strip().casefold(): table for title, table in Workbook(source).tables.items() if table.rows}
    if sheet not in filled and len(filled) != 1:
        raise InputError(
            f"cannot tell which sheet to read ({listed(filled)}).", f"Call it {quoted(sheet)}.", place=source.name
        )
    return refuse_errors(filled.get(sheet) or next(iter(filled.values())))


def kind_of(text: str) -> str | None:
    """Whether some words speak of people who are apart, or together."""
    return next((kind for kind in ("apart", "together") if vocabulary.mentions(text, _KINDS[kind] - {"no"})), None)


class PeopleList:
    """A table's header, and which of its columns hold people."""

    def __init__(self, table: Table, people: People) -> None:
        self.table, self.people = table, people
        table.settle_comments(people.ids)
        if table.is_spaced and not all(
            people.find(cell, in_full=True) for cells in table.rows[1:] for cell in cells[:1]
        ):
            table.rows = [self._respaced(cells) for cells in table.rows]
        table.drop_footer(people.ids)
        self.titles = self._take_header()
        width = max(map(len, [self.titles, *table.rows]))
        self.titles += [""] * (width - len(self.titles))
        self.cells = table.columns(width)
        if parts := vocabulary.name_parts(self.titles):
            full = [" ".join(filter(None, pair)) for pair in zip(*(self.cells[c] for c in parts))]
            if sum(bool(people.find(name, in_full=True)) for name in full) * 2 > len(full):
                self.cells[parts[0]], self.cells[parts[1]], self.titles[parts[0]] = full, [""] * len(full), "name"
        self.found = [
            {people.find(name) for cell in {*column} for name in people.names_in(cell)} - {None}
            for column in self.cells
        ]
        filled = [c for c in range(width) if any(self.cells[c])]
        self.naming = [c for c in filled if self._holds_people(c)]
        self.others = [c for c in filled if c not in self.naming]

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
        return all(vocabulary.mentions(self.titles[c], _SETS) and not self.name_slots([c]) for c in columns)

    def lacks_a_reason(self, c: int) -> bool:
        """Whether a column with no title and no known person may still hold people, misspelled."""
        cells = filter(None, self.cells[c])
        are_labels = all(vocabulary.mentions(cell, _SETS) or cell[-1].isdigit() for cell in cells)
        return not (self.titles[c] or are_labels or self._holds_remarks(c))

    def _holds_remarks(self, c: int) -> bool:
        """A last column of what is neither made like a name nor near one."""
        shapes, cells = set(map(shape, islice(self.people.ids, _SHAPES))), {*self.cells[c]} - {""}
        is_unlike = all(
            shape(cell) not in shapes and not (cell.istitle() or self.people.hint(cell))
            for cell in sorted(cells)[:_HEADER_ROWS]
        )
        return c == len(self.cells) - 1 > 1 and is_unlike

    def name_slots(self, columns: Sequence[int]) -> bool:
        """Whether they have no titles, or those of places in a row, such as Student 1."""
        titles = [self.titles[c] for c in columns]
        are_ends = vocabulary.usual_ends(titles) or vocabulary.names_a_blank(titles)
        return bool(are_ends) or all(
            not title or vocabulary.mentions(title, _SLOTS) or kind_of(title) for title in titles
        )

    def _respaced(self, cells: list[str]) -> list[str]:
        """A row with no separator was split at its spaces, and so were its names."""
        if all(self.people.find(cell, in_full=True) for cell in cells):
            return cells
        is_labelled = len(cells) > 1 and self.people.find(" ".join(cells[:-1]), in_full=True)
        return [" ".join(cells[:-1]), cells[-1]] if is_labelled else [" ".join(cells)]

    def _has_people(self, cells: Sequence[str]) -> bool:
        return any(self.people.find(name) for cell in cells for name in self.people.names_in(cell))

    def _take_header(self) -> list[str]:
        """The rows above the first person. Names that are all misspelled are no header."""
        rows, words = self.table.rows, _SETS | _SLOTS

        def is_worded(cells: list[str]) -> bool:
            return any(vocabulary.mentions(cell, words) or kind_of(cell) for cell in cells)

        def is_heading(cells: list[str]) -> bool:
            if self._has_people(cells):  # ids such as "id" or "cluster" may be vertices too
                return [*map(vocabulary.key, cells)] in (["id", "color", "cluster"], ["id", "cluster"])
            is_known = is_worded(cells) or vocabulary.usual_ends(cells) or vocabulary.names_a_blank(cells)
            return bool(is_known) or not any(is_number(cell) or self.people.hint(cell) for cell in cells if cell)

        count = next((row for row, cells in enumerate(rows[:_HEADER_ROWS]) if not is_heading(cells)), min(1, len(rows)))
        is_full = [len(cells) >= max(2, self.table.width) and is_worded(cells) for cells in rows[:count]]
        count = count - is_full[::-1].index(True) if any(is_full) else count  # what follows a header is data
        if not count:
            return []
        header = rows[count - 1]
        is_title = len(header) == 1 < self.table.width and not kind_of(header[0])
        self.table.skip(count, "a header" if len(header) > 1 or not is_title else "a title")
        return [] if is_title or len(header) == 1 < self.table.width else list(header)

    def _holds_people(self, c: int) -> bool:
        title, cells = self.titles[c], {*self.cells[c]} - {""}
        if vocabulary.mentions(title, vocabulary.REMARKS | {"reason", "why", "color", "gender"}):
            return False
        if self.found[c] or (title and self.name_slots([c]) and not kind_of(title)):
            return True
        if (
            title
            or self._holds_remarks(c)
            or (all(map(is_number, cells)) and not any(map(is_number, islice(self.people.ids, 1))))
        ):
            return False
        if c > 0 and sum(map(bool, self.found)) > 1:
            return True
        is_second_of_a_pair = c > 0 and len(self.cells) == 2 and len(cells) == len(self.cells[c])
        return is_second_of_a_pair or (c > 0 and any(map(self.people.hint, sorted(cells)[:_HEADER_ROWS])))
