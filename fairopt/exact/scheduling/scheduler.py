"""Runs the methods on one independent part of an instance, tick by tick, as `policy.py` decides."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from fairopt.exact import effort, reductions
from fairopt.exact.fixings import Fixings
from fairopt.exact.packing import Packing
from fairopt.exact.pairs.tree import PairTree
from fairopt.exact.proof.document import Method
from fairopt.exact.recursion import Recursion
from fairopt.exact.scheduling import policy
from fairopt.exact.scheduling.tasks import Queue, Runner
from fairopt.exact.tree import Part, Tree
from fairopt.heuristics.search import searcher_for
from fairopt.heuristics.searcher import Searcher
from fairopt.problem.arrays import Ints
from fairopt.problem.limits import MAX_PROOF_VERTICES
from fairopt.problem.measures import cost
from fairopt.runtime.lockstep import Lockstep, Worker

if TYPE_CHECKING:
    from fairopt.exact.clusters.tree import ClusterTree
    from fairopt.exact.mixed.tree import MixedTree
    from fairopt.exact.sparse.relaxation import SparseLP


class Scheduler:
    def __init__(self, vertices: Ints, part: Part, rng: np.random.Generator, lp: str) -> None:
        self.vertices, self.part, self.rng, self.lp = vertices, part, rng, lp
        self.labels: Ints = np.zeros(len(vertices), dtype=np.int64)
        self.cost = part.instance.single_cluster_cost
        self.lower_bound = self.ticks = self._work_at_last_gain = 0
        self.search: Searcher | None = None
        self.pairs: PairTree | None = None
        self.clusters: ClusterTree | None = None
        self.mixed: MixedTree | None = None
        self.opening: Packing | SparseLP | None = None  # the first bound, and above a size the only one
        self.recursion: Recursion | None = None
        self._pair_trend, self._cluster_trend = policy.Trend(), policy.Trend()

    @property
    def trees(self) -> list[Tree]:
        return [tree for tree in (self.pairs, self.clusters, self.mixed) if tree]

    @property
    def queues(self) -> list[Queue]:
        return [queue for tree in self.trees for queue in tree.queues.values()]

    @property
    def bounds(self) -> list[Method]:
        return [*self.trees, *filter(None, [self.opening, self.recursion])]

    @property
    def finished(self) -> bool:
        if self.search and self.search.stalled and not self.pairs and self.opening and self.opening.finished:
            return True
        return self.lower_bound == self.cost

    def release(self) -> None:
        """Free all but the proof."""
        self.search = None
        for queue in self.queues:
            queue.tasks = []

    def start_from(self, labels: Ints) -> None:
        """In place of the single cluster, where that is worse or may break a rule."""
        if (own := cost(self.part.instance, labels)) < self.cost or self.part.primitives.beyond_shares:
            self.labels, self.cost = labels, own

    def tick(self, lockstep: Lockstep) -> None:
        search = self.search = self.search or self._start()
        if self.labels.any() and not self.ticks:
            search.adopt(self.labels)
        if self._is_time_to_recurse():
            self._recurse()
            return
        if self.pairs and not self.clusters and self._is_time_for_clusters(self.pairs):
            from fairopt.exact.clusters.tree import ClusterTree

            self.clusters = ClusterTree(self.part, self._fixings, self.labels, self.rng.spawn(1)[0])
        if self.pairs and self.part.is_loose and len(self.vertices) > effort.WIDE_ROWS_ABOVE:
            self._consider_mixed_lp(self.pairs)
        grants = self._grants(search)
        best, runners = lockstep.tick(grants), [worker for worker, _ in grants if isinstance(worker, Runner)]
        if best.cost < self.cost and self.clusters:
            self._work_at_last_gain = self.clusters.improving.work
        if best.cost <= self.cost:
            self.labels, self.cost = best.labels, best.cost
        self.ticks += 1
        if lockstep.left_a_worker_behind:
            return
        for runner in runners:
            runner.give_back()
            search.point = search.point if runner.point is None else runner.point
        for tree in self.trees:
            tree.review(self.labels, self.cost)
        self.lower_bound = min(self.cost, max(method.lower_bound for method in self.bounds))

    def _start(self) -> Searcher:
        problem, instance, primitives = self.part.problem, self.part.instance, self.part.primitives
        if instance.n <= MAX_PROOF_VERTICES:
            everyone = np.arange(instance.n)
            self._fixings = (
                reductions.safe_fixings(instance) if primitives.vacuous else Fixings.required(primitives, everyone)
            )
            self.pairs = PairTree(self.part, self._fixings, self.rng.spawn(1)[0], self.lp)
        if instance.n > effort.SPARSE_LP_ABOVE and instance.sparse:
            from fairopt.exact.sparse.relaxation import SparseLP

            self.opening = SparseLP(self.part, instance.sparse, self.rng.spawn(1)[0])
        elif instance.n > effort.PACKING_ABOVE:
            self.opening = Packing(self.part, self.rng.spawn(1)[0])
        return searcher_for(problem, self.labels, self.rng.spawn(1)[0], self.part.watch.flag)

    def _is_time_to_recurse(self) -> bool:
        return policy.starts_recursion(self.part.primitives, sum(queue.work for queue in self.queues))

    def _recurse(self) -> None:
        self.recursion = Recursion(self.part)
        if self.recursion.labels is not None:
            self.labels = self.recursion.labels
            self.cost = self.lower_bound = self.recursion.lower_bound

    def _is_time_for_clusters(self, pairs: PairTree) -> bool:
        is_large = len(self.vertices) > effort.SLOW_ROOT_ABOVE
        if is_large and not policy.frees_a_core(self.labels, self._pair_standing(pairs)):
            return False
        return policy.starts_cluster_tree(self.part.problem, self.part.is_loose, pairs.queue.started, pairs.queue.work)

    def _consider_mixed_lp(self, pairs: PairTree) -> None:
        if not self.mixed and pairs.root_lp:
            if policy.starts_mixed_lp(self.labels, self._pair_standing(pairs), self._cluster_standing()):
                from fairopt.exact.mixed.tree import MixedTree

                self.mixed = MixedTree(self.part, self._fixings, pairs.root_lp.warm(), self.rng.spawn(1)[0])
        if self.mixed and self.clusters:
            is_running = bool(self.mixed.queue.tasks)
            self.clusters.bound_elsewhere = self.cost - 1 if is_running else self.mixed.lower_bound
            if not is_running and self.mixed.prices is not None and not self.clusters.is_mapped:
                self.clusters.go_on_from(self.mixed.prices, self.mixed.small - effort.TRIPLES_BELOW_MIXED)
                self.mixed.prices = None

    def _grants(self, search: Searcher) -> list[tuple[Worker, int]]:
        """The workers of this tick, each with its work."""
        work = effort.tick(self.ticks)
        if not self.pairs or (self.opening and not self.opening.finished):
            workers = [worker for worker in (search, self.opening) if worker]
            return [(worker, max(work, *(worker.last_step for worker in workers))) for worker in workers]
        queues = {name: queue for tree in self.trees for name, queue in tree.queues.items() if queue.tasks}
        shares = policy.shares(self._pair_standing(self.pairs), self._cluster_standing(), queues)
        cores = min(self.part.crew.cores, effort.most_cores(len(self.vertices)))
        loads = {name: policy.Load(len(queues[name].tasks), queues[name].owed) for name in shares}
        chosen = [queues[name] for name in policy.queue_of_each_core(loads, cores, work)]
        work = max([work, *(queue.longest_step for queue in chosen)])
        for name, share in shares.items():
            queues[name].owed = policy.owed_after(queues[name].owed, cores * work * share / sum(shares.values()))
        is_branching = self.pairs.queue.started > 1 and not search.stalled
        searching = policy.search_work(
            work, search.promise, is_branching=is_branching, has_cluster_tree=self.clusters is not None
        )
        turns = list(zip(chosen, policy.work_of_each_core(len(chosen), work, searching)))
        return [(search, searching), *self._runners(turns, [queues[name] for name in shares])]

    def _runners(self, turns: list[tuple[Queue, int]], queues: list[Queue]) -> list[tuple[Worker, int]]:
        """One for each core's turn, or several where its queue has the tasks. The other queues are their reserve."""
        runners: dict[Queue, list[Runner]] = {queue: [] for queue, _ in turns}
        grants: list[tuple[Worker, int]] = []
        for queue, work in turns:
            each = len(queue.tasks) // sum(other is queue for other, _ in turns)
            for part in effort.split_turn(work, queue.longest_step, each):
                runners[queue].append(Runner(self.labels, self.cost))
                grants.append((runners[queue][-1], part))
        everyone = [runner for own in runners.values() for runner in own]
        for place, queue in enumerate(queue for queue in queues if queue not in runners):
            runners[queue] = [everyone[place % len(everyone)]]
        for queue, own in runners.items():
            queue.lend(own)
        return grants

    def _pair_standing(self, tree: PairTree) -> policy.PairStanding:
        is_slow = self._pair_trend.is_slow(tree.queue.work, tree.value, self.cost - self.part.grid.step)
        return policy.PairStanding(tree.lower_bound, tree.value, is_slow, self.mixed is not None)

    def _cluster_standing(self) -> policy.ClusterStanding | None:
        if not (tree := self.clusters):
            return None
        work, goal = tree.exploring.work, self.cost - self.part.grid.step
        is_judged = not tree.is_mapped and work > effort.JUDGED_AFTER and tree.estimate > -np.inf
        is_slow = is_judged and self._cluster_trend.is_slow(work, tree.estimate, goal)
        improving = tree.improving.work, self._work_at_last_gain
        return policy.ClusterStanding(
            tree.lower_bound, tree.estimate, tree.is_mapped, is_slow, *improving, tree.has_wide_rows
        )
