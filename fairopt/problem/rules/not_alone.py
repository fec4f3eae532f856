"""`--not-alone`: no cluster has just one of a group."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from fairopt.problem.given import several
from fairopt.problem.messages import named
from fairopt.problem.rules.rule import Option, Rule, find_group
from fairopt.problem.terms import Terms

if TYPE_CHECKING:
    from fairopt.problem.instance import Instance
    from fairopt.problem.primitives import Demands
    from fairopt.problem.rules.rule import Faults
    from fairopt.problem.tally import Tally


@dataclass(frozen=True)
class NotAlone(Rule):
    """str or list of str

    Groups of which every cluster has either none or at least two.
    """

    group: str
    keyword, is_one_of_many = "not_alone", True
    option = Option("GROUP", "No cluster has just one of that group.", repeats=True)

    @classmethod
    def parse(cls, given: Any, instance: Instance) -> Iterator[Self]:
        return (cls(find_group(group, instance, named(cls.keyword))) for group in several(given))

    def stored(self) -> str:
        return self.group

    def sentence(self, terms: Terms) -> str:
        return f"No one is the only {self.group} in a {terms.group}."

    def demand(self, demands: Demands) -> None:
        demands.rule_out_one(self.group)

    def faults(self, tally: Tally) -> Faults:
        members = tally.instance.members[self.group]
        return tally.naming((v for v, count in tally.beside(members) if count == 1), "{} is the only one")


KIND = NotAlone
