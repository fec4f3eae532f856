"""Kernels that move the nodes of one level between clusters. A move costs the node's degree, and never n."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fairopt.heuristics import estimates
from fairopt.heuristics.draws import below, generator_state
from fairopt.heuristics.multilevel.levels import COUNTS, INTO, OUT, SIZE, Level
from fairopt.problem.arrays import Floats, Ints
from fairopt.runtime.jit import helper, kernel

_QUANTILES = 1 << 10
_GUMBEL = -np.log(-np.log((np.arange(_QUANTILES) + 0.5) / _QUANTILES))
_WORST = -1e300  # fast math has no infinity
_ROUNDING = 1e-9  # an excess below it is none, and it keeps the pull of edges that cancel from looking unused


class Climate(NamedTuple):
    """A cluster whose counts are e off their shares pays penalty·e²/(e + softness)."""

    temperature: float
    penalty: float
    softness: float


class Clustering(NamedTuple):
    """Of the nodes of one level. It need not be fair."""

    label: Ints
    sums: Floats  # by cluster
    empty: Ints  # unused clusters, after their number
    random: Ints
    pull: Floats  # scratch from here on. By cluster: the weight of a node's edges to it
    candidates: Ints
    unfair: Ints

    @classmethod
    def of(cls, level: Level, labels: Ints, rng: np.random.Generator) -> Clustering:
        """The labels are below the number of nodes."""
        slots = level.nodes + 1
        sums = np.column_stack([np.bincount(labels, column, slots) for column in level.sums.T]).astype(np.float64)
        unused = np.flatnonzero(sums[:, SIZE] == 0)
        empty = np.pad(np.append(len(unused), unused), (0, slots))
        candidates, unfair = np.zeros((2, slots + 4), dtype=np.int32)
        return cls(labels.astype(np.int32), sums, empty, generator_state(rng), np.zeros(slots), candidates, unfair)


@helper
def _excess(shares: Floats, sums: Floats, cluster: int, added: Floats, v: int, times: float) -> float:
    """By how many vertices the counts lie outside their shares, in a cluster with node v added so many times."""
    size = sums[cluster, SIZE] + times * added[v, SIZE]
    excess = 0.0
    for g in range(shares.shape[1]):
        count = sums[cluster, COUNTS + g] + times * added[v, COUNTS + g]
        excess += max(0.0, shares[0, g] * size - count, count - shares[1, g] * size)
    return excess if excess > _ROUNDING else 0.0


@helper
def _charge(climate: Climate, excess: float) -> float:
    return climate.penalty * excess * excess / (excess + climate.softness + _ROUNDING)


@helper
def _book(level: Level, state: Clustering, v: int, cluster: int, sign: float) -> None:
    for column in range(level.sums.shape[1]):
        state.sums[cluster, column] += sign * level.sums[v, column]


@helper
def _neighboring_clusters(level: Level, state: Clustering, v: int, regions: Ints) -> int:
    """List them in `candidates`, with their `pull`, and return how many there are."""
    count = 0
    for k in range(level.start[v], level.start[v + 1]):
        u = level.neighbor[k]
        if len(regions) == 0 or regions[u] == regions[v]:
            cluster = state.label[u]
            state.candidates[count] = cluster
            count += state.pull[cluster] == 0
            state.pull[cluster] += level.weight[k] + _ROUNDING
    return count


@kernel
def sweep(
    level: Level, shares: Floats, state: Clustering, order: Ints, regions: Ints, climate: Climate
) -> tuple[int, int]:
    """Give each node a new cluster by the heat-bath rule. Returns the work, and how many clusters were unfair before.

    A cluster that would gain g is chosen with odds of exp(g/T), by taking the greatest g + T·(a Gumbel draw). The
    candidates are the node's own cluster, its neighbors' and a new one. While some are unfair, one of those and a
    random one are tried too. Where `regions` are given, only neighbors in the node's own region count.
    """
    unfair = 0
    for cluster in range(len(state.sums) if shares.shape[1] else 0):
        state.unfair[unfair] = cluster
        unfair += _excess(shares, state.sums, cluster, level.sums, 0, 0.0) > 0
    work = 0
    for v in order:
        source = state.label[v]
        _book(level, state, v, source, -1.0)
        count = _neighboring_clusters(level, state, v, regions)
        if state.sums[source, SIZE] == 0:
            state.empty[0] += 1
            state.empty[state.empty[0]] = source
        elif state.pull[source] == 0:
            state.candidates[count] = source
            count += 1
        state.candidates[count] = state.empty[state.empty[0]]
        count += 1
        for draw in range(2 if unfair else 0):
            cluster = (
                state.unfair[below(state.random, unfair)] if draw else state.label[below(state.random, len(order))]
            )
            state.candidates[count] = cluster
            count += state.pull[cluster] == 0 and state.sums[cluster, SIZE] > 0 and cluster != source
        best = _WORST
        target = source
        for cluster in state.candidates[:count]:
            score = state.pull[cluster] + climate.temperature * _GUMBEL[below(state.random, _QUANTILES)]
            score -= level.sums[v, OUT] * state.sums[cluster, INTO] + level.sums[v, INTO] * state.sums[cluster, OUT]
            state.pull[cluster] = 0
            if shares.shape[1]:
                score += _charge(climate, _excess(shares, state.sums, cluster, level.sums, v, 0.0))
                if score > best:
                    score -= _charge(climate, _excess(shares, state.sums, cluster, level.sums, v, 1.0))
            if score > best:
                best = score
                target = cluster
        state.empty[0] -= state.sums[target, SIZE] == 0
        state.label[v] = target
        _book(level, state, v, target, 1.0)
        work += estimates.heat_bath(level.start[v + 1] - level.start[v], count, shares.shape[1])
    return work, unfair
