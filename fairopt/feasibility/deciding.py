"""Find one clustering that obeys the rules, or prove that there is none: the cheap ways first."""

from __future__ import annotations

from itertools import count
from typing import NamedTuple

import numpy as np

from fairopt.feasibility.counting import is_ruled_out
from fairopt.feasibility.listing import MOST_LISTED_VERTICES, STEP_WORK, Listing, TooManyError
from fairopt.heuristics.parameters import SEARCH
from fairopt.heuristics.penalized.cooling import Cooling
from fairopt.heuristics.penalized.walker import Walker
from fairopt.heuristics.ruled_search import any_number, dealt, stiffness
from fairopt.problem import measures
from fairopt.problem.arrays import Ints
from fairopt.problem.limits import MAX_SUBSET_VERTICES
from fairopt.problem.primitives import Primitives
from fairopt.problem.problem import Problem
from fairopt.runtime.watch import Watch

_REPAIR_HOT = 0.8  # in mean weights, so that the cost steers toward similar vertices
_BLIND_HEAT = 10.0  # in heaviest weights for each vertex: so much that the cost plays no part
_REPAIR_PENALTY = (4, 8)  # in temperatures
_REPAIR_GROWTH, _REPAIR_RISE = 1.003, 4  # stress does the work, and a greater penalty would freeze the run
_RECURSION_VERTICES = 16  # up to here, the subset recursion is done before CP-SAT has loaded
_DEALS = 6
_REPAIRS_BEFORE_LISTING, _LISTING_STEPS = 3, 100_000  # those repairs take milliseconds, and mostly suffice
# Annealing and CP-SAT take turns. More annealing finds a tight clustering sooner, and delays a proof that none exists.
_MOST_FIRST_REPAIRS, _FIRST_REPAIR_WORK, _FIRST_SOLVER_WORK = 9, 1_200_000_000, 1.0
_GROWTH = 5  # from one turn of each to the next
_LARGEST_LISTED = 8  # where every cluster is larger, there are too many
_ATTEMPTS_A_DEAL = 5
_COUNTING_WORK = 50_000  # for each vertex, of the steps before annealing
_SECOND_OPINION_WORK = 2


class Decision(NamedTuple):
    """Nothing is set where the run was stopped first."""

    labels: Ints | None = None
    is_impossible: bool = False
    is_solvers_word: bool = False  # whether it is a library's solver that says so, and not fairopt's own exact code


def decide(
    problem: Problem,
    rng: np.random.Generator,
    watch: Watch,
    *,
    near: Ints | None = None,
    briefly: bool = False,
) -> Decision:
    """`near` is a clustering to try and to repair. `briefly` leaves out CP-SAT, and what would follow it."""
    instance, primitives = problem.instance, problem.primitives
    watch.spend(_COUNTING_WORK * instance.n)
    if is_ruled_out(primitives):
        return Decision(is_impossible=True)
    if not primitives.beyond_shares:
        return Decision(np.zeros(instance.n, dtype=np.int64))
    for labels in [] if near is None else [near]:
        if problem.allows(labels):
            return Decision(labels)
    for attempt in range(_DEALS):
        if problem.allows(labels := dealt(primitives, any_number(primitives, attempt, rng), rng)):
            return Decision(measures.canonical(labels))
    if instance.n <= _RECURSION_VERTICES:
        return _by_recursion(problem, watch)

    walker, spent, solves = Walker.of(problem, rng, watch.flag), 0, 0
    unit = stiffness(instance, np.arange(instance.n) if near is None else near)
    for attempt in count():
        is_solvers_turn = attempt >= _MOST_FIRST_REPAIRS * (solves + 1) or spent > _FIRST_REPAIR_WORK * _GROWTH**solves
        if watch.stopped or (briefly and is_solvers_turn):
            break
        if is_solvers_turn:
            if decision := _by_solver(primitives, "cp-sat", watch.stage(work=_FIRST_SOLVER_WORK * _GROWTH**solves)):
                return decision
            solves += 1
        if attempt == _REPAIRS_BEFORE_LISTING and (decision := _by_listing(primitives, watch)):
            return decision
        if near is not None and attempt % 2 == 0:
            walker.assign(near[primitives.leaders])
        elif attempt % _ATTEMPTS_A_DEAL == 0 or primitives.number[0] < primitives.number[1]:
            walker.assign(dealt(primitives, any_number(primitives, attempt, rng), rng))
        else:
            walker.assign(walker.state.label.copy())  # go on, with the stress forgotten
        heat = _REPAIR_HOT * unit
        if attempt % _ATTEMPTS_A_DEAL == (near is not None):  # the cost may pull against the rules
            heat = _BLIND_HEAT * instance.n * (int(abs(instance.weights).max()) + 1)
        work, penalty = _repair_work(instance.n, attempt), heat * rng.uniform(*_REPAIR_PENALTY)
        cooling, spent = Cooling(work, heat, heat, penalty, _REPAIR_GROWTH, _REPAIR_RISE), spent + work
        watch.spend(sum(walker.anneal(cooling, until_first=True)))
        if walker.found:
            return Decision(walker.found[0])
    return Decision()


def second_opinion(problem: Problem, watch: Watch) -> Decision:
    """By a route that shares no code with CP-SAT, which has been seen to call feasible models infeasible."""
    if problem.instance.n <= MAX_SUBSET_VERTICES:
        return _by_recursion(problem, watch)
    return _by_solver(problem.primitives, "scip", watch.stage(work=_SECOND_OPINION_WORK)) or Decision()


def _by_recursion(problem: Problem, watch: Watch) -> Decision:
    from fairopt.exact.textbook.subsets import solve_by_subsets

    can_be_stopped = problem.instance.n > _RECURSION_VERTICES
    found = solve_by_subsets(problem, watch.flag if can_be_stopped else None)
    watch.spend(3**problem.instance.n)
    return Decision(found[0]) if found else Decision(is_impossible=not (can_be_stopped and watch.flag[0]))


def _by_listing(primitives: Primitives, watch: Watch) -> Decision | None:
    if primitives.n > MOST_LISTED_VERTICES or primitives.size[0] > _LARGEST_LISTED:
        return None
    listing = Listing(primitives, _LISTING_STEPS)
    try:
        labels = listing.clustering()
    except TooManyError:
        return None
    finally:
        watch.spend(listing.steps * STEP_WORK)
    return Decision(is_impossible=True) if labels is None else Decision(measures.canonical(labels))


def _by_solver(primitives: Primitives, backend: str, watch: Watch) -> Decision | None:
    """On one thread and by counted work, so that a seed repeats its result."""
    from fairopt.feasibility.assignment import Assignment
    from fairopt.models.backends import solve_program

    if not (assignment := Assignment(primitives)).is_small:
        return None
    solution = solve_program(assignment.model(), backend, watch)
    if solution.values is not None:
        return Decision(assignment.labels(solution.values))
    return Decision(is_impossible=True, is_solvers_word=True) if solution.infeasible else None


def _repair_work(n: int, attempt: int) -> int:
    """It doubles with each attempt, up to about a second."""
    shortest = SEARCH.shortest_run(n)
    return min(shortest << min(2 + attempt, 11), max(500_000_000, 20 * shortest))
