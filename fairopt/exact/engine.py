"""The main engine: the search and the two relaxations, side by side, until a bound meets the best cost."""

from __future__ import annotations

from collections import deque
from functools import partial

import numpy as np

from fairopt.exact import effort, reductions
from fairopt.exact.counts import cluster_sizes
from fairopt.exact.proof.document import Certificate, PartProof
from fairopt.exact.proof.spool import Spool
from fairopt.exact.race import Race
from fairopt.exact.tree import Part
from fairopt.problem import measures
from fairopt.problem.arrays import Ints
from fairopt.problem.fairness import Fairness
from fairopt.problem.instance import Instance
from fairopt.problem.limits import MAX_PROOF_VERTICES
from fairopt.problem.result import Answer
from fairopt.problem.rule_parsing import with_rules
from fairopt.runtime.crew import Crew
from fairopt.runtime.lockstep import Lockstep
from fairopt.runtime.watch import Watch


def solve_exactly(
    instance: Instance,
    rule: Fairness,
    rng: np.random.Generator,
    watch: Watch,
    threads: int,
    lp: str = "sweeps",
    start: Ints | None = None,
) -> Answer:
    """The best fair clustering found, a lower bound, and their certificate.

    `start` is a clustering that obeys the rules. There must be one where they go beyond shares.
    """
    if cluster_sizes(instance, rule).tolist() == [instance.n]:
        only, cost = np.zeros(instance.n, dtype=np.int64), instance.single_cluster_cost
        return Answer(only, cost, True, Certificate(instance, rule, only, cost, cost, []))

    crew = Crew(threads)
    races = _races(instance, rule, rng, watch, crew, lp)
    for race in races:
        if start is not None:
            race.start_from(measures.canonical(start[race.vertices]))
    labels = np.zeros(instance.n, dtype=np.int64)
    for number, race in enumerate(races):
        labels[race.vertices] = number * instance.n + race.labels
    cost, bound = sum(race.cost for race in races), 0
    waiting = deque(sorted(races, key=lambda race: len(race.vertices)))
    with crew:
        lockstep = Lockstep(crew, watch)
        while waiting and not watch.stopped:
            race = waiting.popleft()
            offset = labels[race.vertices[0]] // instance.n * instance.n
            for _ in range(effort.TICKS_A_TURN):
                if race.finished or watch.stopped:
                    break
                cost, bound = cost - race.cost, bound - race.lower_bound
                race.tick(lockstep)
                cost, bound = cost + race.cost, bound + race.lower_bound
                labels = labels.copy()
                labels[race.vertices] = offset + race.labels
                watch.report(labels, cost, bound)
                watch.last_resort = partial(_answer, instance, rule, races, labels, cost, bound, is_over=False)
            if race.finished:
                race.release()
            else:
                waiting.append(race)
    watch.last_resort = None
    return _answer(instance, rule, races, labels, cost, bound, is_over=True)


def _races(
    instance: Instance, rule: Fairness, rng: np.random.Generator, watch: Watch, crew: Crew, lp: str
) -> list[Race]:
    if rule.extra and not instance.groups:  # rows on sizes are rows on the counts of a group, so everyone joins one
        instance = Instance(instance.weights, colors=["all"] * instance.n)
        rule = with_rules(Fairness.parse("none", instance), instance, rule.extra.items)
    components, spool = reductions.components(instance) if rule.vacuous else [], Spool()
    if len(components) <= 1:
        return [Race(np.arange(instance.n), Part(instance, rule, watch, spool, crew), rng, lp)]
    pieces = [Instance(instance.weights[np.ix_(vertices, vertices)]) for vertices in components]
    parts = [Part(piece, Fairness.parse("none", piece), watch, spool, crew) for piece in pieces]
    return [Race(vertices, part, rng, lp) for vertices, part in zip(components, parts)]


def _answer(
    instance: Instance, rule: Fairness, races: list[Race], labels: Ints, cost: int, bound: int, *, is_over: bool
) -> Answer:
    """While a tick runs, a node's bound may rest on a clustering that only its lane knows. So it is not claimed yet."""
    parts = [PartProof.best(race.vertices, race.bounds, race.cost if is_over else race.lower_bound) for race in races]
    labels = measures.canonical(labels)
    for race in races if is_over else ():
        race.release()
    proved = sum(part.lower_bound for part in parts)
    notes = []
    if proved < bound:
        notes.append(f"the temporary folder had no room for the whole proof, so a certificate shows {proved} only")
    if any(len(race.vertices) > MAX_PROOF_VERTICES and race.cost > race.lower_bound for race in races):
        notes.append(
            f"above {MAX_PROOF_VERTICES:,} vertices the bound takes no account of the rules, and may be far off"
        )
    certificate = Certificate(instance, rule, labels, cost, proved, parts)
    return Answer(labels, max(bound, proved), proved >= bound, certificate, notes=tuple(notes))
