"""The textbook ILP: the teaching model, and a cross-check on the main engine."""

from __future__ import annotations

from dataclasses import replace
from itertools import chain, combinations
from typing import Any

import numpy as np

from fairopt.models.backends import solve_program
from fairopt.models.program import Program
from fairopt.problem.arrays import Floats, Ints
from fairopt.problem.instance import Instance
from fairopt.problem.limits import MAX_ILP_VERTICES, check_method_size
from fairopt.problem.measures import cost
from fairopt.problem.messages import setting
from fairopt.problem.primitives import Primitives
from fairopt.problem.problem import Problem
from fairopt.problem.result import Answer
from fairopt.runtime.watch import Watch


def check_size(instance: Instance) -> None:
    check_method_size(
        instance.n, MAX_ILP_VERTICES, "the textbook ILP", f"{setting(method='exact')} or {setting(method='search')}"
    )


def textbook_model(problem: Problem) -> Program:
    """minimize    Σ w⁺[u,v] − Σ w[u,v]·x[u,v]
    subject to  x[u,v] + x[v,w] − x[u,w] ≤ 1              triangle, for all u, v and w
                Σ_{u ∈ g} x[v,u] ≤ cap[g]·Σ_u x[v,u]      cap, for each vertex v and color g
                Σ_{u ∈ g} x[v,u] ≥ floor[g]·Σ_u x[v,u]    floor, where the rule has one
                x[u,v] ∈ {0, 1}

    x[u,v] = 1 if u and v are together, and x[v,v] = 1. The weight w[u,v] is positive for a similar pair, and w⁺ is
    its positive part, so the objective is the cost. Caps and floors are multiplied out to whole numbers.
    """
    instance = problem.instance
    primitives = problem.primitives
    check_size(instance)
    n = instance.n
    pairs = np.triu_indices(instance.n, 1)
    model = Program("fair_correlation_clustering", instance.positive_weight, textbook_model.__doc__, lazy="triangle")
    x = np.zeros((n, n), dtype=np.int64)
    x[pairs] = x.T[pairs] = model.add_variables("x", np.column_stack(pairs), -instance.weights[pairs])
    counted = np.arange(n if primitives.limits_number and n > 1 else 0)
    first = model.add_variables("first", counted[:, None], 0 * counted)

    a, b, c = np.fromiter(chain.from_iterable(combinations(range(n), 3)), dtype=np.int64).reshape(-1, 3).T
    for u, v, w in ((b, a, c), (a, b, c), (a, c, b)):
        sides = np.column_stack((x[u, v], x[v, w], x[u, w]))
        model.add_rows("triangle", sides, [1, 1, -1], upper=1, vertices=np.column_stack((u, v, w)))

    for g, (members, (lower, upper)) in enumerate(zip(primitives.membership.T, primitives.reachable_shares)):
        if lower > 0:
            _around_each(model, "floor", x, lower.numerator - lower.denominator * members, 0, g)
        if upper < 1:
            _around_each(model, "cap", x, upper.denominator * members - upper.numerator, 0, g)
    if primitives.beyond_shares and n > 1:
        _add_rules(model, x, first, primitives)
    return model


def _around_each(model: Program, name: str, x: Ints, coefficients: Ints, limits: Ints | int, group: int = -1) -> None:
    """Σ_u coefficients[v,u]·x[v,u] ≤ limits[v] for each v, with x[v,v] = 1."""
    n = len(x)
    square = np.broadcast_to(coefficients, (n, n))
    others = ~np.eye(n, dtype=np.bool_)
    if n > 1:
        columns, entries = x[others].reshape(n, -1), square[others].reshape(n, -1)
        model.add_rows(name, columns, entries, upper=limits - square.diagonal(), vertices=np.arange(n), group=group)


def _add_rules(model: Program, x: Ints, first: Ints, primitives: Primitives) -> None:
    """Ranges on sizes and counts, and needs, are rows around each vertex. Links fix variables.

    first[v] = 1 exactly if no earlier vertex is together with v, so that Σ first[v] is the number of clusters.
    """
    n = primitives.n
    members = primitives.membership.T.astype(np.int64)
    everyone = np.ones(n, dtype=np.int64)
    ranges: list[tuple[str, int, Ints, Any]] = [("size", -1, everyone, primitives.size)]
    ranges += [("count", g, counted, primitives.counts[:, g]) for g, counted in enumerate(members)]
    for name, g, counted, (low, high) in ranges:
        if low > (name == "size"):
            _around_each(model, f"least_{name}", x, -counted, -low, g)
        if high < n:
            _around_each(model, f"most_{name}", x, counted, high, g)
    for g in np.flatnonzero(primitives.not_one).tolist():
        _around_each(model, "not_alone", x, -members[g], -2 * members[g], g)
    for number, (partners, needs) in enumerate(zip(primitives.partners, primitives.needs), 1):
        _around_each(model, f"partners{number}", x, -1 * partners, -needs)
    followers = np.flatnonzero(primitives.leaders < np.arange(n))
    linked = np.column_stack((primitives.leaders[followers], followers))
    apart = primitives.apart
    model.add_rows("together", x[tuple(linked.T)][:, None], 1, lower=1, vertices=linked)
    model.add_rows("apart", x[tuple(apart.T)][:, None], 1, upper=0, vertices=apart)
    if len(first):
        u, v = np.triu_indices(n, 1)
        model.add_rows("not_first", np.column_stack((first[v], x[u, v])), 1, upper=1, vertices=np.column_stack((u, v)))
        each = np.arange(n)
        model.add_sums("is_first", n, np.append(each, v), np.append(first, x[u, v]), lower=1, vertices=each)
        model.add_rows("fewest_clusters", first[None], 1, lower=primitives.number[0])
        model.add_rows("most_clusters", first[None], 1, upper=primitives.number[1])


def pair_matrix(n: int, values: Floats) -> Floats:
    """How far each two vertices are together, at a point of the model."""
    together = np.eye(n)
    pairs = np.triu_indices(n, 1)
    together[pairs] = together.T[pairs] = values[: len(pairs[0])]
    return together


def solve_by_ilp(problem: Problem, backend: str, watch: Watch, threads: int, searched: Ints) -> Answer:
    """The back end's clustering and bound. The search's clustering stands in where it finds nothing as good in time."""
    instance = problem.instance
    model = textbook_model(problem)
    outcome = solve_program(model, backend, watch, threads)
    found = None if outcome.values is None else pair_matrix(instance.n, outcome.values).round().argmax(axis=0)
    if found is None or not problem.allows(found):
        answer = Answer(searched, notes=(f"{backend} found no clustering, so this one is from fairopt's search",))
    elif (its_cost := cost(instance, found)) > cost(instance, searched):
        answer = Answer(
            searched, notes=(f"the best of {backend} costs {its_cost}, so this one is from fairopt's search",)
        )
    else:
        answer = Answer(found, found_by=backend)
    if outcome.bound is None:
        return answer
    bound = model.trusted(outcome.bound)
    if bound > cost(instance, answer.labels):
        note = f"{backend} claimed a bound above a known cost, so its bound is discarded"
        return replace(answer, notes=(*answer.notes, note))
    return replace(answer, lower_bound=bound)
