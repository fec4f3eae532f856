"""Ways to tell that a bound has stopped rising, or a search gaining."""

from __future__ import annotations

import math
from bisect import bisect_left
from typing import NamedTuple

SLOW_SHARE = 0.15  # the factor on the share of work of a method that is slow; none ever starves
_SLOW_BELOW = 0.15  # of the gap; a method that closes less with each doubling of its work will not finish


class Patience(NamedTuple):
    """Progress is slow once this many rounds have closed less than this share of the gap."""

    rounds: int
    share: float


class Fading(NamedTuple):
    """A search's share of the work, which falls as its last better clustering recedes."""

    head_start: float  # work
    memory: float  # the weight of the work until its last gain
    toll: float

    def share(self, work_at_last_gain: int, work: int) -> float:
        return (self.memory * work_at_last_gain + self.head_start) / (work + 1) - self.toll


class Trend:
    """How a bound has risen with the work spent on it."""

    def __init__(self) -> None:
        self._history: list[tuple[int, float]] = []

    def is_slow(self, work: int, value: float, goal: float) -> bool:
        """Note the bound's value, and say whether the second half of its work closed little of the gap."""
        if not self._history or self._history[-1][0] < work:
            self._history.append((work, value))
        earlier = self._history[bisect_left(self._history, (work // 2, -math.inf))][1]
        return value - earlier < _SLOW_BELOW * (goal - earlier)
