"""The fair search: many short annealing runs, from fresh starts and from the best clustering."""

from __future__ import annotations

import numpy as np

from fairopt.heuristics import annealing, estimates
from fairopt.heuristics.draws import log_uniform
from fairopt.heuristics.parameters import SEARCH, VERTICES_A_CORE, SearchParameters, hottest
from fairopt.heuristics.partition import single_cluster
from fairopt.heuristics.searcher import Searcher
from fairopt.problem.arrays import Ints
from fairopt.problem.measures import canonical, mean_weight
from fairopt.problem.primitives import Primitives
from fairopt.problem.problem import Problem
from fairopt.problem.sparsity import Factored, is_sparse
from fairopt.runtime.lockstep import Lockstep
from fairopt.runtime.thread_pool import ThreadPool
from fairopt.runtime.watch import Watch

_MOST_PAIRS = 50_000_000  # in the memory of all searches side by side, which allows two at 5,000 vertices


class Annealer:
    """A fair clustering under one weight matrix, and the best that it has been. It starts as a single cluster."""

    def __init__(self, tables: annealing.Tables, cost: int, rng: np.random.Generator, stop: Ints) -> None:
        n = len(tables.kind)
        groups = tables.least.shape[1]
        self.tables = tables
        self.rng = rng
        self.stop = stop
        of_vertices = tables.groups_of_kind[tables.kind]
        self.state = single_cluster(tables.weights, np.bincount(of_vertices[of_vertices >= 0], minlength=groups), rng)
        self.scratch = annealing.Scratch(
            change=np.zeros(groups, dtype=np.int32),
            need=np.zeros(groups, dtype=np.int64),
            bundle=np.zeros(n, dtype=np.int64),
            pull=np.zeros(n, dtype=np.int64),
        )
        self.cost = self.best_cost = cost
        self.best: Ints = self.state.label.copy()

    def assign(self, labels: Ints) -> None:
        self._gained(annealing.assign(self.tables, self.state, labels.astype(np.int64)))

    def restart(self, clusters: int) -> None:
        """Start again from random fair clusters, or from greedy ones if `clusters` is 0."""
        n = len(self.best)
        self.assign(np.zeros(n, dtype=np.int64))
        self._gained(
            annealing.scatter(
                self.tables, self.state, self.scratch, self.rng.permutation(n), min(clusters, n), self.stop
            )
        )

    def anneal(self, work: int, hot: float, cold: float) -> None:
        best = self.best.copy()
        record = self.cost - self.best_cost
        total, highest = annealing.anneal(
            self.tables, self.state, self.scratch, work, hot, cold, record, best, self.stop
        )
        if highest > record:
            self.best = best
            self.best_cost = self.cost - highest
        self.cost -= total

    def _gained(self, gain: int) -> None:
        self.cost -= gain
        if self.cost < self.best_cost:
            self.best = self.state.label.copy()
            self.best_cost = self.cost


class Search(Searcher):
    """The search for rules on shares alone."""

    def __init__(
        self, problem: Problem, rng: np.random.Generator, stop: Ints, parameters: SearchParameters = SEARCH
    ) -> None:
        instance = problem.instance
        super().__init__(np.zeros(instance.n, dtype=np.int64), instance.single_cluster_cost, rng, stop, parameters)
        self.annealer = Annealer(annealing_tables(problem), self.cost, rng, stop)
        self.unit = mean_weight(instance)

    def adopt(self, labels: Ints) -> None:
        self.annealer.assign(labels)
        self.offer(labels, self.annealer.cost)

    def step(self) -> int:
        n = self.n
        rng = self.rng
        annealer = self.annealer
        doublings = rng.uniform(0, min(self.parameters.most_doublings, self.runs / self.parameters.runs_a_doubling))
        work = int(self.parameters.shortest_run(n) * 2**doublings)
        least_hot = self.unit * self.parameters.least_hot
        most_hot = self.unit * hottest(n)
        hot = log_uniform(rng, least_hot, most_hot)
        if self.runs % 2:
            annealer.assign(self.labels)
        else:
            is_greedy = self.runs // 2 % self.parameters.varied_odds == 0  # such starts are good but alike
            clusters = int(2 * max(1, n / 2) ** (rng.random() ** 2))  # mostly few
            annealer.restart(0 if is_greedy else clusters)
        annealer.anneal(work, hot if self.runs > 1 else least_hot, self.parameters.cold * self.unit)
        self.runs += 1
        if annealer.best_cost < self.cost:
            self.offer(canonical(annealer.best), annealer.best_cost)
            self.runs_at_last_gain = self.runs
            self.work_at_last_gain = self.work
        elif annealer.cost == self.cost:
            self.labels = canonical(annealer.state.label)  # drift along a plateau
        return work + estimates.restart(n)


def searcher_for(
    problem: Problem, first: Ints | None, rng: np.random.Generator, stop: Ints, parameters: SearchParameters = SEARCH
) -> Searcher:
    """The search that serves these rules. Beyond shares, it needs a `first` clustering that obeys them."""
    instance = problem.instance
    if problem.primitives.beyond_shares:
        from fairopt.heuristics.ruled_search import RuledSearch

        assert first is not None, "the solver finds one before any method runs"
        return RuledSearch(problem, first, rng, stop, parameters)
    if network := large_network(problem, parameters):
        from fairopt.heuristics.multilevel.search import MultilevelSearch

        return MultilevelSearch(problem, network, rng, stop, parameters)
    if instance.n > parameters.sparse.sparse_search_above and instance.sparse:
        from fairopt.heuristics.sparse_search import SparseSearch

        return SparseSearch(problem, instance.sparse, annealing_tables(problem), rng, stop, parameters)
    return Search(problem, rng, stop, parameters)


def large_network(problem: Problem, parameters: SearchParameters = SEARCH) -> Factored | None:
    """Its weights, where the multilevel search suits it.

    Where most pairs are dissimilar, the clusters are tiny. Under a rule, the sparse search then does better.
    """
    instance = problem.instance
    if instance.n <= parameters.multilevel.multilevel_above:
        return None
    if (network := instance.objective.factored()) is not None:
        return network if is_sparse(instance.n, len(network.values) // 2) else None
    if instance.sparse and (problem.primitives.vacuous or not instance.sparse.usual):
        return instance.sparse.factored()
    return None


def most_searchers(n: int, cores: int) -> int:
    return max(1, min(cores, _MOST_PAIRS // n**2, max(2, n // VERTICES_A_CORE)))


def annealing_tables(problem: Problem) -> annealing.Tables:
    instance = problem.instance
    primitives = problem.primitives
    if primitives.vacuous:
        nothing = np.zeros((instance.n + 1, 0), dtype=np.int32)
        no_groups = np.zeros((1, 0), dtype=np.int64)
        return annealing.Tables(instance.weights, np.zeros(instance.n, dtype=np.int64), no_groups, nothing, nothing)
    examples = primitives.membership[np.unique(primitives.kinds, return_index=True)[1]]
    groups_of_kind = np.full((len(examples), examples.sum(axis=1).max()), -1, dtype=np.int64)
    for kind, row in enumerate(examples):
        groups_of_kind[kind, : row.sum()] = np.flatnonzero(row)
    return annealing.Tables(instance.weights, primitives.kinds, groups_of_kind, *_limits(primitives))


def _limits(primitives: Primitives) -> tuple[Ints, Ints]:
    """The rule's count limits, with both sides set for a pinned group: that tells a bundle what it lacks."""
    least, most = (table.copy() for table in primitives.count_limits)
    exact = np.outer(np.arange(primitives.n + 1), primitives.totals)
    pinned = np.array(primitives.pinned)
    least[:, pinned] = -(-exact[:, pinned] // primitives.n)
    most[:, pinned] = exact[:, pinned] // primitives.n
    return least, most


def search(problem: Problem, rng: np.random.Generator, watch: Watch, threads: int, start: Ints | None = None) -> Ints:
    """The best fair clustering found by searches that share their best, until all stall or the time is up."""
    thread_pool = ThreadPool(threads)
    n = problem.instance.n
    children = rng.spawn(most_searchers(n, thread_pool.cores))
    workers = [searcher_for(problem, start, child, watch.flag) for child in children]
    if start is not None:
        workers[0].adopt(start)
    work = SEARCH.runs_a_tick * SEARCH.shortest_run(n)
    with thread_pool:
        lockstep = Lockstep(thread_pool, watch)
        while not (watch.stopped or all(worker.stalled for worker in workers)):
            best = lockstep.tick([(worker, work) for worker in workers])
            watch.report(best.labels, best.cost)
    return min(workers, key=lambda worker: worker.cost).labels
