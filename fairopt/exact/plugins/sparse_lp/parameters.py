"""The tuning figures of the sparse LP. None of them can make a bound wrong."""

from __future__ import annotations

from dataclasses import dataclass

from fairopt.exact.pairs.parameters import PAIR_LP, PairLPParameters


@dataclass(frozen=True)
class SparseLPParameters:
    lp: PairLPParameters = PAIR_LP  # for its steps
    sparse_sweeps: int = 40  # in a round: about as much work as renewing the rows
    sparse_patience: int = 55  # rounds, as `has_stalled` takes them, before it ends
    stars_a_round: int = 100_000  # Ctrl-C waits for their rows
    most_entries: int = 12_000_000  # of all stars, which then take about 1 GB with their pairs
    most_kinds: int = 16  # of strangers, each a variable for every vertex; the smallest groups get no rows
    strangers: int = 2  # of one kind that a vertex can have, beyond the least size: more make the steps uneven
