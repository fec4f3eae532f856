"""Make a start fair, under rules on shares alone, and keep as much of its worth as a short search can."""

from __future__ import annotations

import numpy as np

from fairopt.heuristics.multilevel.search import MultilevelSearch
from fairopt.heuristics.repair import merged_until_fair
from fairopt.problem.arrays import Ints
from fairopt.problem.instance import Instance
from fairopt.problem.limits import MAX_PROOF_VERTICES
from fairopt.problem.problem import Problem
from fairopt.problem.sparsity import Factored
from fairopt.runtime.watch import Watch


def mended(problem: Problem, start: Ints, rng: np.random.Generator, watch: Watch) -> Ints:
    """By one cycle of the multilevel search. On a large dense graph, or if the run is stopped, only by merging."""
    if network := as_network(problem.instance):
        cycle = MultilevelSearch(problem, network, rng, watch.flag).cycle(start, start)
        try:
            while not watch.stopped:
                watch.spend(next(cycle))
        except StopIteration as end:
            return np.asarray(end.value)
    return merged_until_fair(problem.primitives, start)


def as_network(instance: Instance) -> Factored | None:
    network = instance.objective.factored() or (instance.sparse and instance.sparse.factored())
    if network or instance.n > MAX_PROOF_VERTICES:
        return network or None
    tails, heads = np.nonzero(np.triu(instance.weights))
    nothing = np.zeros(instance.n)
    return Factored(tails, heads, instance.weights[tails, heads].astype(np.float64), nothing, nothing)
