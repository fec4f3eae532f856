"""A large network's weights, as one usual value and the few pairs that differ from it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fairopt.problem.arrays import Floats, Ints, row_blocks

_LEAST_SPARSITY = 20  # pairs for each one that differs
_MOST_PAIRS = 2_000_000  # that differ; an LP on more would take gigabytes


class Sparse(NamedTuple):
    """Vertex v's neighbors are `neighbor[start[v]:start[v + 1]]`, in order. Each weighs `usual` plus its `extra`."""

    usual: int  # not above zero
    start: Ints
    neighbor: Ints
    extra: Ints

    def factored(self) -> Factored:
        ones = np.ones(len(self.start) - 1)
        tails = np.arange(len(ones)).repeat(np.diff(self.start))
        return Factored(tails, self.neighbor, self.extra / 2, ones * -self.usual / 2, ones)


class Factored(NamedTuple):
    """The pair uv weighs the values of its arcs in both directions, less out[u]·into[v] + out[v]·into[u].

    That may be off by the rounding of the true weights, so it only steers.
    """

    tails: Ints
    heads: Ints
    values: Floats
    out: Floats
    into: Floats


def is_sparse(n: int, pairs: int) -> bool:
    return pairs <= min(_MOST_PAIRS, n * n // 2 // _LEAST_SPARSITY)


def sparse_weights(weights: Ints) -> Sparse | None:
    """None where too many pairs differ from the median."""
    n = len(weights)
    usual = min(0, int(np.median(weights[:: 1 + n // 16])))
    found = []
    for rows in row_blocks(n):
        differs = weights[rows] != usual
        np.fill_diagonal(differs[:, rows.start :], False)
        found.append(rows.start * n + np.flatnonzero(differs))
        if not is_sparse(n, sum(map(len, found)) // 2):
            return None
    vertex, neighbor = np.divmod(np.concatenate(found), n)
    extra = weights[vertex, neighbor].astype(np.int64) - usual
    return Sparse(usual, np.searchsorted(vertex, np.arange(n + 1)), neighbor.astype(np.int32), extra)
