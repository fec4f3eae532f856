"""`--together`: some vertices share a cluster."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fairopt.problem.rules.links import Link
from fairopt.problem.rules.rule import Option
from fairopt.problem.terms import Terms

if TYPE_CHECKING:
    from fairopt.problem.primitives import Demands
    from fairopt.problem.rules.rule import Faults
    from fairopt.problem.tally import Tally


class Together(Link):
    """list of lists of ids, or path

    The vertices of each list share a cluster.
    """

    keyword = "together"
    option = Option("FILE", "The ids on each row share a cluster.", names_a_file=True)

    def sentence(self, terms: Terms) -> str:
        return f"{terms.people(self.ids)} are together."

    def demand(self, demands: Demands) -> None:
        demands.join(self.ids)

    def faults(self, tally: Tally) -> Faults:
        return tally.naming((v for v, count in tally.beside(self.ids) if count < len(self.ids)), "it has only {}")


KIND = Together
