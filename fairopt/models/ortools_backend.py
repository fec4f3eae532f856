"""GLOP, SCIP, HiGHS and CP-SAT, through OR-Tools' MathOpt."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from datetime import timedelta

import numpy as np
from ortools.math_opt import model_pb2
from ortools.math_opt.python import mathopt

from fairopt.models.matrix_form import Budget, MatrixForm, Outcome

_SOLVERS = {
    "glop": mathopt.SolverType.GLOP,
    "scip": mathopt.SolverType.GSCIP,
    "highs": mathopt.SolverType.HIGHS,
    "highs-interior": mathopt.SolverType.HIGHS,  # its interior point method, with no crossover to a vertex
    "cp-sat": mathopt.SolverType.CP_SAT,
}
_CP_SAT_TIME_A_UNIT = 0.5  # of its deterministic time, which runs slower than the clock
_INFEASIBLE = (mathopt.TerminationReason.INFEASIBLE, mathopt.TerminationReason.INFEASIBLE_OR_UNBOUNDED)


def solve(form: MatrixForm, backend: str, budget: Budget) -> Outcome:
    begun = time.time()
    program = mathopt_model(form)
    # Loading the model into the solver and freeing it are outside the solver's clock, and take about this long.
    deadline = budget.deadline - 2 * (time.time() - begun)
    parameters = _parameters(backend, budget._replace(deadline=deadline), is_lp=not form.integer.any())
    result = mathopt.solve(program, _SOLVERS[backend], params=parameters, msg_cb=_print if budget.log else None)
    if result.termination.reason in _INFEASIBLE:  # every variable has bounds
        return Outcome(infeasible=True)
    values = duals = None
    if result.has_primal_feasible_solution():
        values = np.array(result.variable_values(list(program.variables())))
    if result.has_dual_feasible_solution() and not form.integer.any():
        duals = np.array(result.dual_values(list(program.linear_constraints())))
    bound = result.termination.objective_bounds.dual_bound
    is_placeholder = backend == "cp-sat" and values is None and bound == 0  # it reads 0 before CP-SAT has any
    return Outcome(
        optimal=result.termination.reason == mathopt.TerminationReason.OPTIMAL,
        values=values,
        bound=bound if math.isfinite(bound) and not is_placeholder else None,
        duals=duals,
        nodes=max(0, result.solve_stats.node_count) if backend != "cp-sat" else None,
    )


def _parameters(backend: str, budget: Budget, is_lp: bool) -> mathopt.SolveParameters:
    parameters = mathopt.SolveParameters()
    if math.isfinite(budget.deadline):
        parameters.time_limit = timedelta(seconds=min(1e8, max(0.01, budget.deadline - time.time())))
    if not is_lp:
        parameters.relative_gap_tolerance, parameters.absolute_gap_tolerance = 0, 1e-6
    if backend == "highs-interior":
        parameters.lp_algorithm = mathopt.LPAlgorithm.BARRIER
        parameters.highs.string_options["run_crossover"] = "off"
    if backend == "cp-sat":  # the others search on one thread
        parameters.threads = budget.threads
        parameters.cp_sat.catch_sigint_signal = False
        parameters.cp_sat.linearization_level = 2  # or its LP leaves out rows over Booleans, such as the triangles
        if budget.work is not None:
            parameters.cp_sat.max_deterministic_time = budget.work * _CP_SAT_TIME_A_UNIT
    elif not is_lp:
        parameters.node_limit = budget.nodes
    return parameters


def _print(lines: Sequence[str]) -> None:
    print(*lines, sep="\n", flush=True)


def mathopt_model(
    form: MatrixForm, name: str = "", columns: Sequence[str] = (), rows: Sequence[str] = (), constant: int = 0
) -> mathopt.Model:
    """With these names, if any, for the variables and the rows."""
    form.matrix.sort_indices()
    entries, cost = form.matrix.tocoo(), form.cost
    proto = model_pb2.ModelProto(name=name)
    proto.variables.ids.extend(range(len(cost)))
    proto.variables.names.extend(columns)
    proto.variables.lower_bounds.extend(form.lower.tolist())
    proto.variables.upper_bounds.extend(form.upper.tolist())
    proto.variables.integers.extend(form.integer.tolist())
    proto.objective.offset = constant
    proto.objective.linear_coefficients.ids.extend(np.flatnonzero(cost).tolist())
    proto.objective.linear_coefficients.values.extend(cost[cost != 0].tolist())
    proto.linear_constraints.ids.extend(range(len(form.row_lower)))
    proto.linear_constraints.names.extend(rows)
    proto.linear_constraints.lower_bounds.extend(form.row_lower.tolist())
    proto.linear_constraints.upper_bounds.extend(form.row_upper.tolist())
    proto.linear_constraint_matrix.row_ids.extend(entries.row.tolist())
    proto.linear_constraint_matrix.column_ids.extend(entries.col.tolist())
    proto.linear_constraint_matrix.coefficients.extend(entries.data.tolist())
    return mathopt.Model.from_model_proto(proto)
