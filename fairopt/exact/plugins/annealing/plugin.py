"""The search of `heuristics/` runs beside the bounds."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fairopt.exact.board import Board
from fairopt.exact.plugin import Plugin, Request, Run
from fairopt.exact.plugins.annealing.parameters import AnnealingParameters
from fairopt.exact.progress import SLOW_SHARE, fading_share
from fairopt.heuristics.search import most_searchers, searcher_for
from fairopt.heuristics.searcher import Searcher
from fairopt.problem.limits import MAX_PROOF_VERTICES


@dataclass(frozen=True)
class Annealing(Plugin):
    parameters: AnnealingParameters

    def start(self, board: Board, rng: np.random.Generator) -> Run:
        return _Searching(board, self.parameters, rng)


class _Searching(Run):
    """One search; or one for each core, while no bound can use them."""

    name = "annealing"

    def __init__(self, board: Board, parameters: AnnealingParameters, rng: np.random.Generator) -> None:
        self.parameters = parameters
        self.rng = rng
        self.searchers = [self._new(board, board.searcher)]
        if board.part.has_no_useful_bound:
            self.note = (
                f"above {MAX_PROOF_VERTICES:,} vertices there is no useful bound on modularity, so all the time went "
                "to the search. The gap says nothing about how good these clusters are"
            )

    def _new(self, board: Board, known: Searcher | None = None) -> Searcher:
        part = board.part
        searcher = known or searcher_for(part.problem, board.labels, self.rng, part.watch.flag, self.parameters.search)
        if board.labels.any():
            searcher.adopt(board.labels)
        self.rng = self.rng.spawn(1)[0]
        return searcher

    @property
    def is_exhausted(self) -> bool:
        return all(searcher.stalled for searcher in self.searchers)

    def requests(self, board: Board) -> list[Request]:
        searcher = self.searchers[0]
        parameters = self.parameters
        if self._deserves_every_core(board):
            while len(self.searchers) < most_searchers(board.part.instance.n, board.part.thread_pool.cores):
                self.searchers.append(self._new(board))
            return [Request(self.name, searcher, is_urgent=True) for searcher in self.searchers]
        share = min(1 - SLOW_SHARE, fading_share(searcher.work_at_last_gain, searcher.work, parameters.head_start))
        if board.pricing:
            share *= parameters.beside_a_tree
        elif board.cutting and board.cutting.nodes > 1 and not searcher.stalled:
            share = max(share, parameters.beside_a_tree)
        return [Request(self.name, searcher, share)]

    def _deserves_every_core(self, board: Board) -> bool:
        """Where nothing bounds the part, or the trees have had their share and are far from closing it."""
        cutting = board.cutting
        pricing = board.pricing
        if board.searcher:  # an earlier run's search may hide what it finds, and a new one would not
            return False
        if board.part.has_no_useful_bound:
            return True
        if not (cutting and cutting.is_slow and board.part.primitives.beyond_shares) or self.is_exhausted:
            return False
        prospect = max(cutting.lower_bound, pricing.estimate if pricing else 0)
        trees_share = self.parameters.trial + SLOW_SHARE * sum(searcher.work for searcher in self.searchers)
        return prospect < (1 - self.parameters.wide_gap) * board.cost and board.tree_work > trees_share

    def review(self, board: Board) -> None:
        """It has no bound, and every worker learns the best clustering by itself."""

    def release(self) -> None:
        self.searchers = []


PLUGIN = Annealing(AnnealingParameters())
