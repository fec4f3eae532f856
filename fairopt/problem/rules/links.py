"""What the rules on a set of vertices share."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from fairopt.problem.errors import OptionError, listed, quoted
from fairopt.problem.given import several
from fairopt.problem.messages import named
from fairopt.problem.rules.rule import Rule

if TYPE_CHECKING:
    from fairopt.problem.instance import Instance


@dataclass(frozen=True)
class Link(Rule):
    ids: tuple[str, ...]
    is_one_of_many = True

    @classmethod
    def parse(cls, given: Any, instance: Instance) -> Iterator[Self]:
        for ids in several(given):
            if len(names := known_ids(ids, instance, cls.keyword)) < 2:
                raise OptionError(
                    f"{named(cls.keyword)} has a set of fewer than two ids: {quoted(ids)}.",
                    "Give a list of sets, as [['a', 'b']].",
                )
            yield cls(names)

    def stored(self) -> Any:
        return list(self.ids)

    def words(self, *, in_full: bool = False) -> str:
        return f"{self.flag()} ({', '.join(map(repr, self.ids)) if in_full else listed(self.ids)})"

    def python_words(self) -> str:
        return f"{self.keyword}=[[{listed(self.ids)}]]"


def known_ids(given: Any, instance: Instance, keyword: str) -> tuple[str, ...]:
    names = tuple(dict.fromkeys(map(str, several(given))))
    for name in names:
        if name not in instance.positions:
            from fairopt.problem.names import People

            hint = People(instance.ids).hint(name)
            raise OptionError(f"{named(keyword)} names {quoted(name)}, which is no vertex.{hint}", "Correct it.")
    return names
