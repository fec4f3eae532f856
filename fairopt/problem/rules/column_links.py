"""What the rules share that take sets of people from a column."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Self

from fairopt.problem.errors import listed, quoted
from fairopt.problem.messages import named
from fairopt.problem.rules.columns import column_of, entries, values_of
from fairopt.problem.rules.links import Link, known_ids
from fairopt.problem.terms import Terms

if TYPE_CHECKING:
    from fairopt.problem.instance import Instance


@dataclass(frozen=True)
class ColumnLink(Link):
    column: str = ""

    names_people: ClassVar[bool]  # whether a cell names others, or is a value that a set shares
    verb: ClassVar[str]

    @classmethod
    def parse(cls, given: Any, instance: Instance) -> Iterator[Self]:
        for entry in entries(given):
            if isinstance(entry, Mapping):
                title, sets = str(entry.get("given")), [known_ids(entry.get("ids"), instance, cls.keyword)]
            else:
                title, cells = column_of(entry, instance, named(cls.keyword))
                by_value = (ids for value, ids in values_of(cells, instance) if value)
                sets = _named_pairs(cells, instance, title) if cls.names_people else list(by_value)
            yield from (cls(ids, title) for ids in sorted(tuple(sorted(ids)) for ids in sets) if len(ids) > 1)

    def stored(self) -> Any:
        return {"given": self.column, "ids": list(self.ids)}

    def given(self) -> str:
        return self.column

    def words(self, *, in_full: bool = False) -> str:
        return f"{self.flag()} {quoted(self.column)}{super().words(in_full=in_full).removeprefix(self.flag())}"

    def python_words(self) -> str:
        return f"{self.keyword}={quoted(self.column)} ({listed(self.ids)})"

    def sentence(self, terms: Terms) -> str:
        if self.names_people:
            return f"Everyone is {self.verb} those whom they have under {self.column}."
        return f"Everyone is {self.verb} the others of their {self.column}."


def _named_pairs(cells: tuple[str, ...], instance: Instance, title: str) -> list[tuple[str, ...]]:
    from fairopt.problem.names import Problems

    people, problems, pairs = instance.people(), Problems(), set[tuple[str, ...]]()
    for vertex, cell in zip(instance.ids, cells):
        for name in people.names_in(cell):
            if (other := people.take(name)) is None:
                where = f"{instance.name or 'the table'}, row of {quoted(vertex)}"
                problems.add_stranger(where, f"{quoted(name)} in {quoted(title)} is no one here.", name, people)
            else:
                pairs.add(tuple(sorted({vertex, other})))
    problems.refuse("Correct the spelling, or remove the name.")
    return list(pairs)
