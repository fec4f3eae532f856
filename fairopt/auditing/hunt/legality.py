"""Whether an algorithm could have made the choices that a find's file states."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from fairopt.auditing.hunt import ties
from fairopt.auditing.hunt.choices import Choices, Fairlets, Reduction
from fairopt.fairlets import lp_rounding
from fairopt.fairlets.plan import Plan
from fairopt.fairlets.reduction import optimum_without_colors
from fairopt.problem import measures
from fairopt.problem.arrays import Floats, Ints
from fairopt.problem.errors import VerificationError
from fairopt.problem.instance import Instance
from fairopt.runtime.watch import Watch

_TOLERANCE = 1e-4  # on an LP point, which is known in floating point


def checked_fairlets(instance: Instance, plan: Plan, stored: Mapping[str, Any], rng: np.random.Generator) -> Fairlets:
    if "fairlets" not in stored:
        return ties.own_fairlets(instance, plan, rng)
    cycles = partition(instance, stored["cycles"]) if "cycles" in stored else ()
    fairlets = Fairlets(partition(instance, stored["fairlets"]), cycles)
    why_not = ties.objection(instance, plan, fairlets)
    require(not why_not, why_not)
    return fairlets


def checked_choices(reduction: Reduction, stored: Mapping[str, Any], watch: Watch) -> Choices:
    net, step = reduction.net, reduction.step
    signs = np.array(stored.get("signs", np.where(net >= 0, 1, -1)), dtype=np.int64).reshape(net.shape)
    np.fill_diagonal(signs, 1)
    follows_majorities = (abs(signs) == 1) & (signs == signs.T) & (signs * net >= 0)
    require(follows_majorities.all(), "a sign between two fairlets is not that of their majority")
    for key, steps in (("lp_point", ("lp",)), ("reduced_labels", ("exact", "local"))):
        require(key not in stored or step in steps, f"the step {step} has no {key}")
    if step == "lp":
        lp = lp_rounding.triangle_lp(Instance(signs), watch)
        distance = np.array(stored.get("lp_point", lp.distance), dtype=np.float64).reshape(net.shape)
        np.fill_diagonal(distance, 0)
        require(_is_metric(distance), "its LP point breaks a row of the LP")
        value = np.triu(np.where(signs > 0, distance, 1 - distance), 1).sum()
        require(value <= lp.bound + _TOLERANCE * (1 + lp.bound), "its LP point is not shown to be optimal")
        return Choices(signs, distance)
    if "reduced_labels" not in stored:
        return Choices(signs)
    return Choices(signs, labels=checked_step(step, Instance(signs * reduction.majority), stored, watch))


def checked_step(step: str, graph: Instance, stored: Mapping[str, Any], watch: Watch) -> Ints:
    """The file's `reduced_labels`, which the color-blind step must be able to give on this graph."""
    labels = measures.canonical(np.array(stored["reduced_labels"], dtype=np.int64).reshape(graph.n))
    if step == "exact":
        least, proved = optimum_without_colors(graph, watch)
        is_optimal = proved and measures.cost(graph, labels) == measures.cost(graph, least)
        require(is_optimal, "its color-blind clustering is not shown to be optimal")
    elif step == "local":
        pulls = graph.weights @ np.eye(graph.n + 1, dtype=np.int64)[labels]  # toward each cluster, and an empty one
        require((pulls.max(axis=1) == pulls[np.arange(graph.n), labels]).all(), "a fairlet could move and gain")
    else:
        require(step == "pivot", f"the step {step} has no reduced_labels")
        require(_pivots_can_give(graph, labels), "no order of pivots gives its color-blind clustering")
    return labels


def _pivots_can_give(graph: Instance, labels: Ints) -> bool:
    """Taking a cluster away never spoils the pivot of another, so any cluster that has a pivot may go first."""
    is_right = ((graph.weights > 0) | np.eye(graph.n, dtype=np.bool_)) == (labels[:, None] == labels)
    left = np.ones(graph.n, dtype=np.bool_)
    while (pivots := left & is_right[:, left].all(axis=1)).any():
        left &= ~np.isin(labels, labels[pivots])
    return not left.any()


def _is_metric(distance: Floats) -> bool:
    shortest = np.min([distance[:, [v]] + distance[v] for v in range(len(distance))], axis=0)
    in_range = (-_TOLERANCE <= distance) & (distance <= 1 + _TOLERANCE) & (distance == distance.T)
    return bool((in_range & (distance <= shortest + _TOLERANCE)).all())


def partition(instance: Instance, sets: Any) -> list[Ints]:
    parts: list[Ints] = [np.array([instance.positions[vertex] for vertex in ids], dtype=np.int64) for ids in sets]
    if sorted(np.concatenate(parts)) != list(range(instance.n)) or not all(map(len, parts)):
        raise ValueError("its sets do not hold each vertex once")
    return parts


def require(holds: object, why_not: str) -> None:
    if not holds:
        raise VerificationError(f"the algorithm could not have run so: {why_not}.")
