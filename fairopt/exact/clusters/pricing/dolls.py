"""Exact pricing where any set may be a cluster: a Russian doll search.

Items are decided from the dearest down. With the cheapest m still open, and g[v] what each would add by itself, a set T
of them adds g(T) + W(T) ≤ Σ max(0, g[v] + c[v]) + max_T (W(T) − c(T)), for any offsets c. The last term is *doll* m. It
is the same problem on fewer items, and is solved first, with the help of the smaller dolls. All of it is in integers.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from fairopt.exact import estimates
from fairopt.exact.clusters.parameters import DollParameters
from fairopt.exact.clusters.pricer import Prices
from fairopt.exact.scheduling.tasks import SLICE, Steps
from fairopt.problem.arrays import Bools, Floats, Ints
from fairopt.runtime.jit import LANES, kernel

_RANGE_BITS = 28  # of n·(n·weight + price), so that every sum fits 32 bits
_CLOSED = -(2**30)  # the offset of an item that is decided
_UNSOLVED = 2**40  # the value of a doll that prunes nothing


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
    cursor: Ints  # the depth, the profit to beat, and the number of sets listed


def search(prices: Prices, budget: int) -> Steps[tuple[Bools, dict[str, Any] | None]]:
    """Profitable clusters; and if that is all of them, what the checker needs to search as quickly."""
    pricer = prices.pricer
    order, shift, dolls, item_prices = _prepared(prices)
    n = len(order)
    found = np.zeros((0, pricer.n), dtype=np.bool_)
    stack = _DollStack(np.zeros((n + 1, dolls.offsets.shape[1]), dtype=np.int32), *np.zeros((4, n + 3), dtype=np.int64))
    batch = np.zeros((pricer.parameters.batch, n), dtype=np.bool_)
    spent = 0
    solved = int(pricer.parameters.dolls.solved_share * n)
    for m in range(1, solved + 1):
        _start(stack, dolls.offsets[m, :m], 0)
        while stack.cursor[0] >= 0:
            spent += (work := _search(dolls, stack, batch[:0]) + estimates.KERNEL_CALL)
            yield work
            if spent > budget * pricer.parameters.dolls.budget_share:
                return found, None
        dolls.values[m] = stack.cursor[1]

    place_of_vertex = np.argsort(order)[pricer.fixings.classes]
    _start(stack, item_prices, int(prices.least_charges(pricer.allowed).min()) >> shift)
    while stack.cursor[0] >= 0:
        work = _search(dolls, stack, batch) + estimates.KERNEL_CALL
        if listed := int(stack.cursor[2]):
            found = np.vstack((found, prices.profitable(np.ascontiguousarray(batch[:listed, place_of_vertex]))))
            batch[:listed] = False
            stack.cursor[2] = 0
            work += estimates.columns(listed, pricer.n + len(prices.rows))
        spent += work
        yield work
        if len(found) > pricer.parameters.master.columns_a_vertex * n or spent > budget:
            return found, None
    offsets = dolls.offsets[1 : solved + 1, :solved][np.tril_indices(solved)].astype(np.int64) << shift
    return found, {"ranks": place_of_vertex, "count": solved, "offsets": offsets}


def _prepared(prices: Prices) -> tuple[Ints, int, _Dolls, Ints]:
    """The items' order, the bits that are dropped, the dolls to be solved and the prices. Rounding favors a profit."""
    pricer = prices.pricer
    items = pricer.items
    exact = pricer.by_item(prices.numbers[: pricer.n]) - prices.scale * items.inside
    order = np.argsort(exact, kind="stable")
    n = len(exact)
    reach = n * (n * prices.scale * int(abs(items.weights).max()) + int(abs(exact).max()))
    shift = max(0, reach.bit_length() - _RANGE_BITS)
    weights = -(-prices.scale * items.weights[np.ix_(order, order)] >> shift)
    item_prices = exact[order] >> shift
    width = n + -n % LANES
    dolls = _Dolls(
        np.zeros((n, width), dtype=np.int32), np.full((n + 1, width), _CLOSED, dtype=np.int32), np.full(n, _UNSOLVED)
    )
    is_open = np.tri(n, dtype=np.bool_)
    limit = (1 << _RANGE_BITS) // n
    offsets = np.clip(_offsets(weights, item_prices, pricer.parameters.dolls), -limit, limit)
    dolls.offsets[1:, :n][is_open] = offsets[is_open]
    apart = pricer.fixings.apart[np.ix_(order, order)]
    dolls.weights[:, :n] = np.where(apart, -np.maximum(weights, 0).sum(axis=1).max(), weights)
    dolls.values[0] = 0
    return order, shift, dolls, item_prices


def _offsets(weights: Ints, prices: Ints, parameters: DollParameters) -> Floats:
    """A guess at the prices that the first m items would have alone, in row m − 1.

    Prices rise with an item's total weight, and with the number of items.
    """
    n = len(prices)
    degrees = np.cumsum(weights - weights.mean(), axis=0)
    slope = degrees[-1] @ prices / max(degrees[-1] @ degrees[-1], 1)
    rest = prices - prices.mean() - slope * degrees[-1]
    level = prices.mean() * (np.arange(1, n + 1)[:, None] / n) ** parameters.price_power
    guess: Floats = level + slope * degrees + parameters.residual_share * rest
    return guess


def _start(stack: _DollStack, prices: Ints, to_beat: int) -> None:
    stack.gain[0, : len(prices)] = -prices
    stack.open[0] = len(prices)
    stack.cursor[:2] = (0, to_beat)


@kernel
def _search(dolls: _Dolls, stack: _DollStack, listed: Bools) -> int:
    """Go on with a Russian doll search (Verfaillie, Lemaître and Schiex, 1996), and return the work of this slice.

    With m items open, a node's bound is its profit + Σ max(0, gain + offset) + the value of doll m. That takes O(n). A
    set that beats the mark is listed. Where there is no list, it raises the mark.
    """
    depth = stack.cursor[0]
    to_beat = stack.cursor[1]
    count = stack.cursor[2]
    work = 0
    zero = np.int32(0)
    while depth >= 0 and work < SLICE and count < max(1, len(listed)):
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
        if profit > to_beat and len(listed):
            for place in range(depth + 1):
                listed[count, stack.taken[place]] = True
            count += 1
        elif profit > to_beat:
            to_beat = profit
        stack.open[depth] = v if stack.profit[depth] + without + dolls.values[v] > to_beat else 0
        if profit + with_it + dolls.values[v] > to_beat:
            depth += 1
            stack.open[depth], stack.profit[depth] = v, profit
    stack.cursor[0], stack.cursor[1], stack.cursor[2] = depth, to_beat, count
    return int(work)
