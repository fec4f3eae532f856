"""Kernels of the fair search on a large sparse graph. A move costs the degrees of those who move, and never n.

A vertex goes to another cluster. Others then follow it, or come the other way, until both clusters are fair again.
"""

from __future__ import annotations

from typing import NamedTuple

from fairopt.heuristics import estimates
from fairopt.heuristics.annealing import Tables
from fairopt.heuristics.draws import below, least_accepted_gain
from fairopt.heuristics.parameters import FEW_LOOKS, RARE_ODDS, TARGET_DRAWS
from fairopt.problem.arrays import Ints
from fairopt.problem.sparsity import Sparse
from fairopt.runtime.jit import helper, kernel

LONGEST_MOVE = 8  # vertices: more suit rules whose smallest fair clusters are large


class Rings(NamedTuple):
    """A clustering, with each cluster's members in a ring."""

    label: Ints
    size: Ints
    counts: Ints  # by cluster and group
    after: Ints
    before: Ints
    empty: Ints  # unused clusters, after their number
    moved: Ints  # scratch
    random: Ints


@helper
def _relabel(tables: Tables, state: Rings, v: int, target: int) -> None:
    """All but the rings, which change only once a move is accepted."""
    source = state.label[v]
    state.label[v] = target
    state.size[source] -= 1
    state.size[target] += 1
    for k in range(tables.groups_of_kind.shape[1]):
        g = tables.groups_of_kind[tables.kind[v], k]
        if g >= 0:
            state.counts[source, g] -= 1
            state.counts[target, g] += 1


@helper
def _unfairness(tables: Tables, state: Rings, cluster: int) -> int:
    """The total distance of a cluster's counts from the ranges that its size allows."""
    size = state.size[cluster]
    total = 0
    for g in range(state.counts.shape[1]):
        total += max(
            0, state.counts[cluster, g] - tables.most[size, g], tables.least[size, g] - state.counts[cluster, g]
        )
    return total


@helper
def _gain(graph: Sparse, state: Rings, v: int, target: int) -> int:
    """The cost that moving v would save: the usual weight for every member, and the extra for each neighbor."""
    source = state.label[v]
    gain = graph.usual * (state.size[target] - state.size[source] + 1)
    for k in range(graph.start[v], graph.start[v + 1]):
        theirs = state.label[graph.neighbor[k]]
        gain += graph.extra[k] * ((theirs == target) - (theirs == source))
    return int(gain)


@helper
def _follower(tables: Tables, state: Rings, member: int, home: int, away: int, unfairness: int) -> int:
    """One near `member` in its ring that is still at home, and whose move would not add to the unfairness; or −1."""
    for _ in range(1 + below(state.random, min(state.size[home] + 1, FEW_LOOKS))):
        member = state.after[member]
    for _ in range(min(state.size[home] + 1, FEW_LOOKS)):
        if state.label[member] == home:
            _relabel(tables, state, member, away)
            helps = _unfairness(tables, state, home) + _unfairness(tables, state, away) <= unfairness
            _relabel(tables, state, member, home)
            if helps or not unfairness:
                return member
        member = state.after[member]
    return -1


@helper
def _rering(state: Rings, length: int, source: int, target: int, host: int) -> None:
    """Those that moved leave their rings, and join the others. `host` was in the target, or is −1."""
    stayer = -1  # in the source, as `host` is in the target
    for v in state.moved[:length]:
        neighbor = state.after[v] if state.after[v] != v else -1
        stayer, host = (neighbor, host) if state.label[v] == target else (stayer, neighbor)
        state.after[state.before[v]], state.before[state.after[v]] = state.after[v], state.before[v]
    for v in state.moved[:length]:
        if state.label[v] == target:
            host = _join(state, v, host)
        else:
            stayer = _join(state, v, stayer)


@helper
def _join(state: Rings, v: int, member: int) -> int:
    """Put v after a member in its ring, or into a ring of its own if that is −1. Returns v."""
    first, second = (v, v) if member < 0 else (member, state.after[member])
    state.before[v], state.after[v] = first, second
    state.after[first] = state.before[second] = v
    return v


@kernel
def anneal(graph: Sparse, tables: Tables, state: Rings, work: int, temperature: float) -> int:
    """Walk by the Metropolis rule at one temperature T for about `work` nanoseconds, and return the gain.

    A fair move that loses d is taken with the probability exp(−d/T).
    """
    n = len(state.label)
    total = 0
    while work > 0:
        work -= estimates.SPARSE_PROPOSAL
        first = below(state.random, n)
        draw = below(state.random, TARGET_DRAWS)  # 0 for a new cluster, 1 for any, and else a neighbor's
        degree = graph.start[first + 1] - graph.start[first]
        host = below(state.random, n)
        if draw > 1 and degree:
            host = graph.neighbor[graph.start[first] + below(state.random, degree)]
        host = -1 if draw == 0 else host
        source = state.label[first]
        target = state.empty[state.empty[0]] if host < 0 else state.label[host]
        if source == target:
            continue
        least = least_accepted_gain(state.random, temperature)
        v = first
        gain = 0
        length = 0
        is_accepted = False
        while v >= 0:
            away = source + target - state.label[v]
            gain += _gain(graph, state, v, away)
            _relabel(tables, state, v, away)
            state.moved[length] = v
            length = length + 1
            work -= estimates.SPARSE_VERTEX + graph.start[v + 1] - graph.start[v]
            unfairness = _unfairness(tables, state, source) + _unfairness(tables, state, target)
            is_accepted = not unfairness and gain >= least
            if is_accepted or length == LONGEST_MOVE or (not unfairness and below(state.random, RARE_ODDS)):
                break
            comes_back = host >= 0 and below(state.random, 2) == 0
            member, home = (host, target) if comes_back else (first, source)
            v = _follower(tables, state, member, home, source + target - home, unfairness)
        if not is_accepted:
            for v in state.moved[:length]:
                _relabel(tables, state, v, source + target - state.label[v])
            continue
        total += gain
        state.empty[0] -= host < 0
        if not state.size[source]:
            state.empty[0] += 1
            state.empty[state.empty[0]] = source
        _rering(state, length, source, target, host)
    return total
