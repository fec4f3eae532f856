"""The tuning figures of column generation. None of them can make a bound wrong.

A *unit* is the mean magnitude of a weight.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from fairopt.exact.progress import Patience


class PricingLimits(NamedTuple):
    """How sure column generation makes that heuristic pricing has nothing more to find."""

    calm_rounds: int  # in a row, with no column worth adding
    walks_a_vertex: int  # in each of those after the first
    moves: int  # of each such walk
    rounds: int  # at most


@dataclass(frozen=True)
class MasterParameters:
    """The master LP takes proximal steps in the prices."""

    first_step: float = 2.0  # units: a short step keeps the prices stable
    longest_step: float = 1_000.0
    step_up: float = 2.0  # the factor in a round in which the prices keep their direction
    step_down: float = 0.7
    same_direction: float = 0.5  # the cosine between two moves
    first_tolerance: float = 1.0  # units: a loose solve is quicker, and its prices are more central
    most_tolerance: float = 5.0
    tolerance_share: float = 0.1  # of what the last round's columns would cost to cover
    columns_a_vertex: int = 6  # kept from round to round: more save rounds, and slow each
    most_columns_a_vertex: int = 40  # where more tie
    dropped_cover: float = 0.3  # vertices that the dropped columns may cover in all
    near_profit: float = 1.0  # units; a column that loses less is added too, as it would soon be needed


@dataclass(frozen=True)
class WalkParameters:
    """Heuristic pricing by tabu walks."""

    walks_a_vertex: int = 2  # in a round: more find deeper columns in fewer, slower rounds
    moves: int = 16
    start_shares: tuple[float, ...] = (0.72, 0.06, 0.12, 0.1)  # columns, complements, neighborhoods and vertices
    size_spreads: tuple[float, ...] = (0, 0.1, 0.4)  # of a walk's size around its start's, relative to that
    size_jitters: tuple[int, ...] = (0, 2)  # likewise, in vertices


@dataclass(frozen=True)
class ExactPricingParameters:
    """Branch and cut on the choice of one cluster. A node's *excess* is its bound on the profit."""

    pricing_sweeps: int = 12  # in a round
    step: float = 0.6
    z_step_share: float = 0.2  # a vertex's variable is in many more rows than a pair's, so it takes smaller steps
    stalls: Patience = Patience(3, 0.25)
    wide_root_stalls: Patience = Patience(6, 0.1)  # a root's wide rows serve every node
    wide_rows_above: int = 100  # items; on fewer, branching is cheaper
    wide_rows_from: float = 24  # units of the root's excess; branching closes a smaller one sooner
    wide_rows_leave: float = 0.45  # of that excess, at most, if they are to stay
    wide_tries: int = 10  # for each item in a round
    most_squares: int = 10  # each costs two passes over the pairs in every sweep
    least_negative_variance: float = 0.3  # along a direction of length 1; less is the LP method's noise
    least_square_gain: float = 15  # units: less adds squares that slow the LP
    excess_share: float = 0.3  # that a square must gain, and by which the rows' prices may vary within a node
    count_variance: float = 5  # above which a node splits on a count, and not on a vertex
    fraction_weight: float = 25  # of a fractional count, against the doubt in all vertices
    item_split_fails: float = 0.25  # of the excess; after a split on an item that gains less, one on a count follows


@dataclass(frozen=True)
class DollParameters:
    """The Russian doll search."""

    solved_share: float = 0.8  # of the items, up to which dolls are solved: larger ones cost more than they prune
    price_power: float = 0.6  # offsets grow with the number of items to this power
    quirk_share: float = 0.7  # that an offset keeps of what its item's degree does not explain
    budget_share: float = 0.2  # for the dolls; the search on all items takes several times their work


@dataclass(frozen=True)
class ColumnParameters:
    master: MasterParameters = MasterParameters()
    walks: WalkParameters = WalkParameters()
    exact: ExactPricingParameters = ExactPricingParameters()
    dolls: DollParameters = DollParameters()
    enumeration_growth: float = 2.5  # of its work from one size to the next
