"""Exact pricing of small clusters: list every cluster S with a profit, scale·W(S) − price(S).

W is the weight inside. A branch and bound runs for each size s. With the least weight taken out of every pair, what is
left is a sparse graph of nonnegative bonuses, and a vertex can collect only as many of them as the color counts leave
room for. All arithmetic is in integers.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fairopt.exact import estimates
from fairopt.exact.clusters.pricer import Prices
from fairopt.exact.scheduling.tasks import Steps
from fairopt.problem.arrays import Bools, Ints
from fairopt.runtime.jit import SLICE, helper, kernel

_RESCORE_ODDS = 8  # a node scores its candidates again once it has dropped one in so many


class _Bonuses(NamedTuple):
    bonus: Ints  # scale·(weight − least weight)
    neighbors: Ints  # by falling bonus
    degree: Ints
    kind: Ints
    classes: Ints
    apart: Bools  # vertices by vertices


class _SizeStack(NamedTuple):
    """The search's state, by depth, so that it can pause."""

    candidates: Ints
    length: Ints
    gain: Ints  # what each vertex would add
    profit: Ints
    size: Ints
    need: Ints  # by kind: how many more the cluster must take ...
    room: Ints  # ... and may take
    chosen: Ints  # the cluster so far
    cursor: Ints  # the depth, and the number of clusters found
    score: Ints  # scratch from here on
    present: Ints
    left: Ints
    worst: Ints


def search(prices: Prices, sizes: Ints, at_any_cost: int, budget: int) -> Steps[tuple[Bools, int]]:
    """Profitable clusters of these sizes, and how many of the sizes were finished.

    It stops at the first size above `at_any_cost` that takes more work than `budget`, or is set to.
    """
    pricer = prices.pricer
    n = pricer.n
    allowed = pricer.allowed
    weights = pricer.weights * prices.scale
    base = int(weights.min())
    bonus = (weights - base) * (1 - np.eye(n, dtype=np.int64))
    groups_of_kind, kind = np.unique(pricer.features[:, 1:] > 0, axis=0, return_inverse=True)
    classes = pricer.fixings.classes
    kinds = len(groups_of_kind)
    neighbors = np.argsort(-bonus, axis=1, kind="stable")
    apart = pricer.fixings.apart[np.ix_(classes, classes)]
    graph = _Bonuses(bonus, neighbors, np.count_nonzero(bonus, axis=1), kind.ravel(), classes, apart)
    shapes = [(n + 2, n), n + 2, (n + 2, n), n + 2, n + 2, (n + 2, kinds), (n + 2, kinds), n, 2, n, n, kinds, kinds]
    stack = _SizeStack(*(np.zeros(shape, dtype=np.int64) for shape in shapes))
    charges = dict(zip(allowed.sizes.tolist(), prices.least_charges(allowed).tolist()))
    batch = np.zeros((pricer.parameters.batch, n), dtype=np.bool_)
    found = np.zeros((0, n), dtype=np.bool_)
    spent = 0
    for done, size in enumerate(sizes.tolist()):
        if pricer.parameters.enumeration_growth * spent > budget and size > at_any_cost:
            return found, done
        stack.candidates[0] = np.arange(n)
        stack.length[0] = n
        stack.cursor[0] = 0
        stack.gain[0] = -prices.numbers[:n]
        stack.profit[0] = base * (size * (size - 1) // 2)
        stack.need[0] = groups_of_kind @ allowed.least[size, 1:] if allowed.disjoint else 0
        stack.room[0] = np.where(groups_of_kind, allowed.most[size, 1:], size).min(axis=1, initial=size)
        spent = 0
        while stack.cursor[0] >= 0:
            work = _search(graph, stack, size, charges[size], batch) + estimates.KERNEL_CALL
            if listed := int(stack.cursor[1]):
                found = np.vstack((found, prices.profitable(batch[:listed])))
                batch[:listed] = False
                stack.cursor[1] = 0
                work += estimates.columns(listed, n + len(prices.rows))
            spent += work
            yield work
            if len(found) > pricer.parameters.master.columns_a_vertex * n or (spent > budget and size > at_any_cost):
                return found, done
    return found, len(sizes)


@helper
def _score(graph: _Bonuses, stack: _SizeStack, depth: int, wanted: int) -> int:
    """Twice the most that each candidate can add: its gain, and half its best bonuses to candidates that fit."""
    candidates = stack.candidates[depth]
    room = stack.room[depth]
    work = 0
    for v in range(len(stack.present)):
        stack.present[v] = 0
    for i in range(stack.length[depth]):
        stack.present[candidates[i]] = 1
    for i in range(stack.length[depth]):
        v = candidates[i]
        for k in range(len(room)):
            stack.left[k] = room[k]
        stack.left[graph.kind[v]] -= 1
        score = 2 * stack.gain[depth, v]
        partners = wanted - 1
        for j in range(graph.degree[v]):
            if partners == 0:
                break
            u = graph.neighbors[v, j]
            counts = stack.present[u] * (stack.left[graph.kind[u]] > 0)
            stack.left[graph.kind[u]] -= counts
            partners -= counts
            score += counts * graph.bonus[v, u]
        work += estimates.enumeration_candidate(graph.degree[v])
        stack.score[v] = score
        while i > 0 and stack.score[candidates[i - 1]] < score:  # nearly sorted already
            candidates[i] = candidates[i - 1]
            i -= 1
        candidates[i] = v
    return work


@helper
def _prune(graph: _Bonuses, stack: _SizeStack, depth: int, wanted: int, threshold: int) -> int:
    """Bound by the best scores that fit, and drop the candidates that cannot pass. Returns how many went, or −1."""
    candidates = stack.candidates[depth]
    need = stack.need[depth]
    room = stack.room[depth]
    never = 1 << 61
    spare = wanted
    surplus = 2 * (stack.profit[depth] - threshold)
    worst_spare = never
    for k in range(len(room)):
        stack.left[k] = 0
        stack.worst[k] = never
        spare -= max(0, need[k])
    if spare < 0:
        return -1
    for i in range(stack.length[depth]):
        v = candidates[i]
        k = graph.kind[v]
        if stack.left[k] >= need[k]:
            if spare == 0 or stack.left[k] >= room[k]:
                continue
            spare = spare - 1
            worst_spare = stack.score[v]
        stack.left[k] += 1
        stack.worst[k] = stack.score[v]
        surplus = surplus + stack.score[v]
        wanted = wanted - 1
    if wanted > 0 or surplus <= 0:
        return -1
    kept = 0
    for i in range(stack.length[depth]):
        v = candidates[i]
        k = graph.kind[v]
        displaced = min(stack.worst[k], worst_spare if stack.left[k] < room[k] else never)
        if surplus - displaced + stack.score[v] > 0:
            candidates[kept] = v
            kept = kept + 1
    dropped = stack.length[depth] - kept
    stack.length[depth] = kept
    return int(dropped)


@helper
def _descend(graph: _Bonuses, stack: _SizeStack, depth: int, size: int) -> bool:
    """Take the best candidate's class out of this level, and into the cluster on the next, if it fits there."""
    candidates = stack.candidates[depth]
    below = depth + 1
    v = stack.candidates[depth, 0]
    stack.profit[below], stack.size[below] = stack.profit[depth], stack.size[depth]
    for k in range(len(stack.left)):
        stack.need[below, k], stack.room[below, k] = stack.need[depth, k], stack.room[depth, k]
    missing, kept, fits = 0, 0, True
    for u in range(len(graph.classes)):
        stack.gain[below, u] = stack.gain[depth, u]
        missing += graph.classes[u] == graph.classes[v]
    for i in range(stack.length[depth]):
        u = candidates[i]
        if graph.classes[u] != graph.classes[v]:
            candidates[kept] = u
            kept = kept + 1
            continue
        stack.chosen[stack.size[below]] = u
        missing = missing - 1
        stack.size[below] += 1
        stack.profit[below] += stack.gain[below, u]
        stack.need[below, graph.kind[u]] -= 1
        stack.room[below, graph.kind[u]] -= 1
        fits &= stack.room[below, graph.kind[u]] >= 0
        for t in range(len(graph.classes)):
            stack.gain[below, t] += graph.bonus[u, t]
    stack.length[depth] = kept
    stack.length[below] = 0
    for i in range(kept):
        u = candidates[i]
        if stack.room[below, graph.kind[u]] > 0 and not graph.apart[v, u]:
            stack.candidates[below, stack.length[below]] = u
            stack.length[below] += 1
    return fits and missing == 0 and bool(stack.size[below] <= size)


@kernel
def _search(graph: _Bonuses, stack: _SizeStack, size: int, threshold: int, found: Bools) -> int:
    """Go on with the depth-first search for the profitable clusters of one size, and return the work of this slice.

    A node is pruned if its profit and the best scores that fit cannot pass `threshold`. A candidate's score is its gain
    plus half its best bonuses, since each pair is counted from both ends. A node takes O(n + edges).
    """
    depth = stack.cursor[0]
    work = 0
    while depth >= 0 and work < SLICE and stack.cursor[1] < len(found):
        wanted = size - stack.size[depth]
        work += estimates.ENUMERATION_NODE
        if wanted == 0:
            if stack.profit[depth] > threshold:
                for i in range(size):
                    found[stack.cursor[1], stack.chosen[i]] = True
                stack.cursor[1] += 1
            depth -= 1
            continue
        work += _score(graph, stack, depth, wanted)
        dropped = _prune(graph, stack, depth, wanted, threshold)
        if dropped < 0:
            depth -= 1
        elif _RESCORE_ODDS * dropped <= stack.length[depth] and _descend(graph, stack, depth, size):
            depth += 1
    stack.cursor[0] = depth
    return work
