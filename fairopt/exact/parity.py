"""The values that a fair clustering's cost can take, to which bounds are rounded up."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fairopt.exact.counts import cluster_sizes
from fairopt.problem.arrays import Ints
from fairopt.problem.problem import Problem


class CostGrid(NamedTuple):
    """Every cost is `offset` plus a multiple of `step`."""

    offset: int
    step: int

    @classmethod
    def of(cls, problem: Problem) -> CostGrid:
        """Costs are multiples of the weights' common divisor.

        If all weights are odd multiples of it, a cost has the parity of |E⁺| plus the pairs kept together. The
        sizes may fix that: even clusters keep n/2 pairs, modulo 2, and clusters of four or five an even number.
        """
        instance = problem.instance
        weights = instance.weights[np.triu_indices(instance.n, 1)].astype(np.int64)
        divisor = max(1, int(np.gcd.reduce(weights)))
        if (weights // divisor % 2).all() and len(kept := _parities(cluster_sizes(problem), instance.n)) == 1:
            return cls(instance.positive_weight + divisor * kept[0], 2 * divisor)
        return cls(0, divisor)

    def round_up(self, scaled_bound: int, scale: int = 1) -> int:
        """The least possible cost that is at least `scaled_bound / scale`."""
        return self.offset - (self.offset * scale - scaled_bound) // (scale * self.step) * self.step


def _parities(sizes: Ints, n: int) -> list[int]:
    """Of the pairs that clusters of these sizes can keep. Bit t of `totals[p]` marks t vertices with parity p."""
    totals = [1, 0]
    in_reach = (2 << n) - 1
    for size in sizes.tolist():
        flip = size // 2 % 2
        for _ in range(n // size):
            totals = [(totals[p] | totals[p ^ flip] << size) & in_reach for p in (0, 1)]
    return [p for p in (0, 1) if totals[p] >> n]
