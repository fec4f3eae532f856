"""A class list as the page holds it: a table that the user may correct, and a role for each column."""

from __future__ import annotations

import difflib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from fairopt.formats.tables.reading.roster import NO_NUMBER
from fairopt.formats.text.vocabulary import LAST_NAMES, mentions, name_parts
from fairopt.problem.colors import FEMALE, MALE, same_values, spells_missing
from fairopt.problem.errors import InputError
from fairopt.problem.given import color_key
from fairopt.problem.instance import Instance
from fairopt.problem.names import People, spelling
from fairopt.reports.group_table import told_apart

LINK_ROLES = ("apart_column", "together_column")  # Each is the keyword of its rule.
NAMING_ROLES = ("friend", *LINK_ROLES)
NOT_GIVEN = "Not given"
_MISTYPED = 0.75  # the likeness to female or male from which a gender is that, mistyped


class Mention(NamedTuple):
    row: int
    column: int
    written: str
    named: int | None  # the row of the pupil who is meant


@dataclass(frozen=True)
class ClassList:
    """A flaw never stops it from being read, so the classes stay in view while the user settles each one."""

    titles: list[str]
    roles: list[str]  # name, number, gender, one that names pupils, unsure, private, or none
    rows: list[dict[str, Any]]  # each has a `key`, its `cells`, and those that the file had as `original`

    def having(self, *roles: str) -> list[int]:
        return [c for c, role in enumerate(self.roles) if role in roles]

    def cells(self, *columns: int) -> list[str]:
        """A cell for each row. Those of several columns are joined with a space."""
        return [" ".join(" ".join(row["cells"][c] for c in columns).split()) for row in self.rows]

    @property
    def name_columns(self) -> list[int]:
        """The first name comes first, though a register has the surname there."""
        columns = self.having("name")
        halves = [columns[place] for place in name_parts([self.titles[c] for c in columns])]
        return sorted(columns, key=lambda c: c in halves[1:] or mentions(self.titles[c], LAST_NAMES))

    @cached_property
    def goes_by_number(self) -> bool:
        """A list may have pupil numbers, and yet give the friends by name."""
        cells = [cell for c in self.having(*NAMING_ROLES) for cell in self.cells(c) if cell not in ("", *NO_NUMBER)]
        numbered = sum(any(mark.isdigit() or mark == "@" for mark in cell) for cell in cells)
        return bool(self.having("number")) and (2 * numbered >= len(cells) or not self.having("name"))

    @property
    def id_columns(self) -> list[int]:
        return self.having("number") if self.goes_by_number else self.name_columns

    @cached_property
    def ids(self) -> list[str]:
        """One that is missing or repeated gets the number of its row, until the user has corrected it."""
        names = self.cells(*self.id_columns)
        uses = Counter(map(spelling, names))
        return [
            name if name and uses[spelling(name)] == 1 else f"{name} (row {row})".strip()
            for row, name in enumerate(names, 1)
        ]

    @cached_property
    def names(self) -> dict[str, str]:
        """By id, where the pupils go by numbers."""
        has_both = self.goes_by_number and self.having("name")
        return told_apart(self.ids, self.cells(*self.name_columns)) if has_both else {}

    @cached_property
    def people(self) -> People:
        return People(self.ids)

    @cached_property
    def mentions(self) -> list[Mention]:
        rows, found = {vertex: row for row, vertex in enumerate(self.ids)}, []
        for row, own in enumerate(self.rows):
            for c in self.having(*NAMING_ROLES):
                for name in self.people.names_in(own["cells"][c]):
                    if (vertex := self.people.take(name)) or name not in NO_NUMBER:
                        found.append(Mention(row, c, name, rows.get(vertex or "")))
        return found

    def pairs(self, role: str) -> Iterator[tuple[int, int, int]]:
        """The column, the row of whoever names someone, and that of whom they name."""
        for row, c, _, named in self.mentions:
            if self.roles[c] == role and named is not None and named != row:
                yield c, row, named

    @cached_property
    def genders(self) -> list[str]:
        cells = self.cells(*self.having("gender")[:1])
        meant = same_values(cells)
        usual = {color_key(cell): cell for cell, _ in reversed(Counter(cells).most_common())}  # so that m is M
        return [NOT_GIVEN if spells_missing(cell) else usual[color_key(meant.get(cell, cell))] for cell in cells]

    def instance(self, name: str) -> Instance:
        """Each choice weighs 1, and other pairs nothing. So the cost is the number of choices that are not met."""
        if not self.id_columns:
            raise InputError("No column holds the pupils' names.", "Choose “Name” above that column.")
        if not self.rows:
            raise InputError("The list has no pupils.", "Add one, or press Undo.")
        choices = np.zeros((len(self.rows),) * 2, dtype=np.bool_)
        for _, row, named in self.pairs("friend"):
            choices[row, named] = True
        instance = Instance(
            choices.astype(np.int64) + choices.T,
            colors=self.genders if self.having("gender") else None,
            ids=self.ids,
            name=name,
            columns={title: self.cells(c) for c, title in enumerate(self.titles)},
            choices=choices,
        )
        instance.roles = {c + 1: "similar" for c in self.having("friend")}
        return instance

    def links(self, role: str) -> list[dict[str, Any]]:
        """As the rule of that name stores them."""
        pairs = {(c, min(row, named), max(row, named)) for c, row, named in self.pairs(role)}
        return [{"given": self.titles[c], "ids": [self.ids[u], self.ids[v]]} for c, u, v in sorted(pairs)]

    def reading(self) -> dict[str, Any]:
        """The keywords by which `read` gets the same instance from this table."""
        columns = {"id_column": self.id_columns, "similar": self.having("friend")}
        columns["color_column"] = self.having("gender")[:1]
        reading = {"format": "roster", "header": True, "unlisted": "neutral", "weighted": True, "merge": "sum"}
        titled = {name: [self.titles[c] for c in own] for name, own in columns.items() if own}
        return reading | {"color_column": 0} | titled

    def flaws(self) -> Iterator[dict[str, Any]]:
        """What the user must settle before any classes are made, each with what it could be."""
        for c in self.having("unsure"):
            yield {"kind": "column", "column": c}
        names, first_rows = self.cells(*self.id_columns), dict[str, int]()
        for row, name in enumerate(names):
            if not name:
                yield {"kind": "nameless", "row": row}
            elif (first := first_rows.setdefault(spelling(name), row)) != row:
                yield {"kind": "twice", "row": row, "first": first, "column": self.id_columns[-1], "written": name}
        for c in self.having("gender")[:1]:
            yield from self._gender_flaws(c)
        uses = Counter(map(spelling, names))
        by_name = {name: vertex for vertex, name in self.names.items()}
        for row, c, written, named in self.mentions:
            if named is None and uses[spelling(written)] < 2:  # First the two of one name must be told apart.
                near = [*self.people.suggestions(written), *map(by_name.get, People(by_name).suggestions(written))]
                others = [vertex for vertex in near if vertex != self.ids[row]]
                yield {"kind": "stranger", "row": row, "column": c, "written": written, "options": others}
        yield from self._barred_choices()

    def _barred_choices(self) -> Iterator[dict[str, Any]]:
        """Of the pupils who chose no one but those whom they are kept from."""
        apart = {frozenset(pair) for _, *pair in self.pairs("apart_column")}
        choices = {(row, named): c for c, row, named in self.pairs("friend")}
        free = {row for row, named in choices if {row, named} not in apart}
        for (row, named), c in choices.items():
            if row not in free:
                yield {"kind": "barred", "row": row, "column": c, "first": named}

    def _gender_flaws(self, column: int) -> Iterator[dict[str, Any]]:
        def is_unclear(cell: str) -> bool:
            is_mistyped = difflib.get_close_matches(cell.casefold(), ("female", "male"), 1, _MISTYPED)
            return spells_missing(cell) or bool(is_mistyped and cell.casefold() not in FEMALE | MALE)

        cells = self.cells(column)
        usual = sorted({gender for gender, cell in zip(self.genders, cells) if not is_unclear(cell)} - {NOT_GIVEN})
        for row, cell in enumerate(cells):
            if is_unclear(cell):
                yield {"kind": "gender", "row": row, "column": column, "written": cell, "options": [*usual, NOT_GIVEN]}
