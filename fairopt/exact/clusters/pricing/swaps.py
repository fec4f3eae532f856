"""Heuristic pricing: short tabu walks, each among the clusters of one size.

A profitable cluster mostly sits on the cap, where no single vertex can join or leave. So a walk first brings its start
to counts that are allowed at its size, and then swaps: any move out, and the best move back in.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fairopt.exact import estimates
from fairopt.exact.clusters.pricer import Columns, Pricer
from fairopt.exact.clusters.rows.row import Row
from fairopt.exact.tolerances import NEGLIGIBLE, TINY
from fairopt.heuristics.draws import below, generator_state
from fairopt.problem.arrays import Bools, Floats, Ints
from fairopt.runtime.jit import LANES, helper, kernel

# Numba compiles these in, so they are constants and not parameters.
_LOWEST = -(1 << 30)
_MOST_TENURE = 8  # moves for which an item keeps its side: longer explores further from the start
_MEMBERS_A_MOVE = 4  # a walk has one more move for so many members
_NO_CLUSTER = -1e30  # the profit of a walk that has met no allowed one
_ITEM, _NEIGHBORHOOD, _COMPLEMENT, _COLUMN = range(4)  # where a walk starts


class _WalkTables(NamedTuple):
    """Items of one kind have the same counts, and stand together. Gains are 32-bit integers, which vectorize."""

    weights: Ints
    gains: Ints
    kind_start: Ints
    counts: Ints  # by kind and feature
    least: Ints
    most: Ints
    subsets: Ints  # by item and row
    charges: Floats  # by row, and count of its subset
    largest: Ints
    not_one: Ints  # the features whose count is never 1
    needs: Ints  # by rule on partners: of each item's first vertex
    partners: Ints  # likewise: of that vertex, in each item


class _TabuWalk(NamedTuple):
    gain: Ints
    side: Ints  # the sign of an item's next move: +1 in, −1 out
    frozen_until: Ints
    held: Ints  # by feature
    sums: Ints  # by row
    random: Ints


class Walks:
    """Heuristic pricing at fixed prices."""

    def __init__(self, pricer: Pricer, rows: Sequence[Row], prices: Floats, rng: np.random.Generator) -> None:
        self.pricer = pricer
        self._tables, self._order = _tables(pricer, rows, prices, rng)
        self._place_of_vertex = np.argsort(self._order)[pricer.fixings.classes]

    def run(self, starts: Bools, wanted: Floats, moves: int, rng: np.random.Generator) -> tuple[Bools, int]:
        """The best allowed cluster on the walk from each start, a set of items, to its wanted size. And the work."""
        pricer = self.pricer
        tables = self._tables
        sizes = pricer.allowed.sizes
        walks = len(starts)
        if not len(sizes):
            return np.zeros((0, pricer.n), dtype=np.bool_), 0
        sizes = sizes[np.searchsorted((sizes[1:] + sizes[:-1]) / 2, wanted)]
        clusters = starts.take(self._order, axis=1)
        profits = np.full(walks, _NO_CLUSTER)
        gain, side, frozen_until = np.zeros((3, len(tables.gains)), dtype=np.int32)
        held = np.zeros(pricer.features.shape[1], dtype=np.int64)
        sums = np.zeros(len(tables.largest), dtype=np.int64)
        walker = _TabuWalk(gain, side, frozen_until, held, sums, generator_state(rng))
        made = _walk(tables, walker, sizes, moves, clusters, profits, pricer.stop)
        found = clusters[profits > _NO_CLUSTER][:, self._place_of_vertex]
        return found, estimates.swap_walks(walks, made, len(self._order), tables.counts.size + len(sums))


def _tables(pricer: Pricer, rows: Sequence[Row], prices: Floats, rng: np.random.Generator) -> tuple[_WalkTables, Ints]:
    n = pricer.n
    items = pricer.items
    order = np.lexsort(items.features.T)
    features = items.features[order]
    count = len(order)
    kind_start = np.flatnonzero(np.append(True, np.append((features[1:] != features[:-1]).any(axis=1), True)))
    gains = items.inside - pricer.by_item(prices[:n])
    reach = float((abs(items.weights).sum(axis=1) + abs(gains)).max()) + pricer.unit
    scale = 2**24 / reach  # a pair that must stay apart weighs −2²⁵, and some of those still fit
    weights = np.zeros((count, count + -count % LANES), dtype=np.int32)
    weights[:, :count] = np.where(pricer.fixings.apart, -(2**25), np.rint(items.weights * scale))[order][:, order]
    noisy = np.zeros(weights.shape[1], dtype=np.int32)
    noisy[:count] = gains[order] * scale + 2 * rng.random(count)

    priced = [(row, price) for row, price in zip(rows, prices[n:]) if price > NEGLIGIBLE * pricer.unit]
    subsets = pricer.by_item(np.array([row.subset for row, _ in priced], dtype=np.int64).reshape(-1, n).T)[order]
    charges = np.array([row.table * price * scale for row, price in priced]).reshape(-1, n + 1)
    largest = np.array([row.largest for row, _ in priced], dtype=np.int64)
    counts = features[kind_start[:-1]], pricer.allowed.least, pricer.allowed.most
    not_one = np.flatnonzero(() if pricer.allowed.not_one is None else pricer.allowed.not_one)
    leaders = pricer.fixings.leaders[order]
    kinds = len(pricer.partner_needs)
    needs = np.zeros((kinds, count), dtype=np.int64)
    partners = np.zeros((kinds, count, count), dtype=np.int64)
    for kind, (rule_partners, rule_needs) in enumerate(pricer.partner_needs):
        needs[kind] = rule_needs[leaders]
        partners[kind] = pricer.by_item(1 * rule_partners[leaders].T)[order].T
    priced_rows = np.ascontiguousarray(subsets), charges, largest
    return _WalkTables(weights, noisy, kind_start, *counts, *priced_rows, not_one, needs, partners), order


def varied_starts(
    pricer: Pricer, known: Columns, values: Floats, walks: int, rng: np.random.Generator
) -> tuple[Bools, Floats]:
    """Mostly the LP's columns, at nearly their sizes or in pieces. The rest: complements, neighborhoods and items."""
    n = pricer.n
    count = len(pricer.fixings.apart)
    parameters = pricer.parameters.walks
    seeds = rng.integers(count, size=walks)
    starts = seeds[:, None] == np.arange(count)
    wanted = n ** rng.random(walks)
    origin = np.where(rng.random(walks) < parameters.from_columns, _COLUMN, rng.integers(_COLUMN, size=walks))
    around = origin == _NEIGHBORHOOD
    starts[around] |= pricer.items.weights[seeds[around]] > 0
    wanted = np.where(around & (rng.random(walks) < 0.5), starts.sum(axis=1), wanted)
    if len(values):
        odds = np.sqrt(values + TINY) * known.counts[:, 0]  # the root gives remote columns a chance too
        old = np.flatnonzero((origin == _COLUMN) | (origin == _COMPLEMENT))
        chosen = rng.choice(len(values), len(old), p=odds / odds.sum())
        flipped = origin[old] == _COMPLEMENT
        starts[old] = known.members[chosen][:, pricer.fixings.leaders] ^ flipped[:, None]
        size = np.where(flipped, n - known.counts[chosen, 0], known.counts[chosen, 0])
        spread = parameters.size_spread * np.sqrt(size) * rng.random(len(old)) ** 2
        wanted[old] = size + spread * rng.standard_normal(len(old))
        large = old[~flipped & (size > pricer.parameters.most_enumerated)]
        crossed = large[: min(len(large) // 2, parameters.pieces_pairs // count**2)]
        others = known.members[rng.choice(len(values), len(crossed), p=odds / odds.sum())][:, pricer.fixings.leaders]
        if len(crossed):
            starts[crossed] = _pieces(starts[crossed], pricer, rng) | _pieces(others, pricer, rng)
            wanted[crossed] = starts[crossed] @ pricer.items.features[:, 0]
    return starts, wanted


def _pieces(clusters: Bools, pricer: Pricer, rng: np.random.Generator) -> Bools:
    """Of each cluster, the members near a random one.

    A cap often makes a cluster join two such communities, and no walk by swaps exchanges a whole one.
    """
    similar = (pricer.items.weights > 0).astype(np.float32)
    pieces: Bools = (clusters * rng.random(clusters.shape)).argmax(axis=1)[:, None] == np.arange(len(similar))
    for _ in range(pricer.parameters.walks.piece_radius):
        reached = clusters & ~pieces & (pieces.astype(np.float32) @ similar > 0)
        if not reached.any():
            break
        pieces |= reached
    return pieces


@helper
def _flip(tables: _WalkTables, walker: _TabuWalk, v: int, kind: int) -> int:
    """Take an item in or out, update the gains and counts in O(n), and return the change in profit."""
    sign = walker.side[v]
    gain = walker.gain
    row = tables.weights[v]
    walker.side[v] = -sign
    for u in range(len(gain)):
        gain[u] += sign * row[u]
    for f in range(len(walker.held)):
        walker.held[f] += sign * tables.counts[kind, f]
    for r in range(len(walker.sums)):
        walker.sums[r] += sign * tables.subsets[v, r]
    return int(sign * gain[v])


@helper
def _distance(tables: _WalkTables, walker: _TabuWalk, size: int, kind: int, sign: int) -> int:
    """How far the counts would be from those allowed at a size, after one item of a kind has moved."""
    distance = 0
    for f in range(len(walker.held)):
        count = walker.held[f] + sign * tables.counts[kind, f]
        distance += max(0, count - tables.most[size, f], tables.least[size, f] - count)
    return distance


@helper
def _leaves_none_alone(tables: _WalkTables, walker: _TabuWalk) -> bool:
    """Whether the cluster obeys the rules on lone members and on partners, which the moves ignore."""
    for f in tables.not_one:
        if walker.held[f] == 1:
            return False
    for place in range(tables.needs.size):
        kind, v = divmod(place, tables.needs.shape[1])
        if walker.side[v] < 0:
            present = 0
            for u in range(tables.needs.shape[1]):
                present += tables.partners[kind, v, u] * (walker.side[u] < 0)
            if present < tables.needs[kind, v]:
                return False
    return True


@helper
def _choose(tables: _WalkTables, walker: _TabuWalk, size: int, turn: int) -> tuple[int, int]:
    """The item to move, and its kind: the best of those that come nearest to the size's counts. −1 if there is none."""
    gain = walker.gain
    side = walker.side
    frozen_until = walker.frozen_until
    is_there = _distance(tables, walker, size, 0, 0) == 0
    barred = 2 * below(walker.random, 2) - 1 if is_there else 0
    nearest = 1 << 30
    best = _LOWEST
    best_kind = -1
    best_sign = 0
    for kind in range(len(tables.counts)):
        for sign in range(-1, 2, 2):
            distance = 0 if is_there else _distance(tables, walker, size, kind, sign)
            if sign == barred or distance > nearest:
                continue
            top = np.int32(_LOWEST)
            for v in range(np.uint32(tables.kind_start[kind]), np.uint32(tables.kind_start[kind + 1])):
                movable = (side[v] == np.int32(sign)) & (frozen_until[v] <= np.int32(turn))
                top = max(top, np.int32(gain[v] * side[v]) if movable else np.int32(_LOWEST))
            if top > _LOWEST and (distance < nearest or top > best):
                nearest = distance
                best = int(top)
                best_kind = kind
                best_sign = sign
    if best_kind >= 0:
        for v in range(tables.kind_start[best_kind], tables.kind_start[best_kind + 1]):
            if gain[v] * best_sign == best and side[v] == best_sign and frozen_until[v] <= turn:
                return v, best_kind
    return -1, -1


@kernel
def _walk(
    tables: _WalkTables, walker: _TabuWalk, sizes: Ints, moves: int, clusters: Bools, profits: Floats, stop: Ints
) -> int:
    """Run a tabu search (Glover, 1989) from each start in `clusters`, and return the number of moves.

    A move takes one item in or out, in O(n), and the item then keeps its side for a few moves. Each start is replaced
    by the allowed cluster on its walk that has the greatest inside weight less price.
    """
    made = 0
    for number in range(len(clusters)):
        if stop[0]:
            break
        for v in range(len(walker.gain)):
            walker.gain[v] = tables.gains[v]
            walker.side[v] = 1
            walker.frozen_until[v] = 0
        for f in range(len(walker.held)):
            walker.held[f] = 0
        for r in range(len(walker.sums)):
            walker.sums[r] = 0
        profit = 0
        size = sizes[number]
        for kind in range(len(tables.counts)):
            for v in range(tables.kind_start[kind], tables.kind_start[kind + 1]):
                if clusters[number, v]:
                    profit += _flip(tables, walker, v, kind)
        for turn in range(moves + size // _MEMBERS_A_MOVE + abs(walker.held[0] - size)):
            v, kind = _choose(tables, walker, size, turn)
            made += 1
            if v < 0:
                continue
            tenure = min(_MOST_TENURE, 2 + size // 2) if walker.side[v] > 0 else _MOST_TENURE
            walker.frozen_until[v] = turn + 2 + below(walker.random, tenure)
            profit += _flip(tables, walker, v, kind)
            if walker.held[0] and _distance(tables, walker, walker.held[0], 0, 0) == 0:
                net = 1.0 * profit
                for r in range(len(walker.sums)):
                    net -= tables.charges[r, walker.sums[r]] * (walker.held[0] <= tables.largest[r])
                if net > profits[number] and _leaves_none_alone(tables, walker):
                    profits[number] = net
                    for u in range(clusters.shape[1]):
                        clusters[number, u] = walker.side[u] < 0
    return made
