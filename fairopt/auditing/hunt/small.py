"""The search among small graphs: all of them, or by flipping pairs."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import permutations

import numpy as np

from fairopt.auditing.hunt.find import WorstCase
from fairopt.problem.arrays import Ints
from fairopt.problem.errors import InfeasibleError, InputError, OptionError
from fairopt.problem.instance import Instance

_STEPS_A_START = 500
_HOT = 0.08  # a step that loses this share of the ratio is at first taken one time in e


def exhaustive(n: int, colors: int | None, measure: Callable[[Instance], WorstCase]) -> Iterator[WorstCase]:
    fitted, refusal = False, OptionError(f"{n} vertices cannot have {colors} colors.", "Ask for fewer.")
    for counts in color_counts(n, n):
        if colors in (None, len(counts)):
            try:
                yield from map(measure, colored_graphs(counts))
                fitted = True
            except (InputError, InfeasibleError) as error:  # the same for every graph with these colors
                refusal = OptionError(error.cause, error.advice)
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


def adversarial(
    n: int, colors: int, measure: Callable[[Instance], WorstCase], steps: int, rng: np.random.Generator
) -> Iterator[WorstCase]:
    """Annealing on the ratio. It starts from nearly perfect fair clusterings, as large ratios need small optima."""
    for step in range(steps):
        cooled = step % _STEPS_A_START / _STEPS_A_START
        if not cooled:
            current = measure(perfect(n, colors, rng.integers(rng.integers(1, n // colors + 1), size=n // colors)))
        tried = measure(flipped(current.instance, int(rng.integers(1, 3)), rng))
        yield tried
        if tried.ratio >= current.ratio * (1 - rng.random()) ** (_HOT * (1 - cooled)):
            current = tried
        if math.isinf(tried.ratio):
            return


def perfect(n: int, colors: int, hidden: Ints) -> Instance:
    """Cliques in which the colors are dealt in turn. `hidden` has the clique of each round of that deal."""
    cluster = hidden[np.minimum(np.arange(n) // colors, len(hidden) - 1)]
    return Instance(np.where(cluster[:, None] == cluster, 1, -1), colors=np.arange(n) % colors)


def flipped(instance: Instance, count: int, rng: np.random.Generator) -> Instance:
    """With so many random pairs of the other sign."""
    weights = instance.weights.copy()
    for _ in range(count):
        u, v = rng.choice(len(weights), size=2, replace=False)
        weights[u, v] = weights[v, u] = -weights[u, v]
    return Instance(weights, colors=instance.colors)
