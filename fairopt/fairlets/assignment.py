"""The cheapest assignment of rows to columns, for distances of 16 bits."""

from __future__ import annotations

import numpy as np
from scipy import optimize

from fairopt.problem.arrays import Ints, row_blocks
from fairopt.runtime.jit import kernel

_AUCTION_FROM = 2_000  # rows; SciPy's augmenting paths take minutes on 8,000 where colors follow the clusters
_FORBIDDEN = np.iinfo(np.int16).max
_NO_OFFER = 1 << 62


def assignment(distance: Ints, colors: Ints | None = None) -> Ints:
    """The column of each row. With `colors`, a row may not take a column of its own color."""
    costs = distance.astype(np.int16)
    if colors is not None:
        for rows in row_blocks(len(colors)):
            costs[rows][colors[rows, None] == colors] = _FORBIDDEN
    if len(costs) >= _AUCTION_FROM:
        return auction(costs)
    columns: Ints = optimize.linear_sum_assignment(np.where(costs == _FORBIDDEN, np.inf, costs))[1]
    return columns


def auction(costs: Ints) -> Ints:
    """Bertsekas' auction with ε-scaling. It ends within n·ε of the optimum, so costs times n + 1 make ε = 1 exact."""
    n = len(costs)
    prices, owners = np.zeros(n, dtype=np.int64), np.zeros(n, dtype=np.int64)
    epsilon = n * (n + 1) // 4 + 2
    while epsilon > 1:
        epsilon = max(1, epsilon // 5)
        owners[:] = -1
        _bid(costs, prices, owners, epsilon)
    return np.argsort(owners)


@kernel
def _bid(costs: Ints, prices: Ints, owners: Ints, epsilon: int) -> None:
    """A row takes its cheapest column, and raises the price until the next is ε cheaper. Who is outbid follows."""
    n = len(costs)
    for newcomer in range(n):
        bidder = newcomer
        while bidder >= 0:
            row, choice, best, second = costs[bidder], 0, _NO_OFFER, _NO_OFFER
            for column in range(n):
                offer = row[column] * (n + 1) + prices[column]
                if offer < second and row[column] != _FORBIDDEN:
                    choice, best, second = (column, offer, best) if offer < best else (choice, best, offer)
            prices[choice] += epsilon + (second - best if second < _NO_OFFER else 0)
            bidder, owners[choice] = owners[choice], bidder
