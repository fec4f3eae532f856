"""A decomposition for α = 1/t at any size, with no guarantee: min-cost flows to centers that then move to medians."""

from __future__ import annotations

import numpy as np
from ortools.graph.python import min_cost_flow

from fairopt.fairlets import formulations, metric
from fairopt.fairlets.splitting import round_robin
from fairopt.problem.arrays import Ints, row_blocks
from fairopt.problem.errors import FairoptError
from fairopt.problem.instance import Instance
from fairopt.problem.measures import labels_of, parts_of
from fairopt.problem.messages import setting
from fairopt.runtime.isolation import Crashed, call_isolated
from fairopt.runtime.watch import Watch

_ROUNDS = 6
_NEAREST = 40
_QUICK_ARCS = 250_000  # up to which a flow takes under a second


def flow_fairlets(
    instance: Instance, t: int, backend: str | None, rng: np.random.Generator, watch: Watch, threads: int
) -> tuple[list[Ints], int]:
    """The fairlets, and the optimum of the last flow."""
    phi, colors, n = metric.points(instance), instance.kinds, instance.n
    parts = round_robin(rng.permutation(n), colors, t)
    centers, objective = phi[[rng.choice(part) for part in parts]], n * n
    for _ in range(_ROUNDS):
        distance, count = metric.distances(phi, centers), min(_NEAREST, len(parts))
        nearest = np.vstack([np.argpartition(distance[rows], count - 1)[:, :count] for rows in row_blocks(n)])
        # The current fairlets stay possible, so a flow exists. A few random centers let the far ones fill up.
        choices = np.column_stack((nearest, labels_of(parts, n), rng.integers(len(parts), size=(n, 10))))
        arcs = np.column_stack(np.divmod(np.unique(np.arange(n)[:, None] * len(parts) + choices), len(parts)))
        weight = distance[tuple(arcs.T)].astype(np.int64)
        if backend:
            chosen, total = formulations.assignment_to_centers(arcs, weight, colors, t).solve(backend, watch, threads)
        elif len(arcs) > _QUICK_ARCS:
            chosen, total = _isolated_flow(arcs, weight, colors, t, watch)
        else:
            chosen, total = _min_cost_flow(arcs, weight, colors, t)
        parts, previous, objective = parts_of(chosen[:, 1]), objective, total
        if total >= previous or watch.stopped:
            break
        centers = np.vstack([metric.packed(metric.median(instance, part)[None]) for part in parts])
    return parts, objective


def _isolated_flow(arcs: Ints, weight: Ints, colors: Ints, t: int, watch: Watch) -> tuple[Ints, int]:
    """OR-Tools holds the interpreter lock, so in this process nothing could stop it."""
    try:
        return call_isolated(_min_cost_flow, (arcs, weight, colors, t), watch)
    except (Crashed, OSError) as error:
        raise FairoptError(f"the min-cost flow failed: {error}.", f"Use {setting(method='search')}.") from None


def _min_cost_flow(arcs: Ints, weight: Ints, colors: Ints, t: int) -> tuple[Ints, int]:
    """Vertex → (center, color) → center, which needs t units; the n mod t units left over go on to a sink."""
    n, (vertex, center) = len(colors), arcs.T
    slots, slot = np.unique(center * (colors.max() + 1) + colors[vertex], return_inverse=True)
    centers = n + len(slots) + np.arange(n // t)
    sink = centers[-1] + 1
    network = min_cost_flow.SimpleMinCostFlow()

    def connect(tails: Ints, heads: Ints, capacity: int, costs: Ints | int = 0) -> Ints:
        capacities, unit_costs = np.full(len(tails), capacity), np.broadcast_to(costs, len(tails))
        return np.asarray(network.add_arcs_with_capacity_and_unit_cost(tails, heads, capacities, unit_costs))

    assigned = connect(vertex, n + slot, 1, weight)
    connect(n + np.arange(len(slots)), centers[slots // (colors.max() + 1)], 1)
    connect(centers, np.full(len(centers), sink), t - 1)
    supplies = np.concatenate((np.ones(n), np.zeros(len(slots)), np.full(len(centers), -t), [-(n % t)]))
    network.set_nodes_supplies(np.arange(sink + 1), supplies.astype(np.int64))
    if network.solve() != network.OPTIMAL:
        raise FairoptError("the min-cost flow failed.", f"Use {setting(method='search')}.")
    return arcs[network.flows(assigned) > 0], int(network.optimal_cost())
