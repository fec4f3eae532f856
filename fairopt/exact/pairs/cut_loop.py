"""How the cutting loop at one node proceeds: the LP's step, which cuts to seek, and whether it still gains."""

from __future__ import annotations

from dataclasses import dataclass, field

from fairopt.exact.pairs.parameters import PairLPParameters
from fairopt.exact.progress import has_stalled


@dataclass
class CutLoop:
    """Short steps keep the LP point nearly feasible, which gives good cuts. Long ones make the bound converge."""

    parameters: PairLPParameters
    at_root: bool
    step: float
    hubs: int  # the largest |S| of the 2-partition rows sought
    bounds: list[float] = field(default_factory=list)  # the best so far, by round
    values: list[float] = field(default_factory=list)  # of the LP point, by round
    _since: int = 0  # the round at which `hubs` last changed

    @classmethod
    def start(cls, parameters: PairLPParameters, *, at_root: bool) -> CutLoop:
        if at_root:
            return cls(parameters, True, parameters.steps.shortest, 1)
        return cls(parameters, False, parameters.steps.at_child, parameters.cuts.most_hubs)

    @property
    def seeks_partitions(self) -> bool:
        return len(self.bounds) > self.parameters.cuts.triangle_rounds or not self.at_root

    def record(self, bound: float, value: float, gap: float) -> None:
        """One round's results. `gap` is how far the bound is from closing the node."""
        steps = self.parameters.steps
        cuts = self.parameters.cuts
        self.bounds.append(max([bound, *self.bounds[-1:]]))
        self.values.append(value)
        if len(self.values) > 2:
            is_lagging = abs(value - bound) > steps.lag * abs(value - self.values[-3])
            step = self.step * (steps.factor if is_lagging else 1 / steps.factor)
            self.step = min(steps.longest, max(steps.shortest, step))
        if self.hubs == 1 and self.is_slow(cuts.star_patience, gap):
            self.hubs = cuts.most_hubs
            self._since = len(self.bounds)

    def is_slow(self, patience: int, gap: float) -> bool:
        """Whether the last few rounds closed too little of the gap to be worth more."""
        return has_stalled(self.bounds[self._since :], patience, gap)
