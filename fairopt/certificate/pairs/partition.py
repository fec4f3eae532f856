"""`s, *S, *T` with s = |S|: x(S:T) − x(S) − x(T) ≤ s.

Let a be −1 on S and +1 on T. A cluster on which a sums to t has t(t − 1)/2 ≥ 0. Summed over the clusters, that is
−Σ_{u<v} a[u]·a[v]·x[u,v] ≤ |S|, for any disjoint S and T.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from fairopt.certificate.document import require
from fairopt.certificate.facts import Facts
from fairopt.certificate.gate import numbers
from fairopt.certificate.pairs.family import Family, Recipes
from fairopt.certificate.region import Region
from fairopt.problem.arrays import Ints


def _add_up(facts: Facts, recipes: Recipes, multipliers: Ints, region: Region) -> tuple[Ints, int]:
    entries, lengths = recipes
    start = np.cumsum(lengths) - lengths
    hubs, row = entries[start], np.repeat(np.arange(len(lengths)), lengths)
    require(((hubs >= 0) & (hubs < lengths)).all(), "a partition row has an invalid |S|")
    place = np.arange(len(entries)) - start[row]
    vertex = numbers(entries[place > 0], facts.ranges.vertex, "a partition row's vertex")
    row, sign = row[place > 0], np.where(place <= hubs[row], -1, 1)[place > 0]
    cells = np.sort(row * facts.n + vertex)
    require((cells[1:] > cells[:-1]).all(), "a partition row is invalid: it repeats a vertex")
    shape = len(lengths), facts.n
    sides = sparse.csr_matrix((sign, (row, vertex)), shape=shape, dtype=np.int64)
    multiplied = sparse.csr_matrix((sign * multipliers[row], (row, vertex)), shape=shape, dtype=np.int64)
    return -(sides.T @ multiplied).toarray(), int(multipliers @ hubs)


FAMILY = Family(lambda _, recipes: recipes.lengths**2, _add_up)
