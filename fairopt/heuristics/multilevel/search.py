"""Cycles of coarsening a clustering, and annealing it on each level from the coarsest down.

As in the Leiden method (Traag, Waltman and van Eck, 2019), nodes merge only within a cluster, so the nodes of each
level are parts of communities. The annealing may break the shares at a penalty, which ends so high that none does.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator

import numpy as np

from fairopt.heuristics import estimates
from fairopt.heuristics.draws import log_uniform
from fairopt.heuristics.multilevel.levels import Level
from fairopt.heuristics.multilevel.moves import Climate, Clustering, sweep
from fairopt.heuristics.parameters import SEARCH, SearchParameters
from fairopt.heuristics.repair import merged_until_fair
from fairopt.heuristics.searcher import Searcher
from fairopt.problem import measures
from fairopt.problem.arrays import Ints
from fairopt.problem.problem import Problem
from fairopt.problem.sparsity import Factored

_NO_SHARES = np.zeros((2, 0))
_ONE_REGION = np.zeros(0, dtype=np.int64)


class MultilevelSearch(Searcher):
    """For rules on shares alone. A run is one cycle, and a step is one sweep of it."""

    def __init__(
        self,
        problem: Problem,
        network: Factored,
        rng: np.random.Generator,
        stop: Ints,
        parameters: SearchParameters = SEARCH,
    ) -> None:
        instance = problem.instance
        primitives = problem.primitives
        super().__init__(np.zeros(instance.n, dtype=np.int64), instance.single_cluster_cost, rng, stop, parameters)
        self.problem = problem
        self.shares = _NO_SHARES if primitives.vacuous else np.array([primitives.lower, primitives.upper], np.float64)
        self.vertices = Level.of_vertices(network, primitives.membership[:, : self.shares.shape[1]])
        self._steps = self._cycles()

    def adopt(self, labels: Ints) -> None:
        self.offer(measures.canonical(labels), measures.cost(self.problem.instance, labels))

    @property
    def stalled(self) -> bool:
        return self.cost == 0 or self.runs > 2 * self.runs_at_last_gain + self.parameters.multilevel.fruitless_cycles

    def step(self) -> int:
        return next(self._steps)

    def _cycles(self) -> Iterator[int]:
        """Every other cycle merges only what the best clustering and another both join, and so combines the two."""
        other = self.labels
        while True:
            regions = self.labels * self.n + other if self.runs % 2 else self.labels
            other = yield from self.cycle(self.labels if self.labels.any() else None, regions)
            cost = measures.cost(self.problem.instance, other)
            work = estimates.exact_cost(int((np.bincount(other) ** 2).sum()))
            self.runs += 1
            if cost < self.cost:
                other, self.labels = self.labels, other
                self.cost = cost
                self.runs_at_last_gain = self.runs
                self.work_at_last_gain = self.work
            yield work

    def cycle(self, start: Ints | None, regions: Ints) -> Generator[int, None, Ints]:
        """A fair clustering, from a `start` that need not be fair, or afresh. No node spans two `regions`."""
        parameters = self.parameters.multilevel
        heat, penalty, softness = (
            log_uniform(self.rng, *span) for span in (parameters.heat, parameters.penalty, parameters.softness)
        )
        penalty *= self.vertices.mean_edge
        sweeps = min(4 + 2 * self.runs, parameters.most_sweeps)
        levels, parents, examples = yield from self._coarsen(regions)
        labels = np.arange(len(examples)) if start is None else start[examples]
        for level, parent in zip(levels[::-1], parents[::-1]):
            climate = Climate(2 * heat * level.mean_edge, penalty, softness / 4 * self.n / level.nodes)
            state = yield from self._anneal(level, labels, sweeps, climate, climate.softness)
            labels = state.label[parent]
        climate = Climate(heat * self.vertices.mean_edge, penalty, softness)
        state = yield from self._anneal(self.vertices, labels, sweeps, climate, 0.0)
        order = self.rng.permutation(self.n)
        for number in range(parameters.most_sweeps):
            climate = Climate(0.0, penalty * parameters.mending_growth**number, 0.0)
            work, unfair = sweep(self.vertices, self.shares, state, order, _ONE_REGION, climate)
            yield work
            if number and not unfair:
                break
        return merged_until_fair(self.problem.primitives, state.label)

    def _coarsen(self, regions: Ints) -> Generator[int, None, tuple[list[Level], list[Ints], Ints]]:
        """The levels above the vertices, the parents that each gives the last, and a vertex of each coarsest node.

        One cold sweep from single nodes makes a level's parents.
        """
        parameters = self.parameters.multilevel
        climate = Climate(parameters.coldest * self.vertices.mean_edge, 0.0, 0.0)
        level = self.vertices
        levels: list[Level] = []
        parents: list[Ints] = []
        examples: Ints = np.arange(self.n)
        while True:
            pieces = Clustering.of(level, np.arange(level.nodes), self.rng)
            work, _ = sweep(level, _NO_SHARES, pieces, self.rng.permutation(level.nodes), regions[examples], climate)
            yield work + estimates.coarsening(level.nodes, len(level.neighbor))
            _, first, parent = np.unique(pieces.label, return_index=True, return_inverse=True)
            if len(first) > parameters.least_shrinking * level.nodes:
                return levels, parents, examples
            level = level.coarsened(parent)
            levels.append(level)
            parents.append(parent)
            examples = examples[first]

    def _anneal(
        self, level: Level, labels: Ints, sweeps: int, first: Climate, last_softness: float
    ) -> Generator[int, None, Clustering]:
        """A coarse level gets more sweeps, as they cost less and decide more."""
        state = Clustering.of(level, measures.canonical(labels), self.rng)
        order = self.rng.permutation(level.nodes)
        sweeps = int(sweeps * math.sqrt(math.sqrt(self.n / level.nodes)))
        coldest = self.parameters.multilevel.coldest * self.vertices.mean_edge
        temperatures = np.geomspace(first.temperature, coldest, sweeps).tolist()
        for temperature, softness in zip(temperatures, np.linspace(first.softness, last_softness, sweeps).tolist()):
            climate = Climate(temperature, first.penalty, softness)
            yield estimates.SWEEP + sweep(level, self.shares, state, order, _ONE_REGION, climate)[0]
        return state
