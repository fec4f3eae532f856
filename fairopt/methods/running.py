"""Run a task under supervision, and turn the method's claim into a checked result."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fairopt.methods.method import Task
from fairopt.problem import measures
from fairopt.problem.advice import idle_rule_notes, shape_note
from fairopt.problem.errors import UndecidedError, VerificationError
from fairopt.problem.feasibility import single_cluster_note
from fairopt.problem.messages import Message, named
from fairopt.problem.naming import Origins, cluster_names
from fairopt.problem.result import Answer, Result, Status
from fairopt.runtime.blas import one_blas_thread
from fairopt.runtime.watch import Progress, Stopped

_CHECKPOINT_SECONDS, _CHECKPOINT_SHARE = 1.0, 0.05  # between two; and of the time, where writing one is slow
Observer = Callable[[Progress], object]


def result_of(task: Task, progress: Observer | None, checkpoint: Callable[[Result], object] | None) -> Result:
    observer = _Checkpoints(task, checkpoint, progress) if checkpoint else progress
    with one_blas_thread():
        answer = task.watch.supervise(lambda: _run(task), observer) or _unfinished(task)
    return _checked(task, replace(answer, notes=(*_notes(task, answer), *answer.notes)))


def _run(task: Task) -> Answer | None:
    """A method that honors every rule begins with a clustering that obeys them. An unfair start is mended."""
    problem, start = task.problem, task.start
    first = None
    if problem.others and task.method.honors == "every rule":
        first = task.first
        if first is None:
            from fairopt.feasibility.first import first_clustering

            first = first_clustering(problem, task.rng, task.watch, start.labels if start else None)
        if first is None:
            return None
    elif start and not (start.obeys or problem.others or task.method.repairs_start):
        from fairopt.feasibility.mending import mended

        first = mended(problem, start.labels, task.rng, task.watch)
    if first is not None:
        task.watch.report(first, measures.cost(task.instance, first), _trivial_bound(task))
        task = replace(task, first=first)
    try:
        return task.method.run(task)
    except Stopped:
        return None


def _trivial_bound(task: Task) -> int | None:
    return 0 if task.method.certifies else None


def _notes(task: Task, answer: Answer) -> list[str]:
    problem, method, start = task.problem, task.method, task.start
    notes = []
    if method.honors != "no rule" and not problem.others and (note := single_cluster_note(problem)):
        notes.append(note)
    notes += idle_rule_notes(problem)
    notes += start.notes if start else []
    if method.honors == "every rule" and not notes and (note := shape_note(problem, measures.canonical(answer.labels))):
        notes.append(note)
    return notes


class _Checkpoints:
    """Passes the progress on, and now and then a result, if the cost has fallen."""

    def __init__(self, task: Task, keep: Callable[[Result], object], progress: Observer | None) -> None:
        self.task, self.keep, self.progress = task, keep, progress
        self.cost = math.inf if task.first is None else measures.cost(task.instance, task.first) + 1
        self.due = time.monotonic() + _CHECKPOINT_SECONDS

    def __call__(self, state: Progress) -> None:
        if self.progress:
            self.progress(state)
        watch, begun = self.task.watch, time.monotonic()
        if begun < self.due or watch.stopped or watch.labels is None or state.cost is None or state.cost >= self.cost:
            return
        result = _checked(self.task, Answer(watch.labels, state.lower_bound, notes=("the run had not ended",)))
        self.keep(result)
        self.cost = result.cost
        self.due = begun + max(_CHECKPOINT_SECONDS, (time.monotonic() - begun) / _CHECKPOINT_SHARE)


def _unfinished(task: Task) -> Answer:
    """What is known of a method that was stopped before it could answer. A single cluster has fair shares."""
    watch = task.watch
    if watch.labels is not None:
        return Answer(watch.labels, watch.history[-1].lower_bound)
    if task.first is not None:
        return Answer(task.first, _trivial_bound(task))
    if not task.problem.others:
        note = f"{named('method', task.name)} was stopped before it had a clustering, so this is the single cluster"
        return Answer(np.zeros(task.instance.n, dtype=np.int64), _trivial_bound(task), notes=(note,), found_by="single")
    if watch.interrupted:
        raise KeyboardInterrupt
    spent, way = f"{watch.time_limit:g} seconds", f"a longer {named('time_limit')}"
    if not watch.work_left:
        spent, way = f"{watch.work_limit:g} units of work", f"a higher {named('work_limit')}"
    raise UndecidedError(
        f"no clustering that obeys the rules was found in {spent}, and none was ruled out.",
        f"Give {way}, a {named('start')} that obeys them, or looser rules.",
    )


def _checked(task: Task, answer: Answer) -> Result:
    """Cost and fairness come from the labels, whatever the method said."""
    problem, instance, start, bound = task.problem, task.instance, task.start, answer.lower_bound
    labels = measures.canonical(answer.labels)
    cost, fair = measures.cost(instance, labels), problem.allows(labels)
    status: Status = "unfair" if not fair else "optimal" if bound == cost else "feasible"
    moved, inherited, seconds = None, {}, task.watch.seconds
    if start:
        titles = start.as_read.titles
        origins = Origins(problem, start.as_read.labels, titles)
        moved = [instance.ids[v] for v in origins.moved(labels)]
        inherited = {new: titles[old] for new, old in origins.heirs(labels).items() if titles}
    must_be_fair = task.method.honors in ("shares", "every rule")
    is_bound_false = (bound or 0) > cost or (answer.moved_bound or 0) > len(moved or ())
    if (must_be_fair and not fair) or is_bound_false:
        cause = f"the answer of {named('method', task.name)} failed its check."
        raise VerificationError(cause, "Please report this as a bug.")
    return Result(
        instance=instance,
        status=status,
        cost=cost,
        lower_bound=bound,
        certified=answer.certified,
        error=measures.error(instance, cost),
        imbalance=problem.imbalance(labels),
        labels=labels.tolist(),
        method=task.name,
        fairness=problem.fairness.spec,
        backend=answer.backend or task.backend,
        found_by=answer.found_by or task.method.found_by or task.name,
        seed=int(task.seed),
        seconds=round(seconds, 4),
        fairlets=answer.fairlets,
        guarantee=answer.guarantee,
        sharp_bound=answer.sharp_bound,
        machine_checked=task.method.is_machine_checked and answer.guarantee is not None,
        in_expectation=answer.in_expectation,
        violation=answer.violation,
        exempt=answer.exempt,
        notes=tuple(map(Message, answer.notes)),
        rules=problem.keywords(),
        moved=moved,
        moved_bound=answer.moved_bound,
        names=cluster_names(problem, labels, inherited),
        start_cost=measures.cost(instance, start.labels) if start else None,
        history=(*task.watch.history, (seconds, cost, bound)),
        _reports=task.method.reports,
        _certificate_text=answer.certificate_text,
    )
