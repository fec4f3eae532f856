"""The decompositions as LP/MILP models. H is the graph of pairs with distinct colors, weighted by distance."""

from __future__ import annotations

from itertools import combinations, product
from math import prod
from typing import NamedTuple

import numpy as np

from fairopt.fairlets import metric
from fairopt.models.backends import solve_model
from fairopt.models.model import Model
from fairopt.problem.arrays import Ints
from fairopt.problem.errors import FairoptError, OptionError
from fairopt.problem.instance import Instance
from fairopt.problem.limits import check_method_size
from fairopt.problem.measures import parts_of
from fairopt.problem.messages import named, setting
from fairopt.runtime.watch import Stopped, Watch

MAX_MODEL_VERTICES = 2_000
MAX_CANDIDATES = 60_000


class Formulation(NamedTuple):
    """A model whose variable i stands for the vertices `sets[i]`, padded with −1."""

    model: Model
    sets: Ints

    def solve(self, backend: str, watch: Watch, threads: int) -> tuple[Ints, int]:
        """The chosen sets, each as often as its variable says, and their total weight."""
        solution = solve_model(self.model, backend, watch, threads)
        if not solution.optimal or solution.values is None:
            if watch.stopped or watch.remaining < 1:
                raise Stopped
            raise FairoptError(
                f"the back end {backend} did not solve the model.", f"Try another {named('backend')}, or none."
            )
        times = np.rint(solution.values).astype(np.int64)
        chosen = np.repeat(self.sets, times, axis=0)
        return chosen[chosen[:, 0] >= 0], round(float(self.model.cost @ times))


def two_factor(instance: Instance, *, integer: bool = True) -> Formulation:
    """minimize Σ d(e)·x[e]  subject to  Σ_{e ∋ v} x[e] = 2 for each v,  x[e] ∈ {0, 1, 2} for e in H.

    An edge may be used twice. The LP has integral vertices, so `integer` changes no optimum.
    """
    edges, weight = _edges(instance, None)
    model = Model("two_factor")
    x = model.add_variables("x", edges, weight, upper=2, integer=integer)
    model.add_sums("degree", instance.n, edges.ravel(), np.repeat(x, 2), lower=2, upper=2)
    return Formulation(model, edges)


def matching(instance: Instance) -> Formulation:
    """minimize Σ d(e)·x[e]  subject to  Σ_{e ∋ v} x[e] = 1 for each v,  x[e] ∈ {0, 1} for e in H."""
    edges, weight = _edges(instance, None)
    model = Model("matching")
    x = model.add_variables("x", edges, weight)
    model.add_sums("degree", instance.n, edges.ravel(), np.repeat(x, 2), lower=1, upper=1)
    return Formulation(model, edges)


def repeated_matching(instance: Instance, *, integer: bool = True) -> Formulation:
    """minimize Σ d(u,v)·x[u,v] over u of color c and v of color c + 1, subject to

    Σ_v x[u,v] = 1 for each u but those of the last color,  Σ_u x[u,v] = 1 for each v but those of the first.

    These are C − 1 independent bipartite matchings, so the LP has integral vertices.
    """
    edges, weight = _edges(instance, 1)
    model = Model("repeated_matching")
    x = model.add_variables("x", edges, weight, integer=integer)
    for name, ends in zip(("next", "previous"), edges.T):
        vertices, row = np.unique(ends, return_inverse=True)
        model.add_sums(name, len(vertices), row, x, lower=1, upper=1)
    return Formulation(model, edges)


def hub(instance: Instance) -> Formulation:
    """minimize Σ d(u,v)·x[u,v] over u and v of distinct colors, subject to  Σ_h y[h] = 1  over the colors h,

    Σ_{v of color c} x[u,v] = y[h] for each u of color h and other color c,
    Σ_{u of color h} x[u,v] = y[h] for each v and other color h.

    y[h] = 1 makes h the hub, which is matched to every other color.
    """
    one_way, weight = _edges(instance, None)
    edges, colors, count = np.vstack((one_way, one_way[:, ::-1])), instance.kinds, len(instance.groups)
    model = Model("hub")
    x = model.add_variables("x", edges, np.tile(weight, 2))
    y = model.add_variables("y", np.arange(count)[:, None], np.zeros(count))
    model.add_rows("one_hub", y[None], 1, lower=1, upper=1)
    for name, (own, other) in (("leads", edges.T), ("follows", edges.T[::-1])):
        _, first, row = np.unique(own * count + colors[other], return_index=True, return_inverse=True)
        rows, columns = np.append(row, np.arange(len(first))), np.append(x, y[colors[edges[first, 0]]])
        model.add_sums(name, len(first), rows, columns, np.repeat([1, -1], [len(x), len(first)]), lower=0, upper=0)
    return Formulation(model, np.vstack((edges, np.full((count, 2), -1))))


def candidate_count(instance: Instance, t: int) -> int:
    """The number of sets of t to 2t − 1 vertices with distinct colors."""
    ways = [1] + [0] * (2 * t - 1)
    for count in instance.group_counts.values():
        ways = [1] + [with_none + count * one_fewer for with_none, one_fewer in zip(ways[1:], ways)]
    return sum(ways[t:])


def partition(instance: Instance, t: int) -> Formulation:
    """minimize Σ mcost(P)·y[P]  subject to  Σ_{P ∋ v} y[P] = 1 for each v,  y[P] ∈ {0, 1}.

    P runs over the sets of t to 2t − 1 vertices with distinct colors. Any fair set splits into those at no extra mcost.
    """
    if (count := candidate_count(instance, t)) > MAX_CANDIDATES:
        raise OptionError(
            f"{named('decomposition', 'partition')} takes at most {MAX_CANDIDATES:,} possible fairlets, and this "
            f"instance has {count:.3g}.",
            f"Use {setting(decomposition='flow')}.",
        )
    classes, phi = parts_of(instance.kinds), metric.embedding(instance, slice(None)).view(np.int8)
    blocks, weights = [], []
    for size in range(t, min(2 * t - 1, len(classes)) + 1):
        for colors in combinations(classes, size):
            fairlets = np.array(list(product(*colors))).reshape(prod(map(len, colors)), size)
            ones = sum((phi[column] for column in fairlets.T), start=np.zeros(1, dtype=np.int16))
            weights.append(np.minimum(ones, size - ones).sum(axis=1))
            blocks.append(np.pad(fairlets, ((0, 0), (0, 2 * t - 1 - size)), constant_values=-1))
    sets, model = np.concatenate(blocks), Model("fairlet_partition")
    y = model.add_variables("y", sets, np.concatenate(weights))
    model.add_sums("cover", instance.n, sets[sets >= 0], y[np.nonzero(sets >= 0)[0]], lower=1, upper=1)
    return Formulation(model, sets)


def assignment_to_centers(arcs: Ints, weight: Ints, colors: Ints, t: int) -> Formulation:
    """minimize Σ d(v, center k)·x[v,k]  subject to

    Σ_k x[v,k] = 1 for each v,   Σ_{v of color c} x[v,k] ≤ 1 for each k and c,   Σ_v x[v,k] ≥ t for each k.
    """
    vertex, center = arcs.T
    slots, slot = np.unique(center * (colors.max() + 1) + colors[vertex], return_inverse=True)
    model = Model("assignment_to_centers")
    x = model.add_variables("x", arcs, weight)
    model.add_sums("assign", len(colors), vertex, x, lower=1, upper=1)
    model.add_sums("color", len(slots), slot, x, upper=1)
    model.add_sums("size", len(colors) // t, center, x, lower=t)
    return Formulation(model, arcs)


def _edges(instance: Instance, color_step: int | None) -> tuple[Ints, Ints]:
    """The edges of H, from the lower color to the higher, with their weights; or just those from c to c + step."""
    check_method_size(
        instance.n, MAX_MODEL_VERTICES, "a decomposition's LP/MILP model", f"{setting(method='fairlets')} alone"
    )
    step = instance.kinds - instance.kinds[:, None]
    edges, phi = np.argwhere(step == color_step if color_step else step > 0), metric.points(instance)
    return edges, metric.distances(phi, phi)[tuple(edges.T)]
