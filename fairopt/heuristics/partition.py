"""What both annealers keep of a clustering, and the steps that they share."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fairopt.heuristics.draws import generator_state
from fairopt.problem.arrays import Ints
from fairopt.runtime.jit import helper


class Partition(NamedTuple):
    label: Ints
    size: Ints
    counts: Ints  # by cluster and group
    affinity: Ints  # by cluster and vertex: the weight between them
    members: Ints  # by cluster; `place` is a vertex's index there
    place: Ints
    clusters: Ints  # those in use first; `slot` is a cluster's index here
    slot: Ints
    used: Ints  # one number: the clusters in use
    random: Ints  # one number: the generator's state


def single_cluster(weights: Ints, totals: Ints, rng: np.random.Generator) -> Partition:
    """`totals` counts each group. The square arrays take memory only for the rows that are used."""
    n = len(weights)
    state = Partition(
        label=np.zeros(n, dtype=np.int64),
        size=np.zeros(n + 1, dtype=np.int64),
        counts=np.zeros((n + 1, len(totals)), dtype=np.int32),
        affinity=np.zeros((n + 1, n), dtype=np.int16 if weights.dtype == np.int8 else np.int64),
        members=np.zeros((n + 1, n), dtype=np.int16),
        place=np.arange(n),
        clusters=np.arange(n + 1),
        slot=np.arange(n + 1),
        used=np.ones(1, dtype=np.int64),
        random=generator_state(rng),
    )
    state.size[0] = n
    state.members[0] = np.arange(n)
    state.counts[0] = totals
    state.affinity[0] = weights.sum(axis=1, dtype=state.affinity.dtype)
    return state


@helper
def reslot(state: Partition, cluster: int, slot: int) -> None:
    """Swap a cluster into a place of `clusters`, so that those in use stay in front."""
    other = state.clusters[slot]
    state.clusters[state.slot[cluster]] = other
    state.slot[other] = state.slot[cluster]
    state.clusters[slot], state.slot[cluster] = cluster, slot


@helper
def carry_weights(weights: Ints, state: Partition, v: int, source: int, target: int) -> None:
    """The affinities, once v has moved."""
    row = weights[v]
    left = state.affinity[source]
    joined = state.affinity[target]
    for u in range(len(row)):
        left[u] -= row[u]
    for u in range(len(row)):
        joined[u] += row[u]
