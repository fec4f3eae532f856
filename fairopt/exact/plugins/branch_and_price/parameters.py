"""The tuning figures of branch and price. None of them can make a bound wrong.

A *unit* is the mean magnitude of a weight, and *work* is an estimate in nanoseconds.
"""

from __future__ import annotations

from dataclasses import dataclass

from fairopt.exact.clusters.parameters import ColumnParameters, PricingLimits
from fairopt.exact.progress import Fading


@dataclass(frozen=True)
class ExploringParameters:
    """The tree of estimates, which heuristic pricing grows."""

    at_root: PricingLimits = PricingLimits(2, 2, 40, 200)
    at_child: PricingLimits = PricingLimits(1, 2, 16, 40)
    precision: float = 0.1  # of a step of the cost grid, to which an estimate is computed and by which it must pass
    moduli: tuple[int, ...] = (2, 3, 4, 5)  # of the remainder rows: the smallest fair clusters under usual caps
    triples_a_round: int = 20  # each adds a price, and clusters for enumeration to sift
    triples_stall: float = 0.1  # of the gap, for one round
    largest_with_triples: int = 12  # vertices; the clusters that a triple counts must all be enumerated
    trial_share: float = 1 / 8  # of enumeration's budget, where it is tried once to see which sizes it reaches
    number_probes: int = 3  # branches that are tried: more give fewer, dearer nodes
    pair_probes: int = 4
    probe_step: float = 4.0  # units; a longer one overrates a branch, as no new columns answer it
    large_share: float = 0.1  # of the vertices; under a loose rule, it first branches on the clusters that are as large
    numbers_first: int = 6  # such branches in a row
    judged_after: int = 1_000_000_000  # work, before which it does not count as slow


@dataclass(frozen=True)
class ProvingParameters:
    """Exact pricing at the nodes that a proof needs."""

    proving_limits: PricingLimits = PricingLimits(4, 15, 30, 100)
    ample_slack: float = 1.0  # units, beyond which more column generation does not pay
    interim_slack: float = 0.5  # units that a bound gives away, where it is not the whole proof
    interim_share: float = 0.5  # of exploring's work, for such bounds: they matter only if time runs out
    few_leaves: int = 3  # of a whole proof; one that has more waits until the root has a bound
    share_behind: float = 3  # against 1 for exploring, while its bound trails that of branch and cut
    enumeration_budget: float = 1  # for one size, against what branch and cut would take for it
    large_sizes_share: float = 1 / 50  # of that budget: a large size is ruled out at once, or not at all
    most_dolls: int = 160  # items; twice the most on which that search has been seen to finish
    doll_budget: int = 15_000_000_000  # work, about that of a long pricing tree
    most_missed: int = 500  # columns from exact pricing that every node is offered


@dataclass(frozen=True)
class DivingParameters:
    """The search for better clusterings in the cluster LP."""

    diving_limits: PricingLimits = PricingLimits(1, 2, 16, 12)
    most_share: float = 2  # of the work, against 1 for exploring
    fading: Fading = Fading(2e9, 4, 0.3)  # the most for the first second
    fewest_opened: int = 40  # vertices: fewer are solved sooner, and seldom gain
    least_appeal: float = 0.05  # keeps every cluster eligible for opening
    sure: float = 0.7  # the value from which a column is kept; less counts as equal to it, at random
    whole_dives: float = 0.3  # their share; they start at a node of the tree, and open every cluster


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
    waits_above: int = 600  # vertices, from which it waits until branch and cut can spare a core
