"""One run: the moves, the faults and the cooling, put together."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fairopt.heuristics import estimates
from fairopt.heuristics.draws import least_accepted_gain
from fairopt.heuristics.parameters import STAGES
from fairopt.heuristics.partition import Partition, carry_weights, single_cluster
from fairopt.heuristics.penalized.cooling import Cooling, adapted, temperature_at
from fairopt.heuristics.penalized.faults import CALM, Faults, RuleTables, all_faults, restress, shift
from fairopt.heuristics.penalized.moves import Graph, gain_of, pick_exchange, pick_movers, pick_target, pick_vertex
from fairopt.problem import measures
from fairopt.problem.arrays import Ints
from fairopt.problem.problem import Problem
from fairopt.runtime.jit import SLICE, helper, kernel

_RESTRESS_WORK = 4_000  # a vertex, between two changes of stress: a few proposals
_FAR = 1 << 62  # beyond any gain


class _Walk(NamedTuple):
    graph: Graph
    tables: RuleTables
    state: Partition
    ledger: Faults
    moved: Ints  # scratch, as is the next
    by_group: Ints


class _Progress(NamedTuple):
    """Of a run, so that it can pause."""

    spent: int
    stage: int
    proposals: int  # in this stage
    faultless: int  # of those
    restress_at: int
    total: int  # gain
    record: int  # the highest gain of a state with no fault
    penalty: float


class Walker:
    """A clustering that keeps linked vertices together, and may break the other rules. It starts as one cluster."""

    def __init__(self, graph: Graph, tables: RuleTables, cost: int, rng: np.random.Generator, stop: Ints) -> None:
        counts = np.bincount(tables.groups[tables.groups >= 0], minlength=len(tables.not_one))
        self.graph = graph
        self.tables = tables
        self.cost = cost
        self.stop = stop
        self.found: tuple[Ints, int] | None = None  # a clustering that obeys the rules, and its cost
        self.state = single_cluster(graph.weights, counts, rng)
        self.ledger = Faults.of_single_cluster(tables, self.state)
        scratch = (np.zeros(size, dtype=np.int64) for size in (len(graph.mate), len(counts) + 1))
        self._walk = _Walk(graph, tables, self.state, self.ledger, *scratch)

    @classmethod
    def of(cls, problem: Problem, rng: np.random.Generator, stop: Ints) -> Walker:
        graph = Graph.of(problem, rng)
        tables = RuleTables.of(problem.primitives)
        return cls(graph, tables, problem.instance.single_cluster_cost, rng, stop)

    def assign(self, labels: Ints) -> None:
        self.cost -= _assign(self._walk, labels.astype(np.int64))
        self.ledger.calm(self.tables, self.state)

    def anneal(self, cooling: Cooling, *, until_first: bool = False) -> Iterator[int]:
        """One run, in short steps that yield their work. It leaves the best clustering on its way as `found`."""
        best = self.state.label.copy()
        enough = -_FAR + 1 if until_first else _FAR
        before = self.cost
        progress = _Progress(0, 0, 0, 0, 0, 0, -_FAR, float(cooling.penalty))
        while progress.spent < cooling.work and progress.record < enough and not self.stop[0]:
            spent = progress.spent
            progress = _Progress(*_anneal(self._walk, cooling, progress, enough, best))
            self.cost = before - progress.total
            yield progress.spent - spent
        self.found = None if progress.record == -_FAR else (measures.canonical(best), before - progress.record)


@kernel
def _assign(walk: _Walk, labels: Ints) -> int:
    """Move every vertex to the given cluster, and return the gain. O(n²)."""
    graph, tables, state, ledger, _, _ = walk
    gain = 0
    for v in range(len(labels)):
        source = state.label[v]
        target = labels[v]
        if source != target:
            gain += state.affinity[target, v] - state.affinity[source, v]
            shift(tables, state, ledger, v, target)
            carry_weights(graph.weights, state, v, source, target)
    return gain


@helper
def _attempt(walk: _Walk, v: int, target: int, temperature: float, penalty: float) -> tuple[int, int]:
    """Make a move, and undo it unless it is accepted. Returns the gain and the work."""
    graph, tables, state, ledger, moved, by_group = walk
    source = state.label[v]
    faults = all_faults(tables, state, ledger)
    other, work = pick_exchange(graph, tables, state, ledger, v, target, penalty, by_group)
    going, length = pick_movers(graph, state, v, other, moved)
    gain = gain_of(graph, state, moved[:length], going, source, target)
    work += length * length
    least = least_accepted_gain(state.random, temperature)
    if gain + penalty * (ledger.faults[source] + ledger.faults[target] + faults - ledger.total[0]) < least:
        return 0, work  # it would fail even if it mended all that it touches
    for i in range(length):
        shift(tables, state, ledger, moved[i], target if i < going else source)
    work += length * estimates.SHIFT
    is_accepted = gain + penalty * (faults - all_faults(tables, state, ledger)) >= least
    for i in range(length):
        origin = source if i < going else target
        if is_accepted:
            carry_weights(graph.weights, state, moved[i], origin, source + target - origin)
        else:
            shift(tables, state, ledger, moved[i], origin)
    if is_accepted:
        return gain, work + length * estimates.carrying_weights(len(moved))
    return 0, work + length * estimates.SHIFT


@kernel
def _anneal(
    walk: _Walk, cooling: Cooling, progress: _Progress, enough: int, best: Ints
) -> tuple[int, int, int, int, int, int, int, float]:
    """Go on annealing on the cost plus a penalty for each fault, which its stress multiplies, and return the progress.

    It stops once the record is `enough`. The state that sets a record is copied to `best`.
    """
    graph, tables, state, ledger, _, _ = walk
    spent, stage, proposals, faultless, restress_at, total, record, penalty = progress
    temperature = temperature_at(cooling, stage)
    pause = min(cooling.work, spent + SLICE)
    while spent < pause and record < enough:
        if spent * STAGES > (stage + 1) * cooling.work:
            stage += 1
            temperature = temperature_at(cooling, stage)
            penalty = adapted(cooling, penalty, stage, proposals, faultless)
            proposals = faultless = 0
        if not all_faults(tables, state, ledger):
            faultless += 1
            if total > record:
                record = total
                for u in range(len(best)):
                    best[u] = state.label[u]
        if spent >= restress_at:
            restress(tables, state, ledger, cooling.rise, np.int64(1).item())
            restress_at = spent + _RESTRESS_WORK * len(best)
        proposals = proposals + 1
        spent = spent + estimates.PENALIZED_PROPOSAL
        v = pick_vertex(state, ledger.faults, ledger.total[0] > 0 and proposals % 2 == 1)
        target = pick_target(graph, state, v)
        if target != state.label[v]:
            gain, work = _attempt(walk, v, target, temperature, penalty / CALM)
            total += gain
            spent += work
    return spent, stage, proposals, faultless, restress_at, total, record, penalty
