"""The tuning figures of the mixed LP. None of them can make a bound wrong."""

from __future__ import annotations

from dataclasses import dataclass

from fairopt.exact.clusters.parameters import ColumnParameters
from fairopt.exact.pairs.parameters import PAIR_LP, PairLPParameters


@dataclass(frozen=True)
class MixedLPParameters:
    lp: PairLPParameters = PAIR_LP
    columns: ColumnParameters = ColumnParameters()
    first_small_size: int = 5  # enumeration is quick up to here
    widening: int = 2  # sizes at a time: a size is far quicker to enumerate before the prices are tight on it
    widening_budget: int = 3  # times the usual one, as it enumerates a few times in all and not at every leaf
    widening_patience: int = 4  # it takes more sizes once k rounds differ by less than 1/k of the gap
    pool_a_vertex: int = 15  # columns that wait outside the LP, since prices swing at first
    near_loss: float = 0.1  # mean weights that a column in the LP may lose; more columns slow the sweeps' progress
