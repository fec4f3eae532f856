"""The sparse LP gives a large sparse graph its first bound, and often its only one."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fairopt.exact.board import Board
from fairopt.exact.part import Part
from fairopt.exact.plugin import Plugin, Run
from fairopt.exact.plugins.sparse_lp.parameters import SparseLPParameters
from fairopt.heuristics.parameters import SPARSE_ABOVE


@dataclass(frozen=True)
class SparseLPPlugin(Plugin):
    parameters: SparseLPParameters
    obeys_fixings = False

    def suits(self, part: Part) -> bool:
        return part.instance.n > SPARSE_ABOVE and not part.has_no_useful_bound and part.instance.sparse is not None

    def start(self, board: Board, rng: np.random.Generator) -> Run:
        from fairopt.exact.plugins.sparse_lp.relaxation import SparseLP

        board.has_first_bound = True
        return SparseLP(board.part, self.parameters, rng)


PLUGIN = SparseLPPlugin(SparseLPParameters())
