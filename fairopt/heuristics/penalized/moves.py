"""A move takes one or two classes of linked vertices to another cluster, and up to two back."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fairopt.heuristics import estimates
from fairopt.heuristics.draws import below
from fairopt.heuristics.parameters import FEW_LOOKS, RARE_ODDS
from fairopt.heuristics.partition import Partition
from fairopt.heuristics.penalized.faults import CALM, MOST_LOOKS, Faults, RuleTables, personal_change, price_groups
from fairopt.problem.arrays import Ints
from fairopt.problem.problem import Problem
from fairopt.runtime.jit import helper


class Graph(NamedTuple):
    weights: Ints  # what is minimized
    near: Ints  # some similar vertices of each
    mate: Ints  # the next in a ring of vertices that stay together

    @classmethod
    def of(cls, problem: Problem, rng: np.random.Generator) -> Graph:
        weights = problem.instance.weights
        leaders = problem.primitives.leaders
        n = problem.instance.n
        near = np.empty((n, MOST_LOOKS), dtype=np.int64)
        mate = np.arange(n)
        for v in range(n):
            similar = np.flatnonzero(weights[v] > 0)
            near[v] = np.resize(rng.permutation(similar), MOST_LOOKS) if len(similar) else v
            mate[v] = mate[leaders[v]]
            mate[leaders[v]] = v
        return cls(weights, near, mate)


@helper
def pick_vertex(state: Partition, faults: Ints, in_faulty_cluster: bool) -> int:
    """A random vertex. On request, a few more draws try for one in a cluster that has a fault."""
    v = below(state.random, len(state.label))
    for _ in range(FEW_LOOKS if in_faulty_cluster else 0):
        v = v if faults[state.label[v]] else below(state.random, len(state.label))
    return v


@helper
def pick_target(graph: Graph, state: Partition, v: int) -> int:
    """Mostly the cluster of a similar vertex; else any cluster; and rarest a new one, which rules seldom allow."""
    is_rare = below(state.random, RARE_ODDS) == 0
    if is_rare and below(state.random, RARE_ODDS) == 0:
        return int(state.clusters[state.used[0]])
    target = state.label[graph.near[v, below(state.random, graph.near.shape[1])]]
    if is_rare or target == state.label[v]:
        target = state.clusters[below(state.random, state.used[0])]
    return int(target)


@helper
def pick_movers(graph: Graph, state: Partition, v: int, other: int, moved: Ints) -> tuple[int, int]:
    """Fill `moved` with those that go with v, and then those that come back with `other`, unless that is −1.

    Returns how many go, and how many move.
    """
    going = _take(graph, state, v, moved, np.int64(0).item())
    return going, going if other < 0 else _take(graph, state, other, moved, going)


@helper
def pick_exchange(
    graph: Graph,
    tables: RuleTables,
    state: Partition,
    ledger: Faults,
    v: int,
    target: int,
    penalty: float,
    by_group: Ints,
) -> tuple[int, int]:
    """The member of the target that seems best to swap v with, or now and then −1; and the work."""
    source, size = state.label[v], state.size[target]
    if not (size and below(state.random, RARE_ODDS)):
        return -1, 0
    price_groups(tables, state, ledger, v, target, by_group)
    first = below(state.random, size)
    looks = 1 + below(state.random, min(2 * size, MOST_LOOKS))
    best = -np.inf
    other = -1
    work = estimates.EXCHANGE_LOOK * (min(size, looks) + 2 * len(by_group))
    relief = penalty * min(CALM, ledger.faults[source] + ledger.faults[target])  # a swap seldom mends more
    for k in range(min(size, looks)):
        u = np.int64(state.members[target, first + k - size * (first + k >= size)]).item()
        score = 1.0 * state.affinity[source, u] - state.affinity[target, u] - 2 * graph.weights[v, u]
        for g in range(tables.groups.shape[1]):
            score -= penalty * by_group[tables.groups[u, g]]
        if score + relief > best:
            score -= penalty * personal_change(tables, state, ledger, u, source, v)
            work += estimates.EXCHANGE_PARTNERS
            if score > best:
                other, best = u, score
    return other, work


@helper
def _take(graph: Graph, state: Partition, v: int, moved: Ints, length: int) -> int:
    """Add to `moved` the class of v, and now and then that of another in its cluster. Returns the new length."""
    cluster = state.label[v]
    start = length
    for second in range(2 if below(state.random, RARE_ODDS) == 0 else 1):
        if second:
            v = graph.near[v, below(state.random, graph.near.shape[1])]
            if state.label[v] != cluster:
                v = state.members[cluster, below(state.random, state.size[cluster])]
            for i in range(start, length):
                if moved[i] == v:
                    return length
        u = v
        while True:
            moved[length] = u
            u = graph.mate[u]
            length += 1
            if u == v:
                break
    return length


@helper
def gain_of(graph: Graph, state: Partition, moved: Ints, going: int, source: int, target: int) -> int:
    """The cost that a move saves."""
    gain = 0
    for i in range(len(moved)):
        u = moved[i]
        gain += (state.affinity[target, u] - state.affinity[source, u]) * (1 if i < going else -1)
        for j in range(i):
            gain += graph.weights[u, moved[j]] * (2 if (i < going) == (j < going) else -2)
    return gain
