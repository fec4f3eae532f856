"""The main engine: its plug-ins run side by side until a bound meets the best cost."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from fairopt.exact import reductions
from fairopt.exact.board import Board
from fairopt.exact.counts import cluster_sizes
from fairopt.exact.part import Part
from fairopt.exact.plugin import Plugin
from fairopt.exact.plugins.registry import PLUGINS
from fairopt.exact.proof.document import Certificate, PartProof
from fairopt.exact.proof.spool import Spool
from fairopt.exact.scheduling.ledger import Ledger
from fairopt.exact.scheduling.scheduler import Scheduler
from fairopt.problem import measures
from fairopt.problem.arrays import Ints
from fairopt.problem.instance import Instance
from fairopt.problem.limits import MAX_PROOF_VERTICES
from fairopt.problem.problem import Problem
from fairopt.problem.result import Answer
from fairopt.runtime.lockstep import Lockstep
from fairopt.runtime.thread_pool import ThreadPool
from fairopt.runtime.watch import Watch

_TICKS_A_TURN = 25  # for each open part: more finishes small ones sooner, and fewer is fairer under a time limit


class _ScheduledPart(NamedTuple):
    """One independent part, by the vertices that it has in the whole instance."""

    vertices: Ints
    scheduler: Scheduler


def solve_exactly(
    problem: Problem,
    rng: np.random.Generator,
    watch: Watch,
    threads: int,
    lp: str = "sweeps",
    start: Ints | None = None,
    plugins: Mapping[str, Plugin] = PLUGINS,
) -> Answer:
    """The best fair clustering found, a lower bound, and their certificate.

    `start` is a clustering that obeys the rules. There must be one where they go beyond shares.
    """
    instance = problem.instance
    if cluster_sizes(problem).tolist() == [instance.n]:
        only = np.zeros(instance.n, dtype=np.int64)
        cost = instance.single_cluster_cost
        return Answer(only, cost, True, Certificate(problem, only, cost, cost, []))

    whole = Part(problem, watch, Spool(), ThreadPool(threads), lp)
    ledger = Ledger()
    jobs = []
    for vertices, part in _parts(whole):
        board = _board(part, None if start is None else start[vertices])
        jobs.append(_ScheduledPart(vertices, Scheduler(board, list(plugins.values()), rng, ledger)))
    labels = np.zeros(instance.n, dtype=np.int64)
    for number, (vertices, scheduler) in enumerate(jobs):
        labels[vertices] = number * instance.n + scheduler.board.labels
    cost = sum(job.scheduler.board.cost for job in jobs)
    bound = 0
    waiting = deque(sorted(jobs, key=lambda job: len(job.vertices)))
    with whole.thread_pool:
        lockstep = Lockstep(whole.thread_pool, watch)
        while waiting and not watch.stopped:
            vertices, scheduler = job = waiting.popleft()
            offset = labels[vertices[0]] // instance.n * instance.n
            for _ in range(_TICKS_A_TURN):
                if scheduler.finished or watch.stopped:
                    break
                cost -= scheduler.board.cost
                bound -= scheduler.lower_bound
                scheduler.tick(lockstep)
                cost += scheduler.board.cost
                bound += scheduler.lower_bound
                labels = labels.copy()
                labels[vertices] = offset + scheduler.board.labels
                watch.report(labels, cost, bound, ledger.take_events())
                watch.last_resort = partial(_answer, problem, jobs, labels, cost, bound, is_over=False)
            if scheduler.finished:
                scheduler.release()
            else:
                waiting.append(job)
    watch.last_resort = None
    if watch.is_logging:
        watch.say(f"\n{ledger.table()}")
    return _answer(problem, jobs, labels, cost, bound, is_over=True)


def _parts(whole: Part) -> Iterator[tuple[Ints, Part]]:
    instance = whole.instance
    components = reductions.components(instance) if whole.primitives.vacuous else []
    # A piece keeps only its weights, and the search on a large one needs the network.
    if len(components) <= 1 or (whole.has_no_useful_bound and max(map(len, components)) > MAX_PROOF_VERTICES):
        yield np.arange(instance.n), whole
        return
    for vertices in components:
        piece = Instance(instance.weights[np.ix_(vertices, vertices)])
        yield vertices, replace(whole, problem=Problem.of(piece, "none"))


def _board(part: Part, start: Ints | None) -> Board:
    """It begins with the single cluster, unless `start` is better or that cluster may break a rule."""
    board = Board(part, np.zeros(part.instance.n, dtype=np.int64), part.instance.single_cluster_cost)
    if start is not None:
        cost = measures.cost(part.instance, start)
        if cost < board.cost or part.primitives.beyond_shares:
            return Board(part, measures.canonical(start), cost)
    return board


def _answer(
    problem: Problem, jobs: list[_ScheduledPart], labels: Ints, cost: int, bound: int, *, is_over: bool
) -> Answer:
    """While a tick runs, a node's bound may rest on a clustering that only its turn knows. So it is not claimed yet."""
    parts, notes = [], []
    for vertices, scheduler in jobs:
        runs = list(scheduler.runs.values())
        parts.append(PartProof.best(vertices, runs, scheduler.board.cost if is_over else scheduler.lower_bound))
        if scheduler.lower_bound < scheduler.board.cost:
            notes += [run.note for run in runs if run.note]
        if is_over:
            scheduler.release()
    proved = sum(part.lower_bound for part in parts)
    if proved < bound:
        notes.insert(0, f"the temporary folder had no room for the whole proof, so a certificate shows {proved} only")
    labels = measures.canonical(labels)
    certificate = Certificate(problem, labels, cost, proved, parts)
    return Answer(labels, max(bound, proved), proved >= bound, certificate, notes=tuple(dict.fromkeys(notes)))
