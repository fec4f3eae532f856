"""Branch and price starts where branch and cut does not close at once."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fairopt.exact.board import Board
from fairopt.exact.part import Part
from fairopt.exact.plugin import Plugin, Run
from fairopt.exact.plugins.branch_and_price.parameters import BranchAndPriceParameters


@dataclass(frozen=True)
class BranchAndPrice(Plugin):
    parameters: BranchAndPriceParameters

    def suits(self, part: Part) -> bool:
        has_few_groups = len(part.primitives.totals) <= self.parameters.most_groups or part.primitives.vacuous
        return has_few_groups and part.instance.n <= self.parameters.most_vertices

    def wants_to_start(self, board: Board) -> bool:
        """Under a loose rule it starts soon, and otherwise once branch and cut has to branch."""
        parameters = self.parameters
        cutting = board.cutting
        if cutting is None or board.needs_pricing:
            return board.ticks > 0
        # With few clusters, a large root takes a minute, and the pair relaxation can use every core.
        if board.part.instance.n > parameters.waits_above and not (cutting.is_slow or board.has_many_small_clusters):
            return False
        has_had_time = cutting.work > parameters.start_after and (board.part.is_loose or cutting.nodes > 1)
        return has_had_time or cutting.nodes > parameters.quick_nodes

    def start(self, board: Board, rng: np.random.Generator) -> Run:
        from fairopt.exact.plugins.branch_and_price.tree import ClusterTree

        return ClusterTree(board, self.parameters, rng)


PLUGIN = BranchAndPrice(BranchAndPriceParameters())
