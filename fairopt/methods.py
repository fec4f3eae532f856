"""From the name of a method to its answer."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from fairopt.formats.tables.clustering import Clustering
from fairopt.problem import measures
from fairopt.problem.arrays import Ints
from fairopt.problem.errors import InputError
from fairopt.problem.instance import Instance
from fairopt.problem.method_names import FAIR_LP, LATER
from fairopt.problem.problem import Problem
from fairopt.problem.result import Answer
from fairopt.runtime.watch import Stopped, Watch

_ILP_FALLBACK_RUNS = 10
_LP_SHARE = 0.8  # of a time limit, for the fair LP; its rounding needs the rest


@dataclass(frozen=True)
class Task:
    problem: Problem
    method: str
    rng: np.random.Generator
    watch: Watch
    threads: int
    backend: str | None
    decomposition: str | None
    reduced: str | None
    reduced_weights: str | None
    start: Ints | None  # a clustering that obeys the rules
    given: Ints | None  # the user's, which may not
    before: Clustering | None = None  # the same as it was read, with its names and without its newcomers

    @property
    def instance(self) -> Instance:
        return self.problem.instance


def run(task: Task) -> Answer | None:
    """Each method is imported only when it is used: together they take seconds to load."""
    problem, instance, rng, watch, threads = task.problem, task.instance, task.rng, task.watch, task.threads
    if task.method in ("ilp", "subsets"):
        from fairopt.exact.textbook import ilp, subsets

        (ilp if task.method == "ilp" else subsets).check_size(instance)
    if task.method == "closest-fair" and task.before is not None:
        return _run_closest(task, task.before.labels)
    if problem.others and task.start is None:
        from fairopt.feasibility.first import first_clustering

        task = replace(task, start=first_clustering(problem, rng, watch, task.given))
        if task.start is None:
            return None
    if problem.others and task.start is not None:
        watch.report(task.start, measures.cost(instance, task.start), 0 if task.method == "exact" else None)
    if task.method == "exact":
        from fairopt.exact.engine import solve_exactly

        return solve_exactly(problem, rng, watch, threads, task.backend or "sweeps", task.start)
    if task.method == "search":
        from fairopt.heuristics.search import search

        return Answer(search(problem, rng, watch, threads, task.start))
    if task.method == "subsets":
        from fairopt.exact.textbook.subsets import solve_by_subsets

        found = solve_by_subsets(problem, watch.flag)
        return Answer(*found) if found else None
    if task.method == "ilp":
        return _run_ilp(task)
    if task.method in LATER:
        return _run_later(task)
    if task.method == "fairlets":
        from fairopt.fairlets.pipeline import solve_by_fairlets

        choices = {"decomposition": task.decomposition, "reduced": task.reduced, "weights": task.reduced_weights}
        try:
            return solve_by_fairlets(problem, rng, watch, threads, backend=task.backend, **choices)
        except Stopped:
            return None
    return Answer(_run_baseline(task))


def _run_ilp(task: Task) -> Answer:
    from fairopt.exact.textbook import ilp
    from fairopt.heuristics.search import searcher_for

    fallback = searcher_for(task.problem, task.start, task.rng, task.watch.flag)
    for _ in range(_ILP_FALLBACK_RUNS):
        fallback.step()
    task.watch.report(fallback.labels, fallback.cost)
    return ilp.solve_by_ilp(task.problem, task.backend or "scip", task.watch, task.threads, fallback.labels)


def _run_closest(task: Task, start: Ints) -> Answer | None:
    from fairopt.approximations import closest_fair
    from fairopt.approximations.algorithm import Job

    if task.reduced:
        raise InputError("--start takes the place of the color-blind step. Leave out --reduced.")
    return closest_fair.from_start(Job(task.problem, task.watch, None, None, task.threads), start, task.rng)


def _run_later(task: Task) -> Answer | None:
    from fairopt.approximations import fair_lp, registry
    from fairopt.approximations.algorithm import Job

    watch = task.watch.stage(seconds=_LP_SHARE * task.watch.remaining) if task.method == FAIR_LP else task.watch
    job = Job(task.problem, watch, task.reduced, task.backend, task.threads)
    try:
        prepared = registry.prepare(task.method, job)
    except Stopped:
        return None
    answer = Answer(
        prepared.draw(task.rng),
        guarantee=prepared.guarantee,
        in_expectation=task.reduced != "exact",
        notes=prepared.notes,
    )
    if task.method != FAIR_LP:
        return answer
    violation, exempt = fair_lp.breach(task.problem, answer.labels)
    return replace(answer, violation=float(violation), exempt=float(exempt))


def _run_baseline(task: Task) -> Ints:
    if task.method == "single":
        return np.zeros(task.instance.n, dtype=np.int64)
    if task.method == "greedy-fair":
        from fairopt.fairlets.decompositions import greedy_pairs

        return greedy_pairs(task.instance)
    from fairopt.heuristics import baselines

    if task.method == "random":
        return baselines.random_fairlets(task.problem, task.rng, task.watch.flag)
    color_blind = {"pivot": baselines.pivot, "local": baselines.local, "greedy": baselines.greedy}
    return color_blind[task.method](task.instance, task.rng)
