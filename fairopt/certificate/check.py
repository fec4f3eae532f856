"""Check a certificate against an instance, in exact integers and with no solver."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import ROUND_UP, Context
from typing import Any

import numpy as np

from fairopt.certificate import version1
from fairopt.certificate.counts import Counts
from fairopt.certificate.document import Step, field, malformed, opened, require, steps_of, version_of
from fairopt.certificate.facts import Facts
from fairopt.certificate.gate import Range, number, numbers
from fairopt.certificate.region import Region, reduced_region, ruled_region
from fairopt.certificate.sparse import check_sparse
from fairopt.certificate.stars import check_stars
from fairopt.certificate.statement import compare_with_the_table, require_the_same, stated_problem, trust_warnings
from fairopt.certificate.tree import check_tree
from fairopt.problem import measures
from fairopt.problem.arrays import Ints, row_blocks
from fairopt.problem.errors import InputError, VerificationError
from fairopt.problem.instance import Instance
from fairopt.problem.limits import MAX_PROOF_VERTICES
from fairopt.problem.messages import Message
from fairopt.problem.problem import Problem
from fairopt.problem.rules.fairness import Fairness
from fairopt.problem.standing import HasStanding, Standing


@dataclass(frozen=True)
class Verdict(HasStanding):
    """What a certificate proves.

    Attributes
    ----------
    optimal : bool
        Whether the bound meets the cost.
    cost : int
        A fair clustering of this cost exists.
    lower_bound : int
        None costs less.
    fairness : str
        The rule on shares that this holds under.
    rules : str
        The other rules, as on the command line.
    keywords : dict
        The same, as `solve` takes them.
    warnings : tuple of str
        What was taken on trust.
    objective : str
        In words, unless it is plain disagreements.
    standing : object or None
        The `value` and the `bound` on the scale of that objective.

    Examples
    --------
    >>> import fairopt
    >>> graph = fairopt.Instance.from_edges([(1, 2), (3, 4)], colors={1: "F", 2: "F", 3: "M", 4: "M"})
    >>> verdict = fairopt.verify(fairopt.solve(graph))
    >>> verdict.optimal, verdict.cost
    (True, 4)
    """

    cost: int
    lower_bound: int
    fairness: str
    rules: str = ""  # those beyond shares, in the words of the command line
    keywords: dict[str, Any] = dataclasses.field(default_factory=dict, compare=False)  # the same, as `solve` takes them
    warnings: tuple[str, ...] = ()
    standing: Standing | None = None
    objective: str = ""  # in words, unless it is plain disagreements

    @property
    def optimal(self) -> bool:
        """Whether the bound meets the cost."""
        return self.cost == self.lower_bound

    def to_dict(self) -> dict[str, Any]:
        """Give the object that ``fairopt verify --json`` prints.

        Returns
        -------
        dict
            It has only JSON's types.

        Examples
        --------
        >>> import fairopt
        >>> graph = fairopt.Instance.from_edges([(1, 2), (3, 4)], colors={1: "F", 2: "F", 3: "M", 4: "M"})
        >>> verdict = fairopt.verify(fairopt.solve(graph))
        >>> verdict.to_dict()["lower_bound"]
        4
        """
        keys = "optimal cost lower_bound fairness rules keywords warnings".split() + ["objective"] * bool(
            self.objective
        )
        warnings = tuple(Message(warning).typed for warning in self.warnings)
        return {key: getattr(self, key) for key in keys} | {"warnings": warnings} | self._entries

    def __str__(self) -> str:
        rules = f"fairness {self.fairness}" + f" and {self.rules}" * bool(self.rules)
        rules += f", for {self.objective}" * bool(self.objective)
        best, found, ends = "least cost", str(self.cost), [str(self.lower_bound), str(self.cost)]
        if own := self.standing:
            best, found = f"{'greatest' if own.is_maximized else 'least'} {own.title}", own.figure(own.value)
            ends = list(own.interval())
            if own.bound is not None and own.bound != own.value:
                found += f", to within {Context(prec=1, rounding=ROUND_UP).create_decimal(own.bound - own.value):.0e}"
                found += " for rounding"
        if self.optimal:
            return f"Proved optimal: under {rules}, the {best} is {found}."
        return f"Proved a bound only: under {rules}, the {best} is at least {ends[0]} and at most {ends[1]}."


@dataclass(frozen=True)
class Request:
    """The rules that a certificate must be for, where they are given; and who hears of each step."""

    shares: Fairness | None
    others: Problem | None
    progress: Callable[[int], object] | None


def check_certificate(instance: Instance, certificate: object, request: Request) -> Verdict:
    """What a certificate proves."""
    if not isinstance(certificate, str | os.PathLike):
        return _verify(instance, certificate, request)
    try:
        with opened(certificate) as document:
            return _verify(instance, document, request)
    except (InputError, VerificationError) as error:
        raise error.within(os.fspath(certificate)) from None


def _verify(instance: Instance, document: Any, request: Request) -> Verdict:
    is_old = version_of(document) == 1
    require(
        field(document, "fingerprint", str) == instance.fingerprint,
        "it is for another instance: an id, a color, a weight or the objective differs. "
        "Read the graph with the options of the solve.",
    )
    problem = stated_problem(instance, document)
    require_the_same(problem, request.shares, request.others)
    warnings = compare_with_the_table(problem) if request.others is None else ()
    counts = [len(field(document, key, list)) for key in ("clusters", "parts")]
    require(max(counts) <= instance.n, "it has more clusters or parts than there are vertices")
    clusters = [_positions(cluster, instance) for cluster in field(document, "clusters", list)]
    labels = _partition(clusters, instance.n, "the clusters")
    require(problem.allows(labels), "its clustering is not fair")
    cost = number(document.get("cost"), Range(0, instance.total_weight), "its cost")
    require(measures.cost(instance, labels) == cost, "its clustering does not have the cost that it states")
    bound = number(document.get("lower_bound"), Range(0, cost), "its bound")

    steps = _announced(steps_of(document.get("steps", [] if is_old else None)), request.progress)
    if document["parts"]:
        _check_parts(problem, document, bound, steps)
    else:
        only_one = Counts.of(problem.primitives.membership, problem.primitives).sizes.tolist() == [instance.n]
        require(only_one, "it has no tree, although the rule allows more than one cluster")
    _require_the_end(steps)
    warnings += () if request.shares else trust_warnings(problem, are_rules_checked=not warnings)
    rules = problem.fairness.spec, problem.words(in_full=True), problem.keywords()
    return Verdict(
        cost,
        bound,
        *rules,
        tuple(map(Message, warnings)),
        instance.standing(cost, bound, labels),
        instance.objective.words(),
    )


def _announced(steps: Iterator[Step], progress: Callable[[int], object] | None) -> Iterator[Step]:
    for done, step in enumerate(steps):
        if progress:
            progress(done)
        yield step


def _require_the_end(steps: Iterator[Step]) -> None:
    require(next(steps, None) is None, "the tree has more nodes than branches")


def _check_parts(problem: Problem, document: dict[str, Any], claim: int, steps: Iterator[Step]) -> None:
    """Without fairness, parts with no positive pair between them are solved apart, and their bounds add up."""
    instance = problem.instance
    parts, reductions = document["parts"], field(document, "reductions", bool)
    order = _positions(field(document, "vertices", list), instance)
    _partition([order], instance.n, "the vertices")
    members = [
        numbers(field(part, "vertices", list), Range(0, instance.n - 1), "a part's vertex", instance.n)
        for part in parts
    ]
    part_of = np.empty(instance.n, dtype=np.int64)
    part_of[order] = _partition(members, instance.n, "the parts")
    # Under shares alone, every union of fair singletons is fair.
    unconstrained = not problem.primitives.beyond_shares and problem.allows(np.arange(instance.n))
    require(unconstrained or not (reductions or len(parts) > 1), "reductions are not valid under a fairness rule")
    for rows in row_blocks(instance.n):
        require(not ((instance.weights[rows] > 0) & (part_of[rows, None] != part_of)).any(), "its parts are connected")
    bounds = [number(part.get("lower_bound"), Range(0, claim), "a part's share of the bound") for part in parts]
    require(sum(bounds) == claim, "its parts' bounds do not add up to its own")

    for part, places, bound in zip(parts, members, bounds):
        if not bound:
            continue
        vertices = order[places]
        if part.get("stars") is True:
            check_stars(instance.weights, vertices, bound, steps)
        elif part.get("sparse") is True:
            check_sparse(instance.weights, vertices, None if unconstrained else problem, bound, next(steps, {}))
        else:
            require(len(places) <= MAX_PROOF_VERTICES, f"a part has more than {MAX_PROOF_VERTICES:,} vertices")
            weights = instance.weights[np.ix_(vertices, vertices)].astype(np.int64)
            # Its vertices are numbered as the part numbers them, whatever the order of the file.
            own = None if unconstrained else problem.reordered(vertices).primitives
            root = reduced_region(weights) if reductions else Region.everything(len(places))
            root = ruled_region(own) if own and own.beyond_shares else root
            facts = Facts(weights, own, bound)
            if version_of(document) == 1:
                check_tree(facts, root, own_steps := version1.steps(part, facts.n, facts.ranges.longest_list))
                _require_the_end(own_steps)
            else:
                check_tree(facts, root, steps)


def _positions(ids: Any, instance: Instance) -> Ints:
    if type(ids) is not list or not all(type(vertex) is str for vertex in ids):
        raise malformed("ids must be lists of strings")
    return np.array([instance.positions.get(vertex, -1) for vertex in ids], dtype=np.int64)


def _partition(parts: list[Ints], n: int, what: str) -> Ints:
    covers = parts and all(map(len, parts)) and np.array_equal(np.sort(np.concatenate(parts)), np.arange(n))
    require(covers, f"{what} do not hold every vertex exactly once")
    return measures.labels_of(parts, n)
