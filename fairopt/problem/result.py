"""What a method hands in, and the validated result that a user sees."""

from __future__ import annotations

import html
import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from fairopt.problem import measures
from fairopt.problem.arrays import Ints
from fairopt.problem.choices import BACKENDS
from fairopt.problem.instance import Instance
from fairopt.problem.messages import Message
from fairopt.problem.naming import page_titles
from fairopt.problem.problem import Problem
from fairopt.problem.rounding import gap_text
from fairopt.problem.standing import HasStanding, Standing

if TYPE_CHECKING:
    import pandas as pd

_SHOWN_MOVES = 40
Status = Literal["optimal", "feasible", "unfair"]


@dataclass(frozen=True)
class Fairlets:
    """The fairlets of a run of the paper's algorithm. `objective` is their model's optimum, or else `mcost`."""

    parts: list[list[str]]
    objective: int
    mcost: int
    fcost: int
    decomposition: str
    reduced: str


@dataclass(frozen=True)
class Answer:
    """A method's claim, before `solve` has checked it."""

    labels: Ints
    lower_bound: int | None = None
    certified: bool = False
    certificate_text: Iterable[bytes] | None = None
    fairlets: Fairlets | None = None
    guarantee: float | None = None
    sharp_bound: float | None = None
    in_expectation: bool = False  # whether the guarantee is for the mean of a randomized method
    notes: tuple[str, ...] = ()
    violation: float | None = None
    exempt: float | None = None
    backend: str | None = None  # where the method chose one itself
    found_by: str | None = None
    moved_bound: int | None = None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(HasStanding):
    """A clustering, and what is proved about it. Its cost and its fairness are recomputed from its labels.

    Attributes
    ----------
    assignment : dict
        Each vertex's cluster, by your own objects. `to_series` gives the same for pandas.
    clusters : list of list of str
        The ids in each cluster, as text.
    labels : list of int
        Each vertex's cluster, in the order of `instance.nodes`.
    status : str
        "optimal" if the cost is proved to be the least, and otherwise "feasible". It is "unfair" where a baseline or
        "fair-lp" breaks the rule.
    cost : int
        The weight of the similar pairs that are split, and of the dissimilar pairs that are together.
    lower_bound : int or None
        No fair clustering costs less. A heuristic has none.
    certified : bool
        Whether `verify` can check that bound.
    error : float
        The cost as a share of all weight.
    imbalance : float
        The share of the vertices that are over their color's cap in their cluster.
    balance : float or None
        The least, over the clusters, of the smallest group's count over the largest group's.
    instance : Instance
        What was solved.
    method, fairness : str
        The method, and the rule on shares.
    backend : str or None
        The back end that ran, if any.
    found_by : str
        Who found the clustering. For "ilp" that is the back end, or "search" where it found nothing as good in time.
        Otherwise it is the method.
    rules : dict
        The rules beyond shares, as keywords of `solve`.
    seed : int
        The seed of the run.
    seconds : float
        Its time.
    history : tuple
        The seconds, the cost and the bound at each change.
    notes : tuple of str
        What was cut short, or is worth a second look. Those on reading are in `instance.notes`.
    names : list of str
        The names of the clusters, where `fixed` or `start` gives any.
    start_cost : int or None
        The cost of `start`.
    moved : list of str, or None
        The ids that have left their cluster of `start`.
    moved_bound : int or None
        For "fewest-moves": no clustering that obeys the rules moves fewer.
    fairlets : object or None
        For "fairlets" and "cluster-first": their `parts`, the `objective` of their model, their median cost
        `mcost`, their fairlet cost `fcost`, and the names of the `decomposition` and the `reduced` step.
    guarantee, sharp_bound : float or None
        For an approximation: the proved factor on the optimum, and that of fairopt's tighter analysis.
    in_expectation : bool
        Whether those factors bound the mean of a randomized method.
    machine_checked : bool
        Whether Coq has checked those factors. That takes the cited factor of LP rounding or Pivot on trust.
    violation, exempt : float or None
        For "fair-lp": the most that a share is over its cap, as a part of the cap, and the share of the vertices that
        are exempt as singletons.

    Examples
    --------
    >>> import fairopt
    >>> graph = fairopt.Instance.from_edges([(1, 2), (3, 4)], colors={1: "F", 2: "F", 3: "M", 4: "M"})
    >>> result = fairopt.solve(graph, fairness="none")
    >>> result.status, result.cost, result.assignment
    ('optimal', 0, {1: 0, 2: 0, 3: 1, 4: 1})
    """

    instance: Instance
    status: Status
    cost: int
    lower_bound: int | None
    certified: bool
    error: float
    imbalance: float
    labels: list[int]
    method: str
    fairness: str
    seed: int
    seconds: float
    backend: str | None = None
    found_by: str = "given"
    fairlets: Fairlets | None = None
    guarantee: float | None = None
    sharp_bound: float | None = None
    in_expectation: bool = False
    machine_checked: bool = False
    notes: tuple[str, ...] = ()
    rules: dict[str, Any] = field(default_factory=dict)
    start_cost: int | None = None
    moved: list[str] | None = None
    moved_bound: int | None = None
    names: list[str] = field(default_factory=list)
    violation: float | None = None
    exempt: float | None = None
    history: tuple[tuple[float, int | None, int | None], ...] = ()
    _reports: tuple[str, ...] = ()  # the keys that its method adds to the JSON
    _certificate_text: Iterable[bytes] | None = None  # in pieces, since a long proof is kept on disk

    @cached_property
    def problem(self) -> Problem:
        return Problem.of(self.instance, self.fairness, **self.rules)

    @cached_property
    def clusters(self) -> list[list[str]]:
        """The ids in each cluster."""
        clusters: list[list[str]] = [[] for _ in range(max(self.labels) + 1)]
        for vertex, label in zip(self.instance.ids, self.labels):
            clusters[label].append(vertex)
        return clusters

    @cached_property
    def assignment(self) -> dict[Any, int]:
        """Each vertex's cluster, by your own objects, such as networkx nodes or a frame's index."""
        return dict(zip(self.instance.nodes, self.labels))

    @cached_property
    def balance(self) -> float | None:
        """The least, over the clusters, of the smallest group's count over the largest's. None without colors."""
        return measures.balance(self.instance, np.array(self.labels))

    @property
    def titles(self) -> list[str]:
        """What a page calls the clusters."""
        return page_titles(self.names, len(self.clusters))

    @cached_property
    def certificate(self) -> dict[str, Any] | None:
        """The proof for `verify`, from the `exact` method. Unless `certified`, it proves less than `lower_bound`."""
        return None if self._certificate_text is None else json.loads(b"".join(self._certificate_text))

    @cached_property
    def standing(self) -> Standing | None:
        return self.instance.standing(self.cost, self.lower_bound, np.array(self.labels))

    @property
    def gap(self) -> float | None:
        """(cost − lower_bound) / cost, or the same on the objective's own scale. None without a bound."""
        if self.standing and self.lower_bound != self.cost:  # at the optimum, only its rounding is left
            return self.standing.gap
        return None if self.lower_bound is None else (self.cost - self.lower_bound) / max(self.cost, 1)

    def to_dict(self) -> dict[str, Any]:
        """Give the object that ``fairopt solve --json`` prints.

        Returns
        -------
        dict
            It has only JSON's types.

        Examples
        --------
        >>> import fairopt
        >>> graph = fairopt.Instance.from_edges([(1, 2), (3, 4)], colors={1: "F", 2: "F", 3: "M", 4: "M"})
        >>> result = fairopt.solve(graph, fairness="none")
        >>> result.to_dict()["clusters"]
        [['1', '2'], ['3', '4']]
        """
        keys = "status cost lower_bound certified error imbalance balance clusters method fairness seed seconds"
        document = {key: getattr(self, key) for key in [*keys.split(), "backend", "found_by"]} | self._entries
        document |= {key: getattr(self, key) for key in self._reports}
        document |= {"fairlets": vars(self.fairlets).copy()} if self.fairlets else {}
        document |= {} if self.violation is None else {"violation": self.violation, "exempt": self.exempt}
        document |= {"rules": self.rules} if self.rules else {}
        document |= {} if self.start_cost is None else {"start_cost": self.start_cost}
        document |= {} if self.moved is None else {"moved": self.moved}
        document |= {"names": self.names} if self.names else {}
        return document | {"notes": [Message(note).typed for note in (*self.instance.notes, *self.notes)]}

    def to_rows(self) -> list[tuple[str, str, int | str]]:
        """One (id, color, cluster) a vertex. Overlapping groups are joined by commas. `--fixed` names the clusters."""
        clusters = [*map(self.titles.__getitem__, self.labels)] if "fixed" in self.rules else self.labels
        return list(zip(self.instance.ids, map(",".join, self.instance.colors), clusters))

    def to_frame(self) -> pd.DataFrame:
        """Give the table that a .csv result has. Its ids are text; `to_series` keeps your own objects.

        Returns
        -------
        pandas.DataFrame
            The columns id, color and cluster.

        Examples
        --------
        >>> import fairopt
        >>> graph = fairopt.Instance.from_edges([(1, 2), (3, 4)], colors={1: "F", 2: "F", 3: "M", 4: "M"})
        >>> result = fairopt.solve(graph, fairness="none")
        >>> result.to_frame()["id"].tolist()
        ['1', '2', '3', '4']
        """
        import pandas as pd

        return pd.DataFrame(self.to_rows(), columns=["id", "color", "cluster"])

    def to_series(self) -> pd.Series:
        """Give each vertex's cluster as a series that joins onto your own frame.

        Returns
        -------
        pandas.Series
            It is called "cluster", and its index holds your own objects.

        Examples
        --------
        >>> import fairopt
        >>> graph = fairopt.Instance.from_edges([(1, 2), (3, 4)], colors={1: "F", 2: "F", 3: "M", 4: "M"})
        >>> result = fairopt.solve(graph, fairness="none")
        >>> import pandas as pd
        >>> pd.DataFrame({"age": [30, 40]}, index=[4, 1]).join(result.to_series())["cluster"].tolist()
        [1, 0]
        """
        import pandas as pd

        index = self.instance.nodes
        if not isinstance(index, pd.Index):
            lengths = {len(node) if isinstance(node, tuple) else 0 for node in index}
            index = pd.Index(index, tupleize_cols=len(lengths) == 1)  # as pandas indexes a dict with such keys
        return pd.Series(self.labels, index=index, name="cluster")

    def summary(self) -> list[tuple[str, str]]:
        """The main facts, as (name, text) pairs."""
        own = self.standing
        rows = [("status", self.status), (own.title, own.figure(own.value)) if own else ("cost", str(self.cost))]
        if self.lower_bound is not None:
            title, bound = (own.bound_title, own.bound_figure) if own else ("lower bound", self.lower_bound)
            rows.append(
                (title, f"{bound} (gap {gap_text(self.gap or 0)}, {'' if self.certified else 'not '}certified)")
            )
        if self.start_cost is not None and own:
            rows.append(("start", str(self.instance.standing(self.start_cost))))
        elif self.start_cost is not None:
            saved = self.start_cost - self.cost
            change = f"{abs(saved)} {'less' if saved > 0 else 'more'}" if saved else "the same"
            rows.append(("start", f"cost {self.start_cost}; this costs {change}"))
        if self.moved is not None:
            titles, positions = self.titles, self.instance.positions
            moves = [f"{vertex} to {titles[self.labels[positions[vertex]]]}" for vertex in self.moved[:_SHOWN_MOVES]]
            rows.append(
                (
                    "moved",
                    f"{len(self.moved)}"
                    + ": " * bool(moves)
                    + "; ".join(moves + ["..."] * (len(moves) < len(self.moved))),
                )
            )
        if self.moved_bound is not None:
            rows.append(("moved bound", f"at least {self.moved_bound} must move"))
        if self.rules:
            rows.append(("rules", self.problem.words()))
        if parts := self.fairlets:
            measures = f"objective {parts.objective}, mcost {parts.mcost}, fcost {parts.fcost}"
            rows.append(("fairlets", f"{len(parts.parts)} by {parts.decomposition}: {measures}"))
        if "guarantee" in self._reports:
            caveat = ", in expectation" if self.in_expectation else ""
            rows.append(("guarantee", f"{self.guarantee:.12g} times the optimum{caveat}" if self.guarantee else "none"))
            rows += [("sharp bound", f"{self.sharp_bound:g} times the optimum{caveat}")] if self.sharp_bound else []
            if self.guarantee:
                cited = ", but for the cited factor of the color-blind step" if self.in_expectation else ""
                rows.append(("proof", f"machine-checked{cited}" if self.machine_checked else "not machine-checked"))
        if self.backend in BACKENDS:
            rows.append(("back end", self.backend))
        if self.found_by not in (self.method, "given"):
            rows.append(("found by", self.found_by))
        if self.violation is not None:
            rows.append(("violation", f"{self.violation:.2%} over a cap; {self.exempt:.1%} are exempt as singletons"))
        return [
            *rows,
            *([] if own else [("error", f"{self.error:.4f}")]),
            ("imbalance", f"{self.imbalance:.4f}"),
            *([] if self.balance is None else [("balance", f"{self.balance:.4f}")]),
            ("clusters", str(len(self.clusters))),
            ("run", f"{self.method}, fairness {self.fairness}, seed {self.seed}, {self.seconds:.2f} s"),
        ]

    def __repr__(self) -> str:
        found = self.standing or f"cost {self.cost}, bound {self.lower_bound}"
        return f"<Result: {self.status}, {found}, {len(self.clusters)} clusters>"

    def __str__(self) -> str:
        return "\n".join(f"{name:<12} {text}" for name, text in self.summary())

    def _repr_html_(self) -> str:
        # The classes stop MathJax from reading a $ in a group's name as mathematics.
        row = '<tr><th>{}</th><td style="text-align:left">{}</td></tr>'
        notes = [("note", note) for note in (*self.instance.notes, *self.notes)]
        rows = "".join(row.format(name, html.escape(text)) for name, text in self.summary() + notes)
        return f'<table class="tex2jax_ignore mathjax_ignore">{rows}</table>'


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `solve` or `optima`. It is a `KeyboardInterrupt`.

    Attributes
    ----------
    result : Result
        The best fair clustering so far, with a valid bound. From `optima` it is an `Optima`, with all that is known.

    Examples
    --------
    >>> import fairopt
    >>> def stop(progress):
    ...     raise KeyboardInterrupt
    >>> try:
    ...     fairopt.solve(fairopt.generate("random", n=80), progress=stop)
    ... except fairopt.Interrupted as interruption:
    ...     interruption.result.status
    'feasible'
    """

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.result,)
