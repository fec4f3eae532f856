"""One independent part of an instance. Only without a rule can an instance have several."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from fairopt.exact.parity import CostGrid
from fairopt.exact.proof.spool import Spool
from fairopt.exact.scheduling.tasks import Runner
from fairopt.problem import measures
from fairopt.problem.arrays import Floats, Ints
from fairopt.problem.instance import Instance
from fairopt.problem.limits import MAX_PROOF_VERTICES
from fairopt.problem.primitives import Primitives
from fairopt.problem.problem import Problem
from fairopt.runtime.thread_pool import ThreadPool
from fairopt.runtime.watch import Watch


@dataclass
class Part:
    """Its problem, and the means that all work on it shares."""

    problem: Problem
    watch: Watch
    spool: Spool
    thread_pool: ThreadPool = field(default_factory=ThreadPool)
    lp_method: str = "sweeps"

    @property
    def instance(self) -> Instance:
        return self.problem.instance

    @property
    def primitives(self) -> Primitives:
        return self.problem.primitives

    @cached_property
    def grid(self) -> CostGrid:
        return CostGrid.of(self.problem)

    @cached_property
    def unit(self) -> float:
        return measures.mean_weight(self.instance)

    @cached_property
    def is_loose(self) -> bool:
        """Whether a rule lets the shares vary, or is not on shares. The pair relaxation is weak there."""
        varies = self.primitives.overlapping or not all(self.primitives.pinned)
        return self.primitives.beyond_shares or (varies and not self.primitives.vacuous)

    @property
    def has_no_useful_bound(self) -> bool:
        """Under modularity, a part too large for a tree has no sparse LP either, and a packing gains little."""
        return self.instance.n > MAX_PROOF_VERTICES and self.instance.objective.name == "modularity"

    def ceiling(self, runner: Runner) -> int:
        """The highest cost that would still be a gain."""
        return runner.cost - self.grid.step

    def try_clustering(self, runner: Runner, labels: Ints) -> None:
        labels = measures.canonical(labels)
        if self.problem.allows(labels):
            runner.offer(labels, measures.cost(self.instance, labels))

    def try_point(self, runner: Runner, x: Floats) -> None:
        """Take an LP point that is nearly a clustering. `x` is vertices by vertices."""
        self.try_clustering(runner, (x > 0.5).argmax(axis=1))
