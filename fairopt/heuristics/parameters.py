"""The tuning figures of the searches.

A temperature is in mean weights: a move that loses that many is taken one time in e. *Work* is an estimate in
nanoseconds, made from counts alone.
"""

from __future__ import annotations

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class RuledParameters:
    """The search under rules beyond shares, which may break them at a penalty."""

    usual_hold: float = 2.5  # mean weights by which a cluster holds a member, where the temperatures were set
    runs_a_fresh_start: int = 3  # the others start from the best clustering
    any_number_share: float = 0.3  # of the fresh starts take any number of clusters, and not one near the best's
    least_penalty: float = 0.5  # of a fault at first: less lets clusters vanish
    most_penalty: float = 1.2  # likewise, times the mean size
    penalty_growths: tuple[float, ...] = (1.02, 1.05, 1.25)  # in a stage: more ends faults sooner, and swings wider
    stress_rises: tuple[int, ...] = (1, 2, 3, 4, 6)  # more mends tight rules sooner, and unsettles the rest
    usual_hot: tuple[float, float] = (0.3, 1.0)  # for most runs, as stress does the melting
    wide_heat_share: float = 0.3  # of the runs may start hotter
    same_way_share: float = 0.5  # of the runs are like the last that gained


@dataclass(frozen=True)
class SparseSearchParameters:
    """The search on a large sparse graph."""

    sparse_search_above: int = 1_000  # vertices; below, many short runs do better
    sparse_hot: float = 0.7  # hotter melts the dense cores
    sparse_patience: int = 3  # runs with no gain, which are eight times as long as the last that had one
    first_work_a_vertex: int = 20_000  # of the first run
    sparse_doublings: int = 8  # of that, which makes a minute or two


@dataclass(frozen=True)
class SearchParameters:
    ruled: RuledParameters = RuledParameters()
    sparse: SparseSearchParameters = SparseSearchParameters()
    cold: float = 0.12  # where a run ends: lower only wastes moves
    least_hot: float = 0.35  # a cooler start leaves no valley; the first two runs take it, to be decent at once
    runs_a_greedy_start: int = 6  # those are good but alike
    runs_a_doubling: int = 4  # of a run's length: short runs suit easy instances, and long ones large clusters
    most_doublings: float = 4.5
    patience: int = 10  # times the runs until the last gain: more finds rare optima, and ends later
    least_runs_a_vertex: float = 20  # before it stalls, for up to 100 vertices


SEARCH = SearchParameters()


def hottest(n: int) -> float:
    """Enough to melt a cluster of √n vertices."""
    return 1 + math.sqrt(n) / 2


def restart_work(n: int) -> int:
    """Python's overhead, and moving every vertex once."""
    return 60_000 + 6 * n * n


def shortest_run(n: int) -> int:
    """The work of some eighty proposed moves for each vertex."""
    return 3_000 * n + restart_work(n)
