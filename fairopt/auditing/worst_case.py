"""The hunt for instances on which a pipeline does worst. Each find is a lower bound on its true worst case."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from fairopt.auditing import ties
from fairopt.auditing.analysis import Reference
from fairopt.auditing.measure import ratio
from fairopt.auditing.pipelines import Pipeline
from fairopt.problem.arrays import Ints
from fairopt.problem.errors import InfeasibleError, InputError
from fairopt.problem.fairness import Fairness, FairnessSpec
from fairopt.problem.feasibility import require_feasible
from fairopt.problem.generators import generate
from fairopt.problem.instance import Instance
from fairopt.solver import check_run_options

MAX_VERTICES = 16
_STEPS_A_START = 500


@dataclass(frozen=True)
class WorstCase:
    """`cost` is the pipeline's when ties fall badly, as with these `fairlets`. `ratio` is infinite against 0."""

    instance: Instance
    pipeline: str
    fairness: str
    cost: float
    optimum: int
    ratio: float
    fairlets: list[list[str]]


def judge(instance: Instance, *, fairness: FairnessSpec = "1/2", pipeline: str = "lp") -> WorstCase:
    """One instance's ratio, counting bad tie-breaks."""
    rule, parsed = Fairness.parse(fairness, instance), Pipeline.parse(pipeline)
    require_feasible(instance, rule)
    plan = parsed.plan(instance, rule)
    (cost, parts), optimum = (
        ties.worst_cost(instance, plan, parsed.reduced),
        Reference.of(instance, rule, math.inf).cost,
    )
    cost, fairlets = round(cost, 9), [[instance.ids[v] for v in part] for part in parts]
    found = ratio(cost, optimum) or math.inf
    return WorstCase(instance, f"{plan.name}+{parsed.reduced}", rule.spec, cost, optimum, found, fairlets)


def worst_case(
    n: int,
    *,
    colors: int | None = None,
    fairness: FairnessSpec = "1/2",
    pipeline: str = "lp",
    steps: int = 3_000,
    seed: int = 0,
    progress: Callable[[WorstCase], None] | None = None,
) -> WorstCase:
    """The worst instance found on n vertices.

    Up to 6 vertices every colored graph is tried, with any number of colors unless `colors` is set. Up to 16, a seeded
    search flips pairs for `steps` steps, with `colors` colors (2 by default) of nearly equal size.

    >>> round(worst_case(5, colors=3, pipeline="exact").ratio, 3)
    1.667
    """
    check_run_options(None, seed)
    if not 2 <= n <= MAX_VERTICES or steps < 1:
        raise InputError(f"the worst-case search takes 2 to {MAX_VERTICES} vertices, and at least one step.")

    def measure(instance: Instance) -> WorstCase:
        return judge(instance, fairness=fairness, pipeline=pipeline)

    Pipeline.parse(pipeline)
    if n <= ties.ALL_TIES_VERTICES:
        tried = _exhaustive(n, colors, measure)
    else:
        tried = _adversarial(n, colors or 2, measure, steps, np.random.default_rng(seed))
    worst = next(tried)
    for case in tried:
        worst = max(worst, case, key=lambda found: found.ratio)
        if progress:
            progress(worst)
    return worst


def _exhaustive(n: int, colors: int | None, measure: Callable[[Instance], WorstCase]) -> Iterator[WorstCase]:
    fitted, refusal = False, InputError(f"{n} vertices cannot have {colors} colors. Ask for fewer.")
    for counts in color_counts(n, n):
        if colors in (None, len(counts)):
            try:
                yield from map(measure, colored_graphs(counts))
                fitted = True
            except (InputError, InfeasibleError) as error:  # the same for every graph with these colors
                refusal = InputError(str(error))
    if not fitted:
        raise refusal


def color_counts(n: int, most: int) -> Iterator[tuple[int, ...]]:
    """The ways to write n as a falling sum of numbers up to `most`."""
    if n == 0:
        yield ()
    for first in range(min(n, most), 0, -1):
        yield from ((first, *rest) for rest in color_counts(n - first, first))


def colored_graphs(counts: tuple[int, ...]) -> Iterator[Instance]:
    """Every graph with these color counts, once up to renaming vertices and colors."""
    n, colors = sum(counts), np.repeat(np.arange(len(counts)), counts)
    pairs, same = np.triu_indices(n, 1), colors[:, None] == colors
    bit = np.zeros((n, n), dtype=np.int64)
    bit[pairs] = bit.T[pairs] = 1 << np.arange(len(pairs[0]))
    orders = [order for order in permutations(range(n)) if (same[np.ix_(order, order)] == same).all()]
    renamed = np.array([bit[np.ix_(order, order)][pairs] for order in orders])
    seen = np.zeros(1 << len(pairs[0]), dtype=np.bool_)
    for code in range(len(seen)):
        if not seen[code]:
            seen[renamed @ (code & bit[pairs] > 0)] = True
            yield Instance(np.where(code & bit, 1, -1), colors=colors)


def _adversarial(
    n: int, colors: int, measure: Callable[[Instance], WorstCase], steps: int, rng: np.random.Generator
) -> Iterator[WorstCase]:
    """Annealing on the ratio. It starts from nearly perfect fair clusterings, as large ratios need small optima."""
    coloring = generate("random", n=n, colors=colors).kinds
    for step in range(steps):
        cooled = step % _STEPS_A_START / _STEPS_A_START
        if not cooled:
            hidden = rng.integers(rng.integers(1, n // colors + 1), size=n // colors)
            cluster = hidden[np.minimum(np.arange(n) // colors, len(hidden) - 1)]
            current = measure(Instance(np.where(cluster[:, None] == cluster, 1, -1), colors=coloring))
        tried = measure(Instance(_flipped(current.instance.weights, rng), colors=coloring))
        yield tried
        if math.log(tried.ratio / current.ratio) >= 0.08 * (1 - cooled) * math.log(1 - rng.random()):
            current = tried
        if math.isinf(tried.ratio):
            return


def _flipped(weights: Ints, rng: np.random.Generator) -> Ints:
    weights = weights.copy()
    for _ in range(rng.integers(1, 3)):
        u, v = rng.choice(len(weights), size=2, replace=False)
        weights[u, v] = weights[v, u] = -weights[u, v]
    return weights
