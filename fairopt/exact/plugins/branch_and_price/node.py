"""A node of the cluster tree, and what the tasks on all nodes share."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fairopt.exact import estimates
from fairopt.exact.clusters.master import Master, Start
from fairopt.exact.clusters.pricer import Pricer
from fairopt.exact.clusters.pricing.branch_and_cut import PricedNode
from fairopt.exact.clusters.pricing.relaxation import PricingStart
from fairopt.exact.fixings import Fixings
from fairopt.exact.part import Part
from fairopt.exact.plugins.branch_and_price.parameters import BranchAndPriceParameters
from fairopt.problem.arrays import Bools, Floats


class ClusterNode(PricedNode):
    """`estimate` comes from heuristic pricing, and only steers."""

    children: tuple[ClusterNode, ...]

    def __init__(self, bound: int, fixings: Fixings, start: Start, depth: int) -> None:
        super().__init__(bound)
        self.fixings = fixings
        self.start = start
        self.depth = depth
        self.estimate = -np.inf
        self.failed_target = np.inf  # the least that its prices did not reach, once they were whole numbers


@dataclass
class Shared:
    """It changes only between ticks, or while the root's first task is the only one."""

    part: Part
    parameters: BranchAndPriceParameters
    pricer: Pricer  # of the root
    scale: int
    missed: Bools  # clusters that the heuristic pricing overlooked, and the exact one found
    enumerable: int | None = None  # the size up to which enumeration is quick
    warm: PricingStart | None = None  # of the root of a pricing tree, with vertices for its items
    center: Floats | None = None  # the mixed LP's prices, once proving starts from them

    def master(self, node: ClusterNode) -> Master:
        master = Master(self.pricer.under(node.fixings), node.start)
        master.add_columns(self.missed)
        return master

    def estimate(self, master: Master) -> float:
        return self.part.instance.positive_weight - master.weight

    def enumeration_budget(self, leaves: int) -> int:
        """The work allowed for one size. It is less in one leaf of many."""
        return int(self.parameters.proving.enumeration_budget * estimates.pricing_one_size(self.pricer.n) / leaves**0.5)

    def trial_budget(self, leaves: int) -> int:
        return int(self.parameters.proving.trial_share * self.enumeration_budget(leaves))

    def needed(self, bound: int) -> float:
        """The estimate from which a node is taken to reach a bound."""
        return bound - self.part.grid.step + self.parameters.exploring.precision * self.part.grid.step

    def enough(self, bound: int) -> float:
        """The LP weight below which exact pricing has a mean weight of slack, which is all that it can use."""
        return self.part.instance.positive_weight - self.needed(bound) - self.part.unit

    def precision(self, gap: float) -> float:
        """A share of the gap, but none finer than a share of the cost grid, or coarser than one of a weight."""
        return self.parameters.exploring.precision * max(self.part.grid.step, min(self.part.unit, gap))
