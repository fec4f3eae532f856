"""Branch and cut starts at once, wherever the pair relaxation fits in memory."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fairopt.exact.board import Board
from fairopt.exact.part import Part
from fairopt.exact.plugin import Plugin, Run
from fairopt.exact.plugins.branch_and_cut.parameters import BranchAndCutParameters
from fairopt.exact.plugins.branch_and_cut.tree import PairTree
from fairopt.problem.limits import MAX_PROOF_VERTICES


@dataclass(frozen=True)
class BranchAndCut(Plugin):
    parameters: BranchAndCutParameters

    def suits(self, part: Part) -> bool:
        return part.instance.n <= MAX_PROOF_VERTICES

    def start(self, board: Board, rng: np.random.Generator) -> Run:
        return PairTree(board, self.parameters, rng)


PLUGIN = BranchAndCut(BranchAndCutParameters())
