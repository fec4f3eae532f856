"""The fastest exact routes to the optima of the 2-factor and matching models."""

from __future__ import annotations

import numpy as np
from scipy import optimize, sparse
from scipy.sparse.csgraph import connected_components

from fairopt.fairlets import metric
from fairopt.problem.arrays import Floats, Ints, row_blocks
from fairopt.problem.errors import FairoptError
from fairopt.problem.limits import check_method_size
from fairopt.problem.measures import parts_of
from fairopt.runtime.watch import Stopped, Watch

MAX_BLOSSOM_VERTICES = 4_000
_NEAREST = 8
_TOLERANCE = 1e-6


def assignment(distance: Ints, colors: Ints | None = None) -> Ints:
    """The column of each row in a cheapest assignment. With `colors`, equal colors are forbidden. O(n³)."""
    costs = distance.astype(np.float64)
    if colors is not None:
        for rows in row_blocks(len(colors)):
            costs[rows][colors[rows, None] == colors] = np.inf
    costs -= costs.min(axis=1, keepdims=True)  # the optimum stays, and the augmenting paths get shorter
    costs -= costs.min(axis=0)
    columns: Ints = optimize.linear_sum_assignment(costs)[1]
    return columns


def bipartite_matching(phi: Ints, first: Ints, second: Ints) -> tuple[Ints, int]:
    """The edges and weight of a minimum perfect matching between two equal sets of vertices."""
    distance = metric.distances(phi[first], phi[second])
    partner = assignment(distance)
    return np.column_stack((first, second[partner])), int(distance[np.arange(len(first)), partner].sum())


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

    An LP on a core of short edges gains odd-set rows, and the edges that price out. Its duals bound every matching, so
    the MILP that settles what is left needs only the edges whose reduced cost is within the gap.
    """
    if colors.max() == 1:
        return bipartite_matching(phi, *parts_of(colors))
    n = len(phi)
    check_method_size(n, MAX_BLOSSOM_VERTICES, "a matching of over two colors", "--decomposition two-factor")
    distance = np.where(colors[:, None] != colors, metric.distances(phi, phi), np.inf)
    core = np.zeros((n, n), dtype=np.bool_)
    core[tuple(np.argsort(colors, kind="stable").reshape(2, -1))] = True  # some perfect matching, to be feasible
    core[np.arange(n), assignment(metric.distances(phi, phi), colors)] = True
    feasible, odd_sets = core.copy(), list[Ints]()
    _add_cheapest(core, distance, np.inf)
    while True:
        if watch.stopped:
            raise Stopped
        edges = np.argwhere(np.triu(core | core.T))
        degree, inside, limits = _rows(edges, n, odd_sets)
        lp = optimize.linprog(distance[tuple(edges.T)], inside, limits, degree, np.ones(n), method="highs-ds")
        prices, rebates = lp.eqlin.marginals, np.maximum(-lp.ineqlin.marginals, 0)
        reduced = distance - prices[:, None] - prices
        for members, rebate in zip(odd_sets, rebates):
            if rebate:
                reduced[np.ix_(members, members)] += rebate
        violated = _odd_components(edges, lp.x, n)
        odd_sets += violated
        if not _add_cheapest(core, np.where(core | core.T, np.inf, reduced), -_TOLERANCE) and not violated:
            break
    bound = prices.sum() - rebates @ limits + n / 2 * min(0, reduced.min())
    chosen, room = edges[lp.x > 0.5], 0.5
    while not (np.bincount(chosen.ravel(), minlength=n) == 1).all() or distance[tuple(chosen.T)].sum() > bound + 0.999:
        edges = np.argwhere(np.triu((reduced <= room) | feasible | feasible.T))
        chosen = edges[_integer_matching(distance[tuple(edges.T)], edges, n, odd_sets) > 0.5]
        gap = distance[tuple(chosen.T)].sum() - 1 - bound + 1e-3  # a better matching has no dearer edge
        if gap <= room:
            break
        room = min(gap, 4 * room + 2)
    return chosen, int(distance[tuple(chosen.T)].sum())


def _add_cheapest(core: np.ndarray, costs: Floats, below: float) -> bool:
    """Add each vertex's few cheapest edges, where they cost less than `below`. Returns whether there were any."""
    rows = np.flatnonzero(costs.min(axis=1) < below)[:, None]
    count = min(_NEAREST, len(costs) - 1)
    nearest = np.argpartition(costs[rows[:, 0]], count, axis=1)[:, :count]
    core[rows, nearest] |= costs[rows, nearest] < below
    return bool(len(rows))


def _rows(edges: Ints, n: int, odd_sets: list[Ints]) -> tuple[sparse.csr_matrix, sparse.csr_matrix, Floats]:
    """The degree rows; and x(E(S)) ≤ (|S| − 1)/2 for each odd set S, as a matrix and its limits."""
    degree = sparse.csr_matrix((np.ones(edges.size), (edges.ravel(), np.arange(edges.size) // 2)), (n, len(edges)))
    sizes = np.array([len(members) for members in odd_sets], dtype=np.int64)
    members = np.concatenate([np.zeros(0, dtype=np.int64), *odd_sets])
    holds = sparse.csr_matrix(
        (np.ones(len(members)), (np.repeat(np.arange(len(sizes)), sizes), members)), (len(sizes), n)
    )
    return degree, (holds @ degree == 2).astype(np.float64), (sizes - 1) / 2


def _odd_components(edges: Ints, x: Floats, n: int) -> list[Ints]:
    """Odd sets that less than one unit of x leaves, among the components of the support at a few thresholds."""
    found = {}
    for threshold in (_TOLERANCE, 0.2, 0.3, 0.4):
        support = edges[x > threshold]
        count, label = connected_components(
            sparse.csr_matrix((np.ones(len(support)), support.T), (n, n)), directed=False
        )
        crossing = label[edges[:, 0]] != label[edges[:, 1]]
        leaving = np.bincount(label[edges[crossing]].ravel(), np.repeat(x[crossing], 2), minlength=count)
        for component in np.flatnonzero((np.bincount(label) % 2 == 1) & (leaving < 0.99)):
            members = np.flatnonzero(label == component)
            found[members.tobytes()] = members
    return list(found.values())


def _integer_matching(weight: Floats, edges: Ints, n: int, odd_sets: list[Ints]) -> Floats:
    degree, inside, limits = _rows(edges, n, odd_sets)
    rows = [optimize.LinearConstraint(degree, 1, 1), optimize.LinearConstraint(inside, ub=limits)]
    solved = optimize.milp(weight, constraints=rows, integrality=np.ones(len(edges)), options={"mip_rel_gap": 0})
    if not solved.success:
        raise FairoptError(f"the matching's MILP failed: {solved.message} Try --decomposition two-factor.")
    values: Floats = solved.x
    return values
