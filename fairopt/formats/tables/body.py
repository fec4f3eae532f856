"""The rows of a table that a layout keeps, as columns under their titles. Graphs, colors and lists all start here."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice

from fairopt.formats.tables.column import Column
from fairopt.formats.tables.layout import ColumnName, Layout, means_none
from fairopt.formats.text.table import Table
from fairopt.formats.text.vocabulary import name_parts, title_key, titled_ends
from fairopt.problem.errors import InputError, Way, listed, quoted
from fairopt.problem.questions import Question

_RUNS, _RUN = 10, 500  # a long table is judged by so many runs of so many rows, spread over it
_MOST_JUDGED = 60  # columns that are tried in a role which the user has not given them


class Body:
    def __init__(self, whole: Table, layout: Layout) -> None:
        self.whole, self.layout = whole, layout
        self.table = whole.without(layout.skip_rows)
        self.titles = self._commented_titles()
        if layout.header and self.table.rows:
            self.titles = self.table.rows[0]
            self.table = self.table.without(self.table.lines[:1])
        self.name = whole.name
        self.rows = self.table.rows
        self.where = self.table.where
        self.size = len(self.rows)
        self.widest = max(map(len, self.rows), default=0)
        if self._has_row_names():
            self.titles = ["", *self.titles]
        self.names = self.titles + [""] * (self.widest - len(self.titles))  # one for each column
        step = max(_RUN, self.size // _RUNS)
        self._sample = [cells for first in range(0, self.size, step) for cells in self.rows[first : first + _RUN]]
        self._made: dict[int, Column] = {}
        self.notes = whole.notes.copy()  # for the user, if the table is read so
        for line in filter(layout.skip_rows.get, layout.skip_rows):
            row = bisect_left(whole.lines, line)
            self.notes.append(
                f"{whole.where(row)}: {quoted(' '.join(whole.rows[row]))} read as {layout.skip_rows[line]}"
            )

    def skipping(self, lines: Mapping[int, str]) -> Body:
        return Body(self.whole, replace(self.layout, skip_rows={**self.layout.skip_rows, **lines}))

    def with_blank_first_row(self) -> Body:
        return Body(replace(self.table, rows=[[], *self.rows], lines=[0, *self.table.lines]), Layout())

    def _commented_titles(self) -> list[str]:
        """NumPy writes a header as a comment. Between spaces any remark looks like one, so its words must show it."""
        cells, width = self.table.comment, self.table.width
        is_header = not self.table.is_spaced or titled_ends(cells) or {*self.layout.titles} & {*cells}
        return cells if is_header and len(cells) >= width > 1 else []

    def _has_row_names(self) -> bool:
        """R gives its column of row names no title, not even an empty one."""
        if not self.layout.header or not self.widest == self.table.width == len(self.titles) + 1:
            return False
        names = {cells[0] for cells in self.rows}
        is_short = self.whole.first_width == len(self.titles) and not all(map(str.isdecimal, self.titles))
        return names == set(self.titles) or (is_short and 1 < len(names) == self.size)

    def column(self, place: int) -> Column:
        if place not in self._made:
            cells = [cells[place] if place < len(cells) else "" for cells in self._sample]
            self._made[place] = Column(place, self.table.offset + place + 1, self.names[place], cells)
        return self._made[place]

    @property
    def columns(self) -> list[Column]:
        return list(map(self.column, range(len(self.names))))

    @cached_property
    def filled(self) -> list[Column]:
        """The first columns that are not empty, to guess from."""
        filled = (column for column in map(self.column, range(len(self.names))) if column.distinct)
        return list(islice(filled, _MOST_JUDGED))

    def besides(self, columns: Collection[Column]) -> list[Column]:
        return [column for column in self.filled if column not in columns]

    @cached_property
    def name_halves(self) -> list[Column]:
        """The columns that are titled as first and last names."""
        return list(map(self.column, name_parts(self.names)))

    def cells(self, *parts: Column) -> list[str]:
        """A cell for every row. Those of several columns are joined with a space."""
        columns = [[cells[part.place] if part.place < len(cells) else "" for cells in self.rows] for part in parts]
        return columns[0] if len(parts) == 1 else [" ".join(filter(None, row)) for row in zip(*columns)]

    def chosen(self, names: Sequence[ColumnName]) -> list[Column]:
        """The columns that a user means, each once."""
        if means_none(names):
            return []
        places = (c for name in names for c in find_columns(name, self.names, self.name, self.whole.offset))
        return list(map(self.column, dict.fromkeys(places)))

    @cached_property
    def id_columns(self) -> list[Column]:
        return self.chosen(self.layout.id_column)

    @cached_property
    def color_columns(self) -> list[Column]:
        return self.chosen(self.layout.color_column)

    def handle(self, column: Column) -> str:
        """How to name a column on a command line, in any shell: by a plain, unique title, or else by number."""
        is_unique = list(map(title_key, self.names)).count(title_key(column.name)) == 1
        is_plain = re.fullmatch(r"(?!all$)[^\W\d][\w.]*", column.name, re.ASCII)
        return column.name if is_unique and is_plain else str(column.number)

    def by_id(self, ids: Sequence[str], columns: Sequence[Column]) -> dict[str, Mapping[str, str]]:
        """What some columns say of each id. They keep their order, so that a rule can name one by its number."""
        uses = Counter(self.names)
        found: dict[str, Mapping[str, str]] = {str(c + 1): {} for c in range(self.table.offset)}
        for column in columns:
            own = defaultdict[str, dict[str, None]](dict)
            for vertex, cell in zip(ids, self.cells(column)):
                own[vertex][cell] = None
            title = column.label if uses[column.name] == 1 else f"{column.name} {column.number}".strip()
            found[title] = {vertex: "; ".join(filter(None, cells)) for vertex, cells in own.items()}
        return found

    def note(self, text: str) -> None:
        self.notes.append(f"{self.name}: {text}")

    def without_rows(self, rows: Sequence[int], when: str) -> Way:
        """The way out that skips some rows too."""
        lines = sorted([*self.layout.skip_rows, *(self.table.lines[row] for row in rows)])
        return Way({"skip_rows": ",".join(map(str, lines))}, when)

    def check_rows(self, most: int) -> None:
        """No row may be a second header, or have more cells than that."""
        if self.layout.header and self.titles in self.rows:
            repeats = [row for row, cells in enumerate(self.rows) if cells == self.titles]
            ways = [self.without_rows(repeats, "if the table goes on")] * (self.layout.format != "colors")
            raise Question("the header is repeated.", ways, "Or remove this row.", place=self.where(repeats[0]))
        if self.widest > most:
            row = next(row for row, cells in enumerate(self.rows) if len(cells) > most)
            raise InputError(
                f"expected {most} cells, and found {len(self.rows[row])} ({listed(self.rows[row], 6)}).",
                "Put double quotes around a cell that holds the separator.",
                place=self.where(row),
            )


def find_columns(wanted: ColumnName, names: Sequence[str], where: str, offset: int = 0) -> list[int]:
    """The places of the columns that a number, a title or a pattern means. `offset` empty columns come before them."""
    text = str(wanted).strip()
    if re.fullmatch(r"\d{1,6}", text, re.ASCII) and 1 <= int(text) - offset <= len(names):
        return [int(text) - offset - 1]
    found = [c for c, name in enumerate(names) if name == text]
    if "*" in text and not found:
        pattern = re.compile(".*".join(map(re.escape, text.split("*"))), re.IGNORECASE | re.DOTALL)
        if found := [c for c, name in enumerate(names) if pattern.fullmatch(name)]:
            return found
    found = found or [c for c, name in enumerate(names) if title_key(name) == title_key(text) != ""]
    if len(found) == 1:
        return found
    titles = f"{listed(filter(None, names), 12)}, or " if any(names) else ""
    raise InputError(
        f"there is {'more than one' if found else 'no'} column {quoted(text)}.",
        f"Use {titles}a number from {offset + 1} to {offset + len(names)}.",
        place=where,
    )
