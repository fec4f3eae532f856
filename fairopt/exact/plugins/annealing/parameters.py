"""The tuning figures of the search, and of its share of the work."""

from __future__ import annotations

from dataclasses import dataclass

from fairopt.exact.plugin import EASY_WORK
from fairopt.heuristics.parameters import SEARCH, SearchParameters


@dataclass(frozen=True)
class AnnealingParameters:
    search: SearchParameters = SEARCH
    head_start: int = EASY_WORK  # work, which counts as if it had led to a gain
    # It has at least this share of a core beside a tree that branches, which may lack a clustering and not a bound.
    # Beside branch and price, whose dives find what it misses, it keeps this much of its share.
    beside_a_tree: float = 0.5
    # Under rules beyond shares it gains for minutes. So it takes the cores from trees that leave a wide gap.
    wide_gap: float = 0.1  # of the cost
    trial: int = 1_500_000_000  # work that the trees have first
