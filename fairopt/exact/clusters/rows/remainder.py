"""The remainders of the cluster sizes add up to at least that of n. With n odd: some cluster is odd."""

from __future__ import annotations

import numpy as np

from fairopt.exact.clusters.rows.row import Row


def first_rows(n: int, largest_modulus: int) -> list[Row]:
    everyone = np.ones(n, dtype=np.int64)
    sizes = np.arange(n + 1)
    moduli = [m for m in range(2, min(n, largest_modulus + 1)) if n % m]
    return [Row(("remainder", m), everyone, -(sizes % m), n, -(n % m), 0) for m in moduli]
