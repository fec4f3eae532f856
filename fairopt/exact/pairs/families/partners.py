"""A vertex is with as many of its partners as it needs: Σ_{u a partner of v} x[v,u] ≥ k.

The recipe is `kind, i, k` and the partners, where i is v plus n for each earlier rule on partners. A certificate has i
alone, as the checker knows the rest.
"""

from __future__ import annotations

import numpy as np

from fairopt.exact.pairs.families.family import Cuts, Family, Kind, Terms, View
from fairopt.exact.pairs.rows import Rows
from fairopt.exact.tolerances import LEAST_VIOLATION
from fairopt.problem.arrays import Bools, Ints
from fairopt.runtime.jit import kernel


class PartnerRows(Family):
    def violated(self, view: View) -> Cuts:
        partners = self.primitives.partners
        needs = self.primitives.needs
        n = self.instance.n
        lonely = np.argwhere((view.x * partners).sum(axis=2) < needs - LEAST_VIOLATION)
        in_shard = lonely[lonely[:, 1] % view.shards == view.shard]
        recipes = [
            (KIND.number, kind * n + v, needs[kind, v], *np.flatnonzero(partners[kind, v])) for kind, v in in_shard
        ]
        return Cuts(Rows.of(recipes), len(in_shard))


@kernel
def _write(rows: Rows, chosen: Ints, variable: Ints, membership: Bools, terms: Terms) -> None:
    """Write each row as −Σ x[v,u] ≤ −k over the partners u of v, in time linear in their number."""
    for row in chosen:
        at, end = rows.start[row], terms.start[row]
        for u in rows.data[at + 3 : rows.start[row + 1]]:
            terms.variable[end] = variable[rows.data[at + 1] % len(variable), u]
            terms.value[end] = -1
            end += 1
        terms.end[row] = end
        terms.rhs[row] = -rows.data[at + 2]


def _step(rows: Rows) -> dict[str, Ints]:
    return {"lengths": np.ones(rows.size, dtype=np.int64), "recipes": rows.data[rows.start[:-1] + 1]}


# Certificates call these rows "company".
KIND = Kind(4, "company", 3, lambda length, _: length - 3, _write, step=_step)
