"""How the cutting loop at one node paces itself: the LP's step, which cuts to seek, and when to branch."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

SWEEPS = 24  # a round; the LP is never solved to the end
_SHORT_STEP, _CHILD_STEP, _LONG_STEP = 0.15, 0.6, 1.5
_WIDE_HUBS = 4


@dataclass
class Pace:
    """Short steps keep the LP point nearly feasible, which gives good cuts. Long ones make the bound converge."""

    at_root: bool
    step: float = _SHORT_STEP
    hubs: int = 1  # the largest |S| of the 2-partition rows sought
    bounds: list[float] = field(default_factory=list)  # the best so far, by round
    values: list[float] = field(default_factory=list)  # of the LP point, by round
    _since: int = 0  # the round at which `hubs` last changed

    @classmethod
    def start(cls, at_root: bool) -> Pace:
        return cls(True) if at_root else cls(False, _CHILD_STEP, _WIDE_HUBS)

    @property
    def seeks_partitions(self) -> bool:
        return len(self.bounds) > 3 or not self.at_root

    def record(self, bound: float, value: float, gap: float) -> None:
        """One round's results. `gap` is how far the bound is from closing the node."""
        self.bounds.append(max([bound, *self.bounds[-1:]]))
        self.values.append(value)
        if len(self.values) > 2:
            lagging = abs(value - bound) > 8 * abs(value - self.values[-3])
            self.step = min(_LONG_STEP, max(_SHORT_STEP, self.step * (1.25 if lagging else 0.8)))
        if self.hubs == 1 and self._gain(8) < 0.3 * gap:  # wider rows slow the LP down, so they wait for stars to fail
            self.hubs, self._since = _WIDE_HUBS, len(self.bounds)

    def stalled(self, gap: float) -> bool:
        """Whether the last few rounds closed too little of the gap to be worth more."""
        return self._gain(16) < 0.05 * gap if self.at_root else self._gain(5) < 0.1 * gap

    def _gain(self, rounds: int) -> float:
        return self.bounds[-1] - self.bounds[-1 - rounds] if len(self.bounds) - self._since > rounds else math.inf
