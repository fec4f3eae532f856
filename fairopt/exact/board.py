"""What the plug-ins know of one part, and tell each other. None of them holds another, or may count on its presence."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fairopt.exact import reductions
from fairopt.exact.fixings import Fixings
from fairopt.exact.pairs.relaxation import PairLP, Warm
from fairopt.exact.part import Part
from fairopt.heuristics.searcher import Searcher
from fairopt.problem.arrays import Floats, Ints

_SMALL_SIZE = 8  # of a cluster that enumeration can usually price
_SMALL_SHARE = 0.15  # of the vertices


class CuttingReport(NamedTuple):
    """From branch and cut on the pair relaxation."""

    lower_bound: int
    value: float  # the bound before rounding
    is_slow: bool
    nodes: int
    work: int
    root_lp: PairLP | None  # once stars have stopped helping it
    before_branching: tuple[Fixings, Warm] | None  # the root's last LP, with all that it has fixed


class PricingReport(NamedTuple):
    """From branch and price on the cluster LP."""

    lower_bound: int
    estimate: float  # by heuristic pricing, and minus infinity until there is one
    is_mapped: bool  # whether the estimates show a whole proof
    has_wide_rows: bool  # which make exact pricing slow
    needs_every_core: bool = False  # for a doll search, whose shards only idle cores take


class MixedReport(NamedTuple):
    """From the mixed LP."""

    lower_bound: int
    is_running: bool
    prices: Floats | None  # of its best bound
    enumerable: int  # the size up to which it has found enumeration quick


@dataclass
class Board:
    """The scheduler writes the best clustering and the counters. Each plug-in posts its own report."""

    part: Part
    labels: Ints
    cost: int
    ticks: int = 0
    tree_work: int = 0  # of all queues so far
    has_first_bound: bool = False  # whether a quick bound for large graphs has started
    cutting: CuttingReport | None = None
    pricing: PricingReport | None = None
    mixed: MixedReport | None = None
    # What an earlier run on the same problem hands on:
    warm: Warm | None = None
    searcher: Searcher | None = None
    needs_pricing: bool = False

    @cached_property
    def fixings(self) -> Fixings:
        """What is decided at the root."""
        instance = self.part.instance
        primitives = self.part.primitives
        if primitives.vacuous:
            return reductions.safe_fixings(instance)
        return Fixings.required(primitives, np.arange(instance.n))

    @property
    def has_many_small_clusters(self) -> bool:
        sizes = np.bincount(self.labels)[self.labels]
        return bool(np.count_nonzero(sizes <= _SMALL_SIZE) >= _SMALL_SHARE * len(sizes))
