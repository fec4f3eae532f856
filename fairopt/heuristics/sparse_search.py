"""The search on a large sparse graph: one annealing run after another, each twice as long as the last."""

from __future__ import annotations

import numpy as np

from fairopt.heuristics import sparse_annealing
from fairopt.heuristics.annealing import Tables
from fairopt.heuristics.draws import generator_state
from fairopt.heuristics.parameters import SEARCH, SearchParameters
from fairopt.heuristics.searcher import Searcher
from fairopt.problem import measures
from fairopt.problem.arrays import Ints
from fairopt.problem.problem import Problem
from fairopt.problem.sparsity import Sparse


class SparseSearch(Searcher):
    """For rules on shares alone. Each step is one stage of a run. A restart would lose the dense cores."""

    def __init__(
        self,
        problem: Problem,
        graph: Sparse,
        tables: Tables,
        rng: np.random.Generator,
        stop: Ints,
        parameters: SearchParameters = SEARCH,
    ) -> None:
        instance = problem.instance
        super().__init__(np.zeros(instance.n, dtype=np.int64), instance.single_cluster_cost, rng, stop, parameters)
        self.instance = instance
        self.graph = graph
        self.tables = tables
        self._stage = 0
        self.unit = measures.mean_weight(instance)
        self._membership = problem.primitives.membership[:, : tables.least.shape[1]]
        self._assign(self._dealt())

    def adopt(self, labels: Ints) -> None:
        if measures.cost(self.instance, labels) < self.cost:
            self._assign(measures.canonical(labels))

    @property
    def stalled(self) -> bool:
        return self.cost == 0 or self.runs > self.runs_at_last_gain + self.parameters.sparse.fruitless_runs

    def step(self) -> int:
        parameters = self.parameters.sparse
        whole_run = self.parameters.work_a_vertex * self.n << min(self.runs, parameters.sparse_doublings)
        stages = max(parameters.fewest_stages, whole_run // parameters.longest_stage)
        work = whole_run // stages
        hot = parameters.sparse_hot
        cold = self.parameters.cold
        temperature = self.unit * hot * (cold / hot) ** (self._stage / (stages - 1))
        self._current_cost -= sparse_annealing.anneal(self.graph, self.tables, self.state, work, temperature)
        if self._current_cost < self.cost:
            self.offer(measures.canonical(self.state.label), self._current_cost)
            self.runs_at_last_gain = self.runs
            self.work_at_last_gain = self.work
        self._stage = (self._stage + 1) % stages
        self.runs += not self._stage
        return work

    def _dealt(self) -> Ints:
        """The kinds, evenly mixed, and cut wherever both the piece and all the rest are fair."""
        n = self.n
        kind = self.tables.kind
        least = self.tables.least
        most = self.tables.most
        order = np.lexsort((self.rng.random(n), kind))
        totals = np.bincount(kind)
        rank = np.arange(n) - (totals.cumsum() - totals)[kind[order]]
        order = order[np.argsort((rank + 0.5) / totals[kind[order]], kind="stable")]
        counts = np.pad(self._membership[order].cumsum(axis=0, dtype=np.int32), ((1, 0), (0, 0)))
        rest_is_fair = ((least[::-1] <= counts[-1] - counts) & (counts[-1] - counts <= most[::-1])).all(axis=1)
        labels = np.zeros(n, dtype=np.int64)
        start = 0
        for end in np.flatnonzero(rest_is_fair)[1:].tolist():
            piece = counts[end] - counts[start]
            if ((least[end - start] <= piece) & (piece <= most[end - start])).all():
                labels[order[start:end]] = start
                start = end
        return measures.canonical(labels)

    def _assign(self, labels: Ints) -> None:
        n = self.n
        order = np.argsort(labels, kind="stable")
        size = np.bincount(labels, minlength=n + 1)
        counts = np.zeros((n + 1, self._membership.shape[1]), np.int32)
        np.add.at(counts, labels, self._membership)
        first = (size.cumsum() - size)[labels[order]]
        after, before = np.empty((2, n), dtype=np.int32)
        after[order] = order[first + (np.arange(n) - first + 1) % size[labels[order]]]
        before[after] = np.arange(n)
        unused = np.flatnonzero(size == 0)
        empty = np.pad(np.append(len(unused), unused), (0, n))
        moved = np.zeros(sparse_annealing.LONGEST_MOVE, np.int64)
        random = generator_state(self.rng)
        self.state = sparse_annealing.Rings(
            labels.astype(np.int32), size.astype(np.int32), counts, after, before, empty, moved, random
        )
        self._current_cost = measures.cost(self.instance, labels)
        self.offer(labels, self._current_cost)
