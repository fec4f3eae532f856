"""What a solver made of a model."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from fairopt.modeling.naming import Key
from fairopt.problem.messages import Message
from fairopt.rendering.text import printable

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown"]

SHOWN_LINES = 40


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Solution:
    """What `Model.solve` returns. It rests on a floating-point solver, and has no certificate.

    Attributes
    ----------
    status : str
        "optimal" or "infeasible". After a limit it is "feasible" with a point, and "unknown" without one.
    objective : float or None
        The value of the point, with the model's constant.
    bound : float or None
        No point has a smaller value. There may be a bound without a point.
    values : dict
        Each variable's value, under the keys of `Model.to_pulp`. It is empty without a point.
    duals : dict or None
        For an LP: by each row's name, the change of the objective as its right-hand side rises by one. The upper bound
        of ``x_a_b`` is the row ``upper_x_a_b``. A triangle row that never had to be added is left out.
    integral : bool or None
        Whether every value is a whole number. None without a point.
    nodes : int or None
        The nodes of branch and bound, as the solver counts them. CP-SAT has no such count.
    backend : str
        The solver that ran.
    seconds : float
        Its time. Starting its process takes about half a second more, except for a tiny model on GLOP or SCIP.
    notes : tuple of str
        What is worth a second look.

    Examples
    --------
    >>> import fairopt
    >>> ring = fairopt.Instance.from_edges(zip("abcde", "bcdea"))
    >>> solution = fairopt.model(ring, "ilp", relax=True).solve()
    >>> solution.objective, solution.integral, solution.values["a", "b"]
    (2.5, False, 0.5)
    """

    status: Status
    objective: float | None
    bound: float | None
    values: dict[Key, float]
    duals: dict[str, float] | None
    integral: bool | None
    nodes: int | None
    backend: str
    seconds: float
    notes: tuple[str, ...] = ()
    _nonzero: tuple[tuple[str, Key, float], ...] = ()  # each such variable's name, key and value
    _rows: dict[str, str] = field(default_factory=dict)  # the first rows with a dual, written out
    _constant: int = 0

    def to_dict(self) -> dict[str, Any]:
        """Give the object that ``fairopt model --json`` prints, but for its `partition`.

        Returns
        -------
        dict
            It has only JSON's types. Its `values` and `duals` are lists of those that are not 0.

        Examples
        --------
        >>> import fairopt
        >>> ring = fairopt.Instance.from_edges(zip("abcde", "bcdea"))
        >>> fairopt.model(ring, "lp").solve().to_dict()["values"][0]
        {'variable': 'x_a_b', 'key': ['a', 'b'], 'value': 0.5}
        """
        document = {key: getattr(self, key) for key in "status objective bound integral nodes backend seconds".split()}
        values = [{"variable": name, "key": [*map(str, key)], "value": value} for name, key, value in self._nonzero]
        duals = [{"row": name, "value": value} for name, value in (self.duals or {}).items() if value]
        return document | {
            "values": values,
            "duals": None if self.duals is None else duals,
            "notes": [Message(note).typed for note in self.notes],
        }

    def __repr__(self) -> str:
        return f"<Solution: {self.status}, objective {self.objective}, bound {self.bound}>"

    def __str__(self) -> str:
        rows = [
            ("status", self.status),
            ("objective", _number(self.objective)),
            ("bound", _number(self.bound)),
            ("integral", {True: "yes", False: "no", None: "-"}[self.integral]),
            ("nodes", _number(self.nodes)),
            ("run", f"{self.backend}, {self.seconds:.2f} s"),
        ]
        lines = [f"{name:<12} {text}" for name, text in rows]
        lines += _listing("variables", [(name, value, "") for name, _, value in self._nonzero])
        duals = [(name, value, self._rows.get(name, "")) for name, value in (self.duals or {}).items() if value]
        lines += _listing("duals", duals)
        if duals:
            lines.append("Taking these multiples of the rows from the objective leaves no variable a negative cost.")
            lines.append(f"So the bound is the constant {self._constant} plus each dual times its right-hand side.")
        return "\n".join(lines)

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return {"text/plain": printable("\n".join([str(self), *(f"note: {note}" for note in self.notes)]))}


def _number(value: float | None) -> str:
    return "-" if value is None else f"{value:.15g}"


def _listing(title: str, entries: list[tuple[str, float, str]]) -> list[str]:
    if not entries:
        return []
    shown = [(name, f"{value:.6g}", row) for name, value, row in entries[:SHOWN_LINES]]
    names, values = (max(len(entry[column]) for entry in shown) for column in (0, 1))
    lines = ["", f"{title} that are not 0:"]
    lines += [f"  {name:<{names}}  {value:>{values}}   {row}".rstrip() for name, value, row in shown]
    if len(entries) > len(shown):
        lines.append(f"  ... and {len(entries) - len(shown):,} more")
    return lines
