"""The textbook ILP: the teaching model, and a cross-check on the main engine."""

from __future__ import annotations

import math
from itertools import chain, combinations, repeat

import numpy as np

from fairopt.models.backends import solve_model
from fairopt.models.model import Model
from fairopt.problem.arrays import Ints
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


def textbook_model(problem: Problem, *, integer: bool = True) -> Model:
    """x[u,v] = 1 if u and v are together.

    minimize    Σ w⁺[u,v] − Σ w[u,v]·x[u,v]
    subject to  x[u,v] + x[v,w] − x[u,w] ≤ 1                               for each pair u, w and apex v
                lower[g]·Σ x[v,u] ≤ Σ_{u ∈ g} x[v,u] ≤ upper[g]·Σ x[v,u]    for each v and g, with x[v,v] = 1
    """
    instance, primitives = problem.instance, problem.primitives
    check_size(instance)
    n, pairs = instance.n, np.triu_indices(instance.n, 1)
    model = Model("fair_correlation_clustering", constant=instance.positive_weight)
    x = np.zeros((n, n), dtype=np.int64)
    x[pairs] = x.T[pairs] = model.add_variables("x", np.column_stack(pairs), -instance.weights[pairs], integer=integer)
    counted = np.arange(n if primitives.limits_number and n > 1 else 0)
    first = model.add_variables("first", counted[:, None], 0 * counted, integer=integer)

    a, b, c = np.fromiter(chain.from_iterable(combinations(range(n), 3)), dtype=np.int64).reshape(-1, 3).T
    for u, v, w in ((b, a, c), (a, b, c), (a, c, b)):
        model.add_rows("triangle", np.column_stack((x[u, v], x[v, w], x[u, w])), np.array([1, 1, -1]), upper=1)

    for members, (lower, upper) in zip(primitives.membership.T, primitives.reachable_shares):
        for name, sign, share, binding in (("floor", -1, lower, lower > 0), ("cap", 1, upper, upper < 1)):
            if binding:
                _around_each(model, name, x, sign * (share.denominator * members - share.numerator), 0)
    if primitives.beyond_shares and n > 1:
        _add_rules(model, x, first, primitives)
    return model


def _around_each(model: Model, name: str, x: Ints, coefficients: Ints, limits: Ints | int) -> None:
    """Σ_u coefficients[v,u]·x[v,u] ≤ limits[v] for each v, with x[v,v] = 1."""
    n = len(x)
    square, others = np.broadcast_to(coefficients, (n, n)), ~np.eye(n, dtype=np.bool_)
    if n > 1:
        model.add_rows(name, x[others].reshape(n, -1), square[others].reshape(n, -1), upper=limits - square.diagonal())


def _add_rules(model: Model, x: Ints, first: Ints, primitives: Primitives) -> None:
    """Ranges on sizes and counts, and needs, are rows around each vertex. Links fix variables.

    first[v] = 1 exactly if no earlier vertex is together with v, so that Σ first[v] is the number of clusters.
    """
    n = primitives.n
    members, everyone = primitives.membership.T.astype(np.int64), np.ones(n, dtype=np.int64)
    for name, counted, (low, high) in [
        ("size", everyone, primitives.size),
        *zip(repeat("count"), members, primitives.counts.T),
    ]:
        if low > (name == "size"):
            _around_each(model, f"least_{name}", x, -counted, -low)
        if high < n:
            _around_each(model, f"most_{name}", x, counted, high)
    for counted in members[primitives.not_one]:
        _around_each(model, "not_alone", x, -counted, -2 * counted)
    for partners, needs in zip(primitives.partners, primitives.needs):
        _around_each(model, "similar", x, -1 * partners, -needs)
    followers = np.flatnonzero(primitives.leaders < np.arange(n))
    model.add_rows("together", x[followers, primitives.leaders[followers]][:, None], 1, lower=1)
    model.add_rows("apart", x[primitives.apart[:, 0], primitives.apart[:, 1]][:, None], 1, upper=0)
    if len(first):
        u, v = np.triu_indices(n, 1)
        model.add_rows("not_first", np.column_stack((first[v], x[u, v])), 1, upper=1)
        model.add_sums("is_first", n, np.append(np.arange(n), v), np.append(first, x[u, v]), lower=1)
        model.add_rows("fewest_clusters", first[None], 1, lower=primitives.number[0])
        model.add_rows("most_clusters", first[None], 1, upper=primitives.number[1])


def solve_by_ilp(problem: Problem, backend: str, watch: Watch, threads: int, fallback: Ints) -> Answer:
    """The back end's clustering and bound. `fallback` stands in where it finds nothing as good in time."""
    instance = problem.instance
    solution = solve_model(textbook_model(problem), backend, watch, threads)
    labels = fallback
    if solution.values is not None:
        together = np.eye(instance.n, dtype=np.bool_)
        together[np.triu_indices(instance.n, 1)] = solution.values[: instance.n * (instance.n - 1) // 2] > 0.5
        found = together.argmax(axis=0)
        if problem.allows(found) and cost(instance, found) <= cost(instance, fallback):
            labels = found
    if solution.bound is None:
        return Answer(labels)
    # These solvers work in floating point, so their bound is trusted only up to their tolerances.
    bound = max(0, math.ceil(solution.bound - 1e-3 - 1e-7 * instance.total_weight))
    if bound > cost(instance, labels):
        return Answer(labels, notes=(f"{backend} claimed a bound above a known cost, so its bound is discarded",))
    return Answer(labels, bound)
