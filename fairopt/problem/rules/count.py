"""`--count`: a group's members in every cluster."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from fairopt.problem.errors import OptionError, quoted
from fairopt.problem.given import several
from fairopt.problem.messages import named
from fairopt.problem.rules.ranges import RangeRule
from fairopt.problem.rules.rule import Option, find_group
from fairopt.problem.terms import Terms

if TYPE_CHECKING:
    from fairopt.problem.instance import Instance
    from fairopt.problem.primitives import Demands
    from fairopt.problem.rules.rule import Faults
    from fairopt.problem.tally import Tally


@dataclass(frozen=True)
class Count(RangeRule):
    """dict

    For some groups, the range of their members in every cluster, as in ``{"F": (1, 2)}``.
    """

    group: str
    keyword, is_one_of_many, least = "count", True, 0
    option = Option("GROUP=RANGE", "That group's members in every cluster.", repeats=True)

    @classmethod
    def parse(cls, given: Any, instance: Instance) -> Iterator[Self]:
        for group, span in given.items() if isinstance(given, Mapping) else map(_group_and_range, several(given)):
            yield cls(*cls.ends(span), find_group(group, instance, named(cls.keyword)))

    def stored(self) -> str:
        return f"{self.group}={super().stored()}"

    def sentence(self, terms: Terms) -> str:
        return f"Every {terms.group} has {self.amount} of {self.group}."

    def demand(self, demands: Demands) -> None:
        demands.limit_count(self.group, self.low, self.high)

    def faults(self, tally: Tally) -> Faults:
        return self.outside(tally.counts(tally.instance.members[self.group]))


def _group_and_range(entry: Any) -> tuple[str, str]:
    group, _, span = str(entry).rpartition("=")
    if not group:
        raise OptionError(f"{named('count')} {quoted(span)} names no group.", "Write GROUP=RANGE, as in F=1..2.")
    return group, span


KIND = Count
