"""The hunt for a user's algorithm, of which nothing is known but its answers.

A run may take a good part of a second, and a randomized algorithm may go wrong on few of its seeds. So a new instance
gets a single run, and only the most promising instances get more. The winner's ratio is then measured with fresh seeds.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple

import numpy as np

from fairopt.auditing.analysis import Reference
from fairopt.auditing.hunt import shrinking, small
from fairopt.auditing.hunt.choices import FINE, Cost
from fairopt.auditing.hunt.find import WorstCase, by_id
from fairopt.auditing.hunt.judging import reference
from fairopt.auditing.own.answers import Failure
from fairopt.auditing.own.function import Function
from fairopt.auditing.own.program import Program
from fairopt.auditing.own.referee import Referee
from fairopt.problem import measures
from fairopt.problem.arrays import Ints
from fairopt.problem.feasibility import require_feasible
from fairopt.problem.instance import Instance
from fairopt.problem.problem import Problem
from fairopt.problem.rules.fairness import FairnessSpec
from fairopt.runtime.watch import Watch

_BATCH = 4  # runs that a program makes side by side, whatever the number of cores
_RUNS_A_STEP = 5  # fewer cannot tell apart two instances whose expected ratios are close
_SEARCH_BEFORE_PLAYOFF = 0.75  # of the race; then all runs go to the instances that are in it
_KEPT = 20  # instances that stay in the race
_FEW_RUNS, _MANY_RUNS = 12, 200  # equal costs after which the next is taken to be the same; and for the winner
_EARLY_INSTANCES = 2_000  # a slow program gets through fewer
_CLIMBING_SHARES = 0.2, 0.7  # of the new instances differ a little from one in the race: at first, and after those
_CLUSTER_ODDS, _FLIP_ODDS = (0.1, 0.5, 0.2, 0.1, 0.1), (0.05, 0.6, 0.25, 0.1)  # of 1, 2, ... and of 0, 1, ...
_SEARCH, _MEASURING, _SHRINKING = 0.45, 0.65, 0.5  # each stage's share of the time that is left


class Run(NamedTuple):
    seed: int
    labels: Ints | None
    cost: float
    status: str  # as in a row of the audit
    message: str = ""


def run_once(algorithm: Function | Program, referee: Referee, problem: Problem, optimum: int, seed: int) -> Run:
    try:
        labels = referee.run(algorithm, problem, seed).labels
    except Failure as failure:
        return Run(seed, None, math.nan, failure.status, failure.message[:500])
    return judged(problem, optimum, seed, labels)


def judged(problem: Problem, optimum: int, seed: int, labels: Ints) -> Run:
    cost = measures.cost(problem.instance, labels)
    if not problem.allows(labels):
        return Run(seed, labels, cost, "unfair", f"in one cluster {problem.faults(labels)[0][2]}")
    return Run(seed, labels, cost, "unbounded" if cost and not optimum else "exact")


def find_of(problem: Problem, name: str, best: Reference, runs: Sequence[Run], is_random: bool) -> WorstCase:
    """Of runs that have one status. It keeps one answer for each cost, and the number of runs that had that cost."""
    worst, counts = max(runs, key=lambda run: run.cost), Counter(run.cost for run in runs)
    answers = [
        {"seed": run.seed, "runs": counts[cost], "clusters": by_id(problem.instance, measures.parts_of(run.labels))}
        for cost, run in sorted({run.cost: run for run in reversed(runs)}.items(), reverse=True)
        if run.labels is not None
    ]
    is_sample = worst.status == "exact" and (is_random or len(counts) > 1)
    cost = Cost.of([run.cost for run in runs]) if is_sample else Cost(worst.cost)
    found = replace(WorstCase._of(problem, name, cost, best, {"answers": answers}), seed=worst.seed)
    if worst.status in ("exact", "unbounded"):
        return found
    return replace(found, ratio=math.nan, interval=None, status=worst.status, message=worst.message)


@dataclass(eq=False)
class _Entrant:
    """An instance, and the fair answers so far."""

    problem: Problem
    best: Reference
    runs: list[Run] = field(default_factory=list)
    total: float = 0.0  # of their ratios
    worst: float = 0.0

    @property
    def is_settled(self) -> bool:
        return len(self.runs) >= _FEW_RUNS and math.isclose(self.total, self.worst * len(self.runs))

    @property
    def hope(self) -> float:
        """What its ratio may still turn out to be. The mean times the worst is no less than the variance."""
        mean = self.total / len(self.runs)
        return mean if self.is_settled else mean + math.sqrt(mean * self.worst / len(self.runs))

    @property
    def evidence(self) -> float:
        """Its ratio, marked down while it rests on few runs."""
        return self.total / (len(self.runs) + (0 if self.is_settled else _FEW_RUNS))


class OwnHunt:
    def __init__(
        self, algorithm: Function | Program, referee: Referee, rule: FairnessSpec, seed: int, threads: int
    ) -> None:
        self.algorithm, self.referee, self.rule = algorithm, referee, rule
        self.rng, self.is_random = np.random.default_rng(seed), algorithm.takes("seed")
        self.threads = threads if isinstance(algorithm, Program) else 1
        self.faults: dict[str, tuple[Instance, Run]] = {}  # the first of each status
        self.remarks: list[str] = []

    def hunt(
        self, starts: Sequence[Instance], steps: int, watch: Watch, progress: Callable[[WorstCase], object] | None
    ) -> WorstCase:
        """The new instances have the size and the colors of the last start."""

        def stage(share: float) -> Watch:
            return watch.stage(seconds=share * watch.remaining)

        winner, finds = self._race(starts, steps, stage(_SEARCH), progress), []
        if winner and (found := self._measured(winner.problem.instance, stage(_MEASURING))):
            if found.ratio == 1:
                self.remarks.append("no instance was found on which a fair answer misses an optimum above 0")
            finds.append(replace(self._shrunk(found, watch), message="; ".join(self.remarks)))
        for status in sorted(self.faults):
            finds.append(self._shrunk_fault(*self.faults[status], stage(_SHRINKING)))
        self.algorithm.require_unchanged()
        return replace(finds[0], faults=tuple(finds[1:]))

    def _race(
        self, starts: Sequence[Instance], steps: int, watch: Watch, progress: Callable[[WorstCase], object] | None
    ) -> _Entrant | None:
        race: list[_Entrant] = []
        newcomers, runs = self._newcomers(starts, race), _RUNS_A_STEP * steps
        for done in range(0, runs, _BATCH):
            is_playoff = max(done / runs, watch.seconds / (watch.time_limit or 1)) > _SEARCH_BEFORE_PLAYOFF
            promising = [entrant for entrant in race if entrant.hope >= race[0].hope and not entrant.is_settled]
            again = promising[:1] * (_BATCH if is_playoff else _BATCH // 2)
            new = [self._entrant(next(newcomers), roughly=True) for _ in range(_BATCH - len(again))]
            self._run(again + new)
            race[:0] = [entrant for entrant in new if entrant.runs]  # in front of their equals, so plateaus are crossed
            race.sort(key=lambda entrant: -entrant.hope)
            proven = sorted(race, key=lambda entrant: -entrant.evidence)[: _KEPT // 2]
            race[_KEPT:] = [entrant for entrant in race[_KEPT:] if entrant in proven]
            winner = proven[0] if proven else None
            if progress and winner:
                progress(self._find(winner, winner.runs[-_KEPT:]))
            if watch.stopped:
                self.remarks.append(f"the search was stopped after {done // _RUNS_A_STEP:,} of its {steps:,} steps")
                break
        return winner

    def _newcomers(self, starts: Sequence[Instance], race: Sequence[_Entrant]) -> Iterator[Instance]:
        """A large ratio needs a small optimum, and a mistake costs most among a few large clusters.

        The vertices are shuffled, since many algorithms go wrong only if they meet them in a bad order. One that is
        optimal on all of those needs noise and a climb, which take over as the search goes on.
        """
        yield from starts
        n, colors, rng = starts[-1].n, len(starts[-1].groups), self.rng
        for tried in count():
            lateness = min(1, tried / _EARLY_INSTANCES)
            if race and rng.random() < np.interp(lateness, (0, 1), _CLIMBING_SHARES):
                parents = sorted(race, key=lambda entrant: -entrant.total / len(entrant.runs))
                parent = parents[int(len(parents) * rng.random() ** 3)]
                yield small.flipped(parent.problem.instance, int(rng.integers(1, 3)), rng)
                continue
            clusters = 1 + rng.choice(len(_CLUSTER_ODDS), p=_CLUSTER_ODDS)
            hidden = np.arange(n // colors) if rng.random() < 0.5 else rng.integers(n, size=n // colors)
            perfect = small.perfect(n, colors, hidden % clusters).subset(rng.permutation(n))
            is_noisy = rng.random() < lateness / 2
            flips = rng.integers(2 * n) if is_noisy else rng.choice(len(_FLIP_ODDS), p=_FLIP_ODDS)
            yield small.flipped(perfect, int(flips), rng)

    def _entrant(self, instance: Instance, *, roughly: bool = False) -> _Entrant:
        problem = Problem.of(instance, self.rule)
        require_feasible(problem)
        return _Entrant(problem, reference(problem, roughly))

    def _run(self, entrants: Sequence[_Entrant]) -> None:
        """Each gets one run, with a new seed."""

        def run(entrant: _Entrant, seed: int) -> Run:
            return run_once(self.algorithm, self.referee, entrant.problem, entrant.best.cost, seed)

        seeds = self.rng.integers(2**31, size=len(entrants)).tolist()
        with ThreadPoolExecutor(self.threads) as pool:
            runs = list((pool.map if self.threads > 1 else map)(run, entrants, seeds))
        for entrant, found in zip(entrants, runs):
            if found.status != "exact":
                self.faults.setdefault(found.status, (entrant.problem.instance, found))
            else:
                entrant.runs.append(found)
                ratio = found.cost / entrant.best.cost if found.cost else 1
                entrant.total, entrant.worst = entrant.total + ratio, max(entrant.worst, ratio)

    def _find(self, entrant: _Entrant, runs: Sequence[Run]) -> WorstCase:
        return find_of(entrant.problem, str(self.algorithm), entrant.best, runs, self.is_random)

    def _measured(self, instance: Instance, watch: Watch, at_least: float = 0) -> WorstCase | None:
        """None once its ratio is seen to be below `at_least`, or if no answer is fair."""
        entrant = self._entrant(instance)
        for _ in range(0, FINE.by_python if self.is_random else _FEW_RUNS, _BATCH):
            self._run([entrant] * _BATCH)
            if not entrant.runs or entrant.hope < at_least:
                return None
            if watch.stopped or (entrant.is_settled and (at_least or len(entrant.runs) >= _MANY_RUNS)):
                break
        return self._find(entrant, entrant.runs)

    def _shrunk(self, found: WorstCase, watch: Watch) -> WorstCase:
        """Many instances are tried, so a sampled ratio holds only if most of its interval shows that."""

        def least(case: WorstCase) -> float:
            return case.interval[0] if case.interval else case.ratio

        def holds(instance: Instance) -> bool:
            smaller = self._measured(instance, stage.stage(seconds=stage.remaining / 4), least(found))
            return smaller is not None and least(smaller) >= (least(found) + found.ratio) / 2 and smaller.optimum > 0

        stage = watch.stage(seconds=_SHRINKING * watch.remaining)
        instance = shrinking.shrunk(found.instance, self.rule, holds, stage)
        if instance is found.instance:
            return found
        return self._measured(instance, watch.stage(seconds=_MEASURING * watch.remaining)) or found

    def _shrunk_fault(self, instance: Instance, run: Run, watch: Watch) -> WorstCase:
        def holds(smaller: Instance) -> bool:
            nonlocal run
            entrant = self._entrant(smaller)
            for seed in range(run.seed, run.seed + (_BATCH if self.is_random else 1)):
                again = run_once(self.algorithm, self.referee, entrant.problem, entrant.best.cost, seed)
                if again.status == run.status:
                    run = again
                    return True
            return False

        entrant = self._entrant(shrinking.shrunk(instance, self.rule, holds, watch))
        return self._find(entrant, [run])
