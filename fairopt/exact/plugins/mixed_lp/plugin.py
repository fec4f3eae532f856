"""The mixed LP goes on from the root of the pair relaxation, on networks under a loose rule."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fairopt.exact.board import Board
from fairopt.exact.part import Part
from fairopt.exact.plugin import Plugin, Run
from fairopt.exact.plugins.mixed_lp.parameters import MixedLPParameters


@dataclass(frozen=True)
class MixedLPPlugin(Plugin):
    parameters: MixedLPParameters

    def suits(self, part: Part) -> bool:
        return part.is_loose and part.instance.n > self.parameters.columns.exact.wide_rows_above

    def wants_to_start(self, board: Board) -> bool:
        """On a large part with many small clusters. Or for its prices, where exact pricing trails a settled pair LP."""
        cutting = board.cutting
        pricing = board.pricing
        if cutting is None or cutting.root_lp is None:
            return False
        if board.part.instance.n > self.parameters.lp.large_above and board.has_many_small_clusters:
            return not (pricing and pricing.is_mapped)
        return bool(pricing and pricing.has_wide_rows and cutting.is_slow and pricing.lower_bound < cutting.lower_bound)

    def start(self, board: Board, rng: np.random.Generator) -> Run:
        from fairopt.exact.plugins.mixed_lp.tree import MixedTree

        assert board.cutting and board.cutting.root_lp, "it waits for that"
        return MixedTree(board, self.parameters, board.cutting.root_lp.warm(), rng)


PLUGIN = MixedLPPlugin(MixedLPParameters())
