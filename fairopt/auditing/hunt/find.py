"""A find: an instance on which an algorithm does badly, and the file that keeps it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from fairopt.auditing.analysis import Reference
from fairopt.auditing.hunt.choices import Cost
from fairopt.auditing.measure import ratio
from fairopt.formats.writing.atomic import PathLike, check_destination
from fairopt.formats.writing.write import write_instance_file
from fairopt.problem.arrays import Ints
from fairopt.problem.instance import Instance
from fairopt.problem.problem import Problem
from fairopt.problem.signatures import public

VERSION = 1


@dataclass(frozen=True)
class WorstCase:
    """An instance on which an algorithm does badly.

    Attributes
    ----------
    instance : Instance
        The instance.
    pipeline, fairness : str
        The algorithm and the rule.
    cost : float
        The algorithm's expected cost when its ties fall badly.
    optimum : int
        The least cost of a fair clustering.
    ratio : float
        The cost over the optimum. It is infinite against an optimum of 0.
    fairlets : list of list of str
        The fairlets that lead to that cost.
    interval : pair of float, or None
        None where the ratio is exact. Otherwise the ratio lies in it, with a confidence of 99.9%.
    status, message : str
        As in an `AuditRow`. A run that is "unfair" or ends in an "error" has no ratio, which is then NaN.
    seed : int
        For an algorithm of your own, the seed of its worst run.
    choices : dict
        What a replay needs, under the keys of the file: how the ties fell, or the answers of your own algorithm.
    faults : tuple of WorstCase
        For an algorithm of your own, one find for each other way in which it went wrong, such as a cost against an
        optimum of 0.

    Examples
    --------
    >>> import fairopt
    >>> found = fairopt.worst_case(4, pipeline="exact")
    >>> found.instance.n, found.interval
    (4, None)
    """

    instance: Instance
    pipeline: str
    fairness: str
    cost: float
    optimum: int
    ratio: float
    fairlets: list[list[str]]
    interval: tuple[float, float] | None = None
    status: str = "exact"
    message: str = ""
    seed: int = 0
    choices: dict[str, Any] = field(default_factory=dict, repr=False)
    faults: tuple[WorstCase, ...] = ()

    @classmethod
    def _of(cls, problem: Problem, name: str, cost: Cost, best: Reference, choices: dict[str, Any]) -> WorstCase:
        mean, margin = round(cost.mean, 9), cost.margin or 0
        interval = None
        if cost.margin is not None or not best.proved:
            interval = _ratio(max(0, mean - margin), best.cost), _ratio(mean + margin, best.lower_bound)
        found, fairlets = _ratio(mean, best.cost), choices.get("fairlets", [])
        status = "unbounded" if math.isinf(found) else "exact" if best.proved else "unproved"
        rule = problem.fairness.spec
        return cls(problem.instance, name, rule, mean, best.cost, found, fairlets, interval, status, choices=choices)

    @property
    def _figures(self) -> dict[str, Any]:
        """In JSON's types, which have no infinity."""
        cost, found, *ends = (x if math.isfinite(x) else None for x in (self.cost, self.ratio, *(self.interval or ())))
        figures = {"cost": cost, "optimum": self.optimum, "ratio": found, "interval": ends or None}
        words = {"pipeline": self.pipeline, "fairness": self.fairness, "status": self.status, "message": self.message}
        return words | {"seed": self.seed} | figures

    @public
    def write(self, path: PathLike) -> None:
        """Keep it as one file, for ``replay`` in `audit` and `explain`. Any command reads its graph and rule.

        Parameters
        ----------
        path : path
            A .json file.

        Raises
        ------
        InputError
            The file cannot be written.

        Examples
        --------
        >>> import fairopt
        >>> fairopt.worst_case(4, pipeline="exact").write("find.json")
        >>> fairopt.audit(replay="find.json").holds
        True
        """
        check_destination(path, (".json",))
        write_instance_file(
            self.instance, path, self.fairness, find={"version": VERSION} | self._figures | self.choices
        )


def _ratio(cost: float, optimum: int) -> float:
    return math.inf if (found := ratio(cost, optimum)) is None else found


def by_id(instance: Instance, parts: Iterable[Ints]) -> list[list[str]]:
    return [[instance.ids[v] for v in part] for part in parts]
