"""One column of a table, and what its values look like."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from functools import cached_property
from statistics import fmean

from fairopt.formats.text.numbers import is_date, is_number, is_value, parse_floats
from fairopt.formats.text.vocabulary import GENDER_NAMES, are_genders, mentions, tokens
from fairopt.problem.colors import spells_missing
from fairopt.problem.errors import quoted
from fairopt.problem.ids import are_numbered, plain_id

WHOLE = re.compile(r"\d{1,18}", re.ASCII)
_EPOCHS = [(3 * 10**digits, 25 * 10**digits) for digits in (8, 11, 14)]  # 1979 to 2049, in s, ms and µs
_MOST_KINDS = 12
_SHAPED = 200  # cells that show what a column's cells look like


class Column:
    """`cells` is a sample, where the table is long. `place` counts from 0, and `number` as the user does."""

    def __init__(self, place: int, number: int, name: str, cells: list[str]) -> None:
        self.place, self.number, self.name, self.cells = place, number, name, cells
        self.distinct = set(cells) - {""}

    @classmethod
    def joined(cls, parts: Sequence[Column]) -> Column:
        """With a space between the cells of a row, as for first and last names."""
        if len(parts) == 1:
            return parts[0]
        cells = [" ".join(filter(None, row)) for row in zip(*(part.cells for part in parts))]
        return cls(parts[0].place, parts[0].number, " + ".join(part.label for part in parts), cells)

    @property
    def label(self) -> str:
        return self.name or str(self.number)

    @property
    def title(self) -> str:
        """For a message."""
        return quoted(self.name) if self.name else f"column {self.number}"

    @property
    def stem(self) -> str:
        """The title without its number, as Choice for Choice 2."""
        return re.sub(r"[\d\W_]+", "", self.name)

    def mentions(self, words: Collection[str]) -> bool:
        return mentions(self.name, words)

    def is_called(self, words: Collection[str]) -> bool:
        return "".join(tokens(self.name)) in words

    @cached_property
    def ids(self) -> set[str]:
        return set(map(plain_id, self.distinct))

    @cached_property
    def shapes(self) -> set[str]:
        return set(map(shape, filter(None, self.cells[:_SHAPED])))

    @cached_property
    def holds_values(self) -> bool:
        """Mostly numbers or words for signs. The reader names the line of any other cell."""
        cells = [cell for cell in self.cells[:_SHAPED] if is_value(cell) or not spells_missing(cell)]
        good = list(filter(is_value, cells))
        if good != cells and all(len(cell) == 1 and cell.isalpha() for cell in good):
            return False  # y or n among other letters
        return 2 * len(good) >= len(cells) > 0

    @cached_property
    def whole_numbers(self) -> list[int]:
        """Its cells, if they all are numbers from 0 up."""
        if not all(WHOLE.fullmatch(plain_id(cell)) for cell in self.distinct):
            return []
        return [int(plain_id(cell)) for cell in self.cells if cell]

    @cached_property
    def values(self) -> list[float | None]:
        texts = list(filter(is_value, self.distinct))
        return list(map(dict(zip(texts, parse_floats(texts, str, exact=False).tolist())).get, self.cells))

    @cached_property
    def signs(self) -> list[bool | None]:
        """Whether each cell is above zero."""
        return [None if value is None else value > 0 for value in self.values]

    @property
    def has_both_signs(self) -> bool:
        return {True, False} <= set(self.signs)

    @cached_property
    def is_measure(self) -> bool:
        """Numbers that no id would be, being negative or fractions; or words for signs."""
        if self.whole_numbers or not all(is_value(cell) or spells_missing(cell) for cell in self.distinct):
            return False
        odd = (cell for cell in self.distinct if is_value(cell) and not WHOLE.fullmatch(plain_id(cell)))
        return any(len(cell) > 1 or not cell.isalpha() for cell in odd)

    @cached_property
    def is_clock(self) -> bool:
        if self.whole_numbers:
            return any(low < min(self.whole_numbers) and max(self.whole_numbers) < high for low, high in _EPOCHS)
        return bool(self.distinct) and all(map(is_date, self.distinct))

    @property
    def is_numeric(self) -> bool:
        return self.holds_values and any(map(is_number, self.cells[:_SHAPED]))

    @property
    def is_text(self) -> bool:
        return bool(self.distinct) and not (self.holds_values or self.is_clock)

    @property
    def rises(self) -> bool:
        return bool(self.whole_numbers) and self.whole_numbers == sorted(self.whole_numbers)

    @property
    def is_counter(self) -> bool:
        """0, 1, 2 and so on, or from 1."""
        return self.rises and are_numbered(self.cells[:_SHAPED])

    @property
    def uniqueness(self) -> float:
        """It is 1 where each row has a value of its own."""
        return len(self.distinct) / max(1, len(self.cells))

    @property
    def is_key(self) -> bool:
        return self.uniqueness == 1

    @property
    def has_few_kinds(self) -> bool:
        return 1 < len(self.distinct) <= min(_MOST_KINDS, len(self.cells) / 2)

    @property
    def holds_genders(self) -> bool:
        return self.mentions(GENDER_NAMES) or are_genders(self.distinct)

    def follows(self, ids: Column) -> bool:
        """Whether each id always comes with the same value here."""
        return len(set(zip(ids.cells, self.cells))) == len(set(ids.cells))

    def share_known(self, known: Collection[str]) -> float:
        return fmean(cell in known or plain_id(cell) in known for cell in self.distinct or [""]) if known else 0


def called(columns: Sequence[Column], words: Collection[str]) -> list[Column]:
    return [column for column in columns if column.is_called(words)]


def shape(cell: str) -> str:
    """Aa Aa for Ana Reyes, a0 for p17, and a for a single letter."""
    marks = "".join("0" if c.isdigit() else "A" if c.isupper() else "a" if c.isalpha() else c for c in cell[:60])
    return re.sub(r"0+", "0", re.sub(r"(?<=[Aa])([Aa])[Aa]+", r"\1", marks))
