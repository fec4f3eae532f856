"""Subset-row cuts (Jepsen and others, 2008): at most one cluster holds two of any three vertices.

They cut off the odd cycles of half clusters that ties produce. Only clusters small enough for enumeration are counted,
so that the pricing of large ones keeps its quadratic form.
"""

from __future__ import annotations

import numpy as np

from fairopt.exact.clusters.columns import pair_values
from fairopt.exact.clusters.rows.row import Row
from fairopt.exact.tolerances import FRACTIONAL, NEGLIGIBLE
from fairopt.problem.arrays import Bools, Floats


def violated(members: Bools, values: Floats, largest: int, most: int) -> list[Row]:
    """The most violated rows, at most one for each first vertex. The left side is x[a,b] + x[a,c] + x[b,c] − 2·all."""
    n = members.shape[1]
    counted = (values > NEGLIGIBLE) & (members.sum(axis=1) <= largest)
    members, values = members[counted], values[counted]
    x = pair_values(members, values)
    found = []
    for a in range(n):
        others = a + 1 + np.flatnonzero(abs(x[a, a + 1 :] - 0.5) < 0.5 - FRACTIONAL)
        if len(others) > 1:
            with_a = pair_values(np.ascontiguousarray(members[members[:, a]][:, others]), values[members[:, a]])
            left = np.triu(x[a, others, None] + x[a, others] + x[np.ix_(others, others)] - 2 * with_a, 1)
            b, c = np.unravel_index(left.argmax(), left.shape)
            if left[b, c] > 1 + FRACTIONAL:
                found.append((-left[b, c], a, int(others[b]), int(others[c])))
    table = np.minimum(np.arange(n + 1) // 2, 1)
    return [
        Row(("triple", *triple, largest), np.bincount(triple, minlength=n), table, largest, 1)
        for _, *triple in sorted(found)[:most]
    ]
