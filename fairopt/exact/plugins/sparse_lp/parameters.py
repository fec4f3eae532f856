"""The tuning figures of the sparse LP. None of them can make a bound wrong."""

from __future__ import annotations

from dataclasses import dataclass

from fairopt.exact.pairs.parameters import PAIR_LP, PairLPParameters
from fairopt.exact.progress import Patience


@dataclass(frozen=True)
class SparseLPParameters:
    lp: PairLPParameters = PAIR_LP  # for its steps
    sparse_lp_above: int = 1_000  # vertices; below, the pair relaxation passes it within seconds
    sparse_sweeps: int = 40  # in a round: about as much work as renewing the rows
    ends: Patience = Patience(30, 0.01)
    most_tries: int = 8  # for the stars of one center in a round
    leaves_a_try: int = 4  # a center gets one more try for so many partners
    stars_a_round: int = 100_000  # Ctrl-C waits for their rows
    most_entries: int = 12_000_000  # of all stars, which then take about 1 GB with their pairs
    most_kinds: int = 16  # of strangers, each a variable for every vertex; the smallest groups get no rows
    strangers: int = 2  # of one kind that a vertex can have, beyond the least size: more make the steps uneven
