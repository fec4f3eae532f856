"""Repeat a find from its file. Nothing in the file is taken on trust, and no code that it names is run."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fairopt.approximations.cluster_first import Followers
from fairopt.auditing.analysis import Reference
from fairopt.auditing.hunt import find, own
from fairopt.auditing.hunt.choices import FINE, Cost, Reduction
from fairopt.auditing.hunt.find import WorstCase, by_id
from fairopt.auditing.hunt.judging import sample_later
from fairopt.auditing.hunt.legality import checked_choices, checked_fairlets, checked_step, partition, require
from fairopt.auditing.own.function import Function
from fairopt.auditing.own.program import Program
from fairopt.auditing.own.referee import Referee
from fairopt.auditing.pipelines import Later, parse_pipeline
from fairopt.fairlets.metric import Between
from fairopt.fairlets.reduction import expand, reduced_instance
from fairopt.formats.read import read
from fairopt.formats.text.source import Source
from fairopt.formats.writing.atomic import PathLike
from fairopt.problem import measures
from fairopt.problem.arrays import Ints
from fairopt.problem.errors import FairoptError, InputError
from fairopt.problem.feasibility import require_feasible
from fairopt.problem.messages import named
from fairopt.problem.problem import Problem
from fairopt.runtime.watch import Limits, Watch
from fairopt.solver import solve

_SHOWN_DRAWS = 20  # of a randomized step, of which the worst is kept to be drawn
_TIE_SEEDS = 60  # of an exact color-blind step, in search of the optimum that a find was made with
_FAULT_RUNS = 60  # they meet a fault that comes on one seed in ten, but for one time in 500


class Replay(NamedTuple):
    """`labels` are those of the algorithm's worst run, unless it gave none. `stored` is the file's key `find`."""

    found: WorstCase
    problem: Problem
    best: Reference
    labels: Ints | None
    stored: Mapping[str, Any]
    hand: Ints | None  # a clustering that was made by hand


def replayed(
    path: PathLike, limits: Limits, algorithm: Function | Program | None = None, referee: Referee | None = None
) -> Replay:
    """Raises VerificationError where the algorithm could not have made the file's choices."""
    instance = read(path)
    try:
        stored = json.loads(Source.open(path).text)["find"]
    except (ValueError, KeyError):
        advice = f"Give a file that the lab saved or {named('worst_case', typed='--worst-case')} wrote."
        raise InputError(
            "this file has a graph, but no find: no run and no clustering.", advice, place=str(path)
        ) from None
    try:
        if stored["version"] != find.VERSION:
            raise InputError(f"this release replays finds of version {find.VERSION} only.", "Upgrade fairopt.")
        problem = Problem.of(instance, stored["fairness"])
        require_feasible(problem)
        best, seed = Reference.of(problem, limits), int(stored.get("seed", 0))
        if "answers" in stored:
            found, labels = _of_own(problem, best, stored, algorithm, referee or Referee(None))
        elif stored.get("one_run"):
            found, labels = _of_one_run(problem, best, stored, seed, limits)
        else:
            found, labels = _of_a_pipeline(problem, best, stored, np.random.default_rng(seed), Watch(*limits))
        hand = measures.labels_of(partition(instance, stored["hand"]), instance.n) if "hand" in stored else None
    except FairoptError as error:
        raise error.within(str(path)) from None
    except (AttributeError, LookupError, OverflowError, TypeError, ValueError) as error:
        cause = f"its find is damaged ({type(error).__name__}: {error!s:.80})."
        raise InputError(cause, "Write it again.", place=str(path)) from None
    return Replay(replace(found, seed=seed), problem, best, labels, stored, hand)


def _of_own(
    problem: Problem,
    best: Reference,
    stored: Mapping[str, Any],
    algorithm: Function | Program | None,
    referee: Referee,
) -> tuple[WorstCase, Ints | None]:
    """With the algorithm, it makes as many runs as the hunt did. The worst seed goes first, and is not in the mean.

    A fault is sought on fresh seeds too, since any change to a randomized algorithm may make one seed pass.
    """
    instance, seed, is_random = problem.instance, int(stored["seed"]), bool(stored.get("interval"))
    counts = [min(int(answer["runs"]), FINE.by_python) for answer in stored["answers"]]
    note = "from the answers in the file; the algorithm was not run"
    if algorithm:
        if was_fault := stored.get("status", "exact") not in ("exact", "unproved"):
            is_random, counts = algorithm.takes("seed"), [_FAULT_RUNS]
        seeds = range(seed, seed + 1 + sum(counts) * is_random)
        runs = [own.run_once(algorithm, referee, problem, best.cost, each) for each in seeds]
        faults, worst = [run for run in runs if run.status != "exact"], runs[0]
        note = f"{len(faults)} of {len(runs)} seeds went wrong" if is_random and (faults or was_fault) else ""
        if faults and (was_fault or worst is faults[0]):
            runs = [worst := faults[0]]
        else:
            runs = [run for run in runs[1:] if run.status == "exact"] or [worst]
    elif counts:
        clusterings = (
            measures.labels_of(partition(instance, answer["clusters"]), instance.n) for answer in stored["answers"]
        )
        answers = [own.judged(problem, best.cost, seed, labels) for labels in clusterings]
        runs = [run for run, count in zip(answers, counts) for _ in range(count)]
        worst = max(runs, key=lambda run: (run.status == "unfair", run.cost))
        runs = [worst] if worst.status == "unfair" else runs
    else:
        raise InputError(
            "the algorithm gave no answer to keep.", f"To run it, add {named('algorithm')} or {named('command')}."
        )
    found = own.find_of(problem, str(algorithm or stored["pipeline"]), best, runs, is_random)
    return replace(found, message="; ".join(filter(None, (found.message, note)))), worst.labels


def _of_a_pipeline(
    problem: Problem, best: Reference, stored: Mapping[str, Any], rng: np.random.Generator, watch: Watch
) -> tuple[WorstCase, Ints]:
    """What the file leaves out is chosen as `solve` chooses it."""
    instance, pipeline = problem.instance, parse_pipeline(stored["pipeline"])
    plan = pipeline.plan(problem)
    fairlets = checked_fairlets(instance, plan, stored, rng) if plan else None
    if isinstance(pipeline, Later):
        name, (cost, labels) = str(pipeline), sample_later(problem, pipeline, fairlets, FINE, rng)
        # A file does not say which color-blind optimum was taken, and another release's engine may find another.
        for tie_seed in range(1, _TIE_SEEDS if pipeline.reduced == "exact" else 0):
            if cost.mean == stored.get("cost", cost.mean) or watch.stopped:
                break
            other = sample_later(problem, pipeline, fairlets, FINE, rng, tie_seed)
            if other[0].mean == stored["cost"]:
                cost, labels = other
    else:
        assert fairlets, "the paper's algorithm has a plan"
        reduction = Reduction(instance, fairlets, pipeline.reduced)
        choices = checked_choices(reduction, stored, watch)
        draws = (expand(fairlets.parts, reduction.draw(choices, rng)) for _ in range(_SHOWN_DRAWS))
        labels = max(draws, key=lambda drawn: measures.cost(instance, drawn))
        name, cost = pipeline.name_under(problem), reduction.cost(choices, FINE, rng)
    chosen = {"fairlets": by_id(instance, fairlets.parts)} if fairlets else {}
    return WorstCase._of(problem, name, cost, best, chosen), labels


def _of_one_run(
    problem: Problem, best: Reference, stored: Mapping[str, Any], seed: int, limits: Limits
) -> tuple[WorstCase, Ints | None]:
    """The run that the lab showed. Without `reduced_labels`, it is that of `solve` with the file's seed."""
    instance, pipeline, rule = problem.instance, parse_pipeline(stored["pipeline"]), problem.fairness.spec
    try:
        plan = pipeline.plan(problem)
    except InputError:  # a clustering by hand still has its cost
        why = "the algorithm does not apply under this rule"
        return WorstCase(instance, str(pipeline), rule, math.nan, best.cost, math.nan, [], None, "skipped", why), None
    if "reduced_labels" in stored:
        is_later = isinstance(pipeline, Later)
        require(not is_later or str(pipeline).startswith("cluster-first"), f"{pipeline} has no reduced_labels")
        assert plan and pipeline.reduced, "both algorithms have fairlets and a step"
        parts = checked_fairlets(instance, plan, stored, np.random.default_rng(seed)).parts
        graph = instance if is_later else reduced_instance(Between.of(instance, parts))
        step = checked_step(pipeline.reduced, graph, stored, Watch(*limits))
        labels = Followers(instance, parts).following(step) if is_later else expand(parts, step)
        fairlets = by_id(instance, parts)
    else:
        result = solve(instance, fairness=rule, seed=seed, **pipeline.keywords, **limits.keywords)
        labels, fairlets = np.array(result.labels), result.fairlets.parts if result.fairlets else []
        require(stored.get("fairlets", fairlets) == fairlets, "its seed gives other fairlets")
    name = str(pipeline) if isinstance(pipeline, Later) else pipeline.name_under(problem)
    return WorstCase._of(problem, name, Cost(measures.cost(instance, labels)), best, {"fairlets": fairlets}), labels
