"""Telling a header from data, and finding the columns that a user names."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from itertools import chain

from fairopt.formats.text import vocabulary
from fairopt.formats.text.numbers import is_date, is_number, is_value
from fairopt.formats.text.table import Table
from fairopt.formats.text.vocabulary import GROUP_NAMES, PEOPLE, key, tokens
from fairopt.problem.colors import spells_missing
from fairopt.problem.errors import InputError, Way, listed, quoted
from fairopt.problem.messages import setting
from fairopt.problem.questions import Question, WhichColors

_HEADER_ROWS = 12  # a header is looked for this far down
_STACKED_ROWS = 4  # rows of text above numbers, of which the last is the header
_SAMPLE = 1_000
_FEWEST_FOR_A_PATTERN = 5  # rows
_USUALLY_ISOLATED = 0.25  # share of the other rows that stand alone too, from which the first is nothing special


def find_column(wanted: str | int, names: Sequence[str], where: str, offset: int = 0) -> int:
    """The position of a column given by name, or by its number from 1. `offset` empty columns come before them."""
    text = str(wanted).strip()
    named = [c for c, name in enumerate(names) if name == text]
    named = named or [c for c, name in enumerate(names) if name and key(text) and key(name) == key(text)]
    if re.fullmatch(r"\d{1,6}", text, re.ASCII) and 1 <= int(text) - offset <= len(names):
        return int(text) - offset - 1
    if len(named) == 1:
        return named[0]
    known = f"{listed(filter(None, names), 12)}, or " if any(names) else ""
    raise InputError(
        f"there is {'more than one' if named else 'no'} column {quoted(text)}.",
        f"Use {known}a number from {offset + 1} to {offset + len(names)}.",
        place=where,
    )


def several_candidates(where: str, candidates: Mapping[str | int, Sequence[object]]) -> InputError:
    """The question for a table whose colors could be in several columns, given their values by name or number."""
    options = "; ".join(
        f"{quoted(name) if isinstance(name, str) else f'column {name}'} ({listed(dict.fromkeys(map(str, values)), 3)})"
        for name, values in candidates.items()
    )
    ways = [Way({"color_column": name}) for name in candidates]
    return WhichColors(
        f"several columns could hold the colors: {options}.", ways, "For no colors, the column is 0.", place=where
    )


def take_header(table: Table, header: bool | None, known: Collection[str], wanted: Sequence[str | int]) -> list[str]:
    """Remove the header of a table of pairs or people, with all above it. The names are empty where there is none.

    `wanted` holds the columns that the user has named, and `known` the ids of the color table.
    """
    header = table.has_header if header is None else header
    evidence = _Evidence(table, known)
    row = None if header is False else evidence.row_with(wanted)
    row = evidence.row_of_ends() if row is None and header is not False else row
    is_guess = row is None and header is None
    row = evidence.unlike_row() if is_guess else 0 if row is None and header else row
    if row is None:
        if is_guess and evidence.first_row_is_isolated():
            first = quoted(" ".join(table.rows[0]))
            doubt = f"the words {first} occur nowhere else, so they may be a header."
            ways = [Way({"header": True}, "if they are"), Way({"header": False}, "if they are a pair")]
            raise Question(doubt, ways, place=table.where(0))
        names = next((cells for cells in table.comments[-1:] if len(cells) == table.width), [])
        if not (vocabulary.usual_ends(names) or vocabulary.likely_ends(names) or _holds(names, wanted)):
            names = []
        return names or [""] * table.width
    table.skip(row, "a title")
    names = table.rows[0]
    table.skip(1, f"a header ({setting(header=False)} reads it as a pair)" if is_guess else "")
    if names in table.rows:
        raise InputError("the header is repeated.", "Remove this row.", place=table.where(table.rows.index(names)))
    return names


def _holds(cells: Sequence[str], wanted: Sequence[str | int]) -> bool:
    words = {key(str(name)) or str(name) for name in wanted if not str(name).strip().isdecimal()}
    return bool(words and words & {key(cell) or cell for cell in cells})


class _Evidence:
    """A header's cells are ids nowhere else, and something sets it apart from the rows below."""

    def __init__(self, table: Table, known: Collection[str]) -> None:
        self.rows, self.known, self.top = table.rows, known, table.rows[:_HEADER_ROWS]
        on_top = set(chain.from_iterable(self.top))
        self.uses = Counter(filter(on_top.__contains__, chain.from_iterable(self.rows)))

    def _is_new(self, cells: Sequence[str], repeats: int = 1) -> bool:
        return all(self.uses[cell] <= repeats and cell not in self.known for cell in cells if cell)

    def row_with(self, wanted: Sequence[str | int]) -> int | None:
        scores = [sum(_holds(cells, [name]) for name in wanted) for cells in self.top]
        return scores.index(max(scores)) if any(scores) else None

    def row_of_ends(self) -> int | None:
        for row, cells in enumerate(self.top):
            usual = vocabulary.usual_ends(cells)
            for ends in [usual] if usual else vocabulary.likely_ends(cells):
                names = [cells[c] for c in ends]
                repeats = self.rows.count(cells) if len(names[0]) > 1 else 1
                if any(map(is_number, names)) or not self._is_new(names, repeats):
                    continue
                if not self._is_one_of_a_series(row, names, bool(usual)):
                    return row
            if not self._is_new(cells[:2]):
                break
        return None

    def _is_one_of_a_series(self, row: int, names: list[str], is_usual: bool) -> bool:
        """node1 and node2 are ids among node3 and node4; and so, unless the words are usual, are a1 and a2 by b1."""
        others = {cell for cells in self.rows[:_SAMPLE] for cell in cells} - set(self.rows[row])
        if names[0][-1] in "01" and any(re.fullmatch(re.escape(names[0][:-1]) + r"\d+", cell) for cell in others):
            return True
        words = [tokens(name) for name in names]
        if is_usual or vocabulary.names_a_blank(names) or len(words[0]) == 1 or vocabulary.mentions(names[0], PEOPLE):
            return False
        endings = {tuple(own[-1:]) for own in words}
        return row > 0 or any(
            len(own := tokens(cell)) == len(words[0]) and tuple(own[-1:]) in endings for cell in others
        )

    def unlike_row(self) -> int | None:
        """Text above numbers; strangers above known ids; words for people; or no pattern above one."""
        first, below = self.rows[0], self.rows[1:_SAMPLE]
        if not below or len(first) < 2:
            return None
        counted = [cell for cell in first if cell] == [str(c) for c in range(sum(map(bool, first)))]
        if counted and (not first[0] or not any(is_number(cells[0]) for cells in below)):
            return 0  # the column numbers that pandas writes
        if not self._is_new(first[:2]):
            return None
        for row in range(min(_STACKED_ROWS, len(below))):
            if not self._is_new([cell for cell in self.rows[row][:2] if not is_value(cell)]):
                break
            if self._tops_numbers(row):
                return row
        strangers = self.known and not any(map(is_number, first)) and any(cell in self.known for cell in below[0])
        for_people = all(not cell or _names_people(cell) or key(cell) in GROUP_NAMES for cell in first[:2])
        for_people |= _names_people(first[0]) and vocabulary.mentions(
            first[1], vocabulary.WISHES | vocabulary.AVERSIONS
        )
        for_people |= sum(map(_names_people, first)) >= 2 and self._is_new(first)
        return 0 if strangers or for_people or self._breaks_the_pattern() else None

    def _tops_numbers(self, row: int) -> bool:
        below = self.rows[row + 1 : _SAMPLE]
        for c, cell in enumerate(self.rows[row]):
            if not (is_value(cell) or is_date(cell) or (spells_missing(cell) and c > 1) or (not cell and c)):
                column = [cells[c] for cells in below if len(cells) > c and not spells_missing(cells[c])]
                is_typed = is_value if c > 1 else is_number
                starts_at_once = len(below[0]) > c and (not row or not spells_missing(below[0][c]))
                if column and starts_at_once and all(is_typed(value) or is_date(value) for value in column):
                    return not row or not any(map(is_number, self.rows[row]))
        return False

    def _breaks_the_pattern(self) -> bool:
        """In two columns every cell has a digit, an @ or a single letter, but for the first, which is new."""
        first, below = self.rows[0], self.rows[1:_SAMPLE]

        def breaks(c: int, pattern: str) -> bool:
            is_kept = all(len(cells) > c and re.search(pattern, cells[c]) for cells in below)
            return is_kept and bool(first[c]) and not re.search(pattern, first[c]) and self._is_new([first[c]])

        return len(self.rows) > _FEWEST_FOR_A_PATTERN and any(
            sum(breaks(c, pattern) for c in range(len(first))) >= 2 for pattern in (r"\d", "@", "^[A-Za-z]$")
        )

    def first_row_is_isolated(self) -> bool:
        """Unless it has a value, or ids that are made like the others, or many rows are as isolated."""
        first, below = self.rows[0], self.rows[1:_SAMPLE]
        if len(below) < 2 or not self._is_new(first[:2]) or any(is_value(cell) or is_date(cell) for cell in first):
            return False
        uses = Counter(cell for cells in below for cell in cells[:2])
        shapes, own = set(map(shape, uses)), set(map(shape, first[:2]))
        if own <= shapes and not own & {"Aa", "aa", "AA", "Aa aa"}:
            return False
        isolated = sum(all(uses[cell] == 1 for cell in cells[:2]) for cells in below)
        is_unlike = not own & shapes and len(shapes) <= 2
        return is_unlike or (len(self.rows) > _FEWEST_FOR_A_PATTERN and isolated < _USUALLY_ISOLATED * len(below))


def shape(cell: str) -> str:
    """Aa Aa for Ana Reyes, a0 for p17, and a for a single letter."""
    marks = "".join("0" if c.isdigit() else "A" if c.isupper() else "a" if c.isalpha() else c for c in cell[:60])
    return re.sub(r"0+", "0", re.sub(r"(?<=[Aa])([Aa])[Aa]+", r"\1", marks))


def _names_people(cell: str) -> bool:
    words = tokens(cell)
    return key(cell) in PEOPLE or (vocabulary.mentions(cell, PEOPLE) and not any(word.isdigit() for word in words))
