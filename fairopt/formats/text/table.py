"""Rows of text cells, whichever container they came from."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from itertools import chain, zip_longest

from fairopt.problem.errors import Place

_SAMPLE = 200  # rows that show the width


@dataclass
class Table:
    """No row is blank or ends in empty cells. Once it is made, a table is never changed, so readings can share it."""

    name: str
    rows: list[list[str]]
    lines: list[int]  # each row's number in the file
    notes: list[str] = field(default_factory=list)
    unit: str = "line"
    has_header: bool | None = None  # where the container says
    offset: int = 0  # the empty columns that were removed on the left
    is_spaced: bool = False  # whether white space divides the cells
    first_width: int = 0  # the first row's number of cells as written, with any empty ones at its end
    comment: list[str] = field(default_factory=list)  # the cells of the last one above the first row
    commented_rows: dict[int, list[str]] = field(default_factory=dict)  # by line: comments of several cells

    def where(self, row: int) -> str:
        return Place(self.name, self.lines[row], self.unit)

    @property
    def width(self) -> int:
        """The most common number of cells; the larger on a tie."""
        widths = Counter(map(len, self.rows[:_SAMPLE]))
        return max(widths, key=lambda width: (widths[width], width), default=0)

    def without(self, lines: Collection[int]) -> Table:
        if not lines:
            return self
        rows, kept = self.rows.copy(), self.lines.copy()
        for line in lines:
            row = bisect_left(kept, line)
            if line in kept[row : row + 1]:
                del rows[row], kept[row]
        return replace(self, rows=rows, lines=kept)

    def tidied(self) -> Table:
        """The last step of making one: to remove empty columns on the left, as where a sheet's table starts at B2."""
        while self.rows and not any(cells[0] for cells in self.rows):
            self.rows = [cells[1:] for cells in self.rows]
            self.offset += 1
        return self

    def transposed(self) -> Table:
        columns = (trimmed(list(cells)) for cells in zip_longest(*self.rows, fillvalue=""))
        filled = {number: cells for number, cells in enumerate(columns, self.offset + 1) if cells}
        return Table(self.name, list(filled.values()), list(filled), self.notes, unit="column")

    def with_comments_settled(self, known: Collection[str]) -> Table:
        """`#tag,b` is a row if `#tag` is a known id or stands in another column, and a comment otherwise."""
        if not self.commented_rows:
            return self
        starts = {cells[0] for cells in self.commented_rows.values()} - {"#", "%"}
        others = chain.from_iterable(chain(self.rows, (cells[1:] for cells in self.commented_rows.values())))
        ids = starts.intersection(chain(known, others))
        rows = {line: cells for line, cells in self.commented_rows.items() if cells[0] in ids}
        settled = replace(self, commented_rows={})
        for line, cells in self.commented_rows.items():
            if line not in rows and len(cells) == self.width and re.match(r"[#%][^\s#%]", cells[0]):
                note = f"{self.name}: lines such as line {line} were read as comments; put such an id in double quotes"
                settled.notes = [*self.notes, note]
        if rows:
            rows.update(zip(self.lines, self.rows))
            settled.lines, settled.comment = sorted(rows), []
            settled.rows = [rows[line] for line in settled.lines]
        return settled


def trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells
