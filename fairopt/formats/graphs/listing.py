"""The pairs of a network file, gathered line by line."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np

from fairopt.formats.text.numbers import parse_floats
from fairopt.formats.text.source import Source
from fairopt.problem.building.draft import Draft, draft_from_pairs
from fairopt.problem.building.matrices import draft_from_matrix
from fairopt.problem.building.meaning import Meaning
from fairopt.problem.building.network import UNDECLARED, Declared
from fairopt.problem.errors import InputError, Place, Way, listed, quoted
from fairopt.problem.questions import Question


def numbered_lines(source: Source) -> Iterator[tuple[int, str]]:
    """All but blank lines and those that start with %."""
    lines = enumerate(map(str.strip, source.text.split("\n")), 1)
    return ((number, line) for number, line in lines if line and line[0] != "%")


def words_of(line: str, commas: bool = False) -> list[str]:
    """Double quotes hold a word together."""
    found = re.findall(r'"([^"]*)"|([^\s,]+)' if commas else r'"([^"]*)"|(\S+)', line)
    return [within or bare for within, bare in found]


class Listing:
    """One relation. What its entries mean is decided where it is for every other container."""

    def __init__(self, source: Source) -> None:
        self.name = source.name
        self._entries: list[tuple[int, int, int]] = []
        self._values: list[str] = []
        self._kinds: set[str] = set()

    def __len__(self) -> int:
        return len(self._entries)

    def error(self, line: int, cause: str, advice: str = "") -> InputError:
        return InputError(cause, advice, place=Place(self.name, line))

    def vertex(self, line: int, word: str, n: int) -> int:
        """The position of a vertex that is given by its number from 1."""
        if not (re.fullmatch(r"\d{1,9}", word, re.ASCII) and 1 <= int(word) <= n):
            raise self.error(line, f"{quoted(word)} is not a vertex.", f"Give a number from 1 to {n}.")
        return int(word) - 1

    def add(self, line: int, u: int, v: int, value: str = "1", kind: str = "pair") -> None:
        """The kind is a pair, an edge, an arc, or a cell of a matrix."""
        self._entries.append((line, u, v))
        self._values.append(value)
        self._kinds.add(kind)

    def draft(self, ids: Sequence[str], meaning: Meaning) -> Draft:
        lines, first, second = np.array(self._entries, dtype=np.int64).reshape(-1, 3).T

        def where(at: int) -> str:
            return Place(self.name, lines[at])

        texts, places, codes = np.unique(np.array(self._values, dtype=str), return_index=True, return_inverse=True)
        values = parse_floats(texts.tolist(), lambda code: where(places[code]), exact=False)[codes]
        if self._kinds == {"cell"}:
            matrix, empty = np.zeros((len(ids), len(ids))), np.ones((len(ids), len(ids)), dtype=np.bool_)
            matrix[first, second], empty[first, second] = values, False
            return draft_from_matrix(list(ids), matrix, empty, meaning, lambda row: where(int((first == row).argmax())))
        if "cell" in self._kinds:
            raise self.error(lines[0], "one relation has both a matrix and a list of pairs.", "Keep one of the two.")
        declared = Declared(self._kinds == {"arc"}, is_multi=True) if self._kinds in ({"arc"}, {"edge"}) else UNDECLARED
        return draft_from_pairs(list(ids), first, second, values, meaning, where, self.name, declared)


def chosen_relation(names: Sequence[str], sheet: str | None, where: str) -> int:
    """The only one, or the one that `--sheet` names or numbers."""
    if sheet is None and len(names) == 1:
        return 0
    found = [place for place, name in enumerate(names) if name.casefold() == str(sheet).strip().casefold()]
    found = found or [place for place in range(len(names)) if str(place + 1) == str(sheet)]
    if sheet is not None and len(found) == 1:
        return found[0]
    doubt = "it holds several networks or relations" if sheet is None else f"it has no relation {quoted(sheet)}"
    raise Question(f"{doubt}: {listed(names, 30)}.", [Way({"sheet": name}) for name in names], place=where)
