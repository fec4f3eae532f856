"""`solve`, the one entry point: it picks a method, supervises it, and checks its answer."""

from __future__ import annotations

import math
import numbers
import os
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fairopt.fairlets.names import REDUCED_SOLVERS, REDUCED_WEIGHTS
from fairopt.formats.config import Config, configurable
from fairopt.formats.tables.clustering import Clustering, ClusteringSpec, read_clustering
from fairopt.formats.tables.links import read_problem
from fairopt.methods import Task, run
from fairopt.models.backends import BACKENDS
from fairopt.problem import measures
from fairopt.problem.advice import idle_rule_notes, shape_note
from fairopt.problem.arrays import Ints
from fairopt.problem.errors import InputError, UndecidedError, VerificationError, require_choice
from fairopt.problem.feasibility import require_feasible, single_cluster_note
from fairopt.problem.instance import Instance
from fairopt.problem.method_names import FAIR_LP, LATER, WITH_COLOR_BLIND_STEP
from fairopt.problem.naming import cluster_names, heirs
from fairopt.problem.problem import Problem
from fairopt.problem.result import Answer, Interrupted, Result, Status
from fairopt.problem.rules.fairness import FairnessSpec
from fairopt.problem.scoring import Score
from fairopt.runtime.blas import one_blas_thread
from fairopt.runtime.cores import usable_cores
from fairopt.runtime.watch import DEFAULT_SECONDS, Limits, Progress, Watch

COLOR_BLIND = ("pivot", "local", "greedy")
METHODS = ("exact", "ilp", "subsets", "search", "fairlets", *LATER, *COLOR_BLIND, "single", "random", "greedy-fair")
_TIMED = ("exact", "ilp", "subsets", "search")
_BACKENDS: dict[str, tuple[str, ...]] = {"exact": ("sweeps", "pdlp"), "ilp": BACKENDS, "fairlets": BACKENDS}
_BACKENDS |= {"match-one-color": BACKENDS, FAIR_LP: BACKENDS}
_CHECKPOINT_SECONDS, _CHECKPOINT_SHARE = 1.0, 0.05  # between two; and of the time, where writing one is slow


@configurable
def solve(
    instance: Instance,
    *,
    fairness: FairnessSpec = None,
    method: str = "exact",
    time_limit: float | None = None,
    work_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    backend: str | None = None,
    decomposition: str | None = None,
    reduced: str | None = None,
    reduced_weights: str | None = None,
    start: ClusteringSpec | None = None,
    progress: Callable[[Progress], None] | None = None,
    checkpoint: Callable[[Result], None] | None = None,
    config: Config | None = None,
    **rules: Any,
) -> Result:
    """Cluster an instance under a fairness rule. The options are those of `fairopt solve`.

    `time_limit` is 60 seconds by default for the exact methods and the search; the others run to their end.
    `work_limit` stops by counted work instead, so that a seed repeats its result. `start` is
    a clustering, in any form that `score` takes, for `exact` or `search` to improve on. `progress` is called a few
    times a second, and `checkpoint` with each better result, at most once a second. The other rules, such as
    `size` and `apart`, are keywords named as on the command line.

    Raises InfeasibleError where no clustering obeys the rules, UndecidedError where none was found in time, and
    Interrupted, which holds the best result, on Ctrl-C.

    >>> instance = Instance.from_edges([("a", "b"), ("c", "d")], colors={"a": "F", "b": "F", "c": "M", "d": "M"})
    >>> solve(instance, fairness="none").cost, solve(instance, fairness="1/2").cost
    (0, 4)
    >>> solve(instance, fairness="none", size=2, apart=[["a", "b"]]).cost
    4
    """
    if not isinstance(instance, Instance):
        raise InputError("solve takes an Instance. Make one with fairopt.read or Instance.from_networkx.")
    check_options(method, backend, decomposition, reduced, reduced_weights)
    check_run_options(time_limit, seed, threads, work_limit)
    problem = read_problem(instance, fairness, rules)
    notes: list[str] = []
    if problem.others and method not in _TIMED and not (method == "closest-fair" and start is not None):
        raise InputError(f"--method {method} cannot honor {problem.words()}. Use --method exact or search.")
    if method not in COLOR_BLIND and not problem.others:
        require_feasible(problem)
        notes = [note] if (note := single_cluster_note(problem)) else []
    before = None if start is None else read_clustering(start, instance, as_start=True)
    given = first = None if before is None else _placed(problem, method, before, start)
    notes += [*(before.notes if before else ()), *idle_rule_notes(problem)]
    if given is not None and (broken := Score.of(problem, given).broken):
        words = " and ".join(list(dict.fromkeys(fault["rule"] for fault in broken))[:3])
        notes, first = [*notes, f"the start breaks {words}, so the result may cost more"], None
        notes[-1] += "; --method closest-fair changes the least" * (method != "closest-fair")
    watch = Watch(*Limits.of(time_limit, work_limit, DEFAULT_SECONDS if method in _TIMED else math.inf))
    rng = np.random.default_rng(seed)
    if threads is None:  # one thread and two give one result, and more give another
        threads = min(2, usable_cores()) if watch.counts_work else usable_cores()
    choices = backend, decomposition, reduced, reduced_weights
    task = Task(problem, method, rng, watch, threads, *choices, first, given, before)
    observer = _Checkpoints(task, seed, checkpoint, progress) if checkpoint else progress
    with one_blas_thread():
        answer = watch.supervise(lambda: run(task), observer) or _unfinished(task)
    if method in _TIMED and not notes and (note := shape_note(problem, measures.canonical(answer.labels))):
        notes.append(note)
    result = _checked(task, replace(answer, notes=(*notes, *answer.notes)), seed)
    if watch.interrupted:
        raise Interrupted(result)
    return result


def check_run_options(
    time_limit: float | None, seed: int = 0, threads: int | None = None, work_limit: float | None = None
) -> None:
    if work_limit is not None and not (isinstance(work_limit, numbers.Real) and 0 <= work_limit < math.inf):
        raise InputError(f"the work limit is {work_limit}. Give a number of units, at least 0.")
    if time_limit is not None and not (isinstance(time_limit, numbers.Real) and time_limit >= 0):
        raise InputError(f"the time limit is {time_limit}. Give a number of seconds, at least 0.")
    if not (isinstance(seed, int | np.integer) and seed >= 0):
        raise InputError(f"the seed is {seed}. Give a whole number, at least 0.")
    if threads is not None and not (isinstance(threads, int | np.integer) and threads >= 1):
        raise InputError(f"the number of threads is {threads}. Give a whole number, at least 1.")


def check_options(
    method: str, backend: str | None, decomposition: str | None, reduced: str | None, weights: str | None
) -> None:
    require_choice("method", method, METHODS)
    if backend is not None:
        if method not in _BACKENDS or (method == "exact" and backend in BACKENDS):
            raise InputError(f"--backend {backend} does not apply to --method {method}. Add --method ilp or fairlets.")
        require_choice("back end", backend, _BACKENDS[method])
    if method != "fairlets" and (decomposition or weights or (reduced and method not in WITH_COLOR_BLIND_STEP)):
        raise InputError("--decomposition, --reduced and --reduced-weights belong to --method fairlets. Add that.")
    require_choice("solver for the reduced instance", reduced or "lp", REDUCED_SOLVERS)
    require_choice("kind of reduced weights", weights or "net", REDUCED_WEIGHTS)


def _placed(problem: Problem, method: str, before: Clustering, start: ClusteringSpec | None) -> Ints:
    """The start, with each newcomer in the cluster that it is drawn to most."""
    if method not in ("exact", "search", "closest-fair"):
        raise InputError(f"--start is for the methods exact and search, and closest-fair; not {method}. Leave it out.")
    labels = before.labels.copy()
    for v in np.flatnonzero(labels < 0):
        labels[v] = np.bincount(labels[labels >= 0], problem.instance.weights[v, labels >= 0]).argmax()
    may_break = problem.others or method == "closest-fair"
    if not (may_break or isinstance(start, str | os.PathLike | Mapping) or problem.allows(labels)):
        raise InputError("the clustering in start is not fair. Give a fair one, or none.")
    return labels


class _Checkpoints:
    """Passes the progress on, and now and then a result, if the cost has fallen."""

    def __init__(
        self, task: Task, seed: int, keep: Callable[[Result], None], progress: Callable[[Progress], None] | None
    ) -> None:
        self.task, self.seed, self.keep, self.progress = task, seed, keep, progress
        self.cost = math.inf if task.start is None else measures.cost(task.instance, task.start) + 1
        self.due = time.monotonic() + _CHECKPOINT_SECONDS

    def __call__(self, state: Progress) -> None:
        if self.progress:
            self.progress(state)
        watch, begun = self.task.watch, time.monotonic()
        if begun < self.due or watch.stopped or watch.labels is None or state.cost is None or state.cost >= self.cost:
            return
        result = _checked(
            self.task, Answer(watch.labels, state.lower_bound, notes=("the run had not ended",)), self.seed
        )
        self.keep(result)
        self.cost = result.cost
        self.due = begun + max(_CHECKPOINT_SECONDS, (time.monotonic() - begun) / _CHECKPOINT_SHARE)


def _unfinished(task: Task) -> Answer:
    """What is known of a method that was stopped before it could answer. A single cluster has fair shares."""
    watch, exact = task.watch, task.method == "exact"
    if watch.labels is None and task.start is not None:
        return Answer(task.start, 0 if exact else None)
    if watch.labels is None and task.problem.others:
        if watch.interrupted:
            raise KeyboardInterrupt
        spent, way = f"{watch.time_limit:g} seconds", "a longer --time-limit"
        if not watch.work_left:
            spent, way = f"{watch.work_limit:g} units of work", "a higher --work-limit"
        raise UndecidedError(
            f"no clustering that obeys the rules was found in {spent}, and none was ruled out. "
            f"Give {way}, a --start that obeys them, or looser rules."
        )
    if watch.labels is None:
        note = f"--method {task.method} was stopped before it had a clustering, so this is the single cluster"
        return Answer(np.zeros(task.instance.n, dtype=np.int64), 0 if exact else None, notes=(note,))
    return Answer(watch.labels, watch.history[-1].lower_bound)


def _checked(task: Task, answer: Answer, seed: int) -> Result:
    """Cost and fairness come from the labels, whatever the method said."""
    problem, instance, bound = task.problem, task.instance, answer.lower_bound
    labels = measures.canonical(answer.labels)
    cost, fair = measures.cost(instance, labels), problem.allows(labels)
    if not (fair or task.method in (*COLOR_BLIND, FAIR_LP)) or (bound is not None and bound > cost):
        raise VerificationError(f"the answer of --method {task.method} failed its check. Please report this as a bug.")
    status: Status = "unfair" if not fair else "optimal" if bound == cost else "feasible"
    seconds, before = task.watch.seconds, task.before
    heir = {} if before is None else heirs(labels, before.labels)
    return Result(
        instance=instance,
        status=status,
        cost=cost,
        lower_bound=bound,
        certified=answer.certified,
        error=measures.error(instance, cost),
        imbalance=problem.imbalance(labels),
        labels=labels.tolist(),
        method=task.method,
        fairness=problem.fairness.spec,
        seed=int(seed),
        seconds=round(seconds, 4),
        fairlets=answer.fairlets,
        guarantee=answer.guarantee,
        sharp_bound=answer.sharp_bound,
        in_expectation=answer.in_expectation,
        violation=answer.violation,
        exempt=answer.exempt,
        notes=answer.notes,
        rules=problem.keywords(),
        moved=None
        if before is None
        else [v for v, old, new in zip(instance.ids, before.labels, labels) if 0 <= old != heir.get(new)],
        names=cluster_names(
            problem, labels, {new: before.titles[old] for new, old in heir.items()} if before and before.titles else {}
        ),
        start_cost=None if task.given is None else measures.cost(instance, task.given),
        history=(*task.watch.history, (seconds, cost, bound)),
        _certificate_text=answer.certificate_text,
    )
