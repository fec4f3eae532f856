"""The last resort on a few vertices: the recursion over subsets, which takes the same time whatever the rules are."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fairopt.exact.board import Board
from fairopt.exact.part import Part
from fairopt.exact.plugin import EASY_WORK, Plugin, Run
from fairopt.exact.proof.spool import line
from fairopt.exact.textbook.subsets import solve_by_subsets
from fairopt.exact.urgent_bound import UrgentBound
from fairopt.problem.limits import MAX_SUBSET_VERTICES


@dataclass(frozen=True)
class RecursionParameters:
    trees_first: float = EASY_WORK  # they get so much work more, since their proofs are checked without Numba


@dataclass(frozen=True)
class Recursion(Plugin):
    parameters: RecursionParameters
    obeys_fixings = False

    def suits(self, part: Part) -> bool:
        return part.instance.n <= MAX_SUBSET_VERTICES

    def wants_to_start(self, board: Board) -> bool:
        """Once the trees have had as much work as it takes."""
        return board.tree_work > self.parameters.trees_first + _work(board.part)

    def start(self, board: Board, rng: np.random.Generator) -> Run:
        return _Subsets(board.part)


class _Subsets(UrgentBound):
    """Its proof is one step, on which the checker runs a recursion of its own."""

    name = "recursion"
    version = 3

    def step(self) -> int:
        if found := solve_by_subsets(self.part.problem, self.part.watch.flag):
            self.offer(*found)
            self.lower_bound = found[1]
        self.finished = True
        return _work(self.part)

    def steps(self, claim: int) -> Iterator[bytes]:
        yield line({"step": "subsets"})
        yield line({"step": "leaf"})


def _work(part: Part) -> int:
    tables = part.primitives.number[1] if part.primitives.limits_number else 1
    return tables * int(3**part.instance.n) // 2


PLUGIN = Recursion(RecursionParameters())
