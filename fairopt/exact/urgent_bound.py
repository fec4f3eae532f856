"""A method of bounding that is one worker, and not a tree."""

from __future__ import annotations

import numpy as np

from fairopt.exact.board import Board
from fairopt.exact.part import Part
from fairopt.exact.plugin import Request, Run
from fairopt.runtime.lockstep import Worker


class UrgentBound(Worker, Run):
    """It is quick, so the trees wait until it has finished."""

    def __init__(self, part: Part) -> None:
        # No clustering costs so much, so this one is never taken for the best.
        super().__init__(np.zeros(part.instance.n, dtype=np.int64), part.instance.total_weight + 1)
        self.part = part

    @property
    def is_exhausted(self) -> bool:
        return self.finished

    def requests(self, board: Board) -> list[Request]:
        return [] if self.finished else [Request(self.name, self, is_urgent=True)]

    def review(self, board: Board) -> None:
        """Its steps raise `lower_bound` themselves."""
