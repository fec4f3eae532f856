"""Branch on whether two vertices are together."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fairopt.exact.branching.branch import Branch
from fairopt.exact.fixings import Fixings
from fairopt.exact.tolerances import NEGLIGIBLE, TINY
from fairopt.problem.arrays import Floats

_SCORED_PAIRS = 2_000  # the most fractional ones; scoring one takes O(n)


class PairBranch(NamedTuple):
    """Together, then apart."""

    u: int
    v: int

    def sides(self, fixings: Fixings) -> tuple[Fixings, Fixings]:
        pair = fixings.classes[np.array([self])]
        together, apart = fixings.fix(together=pair), fixings.fix(apart=pair)
        assert together is not None and apart is not None, "branches are on undecided pairs"
        return together, apart

    def recipe(self) -> list[str | int]:
        return ["pair", self.u, self.v]


def candidates(x: Floats, fixings: Fixings, count: int) -> list[Branch]:
    """Undecided pairs that move the LP point `x` far on both sides, best first and with no vertex twice.

    Together, the two vertices' rows must become equal. Apart, they must stop overlapping.
    """
    first, second = (fixings.leaders[side] for side in fixings.free_pairs())
    value = x[first, second]
    doubt = value * (1 - value) + TINY
    if len(doubt) > _SCORED_PAIRS:
        keep = np.argpartition(-doubt, _SCORED_PAIRS)[:_SCORED_PAIRS]
        first, second, doubt = first[keep], second[keep], doubt[keep]
    difference = abs(x[first] - x[second]).sum(axis=1)
    overlap = np.maximum(x[first] + x[second] - 1, 0).sum(axis=1)
    score = (doubt * (difference + NEGLIGIBLE) * (overlap + NEGLIGIBLE)).astype(np.float64)
    chosen: list[Branch] = []
    while len(chosen) < count and (score > -np.inf).any():
        best = np.argmax(score)
        u, v = int(first[best]), int(second[best])
        chosen.append(PairBranch(u, v))
        score[(first == u) | (first == v) | (second == u) | (second == v)] = -np.inf
    return chosen
