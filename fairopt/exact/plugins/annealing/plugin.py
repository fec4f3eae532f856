"""The search of `heuristics/` runs beside the bounds."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fairopt.exact.board import Board
from fairopt.exact.plugin import Plugin, Request, Run
from fairopt.exact.plugins.annealing.parameters import AnnealingParameters
from fairopt.exact.progress import SLOW_SHARE, fading_share
from fairopt.heuristics.search import searcher_for
from fairopt.heuristics.searcher import Searcher


@dataclass(frozen=True)
class Annealing(Plugin):
    parameters: AnnealingParameters

    def start(self, board: Board, rng: np.random.Generator) -> Run:
        part = board.part
        searcher = board.searcher or searcher_for(
            part.problem, board.labels, rng, part.watch.flag, self.parameters.search
        )
        if board.labels.any():
            searcher.adopt(board.labels)
        return _Searching(searcher, self.parameters)


class _Searching(Run):
    name = "annealing"

    def __init__(self, searcher: Searcher, parameters: AnnealingParameters) -> None:
        self.searcher: Searcher | None = searcher
        self.parameters = parameters

    @property
    def is_exhausted(self) -> bool:
        return self.searcher is None or self.searcher.stalled

    def requests(self, board: Board) -> list[Request]:
        searcher = self.searcher
        parameters = self.parameters
        assert searcher, "a run is released only after its last tick"
        share = min(1 - SLOW_SHARE, fading_share(searcher.work_at_last_gain, searcher.work, parameters.head_start))
        if board.pricing:
            share *= parameters.beside_a_tree
        elif board.cutting and board.cutting.nodes > 1 and not searcher.stalled:
            share = max(share, parameters.beside_a_tree)
        return [Request(self.name, searcher, share)]

    def review(self, board: Board) -> None:
        """It has no bound, and every worker learns the best clustering by itself."""

    def release(self) -> None:
        self.searcher = None


PLUGIN = Annealing(AnnealingParameters())
