"""Repeat a find from its file. Nothing in the file is taken on trust, and no code that it names is run."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fairopt.auditing.analysis import Reference
from fairopt.auditing.hunt import find, own, ties
from fairopt.auditing.hunt.choices import FINE, Choices, Fairlets, Reduction
from fairopt.auditing.hunt.find import WorstCase, by_id
from fairopt.auditing.hunt.judging import sample_later
from fairopt.auditing.own.function import Function
from fairopt.auditing.own.program import Program
from fairopt.auditing.own.referee import Referee
from fairopt.auditing.pipelines import Later, parse_pipeline
from fairopt.fairlets import lp_rounding
from fairopt.fairlets.plan import Plan
from fairopt.fairlets.reduction import expand, optimum_without_colors
from fairopt.formats.read import read
from fairopt.formats.text.source import Source
from fairopt.formats.writing.atomic import PathLike
from fairopt.problem import measures
from fairopt.problem.arrays import Floats, Ints
from fairopt.problem.errors import FairoptError, InputError, VerificationError
from fairopt.problem.feasibility import require_feasible
from fairopt.problem.instance import Instance
from fairopt.problem.messages import named
from fairopt.problem.problem import Problem
from fairopt.runtime.watch import Limits, Watch

_SHOWN_DRAWS = 20  # of a randomized step, of which the worst is kept to be drawn
_FAULT_RUNS = 60  # they meet a fault that comes on one seed in ten, but for one time in 500
_TOLERANCE = 1e-4  # on an LP point, which is known in floating point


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
        advice = f"Give a file that {named('worst_case', typed='--worst-case')} wrote, or audit this one as a graph."
        raise InputError("this file has a graph, but no find.", advice, place=str(path)) from None
    try:
        if stored["version"] != find.VERSION:
            raise InputError(f"this release replays finds of version {find.VERSION} only.", "Upgrade fairopt.")
        problem = Problem.of(instance, stored["fairness"])
        require_feasible(problem)
        best, seed = Reference.of(problem, limits), int(stored.get("seed", 0))
        if "answers" in stored:
            found, labels = _of_own(problem, best, stored, algorithm, referee or Referee(None))
        else:
            found, labels = _of_a_pipeline(problem, best, stored, np.random.default_rng(seed), Watch(*limits))
            found = replace(found, seed=seed)
        hand = measures.labels_of(_partition(instance, stored["hand"]), instance.n) if "hand" in stored else None
    except FairoptError as error:
        raise error.within(str(path)) from None
    except (AttributeError, LookupError, OverflowError, TypeError, ValueError) as error:
        cause = f"its find is damaged ({type(error).__name__}: {error!s:.80})."
        raise InputError(cause, "Write it again.", place=str(path)) from None
    return Replay(found, problem, best, labels, stored, hand)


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
            measures.labels_of(_partition(instance, answer["clusters"]), instance.n) for answer in stored["answers"]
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
    return replace(found, seed=seed, message="; ".join(filter(None, (found.message, note)))), worst.labels


def _of_a_pipeline(
    problem: Problem, best: Reference, stored: Mapping[str, Any], rng: np.random.Generator, watch: Watch
) -> tuple[WorstCase, Ints]:
    """What the file leaves out is chosen as `solve` chooses it."""
    instance, pipeline = problem.instance, parse_pipeline(stored["pipeline"])
    plan = pipeline.plan(problem)
    fairlets = _checked_fairlets(instance, plan, stored, rng) if plan else None
    if isinstance(pipeline, Later):
        name, (cost, labels) = str(pipeline), sample_later(problem, pipeline, fairlets, FINE, rng)
    else:
        assert fairlets, "the paper's algorithm has a plan"
        reduction = Reduction(instance, fairlets, pipeline.reduced)
        choices = _checked_choices(reduction, stored, watch)
        draws = (expand(fairlets.parts, reduction.draw(choices, rng)) for _ in range(_SHOWN_DRAWS))
        labels = max(draws, key=lambda drawn: measures.cost(instance, drawn))
        name, cost = pipeline.name_under(problem), reduction.cost(choices, FINE, rng)
    chosen = {"fairlets": by_id(instance, fairlets.parts)} if fairlets else {}
    return WorstCase._of(problem, name, cost, best, chosen), labels


def _checked_fairlets(instance: Instance, plan: Plan, stored: Mapping[str, Any], rng: np.random.Generator) -> Fairlets:
    if "fairlets" not in stored:
        return ties.own_fairlets(instance, plan, rng)
    cycles = _partition(instance, stored["cycles"]) if "cycles" in stored else ()
    fairlets = Fairlets(_partition(instance, stored["fairlets"]), cycles)
    why_not = ties.objection(instance, plan, fairlets)
    _require(not why_not, why_not)
    return fairlets


def _checked_choices(reduction: Reduction, stored: Mapping[str, Any], watch: Watch) -> Choices:
    net, step = reduction.net, reduction.step
    signs = np.array(stored.get("signs", np.where(net >= 0, 1, -1)), dtype=np.int64).reshape(net.shape)
    np.fill_diagonal(signs, 1)
    follows_majorities = (abs(signs) == 1) & (signs == signs.T) & (signs * net >= 0)
    _require(follows_majorities.all(), "a sign between two fairlets is not that of their majority")
    for key, steps in (("lp_point", ("lp",)), ("reduced_labels", ("exact", "local"))):
        _require(key not in stored or step in steps, f"the step {step} has no {key}")
    if step == "lp":
        lp = lp_rounding.triangle_lp(Instance(signs), watch)
        distance = np.array(stored.get("lp_point", lp.distance), dtype=np.float64).reshape(net.shape)
        np.fill_diagonal(distance, 0)
        _require(_is_metric(distance), "its LP point breaks a row of the LP")
        value = np.triu(np.where(signs > 0, distance, 1 - distance), 1).sum()
        _require(value <= lp.bound + _TOLERANCE * (1 + lp.bound), "its LP point is not shown to be optimal")
        return Choices(signs, distance)
    if "reduced_labels" not in stored:
        return Choices(signs)
    labels = measures.canonical(np.array(stored["reduced_labels"], dtype=np.int64).reshape(len(net)))
    reduced = Instance(signs * reduction.majority)
    if step == "exact":
        least, proved = optimum_without_colors(reduced, watch)
        is_optimal = proved and measures.cost(reduced, labels) == measures.cost(reduced, least)
        _require(is_optimal, "its clustering of the fairlets is not shown to be optimal")
    else:
        pulls = reduced.weights @ np.eye(len(net) + 1, dtype=np.int64)[labels]  # toward each cluster, and an empty one
        _require((pulls.max(axis=1) == pulls[np.arange(len(net)), labels]).all(), "a fairlet could move and gain")
    return Choices(signs, labels=labels)


def _is_metric(distance: Floats) -> bool:
    shortest = np.min([distance[:, [v]] + distance[v] for v in range(len(distance))], axis=0)
    in_range = (-_TOLERANCE <= distance) & (distance <= 1 + _TOLERANCE) & (distance == distance.T)
    return bool((in_range & (distance <= shortest + _TOLERANCE)).all())


def _partition(instance: Instance, sets: Any) -> list[Ints]:
    parts: list[Ints] = [np.array([instance.positions[vertex] for vertex in ids], dtype=np.int64) for ids in sets]
    if sorted(np.concatenate(parts)) != list(range(instance.n)) or not all(map(len, parts)):
        raise ValueError("its sets do not hold each vertex once")
    return parts


def _require(holds: object, why_not: str) -> None:
    if not holds:
        raise VerificationError(f"the algorithm could not have run so: {why_not}.")
