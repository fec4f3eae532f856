"""What a method declares about itself, and what it is given.

A method's module imports its algorithm only when it runs. Together those take seconds to load, and `--help` lists all.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib import import_module
from typing import TYPE_CHECKING, Literal

from fairopt.problem.limits import MAX_VERTICES

if TYPE_CHECKING:
    import numpy as np

    from fairopt.approximations.algorithm import Job, Prepared
    from fairopt.fairlets.plan import Plan
    from fairopt.formats.tables.clustering import Clustering, ClusteringSpec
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
    start: Start | None = None  # the user's, which may break the rules
    first: Ints | None = None  # a clustering that obeys them, to begin with
    backend: str | None = None
    decomposition: str | None = None
    reduced: str | None = None
    reduced_weights: str | None = None
    fairlets: ClusteringSpec | None = None

    @property
    def instance(self) -> Instance:
        return self.problem.instance


@dataclass(frozen=True, kw_only=True)
class Method:
    run: Callable[[Task], Answer | None]  # None, or raising Stopped, where it was stopped with no answer
    honors: Literal["no rule", "shares, nearly", "shares", "every rule"] = "shares"
    takes: tuple[str, ...] = ()  # of the keywords start, decomposition, reduced, reduced_weights and fairlets
    needs: tuple[str, ...] = ()  # of those
    backends: tuple[str, ...] = ()
    default_backend: str | None = None
    ortools_backend: str = "scip"  # the one of OR-Tools' solvers that suits its model
    found_by: str = ""  # who finds its clusterings, unless that is the method itself or its answer says otherwise
    repairs_start: bool = False  # whether it takes a start that breaks the rules, and then honors every rule
    default_seconds: float = math.inf
    most_vertices: int = MAX_VERTICES
    certifies: bool = False  # whether it leaves a certificate
    reports: tuple[str, ...] = ()  # the keys that its results add to the JSON
    approximation: str = ""  # its module in `approximations/`, if the audit can judge it
    is_machine_checked: bool = False  # whether `proofs/` covers its factors

    def backend_for(self, given: str | None) -> str | None:
        return self.ortools_backend if given == "ortools" else given or self.default_backend

    def approximate(self, task: Task, watch: Watch) -> Answer:
        """One draw of its approximation."""
        from fairopt.approximations.algorithm import Job
        from fairopt.fairlets.metric import Between
        from fairopt.fairlets.pipeline import described
        from fairopt.fairlets.reduction import default_reduced_solver
        from fairopt.problem.result import Answer

        job = Job(task.problem, watch, task.reduced, task.backend, task.threads, task.decomposition, task.rng)
        prepared = self.prepare(job)
        labels, is_random = prepared.draw(task.rng), task.reduced != "exact"
        answer = Answer(labels, guarantee=prepared.guarantee, in_expectation=is_random, notes=prepared.notes)
        if not prepared.fairlets:
            return answer
        (plan, fairlets), step = prepared.fairlets, task.reduced or default_reduced_solver(task.instance.n)
        details = described(task.instance, plan, fairlets, Between.of(task.instance, fairlets.parts), step)
        return replace(answer, fairlets=details, backend=fairlets.backend)

    def check(self, problem: Problem, decomposition: str | None = None) -> Plan | None:
        """Refuse a rule that its approximation cannot serve. One that has fairlets returns their plan."""
        check = import_module(f"fairopt.approximations.{self.approximation}").check
        plan: Plan | None = check(problem, decomposition) if decomposition else check(problem)
        return plan

    def prepare(self, job: Job) -> Prepared:
        """Do all of its approximation that is the same for every seed."""
        self.check(job.problem, job.decomposition)
        prepared: Prepared = import_module(f"fairopt.approximations.{self.approximation}").prepare(job)
        return prepared
