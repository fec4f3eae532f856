"""The tuning figures of branch and price. None of them can make a bound wrong.

*Work* is an estimate in nanoseconds, and a *calm* round of column generation is one that finds nothing worth adding.
"""

from __future__ import annotations

from dataclasses import dataclass

from fairopt.exact.clusters.parameters import ColumnParameters
from fairopt.exact.plugin import SLOW_ROOT_ABOVE

_PROBES = 4  # branches of each kind that are tried: more give fewer, dearer nodes


@dataclass(frozen=True)
class ExploringParameters:
    """The tree of estimates, which heuristic pricing grows."""

    root_calm_rounds: int = 2  # any other node takes one
    precision: float = 0.1  # of a step of the cost grid, to which an estimate is computed and by which it must pass
    largest_modulus: int = 5  # of the remainder rows: under usual caps, the smallest fair clusters are no larger
    triples_a_round: int = 20  # each adds a price, and clusters for enumeration to sift
    number_probes: int = _PROBES
    pair_probes: int = _PROBES
    large_share: float = 0.1  # of the vertices; under a loose rule, it first branches on the clusters that are as large
    numbers_first: int = 6  # such branches in a row


@dataclass(frozen=True)
class ProvingParameters:
    """Exact pricing at the nodes that a proof needs."""

    calm_rounds: int = 4  # before exact pricing starts, since a cluster that it finds wastes its tree
    wide_calm_rounds: int = 7  # where the trees have wide rows, and so take far longer
    interim_share: float = 0.5  # of exploring's work, for bounds short of a proof: they matter only if time runs out
    enumeration_budget: float = 1  # for one size, against what branch and cut would take for it
    trial_share: float = 0.1  # of that budget, for sizes that are settled at once or not at all
    most_dolls: int = 160  # items; twice the most on which that search has been seen to finish
    doll_budget: int = 200_000_000_000  # work of one such search; where it takes longer, so does any other way
    cover_budget: int = 3_000_000_000  # work of the exact cover of a listing, which mostly takes a thousandth of that
    listing_tries: int = 4  # each at better prices


@dataclass(frozen=True)
class DivingParameters:
    """The search for better clusterings in the cluster LP."""

    diving_rounds: int = 12  # of column generation, at each level of a dive
    diving_share: float = 2  # of the work at most, against 1 for exploring
    fewest_opened: int = 40  # vertices: fewer are solved sooner, and seldom gain
    partitions_sets: bool = True  # whether it tries set partitioning over the known columns at each level
    sure: float = 0.7  # the value from which a column is kept; less counts as equal to it, at random


@dataclass(frozen=True)
class BranchAndPriceParameters:
    columns: ColumnParameters = ColumnParameters()
    exploring: ExploringParameters = ExploringParameters()
    proving: ProvingParameters = ProvingParameters()
    diving: DivingParameters = DivingParameters()
    most_vertices: int = 1_000  # above this, one step of the master takes seconds
    most_groups: int = 32  # above this, pricing's long rows cost more than the cluster LP brings
    start_after: int = 300_000_000  # work of branch and cut; most instances close before, and never load its kernels
    quick_nodes: int = 6  # of branch and cut, after which it starts however little they took
    waits_above: int = SLOW_ROOT_ABOVE  # vertices, from which it waits until branch and cut can spare a core
    warm_up: int = 1_000_000_000  # work that exploring and diving each get, before either counts as slow
