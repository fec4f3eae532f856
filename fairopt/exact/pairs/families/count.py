"""What the color counts of one vertex's cluster can be: a·(count of g) + b·size ≤ c, in the cluster of v.

The rows are the facets of the integer hull of the sizes and counts. The recipe is `kind, v, g, a, b, c`.
"""

from __future__ import annotations

import numpy as np

from fairopt.exact.counts import AllowedCounts, features_of, hull
from fairopt.exact.pairs.families.balance import is_balanced
from fairopt.exact.pairs.families.family import Cuts, Family, Kind, Terms, View
from fairopt.exact.pairs.rows import Rows
from fairopt.exact.tolerances import LEAST_VIOLATION
from fairopt.problem.arrays import Bools, Ints
from fairopt.problem.problem import Problem
from fairopt.runtime.jit import kernel


def recipes(vertices: Ints, groups: Ints, facets: Ints) -> Rows:
    """One row for each vertex, group and facet (a, b, c) in turn."""
    return Rows.of_table(np.column_stack((np.full(len(vertices), KIND.number), vertices, groups, facets)))


def as_pricing_step(rows: Rows, multipliers: Ints, n: int) -> dict[str, Ints]:
    """In the proof of a pricing node, such a row is a facet times z[v]. There the group g is the feature g + 1."""
    _, vertices, groups, *facet = rows.data.reshape(-1, 6).T
    facets, place = np.unique(np.column_stack((groups + 1, *facet)), axis=0, return_inverse=True)
    products = np.zeros((2, len(facets), n), dtype=np.int64)
    np.add.at(products[0], (place.ravel(), vertices), multipliers)
    return {"facets": facets, "products": products}


class CountRows(Family):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        primitives = problem.primitives
        # Where the shares are fixed, the balance rows say all but what the sizes can be.
        self._is_balanced = is_balanced(primitives)
        self._groups = range(0 if primitives.vacuous else 1 if self._is_balanced else len(primitives.totals))
        self._allowed = AllowedCounts.of(features_of(primitives), primitives)
        blocks = [self._block(g, is_member) for g in self._groups for is_member in (False, True)]
        self._table = np.concatenate([np.zeros((0, 5), dtype=np.int64), *blocks])

    def violated(self, view: View) -> Cuts:
        if not self._groups:
            return super().violated(view)
        v, g, a, b, c = self._table.T
        counts = np.einsum("vu,ug->vg", view.x, self.primitives.membership[:, self._groups].astype(np.float32))
        excess = a * counts[v, g] + b * view.x.sum(axis=1)[v] - c
        chosen = (excess > LEAST_VIOLATION * np.maximum(abs(a), abs(b))) & (v % view.shards == view.shard)
        found = recipes(v[chosen], g[chosen], self._table[chosen, 2:])
        return Cuts(found, found.size)

    def _block(self, g: int, is_member: bool) -> Ints:
        """The rows (v, g, a, b, c) of all vertices that are, or are not, members of the group g."""
        vertices = np.flatnonzero(self.primitives.membership[:, g] == is_member)
        facets = self._hull(g, is_member)
        groups = np.full(len(vertices) * len(facets), g)
        return np.column_stack((vertices.repeat(len(facets)), groups, np.tile(facets, (len(vertices), 1))))

    def _hull(self, g: int, is_member: bool) -> Ints:
        """The facets (a, b, c) for such a vertex, each meaning a·count + b·size ≤ c."""
        sizes = self._allowed.sizes
        low = np.maximum(self._allowed.least[sizes, g + 1], int(is_member))
        high = np.minimum(self._allowed.most[sizes, g + 1], sizes - 1 + is_member)
        sizes, low, high = (array[low <= high] for array in (sizes, low, high))
        if not len(sizes):
            return np.array([(0, 1, 0)])  # no cluster is possible, so any row is valid
        facets = [(0, 1, sizes[-1]), (0, -1, -sizes[0]), (1, 0, high.max()), (-1, 0, -low.min())]
        facets += hull(sizes, low, high)
        return np.array(facets[:2] if self._is_balanced else facets)


@kernel
def _write(rows: Rows, chosen: Ints, variable: Ints, membership: Bools, terms: Terms) -> None:
    """Write each row as Σ_u (a·[u ∈ g] + b)·x[v,u] − c·x[v,v] ≤ 0, which takes O(n)."""
    for row in chosen:
        at, end = rows.start[row], terms.start[row]
        v, g = rows.data[at + 1], rows.data[at + 2]
        a, b, c = rows.data[at + 3], rows.data[at + 4], rows.data[at + 5]
        for u in range(len(variable)):
            terms.variable[end] = variable[v, u]
            terms.value[end] = a * membership[u, g] + b - c * (u == v)
            end += terms.value[end] != 0
        terms.end[row] = end


KIND = Kind(1, "count", 2, lambda _, n: n, _write)
