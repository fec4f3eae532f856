"""`--min-similar`: every vertex is with so many similar ones, or with all that it has."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

from fairopt.problem.errors import some
from fairopt.problem.messages import named
from fairopt.problem.rules.rule import Ladder, Option, Rule, whole_number
from fairopt.problem.terms import Terms

if TYPE_CHECKING:
    from fairopt.problem.instance import Instance
    from fairopt.problem.primitives import Demands
    from fairopt.problem.rules.rule import Faults
    from fairopt.problem.tally import Tally


@dataclass(frozen=True)
class MinSimilar(Rule):
    """int

    Every vertex is with this many of those that are similar to it, or with all of them.
    """

    wanted: int
    keyword = "min_similar"
    option = Option("N", "Every vertex is with N similar ones, or all that it has.", type=int)

    @classmethod
    def parse(cls, given: Any, instance: Instance) -> Iterator[Self]:
        if wanted := whole_number(given, named(cls.keyword)):
            yield cls(wanted)

    def stored(self) -> int:
        return self.wanted

    def sentence(self, terms: Terms) -> str:
        partners = some(self.wanted, "friend" if terms.member == "pupil" else "similar partner")
        return (
            f"Everyone has {partners} in their {terms.group}, or all that they have. Either may have named the other."
        )

    def demand(self, demands: Demands) -> None:
        demands.require_partners(demands.instance.similar, self.wanted)

    def faults(self, tally: Tally) -> Faults:
        return tally.naming(tally.short_of(tally.instance.similar, self.wanted), "it has too few for {}")

    def ladders(self, instance: Instance, largest: int) -> list[Ladder]:
        rungs = [replace(self, wanted=fewer) for fewer in range(min(self.wanted - 1, instance.n), 0, -1)]
        return [Ladder(rungs, [self, *rungs].__getitem__)]


KIND = MinSimilar
