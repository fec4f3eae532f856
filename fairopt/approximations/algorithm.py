"""What an algorithm is given, and what it hands back."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fairopt.fairlets.decompositions import Decomposition
from fairopt.fairlets.plan import Plan
from fairopt.fairlets.reduction import Solver, color_blind_solver, default_reduced_solver
from fairopt.problem.arrays import Ints
from fairopt.problem.choices import DEFAULT_SECONDS
from fairopt.problem.instance import Instance
from fairopt.problem.problem import Problem
from fairopt.runtime.watch import Watch


class Job(NamedTuple):
    problem: Problem
    watch: Watch
    reduced: str | None = None
    backend: str | None = None
    threads: int = 1
    decomposition: str | None = None
    rng: np.random.Generator | None = None  # for a decomposition that needs chance
    fairlets: Decomposition | None = None  # one of its optima, to use in place of its own
    tie_seed: int = 0  # decides which of several optima an exact color-blind step finds

    @property
    def instance(self) -> Instance:
        return self.problem.instance

    def color_blind(self, instance: Instance) -> Solver:
        """The chosen step, on the instance or a part of it. Only a weight above zero is similar to `lp` and `pivot`."""
        name = self.reduced or default_reduced_solver(instance.n)
        signs = Instance(2 * (instance.weights > 0).view(np.int8) - 1)
        return color_blind_solver(name, instance, signs, self.watch.share(DEFAULT_SECONDS), self.threads, self.tie_seed)

    @property
    def is_the_papers_problem(self) -> bool:
        """Weights ±1, and a rule that demands the overall shares: the premise of every factor here."""
        return self.instance.unweighted and not self.problem.primitives.vacuous and all(self.problem.primitives.pinned)


class Prepared(NamedTuple):
    """All that is the same for every seed is done. `guarantee` bounds the expected cost over the optimum."""

    draw: Callable[[np.random.Generator], Ints]
    guarantee: float | None
    notes: tuple[str, ...] = ()
    fairlets: tuple[Plan, Decomposition] | None = None
    sides: Callable[[np.random.Generator], list[tuple[str, float, float]]] | None = None  # of its proof, for one draw
