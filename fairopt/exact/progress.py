"""Ways to tell that a bound has stopped rising, or a search gaining."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence

SLOW_SHARE = 0.15  # the factor on the share of work of a method that is slow; none ever starves
SLOW_BELOW = 0.15  # of the gap; an effort that closes less is not worth repeating
_MEMORY = 3  # a search fades out once it has had so many times the work that led to its last gain


def has_stalled(bounds: Sequence[float], patience: int, gap: float) -> bool:
    """Whether the last k rounds closed less than 1/k of the gap, where k is the `patience`.

    At that pace, closing the gap would take more than k² rounds.
    """
    return len(bounds) > patience and patience * (bounds[-1] - bounds[-1 - patience]) < gap


def fading_share(work_at_last_gain: int, work: int, head_start: int) -> float:
    """A search's share of the work, which falls from 1 as its last better clustering recedes."""
    return min(1, max(SLOW_SHARE, _MEMORY * (work_at_last_gain + head_start) / (work + 1) - 1))


class Trend:
    """How a bound has risen with the work spent on it."""

    def __init__(self) -> None:
        self._history: list[tuple[int, float]] = []

    def is_slow(self, work: int, value: float, goal: float) -> bool:
        """Note the bound's value, and say whether the second half of its work closed little of the gap."""
        if not self._history or self._history[-1][0] < work:
            self._history.append((work, value))
        earlier = self._history[bisect_left(self._history, (work // 2, -math.inf))][1]
        return value - earlier < SLOW_BELOW * (goal - earlier)
