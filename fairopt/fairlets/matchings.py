"""The fastest exact routes to the optima of the 2-factor and matching models."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from fairopt.fairlets import metric
from fairopt.fairlets.assignment import assignment
from fairopt.problem.arrays import Bools, Ints
from fairopt.problem.errors import FairoptError
from fairopt.problem.limits import check_method_size
from fairopt.problem.measures import parts_of
from fairopt.problem.messages import setting
from fairopt.runtime.isolation import Crashed, call_isolated
from fairopt.runtime.watch import Watch

MAX_BLOSSOM_VERTICES = 4_000
_NEAREST = 12
_FORBIDDEN = 10**8
_QUICK_BLOSSOM = 10**7  # vertices times edges, up to which it ends before a new process has started


def bipartite_matching(phi: Ints, first: Ints, second: Ints) -> tuple[Ints, int]:
    """The edges and weight of a minimum perfect matching between two equal sets of vertices."""
    distance = metric.distances(phi[first], phi[second])
    partner = assignment(distance)
    return np.column_stack((first, second[partner])), int(distance[np.arange(len(first)), partner].sum())


def hub(phi: Ints, colors: Ints) -> tuple[Ints, int]:
    """The edges from the best hub color to all others, and their weight. It takes C(C − 1)/2 assignments."""
    classes = parts_of(colors)
    stars: list[list[tuple[Ints, int]]] = [[] for _ in classes]
    for one, other in combinations(range(len(classes)), 2):
        edges, weight = bipartite_matching(phi, classes[one], classes[other])
        stars[one].append((edges, weight))
        stars[other].append((edges[:, ::-1], weight))
    best = min(stars, key=lambda star: sum(weight for _, weight in star))
    return np.concatenate([edges for edges, _ in best]), sum(weight for _, weight in best)


def two_factor(phi: Ints, colors: Ints) -> tuple[Ints, int]:
    """The edges and weight of a minimum 2-factor: an assignment of V to V, in which each vertex picks its successor."""
    if colors.max() == 1:  # each direction is then a matching of its own
        edges, weight = bipartite_matching(phi, *parts_of(colors))
        return np.concatenate((edges, edges)), 2 * weight
    distance, vertices = metric.distances(phi, phi), np.arange(len(phi))
    successor = assignment(distance, colors)
    return np.column_stack((vertices, successor)), int(distance[vertices, successor].sum())


def perfect_matching(phi: Ints, colors: Ints, watch: Watch) -> tuple[Ints, int]:
    """The edges and weight of a minimum perfect matching across any number of colors.

    The assignment's prices bound every matching from below. The blossom algorithm first gets the few edges that are
    cheapest against them, and then all that are within the gap which that leaves: no better matching has another.
    """
    if colors.max() == 1:
        return bipartite_matching(phi, *parts_of(colors))
    n = len(phi)
    check_method_size(n, MAX_BLOSSOM_VERTICES, "a matching of over two colors", setting(decomposition="two-factor"))
    distance = metric.distances(phi, phi)
    costs = np.where(colors[:, None] != colors, distance.astype(np.int32), _FORBIDDEN)
    prices = _prices(costs, assignment(distance, colors))
    reduced = 2 * costs - prices[:, None] - prices  # twice a matching's weight is Σ prices + Σ reduced over its edges

    allowed = np.zeros((n, n), dtype=np.bool_)
    allowed[np.arange(n)[:, None], np.argsort(reduced, axis=1, kind="stable")[:, :_NEAREST]] = True
    allowed[tuple(np.argsort(colors, kind="stable").reshape(2, -1))] = True  # some perfect matching, to be feasible
    chosen = _blossom(reduced, allowed & (costs < _FORBIDDEN), watch)
    within_gap = reduced <= reduced[tuple(chosen.T)].sum() - 2
    if (within_gap & ~(allowed | allowed.T)).any():
        within_gap[tuple(chosen.T)] = True
        chosen = _blossom(reduced, within_gap & (costs < _FORBIDDEN), watch)
    return chosen, int(distance[tuple(chosen.T)].sum())


def _prices(costs: Ints, successor: Ints) -> Ints:
    """Row plus column duals of an optimal assignment. The column duals are shortest paths, found by Bellman-Ford."""
    assigned = costs[np.arange(len(costs)), successor]
    column, changed = np.zeros(len(costs), dtype=np.int32), np.ones(len(costs), dtype=np.bool_)
    while changed.any():
        rows = changed[successor]
        shorter = (costs[rows] + (column[successor] - assigned)[rows, None]).min(axis=0)
        column, changed = np.minimum(column, shorter), shorter < column
    prices: Ints = assigned - column[successor] + column
    return prices


def _blossom(costs: Ints, allowed: Bools, watch: Watch) -> Ints:
    """A minimum perfect matching on the allowed pairs, by Edmonds' algorithm."""
    n, (first, second) = len(costs), np.nonzero(np.triu(allowed | allowed.T))
    graph = n, first, second, costs[first, second].max() + 1 - costs[first, second]
    if n * len(first) <= _QUICK_BLOSSOM:
        return _heaviest_matching(*graph)
    try:  # rustworkx holds the interpreter lock, so in this process nothing could stop it
        return call_isolated(_heaviest_matching, graph, watch)
    except (Crashed, OSError) as error:
        raise FairoptError(f"the matching failed: {error}.", f"Use {setting(decomposition='two-factor')}.") from None


def _heaviest_matching(n: int, first: Ints, second: Ints, gains: Ints) -> Ints:
    import rustworkx

    graph = rustworkx.PyGraph[None, int]()
    graph.add_nodes_from([None] * n)
    graph.add_edges_from(list(zip(first.tolist(), second.tolist(), gains.tolist())))
    return np.array(sorted(sorted(edge) for edge in rustworkx.max_weight_matching(graph, True, int)))
