"""OR-Tools' PDLP as the main engine's LP method, warm-started from the last primal and dual point."""

from __future__ import annotations

import numpy as np
from ortools.pdlp import solvers_pb2
from ortools.pdlp.python import pdlp
from scipy import sparse

from fairopt.exact.lp.matrix import Matrix
from fairopt.exact.lp.sweeps import Point
from fairopt.problem.arrays import Floats

ITERATIONS = 400  # in a round
SECONDS = 1.0  # in a round; PDLP cannot be interrupted, so this keeps Ctrl-C quick


def iterate(matrix: Matrix, objective: Floats, point: Point, iterations: int, seconds: float) -> Point:
    """Advance `point` in place by a few hundred iterations, and return it."""
    if not len(point.y):
        point.x[:] = objective < 0
        return point
    program = pdlp.QuadraticProgram()
    program.objective_vector = objective
    program.constraint_matrix = sparse.csr_matrix(
        (matrix.value.astype(float), matrix.column, matrix.start), shape=(len(point.y), len(point.x))
    ).tocsc()
    program.constraint_upper_bounds = matrix.rhs.astype(float)
    program.constraint_lower_bounds = np.where(matrix.equation, matrix.rhs, -np.inf)
    program.variable_lower_bounds = np.zeros_like(point.x)
    program.variable_upper_bounds = np.ones_like(point.x)
    parameters = solvers_pb2.PrimalDualHybridGradientParams()
    parameters.termination_criteria.iteration_limit = iterations
    parameters.termination_criteria.time_sec_limit = seconds
    start = pdlp.PrimalAndDualSolution()
    start.primal_solution, start.dual_solution = point.x, -point.y  # PDLP's multipliers of ≤ rows are negative
    solved = pdlp.primal_dual_hybrid_gradient(program, parameters, start)
    x = solved.primal_solution
    y = -solved.dual_solution
    if len(y) == len(point.y) and len(x) == len(point.x) and np.isfinite(x).all() and np.isfinite(y).all():
        point.x[:] = np.clip(x, 0, 1)
        point.y[:] = y
    return point
