"""The tuning figures of branch and cut. None of them can make a bound wrong."""

from __future__ import annotations

from dataclasses import dataclass

from fairopt.exact.pairs.families.family import Family
from fairopt.exact.pairs.families.registry import FAMILIES
from fairopt.exact.pairs.parameters import PAIR_LP, PairLPParameters


@dataclass(frozen=True)
class BranchAndCutParameters:
    lp: PairLPParameters = PAIR_LP
    families: tuple[type[Family], ...] = FAMILIES
    share_behind: float = 0.4  # of the work, against 1 for branch and price, where that has the higher bound
    root_patience: int = 18  # rounds, as `has_stalled` takes them: more give fewer, dearer nodes
    child_patience: int = 10
    least_gap: float = 0.2  # steps of the cost grid, so that a node on the verge of closing still stalls
    fixed_share: float = 1 / 8  # of the columns, from which the LP is built anew; that costs a round
    most_shards: int = 4  # each shortens the multipliers' steps; four converge nearly as one does
    # Squares start once stars have failed on a large LP with few clusters, and left a wide gap.
    squares_up_to: int = 1_200  # classes; above, one step takes seconds
    squares_together: float = 0.1  # the least mean of the LP point
    squares_gap: float = 0.5  # the least, in mean weights for each class
