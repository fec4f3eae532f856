"""The decompositions as LP/MILP models. Each docstring is the formulation that users see, with d from `metric.py`."""

from __future__ import annotations

from itertools import combinations, product
from math import prod
from typing import NamedTuple

import numpy as np

from fairopt.fairlets import metric
from fairopt.models.backends import solve_program
from fairopt.models.program import Program
from fairopt.problem.arrays import Floats, Ints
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

    model: Program
    sets: Ints

    def solve(self, backend: str, watch: Watch, threads: int) -> tuple[Ints, int]:
        """The chosen sets, and their total weight. GLOP solves the LP, which serves where its vertex is integral."""
        outcome = solve_program(self.model.relaxed() if backend == "glop" else self.model, backend, watch, threads)
        if not outcome.optimal or outcome.values is None:
            if watch.stopped or watch.remaining < 1:
                raise Stopped
            raise FairoptError(
                f"the back end {backend} did not solve the model.", f"Try another {named('backend')}, or none."
            )
        if not self.model.matrix_form().accepts(outcome.values):
            raise OptionError(
                "GLOP solves LPs only, and the optimum of this one is fractional.", f"Use {setting(backend='scip')}."
            )
        return self.chosen(outcome.values), round(float(self.model.cost @ np.rint(outcome.values)))

    def chosen(self, values: Floats) -> Ints:
        """The sets at an integral point, each as often as its variable says."""
        chosen = np.repeat(self.sets, np.rint(values).astype(np.int64), axis=0)
        return chosen[chosen[:, 0] >= 0]


def two_factor(instance: Instance) -> Formulation:
    """minimize    Σ d(u,v)·x[u,v]      over the pairs of distinct colors
    subject to  Σ_u x[u,v] = 2       degree, for each vertex v
                x[u,v] ∈ {0, 1, 2}

    The chosen pairs form cycles, which are cut into fairlets of two or three. A pair that is chosen twice is a cycle
    too. The LP has integral vertices, so it needs no branching.
    """
    edges, weight = _edges(instance, None)
    model, each = Program("two_factor", statement=two_factor.__doc__), np.arange(instance.n)
    x = model.add_variables("x", edges, weight, upper=2)
    model.add_sums("degree", instance.n, edges.ravel(), np.repeat(x, 2), lower=2, upper=2, vertices=each)
    return Formulation(model, edges)


def matching(instance: Instance) -> Formulation:
    """minimize    Σ d(u,v)·x[u,v]      over the pairs of distinct colors
    subject to  Σ_u x[u,v] = 1       degree, for each vertex v
                x[u,v] ∈ {0, 1}

    Each chosen pair is a fairlet. With two colors the LP has integral vertices. With more, an odd cycle of halves can
    make it branch.
    """
    edges, weight = _edges(instance, None)
    model, each = Program("matching", statement=matching.__doc__), np.arange(instance.n)
    x = model.add_variables("x", edges, weight)
    model.add_sums("degree", instance.n, edges.ravel(), np.repeat(x, 2), lower=1, upper=1, vertices=each)
    return Formulation(model, edges)


def repeated_matching(instance: Instance) -> Formulation:
    """minimize    Σ d(u,v)·x[u,v]      over u of one color and v of the next
    subject to  Σ_v x[u,v] = 1       next, for each u but those of the last color
                Σ_u x[u,v] = 1       previous, for each v but those of the first color
                x[u,v] ∈ {0, 1}

    Each path of chosen pairs is a fairlet. These are C − 1 independent bipartite matchings, so the LP has integral
    vertices.
    """
    edges, weight = _edges(instance, 1)
    model = Program("repeated_matching", statement=repeated_matching.__doc__)
    x = model.add_variables("x", edges, weight)
    for name, ends in zip(("next", "previous"), edges.T):
        vertices, row = np.unique(ends, return_inverse=True)
        model.add_sums(name, len(vertices), row, x, lower=1, upper=1, vertices=vertices)
    return Formulation(model, edges)


def hub(instance: Instance) -> Formulation:
    """minimize    Σ d(u,v)·x[u,v]                   over the ordered pairs of distinct colors
    subject to  Σ_h y[h] = 1                      one_hub
                Σ_{v of color c} x[u,v] = y[h]    leads, for each u of color h and other color c
                Σ_{u of color h} x[u,v] = y[h]    follows, for each v and other color h
                x[u,v], y[h] ∈ {0, 1}

    y[h] = 1 makes the color h the hub. Each of its vertices forms a fairlet with one of every other color.
    """
    one_way, weight = _edges(instance, None)
    edges, colors, count = np.vstack((one_way, one_way[:, ::-1])), instance.kinds, len(instance.groups)
    model = Program("hub", statement=hub.__doc__)
    x = model.add_variables("x", edges, np.tile(weight, 2))
    y = model.add_variables("y", np.arange(count)[:, None], np.zeros(count), of_groups=True)
    model.add_rows("one_hub", y[None], 1, lower=1, upper=1)
    for name, (own, other) in (("leads", edges.T), ("follows", edges.T[::-1])):
        _, first, row = np.unique(own * count + colors[other], return_index=True, return_inverse=True)
        rows, columns = np.append(row, np.arange(len(first))), np.append(x, y[colors[edges[first, 0]]])
        signs, group = np.repeat([1, -1], [len(x), len(first)]), colors[other[first]]
        model.add_sums(name, len(first), rows, columns, signs, lower=0, upper=0, vertices=own[first], group=group)
    return Formulation(model, np.vstack((edges, np.full((count, 2), -1))))


def candidate_count(instance: Instance, t: int) -> int:
    """The number of sets of t to 2t − 1 vertices with distinct colors."""
    ways = [1] + [0] * (2 * t - 1)
    for count in instance.group_counts.values():
        ways = [1] + [with_none + count * one_fewer for with_none, one_fewer in zip(ways[1:], ways)]
    return sum(ways[t:])


def partition(instance: Instance, t: int) -> Formulation:
    """minimize    Σ mcost(P)·y[P]         over the sets P of t to 2t − 1 vertices with distinct colors
    subject to  Σ_{P ∋ v} y[P] = 1      cover, for each vertex v
                y[P] ∈ {0, 1}

    The cap is 1/t, and each chosen set is a fairlet. mcost(P) is the least sum of the distances d from its members to
    one center. Any fair set splits into such sets at no extra mcost.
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
    sets, model = np.concatenate(blocks), Program("fairlet_partition", statement=partition.__doc__)
    y = model.add_variables("y", sets, np.concatenate(weights))
    members, columns = sets[sets >= 0], y[np.nonzero(sets >= 0)[0]]
    model.add_sums("cover", instance.n, members, columns, lower=1, upper=1, vertices=np.arange(instance.n))
    return Formulation(model, sets)


def assignment_to_centers(arcs: Ints, weight: Ints, colors: Ints, t: int) -> Formulation:
    """minimize Σ d(v, center k)·x[v,k]  subject to

    Σ_k x[v,k] = 1 for each v,   Σ_{v of color c} x[v,k] ≤ 1 for each k and c,   Σ_v x[v,k] ≥ t for each k.
    """
    vertex, center = arcs.T
    slots, slot = np.unique(center * (colors.max() + 1) + colors[vertex], return_inverse=True)
    model = Program("assignment_to_centers")
    x = model.add_variables("x", arcs, weight)
    model.add_sums("assign", len(colors), vertex, x, lower=1, upper=1)
    model.add_sums("color", len(slots), slot, x, upper=1)
    model.add_sums("size", len(colors) // t, center, x, lower=t)
    return Formulation(model, arcs)


def _edges(instance: Instance, color_step: int | None) -> tuple[Ints, Ints]:
    """The pairs from a lower color to a higher one, or only from c to c + step, and their distances."""
    check_method_size(
        instance.n, MAX_MODEL_VERTICES, "a decomposition's LP/MILP model", f"{setting(method='fairlets')} alone"
    )
    step = instance.kinds - instance.kinds[:, None]
    edges, phi = np.argwhere(step == color_step if color_step else step > 0), metric.points(instance)
    return edges, metric.distances(phi, phi)[tuple(edges.T)]
