"""Rows of the pair relaxation, kept as short recipes and expanded into a sparse matrix when needed.

x[u,v] = 1 means "together". A recipe is a run of integers that starts with its kind:

    PARTITION, |S|, *S, *T     x(S:T) − x(S) − x(T) ≤ |S|; a triangle or a star where |S| = 1
    COUNT, v, g, a, b, c       a·(count of g) + b·size ≤ c, in the cluster of v
    BALANCE, v, g, h, a, b     a·(count of g) = b·(count of h), in the cluster of v
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fairopt.problem.arrays import Bools, Ints
from fairopt.runtime.jit import helper, kernel

PARTITION, COUNT, BALANCE = range(3)
KIND_NAMES = ("partition", "count", "balance")


class Rows(NamedTuple):
    """Recipes, end to end. Row i is `data[start[i]:start[i + 1]]`."""

    start: Ints
    data: Ints

    @classmethod
    def of(cls, recipes: Sequence[Sequence[int]]) -> Rows:
        start = np.cumsum([0, *map(len, recipes)], dtype=np.int64)
        return cls(start, np.array([number for recipe in recipes for number in recipe], dtype=np.int32))

    @classmethod
    def of_table(cls, table: Ints) -> Rows:
        return cls(np.arange(0, table.size + 1, table.shape[1]), table.astype(np.int32).ravel())

    @property
    def size(self) -> int:
        return len(self.start) - 1

    def take(self, chosen: Ints) -> Rows:
        start = np.zeros(len(chosen) + 1, dtype=np.int64)
        np.cumsum(self.start[chosen + 1] - self.start[chosen], out=start[1:])
        taken = Rows(start, np.empty(start[-1], dtype=np.int32))
        _copy(self, chosen, taken)
        return taken

    def join(self, other: Rows) -> Rows:
        start = np.concatenate((self.start, other.start[1:] + self.start[-1]))
        return Rows(start, np.concatenate((self.data, other.data)))

    def hashes(self) -> Ints:
        """A number for each row, to spot repeats. A collision loses a cut, and never makes a bound wrong."""
        hashes = np.zeros(self.size, dtype=np.uint64)
        _hash(self, hashes)
        return hashes


@kernel
def _copy(rows: Rows, chosen: Ints, taken: Rows) -> None:
    for i in range(len(chosen)):
        for k in range(taken.start[i + 1] - taken.start[i]):
            taken.data[taken.start[i] + k] = rows.data[rows.start[chosen[i]] + k]


@kernel
def _hash(rows: Rows, hashes: Ints) -> None:
    for i in range(len(hashes)):
        for k in range(rows.start[i], rows.start[i + 1]):
            mixed = (hashes[i] + np.uint64(rows.data[k] + 1)) * np.uint64(0x9E3779B97F4A7C15)
            hashes[i] = mixed ^ (mixed >> np.uint64(29))


class Matrix(NamedTuple):
    """Rows `A·x ≤ rhs` over the free variables, in compressed sparse row form. Some are equations."""

    start: Ints
    column: Ints
    value: Ints
    rhs: Ints
    equation: Bools


def expand(rows: Rows, variable: Ints, columns: int, membership: Bools) -> Matrix:
    """The matrix of some rows. `variable[u, v]` is a column, or −1 − x[u,v] for a fixed pair, which moves to `rhs`."""
    lengths, kinds = np.diff(rows.start), rows.data[rows.start[:-1]]
    room = int(np.where(kinds == PARTITION, (lengths - 2) * (lengths - 3) // 2, len(variable)).sum())
    start, rhs = np.zeros(rows.size + 1, dtype=np.uint32), np.zeros(rows.size, dtype=np.int64)
    matrix = Matrix(start, np.empty(room, dtype=np.uint32), np.empty(room, dtype=np.int32), rhs, kinds == BALANCE)
    _expand(rows, variable, membership, matrix, np.full(columns, -1, dtype=np.int64))
    return matrix._replace(column=matrix.column[: start[-1]], value=matrix.value[: start[-1]])


@helper
def _put(matrix: Matrix, last_entry: Ints, row: int, code: int, coefficient: int) -> None:
    if code < 0:
        matrix.rhs[row] -= coefficient * (-1 - code)
    elif last_entry[code] >= matrix.start[row]:  # pairs between two merged classes share a column
        matrix.value[last_entry[code]] += coefficient
    else:
        end = last_entry[code] = matrix.start[row + 1]
        matrix.column[end], matrix.value[end] = code, coefficient
        matrix.start[row + 1] += 1


@kernel
def _expand(rows: Rows, variable: Ints, membership: Bools, matrix: Matrix, last_entry: Ints) -> None:
    data = rows.data
    for row in range(len(matrix.rhs)):
        at, stop = rows.start[row], rows.start[row + 1]
        matrix.start[row + 1] = matrix.start[row]
        if data[at] == PARTITION:
            matrix.rhs[row], split = data[at + 1], at + 2 + data[at + 1]
            for i in range(at + 2, stop):
                for j in range(i + 1, stop):
                    _put(matrix, last_entry, row, variable[data[i], data[j]], 1 if i < split <= j else -1)
            continue
        v, g = data[at + 1], data[at + 2]
        matrix.rhs[row] = data[at + 5] if data[at] == COUNT else 0
        for u in range(len(variable)):  # the diagonal is fixed together, so v counts itself
            if data[at] == COUNT:
                coefficient = data[at + 3] * membership[u, g] + data[at + 4]
            else:
                coefficient = data[at + 4] * membership[u, g] - data[at + 5] * membership[u, data[at + 3]]
            if coefficient:
                _put(matrix, last_entry, row, variable[v, u], coefficient)


@kernel
def add_rows(matrix: Matrix, multipliers: Ints, total: Ints) -> None:
    """total += Aᵀ·multipliers, in integers."""
    for row in range(len(multipliers)):
        if multipliers[row]:
            for k in range(matrix.start[row], matrix.start[row + 1]):
                total[matrix.column[k]] += multipliers[row] * matrix.value[k]
