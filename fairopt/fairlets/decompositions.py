"""Line 1 of the paper's algorithm: split the vertices into fairlets with a small median cost."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from fairopt.exact.textbook import subsets
from fairopt.fairlets import formulations, matchings, metric
from fairopt.fairlets.plan import Plan
from fairopt.fairlets.splitting import cheapest_starts, cycles_of, round_robin, split_cycle
from fairopt.problem.arrays import Ints
from fairopt.problem.errors import InputError, OptionError
from fairopt.problem.instance import Instance
from fairopt.problem.measures import parts_of
from fairopt.problem.messages import named, setting
from fairopt.problem.problem import Problem
from fairopt.runtime.watch import Watch

MAX_RECURSION_VERTICES = 16


@dataclass(frozen=True)
class Decomposition:
    """`objective` is the optimum of its model, and `edges` are those of the 2-factor or the matchings, if any."""

    parts: list[Ints]
    objective: int
    edges: Ints = field(default_factory=lambda: np.zeros((0, 2), dtype=np.int64))
    backend: str | None = None  # where it chose one itself


def formulation(instance: Instance, plan: Plan) -> formulations.Formulation:
    """The LP/MILP model of a decomposition other than `flow`."""
    if plan.name == "partition":
        return formulations.partition(instance, plan.t)
    model: Callable[[Instance], formulations.Formulation] = getattr(formulations, plan.name.replace("-", "_"))
    return model(instance)


def decompose(
    instance: Instance, plan: Plan, rng: np.random.Generator, watch: Watch, backend: str | None = None, threads: int = 1
) -> Decomposition:
    """With a `backend` the model is solved as it stands; without, by the fastest route to the same optimum."""
    if plan.name == "flow":
        from fairopt.fairlets.flow import flow_fairlets

        return Decomposition(*flow_fairlets(instance, plan.t, backend, rng, watch, threads))
    if plan.name == "partition":
        return least_mcost(instance, plan.t, watch, backend, threads)

    phi, colors = metric.points(instance), instance.kinds
    if backend:
        edges, weight = formulation(instance, plan).solve(backend, watch, threads)
    elif plan.name == "two-factor":
        edges, weight = matchings.two_factor(phi, colors)
    elif plan.name == "matching":
        edges, weight = matchings.perfect_matching(phi, colors, watch)
    elif plan.name == "hub":
        edges, weight = matchings.hub(phi, colors)
    else:
        rounds = [matchings.bipartite_matching(phi, *two_colors) for two_colors in pairwise(parts_of(colors))]
        edges, weight = np.concatenate([edges for edges, _ in rounds]), sum(weight for _, weight in rounds)

    return Decomposition(fairlets_of(plan.name, edges, instance), weight, edges)


def fairlets_of(name: str, chosen: Ints, instance: Instance) -> list[Ints]:
    """The fairlets that the chosen pairs or sets of a model stand for."""
    colors = instance.kinds
    if name == "two-factor":
        cycles, phi = cycles_of(chosen, instance.n), metric.points(instance)
        parts = [part for cycle in cycles for part in split_cycle(cycle, cheapest_starts(cycle, colors, phi)[0])]
    elif name in ("hub", "match-one-color"):
        parts = stars_of(chosen)
    elif name == "repeated-matching":
        parts = paths_of(chosen, colors)
    else:
        parts = [members[members >= 0] for members in chosen]
    return sorted(parts, key=min)


def paths_of(edges: Ints, colors: Ints) -> list[Ints]:
    """The paths that matchings from each color to the next make: one vertex of every color."""
    successor = np.zeros(len(colors), dtype=np.int64)
    successor[edges[:, 0]] = edges[:, 1]
    layers = [np.flatnonzero(colors == 0)]
    for _ in range(colors.max()):
        layers.append(successor[layers[-1]])
    return list(np.column_stack(layers))


def stars_of(edges: Ints) -> list[Ints]:
    """Each vertex of the hub with its partners."""
    return [np.append(edges[own[0], 0], edges[own, 1]) for own in parts_of(edges[:, 0])]


def least_mcost(
    instance: Instance, t: int, watch: Watch, backend: str | None = None, threads: int = 1
) -> Decomposition:
    """𝒫*: the decomposition for α = 1/t with the least median cost. This is the paper's black box, with γ = 1."""
    if backend or instance.n > MAX_RECURSION_VERTICES:
        backend = backend or "highs"
        sets, weight = formulations.partition(instance, t).solve(backend, watch, threads)
        return Decomposition(fairlets_of("partition", sets, instance), weight, backend=backend)
    ones = subsets.subset_sums(metric.embedding(instance, slice(None)))
    size = subsets.subset_sums(np.ones((instance.n, 1), dtype=np.bool_))
    costs = np.einsum("sv->s", np.minimum(ones, size - ones), dtype=np.int64)
    tables = subsets.SubsetTables.of(costs, subsets.fair_subsets(Problem.of(instance, f"1/{t}")))
    if tables is None:
        raise InputError(f"a color has over 1/{t} of the vertices, so there are no such fairlets.", "Loosen the cap.")
    parts = [part for fair_set in parts_of(tables.labels()) for part in round_robin(fair_set, instance.kinds, t)]
    return Decomposition(sorted(parts, key=min), tables.least)


def greedy_pairs(instance: Instance) -> Ints:
    """The appendix's fair greedy baseline, for two equal colors: the nearest free pair is the next cluster."""
    if instance.overlapping or len(instance.groups) != 2 or len(set(instance.group_counts.values())) != 1:
        raise OptionError(
            f"{named('method', 'greedy-fair')} needs two colors of equal size.",
            f"Use {setting(method='fairlets')} or {setting(method='search')}.",
        )
    (first, second), phi = parts_of(instance.kinds), metric.points(instance)
    distance, labels = metric.distances(phi[first], phi[second]), np.arange(instance.n)
    nearest, taken = distance.argmin(axis=1), np.iinfo(np.int16).max
    for _ in first:
        row = distance[np.arange(len(first)), nearest].argmin()
        column = nearest[row]
        labels[second[column]] = first[row]
        distance[row], distance[:, column] = taken, taken
        stale = np.flatnonzero((nearest == column) & (labels[second[nearest]] != first))
        nearest[stale] = distance[stale].argmin(axis=1)
    return labels
