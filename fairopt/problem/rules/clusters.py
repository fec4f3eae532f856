"""`--clusters`: their number."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fairopt.problem.rules.ranges import RangeRule
from fairopt.problem.rules.rule import Option
from fairopt.problem.terms import Terms

if TYPE_CHECKING:
    from fairopt.problem.primitives import Demands
    from fairopt.problem.rules.rule import Faults
    from fairopt.problem.tally import Tally


class Clusters(RangeRule):
    """int, str or pair

    The number of clusters, as a range like that of `size`.
    """

    keyword = "clusters"
    option = Option("RANGE", "The number of clusters.")

    def sentence(self, terms: Terms) -> str:
        return f"The number of {terms.groups} is {self.amount}."

    def demand(self, demands: Demands) -> None:
        demands.limit_number(self.low, self.high)

    def faults(self, tally: Tally) -> Faults:
        if not self.holds(len(tally.sizes)):
            yield None, f"there are {len(tally.sizes)}"


KIND = Clusters
