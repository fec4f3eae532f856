"""`model`: any of the project's LP/MILP models, as an object that can be solved or handed to another library."""

from __future__ import annotations

import html
import inspect
import math
import re
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Unpack, get_args

import numpy as np

from fairopt.formats.config import Config, configurable
from fairopt.formats.tables.links import read_problem
from fairopt.methods.options import check_run_options
from fairopt.modeling.catalog import Built, build
from fairopt.modeling.naming import ByVertices, Key, plain_words
from fairopt.modeling.solution import SHOWN_LINES, Solution, Status
from fairopt.models.backends import backend_for, solve_program
from fairopt.models.matrix_form import Outcome
from fairopt.problem.arrays import Floats
from fairopt.problem.choices import BACKENDS, Backend, ModelName
from fairopt.problem.errors import InputError, require_choice
from fairopt.problem.graphs import Graph, NodeColors
from fairopt.problem.instance import Instance, as_instance
from fairopt.problem.messages import Message
from fairopt.problem.rules.fairness import FairnessSpec
from fairopt.problem.rules.keywords import takes_rules
from fairopt.problem.rules.registry import Rules
from fairopt.problem.signatures import public
from fairopt.runtime.cores import usable_cores
from fairopt.runtime.watch import Limits, Watch

_WHOLE = 1e-5  # a solver's value that is this near to a whole number is one
_SHOWN_TERMS = 12
_DIGITS = 9  # the decimals beyond these are a solver's noise


class Model:
    """One LP or MILP for one instance, from `fairopt.model`. Printing it shows its formulation and its size.

    Attributes
    ----------
    name : str
        Which model it is.
    instance : Instance
        What it is for.
    relaxed : bool
        Whether it is an LP.
    constant : int
        The part of the objective that no variable changes.

    Examples
    --------
    >>> import fairopt
    >>> ring = fairopt.Instance.from_edges(zip("abcde", "bcdea"))
    >>> fairopt.model(ring, "ilp")
    <Model: ilp, a MILP with 10 variables and 30 rows>
    """

    def __init__(self, name: str, instance: Instance, built: Built) -> None:
        self.name, self.instance = name, instance
        self.relaxed, self.constant = built.program.is_lp, built.program.constant
        self._built, self._program = built, built.program
        self._words = plain_words(instance.ids, "v"), plain_words(instance.groups, "color")

    @cached_property
    def _columns(self) -> ByVertices[int]:
        variables = self._program.variables(list(self.instance.nodes), self.instance.groups)
        return ByVertices((key, column) for column, (_, key) in enumerate(variables))

    @cached_property
    def _variable_names(self) -> list[str]:
        return self._program.variable_names(*self._words)

    @public
    def solve(
        self,
        backend: Backend = "ortools",
        *,
        time_limit: float | None = None,
        work_limit: float | None = None,
        threads: int | None = None,
        log: bool = False,
    ) -> Solution:
        """Solve the model as it stands. The LP of a clustering of over 25 vertices gets its triangle rows lazily.

        Parameters
        ----------
        backend : str, default "ortools"
            "cbc", "scip" and "highs" solve any model, "glop" an LP and "cp-sat" a MILP. "ortools" is SCIP for a MILP,
            GLOP for an LP, and HiGHS for an LP with lazy rows.
        time_limit : float, optional
            In seconds. By default there is none.
        work_limit : float, optional
            Stop a MILP after about this many seconds' worth of nodes, so that a run repeats its result.
        threads : int, optional
            The most cores for CP-SAT. The other solvers use one.
        log : bool, default False
            Whether to print the solver's own log to standard error.

        Returns
        -------
        Solution
            The value, the bound, the point and the duals.

        Raises
        ------
        InputError
            The back end cannot solve this kind of model.

        Examples
        --------
        >>> import fairopt
        >>> ring = fairopt.Instance.from_edges(zip("abcde", "bcdea"))
        >>> fairopt.model(ring, "ilp").solve("highs").objective
        3.0
        """
        require_choice("back end", backend, BACKENDS, "backend")
        check_run_options(time_limit, 0, threads, work_limit)
        solver, notes = backend_for(self._program, backend), []
        watch = Watch(*Limits.of(time_limit, work_limit, math.inf), log=log)
        outcome = solve_program(self._program, solver, watch, threads or usable_cores())
        if outcome.seconds is None:
            outcome = outcome._replace(seconds=watch.seconds)
        if self.relaxed and outcome.optimal and outcome.duals is None:
            other = backend_for(self._program, "ortools")
            outcome = outcome._replace(duals=solve_program(self._program, other, watch).duals)
            notes.append(f"OR-Tools gives no duals for {solver}, so these are from {other}")
        return self._solution(outcome, solver, notes)

    def _solution(self, outcome: Outcome, solver: str, notes: list[str]) -> Solution:
        program, bound, objective, point = self._program, outcome.bound, None, np.zeros(0)
        status: Status = "infeasible" if outcome.infeasible else "unknown"
        if bound is not None:
            bound = max(0.0, round(bound, _DIGITS)) if self.relaxed else float(program.trusted(bound))
        if outcome.values is not None:
            whole = np.rint(outcome.values) + 0.0  # the sum has no negative zero
            point = np.where((abs(outcome.values - whole) < _WHOLE) | (not self.relaxed), whole, outcome.values)
            objective = round(self.constant + float(program.cost @ point), 6)
            bound = objective if self.relaxed and outcome.optimal else bound
            status = "optimal" if bound == objective else "feasible"
        if outcome.optimal and status != "optimal":
            notes.append(f"{solver} calls this optimal, but weights this large are beyond its tolerances")
        if not outcome.is_vertex:
            notes.append("the point is optimal but need not be a vertex, so its fractions may only show ties")
        values = point.round(_DIGITS).tolist()
        return Solution(
            status=status,
            objective=objective,
            bound=bound,
            values=ByVertices(zip(self._columns, values)),
            duals=None if outcome.duals is None else self._named_duals(outcome.duals),
            integral=None if objective is None else all(value.is_integer() for value in values),
            nodes=outcome.nodes if not self.relaxed else 0,
            backend=solver,
            seconds=round(outcome.seconds or 0.0, 4),
            notes=tuple(map(Message, notes)),
            _rows={} if outcome.duals is None else self._written_rows(outcome.duals),
            _constant=self.constant,
            _nonzero=tuple(entry for entry in zip(self._variable_names, self._columns, values) if entry[2]),
        )

    def _named_duals(self, duals: Floats) -> dict[str, float]:
        """A variable with a negative reduced cost presses on its upper bound, which then has that dual."""
        is_added = ~np.isnan(duals)
        names = self._program.row_names(*self._words, is_added) + [f"upper_{name}" for name in self._variable_names]
        of_bounds = np.minimum(0, self._program.matrix_form().reduced_costs(duals))
        return dict(zip(names, (np.append(duals[is_added], of_bounds).round(_DIGITS) + 0.0).tolist()))

    def _written_rows(self, duals: Floats) -> dict[str, str]:
        """The first rows and upper bounds that have a dual, as on a blackboard."""
        form, names = self._program.matrix_form(), self._variable_names
        pressed = np.flatnonzero(form.reduced_costs(duals).round(_DIGITS) < 0)[:SHOWN_LINES]
        written = {f"upper_{names[column]}": f"{names[column]} <= {form.upper[column]:g}" for column in pressed}
        is_used = np.abs(duals).round(_DIGITS) > 0
        is_shown = is_used & (np.cumsum(is_used) <= SHOWN_LINES)
        shown = form.with_rows(is_shown)
        for name, row, (sense, limit) in zip(
            self._program.row_names(*self._words, is_shown), shown.matrix, shown.sides()
        ):
            terms = [_term(value, names[column]) for column, value in zip(row.indices, row.data)]
            left = terms if len(terms) <= _SHOWN_TERMS else [*terms[: _SHOWN_TERMS - 2], "+ ..."]
            written[name] = f"{' '.join(left).removeprefix('+ ')} {sense} {limit + 0.0:g}"
        return written

    def to_pulp(self) -> tuple[Any, dict[Key, Any]]:
        """Give the model as a problem of PuLP's, to extend and solve there.

        Returns
        -------
        problem : pulp.LpProblem
            It has every row, and its objective has the constant. Each call makes a new one.
        variables : dict
            By tuples of your own vertices, such as ``x[u, v]``. A pair is listed once, and is found in either order.

        Examples
        --------
        >>> import fairopt
        >>> ring = fairopt.Instance.from_edges(zip("abcde", "bcdea"))
        >>> problem, x = fairopt.model(ring, "ilp").to_pulp()
        >>> problem += x["a", "c"] == 1
        >>> x["c", "a"].name, problem.objective.constant
        ('x_a_c', 5)
        """
        # PuLP loads highspy where that is installed, and some of its versions break a later import of OR-Tools.
        from fairopt.models import ortools_backend  # noqa: F401
        from fairopt.models.cbc_backend import pulp_problem

        program, rows = self._program, self._program.row_names(*self._words)
        problem, variables = pulp_problem(
            program.name, program.matrix_form(), self._variable_names, rows, self.constant
        )
        return problem, ByVertices(zip(self._columns, variables))

    def to_ortools(self) -> tuple[Any, dict[Key, Any]]:
        """Give the model as one of OR-Tools' MathOpt, to extend and solve there.

        Returns
        -------
        problem : ortools.math_opt.python.mathopt.Model
            It has every row, and its objective has the constant. Each call makes a new one.
        variables : dict
            As for `to_pulp`.

        Examples
        --------
        >>> import fairopt
        >>> ring = fairopt.Instance.from_edges(zip("abcde", "bcdea"))
        >>> from ortools.math_opt.python import mathopt
        >>> problem, x = fairopt.model(ring, "lp").to_ortools()
        >>> round(mathopt.solve(problem, mathopt.SolverType.GLOP).objective_value(), 6)
        2.5
        """
        from fairopt.models.ortools_backend import mathopt_model

        program, rows = self._program, self._program.row_names(*self._words)
        problem = mathopt_model(program.matrix_form(), program.name, self._variable_names, rows, self.constant)
        return problem, ByVertices(zip(self._columns, problem.variables()))

    @public
    def partition(self, values: Mapping[Key, Any]) -> list[list[Any]]:
        """Give the clusters or the fairlets that an integral point stands for.

        Parameters
        ----------
        values : dict
            A number for each key of `to_pulp`, where one that is left out is 0. PuLP's solved variables serve as well.

        Returns
        -------
        list of list
            Your own vertices: in clusters for "ilp" and its relaxations, and in fairlets for the other models. Give
            clusters to `score`, and fairlets to ``solve(method="fairlets", fairlets=...)``.

        Raises
        ------
        InputError
            A value is fractional, or the point stands for no partition.

        Examples
        --------
        >>> import fairopt
        >>> ring = fairopt.Instance.from_edges(zip("abcde", "bcdea"))
        >>> fairopt.model(ring, "ilp").partition({("a", "b"): 1, ("c", "d"): 1})
        [['a', 'b'], ['c', 'd'], ['e']]
        """
        if not values and self._program.columns:
            raise InputError("there are no values.", "Solve the model first, and check that the solver found a point.")
        point = np.zeros(self._program.columns)
        for key, given in values.items():
            try:
                point[self._columns[key]] = _whole_number(key, getattr(given, "varValue", given))
            except KeyError:
                advice = "Use the keys of `to_pulp`, `to_ortools` or a solution's `values`."
                raise InputError(f"the model has no variable {key!r:.80}.", advice) from None
        nodes = list(self.instance.nodes)
        return [[nodes[v] for v in sorted(part)] for part in self._built.parts(point)]

    def _headline(self) -> str:
        kind, rows = "an LP" if self.relaxed else "a MILP", self._program.row_counts.total()
        return f"{self.name}, {kind} with {self._program.columns:,} variables and {rows:,} rows"

    def __repr__(self) -> str:
        return f"<Model: {self._headline()}>"

    def __str__(self) -> str:
        counts = ", ".join(f"{count:,} {kind}" for kind, count in self._program.row_counts.items())
        statement = inspect.cleandoc(self._program.statement or "")
        if self.relaxed:
            statement = re.sub(r"∈ \{0, (?:1, )?(\d)\}", r"∈ [0, \1]", statement)
        headline = f"{self._headline()}: {counts}" if counts else self._headline()
        return "\n".join([headline, "", statement, *self._built.remarks])

    def _repr_html_(self) -> str:
        return f'<pre class="tex2jax_ignore mathjax_ignore">{html.escape(str(self))}</pre>'


def _term(coefficient: float, variable: str) -> str:
    sign = "-" if coefficient < 0 else "+"
    return f"{sign} {variable}" if abs(coefficient) == 1 else f"{sign} {abs(coefficient):g} {variable}"


def _whole_number(key: Key, value: Any) -> int:
    if not isinstance(value, int | float | np.number | np.bool_) or not math.isfinite(value):
        raise InputError(f"the value of {key!r:.80} is {value!r:.40}.", "Solve the model, and give numbers.")
    if abs(value - round(float(value))) > _WHOLE:
        advice = "Only an integral point stands for a partition, so solve the model without relaxing it."
        raise InputError(f"the value of {key!r:.80} is {value:g}.", advice)
    return round(float(value))


@public
@takes_rules
@configurable
def model(
    instance: Instance | Graph,
    name: ModelName = "ilp",
    *,
    color: NodeColors | None = None,
    fairness: FairnessSpec = None,
    relax: bool = False,
    config: Config | None = None,
    **rules: Unpack[Rules],
) -> Model:
    """Build one of the LP/MILP models, to solve, to relax, or to extend in PuLP or OR-Tools.

    Parameters
    ----------
    instance : Instance or networkx graph
        The pairs and the colors.
    name : str, default "ilp"
        "ilp" is the textbook model, with n²/2 variables and about n³/2 rows, and "lp" and "fair-lp" are its relaxation.
        "two-factor", "matching", "repeated-matching", "hub" and "partition" find fairlets, and "match-one-color" is
        that method's matching.
    color : str, list of str, dict or Series, optional
        The colors of a networkx graph, as for `solve`.
    fairness : str, float or dict, optional
        The share of a cluster that each color may have, as for `solve`. The default is ``"1/2"`` with colors.
    relax : bool, default False
        Whether to drop the demand for whole numbers, which makes the model an LP.
    config : path or dict, optional
        Keywords for whatever the call leaves out: a TOML file, a result file or a dict.
    **rules
        The rules beyond shares, such as `size` and `apart`. Only "ilp" and "lp" take them.

    Returns
    -------
    Model
        It is not solved yet.

    Raises
    ------
    InputError
        The model does not fit the rules, or the instance is too large for it.
    InfeasibleError
        No clustering obeys the rules.

    Examples
    --------
    >>> import fairopt
    >>> ring = fairopt.Instance.from_edges(zip("abcde", "bcdea"))
    >>> [fairopt.model(ring, "ilp", relax=relax).solve().objective for relax in (True, False)]
    [2.5, 3.0]
    """
    require_choice("model", name, get_args(ModelName))
    problem = read_problem(as_instance(instance, color), fairness, rules)
    built = build(name, problem)
    return Model(name, problem.instance, built._replace(program=built.program.relaxed()) if relax else built)
