"""`--apart`: no two of some vertices share a cluster."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fairopt.problem.rules.links import Link
from fairopt.problem.rules.rule import Option
from fairopt.problem.terms import Terms

if TYPE_CHECKING:
    from fairopt.problem.primitives import Demands
    from fairopt.problem.rules.rule import Faults
    from fairopt.problem.tally import Tally


class Apart(Link):
    """list of lists of ids, or path

    No two vertices of one list share a cluster.
    """

    keyword = "apart"
    option = Option("FILE", "No two ids on a row share a cluster.", names_a_file=True)

    def sentence(self, terms: Terms) -> str:
        return f"{terms.people(self.ids)} are apart."

    def demand(self, demands: Demands) -> None:
        demands.part(self.ids)

    def faults(self, tally: Tally) -> Faults:
        return tally.naming((v for v, count in tally.beside(self.ids) if count > 1), "it has {}")


KIND = Apart
