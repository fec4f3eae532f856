"""What the values of a column look like."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import pairwise

from fairopt.formats.text import vocabulary
from fairopt.formats.text.numbers import is_date, is_number, is_value, parse_values
from fairopt.formats.text.table import Table
from fairopt.problem.colors import spells_missing
from fairopt.problem.errors import Way, listed, quoted
from fairopt.problem.ids import plain_id
from fairopt.problem.questions import Question

_RUNS, _RUN = 10, 500  # a long table is judged by so many runs of so many rows, spread over it
_WHOLE = re.compile(r"\d{1,18}(\.0+)?", re.ASCII)
_EPOCHS = [(3 * 10**digits, 25 * 10**digits) for digits in (8, 11, 14)]  # 1979 to 2049, in s, ms and µs
_SHOWN_COLUMNS = _MOST_KINDS = 12


class Profile:
    def __init__(self, place: int, name: str, cells: list[str], offset: int) -> None:
        self.place, self.name, self.cells, self.number = place, name, cells, place + offset + 1
        self.distinct = set(cells) - {""}

    @classmethod
    def of_table(cls, table: Table, names: Sequence[str]) -> list[Profile]:
        step = max(_RUN, len(table.rows) // _RUNS)
        rows = [cells for first in range(0, len(table.rows), step) for cells in table.rows[first : first + _RUN]]
        columns = ([cells[c] if c < len(cells) else "" for cells in rows] for c in range(len(names)))
        return [cls(c, names[c], column, table.offset) for c, column in enumerate(columns)]

    @classmethod
    def joined(cls, parts: Sequence[Profile]) -> Profile:
        """With a space between the cells of a row."""
        cells = [" ".join(filter(None, row)) for row in zip(*(part.cells for part in parts))]
        return (
            parts[0]
            if len(parts) == 1
            else cls(parts[0].place, " + ".join(p.name or str(p.number) for p in parts), cells, 0)
        )

    @property
    def title(self) -> str:
        return quoted(self.name) if self.name else f"column {self.number}"

    def handle(self, others: Sequence[Profile]) -> str:
        """How to name it on a command line, in any shell: by a plain, unique name, or else by number."""
        is_unique = sum(vocabulary.key(other.name) == vocabulary.key(self.name) for other in others) == 1
        is_plain = re.fullmatch(r"[^\W\d][\w.]*", self.name) and self.name.isascii()
        return self.name if is_unique and is_plain else str(self.number)

    @cached_property
    def ids(self) -> set[str]:
        return set(map(plain_id, self.distinct))

    @cached_property
    def holds_values(self) -> bool:
        """Mostly numbers or words for signs. The reader names the line of any other cell."""
        filled = {cell for cell in self.distinct if is_value(cell) or not spells_missing(cell)}
        good = set(filter(is_value, filled))
        if good != filled and all(len(cell) == 1 and cell.isalpha() for cell in good):
            return False  # y or n among other letters
        return bool(good) and 2 * sum(cell in good for cell in self.cells) >= sum(cell in filled for cell in self.cells)

    @cached_property
    def whole_numbers(self) -> list[int] | None:
        """Its cells, if they all are numbers from 0 up."""
        if not self.distinct or not all(map(_WHOLE.fullmatch, self.distinct)):
            return None
        return [int(cell.partition(".")[0]) for cell in self.cells if cell]

    @cached_property
    def signs(self) -> list[bool | None]:
        """Whether each cell is above zero."""
        texts = list(filter(is_value, self.distinct))
        above = {text: value > 0 for text, value in zip(texts, parse_values(texts, str, exact=False))}
        return [above.get(cell) for cell in self.cells]

    @property
    def is_measure(self) -> bool:
        """Numbers that no id would be, being negative or fractions; or words for signs."""
        filled = {cell for cell in self.distinct if not spells_missing(cell) or is_value(cell)}
        if not filled or not all(map(is_value, filled)) or all(map(_WHOLE.fullmatch, filled)):
            return False
        return any(is_number(cell) or len(cell) > 1 or not cell.isalpha() for cell in filled)

    @cached_property
    def is_clock(self) -> bool:
        if self.whole_numbers:
            return any(low < min(self.whole_numbers) and max(self.whole_numbers) < high for low, high in _EPOCHS)
        return bool(self.distinct) and all(map(is_date, self.distinct))

    @property
    def rises(self) -> bool:
        return bool(self.whole_numbers) and all(a <= b for a, b in pairwise(self.whole_numbers or ()))

    @property
    def is_counter(self) -> bool:
        """0, 1, 2 and so on, or from 1."""
        first = (self.whole_numbers or [])[:_RUN]
        return len(first) > 2 and first[0] < 2 and first == list(range(first[0], first[0] + len(first)))

    @property
    def is_distinct(self) -> bool:
        return len(self.distinct) == len(self.cells)

    @property
    def repeats_a_few(self) -> bool:
        """Whether it sorts the rows into a few kinds."""
        return 1 < len(self.distinct) <= min(_MOST_KINDS, len(self.cells) / 2)

    def share_known(self, known: Collection[str]) -> float:
        return sum(cell in known or plain_id(cell) in known for cell in self.distinct) / max(1, len(self.distinct))


def unclear(
    table: Table, profiles: Sequence[Profile], doubt: str, ways: Sequence[Way], otherwise: str = ""
) -> Question:
    """The question for a table that has more than one reading, with its columns."""
    filled = [profile for profile in profiles if profile.distinct]
    shown = "; ".join(
        f"{profile.number}{' ' + quoted(profile.name, 30) if profile.name else ''}: "
        + listed([cell[:20] for cell in dict.fromkeys(profile.cells) if cell][:3])
        for profile in filled[:_SHOWN_COLUMNS]
    )
    more = f"; and {len(filled) - _SHOWN_COLUMNS} more" if len(filled) > _SHOWN_COLUMNS else ""
    return Question(f"{doubt}.", ways, otherwise, place=table.where(0), preview=f"The columns are {shown}{more}.")


def pair_way(profiles: Sequence[Profile], columns: Sequence[Profile], when: str = "") -> Way:
    return Way({"columns": ",".join(column.handle(profiles) for column in columns)}, when)
