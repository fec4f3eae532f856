"""The tuning figures of branch and cut. None of them can make a bound wrong."""

from __future__ import annotations

from dataclasses import dataclass

from fairopt.exact.pairs.families.family import Family
from fairopt.exact.pairs.families.registry import FAMILIES
from fairopt.exact.pairs.parameters import PAIR_LP, PairLPParameters
from fairopt.exact.progress import Patience
from fairopt.problem.limits import MAX_PROOF_VERTICES


@dataclass(frozen=True)
class BranchAndCutParameters:
    lp: PairLPParameters = PAIR_LP
    families: tuple[type[Family], ...] = FAMILIES
    most_vertices: int = MAX_PROOF_VERTICES
    share_ahead: float = 6  # of the work, where its bound is the higher, against 1 for branch and price
    share_behind: float = 0.4
    root_stalls: Patience = Patience(16, 0.05)  # more patience gives fewer, dearer nodes
    child_stalls: Patience = Patience(10, 0.1)
    least_gap: float = 0.2  # steps of the cost grid, so that a node on the verge of closing still stalls
    fixed_share: float = 1 / 8  # of the columns, from which the LP is built anew; that costs a round
    most_shards: int = 4  # each shortens the multipliers' steps; four converge nearly as one does
    # Squares start once stars have failed on a large LP with few clusters, and left a wide gap.
    squares_up_to: int = 1_200  # classes; above, one step takes seconds
    squares_together: float = 0.1  # the least mean of the LP point
    squares_gap: float = 0.5  # the least, in units for each class
