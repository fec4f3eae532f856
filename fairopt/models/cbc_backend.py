"""CBC, through PuLP. It writes its files in the working folder, which the caller makes a temporary one.

CBC gets one thread. These models spend their time at the root, and PuLP's build for Windows can hang with more.
"""

from __future__ import annotations

import contextlib
import math
import os
import re
import threading
import time
import warnings
from collections.abc import Iterator, Sequence

import numpy as np
import pulp

from fairopt.models.matrix_form import Budget, Keep, MatrixForm, Outcome
from fairopt.problem.errors import FairoptError
from fairopt.problem.messages import setting

_NUMBER = r"(-?\d+(?:\.\d+)?(?:e[-+]\d+)?)"
_BOUNDS = re.compile(
    rf"(?:^Continuous objective value is|^Lower bound:|best possible|^Cbc0013I .* to) +{_NUMBER}(?=[\s)])", re.MULTILINE
)
_POINTS = re.compile(rf"Integer solution of {_NUMBER} ")
_PRINTED_PRECISION = 1e-5  # some lines have six digits
_LONGEST_LINE = 200


def solve(form: MatrixForm, budget: Budget, keep: Keep) -> Outcome:
    rows, is_lp = [f"r{row}" for row in range(len(form.row_lower))], not form.integer.any()
    problem, variables = pulp_problem("model", form, [f"x{column}" for column in range(len(form.cost))], rows)
    limit = max(0.1, budget.deadline - time.time()) if math.isfinite(budget.deadline) else None
    with _no_deprecation_warnings(), contextlib.closing(_Log(budget.log, keep)) as printed:
        solver = pulp.PULP_CBC_CMD(msg=False, timeLimit=limit, gapRel=0, maxNodes=budget.nodes)
        solver.tmpDir = "."  # PuLP splits its command line at spaces, so a full path may break it
        solver.get_pipe = lambda: printed.sink
        try:
            problem.solve(solver)
        except (OSError, pulp.PulpSolverError) as error:
            raise FairoptError(
                f"the back end cbc could not run ({error!s:.200}). On macOS, PuLP's CBC is built for Intel processors "
                "only, and needs Rosetta on Apple silicon.",
                f"Use {setting(backend='scip')} or {setting(backend='highs')}.",
            ) from None
        duals = np.array([row.pi or 0.0 for row in problem.constraints.values()]) if is_lp else None
    values, log = np.array([variable.varValue or 0.0 for variable in variables]), printed.text
    counted = re.search(r"^Enumerated nodes: +(\d+)", log, re.MULTILINE)
    nodes = int(counted[1]) if counted else 0
    # `status` reads "Optimal" after a time limit too; only `sol_status` tells.
    if problem.sol_status == pulp.LpSolutionOptimal:
        return Outcome(True, values, float(form.cost @ values), duals=duals, nodes=nodes)
    if problem.status == pulp.LpStatusInfeasible:
        return Outcome(infeasible=time.time() < budget.deadline)  # preprocessing says so too when time runs out
    has_point = problem.sol_status == pulp.LpSolutionIntegerFeasible and not is_lp and form.accepts(values)
    return Outcome(False, values if has_point else None, logged_bound(log), nodes=nodes)


def logged_bound(log: str) -> float | None:
    """The best bound in a log, which may be cut off. After a restart, a bound holds only up to the best point."""
    bounds = [float(text) for text in _BOUNDS.findall(log) if abs(float(text)) < 1e40]
    if not bounds:
        return None
    bound = min([max(bounds), *map(float, _POINTS.findall(log))])
    return bound - _PRINTED_PRECISION * abs(bound)


class _Log:
    """What CBC prints, read as it comes. CBC overruns its limit and is then killed, so each bound is kept at once.

    CBC holds its lines back unless it writes to a terminal, so it gets one wherever the system has them.
    """

    def __init__(self, prints: bool, keep: Keep) -> None:
        self.text, self._prints, self._keep = "", prints, keep
        self._source, sink = os.openpty() if hasattr(os, "openpty") else os.pipe()
        self.sink = os.fdopen(sink, "wb")
        self._thread = threading.Thread(target=self._follow, daemon=True)
        self._thread.start()

    def _follow(self) -> None:
        with contextlib.suppress(OSError):  # that is how a terminal ends
            while piece := os.read(self._source, 1 << 16):
                # The log names CBC's own path in the system's code page, and all that matters is ASCII.
                text = piece.decode("ascii", errors="backslashreplace").replace("\r", "")
                self.text += text
                if self._prints:
                    print(text, end="", flush=True)
                if _BOUNDS.search(self.text, max(0, len(self.text) - len(text) - _LONGEST_LINE)):
                    self._keep(Outcome(bound=logged_bound(self.text)))

    def close(self) -> None:
        self.sink.close()
        self._thread.join()
        os.close(self._source)


def pulp_problem(
    name: str, form: MatrixForm, columns: Sequence[str], rows: Sequence[str], constant: int = 0
) -> tuple[pulp.LpProblem, list[pulp.LpVariable]]:
    """With these names for the variables and the rows. Each row is an equation, or has one side."""
    with _no_deprecation_warnings():
        problem = pulp.LpProblem(name, pulp.LpMinimize)
        variables = [
            pulp.LpVariable(column, lower, upper, pulp.LpInteger if integer else pulp.LpContinuous)
            for column, lower, upper, integer in zip(columns, form.lower.tolist(), form.upper.tolist(), form.integer)
        ]
        problem.setObjective(pulp.LpAffineExpression(zip(variables, form.cost.tolist()), constant))
        matrix = form.matrix
        terms = [(variables[column], value) for column, value in zip(matrix.indices.tolist(), matrix.data.tolist())]
        senses = {"=": pulp.LpConstraintEQ, ">=": pulp.LpConstraintGE, "<=": pulp.LpConstraintLE}
        for row, start, end, (sense, limit) in zip(rows, matrix.indptr, matrix.indptr[1:], form.sides()):
            problem.addConstraint(pulp.LpConstraint(terms[start:end], senses[sense], rhs=limit), row)
    return problem, variables


@contextlib.contextmanager
def _no_deprecation_warnings() -> Iterator[None]:
    """They are of what PuLP 4 removes, and the project requires 3."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        yield
