"""The first clustering, which every method starts from under rules beyond shares."""

from __future__ import annotations

import numpy as np

from fairopt.feasibility.conflict import conflict_error
from fairopt.feasibility.counting import is_ruled_out
from fairopt.feasibility.deciding import decide, second_opinion
from fairopt.problem.arrays import Ints
from fairopt.problem.problem import Problem
from fairopt.runtime.watch import Watch

_SECONDS_TO_EXPLAIN = 0.6  # where the time is up already; within what a stopped method is granted


def first_clustering(problem: Problem, rng: np.random.Generator, watch: Watch, near: Ints | None = None) -> Ints | None:
    """One that obeys the rules, or None if the run is stopped first. Raises InfeasibleError where there is none."""
    decision, caveat = decide(problem, rng, watch, near=near), ""
    if decision.is_solvers_word:
        second = second_opinion(problem, watch)
        if second.labels is not None:
            return second.labels
        if not second.is_impossible:
            caveat = "That none exists rests on CP-SAT's word alone: a second check did not finish."
        elif second.is_solvers_word:
            caveat = "That none exists rests on the word of two solvers, CP-SAT and SCIP."
    if not decision.is_impossible:
        return decision.labels
    if watch.is_late:
        watch = Watch(_SECONDS_TO_EXPLAIN)
    elif watch.stopped:
        watch = Watch(watch.remaining, _SECONDS_TO_EXPLAIN)
    raise conflict_error(problem, rng, watch, caveat)


def refuse_if_ruled_out(problem: Problem) -> None:
    """Raise InfeasibleError where counting alone shows that nothing obeys the rules."""
    if is_ruled_out(problem.primitives):
        raise conflict_error(problem, np.random.default_rng(0), Watch())
