"""Branch on how many clusters have at least some count of a feature: so many vertices, or so many of one group.

Where a cap is loose, the cluster LP takes half of a large cluster, and no single pair mends that.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fairopt.exact.fixings import Fixings, Limit
from fairopt.exact.tolerances import FRACTIONAL
from fairopt.problem.arrays import Floats, Ints


class NumberBranch(NamedTuple):
    """At most `number` clusters have `threshold` or more of the feature, then more do."""

    feature: int
    threshold: int
    number: int

    def sides(self, fixings: Fixings) -> tuple[Fixings, Fixings]:
        fewer = Limit(self.feature, self.threshold, 1, self.number)
        more = Limit(self.feature, self.threshold, -1, self.number + 1)
        return fixings.with_limit(fewer), fixings.with_limit(more)

    def recipe(self) -> list[str | int]:
        return ["number", *self]


def candidates(counts: Ints, values: Floats, fixings: Fixings, count: int) -> list[NumberBranch]:
    """Fractional numbers among columns with these counts and values. Higher thresholds move the LP further."""
    n = len(fixings.classes)
    number = np.array([np.bincount(column, values, n + 1)[::-1].cumsum()[::-1] for column in counts.T])
    for feature, threshold, sign, limit in fixings.limits:  # the LP obeys these only up to its tolerance
        number[feature, threshold] = sign * min(sign * number[feature, threshold], sign * limit)
    doubt = abs(number - np.rint(number))
    score = np.where(doubt > FRACTIONAL, doubt * np.sqrt(np.arange(n + 1)), 0)
    chosen: list[NumberBranch] = []
    while len(chosen) < count and score.any():
        feature, threshold = map(int, np.unravel_index(score.argmax(), score.shape))
        chosen.append(NumberBranch(feature, threshold, int(number[feature, threshold])))
        score[abs(number - number[feature, threshold]) < FRACTIONAL] = 0  # most likely the same clusters
    return chosen
