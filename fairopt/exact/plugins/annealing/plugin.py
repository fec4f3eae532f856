"""The search of `heuristics/` runs beside the bounds, and rounds their LP points."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fairopt.exact.board import Board
from fairopt.exact.plugin import Plugin, Request, Run
from fairopt.heuristics.parameters import SEARCH, SearchParameters
from fairopt.heuristics.search import searcher_for
from fairopt.heuristics.searcher import Searcher


@dataclass(frozen=True)
class AnnealingParameters:
    """Its shares are of one core."""

    search: SearchParameters = SEARCH
    least_share: float = 0.1
    largest_share: float = 0.9
    beside_branching: float = 0.5  # at least: a tree that branches may lack a better clustering, and not a bound
    beside_pricing: float = 0.5  # the factor once branch and price runs, whose dives find what it misses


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
        """It has nearly a core for the first 0.2 s, and the least once its last gain came in the first third."""
        searcher, parameters = self.searcher, self.parameters
        assert searcher, "a run is released only after its last tick"
        earned = (2 * searcher.work_at_last_gain + 2e8) / (searcher.work + 1) - 0.5
        share = min(parameters.largest_share, max(parameters.least_share, earned))
        if board.pricing:
            share *= parameters.beside_pricing
        elif board.cutting and board.cutting.nodes > 1 and not searcher.stalled:
            share = max(share, parameters.beside_branching)
        return [Request(self.name, searcher, share)]

    def review(self, board: Board) -> None:
        if self.searcher and board.point is not None:
            self.searcher.point = board.point

    def release(self) -> None:
        self.searcher = None


PLUGIN = Annealing(AnnealingParameters())
