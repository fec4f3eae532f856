"""The rows of a proof: the checker derives each one's validity and coefficients from its description alone."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from fairopt.certificate.counts import Counts
from fairopt.certificate.document import LARGEST, integers, malformed, require
from fairopt.certificate.region import Region
from fairopt.problem.arrays import Bools, Ints

_KINDS = {"partition": 0, "count": 1, "balance": 2}
_PARTITION, _COUNT, _BALANCE = _KINDS.values()
_LARGEST_COEFFICIENT = 2**30


class RowTable:
    def __init__(self, rows: list[Any], membership: Bools, counts: Counts) -> None:
        self.membership, self.counts = membership.astype(np.int64), counts
        if not all(type(row) is list and len(row) > 1 and type(row[0]) is str for row in rows):
            raise malformed("a row must be a list of a kind and numbers")
        self.kind = np.array([_KINDS.get(row[0], -1) for row in rows], dtype=np.int64)
        require((self.kind >= 0).all(), "a row is of an unknown kind")
        length = np.array([len(row) - 1 for row in rows], dtype=np.int64)
        numbers = integers([number for row in rows for number in row[1:]], "the numbers of a row")
        require((abs(numbers) < _LARGEST_COEFFICIENT).all(), "a row holds a number that is too large")
        require((length[self.kind != _PARTITION] == 5).all(), "a count or balance row must have five numbers")
        start = np.cumsum(length) - length
        self.numbers = np.pad(numbers, (0, 5))[start[:, None] + np.arange(5)]  # the first five of each row
        self.sides = self._partition_sides(numbers, start, length)
        self._check_vertex_rows()
        third, fourth, fifth = abs(self.numbers[:, 2:].T)
        n = len(membership)
        self.magnitude = self.kind.choose((length**2, (third + fourth) * n + fifth, (fourth + fifth) * n))  # ‖row‖₁

    def _partition_sides(self, numbers: Ints, start: Ints, length: Ints) -> sparse.csr_matrix:
        """a = −1 on S and +1 on T.

        A cluster on which a sums to t has t(t − 1)/2 ≥ 0. Summed over the clusters, that is
        −Σ_{u<v} a[u]·a[v]·x[u,v] ≤ |S|, for any disjoint S and T.
        """
        n = len(self.membership)
        row = np.repeat(np.arange(len(length)), length)
        place = np.arange(len(numbers)) - start[row]
        listed = (self.kind[row] == _PARTITION) & (place > 0)
        row, place, vertex = row[listed], place[listed], numbers[listed]
        hubs = self.numbers[:, 0]
        require(((hubs >= 0) & (hubs < length))[self.kind == _PARTITION].all(), "a partition row has an invalid |S|")
        require(((vertex >= 0) & (vertex < n)).all(), "a partition row names a vertex that does not exist")
        sides = sparse.csr_matrix((np.where(place <= hubs[row], -1, 1), (row, vertex)), shape=(len(length), n))
        require(sides.nnz == len(vertex) and sides.data.all(), "a partition row is invalid: it repeats a vertex")
        return sides

    def _check_vertex_rows(self) -> None:
        n, groups = self.membership.shape
        v, g = self.numbers[self.kind != _PARTITION, :2].T
        require(((v >= 0) & (v < n) & (g >= 0) & (g < groups)).all(), "a row names a vertex or group that is not there")
        _, g, h, a, b = self.numbers[self.kind == _BALANCE].T
        require(((h >= 0) & (h < groups)).all(), "a balance row names a group that does not exist")
        fixed, totals = self.counts.fixed_share, self.counts.totals
        valid = fixed[g] & fixed[h] & (a * totals[g] == b * totals[h])
        require(valid.all(), "a balance row is invalid: the rule does not fix that ratio")

    def _check_count_rows(self, numbers: Ints, region: Region) -> None:
        """Try each possible size of the vertex's cluster, with the count that is worst for the row."""
        size = np.flatnonzero(self.counts.possible)[:, None]
        for first in range(0, len(numbers), 2_000):
            v, g, a, b, c = numbers[first : first + 2_000].T
            own = self.membership[v, g]
            low, high = np.maximum(self.counts.low[size, g], own), np.minimum(self.counts.high[size, g], size - 1 + own)
            occurs = (low <= high) & (region.smallest[v] <= size) & (size <= region.largest[v])
            broken = occurs & (np.maximum(a * low, a * high) + b * size > c)
            require(not broken.any(), "a count row is invalid: a fair cluster can break it")

    def combine(self, chosen: Ints, multipliers: Ints, region: Region, reserve: int) -> tuple[Ints, int]:
        """Σ multiplier·row, as a symmetric matrix M and a number r such that Σ_{u<v} M[u,v]·x[u,v] ≤ r."""
        require(len(chosen) == len(multipliers), "a node must have one multiplier for each of its rows")
        require(((chosen >= 0) & (chosen < len(self.kind))).all(), "a node names a row that does not exist")
        kind, numbers = self.kind[chosen], self.numbers[chosen]
        require((multipliers[kind != _BALANCE] >= 0).all(), "an inequality has a negative multiplier")
        reach = float((abs(multipliers).astype(np.float64) * self.magnitude[chosen]).sum())
        require(reserve < LARGEST and reach + reserve < LARGEST, "the multipliers are too large")

        sides, y = self.sides[chosen[kind == _PARTITION]], multipliers[kind == _PARTITION]
        matrix = -(sides.T @ sides.multiply(y[:, None]).tocsr()).toarray().astype(np.int64)
        rhs = int(y @ numbers[kind == _PARTITION, 0])

        n, groups = self.membership.shape
        by_group, by_size = np.zeros((n, groups), dtype=np.int64), np.zeros(n, dtype=np.int64)
        self._check_count_rows(numbers[kind == _COUNT], region)
        (v, g, a, b, c), y = numbers[kind == _COUNT].T, multipliers[kind == _COUNT]
        np.add.at(by_group, (v, g), y * a)
        np.add.at(by_size, v, y * b)
        rhs += int(y @ c)
        (v, g, h, a, b), y = numbers[kind == _BALANCE].T, multipliers[kind == _BALANCE]
        np.add.at(by_group, (v, g), y * a)
        np.add.at(by_group, (v, h), -y * b)
        around = by_group @ self.membership.T + by_size[:, None]  # row v: the terms of v's cluster, v itself included
        matrix += around + around.T
        np.fill_diagonal(matrix, 0)
        return matrix, rhs - int(around.trace())
