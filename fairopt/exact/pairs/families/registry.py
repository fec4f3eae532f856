"""The families in use, and the matrix of any mix of their rows."""

from __future__ import annotations

import numpy as np

from fairopt.exact.lp.matrix import Matrix
from fairopt.exact.pairs.families import balance, count, partition, partners, star, total, triangle
from fairopt.exact.pairs.families.family import Terms
from fairopt.exact.pairs.rows import Rows
from fairopt.problem.arrays import Bools, Ints
from fairopt.runtime.jit import kernel

# Their cuts enter the LP in this order. `PartitionRows` finds more than its quota, and takes the places that are left.
FAMILIES = (
    balance.BalanceRows,
    count.CountRows,
    total.TotalRows,
    partners.PartnerRows,
    triangle.TriangleRows,
    star.StarRows,
    partition.PartitionRows,
)
KINDS = (partition.KIND, count.KIND, balance.KIND, total.KIND, partners.KIND)  # in the order of their numbers


def expand(rows: Rows, variable: Ints, columns: int, membership: Bools) -> Matrix:
    """The matrix of some rows. `variable[u, v]` is a column, or −1 − x[u,v] for a fixed pair, which moves to `rhs`."""
    lengths = rows.lengths
    numbers = rows.kinds
    present = [(kind, chosen) for kind in KINDS if len(chosen := np.flatnonzero(numbers == kind.number))]
    start = np.zeros(rows.size + 1, dtype=np.int64)
    equation = np.zeros(rows.size, dtype=np.bool_)
    for kind, chosen in present:
        start[chosen + 1] = kind.room(lengths[chosen], len(variable))
        equation[chosen] = kind.is_equation
    np.cumsum(start, out=start)
    codes, values = np.empty((2, start[-1]), dtype=np.int32)
    terms = Terms(start, start[:-1].copy(), codes, values, np.zeros(rows.size, dtype=np.int64))
    for kind, chosen in present:
        kind.write(rows, chosen, variable, membership, terms)
    packed = np.zeros(rows.size + 1, dtype=np.uint32)
    _collect(terms, packed, np.full(columns, -1, dtype=np.int64))
    return Matrix(packed, codes[: packed[-1]].view(np.uint32), values[: packed[-1]], terms.rhs, equation)


@kernel
def _collect(terms: Terms, packed: Ints, last_entry: Ints) -> None:
    """Pack the terms in place, in linear time. Constants move to the right, and a column's terms in a row add up."""
    end = 0
    for row in range(len(terms.rhs)):
        for k in range(terms.start[row], terms.end[row]):
            code, value = terms.variable[k], terms.value[k]
            if code < 0:
                terms.rhs[row] -= value * (-1 - code)
            elif last_entry[code] >= packed[row]:  # pairs between two merged classes share a column
                terms.value[last_entry[code]] += value
            else:
                terms.variable[end], terms.value[end] = code, value
                last_entry[code] = end
                end += 1
        packed[row + 1] = end
