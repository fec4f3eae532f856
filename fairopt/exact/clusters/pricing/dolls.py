"""Exact pricing by a Russian doll search over all sets, at prices that put those with forbidden counts at a loss.

Items are decided from the dearest down. With the cheapest m still open, and g[v] what each would add by itself, a set T
of them adds g(T) + W(T) ≤ Σ max(0, g[v] + c[v]) + max_T (W(T) − c(T)), for any offsets c. The last term is *doll* m. It
is the same problem on fewer items, and is solved first, with the help of the smaller dolls. All of it is in integers.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fairopt.exact import estimates
from fairopt.exact.clusters.pricer import Prices
from fairopt.exact.clusters.pricing.doll_advice import Sampler, with_products
from fairopt.exact.counts import facets_of
from fairopt.exact.scheduling.tasks import Steps
from fairopt.problem.arrays import Bools, Floats, Ints
from fairopt.runtime.jit import LANES, SLICE, kernel
from fairopt.runtime.thread_pool import ThreadPool

_RANGE_BITS = 28  # of n·(n·weight + price), so that every sum fits 32 bits
_PRODUCT_MASS = 2**55  # of the products times their facets; the checker takes twice that
_CLOSED = -(2**30)  # the offset of an item that is decided
_UNSOLVED = 2**40  # the value of a doll that prunes nothing
_DEPTH, _TO_BEAT = range(2)
_SHARED_DEPTH = 3  # down to which every shard searches: there are thousands of subtrees below, which even out


class _Dolls(NamedTuple):
    weights: Ints
    offsets: Ints  # by the number of open items
    values: Ints


class _DollStack(NamedTuple):
    """The search's state, by the number of items taken, so that it can pause."""

    gain: Ints
    profit: Ints
    open: Ints
    taken: Ints
    cursor: Ints  # the depth, and the profit to beat
    shard: int  # it takes its share of the subtrees at one depth, so that several cores can search
    shards: int


def search(
    prices: Prices, budget: int, pool: ThreadPool, rng: np.random.Generator, room: Callable[[], int] = lambda: -1
) -> Steps[tuple[Bools, dict[str, Any] | None]]:
    """The clusters that lose at most `room`; and if that is all of them, what the checker needs to search as quickly.

    By default those are the profitable ones. The room may fall on the way. Where it is not negative, the first
    profitable cluster ends the search, since the prices are then of no use.
    """
    pricer = prices.pricer
    parameters = pricer.parameters.dolls
    sampler = Sampler(parameters, rng)
    problem = _Problem(prices, sampler)
    widening = parameters.growth_a_loss ** float(np.clip(room() / prices.scale / pricer.unit, 0, 64))
    spent = yield from problem.solve_dolls(sampler, budget / widening)
    found = np.zeros((0, pricer.n), dtype=np.bool_)
    if spent is None:
        return found, None

    budget = int(min(budget, SLICE + parameters.times_the_dolls * spent * widening))
    charge = int(prices.least_charges(pricer.allowed).min())
    stacks = [problem.start(problem.prices, shard, pool.cores) for shard in range(pool.cores)]
    most_profitable = pricer.parameters.master.columns_a_vertex * pricer.n if room() < 0 else 0
    weighed = 0
    while stacks := [stack for stack in stacks if stack.cursor[_DEPTH] >= 0]:
        most_weighed = parameters.most_listed // 4 + spent // parameters.least_work_a_set
        is_wasteful = len(found) > parameters.most_listed or (room() < 0 and weighed > most_weighed)
        if most_profitable < 0 or spent > budget or is_wasteful:
            return found, None
        margin = max(0, room() + 1)
        sets, works = zip(*pool.map(partial(problem.advance, to_beat=charge - margin), stacks))
        work = sum(works)
        if len(listed := np.vstack(sets)):
            columns = pricer.columns(listed, prices.rows)
            profits = columns.profits(prices.numbers, prices.scale)
            found = np.vstack((found, columns.members[profits > -margin]))
            most_profitable -= int(np.count_nonzero(profits > 0))
            weighed += len(listed)
            work += estimates.columns(len(listed), pricer.n + len(prices.rows))
        spent += work
        yield work
    return found, problem.advice


class _Problem:
    """The pricing problem in 32 bits, with its items from the cheapest up. Rounding favors a profit."""

    def __init__(self, prices: Prices, sampler: Sampler) -> None:
        pricer = prices.pricer
        items = pricer.items
        n = len(items.inside)
        item_prices: Ints = pricer.by_item(prices.numbers[: pricer.n]) - prices.scale * items.inside
        order = np.argsort(item_prices, kind="stable")
        weights: Ints = prices.scale * items.weights
        weights[pricer.fixings.apart] = -np.maximum(weights, 0).sum(axis=1).max()
        weights, item_prices, self.advice = _with_rules(prices, weights, item_prices, sampler)
        self.ranks = self.advice["ranks"] = np.argsort(order)[pricer.fixings.classes]
        reach = n * (n * int(abs(weights).max()) + int(abs(item_prices).max()))
        self.shift = max(0, reach.bit_length() - _RANGE_BITS)
        self.unit = pricer.unit * prices.scale / 2**self.shift
        self.prices = item_prices[order] >> self.shift
        width = n + -n % LANES
        offsets = np.full((n + 1, width), _CLOSED, dtype=np.int32)
        self.dolls = _Dolls(np.zeros((n, width), dtype=np.int32), offsets, np.full(n, _UNSOLVED))
        self.dolls.weights[:, :n] = -(-weights[np.ix_(order, order)] >> self.shift)
        self.dolls.values[0] = 0
        self.batch = pricer.parameters.batch

    def start(self, prices: Ints, shard: int = 0, shards: int = 1) -> _DollStack:
        """A search on as many items as there are prices."""
        gain = np.zeros_like(self.dolls.offsets)
        gain[0, : len(prices)] = -prices
        profit, open_items, taken = np.zeros((3, len(gain) + 1), dtype=np.int64)
        open_items[0] = len(prices)
        return _DollStack(gain, profit, open_items, taken, np.zeros(2, dtype=np.int64), shard, shards)

    def advance(self, stack: _DollStack, to_beat: int) -> tuple[Bools, int]:
        """One slice of the search on all items: the sets of vertices that may beat that profit, and the work."""
        batch = np.zeros((self.batch, len(self.prices)), dtype=np.bool_)
        stack.cursor[_TO_BEAT] = to_beat >> self.shift
        work, listed = _search(self.dolls, stack, batch)
        return np.ascontiguousarray(batch[:listed, self.ranks]), work + estimates.KERNEL_CALL

    def solve_dolls(self, sampler: Sampler, budget: float) -> Steps[int | None]:
        """Ever larger ones, while they cost less than the nodes that they can prune. Returns their work.

        It returns None as soon as that work, at its usual growth, shows that the whole search would pass the `budget`.
        """
        parameters = sampler.parameters
        dolls = self.dolls
        n = len(self.prices)
        weights = dolls.weights[:, :n] / self.unit
        prices = self.prices / self.unit
        nodes = sampler.profitable(weights, prices)
        offsets: Floats = np.zeros(0)
        limit = (1 << _RANGE_BITS) // n
        m = spent = last = sampled = 0
        while m + 1 < n and last < parameters.open_node * 2 ** (n - m):
            m += 1
            offsets = sampler.fit_offsets(weights, prices, offsets, nodes, last)
            yield sampler.work - sampled
            sampled = sampler.work
            dolls.offsets[m, :m] = np.clip(offsets * self.unit, -limit, limit)
            stack = self.start(dolls.offsets[m, :m])
            last = 0
            while stack.cursor[_DEPTH] >= 0:
                work, _ = _search(dolls, stack, nodes[:0])
                last += work
                yield work + estimates.KERNEL_CALL
                if spent + last > SLICE + budget / parameters.growth ** (n - m):
                    return None
            spent += last
            dolls.values[m] = stack.cursor[_TO_BEAT]
        used = dolls.offsets[1 : m + 1, :m][np.tril_indices(m)]
        self.advice |= {"count": m, "offsets": used.astype(np.int64) << self.shift}
        return spent


def _with_rules(
    prices: Prices, weights: Ints, item_prices: Ints, sampler: Sampler
) -> tuple[Ints, Ints, dict[str, Any]]:
    """Weights and prices at which a set with forbidden counts earns less, and no allowed cluster does."""
    pricer = prices.pricer
    facets = facets_of(pricer.allowed, pricer.allowed.telling_features)
    feature, a, b, limits = facets.T
    counts = pricer.items.features.T
    usage = a[:, None] * counts[feature] + b[:, None] * counts[0]
    unit = pricer.unit * prices.scale
    fitted = unit * sampler.products(weights / unit, item_prices / unit, usage, limits)
    mass = fitted.sum(axis=1) @ ((abs(a) + abs(b)) * pricer.n + abs(limits))
    products = (fitted * _PRODUCT_MASS / max(mass, _PRODUCT_MASS)).astype(np.int64)
    of_vertices = np.zeros((2, len(facets), pricer.n), dtype=np.int64)  # those with 1 − x[v] follow, and stay 0
    of_vertices[0][:, pricer.fixings.leaders] = products
    return *with_products(weights, item_prices, usage, limits, products), {"facets": facets, "products": of_vertices}


@kernel
def _search(dolls: _Dolls, stack: _DollStack, listed: Bools) -> tuple[int, int]:
    """Go on with a Russian doll search (Verfaillie, Lemaître and Schiex, 1996). Returns its work and the sets listed.

    With m items open, a node's bound is its profit + Σ max(0, gain + offset) + the value of doll m. That takes O(n). A
    set that beats the mark is listed. Where there is no list, it raises the mark.
    """
    depth = stack.cursor[_DEPTH]
    to_beat = stack.cursor[_TO_BEAT]
    count = 0
    work = 0
    zero = np.int32(0)
    while depth >= 0 and work < 4 * SLICE and count < max(1, len(listed)):
        v = stack.open[depth] - 1
        if v < 0:
            depth -= 1
            continue
        width = (v + LANES - 1) & -LANES
        without = zero
        with_it = zero
        gain = stack.gain[depth]
        below = stack.gain[depth + 1]
        weights = dolls.weights[v]
        offsets = dolls.offsets[v]
        for u in range(width):
            alone = gain[u]
            joined = np.int32(gain[u] + weights[u])
            below[u] = joined
            without = np.int32(without + max(zero, np.int32(alone + offsets[u])))
            with_it = np.int32(with_it + max(zero, np.int32(joined + offsets[u])))
        work += estimates.doll_node(width)
        profit = stack.profit[depth] + gain[v]
        stack.taken[depth] = v
        if profit > to_beat and not len(listed):
            to_beat = profit
        elif profit > to_beat and (depth > _SHARED_DEPTH or stack.shard == 0):
            for place in range(depth + 1):
                listed[count, stack.taken[place]] = True
            count += 1
        stack.open[depth] = v if stack.profit[depth] + without + dolls.values[v] > to_beat else 0
        is_mine = depth != _SHARED_DEPTH or (stack.taken[0] + stack.taken[1] + v) % stack.shards == stack.shard
        if profit + with_it + dolls.values[v] > to_beat and is_mine:
            depth += 1
            stack.open[depth], stack.profit[depth] = v, profit
    stack.cursor[_DEPTH] = depth
    stack.cursor[_TO_BEAT] = to_beat
    return int(work), count
