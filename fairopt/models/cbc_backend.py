"""CBC, through PuLP. It writes its files in the working folder, which the caller makes a temporary one."""

from __future__ import annotations

import math
import re
import time
import warnings
from pathlib import Path

import numpy as np
import pulp

from fairopt.models.model import Budget, Model, Solution
from fairopt.problem.errors import FairoptError
from fairopt.problem.messages import setting


def solve(model: Model, budget: Budget) -> Solution:
    deadline, threads = budget.deadline, budget.threads
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # of what PuLP 4 removes; the project requires 3
        problem, variables = _problem(model)
        limit = max(0.1, deadline - time.time()) if math.isfinite(deadline) else None
        parallel = threads if threads > 1 and len(variables) > 1_000 else None  # its threads take time to start
        solver = pulp.PULP_CBC_CMD(
            msg=False, timeLimit=limit, gapRel=0, threads=parallel, maxNodes=budget.nodes, logPath="cbc.log"
        )
        solver.tmpDir = "."  # PuLP splits its command line at spaces, so a full path may break it
        try:
            problem.solve(solver)
        except (OSError, pulp.PulpSolverError) as error:
            raise FairoptError(
                f"the back end cbc could not run ({error!s:.200}). On macOS, PuLP's CBC is built for Intel processors "
                "only, and needs Rosetta on Apple silicon.",
                f"Use {setting(backend='scip')} or {setting(backend='highs')}.",
            ) from None
    # `status` reads "Optimal" after a time limit too; only `sol_status` tells.
    optimal = problem.sol_status == pulp.LpSolutionOptimal
    values = np.array([variable.varValue or 0.0 for variable in variables])
    if optimal:
        return Solution(True, values, model.constant + float(model.cost @ values))
    printed = re.search(r"^Lower bound:\s+(-?\d+\.\d+)\s*$", Path("cbc.log").read_text(encoding="utf-8"), re.MULTILINE)
    feasible = problem.sol_status == pulp.LpSolutionIntegerFeasible
    return Solution(False, values if feasible else None, model.constant + float(printed[1]) if printed else None)


def _problem(model: Model) -> tuple[pulp.LpProblem, list[pulp.LpVariable]]:
    problem = pulp.LpProblem(model.name, pulp.LpMinimize)
    variables = [
        pulp.LpVariable(f"x{column}", 0, upper, pulp.LpInteger if integer else pulp.LpContinuous)
        for column, (upper, integer) in enumerate(zip(model.upper.tolist(), model.integer))
    ]
    problem += pulp.LpAffineExpression(zip(variables, model.cost.tolist()))
    matrix, lowers, uppers = model.constraints()
    terms = [(variables[column], value) for column, value in zip(matrix.indices.tolist(), matrix.data.tolist())]
    for start, end, lower, upper in zip(matrix.indptr, matrix.indptr[1:], lowers.tolist(), uppers.tolist()):
        sides = [(pulp.LpConstraintGE, lower), (pulp.LpConstraintLE, upper)]
        for sense, limit in [(pulp.LpConstraintEQ, lower)] if lower == upper else sides:
            if math.isfinite(limit):
                problem += pulp.LpConstraint(pulp.LpAffineExpression(terms[start:end]), sense, rhs=limit)
    return problem, variables
