"""Solve a program on any back end, in a process of its own, since CBC and HiGHS overrun limits and ignore Ctrl-C."""

from __future__ import annotations

import contextlib
import math
import time
from functools import partial

from fairopt.models.lazy_rows import Solver, solve_lazily, vertex_of_face
from fairopt.models.matrix_form import Budget, Keep, MatrixForm, Outcome
from fairopt.models.program import Program
from fairopt.problem.errors import FairoptError, OptionError
from fairopt.problem.messages import named, setting
from fairopt.runtime.isolation import call_isolated, hand_in
from fairopt.runtime.watch import WORK_UNIT, Stopped, Watch

_START_WORK = 0.5  # units, for loading a solver in a new process
_ENTRIES_A_UNIT = 200_000  # of the matrix, summed over the nodes that a MILP solver searches in about a second
_SMALL_LP_COLUMNS, _SMALL_LP_ROWS = 200, 3_500  # the textbook LP of 20 vertices
_TINY_COLUMNS, _TINY_ROWS = 200, 800  # the ILP of 12 vertices
_MOST_EAGER_ROWS = 7_000  # the triangles of 25 vertices; an LP with more gets them lazily


def backend_for(program: Program, name: str) -> str:
    """The solver that a name stands for, which must be able to solve the program."""
    if name == "ortools":
        return "highs" if is_solved_lazily(program) else "glop" if program.is_lp else "scip"
    if name == "glop" and not program.is_lp:
        raise OptionError("GLOP solves LPs only, and this model has integers.", f"Use {setting(backend='scip')}.")
    if name == "cp-sat" and program.is_lp:
        raise OptionError("CP-SAT has integers only, and this model is an LP.", f"Use {setting(backend='highs')}.")
    return name


def is_solved_lazily(program: Program) -> bool:
    return program.is_lp and program.row_counts[program.lazy] > _MOST_EAGER_ROWS


def solve_program(program: Program, backend: str, watch: Watch, threads: int = 1) -> Outcome:
    """The back end's answer within the watch's limits. Its point is checked, and its bound includes the constant."""
    backend = backend_for(program, backend)
    if not program.columns:
        return Outcome(True, program.cost, program.constant, duals=program.cost if program.is_lp else None, nodes=0)
    try:
        # The user may have loaded a version of highspy that OR-Tools cannot be loaded beside.
        with contextlib.suppress(ImportError):
            if _is_over_at_once(program, backend, watch):
                return solve_here(program, backend)
        outcome = call_isolated(solve_here, (program, backend, _budget(program, watch, threads), hand_in), watch)
    except Stopped:
        return Outcome()
    except FairoptError:
        raise
    except Exception as error:  # a solver may fail in any way
        raise FairoptError(
            f"the back end {backend} failed: {error!s:.300}.", f"Try another {named('backend')}."
        ) from None
    has_used_all_work = watch.counts_work and not (outcome.optimal or outcome.infeasible)
    watch.spend(WORK_UNIT * (_START_WORK + (watch.work_left if has_used_all_work else 0)))
    return outcome


def _is_over_at_once(program: Program, backend: str, watch: Watch) -> bool:
    """A tiny model takes less time than starting a process, so the two quiet solvers run it here, with no limit."""
    rows, is_free = program.row_counts.total(), watch.time_limit == math.inf and not watch.counts_work
    if backend not in ("glop", "scip") or watch.log or watch.stopped:
        return False
    if program.is_lp:
        return program.columns <= _SMALL_LP_COLUMNS and rows <= _SMALL_LP_ROWS
    return is_free and program.columns <= _TINY_COLUMNS and rows <= _TINY_ROWS


def _budget(program: Program, watch: Watch, threads: int) -> Budget:
    budget = Budget(time.time() + watch.remaining, threads, log=watch.log is not None)
    if not watch.counts_work:
        return budget
    nodes = math.ceil(watch.work_left * _ENTRIES_A_UNIT / max(1, program.matrix_form().matrix.nnz))
    # A solver's own threads race, so counted work gets one.
    return budget._replace(threads=1, work=watch.work_left, nodes=min(max(1, nodes), 10**9))


def solve_here(program: Program, backend: str, budget: Budget | None = None, keep: Keep = lambda _: None) -> Outcome:
    """Solve in this process and this folder, with none of the protections."""
    budget, form = budget or Budget(), program.matrix_form()

    def final(outcome: Outcome) -> Outcome:
        if outcome.values is not None and not form.accepts(outcome.values):
            return Outcome()
        return outcome if outcome.bound is None else outcome._replace(bound=program.constant + outcome.bound)

    def keep_final(outcome: Outcome) -> None:
        keep(final(outcome))

    is_lazy = is_solved_lazily(program)
    solve = solver(backend, budget) if is_lazy else solver(backend, budget, keep_final)
    active, begun = ~program.is_lazy_row, time.monotonic()
    if not is_lazy:
        outcome = solve(form)
    elif backend != "highs":
        outcome = solve_lazily(form, active, solve, keep_final, tilts=True)
    else:  # leaving the crossover to the last round is three times as fast
        outcome = solve_lazily(form, active, solver("highs-interior", budget), keep_final)
        if outcome.optimal:
            keep_final(outcome._replace(is_vertex=False))
            outcome = vertex_of_face(form, active, outcome, solve)
    return final(outcome)._replace(seconds=time.monotonic() - begun)


def solver(backend: str, budget: Budget, keep: Keep = lambda _: None) -> Solver:
    """Where an LP comes back with duals, they give its bound, and must confirm its optimum."""
    if backend == "cbc":
        from fairopt.models import cbc_backend

        run = partial(cbc_backend.solve, budget=budget, keep=keep)
    else:
        from fairopt.models import ortools_backend

        run = partial(ortools_backend.solve, backend=backend, budget=budget)

    def solve(form: MatrixForm) -> Outcome:
        outcome = run(form)
        if outcome.duals is None or outcome.values is None:
            return outcome
        duals = form.with_right_signs(outcome.duals)
        bound = form.dual_bound(duals)
        is_confirmed = bool(form.cost @ outcome.values - bound <= form.tolerance)
        return outcome._replace(optimal=outcome.optimal and is_confirmed, bound=bound, duals=duals)

    return solve
