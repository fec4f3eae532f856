"""A key names the rows of a table. Where other columns hold its values, the rows are people who name each other."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import islice

from fairopt.formats.tables.body import Body
from fairopt.formats.tables.column import Column
from fairopt.formats.text.vocabulary import (
    AVERSIONS,
    PEOPLE,
    WISHES,
    names_a_value,
    names_an_aside,
    tokens,
    usual_ends,
)
from fairopt.problem.names import People

DRAWS_ON = 0.6  # share of a column's names that have a row, which leaves room for misspellings
NAMING_WORDS = WISHES | AVERSIONS - {"no", "not"}
_NEARLY_UNIQUE = 0.8  # which leaves room for two people of one name
_VARIED = 0.3  # distinct numbers for each choice, from which they may be people rather than grades
_MOST_KEYS = 8
_MOST_SPACES = 6  # in a name; more make a sentence
_ROWS = 60  # filled cells by which a column is judged


class Key:
    """Some columns as the ids. Unless the user has said which columns name people, it finds those too."""

    def __init__(self, body: Body, parts: list[Column], stated: Sequence[Column], renames: Mapping[str, str]) -> None:
        self.body, self.parts, self.column = body, parts, Column.joined(parts)
        self.people = People(sorted(self.column.distinct), renames)
        found = [] if stated else list(filter(self._is_named_in, body.besides(parts)))
        stems = {column.stem for column in found if column.name[-1:].isdigit()}  # the last of a series may be sparse
        self.naming = list(stated) or [
            column for column in body.besides(parts) if column in found or column.stem in stems
        ]
        self.named = [choice for column in self.naming for choice in self.choices(column) if choice[2]]
        self.own_choices = sum(own == other for own, _, other in self.named)

    def choices(self, column: Column) -> list[tuple[str, str, str | None]]:
        """From a column's first rows: who chooses, the name as written, and the person who was found by it."""
        rows = islice(((own, cell) for own, cell in zip(self.column.cells, column.cells) if cell), _ROWS)
        return [(own, name, self.people.find(name)) for own, cell in rows for name in self.people.names_in(cell)]

    def _is_named_in(self, column: Column) -> bool:
        if column.is_clock or column.is_measure or (column.holds_values and self.column.is_text):
            return False
        choices = self.choices(column)
        found = sum(other not in (None, own) for own, _, other in choices)
        is_drawn_on = found >= DRAWS_ON * len(choices) * len(column.cells) / self.body.size > 0
        if column.mentions(NAMING_WORDS):
            return found > 0
        if not self.column.whole_numbers:
            return is_drawn_on
        is_other = (column.rises and all(column.cells)) or names_a_value(column.name) or names_an_aside(column.name)
        names_itself = column.whole_numbers and any(own == other for own, _, other in choices)
        is_varied = len({other for _, _, other in choices}) >= max(2, _VARIED * min(len(choices), self.body.size))
        return is_drawn_on and is_varied and not (is_other or names_itself)

    @cached_property
    def merit(self) -> tuple[float, ...]:
        """The ids hold most of the people who are named. Failing that they are unique, and titled as names."""
        if self.column.cells[0].count(" ") > _MOST_SPACES:
            return (0,)
        return (
            len({other for _, _, other in self.named}),
            len({name for _, name, _ in self.named if self.people.find(name, in_full=True)}),
            -self.own_choices,
            self.parts == self.body.name_halves and not self.named,
            self.column.is_key,
            -len(self.parts),
            "name" in tokens(self.column.name),
            self.column.mentions(PEOPLE),
            self.column.uniqueness,
            -self.column.place,
        )

    @cached_property
    def shows_a_roster(self) -> bool:
        """One full column of single names could be the second of a list of pairs, and numbers may match by chance."""
        names_several = any(
            len(self.choices(column)) > min(_ROWS, sum(map(bool, column.cells))) for column in self.naming
        )
        has_gaps = any(column.name and "" in column.cells for column in self.naming)
        is_telling = not self.column.whole_numbers or all(column.mentions(NAMING_WORDS) for column in self.naming)
        has_columns = is_telling and len(self.naming) * len(self.parts) > 1
        return names_several or has_columns or (has_gaps and not usual_ends(self.body.names))


def best_key(body: Body, renames: Mapping[str, str]) -> Key | None:
    unique = [[c] for c in body.filled if c.uniqueness >= _NEARLY_UNIQUE and not (c.is_measure or c.is_clock)]
    halves = body.name_halves
    words = [column for column in body.filled if column.is_text]
    if (
        not halves
        and words[2:]
        and words[1].ids.isdisjoint(words[0].ids | words[2].ids)
        and Column.joined(words[:2]).is_key
    ):
        halves = words[:2]  # first and last names, under titles in an unknown language
    keys = [Key(body, parts, (), renames) for parts in (halves, *unique[:_MOST_KEYS]) if parts and body.size > 2]
    return max(keys, key=lambda key: key.merit, default=None)
