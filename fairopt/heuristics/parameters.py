"""The tuning figures of the searches.

A temperature is in mean weights: a move that loses that many is taken one time in e. *Work* is an estimate in
nanoseconds, made from counts alone.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from fairopt.heuristics import estimates

SPARSE_ABOVE = 1_000  # vertices, from which a sparse graph gets its own search and LP; below, the dense ones do better
VERTICES_A_CORE = 24  # with fewer, a run or a node is mostly Python, which threads cannot share

# The annealers share these. Numba compiles them in, so they are constants and not parameters.
STAGES = 128  # of cooling, in one run
TARGET_DRAWS = 8  # one move in so many goes to a new cluster, one to any cluster, and the rest to a neighbor's
RARE_ODDS = 4  # one move in so many is of a rarer form, such as a longer bundle or a move with no swap
FEW_LOOKS = 8  # at vertices, for one that suits a move


@dataclass(frozen=True)
class RuledParameters:
    """The search under rules beyond shares, which may break them at a penalty."""

    usual_hold: float = 2.5  # mean weights by which a cluster holds a member, where the temperatures were set
    most_growth: float = 0.25  # of the penalty in a stage: more ends faults sooner, and swings wider
    most_rise: int = 5  # of the stress on a fault: more mends tight rules sooner, and unsettles the rest
    longest_a_pair: int = 40_000  # work of a run at most; tight rules and small clusters settle only in long ones


@dataclass(frozen=True)
class SparseSearchParameters:
    """The search on a large sparse graph."""

    sparse_search_above: int = SPARSE_ABOVE
    sparse_hot: float = 0.7  # hotter melts the dense cores
    fruitless_runs: int = 3  # in a row, before it stalls; each is twice as long as the last
    sparse_doublings: int = 11  # of a run's length, which makes a minute or two
    fewest_stages: int = 16  # of cooling, in one run
    longest_stage: int = 50_000_000  # work, which Ctrl-C waits for


@dataclass(frozen=True)
class MultilevelParameters:
    """The search on a large network. Its temperatures and penalties are in mean weights of an edge.

    Each cycle draws from the ranges, since no one value suits every network and rule.
    """

    multilevel_above: int = SPARSE_ABOVE
    heat: tuple[float, float] = (0.12, 0.4)  # at the start of the finest level; the others start twice as hot
    coldest: float = 0.03
    penalty: tuple[float, float] = (1.5, 4)  # for each vertex by which a count is off its share
    softness: tuple[float, float] = (4, 40)  # vertices; an excess below this pays less, so that swaps get through
    mending_growth: float = 1.4  # of the penalty in each last sweep, until all is fair
    most_sweeps: int = 48  # of one level; the first cycles take fewer, to be decent at once
    fruitless_cycles: int = 100  # before it stalls, beside as many as led to its last gain
    least_shrinking: float = 0.9  # a level that keeps a greater share of the nodes is not made


@dataclass(frozen=True)
class SearchParameters:
    multilevel: MultilevelParameters = MultilevelParameters()
    ruled: RuledParameters = RuledParameters()
    sparse: SparseSearchParameters = SparseSearchParameters()
    cold: float = 0.12  # where a run ends: lower only wastes moves
    least_hot: float = 0.35  # a cooler start leaves no valley; the first two runs take it, to be decent at once
    varied_odds: int = 3  # one run in so many departs from the usual start or the usual heat
    work_a_vertex: int = 3_000  # of the shortest run, which is some eighty proposed moves
    runs_a_doubling: int = 4  # of a run's length: short runs suit easy instances, and long ones large clusters
    most_doublings: float = 4.5
    patience: int = 10  # times the runs until the last gain: more finds rare optima, and ends later
    least_runs_a_vertex: float = 20  # before it stalls
    counted_vertices: int = 100  # at most, in the least number of runs and in the longest run
    runs_a_tick: int = 10  # of the shortest kind, between two exchanges of the best clustering among the cores

    def shortest_run(self, n: int) -> int:
        return self.work_a_vertex * n + estimates.restart(n)


SEARCH = SearchParameters()


def hottest(n: int) -> float:
    """Enough to melt a cluster of √n vertices."""
    return 1 + math.sqrt(n) / 2
