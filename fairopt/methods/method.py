"""What a method declares about itself, and what it is given.

A method's module imports its algorithm only when it runs. Together those take seconds to load, and `--help` lists all.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Literal

from fairopt.problem.limits import MAX_VERTICES

if TYPE_CHECKING:
    import numpy as np

    from fairopt.approximations.algorithm import Job, Prepared
    from fairopt.formats.tables.clustering import Clustering
    from fairopt.problem.arrays import Ints
    from fairopt.problem.instance import Instance
    from fairopt.problem.problem import Problem
    from fairopt.problem.result import Answer
    from fairopt.runtime.watch import Watch


@dataclass(frozen=True)
class Start:
    as_read: Clustering  # with its clusters' names, and without its newcomers
    labels: Ints  # with each newcomer in the cluster that it is drawn to most
    obeys: bool
    notes: list[str]


@dataclass(frozen=True, kw_only=True)
class Task:
    """One run of one method."""

    problem: Problem
    name: str
    method: Method
    seed: int
    rng: np.random.Generator
    watch: Watch
    threads: int
    start: Start | None  # the user's, which may break the rules
    first: Ints | None  # a clustering that obeys them, to begin with
    backend: str | None = None
    decomposition: str | None = None
    reduced: str | None = None
    reduced_weights: str | None = None

    @property
    def instance(self) -> Instance:
        return self.problem.instance


@dataclass(frozen=True, kw_only=True)
class Method:
    run: Callable[[Task], Answer | None]  # None, or raising Stopped, where it was stopped with no answer
    honors: Literal["no rule", "shares, nearly", "shares", "every rule"] = "shares"
    takes: tuple[str, ...] = ()  # of the keywords start, decomposition, reduced and reduced_weights
    backends: tuple[str, ...] = ()
    repairs_start: bool = False  # whether it takes a start that breaks the rules, and then honors every rule
    default_seconds: float = math.inf
    most_vertices: int = MAX_VERTICES
    certifies: bool = False  # whether it leaves a certificate
    reports: tuple[str, ...] = ()  # the keys that its results add to the JSON
    approximation: str = ""  # its module in `approximations/`, if the audit can judge it

    def approximate(self, task: Task, watch: Watch) -> Answer:
        """One draw of its approximation."""
        from fairopt.approximations.algorithm import Job
        from fairopt.problem.result import Answer

        prepared = self.prepare(Job(task.problem, watch, task.reduced, task.backend, task.threads))
        labels, is_random = prepared.draw(task.rng), task.reduced != "exact"
        return Answer(labels, guarantee=prepared.guarantee, in_expectation=is_random, notes=prepared.notes)

    def check(self, problem: Problem) -> None:
        """Refuse a rule that its approximation cannot serve."""
        import_module(f"fairopt.approximations.{self.approximation}").check(problem)

    def prepare(self, job: Job) -> Prepared:
        """Do all of its approximation that is the same for every seed."""
        self.check(job.problem)
        prepared: Prepared = import_module(f"fairopt.approximations.{self.approximation}").prepare(job)
        return prepared
