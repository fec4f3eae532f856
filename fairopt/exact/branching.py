"""Branches, and how to choose one."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from fairopt.exact.fixings import Fixings
from fairopt.problem.arrays import Floats


class PairBranch(NamedTuple):
    """Together, then apart."""

    u: int
    v: int

    def sides(self, fixings: Fixings) -> tuple[Fixings, Fixings]:
        pair = fixings.classes[np.array([self])]
        together, apart = fixings.fix(together=pair), fixings.fix(apart=pair)
        assert together is not None and apart is not None, "branches are on undecided pairs"
        return together, apart


class SizeBranch(NamedTuple):
    """The vertex's cluster has at most `size` vertices, then more."""

    vertex: int
    size: int

    def sides(self, fixings: Fixings) -> tuple[Fixings, Fixings]:
        n = len(fixings.classes)
        return fixings.with_size(self.vertex, 1, self.size), fixings.with_size(self.vertex, self.size + 1, n)


Branch: TypeAlias = PairBranch | SizeBranch


def pair_candidates(x: Floats, fixings: Fixings, count: int) -> list[Branch]:
    """Undecided pairs that move the LP point `x` far on both sides, best first and spread over the vertices.

    Together, the two vertices' rows must become equal. Apart, they must stop overlapping.
    """
    first, second = (fixings.leaders[side] for side in fixings.free_pairs())
    value = x[first, second]
    doubt = value * (1 - value) + 1e-6
    if len(doubt) > 2_000:
        keep = np.argpartition(-doubt, 2_000)[:2_000]
        first, second, doubt = first[keep], second[keep], doubt[keep]
    difference = abs(x[first] - x[second]).sum(axis=1)
    overlap = np.maximum(x[first] + x[second] - 1, 0).sum(axis=1)
    score = (doubt * (difference + 1e-3) * (overlap + 1e-3)).astype(np.float64)
    chosen: list[Branch] = []
    for _ in range(min(count, len(score))):
        best = np.argmax(score)
        u, v = int(first[best]), int(second[best])
        chosen.append(PairBranch(u, v))
        score[(first == u) | (first == v) | (second == u) | (second == v)] *= 0.5
        score[best] = -1
    return chosen


def size_candidates(x: Floats, fixings: Fixings, count: int) -> list[Branch]:
    """Splits at the LP size of the clusters of the most undecided vertices."""
    size = x.sum(axis=1)
    inside = (size > fixings.sizes[:, 0] + 0.05) & (size < fixings.sizes[:, 1] - 0.05)
    doubt = inside * (x * (1 - x)).sum(axis=1)
    return [SizeBranch(int(v), int(size[v])) for v in np.argsort(-doubt, kind="stable")[:count] if doubt[v] > 0.1]


def strongest(
    candidates: Sequence[Branch], fixings: Fixings, probe: Callable[[Fixings], tuple[float, int]], least_gain: float
) -> Generator[int, None, Branch]:
    """Strong branching: the candidate with the largest product of gains. `probe` gives an LP value and its work."""
    if len(candidates) == 1:
        return candidates[0]
    base, work = probe(fixings)
    scores = []
    for branch in candidates:
        score = 1.0
        for side in branch.sides(fixings):
            yield work
            value, work = probe(side)
            score *= max(value - base, 0) + least_gain
        scores.append(score)
    return candidates[int(np.argmax(scores))]
