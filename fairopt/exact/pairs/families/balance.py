"""Where the shares are fixed: a·(count of g) = b·(count of h), in the cluster of v.

The recipe is `kind, v, g, h, a, b`.
"""

from __future__ import annotations

import math

from fairopt.exact.pairs.families.family import Family, Kind, Terms
from fairopt.exact.pairs.rows import Rows
from fairopt.problem.arrays import Bools, Ints
from fairopt.problem.primitives import Primitives
from fairopt.runtime.jit import kernel


def is_balanced(primitives: Primitives) -> bool:
    """Whether every cluster has the colors in the proportions of the whole instance."""
    return not primitives.vacuous and all(primitives.pinned) and not primitives.overlapping


class BalanceRows(Family):
    def first_rows(self) -> Rows:
        """For each vertex, every other color stands to its own as in the whole instance."""
        if not is_balanced(self.primitives):
            return Rows.of([])
        totals = self.primitives.totals
        return Rows.of(
            [
                (KIND.number, v, color, other, totals[other] // common, totals[color] // common)
                for v, color in enumerate(self.primitives.membership.argmax(axis=1).tolist())
                for other in range(len(totals))
                if other != color and (common := math.gcd(totals[color], totals[other]))
            ]
        )


@kernel
def _write(rows: Rows, chosen: Ints, variable: Ints, membership: Bools, terms: Terms) -> None:
    """Write each row as Σ_u (a·[u ∈ g] − b·[u ∈ h])·x[v,u] = 0, with x[v,v] = 1. That takes O(n)."""
    for row in chosen:
        at, end = rows.start[row], terms.start[row]
        v, g, h = rows.data[at + 1], rows.data[at + 2], rows.data[at + 3]
        a, b = rows.data[at + 4], rows.data[at + 5]
        for u in range(len(variable)):
            terms.variable[end] = variable[v, u]
            terms.value[end] = a * membership[u, g] - b * membership[u, h]
            end += terms.value[end] != 0
        terms.end[row] = end


KIND = Kind(2, "balance", 2, lambda _, n: n, _write, is_equation=True)
