"""Sets of clusters, as the rows of a Boolean matrix."""

from __future__ import annotations

import numpy as np

from fairopt.exact.fixings import Fixings
from fairopt.problem.arrays import Bools, Floats, Ints
from fairopt.runtime.jit import kernel


def measure(members: Bools, weights: Ints, subsets: Ints) -> tuple[Ints, Ints]:
    """Each cluster's inside weight, and its count of each subset. `subsets` is vertices by subsets."""
    inside = np.zeros(len(members), dtype=np.int64)
    counts = np.zeros((len(members), subsets.shape[1]), dtype=np.int64)
    listed = np.empty(len(weights), dtype=np.uint32)
    _measure(np.ascontiguousarray(members), weights, np.ascontiguousarray(subsets), listed, inside, counts)
    return inside, counts


@kernel
def _measure(members: Bools, weights: Ints, subsets: Ints, listed: Ints, inside: Ints, counts: Ints) -> None:
    """Add up each cluster's inside weight and its counts, in time quadratic in its size."""
    for c in range(len(members)):
        size, total = 0, 0
        for v in range(len(listed)):
            listed[size] = v
            size += members[c, v]
        for i in range(size):
            for j in range(i):
                total += weights[listed[i], listed[j]]
            for k in range(counts.shape[1]):
                counts[c, k] += subsets[listed[i], k]
        inside[c] = total


def pair_values(members: Bools, values: Floats) -> Floats:
    """How far each two vertices are together when the clusters have these values."""
    together = np.zeros((members.shape[1],) * 2, dtype=np.float32)
    _add_clusters(np.ascontiguousarray(members), values, together)
    return together


@kernel
def _add_clusters(members: Bools, values: Floats, together: Floats) -> None:
    """Add each cluster's value to its pairs, in O(n) for each of its vertices."""
    for c in range(len(members)):
        for u in range(len(together)):
            if members[c, u]:
                for v in range(len(together)):
                    together[u, v] += np.float32(values[c]) * members[c, v]


def obeying(members: Bools, fixings: Fixings) -> Bools:
    """Which clusters split no class, and hold no two classes that must stay apart."""
    obeys = np.ones(len(members), dtype=np.bool_)
    held = members[:, fixings.leaders]
    if len(fixings.apart) < len(fixings.classes):
        obeys &= (held[:, fixings.classes] == members).all(axis=1)
    for a in np.flatnonzero(np.triu(fixings.apart).any(axis=1)):
        obeys &= ~(held[:, a] & held[:, fixings.apart[a]].any(axis=1))
    return obeys


def distinct(members: Bools) -> Ints:
    """The first place of each cluster."""
    bits = np.ascontiguousarray(np.packbits(members, axis=1))
    places: Ints = np.unique(bits.view(f"V{bits.shape[1]}").ravel(), return_index=True)[1]
    return places


def clusters_of(labels: Ints) -> Bools:
    members: Bools = np.unique(labels)[:, None] == labels
    return members
