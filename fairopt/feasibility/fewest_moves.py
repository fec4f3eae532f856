"""Obey the rules, and move as few vertices as can be from the clusters of a start.

The annealer that may break rules looks for the moves, and an integer program bounds their number. They take turns.
"""

from __future__ import annotations

from itertools import count

import numpy as np

from fairopt.feasibility.assignment import Assignment
from fairopt.heuristics.parameters import SEARCH
from fairopt.heuristics.penalized.cooling import Cooling
from fairopt.heuristics.penalized.faults import RuleTables
from fairopt.heuristics.penalized.moves import Graph
from fairopt.heuristics.penalized.walker import Walker
from fairopt.models.backends import solve_program
from fairopt.problem import measures
from fairopt.problem.arrays import Ints
from fairopt.problem.naming import Origins
from fairopt.problem.problem import Problem
from fairopt.runtime.watch import WORK_UNIT, Watch

# Temperatures and penalties are in units of one move.
_HOT, _COLD = 0.25, 0.15
_PENALTY, _PENALTY_GROWTH, _STRESS_RISE = 1.0, 1.003, 4
# Under tight rules, no cold run from the start may ever obey them. Until one has, every other such run is hotter.
_COLD_RUNS, _FIRST_HEAT, _WARMING, _MOST_HEAT = 9, 4.0, 1.5, 8.0
_PIN = 50  # what it is worth that a fixed vertex is in the cluster of its name
_LONGEST_RUN, _FIRST_TURN = 20_000, 150_000  # work, for each pair of vertices
_FEWEST_RUNS = 6  # so that ties are broken, even where no one need move
_FIRST_SOLVER_WORK, _GROWTH = 2, 3  # units; and from one turn to the next


class FewestMoves:
    """`labels` always obeys the rules. Among equally few moves, the search prefers a lower cost."""

    def __init__(self, problem: Problem, origins: Origins, first: Ints, rng: np.random.Generator, watch: Watch) -> None:
        self.problem, self.origins, self.rng, self.watch = problem, origins, rng, watch
        self.labels, self.moves, self.cost = first, len(origins.moved(first)), measures.cost(problem.instance, first)
        self.bound = int(origins.labels.min() >= 0 and not problem.allows(origins.labels))
        self._runs, self._heat, self._works_cold = 0, _FIRST_HEAT, False

    def run(self, start: Ints) -> None:
        """Until the moves meet the bound, or the watch stops. `start` has the newcomers in some cluster too."""
        if not self.moves and self.origins.labels.min() >= 0:
            return
        walker, move = self._walker()
        start = start.copy()
        start[list(self.origins.places)] = list(self.origins.places.values())
        for turn in count():
            until = self.watch.work + _FIRST_TURN * _GROWTH**turn * len(start) ** 2 / WORK_UNIT
            while not self.watch.stopped and (self._runs < _FEWEST_RUNS or self.bound < self.moves):
                self._anneal(walker, start, move)
                if self.watch.work > until:
                    break
            if self.watch.stopped or self.bound == self.moves:
                return
            self._solve(self.watch.stage(work=_FIRST_SOLVER_WORK * _GROWTH**turn))

    def _offer(self, labels: Ints) -> None:
        moves, cost = len(self.origins.moved(labels)), measures.cost(self.problem.instance, labels)
        if (moves, cost) < (self.moves, self.cost):
            self.labels, self.moves, self.cost = labels, moves, cost
            self.watch.report(labels, cost, event=f"{moves} moves")

    def _walker(self) -> tuple[Walker, int]:
        """An annealer in which each vertex is drawn to its old cluster, by more than all its pairs; and by how much."""
        graph = Graph.of(self.problem, self.rng)
        weights = graph.weights.astype(np.int32)  # so that the sums by cluster have 64 bits
        weights.flags.writeable = False
        move = 4 * int(np.abs(weights).sum(axis=1, dtype=np.int64).max()) + 1
        tables = RuleTables.of(self.problem.primitives)
        walker = Walker(graph._replace(weights=weights), tables, 0, self.rng, self.watch.flag)
        placed = np.flatnonzero(self.origins.labels >= 0)
        walker.state.affinity[self.origins.labels[placed], placed] += move
        for v, place in self.origins.places.items():
            walker.state.affinity[place, v] += _PIN * move
        return walker, move

    def _anneal(self, walker: Walker, start: Ints, move: int) -> None:
        """Runs grow longer. Two of three begin at the start, and the third cools the best until the pairs count too."""
        n, is_polishing = len(start), self._runs % 3 == 2
        work = min(SEARCH.shortest_run(n) << min(self._runs, 20), _LONGEST_RUN * n**2)
        is_hot = self._runs % 3 == 1 and self._runs >= _COLD_RUNS and not self._works_cold
        unit = move * self._heat if is_hot else move
        cold = _COLD * (measures.mean_weight(self.problem.instance) if is_polishing else unit)
        labels = self.origins.renumbered(self.labels) if is_polishing else start
        walker.assign(labels[self.problem.primitives.leaders])
        cooling = Cooling(work, _HOT * unit, cold, _PENALTY * unit, _PENALTY_GROWTH, _STRESS_RISE)
        self.watch.spend(sum(walker.anneal(cooling)))
        self._runs += 1
        if walker.found:
            self._offer(walker.found[0])
        if is_hot:
            self._heat = self._heat / _WARMING if walker.found else min(_MOST_HEAT, self._heat * _WARMING)
        elif walker.found and not is_polishing:
            self._works_cold = True

    def _solve(self, watch: Watch) -> None:
        """Ask SCIP for fewer moves than the best has. Each new cluster needs one who moved, or a newcomer."""
        primitives, home = self.problem.primitives, self.origins.labels
        old, newcomers = int(home.max()) + 1, int((home < 0).sum())
        places = min(max(old, primitives.number[1]), old + self.moves + newcomers)
        assignment = Assignment(primitives, places)
        if not assignment.is_small:
            return
        is_a_move = (home >= 0) & (home != np.arange(places)[:, None])
        moves = (is_a_move @ assignment.holds).ravel()  # by place and type, as the model's first variables are
        model = assignment.model(moves)
        model.add_rows("fewer", np.arange(len(moves))[None], moves, upper=self.moves - 1)
        pins = [place * assignment.types + assignment.type[v] for v, place in self.origins.places.items()]
        model.add_rows("pinned", np.array(pins, dtype=np.int64).reshape(-1, 1), 1, lower=1)
        outcome = solve_program(model, "scip", watch)
        if outcome.infeasible:
            self.bound = self.moves
        if outcome.bound is not None:
            self.bound = max(self.bound, min(self.moves, model.trusted(outcome.bound)))
        if outcome.values is not None:
            self._offer(assignment.labels(outcome.values))
