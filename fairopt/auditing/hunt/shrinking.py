"""Make a find small enough for a person to reason about."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import takewhile

import numpy as np

from fairopt.auditing.hunt.judging import reference
from fairopt.problem.instance import Instance
from fairopt.problem.measures import parts_of
from fairopt.problem.problem import Problem
from fairopt.problem.rules.fairness import FairnessSpec
from fairopt.runtime.watch import Watch


def shrunk(instance: Instance, rule: FairnessSpec, holds: Callable[[Instance], bool], watch: Watch) -> Instance:
    """Take one simpler instance after another, for as long as one `holds` and there is time."""
    while simpler := next(filter(holds, takewhile(lambda _: not watch.stopped, _simpler(instance, rule))), None):
        instance = simpler
    return instance


def _simpler(instance: Instance, rule: FairnessSpec) -> Iterator[Instance]:
    """Without a vertex, or without it and its nearest of each other color; then with one disagreement less."""
    alike = instance.signs.astype(np.int64) @ instance.signs + instance.signs
    classes = parts_of(instance.kinds)
    fairlets = [[v if v in own else own[alike[v, own].argmax()] for own in classes] for v in range(instance.n)]
    for removed in dict.fromkeys([*map(tuple, fairlets), *zip(range(instance.n))]):
        kept = np.delete(np.arange(instance.n), removed)
        if len(kept) > 1 and len({*instance.kinds[kept]}) == len(classes):
            smaller = instance.subset(kept)
            if instance.ids == tuple(map(str, range(instance.n))):  # gaps would set ids and positions at odds
                smaller = Instance(smaller.weights, colors=smaller.colors)
            if Problem.of(smaller, rule).allows(np.zeros(smaller.n, dtype=np.int64)):
                yield smaller
    labels = reference(Problem.of(instance, rule), roughly=True).labels
    wanted = np.where(labels[:, None] == labels, 1, -1)
    for u, v in np.argwhere(np.triu(instance.weights != wanted, 1)):
        weights = instance.weights.copy()
        weights[u, v] = weights[v, u] = wanted[u, v]
        yield Instance(weights, colors=instance.colors, ids=instance.ids)
