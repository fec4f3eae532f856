"""The faults of a clustering: each is a step that it is away from a rule. They are kept up as vertices move.

Each count of a cluster, and each vertex, has a *stress*, which its faults are multiplied by. It rises while they last,
so that the search gives up other things to mend them.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fairopt.heuristics.partition import Partition, reslot
from fairopt.problem.arrays import Bools, Ints
from fairopt.problem.primitives import Primitives
from fairopt.runtime.jit import helper, kernel

# Numba compiles these in, so they are constants and not parameters.
CALM = 16  # the least stress
MOST_LOOKS = 48  # at the members of a cluster, or the partners of a vertex: more choose better, in fewer proposals


class RuleTables(NamedTuple):
    """The primitives, as the kernels read them."""

    groups: Ints  # of each vertex, padded with −1
    least: Ints  # by cluster size and group
    most: Ints
    not_one: Bools
    size_faults: Ints
    number: Ints  # the fewest and the most clusters
    foe_start: Ints
    foes: Ints  # of each vertex: those that it stays apart from
    partners: Bools
    needs: Ints
    known_start: Ints
    known: Ints  # of each vertex: its partners, and those whose partner it is
    has_shares: bool  # whether the limits on counts depend on the size

    @classmethod
    def of(cls, primitives: Primitives) -> RuleTables:
        sizes = np.arange(primitives.n + 1)
        smallest, largest = primitives.size
        membership = primitives.membership
        least = np.maximum(primitives.count_limits[0], primitives.counts[0])
        most = np.minimum(primitives.count_limits[1], primitives.counts[1])
        least[0] = 0
        too_small = np.minimum(sizes, smallest - sizes)  # a cluster can be filled, or emptied
        groups = np.argsort(~membership, axis=1, kind="stable")[:, : membership.sum(axis=1).max()]
        foes = np.unique(np.vstack((primitives.apart, primitives.apart[:, ::-1])), axis=0)
        linked = primitives.partners.any(axis=0) if primitives.needs.size else np.zeros((0, 0), dtype=np.bool_)
        known = np.argwhere(linked | linked.T)
        return cls(
            groups=np.ascontiguousarray(np.where(np.take_along_axis(membership, groups, axis=1), groups, -1)),
            least=np.ascontiguousarray(least),
            most=np.ascontiguousarray(most),
            not_one=primitives.not_one,
            size_faults=np.maximum(0, np.maximum(too_small, sizes - largest)),
            number=np.array(primitives.number),
            foe_start=np.searchsorted(foes[:, 0], sizes),
            foes=foes[:, 1].copy(),
            partners=primitives.partners,
            needs=primitives.needs,
            known_start=np.searchsorted(known[:, 0], sizes),
            known=known[:, 1].copy(),
            has_shares=any(primitives.lower) or any(cap < 1 for cap in primitives.upper),
        )


class Faults(NamedTuple):
    faults: Ints  # by cluster
    total: Ints  # one number: their sum, which leaves out those of the number of clusters
    present: Ints  # by rule on partners and vertex: its partners in its cluster
    count_stress: Ints  # by cluster and group, and last for the size
    stress: Ints  # by vertex

    @classmethod
    def of_single_cluster(cls, tables: RuleTables, state: Partition) -> Faults:
        n = len(tables.groups)
        faults = np.zeros(len(tables.groups) + 1, dtype=np.int64)
        count_stress = np.full((n + 1, len(tables.not_one) + 1), CALM, dtype=np.int32)
        stress = np.full(n, CALM)
        ledger = cls(faults, faults[:1].copy(), np.count_nonzero(tables.partners, axis=2), count_stress, stress)
        restress(tables, state, ledger, 0, 0)
        return ledger

    def calm(self, tables: RuleTables, state: Partition) -> None:
        self.count_stress[:] = CALM
        self.stress[:] = CALM
        restress(tables, state, self, 0, 0)


@helper
def all_faults(tables: RuleTables, state: Partition, ledger: Faults) -> int:
    """The faults of all clusters, times their stress, and those of the number of clusters."""
    return int(ledger.total[0] + CALM * max(0, tables.number[0] - state.used[0], state.used[0] - tables.number[1]))


@helper
def _off(tables: RuleTables, size: int, g: int, count: int) -> int:
    """How far a count of the group g is from those that a cluster of that size may have."""
    return int(max(0, count - tables.most[size, g], tables.least[size, g] - count) + (tables.not_one[g] & (count == 1)))


@helper
def _count_faults(tables: RuleTables, state: Partition, ledger: Faults, cluster: int, v: int) -> int:
    """Those that a move of v can change: all, or else those of the size and of its own groups."""
    size = state.size[cluster]
    groups = len(tables.not_one)
    faults = tables.size_faults[size] * ledger.count_stress[cluster, groups]
    for k in range(groups if v < 0 else tables.groups.shape[1]):
        g = k if v < 0 else tables.groups[v, k]
        if g >= 0:
            faults += _off(tables, size, g, state.counts[cluster, g]) * ledger.count_stress[cluster, g]
    return int(faults)


@helper
def _partner_change(
    tables: RuleTables, state: Partition, ledger: Faults, v: int, cluster: int, others: int, sign: int
) -> int:
    """In the faults, as v joins a cluster or leaves it. It looks at the members or at those known, if fewer."""
    change = 0
    first = tables.known_start[v]
    by_members = others < tables.known_start[v + 1] - first
    for kind in range(len(tables.needs)):
        ledger.present[kind, v] = 0
        for k in range(others if by_members else tables.known_start[v + 1] - first):
            u = state.members[cluster, k] if by_members else tables.known[first + k]
            if state.label[u] == cluster:
                ledger.present[kind, v] += tables.partners[kind, v, u]
                if tables.partners[kind, u, v]:
                    without_v = ledger.present[kind, u] - (sign < 0)
                    change -= sign * ledger.stress[u] if without_v < tables.needs[kind, u] else 0
                    ledger.present[kind, u] += sign
        change += sign * ledger.stress[v] * max(0, tables.needs[kind, v] - ledger.present[kind, v])
    return change


@helper
def _book(tables: RuleTables, state: Partition, ledger: Faults, v: int, cluster: int, sign: int) -> None:
    """Count v into a cluster or out of it, while `members` lists the others."""
    others = state.size[cluster] if sign > 0 else state.size[cluster] - 1
    concerned = -1 if tables.has_shares or not others else v
    change = -_count_faults(tables, state, ledger, cluster, concerned)
    state.size[cluster] += sign
    for k in range(tables.groups.shape[1]):
        if tables.groups[v, k] >= 0:
            state.counts[cluster, tables.groups[v, k]] += sign
    for k in range(tables.foe_start[v], tables.foe_start[v + 1]):
        if state.label[tables.foes[k]] == cluster:
            change += sign * (ledger.stress[v] + ledger.stress[tables.foes[k]])
    change += _partner_change(tables, state, ledger, v, cluster, others, sign)
    change += _count_faults(tables, state, ledger, cluster, concerned)
    ledger.faults[cluster] += change
    ledger.total[0] += change
    if not others:
        state.used[0] += sign
        reslot(state, cluster, state.used[0] - 1 if sign > 0 else state.used[0])


@helper
def price_groups(tables: RuleTables, state: Partition, ledger: Faults, v: int, target: int, by_group: Ints) -> None:
    """What the faults change by where a member of each group leaves the target for the place of v. The last stays 0."""
    source = state.label[v]
    for g in range(len(tables.not_one)):
        is_member, change = 0, 0
        for k in range(tables.groups.shape[1]):
            is_member += tables.groups[v, k] == g
        for sign in range(-1, 2, 2):
            cluster = source if sign > 0 else target
            size = state.size[cluster]
            before = state.counts[cluster, g] - sign * is_member
            change += ledger.count_stress[cluster, g] * (
                _off(tables, size, g, before + sign) - _off(tables, size, g, before)
            )
        by_group[g] = change


@helper
def personal_change(tables: RuleTables, state: Partition, ledger: Faults, u: int, target: int, gone: int) -> int:
    """About what the faults of foes and partners change by, where u takes the place of `gone` in the target."""
    source = state.label[u]
    change = 0
    for k in range(tables.foe_start[u], tables.foe_start[u + 1]):
        foe = tables.foes[k]
        change += (
            2 * ledger.stress[u] * (1 * (state.label[foe] == target and foe != gone) - (state.label[foe] == source))
        )
    if tables.known_start[u + 1] - tables.known_start[u] > MOST_LOOKS:  # with so many, it seldom lacks partners
        return change
    for kind in range(len(tables.needs)):
        there = 0
        for k in range(tables.known_start[u], tables.known_start[u + 1]):
            w = tables.known[k]
            if state.label[w] == target and w != gone:
                there += tables.partners[kind, u, w]
                change -= ledger.stress[w] * (
                    tables.partners[kind, w, u] & (ledger.present[kind, w] < tables.needs[kind, w])
                )
            elif state.label[w] == source:
                change += ledger.stress[w] * (
                    tables.partners[kind, w, u] & (ledger.present[kind, w] <= tables.needs[kind, w])
                )
        need = tables.needs[kind, u]
        change += ledger.stress[u] * (max(0, need - there) - max(0, need - ledger.present[kind, u]))
    return change


@kernel
def restress(tables: RuleTables, state: Partition, ledger: Faults, rise: int, fall: int) -> None:
    """Raise the stress of what has a fault, lower that of the rest, and add the faults up again. O(n + foes)."""
    groups = len(tables.not_one)
    ledger.total[0] = 0
    for cluster in state.clusters[: state.used[0]]:
        size = state.size[cluster]
        for g in range(groups + 1):
            off = tables.size_faults[size] if g == groups else _off(tables, size, g, state.counts[cluster, g])
            ledger.count_stress[cluster, g] = max(CALM, ledger.count_stress[cluster, g] + (rise if off else -fall))
        ledger.faults[cluster] = _count_faults(tables, state, ledger, cluster, np.int64(-1).item())
        for v in state.members[cluster, :size]:
            off = 0
            for k in range(tables.foe_start[v], tables.foe_start[v + 1]):
                off += state.label[tables.foes[k]] == cluster
            for kind in range(len(tables.needs)):
                off += max(0, tables.needs[kind, v] - ledger.present[kind, v])
            ledger.stress[v] = max(CALM, ledger.stress[v] + (rise if off else -fall))
            ledger.faults[cluster] += off * ledger.stress[v]
        ledger.total[0] += ledger.faults[cluster]


@kernel
def shift(tables: RuleTables, state: Partition, ledger: Faults, v: int, target: int) -> None:
    """Move v, in all but the affinities. O(groups + foes), and O(size) where vertices need partners."""
    source = state.label[v]
    last = state.members[source, state.size[source] - 1]
    state.members[source, state.place[v]] = last
    state.place[last] = state.place[v]
    for sign in range(-1, 2, 2):
        _book(tables, state, ledger, v, source if sign < 0 else target, sign)
    state.label[v] = target
    state.place[v] = state.size[target] - 1
    state.members[target, state.place[v]] = v
