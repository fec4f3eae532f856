"""A stronger rival than the textbook ILP: the same model, with triangle rows added as they are violated.

It solves the LP first, and asks for integers only if the LP's vertex is fractional. As a program, it takes a graph, a
rule, a time limit and a solver of OR-Tools', and prints the keys of `fairopt solve --json` that a benchmark reads.
"""

from __future__ import annotations

import json
import sys
import time
from typing import Any

import numpy as np

import fairopt
from fairopt.exact.textbook.ilp import textbook_model
from fairopt.models.backends import solver
from fairopt.models.lazy_rows import solve_lazily, vertex_of_face
from fairopt.models.matrix_form import Budget, Outcome
from fairopt.problem.problem import Problem


def prove(problem: Problem, backend: str, seconds: float) -> dict[str, Any]:
    budget, program = Budget(time.time() + seconds), textbook_model(problem)
    whole, relaxed, active = program.matrix_form(), program.relaxed().matrix_form(), ~program.is_lazy_row
    known: list[Outcome] = []
    if backend == "highs":
        found = solve_lazily(relaxed, active, solver("highs-interior", budget), known.append)
        if found.optimal:
            found = vertex_of_face(relaxed, active, found, solver("highs", budget))
    else:
        found = solve_lazily(relaxed, active, solver("glop", budget), known.append, tilts=True)
    if found.values is not None and not whole.accepts(found.values):
        found = solve_lazily(whole, active, solver(backend, budget), known.append)
    bound = max((program.trusted(program.constant + (own.bound or 0)) for own in known), default=None)
    cost = None if found.values is None else round(program.constant + whole.cost @ np.rint(found.values))
    status = "optimal" if cost is not None and cost == bound else "unknown"
    return {"status": status, "cost": cost, "lower_bound": bound, "certified": False}


if __name__ == "__main__":
    graph, fairness, limit, name = sys.argv[1:5]
    print(json.dumps(prove(Problem.of(fairopt.read(graph), fairness), name, float(limit))))
