"""Reduction rules of cluster editing. They hold without fairness only: a rule can force dissimilar pairs together."""

from __future__ import annotations

import numpy as np

from fairopt.exact.fixings import Fixings
from fairopt.problem.arrays import Ints
from fairopt.problem.instance import Instance
from fairopt.runtime.jit import kernel


def components(instance: Instance) -> list[Ints]:
    """The connected components of the positive pairs. Some optimal clustering joins no two of them."""
    unseen = np.ones(instance.n, dtype=np.bool_)
    found = []
    for seed in range(instance.n):
        if unseen[seed]:
            unseen[seed] = False
            members = [seed]
            for v in members:
                reached = np.flatnonzero(unseen & (instance.weights[v] > 0))
                unseen[reached] = False
                members.extend(reached.tolist())
            found.append(np.sort(members))
    return found


def safe_fixings(instance: Instance) -> Fixings:
    """Pairs that every optimal clustering decides the same way, with t running over the other vertices.

    Together if 2·w[u,v] > Σ |w[u,t] − w[v,t]|: moving u to v, or v to u, would gain.
    Apart if 2·w[u,v] + Σ max(0, w[u,t] + w[v,t]) < 0: one of the two would gain by leaving their cluster.
    """
    verdict = np.zeros((instance.n, instance.n), dtype=np.int8)
    _judge(instance.weights.astype(np.int32), verdict)
    fixings = Fixings.none(instance.n).fix(np.argwhere(verdict > 0), np.argwhere(verdict < 0))
    assert fixings is not None, "an optimal clustering obeys them all"
    return fixings


@kernel
def _judge(weights: Ints, verdict: Ints) -> None:
    """Mark each pair u > v with +1 or −1 where a rule of `safe_fixings` decides it. This takes O(n³).

    Böcker, Briesemeister and Klau (Algorithmica 60, 2011) give such rules for weighted cluster editing.
    """
    for u in range(len(weights)):
        for v in range(u):
            weight = weights[u, v]
            total = 0
            if weight > 0:
                for t in range(len(weights)):
                    total += abs(weights[u, t] - weights[v, t])
                verdict[u, v] = 4 * weight > total  # t = u and t = v each added w[u,v]
            elif weight < 0:
                for t in range(len(weights)):
                    total += max(0, weights[u, t] + weights[v, t])
                verdict[u, v] = -1 if 2 * weight + total < 0 else 0
