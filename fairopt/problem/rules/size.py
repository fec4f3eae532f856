"""`--size`: the vertices in every cluster."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fairopt.problem.rules.ranges import RangeRule
from fairopt.problem.rules.rule import Option
from fairopt.problem.terms import Terms

if TYPE_CHECKING:
    from fairopt.problem.primitives import Demands
    from fairopt.problem.rules.rule import Faults
    from fairopt.problem.tally import Tally


class Size(RangeRule):
    """int, str or pair

    The number of vertices in every cluster: ``4``, ``(4, 5)``, ``"4..5"``, ``"3.."`` or ``"..30"``.
    """

    keyword = "size"
    option = Option("RANGE", "Of every cluster: 4, 4..5, 3.. or ..30.")

    def sentence(self, terms: Terms) -> str:
        return f"Every {terms.group} has {self.amount} {terms.member}s."

    def demand(self, demands: Demands) -> None:
        demands.limit_size(self.low, self.high)

    def faults(self, tally: Tally) -> Faults:
        return self.outside(tally.sizes)


KIND = Size
