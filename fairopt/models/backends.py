"""Solve a model on any back end, in a process of its own, since CBC and HiGHS overrun limits and ignore Ctrl-C."""

from __future__ import annotations

import math
import time
from typing import TYPE_CHECKING

from fairopt.problem.errors import FairoptError
from fairopt.problem.messages import named
from fairopt.runtime.isolation import call_isolated
from fairopt.runtime.watch import WORK_UNIT, Stopped, Watch

if TYPE_CHECKING:
    from fairopt.models.model import Budget, Model, Solution

_START_WORK = 0.5  # units, for loading a solver in a new process
_ENTRIES_A_UNIT = 200_000  # of the matrix, summed over the nodes that a MILP solver searches in about a second


def solve_model(model: Model, backend: str, watch: Watch, threads: int = 1) -> Solution:
    """The back end's answer within the watch's limits, with its point checked against the model."""
    from fairopt.models.model import Solution

    if not model.columns:
        return Solution(True, model.cost, model.constant)
    try:
        solution = call_isolated(solve_here, (model, backend, _budget(model, watch, threads)), watch)
    except Stopped:
        return Solution()
    except FairoptError:
        raise
    except Exception as error:  # a solver may fail in any way
        raise FairoptError(
            f"the back end {backend} failed: {error!s:.300}.", f"Try another {named('backend')}."
        ) from None
    has_used_all_work = watch.counts_work and not (solution.optimal or solution.infeasible)
    watch.spend(WORK_UNIT * (_START_WORK + (watch.work_left if has_used_all_work else 0)))
    return solution


def _budget(model: Model, watch: Watch, threads: int) -> Budget:
    from fairopt.models.model import Budget

    deadline = time.time() + watch.remaining
    if not watch.counts_work:
        return Budget(deadline, threads)
    nodes = math.ceil(watch.work_left * _ENTRIES_A_UNIT / max(1, model.constraints()[0].nnz))
    return Budget(deadline, 1, watch.work_left, min(max(1, nodes), 10**9))  # a solver's own threads race


def solve_here(model: Model, backend: str, budget: Budget | None = None) -> Solution:
    """Solve in this process and this folder, with none of the protections."""
    from fairopt.models.model import Budget

    budget = budget or Budget()
    if backend == "cbc":
        from fairopt.models import cbc_backend

        solution = cbc_backend.solve(model, budget)
    else:
        from fairopt.models import ortools_backend

        solution = ortools_backend.solve(model, backend, budget)
    return solution if solution.values is None or model.accepts(solution.values) else type(solution)()
