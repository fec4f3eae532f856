"""The packing gives a large graph its first bound, unless a better method does."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fairopt.exact.board import Board
from fairopt.exact.part import Part
from fairopt.exact.plugin import Plugin, Run
from fairopt.exact.plugins.star_packing.parameters import PackingParameters


@dataclass(frozen=True)
class StarPacking(Plugin):
    parameters: PackingParameters
    obeys_fixings = False

    def suits(self, part: Part) -> bool:
        return part.instance.n > self.parameters.packing_above and not part.has_no_useful_bound

    def wants_to_start(self, board: Board) -> bool:
        return not board.has_first_bound

    def start(self, board: Board, rng: np.random.Generator) -> Run:
        from fairopt.exact.plugins.star_packing.packing import Packing

        board.has_first_bound = True
        return Packing(board.part, self.parameters, rng)


PLUGIN = StarPacking(PackingParameters())
