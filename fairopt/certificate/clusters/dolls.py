"""The checker's other exhaustive search for clusters that may weigh more than their price: over all sets of blocks.

Blocks are decided from the last to the first. With the first m open, and g[v] what each would add alone, any set T of
them adds g(T) + W(T) ≤ Σ max(0, g[v] + c[v]) + max_T (W(T) − c(T)). That holds for any order and any offsets c, so the
step's `dolls` are only advice. The checker computes each maximum itself, by the same search.

Weights are rounded up and prices down, until n·(n·W + P) < 2²⁹ for the largest weight W and price P. An offset is held
to 2²⁹/n, and a pair that is apart weighs at least −n·W. So a gain stays within ±2³⁰, and each sum below 2³¹.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from fairopt.certificate.clusters.prices import Prices
from fairopt.certificate.clusters.relaxation import products_of_facets
from fairopt.certificate.compiled import compiled
from fairopt.certificate.document import require
from fairopt.certificate.gate import number, numbers
from fairopt.problem.arrays import Bools, Ints

_STEPS_A_CALL, _BATCH = 2_000_000, 10_000  # Ctrl-C is noticed between calls
_PADDING = 32  # the processor takes whole runs of this length fastest
_DECIDED, _UNKNOWN = -(2**30), 2**50  # an offset that hides a block, and a maximum that rules nothing out


def candidates(prices: Prices, advice: dict[str, Any], margin: int) -> Iterator[Bools]:
    """Batches with every cluster of the region whose profit is above `margin`; and some other sets."""
    facts, region, n = prices.facts, prices.region, len(prices.region.apart)
    ranks = numbers(advice.get("ranks"), facts.ranges.vertex, "a rank in the dolls", facts.n)
    count = number(advice.get("count"), facts.ranges.size, "the number of dolls")
    advised = numbers(advice.get("offsets"), facts.ranges.price, "a doll's offset", facts.n**2)
    require(len(ranks) == facts.n and 2 * len(advised) == count * (count + 1), "the lists of the dolls do not fit")
    of_blocks = np.zeros((2, n), dtype=np.int64)
    of_blocks[0, region.block] = ranks
    np.add.at(of_blocks[1], region.block, prices.of_vertices)
    order = np.argsort(of_blocks[0], kind="stable")

    form, constant = products_of_facets(facts, advice, prices.counts)
    between = region.by_blocks(prices.scale * facts.weights + form + form.T)[np.ix_(order, order)]
    costs = of_blocks[1, order] - between.diagonal() // 2
    np.fill_diagonal(between, 0)
    unit = 1 << max(0, (n * (n * int(abs(between).max()) + int(abs(costs).max()))).bit_length() - 28)
    between, costs = -(-between // unit), costs // unit
    weights, gains = np.zeros((2, n + 1, n + _PADDING), dtype=np.int32)
    weights[:n, :n] = np.where(region.apart[np.ix_(order, order)], -between.clip(0).sum(axis=1).max(), between)
    offsets, maxima = np.full_like(weights, _DECIDED), np.full(n + 1, _UNKNOWN)
    stack, batch = np.zeros((n + 1, 3), dtype=np.int64), np.zeros((_BATCH, n), dtype=np.bool_)

    maxima[0] = 0
    for m in range(1, min(count, n) + 1):
        offsets[m, :m] = np.clip(advised[m * (m - 1) // 2 :][:m] // unit, -(2**29 // n), 2**29 // n)
        gains[0, :m], stack[0, 0], depth, best = -offsets[m, :m], m, 0, 0
        while depth >= 0:
            depth, best, _ = _search(weights, offsets, maxima, gains, stack, depth, best, batch[:0])
        maxima[m] = best

    charges, places = prices.least_charges(prices.counts).tolist(), np.argsort(order)[region.block]
    gains[0, :n], stack[0, 0], depth, mark = -costs, n, 0, (margin + min(charges, default=0) - constant) // unit
    while depth >= 0:
        depth, _, listed = _search(weights, offsets, maxima, gains, stack, depth, mark, batch)
        if listed:
            yield batch[:listed, places]


@compiled
def _search(
    weights: Ints, offsets: Ints, maxima: Ints, gains: Ints, stack: Ints, depth: int, mark: int, batch: Bools
) -> tuple[int, int, int]:
    """Depth first. A row of `stack` has the number of open blocks, the profit so far and the block taken last.

    Each set whose profit is above `mark` goes into the batch; or, where that has no rows, becomes the new mark.
    """
    listed = 0
    for _ in range(_STEPS_A_CALL):
        while depth >= 0 and stack[depth, 0] == 0:
            depth -= 1
        if depth < 0 or 0 < len(batch) == listed:
            break
        last, before = stack[depth, 0] - 1, stack[depth, 1]
        after, if_out, if_in = before + gains[depth, last], np.int32(0), np.int32(0)
        for v in range(-(-last // _PADDING) * _PADDING):
            gain = gains[depth, v]
            gains[depth + 1, v] = raised = np.int32(gain + weights[last, v])
            if_out = np.int32(if_out + max(np.int32(gain + offsets[last, v]), np.int32(0)))
            if_in = np.int32(if_in + max(np.int32(raised + offsets[last, v]), np.int32(0)))
        stack[depth + 1, 0], stack[depth + 1, 1], stack[depth + 1, 2] = last, after, last
        if after > mark and len(batch):
            batch[listed] = False
            for level in range(1, depth + 2):
                batch[listed, stack[level, 2]] = True
            listed += 1
        elif after > mark:
            mark = after
        stack[depth, 0] = last if before + if_out + maxima[last] > mark else 0
        depth += after + if_in + maxima[last] > mark
    return depth, mark, listed
