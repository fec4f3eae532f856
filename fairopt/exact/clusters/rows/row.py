"""The form of a row of the cluster LP."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fairopt.exact.counts import AllowedCounts
from fairopt.problem.arrays import Ints


class Row(NamedTuple):
    """Σ entry(S) ≤ total, over the clusters S of a clustering.

    entry(S) is `table[|S ∩ subset|]`, or 0 if S has more than `largest` vertices. Where the subset is a `feature` other
    than the size, the table is monotone. Where it is none, the table is not negative.
    """

    recipe: tuple[str | int, ...]
    subset: Ints  # 1 for each vertex in it
    table: Ints
    largest: int
    total: int
    feature: int | None = None


def least_charges(rows: Sequence[Row], multipliers: Ints, allowed: AllowedCounts) -> Ints:
    """For each allowed size, the least that the rows add to a cluster's price."""
    sizes = allowed.sizes
    charges = np.zeros(len(allowed.sizes), dtype=np.int64)
    for row, multiplier in zip(rows, multipliers):
        if row.feature is not None:
            low, high = allowed.least[sizes, row.feature], allowed.most[sizes, row.feature]
            charges += multiplier * np.minimum(row.table[low], row.table[high])
    return charges
