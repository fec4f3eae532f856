"""Find the optima with the main engine, by telling it that the best known cost is one step above the optimum.

Its bounds then close just the nodes that hold no optimum, and its reduced costs fix just what all optima obey. The
clusterings that it finds are collected, and never become its incumbent.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from fairopt.exact import reductions
from fairopt.exact.board import Board
from fairopt.exact.branching.on_pair import PairBranch
from fairopt.exact.fixings import Fixings
from fairopt.exact.optima.census import Census
from fairopt.exact.pairs.relaxation import Warm
from fairopt.exact.part import Part
from fairopt.exact.plugins.registry import PLUGINS
from fairopt.exact.proof.spool import Spool
from fairopt.exact.scheduling.ledger import Ledger
from fairopt.exact.scheduling.scheduler import Scheduler
from fairopt.exact.scheduling.tasks import Runner
from fairopt.heuristics.parameters import SEARCH
from fairopt.heuristics.search import searcher_for
from fairopt.heuristics.searcher import Searcher
from fairopt.problem import measures
from fairopt.problem.arrays import Ints
from fairopt.problem.problem import Problem
from fairopt.runtime.lockstep import Lockstep
from fairopt.runtime.thread_pool import ThreadPool
from fairopt.runtime.watch import Stopped, Watch

_OPEN_SHARE_TO_RENEW = 0.7  # of the open pairs; once so few are left, the smaller root LP can fix more


@dataclass
class _Collector(Part):
    optimum: int = 0
    found: set[bytes] = field(default_factory=set)  # in the current tick

    def try_clustering(self, runner: Runner | None, labels: Ints) -> None:
        labels = measures.canonical(labels)
        if self.problem.allows(labels) and (cost := measures.cost(self.instance, labels)) <= self.optimum:
            assert cost == self.optimum, "the optimum was proved"
            self.found.add(labels.tobytes())


class _Drift(Searcher):
    """The engine's search, which drifts from one optimum to another. The trees never hear of their cost."""

    def __init__(self, part: _Collector, labels: Ints, rng: np.random.Generator) -> None:
        super().__init__(labels, part.optimum + part.grid.step, rng, part.watch.flag, SEARCH)
        self.part = part
        self.search = searcher_for(part.problem, labels, rng, part.watch.flag)
        self.search.adopt(labels)

    def adopt(self, labels: Ints) -> None:
        """It has an optimum already."""

    def step(self) -> int:
        self.search.work = self.work
        work = self.search.step()
        self.part.try_clustering(None, self.search.labels)
        return work


class TieSearch:
    """Settles the pairs first, and then lists the optima. `census` is true at every moment."""

    def __init__(self, problem: Problem, census: Census, rng: np.random.Generator, watch: Watch, threads: int) -> None:
        (first,) = census.clusterings
        self.census = census
        self.rng = rng
        self._known = {first.tobytes()}
        self.part = _Collector(
            problem, watch, Spool(is_full=True), ThreadPool(threads), optimum=measures.cost(problem.instance, first)
        )
        self._lockstep = Lockstep(self.part.thread_pool, watch)
        self._drift = _Drift(self.part, first, rng.spawn(1)[0])
        self._warm: Warm | None = None
        self._needs_pricing = False  # as judged from the regions before

    def run(self, most: int) -> None:
        """Until all is known, or the pairs are settled and over `most` optima found. Raises Stopped at a limit."""
        if self.part.primitives.vacuous:
            self.census = self.census._replace(agreed=reductions.safe_fixings(self.part.instance))
        with self.part.thread_pool:
            renew_at = np.inf
            while (open_pairs := np.count_nonzero(self.census.open_pairs())) > 0:
                if open_pairs <= renew_at:
                    self._fix_by_reduced_costs()
                    renew_at = _OPEN_SHARE_TO_RENEW * np.count_nonzero(self.census.open_pairs())
                else:
                    self._force_a_pair()
                if (watch := self.part.watch).is_logging:
                    left = self.census.open_pairs().sum() // 2
                    watch.say(f"{watch.seconds:8.2f} s  optima {self.census.number}  open pairs {left}")
            if not self.census.is_complete and self._exhausts(
                self._region(self.census.agreed), lambda: self.census.number > most
            ):
                self.census = self.census._replace(is_complete=True)

    def _fix_by_reduced_costs(self) -> None:
        """Solve the root's LP, up to where it would branch."""
        region = self._region(self.census.agreed)

        def root() -> tuple[Fixings, Warm] | None:
            return region.board.cutting.before_branching if region.board.cutting else None

        if self._exhausts(region, lambda: root() is not None):
            self.census = self.census._replace(is_complete=True)
        elif before_branching := root():
            agreed, self._warm = before_branching
            self.census = self.census._replace(agreed=agreed)

    def _force_a_pair(self) -> None:
        """Seek an optimum in which one open pair is the other way. If there is none, all optima agree on that pair."""
        agreed = self.census.agreed
        u, v = self._surest_open_pair()
        as_seen, forced = PairBranch(u, v).sides(agreed)
        if self.census.seen_apart[u, v]:
            as_seen, forced = forced, as_seen

        def is_seen_both_ways() -> bool:
            return bool(self.census.seen_together[u, v] and self.census.seen_apart[u, v])

        region = self._region(forced)
        board = region.board
        board.needs_pricing = self._needs_pricing
        if self._exhausts(region, is_seen_both_ways) and not is_seen_both_ways():
            self.census = self.census._replace(agreed=as_seen)
        if region.finished and board.pricing and board.cutting:
            self._needs_pricing = board.cutting.lower_bound < board.cost

    def _surest_open_pair(self) -> tuple[int, int]:
        """Pairs that are together come first, since each merge shrinks the LP. The heaviest are refuted soonest."""
        census = self.census
        leaders = self.census.agreed.leaders
        first, second = np.nonzero(np.triu(census.open_pairs()[np.ix_(leaders, leaders)]))
        weights = census.agreed.summed(self.part.instance.weights)[first, second]
        are_together = census.seen_together[leaders[first], leaders[second]]
        best = np.lexsort((np.where(are_together, weights, -weights), are_together))[-1]
        return int(leaders[first[best]]), int(leaders[second[best]])

    def _region(self, fixings: Fixings) -> Scheduler:
        """The engine at work on the clusterings that obey some fixings. It ends once it has met all their optima."""
        board = Board(self.part, self._drift.labels, self._drift.cost, warm=self._warm, searcher=self._drift)
        board.fixings = fixings
        plugins = [plugin for plugin in PLUGINS.values() if plugin.obeys_fixings]
        return Scheduler(board, plugins, self.rng, Ledger())

    def _exhausts(self, region: Scheduler, is_enough: Callable[[], bool]) -> bool:
        """Whether all optima of the region have been met. It gives up once `is_enough` says so."""
        while not is_enough() and region.lower_bound < region.board.cost:
            if self.part.watch.stopped or region.finished:  # methods that have nothing more to try prove nothing
                raise Stopped
            region.tick(self._lockstep)
            for key in sorted(self.part.found - self._known):  # the order of the threads must not show
                self._known.add(key)
                self.census = self.census.with_new(np.frombuffer(key, dtype=np.int64))
            self.part.found = set()
        return region.lower_bound == region.board.cost
