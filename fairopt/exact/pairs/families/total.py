"""With at most k clusters, at least c pairs are together: as many as when the sizes are nearly equal.

The recipe is `kind, c`.
"""

from __future__ import annotations

from fairopt.exact.pairs.families.family import Family, Kind, Terms
from fairopt.exact.pairs.rows import Rows
from fairopt.problem.arrays import Bools, Ints
from fairopt.runtime.jit import kernel


class TotalRows(Family):
    def first_rows(self) -> Rows:
        most = self.primitives.number[1]
        n = self.instance.n
        if most == n:
            return Rows.of([])
        size, larger = divmod(n, most)
        return Rows.of([(KIND.number, most * size * (size - 1) // 2 + larger * size)])


@kernel
def _write(rows: Rows, chosen: Ints, variable: Ints, membership: Bools, terms: Terms) -> None:
    """Write the row as −Σ x[u,v] ≤ −c over all pairs, which takes O(n²)."""
    for row in chosen:
        end = terms.start[row]
        for u in range(len(variable)):
            for v in range(u):
                terms.variable[end] = variable[u, v]
                terms.value[end] = -1
                end += 1
        terms.end[row] = end
        terms.rhs[row] = -rows.data[rows.start[row] + 1]


KIND = Kind(3, "total", 2, lambda _, n: n * (n - 1) // 2, _write)
