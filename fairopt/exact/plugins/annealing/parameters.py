"""The tuning figures of the search, and of its share of the work."""

from __future__ import annotations

from dataclasses import dataclass

from fairopt.exact.progress import Fading
from fairopt.heuristics.parameters import SEARCH, SearchParameters


@dataclass(frozen=True)
class AnnealingParameters:
    """Its shares are of one core."""

    search: SearchParameters = SEARCH
    fading: Fading = Fading(
        2e8, 2, 0.5
    )  # nearly a core for 0.2 s, and the least if its last gain was in the first third
    least_share: float = 0.1
    largest_share: float = 0.9
    beside_branching: float = 0.5  # at least: a tree that branches may lack a better clustering, and not a bound
    beside_pricing: float = 0.5  # the factor once branch and price runs, whose dives find what it misses
