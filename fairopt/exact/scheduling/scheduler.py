"""Runs the plug-ins on one independent part of an instance, tick by tick. It knows none of them by name."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from fairopt.exact.board import Board
from fairopt.exact.plugin import Plugin, Request, Run
from fairopt.exact.scheduling import policy
from fairopt.exact.scheduling.ledger import Ledger
from fairopt.exact.scheduling.tasks import Queue, Runner
from fairopt.runtime.lockstep import Lockstep, Worker

Grants = list[tuple[Worker, int]]  # the workers of one tick, each with its work


class Scheduler:
    def __init__(self, board: Board, plugins: Sequence[Plugin], rng: np.random.Generator, ledger: Ledger) -> None:
        self.board = board
        self.lower_bound = 0
        self.runs: dict[Plugin, Run] = {}  # in the order in which they started
        self._plugins = [plugin for plugin in plugins if plugin.suits(board.part)]
        self._rng = rng
        self._ledger = ledger
        self._owed: defaultdict[str, float] = defaultdict(float)  # work; below zero where a queue has had too much

    @property
    def finished(self) -> bool:
        """Whether it has a proof, or no plug-in has anything more to try."""
        is_idle = self.board.ticks > 0 and all(run.is_exhausted for run in self.runs.values())
        return self.lower_bound == self.board.cost or (is_idle and not any(map(self._is_due, self._plugins)))

    def release(self) -> None:
        for run in self.runs.values():
            run.release()

    def tick(self, lockstep: Lockstep) -> None:
        board = self.board
        self._start_plugins()
        runs = [self.runs[plugin] for plugin in self._plugins if plugin in self.runs]
        requests = [request for run in runs for request in run.requests(board)]
        if grants := self._grants(requests):
            self._work(lockstep, requests, grants)
        board.ticks += 1
        if lockstep.left_a_worker_behind:
            return
        for run in runs:
            run.review(board)
            if (gain := min(board.cost, run.lower_bound) - self.lower_bound) > 0:
                self.lower_bound += gain
                self._ledger.raised(run.name, gain)

    def _is_due(self, plugin: Plugin) -> bool:
        return plugin not in self.runs and plugin.wants_to_start(self.board)

    def _start_plugins(self) -> None:
        for plugin in filter(self._is_due, self._plugins):
            run = self.runs[plugin] = plugin.start(self.board, self._rng.spawn(1)[0])
            self._ledger.note(f"{run.name} starts")

    def _work(self, lockstep: Lockstep, requests: list[Request], grants: Grants) -> None:
        board = self.board
        work_before = [request.doer.work for request in requests]
        tasks_before = {name: doer.started for name, doer, _, _ in requests if isinstance(doer, Queue)}
        best = lockstep.tick(grants)
        if best.cost < board.cost:
            finder = best.finder if isinstance(best, Runner) else best
            name = next(request.name for request in requests if request.doer is finder)
            self._ledger.found(name, board.cost - best.cost)
        if best.cost <= board.cost:
            board.labels = best.labels
            board.cost = best.cost
        if lockstep.left_a_worker_behind:
            return
        for worker, _ in grants:
            if isinstance(worker, Runner):
                worker.give_back()
        for (name, doer, _, _), before in zip(requests, work_before):
            self._ledger.accounts[name].work += doer.work - before
            if isinstance(doer, Queue):
                self._ledger.accounts[name].tasks += doer.started - tasks_before[name]
                self._owed[name] -= doer.work - before
                board.tree_work += doer.work - before

    def _grants(self, requests: list[Request]) -> Grants:
        work = policy.work_of_tick(self.board.ticks)
        workers = [(doer, share) for _, doer, share, _ in requests if isinstance(doer, Worker)]
        queues = {name: doer for name, doer, _, _ in requests if isinstance(doer, Queue) and doer.tasks}
        if not queues or any(request.is_urgent for request in requests):
            work = max([work, *(worker.last_step for worker, _ in workers)])
            return [(worker, work) for worker, _ in workers]

        part = self.board.part
        cores = min(part.thread_pool.cores, policy.most_cores(part.instance.n))
        loads = {name: policy.Load(len(queue.tasks), self._owed[name]) for name, queue in queues.items()}
        chosen = [queues[name] for name in policy.queue_of_each_core(loads, cores, work)]
        work = max([work, *(queue.longest_step for queue in chosen)])
        shares = {request.name: request.share for request in requests if request.name in queues}
        for name, share in shares.items():
            self._owed[name] = policy.owed_after(self._owed[name], cores * work * share / sum(shares.values()))
        beside = [(worker, int(work * share)) for worker, share in workers]
        turns = zip(chosen, policy.work_of_each_core(len(chosen), work, sum(grant for _, grant in beside)))
        return [*beside, *self._runners(list(turns), list(queues.values()))]

    def _runners(self, turns: list[tuple[Queue, int]], queues: list[Queue]) -> Grants:
        """One for each core's turn, or several where its queue has the tasks. The other queues are their reserve."""
        runners: dict[Queue, list[Runner]] = {queue: [] for queue, _ in turns}
        grants: Grants = []
        for queue, work in turns:
            each = len(queue.tasks) // sum(other is queue for other, _ in turns)
            for part in policy.split_turn(work, queue.longest_step, each):
                runners[queue].append(Runner(self.board.labels, self.board.cost))
                grants.append((runners[queue][-1], part))
        everyone = [runner for of_queue in runners.values() for runner in of_queue]
        for place, queue in enumerate(queue for queue in queues if queue not in runners):
            runners[queue] = [everyone[place % len(everyone)]]
        for queue, of_queue in runners.items():
            queue.lend(of_queue)
        return grants
