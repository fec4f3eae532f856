"""The fairlets that a decomposition may choose where its model has several optima."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise, permutations, product

import numpy as np

from fairopt.auditing.hunt.choices import Fairlets, all_labelings
from fairopt.fairlets import decompositions, metric
from fairopt.fairlets.plan import Plan
from fairopt.fairlets.splitting import cheapest_starts, cycles_of, split_cycle
from fairopt.problem import measures
from fairopt.problem.arrays import Ints
from fairopt.problem.instance import Instance
from fairopt.runtime.watch import Watch

ALL_TIES_VERTICES = 6
_SAMPLES = 6  # vertex orders above that size


def tied_fairlets(instance: Instance, plan: Plan) -> list[Fairlets]:
    """Up to six vertices these are all, and above that a sample."""
    if instance.n <= ALL_TIES_VERTICES and plan.name != "flow":
        tied = _all_tied(instance, plan)
    else:
        tied = _some_tied(instance, plan)
    return list({_as_sets(fairlets.parts): fairlets for fairlets in tied}.values())


def own_fairlets(instance: Instance, plan: Plan, rng: np.random.Generator) -> Fairlets:
    """As fairopt breaks the ties."""
    found = decompositions.decompose(instance, plan, rng, Watch())
    return Fairlets(found.parts, cycles_of(found.edges, instance.n) if plan.name == "two-factor" else ())


def objection(instance: Instance, plan: Plan, fairlets: Fairlets) -> str:
    """Why the decomposition could not have chosen these, or nothing if it could. `flow` may choose any."""
    colors, parts = instance.kinds, fairlets.parts
    if not all(plan.t <= len(part) == len({*colors[part]}) <= plan.largest for part in parts):
        return f"each fairlet must have {plan.t} to {plan.largest} vertices, of different colors"
    if plan.name == "flow":
        return ""
    phi = metric.points(instance)
    distance, paths = metric.distances(phi, phi), parts
    if plan.name == "two-factor":
        cycles = fairlets.cycles or parts
        paths = [np.append(cycle, cycle[0]) for cycle in cycles]
        if any(colors[u] == colors[v] for path in paths for u, v in pairwise(path)):
            return "an edge of the 2-factor joins two vertices of one color"
        for cycle in cycles:
            splits = (split_cycle(cycle, start) for start in cheapest_starts(cycle, colors, phi))
            if not any(_as_sets(split) <= _as_sets(parts) for split in splits):
                return "the fairlets are not a cheapest split of the 2-factor's cycles"
    elif plan.name in ("repeated-matching", "hub"):
        colors = np.argsort(colors[parts[0]])[colors]  # the first fairlet shows the order of the colors
        paths = [part[np.argsort(colors[part])] for part in parts]
    if plan.name == "partition":
        weight = metric.mcost(instance, parts)
    elif plan.name == "hub":
        weight = min(sum(int(distance[path[hub], path].sum()) for path in paths) for hub in range(plan.colors))
    else:
        weight = sum(int(distance[edge]) for path in paths for edge in pairwise(path))
    recolored = Instance(instance.weights, colors=[f"{color:04}" for color in colors])
    least = decompositions.decompose(recolored, plan, np.random.default_rng(0), Watch()).objective
    return "" if weight == least else f"the fairlets weigh {weight} in the model {plan.name}, whose optimum is {least}"


def _as_sets(parts: Sequence[Ints]) -> frozenset[frozenset[int]]:
    return frozenset(frozenset(part.tolist()) for part in parts)


def _some_tied(instance: Instance, plan: Plan) -> Iterator[Fairlets]:
    """Solvers break ties by position, so other orders of the vertices and the colors break them otherwise."""
    rng = np.random.default_rng(0)
    for sample in range(_SAMPLES):
        order = rng.permutation(instance.n) if sample else np.arange(instance.n)
        colors = rng.permutation(plan.colors)[instance.kinds] if sample else instance.kinds
        parts, cycles = own_fairlets(Instance(instance.weights[np.ix_(order, order)], colors=colors[order]), plan, rng)
        yield Fairlets([order[part] for part in parts], [order[cycle] for cycle in cycles])


def _all_tied(instance: Instance, plan: Plan) -> Iterator[Fairlets]:
    n, colors, phi = instance.n, instance.kinds, metric.points(instance)
    distance, vertices = metric.distances(phi, phi), np.arange(n)
    if plan.name == "repeated-matching":
        for order in permutations(range(plan.colors)):
            if order[0] < order[-1]:  # the reverse order gives the same paths
                renamed = np.array(order).argsort()[colors]
                steps = [_cheapest_matchings(distance, *two) for two in pairwise(measures.parts_of(renamed))]
                for edges in product(*steps):
                    yield Fairlets(decompositions.paths_of(np.concatenate(edges), renamed))
    elif plan.name == "hub":
        classes = measures.parts_of(colors)
        stars = [[_cheapest_matchings(distance, hub, own) for own in classes if own is not hub] for hub in classes]
        weights = [sum(int(distance[tuple(tied[0].T)].sum()) for tied in star) for star in stars]
        for star in (star for star, weight in zip(stars, weights) if weight == min(weights)):
            yield from (Fairlets(decompositions.stars_of(np.concatenate(edges))) for edges in product(*star))
    elif plan.name == "partition":
        options = [measures.parts_of(labels) for labels in all_labelings(n)]
        options = [o for o in options if all(plan.t <= len(p) == len({*colors[p]}) <= plan.largest for p in o)]
        costs = [metric.mcost(instance, parts) for parts in options]
        yield from (Fairlets(parts) for parts, cost in zip(options, costs) if cost == min(costs))
    else:
        successors = _orders(n)[(colors[_orders(n)] != colors).all(axis=1)]
        if plan.name == "matching":
            successors = successors[(np.take_along_axis(successors, successors, axis=1) == vertices).all(axis=1)]
        weight = distance[vertices, successors].sum(axis=1)
        for successor in successors[weight == weight.min()]:
            cycles = cycles_of(np.column_stack((vertices, successor)), n)
            for starts in product(*(cheapest_starts(cycle, colors, phi) for cycle in cycles)):
                parts = [part for cycle, start in zip(cycles, starts) for part in split_cycle(cycle, start)]
                yield Fairlets(parts, cycles)


def _cheapest_matchings(distance: Ints, first: Ints, second: Ints) -> list[Ints]:
    partners = second[_orders(len(second))]
    weight = distance[first, partners].sum(axis=1)
    return [np.column_stack((first, partner)) for partner in partners[weight == weight.min()]]


@cache
def _orders(n: int) -> Ints:
    return np.array(list(permutations(range(n))))
