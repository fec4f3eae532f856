"""Kernels of the fair search: simulated annealing whose every state is a fair clustering.

Three moves keep it fair: one vertex changes cluster; two vertices swap; or a bundle, grown until both clusters are
fair again, changes cluster. Bundles cover moving a fairlet, merging and splitting. A move's gain is the cost it saves.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from fairopt.heuristics import estimates
from fairopt.heuristics.draws import HOPELESS, below, uniform
from fairopt.heuristics.parameters import RARE_ODDS, STAGES, TARGET_DRAWS
from fairopt.heuristics.partition import Partition, carry_weights, reslot
from fairopt.problem.arrays import Ints
from fairopt.runtime.jit import helper, kernel

# Numba compiles these in, so they are constants and not parameters.
_FEW_CLUSTERS = 8  # below this, any cluster is as good a guess as a neighbor's
_NEIGHBOR_SCAN = 200  # vertices looked at for a similar one: more suits sparse graphs, and slows every move


class Tables(NamedTuple):
    weights: Ints
    kind: Ints  # vertices of one kind are in the same groups
    groups_of_kind: Ints  # padded with −1
    least: Ints  # by cluster size and group
    most: Ints


class Scratch(NamedTuple):
    change: Ints  # by group: the counts that a move carries
    need: Ints  # by group
    bundle: Ints  # by vertex
    pull: Ints  # by vertex


@helper
def _accepts(state: Partition, gain: int, temperature: float) -> bool:
    """The Metropolis rule, which spares the draw where it cannot matter."""
    return gain >= 0 or (gain > -HOPELESS * temperature and uniform(state.random) < math.exp(gain / temperature))


@helper
def _tally(tables: Tables, counts: Ints, v: int, sign: int) -> None:
    """Add `sign` to the count of each group that v is in."""
    for g in tables.groups_of_kind[tables.kind[v]]:
        if g >= 0:
            counts[g] += sign


@helper
def _move(tables: Tables, state: Partition, v: int, target: int) -> None:
    """Move v to another cluster, which takes O(n) for the affinities."""
    source = state.label[v]
    state.size[source] -= 1
    last = state.members[source, state.size[source]]
    state.members[source, state.place[v]] = last
    state.place[last] = state.place[v]
    state.members[target, state.size[target]] = v
    state.place[v] = state.size[target]
    state.size[target] += 1
    state.label[v] = target
    if state.size[target] == 1:
        reslot(state, target, state.used[0])
        state.used[0] += 1
    if state.size[source] == 0:
        state.used[0] -= 1
        reslot(state, source, state.used[0])
    _tally(tables, state.counts[source], v, -1)
    _tally(tables, state.counts[target], v, 1)
    carry_weights(tables.weights, state, v, source, target)


@helper
def _stays_fair(tables: Tables, state: Partition, scratch: Scratch, source: int, target: int, moved: int) -> bool:
    """Whether both clusters are fair once `change` has moved. `need` gets the groups to carry more or less of."""
    fair = True
    left = state.size[source] - moved
    joined = state.size[target] + moved
    for g in range(len(scratch.change)):
        stays = state.counts[source, g] - scratch.change[g]
        arrives = state.counts[target, g] + scratch.change[g]
        more = stays > tables.most[left, g] or arrives < tables.least[joined, g]
        less = stays < tables.least[left, g] or arrives > tables.most[joined, g]
        scratch.need[g] = 1 * more - 1 * less
        fair &= not (more or less)
    return fair


@helper
def _clear_change(scratch: Scratch) -> None:
    for g in range(len(scratch.change)):
        scratch.change[g] = 0


@helper
def _grow(
    tables: Tables, state: Partition, scratch: Scratch, v: int, target: int, reach: int, loyalty: int
) -> tuple[int, int, int]:
    """Grow a bundle from v within its cluster, greedily, to the first fair length that is at least `reach`.

    Returns the length and gain of the best fair prefix, and the work done. The whole cluster is always fair.
    With `loyalty` 0 the choice ignores what a vertex leaves behind.
    """
    source = state.label[v]
    size = state.size[source]
    for i in range(size):
        u = state.members[source, i]
        scratch.bundle[i] = u
        scratch.pull[i] = state.affinity[target, u] - loyalty * state.affinity[source, u]
    _clear_change(scratch)
    choice = np.int64(state.place[v]).item()
    gain = best_gain = best_length = length = 0
    while True:
        v = scratch.bundle[choice]
        gain = gain + scratch.pull[choice]
        scratch.bundle[choice], scratch.pull[choice] = scratch.bundle[length], scratch.pull[length]
        scratch.bundle[length] = v
        length += 1
        _tally(tables, scratch.change, v, 1)
        if _stays_fair(tables, state, scratch, source, target, length):
            if best_length == 0 or gain > best_gain:
                best_length, best_gain = length, gain
            if length >= reach or length == size:
                return best_length, best_gain, size * length
        best_score = -(1 << 62)
        row = tables.weights[v]
        for i in range(length, size):
            u = scratch.bundle[i]
            scratch.pull[i] += (1 + loyalty) * row[u]
            urgency = 0
            for g in tables.groups_of_kind[tables.kind[u]]:
                urgency += scratch.need[g] if g >= 0 else 0
            score = (urgency << 50) + scratch.pull[i]
            if score > best_score:
                choice, best_score = i, score


@helper
def _pick_target(tables: Tables, state: Partition, v: int) -> int:
    """Mostly the cluster of a similar vertex; else any cluster, or a new one."""
    n = len(state.label)
    draw = below(state.random, TARGET_DRAWS)
    if draw == 0:
        return int(state.clusters[min(state.used[0], n - 1)])
    if draw == 1 or state.used[0] < _FEW_CLUSTERS:
        return int(state.clusters[below(state.random, state.used[0])])
    u = below(state.random, n)
    for _ in range(min(n, _NEIGHBOR_SCAN)):
        if tables.weights[v, u] > 0:
            break
        u = u + 1 if u + 1 < n else 0
    return int(state.label[u])


@kernel
def assign(tables: Tables, state: Partition, labels: Ints) -> int:
    """Move every vertex to the given cluster, and return the gain."""
    gain = 0
    for v in range(len(labels)):
        if state.label[v] != labels[v]:
            gain += state.affinity[labels[v], v] - state.affinity[state.label[v], v]
            _move(tables, state, v, labels[v])
    return gain


@kernel
def scatter(tables: Tables, state: Partition, scratch: Scratch, order: Ints, clusters: int, stop: Ints) -> int:
    """Deal cluster 0 out in fairlets: at random to `clusters` clusters, or, if that is 0, each where it fits best."""
    gain = 0
    n = len(order)
    for v in order:
        if stop[0] or state.used[0] == n:
            break
        if state.label[v] != 0:
            continue
        target = state.clusters[state.used[0]]
        length = _grow(tables, state, scratch, v, target, np.int64(1).item(), np.int64(0).item())[0]
        if length == state.size[0]:
            break
        if clusters:
            target = 1 + below(state.random, clusters)
        else:
            best_pull = 0
            for cluster in state.clusters[: state.used[0]]:
                pull = 0
                for u in scratch.bundle[:length]:
                    pull += state.affinity[cluster, u]
                if pull > best_pull and cluster != 0:
                    target, best_pull = cluster, pull
        for u in scratch.bundle[:length]:
            gain += state.affinity[target, u] - state.affinity[0, u]
            _move(tables, state, u, target)
    return gain


@kernel
def anneal(
    tables: Tables,
    state: Partition,
    scratch: Scratch,
    work: int,
    hot: float,
    cold: float,
    record: int,
    best: Ints,
    stop: Ints,
) -> tuple[int, int]:
    """Anneal (Kirkpatrick, Gelatt and Vecchi, 1983) from `hot` to `cold`, for about `work` nanoseconds.

    A fair move that loses d is taken with the probability exp(−d/T). It returns the total gain, and the highest gain on
    the way. A clustering that gains over `record` is copied to `best`.
    """
    n = len(best)
    total = 0
    temperature = hot
    small_work = bundle_work = cooled_at = 0
    move_work = estimates.MOVE + estimates.carrying_weights(n)
    while small_work + bundle_work < work and not stop[0]:
        if small_work + bundle_work >= cooled_at:
            temperature = hot * (cold / hot) ** (cooled_at / work)
            cooled_at += work // STAGES + 1
        v = below(state.random, n)
        source = state.label[v]
        target = _pick_target(tables, state, v)
        small_work += estimates.PROPOSAL
        if source == target:
            continue
        partner, length = -1, 1
        if 2 * bundle_work < small_work:
            reach = 1 if below(state.random, RARE_ODDS) else 1 + below(state.random, 2 * state.size[source])
            length, gain, effort = _grow(tables, state, scratch, v, target, reach, np.int64(1).item())
            bundle_work += estimates.BUNDLE + estimates.BUNDLE_LOOK * effort
            if length == state.size[source] and state.size[target] == 0:
                continue
        else:
            gain = state.affinity[target, v] - state.affinity[source, v]
            scratch.bundle[0] = v
            if state.size[target] and below(state.random, 2 if len(scratch.change) == 0 else RARE_ODDS):
                for _ in range(len(tables.groups_of_kind)):
                    partner = state.members[target, below(state.random, state.size[target])]
                    if tables.kind[partner] == tables.kind[v]:
                        break
                gain += state.affinity[source, partner] - state.affinity[target, partner]
                gain -= 2 * tables.weights[v, partner]
        if not _accepts(state, gain, temperature):
            continue
        if length == 1:
            _clear_change(scratch)
            _tally(tables, scratch.change, v, 1)
            if partner >= 0:
                _tally(tables, scratch.change, partner, -1)
            if not _stays_fair(tables, state, scratch, source, target, 1 * (partner < 0)):
                continue
        for i in range(length + (partner >= 0)):
            _move(tables, state, scratch.bundle[i] if i < length else partner, target if i < length else source)
            small_work += move_work
        total += gain
        if total > record:
            record = total
            for u in range(n):
                best[u] = state.label[u]
    return total, record
