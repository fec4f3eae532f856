"""Stars of the sparse LP: Σ x[c,l] − Σ x[l,l′] ≤ 1, over the leaves l of a center c.

A pair is named by its *key*, n·u + v with u < v. A row of a table has the center, the leaves, and then −1.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from fairopt.exact.separation import LEAST_GAIN, MOST_LEAVES
from fairopt.exact.tolerances import FRACTIONAL, NEGLIGIBLE
from fairopt.heuristics.draws import below, generator_state, uniform
from fairopt.problem.arrays import Floats, Ints
from fairopt.runtime.jit import helper, kernel

WIDTH = 1 + MOST_LEAVES  # of a table


def violated(n: int, keys: Ints, x: Floats, room: int, rng: np.random.Generator, stop: Ints) -> Ints:
    """A table of up to `room` stars. A pair that has no key is at zero."""
    used = x > NEGLIGIBLE
    half = sparse.csr_matrix((x[used], np.divmod(keys[used], n)), shape=(n, n))
    support = half + half.T
    tries = 1 + np.sqrt(np.diff(support.indptr)).astype(np.int64)  # of each center, by its degree
    table = np.empty((tries.sum() + 1, WIDTH), dtype=np.int16)
    random = generator_state(rng)
    graph = support.indptr.astype(np.int64), support.indices.astype(np.int64), support.data
    found = _separate(*graph, tries, table, np.zeros((2, n)), random, stop)
    return table[:found] if found <= room else table[np.sort(rng.choice(found, max(room, 0), replace=False))]


def entries(table: Ints, n: int) -> tuple[Ints, Ints, Ints]:
    """The length of each star's row, and the keys and values of all rows, end to end."""
    leaves = np.count_nonzero(table >= 0, axis=1) - 1
    lengths = leaves * (leaves + 1) // 2
    keys, values = np.empty((2, lengths.sum()), dtype=np.int32)
    _write(table, n, keys, values)
    return lengths, keys, values


@kernel
def _write(table: Ints, n: int, keys: Ints, values: Ints) -> None:
    """Write each star as +1 on the pairs of its center, and −1 on the pairs between its leaves."""
    end = 0
    for star in table:
        for i in range(1, WIDTH):
            for j in range(i if star[i] >= 0 else 0):
                keys[end] = n * min(star[i], star[j]) + max(star[i], star[j])
                values[end] = -1 if j else 1
                end += 1


@helper
def _grow(start: Ints, other: Ints, x: Floats, gain: Floats, odds: Floats, leaf: int, star: Ints) -> float:
    """From one leaf, add the best one while it gains. Returns the star's left side."""
    center = star[0]
    total = 0.0
    for place in range(1, WIDTH):
        star[place] = leaf
        if leaf < 0:
            continue
        total = total + gain[leaf]
        gain[leaf] = 0
        best = 0.0
        for k in range(start[leaf], start[leaf + 1]):
            gain[other[k]] -= x[k]
        leaf = -1
        for v in other[start[center] : start[center + 1]]:
            if gain[v] > LEAST_GAIN and gain[v] * odds[v] > best:
                leaf = v
                best = gain[v] * odds[v]
    return total


@kernel
def _separate(
    start: Ints, other: Ints, x: Floats, tries: Ints, table: Ints, scratch: Floats, random: Ints, stop: Ints
) -> int:
    """Fill the table with violated stars, and return their number. A leaf takes its degree, and its center's."""
    gain = scratch[0]
    odds = scratch[1]
    found = 0
    for center in range(len(tries)):
        first = start[center]
        degree = start[center + 1] - start[center]
        for _ in range(0 if stop[0] or degree < 2 else tries[center]):
            for k in range(first, first + degree):
                gain[other[k]] = x[k]
                odds[other[k]] = 1 + uniform(random)
            table[found, 0] = center
            leaf = other[first + below(random, degree)]
            if gain[leaf] > LEAST_GAIN:
                found += _grow(start, other, x, gain, odds, leaf, table[found]) > 1 + FRACTIONAL
    return found
