"""The instances of an audit: users' own, and a grid of generated ones."""

from __future__ import annotations

import copy
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any

import numpy as np

from fairopt.auditing.analysis import Reference
from fairopt.auditing.suite.library import suite
from fairopt.problem.building.generators import generate
from fairopt.problem.choices import Family, SuiteName
from fairopt.problem.errors import InfeasibleError
from fairopt.problem.feasibility import require_feasible
from fairopt.problem.instance import Instance
from fairopt.problem.problem import Problem
from fairopt.problem.rules.fairness import Fairness, FairnessSpec


@dataclass(frozen=True)
class Case:
    """An instance under a rule. A generated one travels to the workers as its recipe."""

    name: str
    fairness: str
    n: int
    recipe: dict[str, Any] = field(default_factory=dict)
    given: Instance | None = None
    reference: Reference | None = None  # where its optimum is stored

    def instance(self) -> Instance:
        return self.given or generate(**self.recipe)


def given_cases(instances: Sequence[Instance], rules: Sequence[FairnessSpec]) -> Iterator[Case]:
    for number, instance in enumerate(map(copy.copy, instances), 1):
        instance.nodes = instance.ids  # the user's own objects may not travel to a worker
        for spec in rules or [None]:
            problem = Problem.of(instance, spec)
            require_feasible(problem)
            yield Case(instance.name or f"instance {number}", problem.fairness.spec, instance.n, given=instance)


def suite_cases(name: SuiteName, rules: Sequence[FairnessSpec]) -> Iterator[Case]:
    """Each has a rule of its own. Any `rules` choose among them."""
    for benchmark in suite(name):
        instance, spec = benchmark.instance, benchmark.fairness
        if not rules or spec in (Fairness.of(rule, instance).spec for rule in rules):
            reference = Reference(np.array(benchmark.labels), benchmark.best_known, benchmark.lower_bound)
            yield Case(instance.name, spec, instance.n, {}, instance, reference)


def grid_cases(
    families: Sequence[Family],
    sizes: Sequence[int],
    colors: Sequence[int],
    noise: Sequence[float],
    bias: Sequence[float],
    rules: Sequence[FairnessSpec],
    count: int,
    seed: int,
) -> Iterator[Case]:
    """`count` instances for each combination under which a fair clustering exists. Each has a seed of its own."""
    rng = np.random.default_rng(seed)
    for family, n, color_count in product(families, sizes, colors):
        if color_count > n:
            continue
        sample = generate(family, n=n, colors=color_count)
        # With three colors a cap of 1/3 is `equal` again.
        for spec in rules or ["1/2", "equal", *(["1/3"] if color_count > 3 else [])]:
            problem = Problem.of(sample, spec)
            try:
                require_feasible(problem)
            except InfeasibleError:
                continue
            for shape in [{}] if family == "random" else [{"noise": a, "bias": b} for a, b in product(noise, bias)]:
                generate(family, n=n, colors=0, noise=shape.get("noise", 0), bias=shape.get("bias", 0))  # checks them
                for own_seed in rng.integers(2**31, size=count).tolist():
                    recipe = {"family": family, "n": n, "colors": color_count, **shape, "seed": own_seed}
                    yield Case(f"{family}-n{n}-c{color_count}-seed{own_seed}", problem.fairness.spec, n, recipe)
