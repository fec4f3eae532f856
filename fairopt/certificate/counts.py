"""What the checker deduces from the group counts alone: possible cluster sizes, and possible costs."""

from __future__ import annotations

import numpy as np

from fairopt.problem.arrays import Bools, Ints
from fairopt.problem.fairness import Fairness


class Counts:
    """`low[s, g]` to `high[s, g]` holds group g's count in any cluster of size s of a fair clustering."""

    def __init__(self, membership: Bools, rule: Fairness | None) -> None:
        n, groups = membership.shape
        self.totals = membership.sum(axis=0)
        self.low, self.high = np.zeros((n + 1, groups), dtype=np.int64), np.zeros((n + 1, groups), dtype=np.int64)
        self.fixed_share = np.zeros(groups, dtype=np.bool_)
        size = np.arange(n + 1, dtype=object)
        for g, (total, floor, cap) in enumerate(zip(self.totals.tolist(), rule.lower, rule.upper) if rule else ()):
            at_least, at_most = -(-size * floor.numerator // floor.denominator), size * cap.numerator // cap.denominator
            # The other clusters together are a fair set of size n − s.
            self.low[:, g] = np.maximum(at_least, total - at_most[::-1])
            self.high[:, g] = np.minimum(at_most, total - at_least[::-1])
            self.fixed_share[g] = total in (floor * n, cap * n)
        self.disjoint = bool(groups) and bool((membership.sum(axis=1) == 1).all())
        if self.disjoint:  # the counts add up to the size
            unassigned = np.arange(n + 1) - self.low.sum(axis=1)
            unused = self.high.sum(axis=1) - np.arange(n + 1)
            self.low, self.high = (
                np.maximum(self.low, self.high - unused[:, None]),
                np.minimum(self.high, self.low + unassigned[:, None]),
            )
        self.possible = (self.low <= self.high).all(axis=1) & (np.arange(n + 1) > 0)

    def allow(self, members: Bools) -> bool:
        """Whether a cluster with these rows of the membership can be part of a fair clustering."""
        count = members.sum(axis=0)
        return bool(((self.low[len(members)] <= count) & (count <= self.high[len(members)])).all())

    def highest_cost_below(self, bound: int, weights: Ints) -> int:
        """Costs are multiples of the weights' divisor. With odd multiples and even clusters, their parity is fixed."""
        pairs = weights[np.triu_indices(len(weights), 1)]
        unit = int(np.gcd.reduce(pairs)) or 1
        units = (bound - 1) // unit
        if (pairs % (2 * unit) != 0).all() and not self.possible[1::2].any():
            units -= (units - int(np.count_nonzero(pairs > 0)) - len(weights) // 2) % 2
        return units * unit
