"""The tuning figures of column generation. None of them can make a bound wrong.

Prices and profits are given in mean weights, so that they suit weights of any size.
"""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class MasterParameters:
    """The master LP takes proximal steps in the prices."""

    shortest_step: float = 2.0  # it starts with this one, which keeps the prices stable
    longest_step: float = 1_000.0
    step_growth: float = 2.0  # in a round in which the prices keep their direction; two other rounds undo it
    same_direction: float = 0.5  # the least cosine between two moves
    tolerance_share: float = 0.1  # of what the last round's columns would cost to cover; a loose solve is quicker
    columns_a_vertex: int = 6  # kept from round to round: more save rounds, and slow each
    most_columns_a_vertex: int = 40  # where more of them tie
    dropped_cover: float = 0.3  # vertices that the dropped columns may cover in all
    most_rounds: int = 100  # of column generation, before the best prices so far are taken


@dataclass(frozen=True)
class WalkParameters:
    """Heuristic pricing by tabu walks."""

    walks_a_vertex: int = 2  # in a round: more find deeper columns in fewer, slower rounds
    moves: int = 16  # of a walk among small clusters
    from_columns: float = 0.72  # the share of the walks that start from a column of the LP
    size_spread: float = 3.0  # the most that a walk's size deviates from its start's, in square roots of that
    piece_radius: int = 6  # similar pairs in a row, which is enough to cross a community
    pieces_pairs: int = 10_000_000  # the walks from pieces in a round, times the n² that each takes to prepare


@dataclass(frozen=True)
class ExactPricingParameters:
    """Branch and cut on the choice of one cluster. A node's *excess* is its bound on the profit."""

    pricing_sweeps: int = 12  # in a round
    step: float = 0.6  # of the proximal point method
    z_step_share: float = 0.2  # a vertex's variable is in many more rows than a pair's, so it takes smaller steps
    pricing_patience: int = 3  # rounds, as `has_stalled` takes them
    first_patience: int = 9  # at a root that starts cold or has wide rows, since its rows serve every later node
    wide_rows_above: int = 100  # items; on fewer, branching is cheaper
    wide_rows_from: float = 28  # the root's excess; branching closes a smaller one sooner
    wide_rows_leave: float = 0.6  # of that excess, at most, if they are to stay
    wide_tries: int = 10  # for each item in a round
    most_squares: int = 10  # each costs two passes over the pairs in every sweep
    excess_share: float = 0.3  # that a square, a split on an item, or one on a row's price must be worth
    count_variance: float = 5  # above which a node splits on a count, and not on an item
    fraction_weight: float = 25  # of a fractional count, against the doubt in all items


@dataclass(frozen=True)
class DollParameters:
    """The Russian doll search, and the samples that prepare it."""

    growth: float = 1.2  # of its work with each item
    growth_a_loss: float = 1.5  # of its work with each mean weight that a listed cluster may lose
    times_the_dolls: float = 100  # the most work of the search on all items, against that of the smaller dolls
    open_node: int = 200  # work; no doll is solved once the last took more than this for each set of the other items
    most_listed: int = 200_000  # clusters; the checker takes five times as many
    least_work_a_set: int = 2_500  # pricing that lists sets more often is swamped by those that the rows rule out
    samples: int = 32  # sets in a round, and the most rounds for the offsets of one doll
    sweeps: int = 8  # for each set
    first_share: float = 0.3  # of the items, in a random start
    set_temperature: float = 0.6
    node_temperature: float = 2.0  # about one over the logarithm of `growth_a_loss`
    product_rounds: int = 60
    product_step: float = 0.03
    offset_step: float = 1.2


@dataclass(frozen=True)
class ColumnParameters:
    master: MasterParameters = MasterParameters()
    walks: WalkParameters = WalkParameters()
    exact: ExactPricingParameters = ExactPricingParameters()
    dolls: DollParameters = DollParameters()
    slack: float = 0.4  # that a bound gives away where it is not the whole proof, as that makes exact pricing quicker
    most_enumerated: int = 14  # vertices of a cluster, where enumeration is the only way to price it
    enumeration_growth: float = 2.5  # of its work from one size to the next
    batch: int = 3_000  # sets that an exact search lists, before they are held against the rows and the counts
