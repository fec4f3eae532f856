"""What a given clustering costs, and which rules it breaks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import InitVar, dataclass, field
from typing import Any

from fairopt.problem import measures
from fairopt.problem.arrays import Ints
from fairopt.problem.errors import quoted
from fairopt.problem.problem import Problem
from fairopt.problem.result import Result
from fairopt.problem.standing import HasStanding, Standing


class _HasResult(HasStanding):
    """A slot keeps the result out of `vars`, which has the keys of the JSON."""

    __slots__ = ("result",)
    result: Result

    def __getstate__(self) -> dict[str, Any]:
        return vars(self)


@dataclass(frozen=True)
class Score(_HasResult):
    """What a given clustering costs, and which rules it breaks.

    Attributes
    ----------
    cost : int
        The weight of the similar pairs that are split, and of the dissimilar pairs that are together.
    error : float
        The cost as a share of all weight.
    imbalance : float
        The share of the vertices that are over their color's cap in their cluster.
    balance : float or None
        The least, over the clusters, of the smallest group's count over the largest group's.
    broken : list of dict
        Each has the `rule`, as on the command line, the `cluster` by its given name or None for all, and the `reason`.
    result : Result
        The same clustering with no bound, to plot or to join onto a frame. A copy or a pickle leaves it out.

    Examples
    --------
    >>> import fairopt
    >>> graph = fairopt.Instance.from_edges([(1, 2), (3, 4)], colors={1: "F", 2: "F", 3: "M", 4: "M"})
    >>> found = fairopt.score(graph, [{1, 2}, {3, 4}])
    >>> found.cost, found.balance, len(found.broken)
    (0, 0.0, 2)
    """

    cost: int
    error: float
    imbalance: float
    broken: list[dict[str, Any]]
    standing: InitVar[Standing | None] = None
    balance: float | None = field(default=None, kw_only=True)

    def __post_init__(self, standing: Standing | None) -> None:
        if standing:  # so that the fields are the keys of the JSON, as long as there are no others
            object.__setattr__(self, "standing", standing)

    @classmethod
    def of(cls, problem: Problem, labels: Ints, names: Sequence[str] = (), titles: Sequence[str] = ()) -> Score:
        """For labels from 0 up, which `names` may name. `titles` are theirs on a page: each fault's `group`."""
        instance, found = problem.instance, [(c, rule.words(), reason) for rule, c, reason in problem.faults(labels)]
        broken = [
            {"rule": words, "cluster": None if c is None else names[c] if names else str(c), "reason": reason}
            | ({"group": titles[c]} if titles and c is not None else {})
            for c, words, reason in sorted(found, key=lambda fault: -1 if fault[0] is None else fault[0])
        ]
        cost = measures.cost(instance, labels)
        return cls(
            cost,
            measures.error(instance, cost),
            problem.imbalance(labels),
            broken,
            instance.standing(cost, None, labels),
            balance=measures.balance(instance, labels),
        )

    def to_dict(self) -> dict[str, Any]:
        """Give the object that ``fairopt score --json`` prints.

        Returns
        -------
        dict
            It has only JSON's types.

        Examples
        --------
        >>> import fairopt
        >>> graph = fairopt.Instance.from_edges([(1, 2), (3, 4)], colors={1: "F", 2: "F", 3: "M", 4: "M"})
        >>> found = fairopt.score(graph, [{1, 2}, {3, 4}])
        >>> found.to_dict()["imbalance"]
        0.5
        """
        document = {key: getattr(self, key) for key in ("cost", "error", "imbalance", "balance", "broken")}
        return document | (self._standing.entries(with_bound=False) if self._standing else {})

    def __str__(self) -> str:
        rows = [("cost", self.cost), ("error", f"{self.error:.4f}"), ("imbalance", f"{self.imbalance:.4f}")]
        if own := self._standing:
            rows[:2] = [(own.title, own.figure(own.value))]
        if self.balance is not None:
            rows.append(("balance", f"{self.balance:.4f}"))
        lines = [f"{name:<12} {text}" for name, text in (*rows, ("broken", len(self.broken) or "no rule"))]
        for fault in self.broken:
            who = (
                "the clustering"
                if fault["cluster"] is None
                else fault.get("group") or f"cluster {quoted(fault['cluster'])}"
            )
            lines.append(f"  {who} breaks {fault['rule']}: {fault['reason']}")
        notes = self.result.notes if hasattr(self, "result") else ()
        return "\n".join([*lines, *(f"note: {note}" for note in notes)])
