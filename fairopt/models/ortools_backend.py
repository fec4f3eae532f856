"""SCIP, HiGHS and CP-SAT, through OR-Tools' MathOpt."""

from __future__ import annotations

import math
import time
from datetime import timedelta

import numpy as np
from ortools.math_opt import model_pb2
from ortools.math_opt.python import mathopt

from fairopt.models.model import Budget, Model, Solution

_SOLVERS = {"scip": mathopt.SolverType.GSCIP, "highs": mathopt.SolverType.HIGHS, "cp-sat": mathopt.SolverType.CP_SAT}
_CP_SAT_TIME_A_UNIT = 0.5  # of its deterministic time, which runs slower than the clock


def solve(model: Model, backend: str, budget: Budget) -> Solution:
    program = mathopt.Model.from_model_proto(_proto(model, all_integer=backend == "cp-sat"))
    parameters = mathopt.SolveParameters(relative_gap_tolerance=0, absolute_gap_tolerance=1e-6)
    if math.isfinite(budget.deadline):
        parameters.time_limit = timedelta(seconds=min(1e8, max(0.01, budget.deadline - time.time())))
    if backend == "cp-sat":  # the other two search on one thread
        parameters.threads = budget.threads
        parameters.cp_sat.catch_sigint_signal = False
        if budget.work is not None:
            parameters.cp_sat.max_deterministic_time = budget.work * _CP_SAT_TIME_A_UNIT
    elif model.integer.any():
        parameters.node_limit = budget.nodes
    result = mathopt.solve(program, _SOLVERS[backend], params=parameters)
    if not result.has_primal_feasible_solution():
        is_proved = result.termination.reason == mathopt.TerminationReason.INFEASIBLE
        return Solution(infeasible=is_proved)  # CP-SAT's bound then reads 0, which is no bound
    values = np.array(result.variable_values(list(program.variables())))
    bound = result.termination.objective_bounds.dual_bound
    optimal = result.termination.reason == mathopt.TerminationReason.OPTIMAL
    return Solution(optimal, values, model.constant + bound if math.isfinite(bound) else None)


def _proto(model: Model, all_integer: bool) -> model_pb2.ModelProto:
    """CP-SAT has integers only. The LPs that it is given here have integral vertices, so that loses nothing."""
    matrix, lower, upper = model.constraints()
    matrix.sort_indices()
    entries, cost = matrix.tocoo(), model.cost
    proto = model_pb2.ModelProto()
    proto.variables.ids.extend(range(model.columns))
    proto.variables.lower_bounds.extend([0.0] * model.columns)
    proto.variables.upper_bounds.extend(model.upper.tolist())
    proto.variables.integers.extend((model.integer | all_integer).tolist())
    proto.objective.linear_coefficients.ids.extend(np.flatnonzero(cost).tolist())
    proto.objective.linear_coefficients.values.extend(cost[cost != 0].tolist())
    proto.linear_constraints.ids.extend(range(len(lower)))
    proto.linear_constraints.lower_bounds.extend(lower.tolist())
    proto.linear_constraints.upper_bounds.extend(upper.tolist())
    proto.linear_constraint_matrix.row_ids.extend(entries.row.tolist())
    proto.linear_constraint_matrix.column_ids.extend(entries.col.tolist())
    proto.linear_constraint_matrix.coefficients.extend(entries.data.tolist())
    return proto
