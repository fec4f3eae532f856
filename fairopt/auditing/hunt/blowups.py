"""The search over blow-ups: a few types of fairlet, each with a multiplicity, and a sign for each two vertex types."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np

from fairopt.auditing.hunt.find import WorstCase
from fairopt.problem.arrays import Ints
from fairopt.problem.errors import InfeasibleError, InputError
from fairopt.problem.instance import Instance

_MOST_TYPES = 8  # of fairlet: more can say more, and take longer to tune
_HOT = 0.03  # a step that loses this share of the ratio is at first taken one time in e
_MOVE_ODDS = (0.14, 0.2, 0.12, 0.26, 0.06, 0.07, 0.05, 0.1)  # in the order of `changed`


class Blowup(NamedTuple):
    """The arrays but `copies` go by vertex type."""

    fairlet: Ints  # its type of fairlet
    color: Ints
    signs: Ints  # the diagonal is for two copies of one vertex type
    copies: Ints  # of each type of fairlet

    @classmethod
    def of(cls, instance: Instance, parts: Sequence[Sequence[str]]) -> Blowup:
        """An instance as it stands. Without fairlets, the k-th vertices of all colors make one."""
        fairlet = np.array([np.count_nonzero(instance.kinds[:v] == instance.kinds[v]) for v in range(instance.n)])
        for number, part in enumerate(parts):
            fairlet[[instance.positions[vertex] for vertex in part]] = number
        signs = np.where(instance.weights >= 0, 1, -1)
        return cls(fairlet, instance.kinds, signs, np.ones(fairlet.max() + 1, dtype=np.int64))

    @property
    def n(self) -> int:
        return int(self.copies[self.fairlet].sum())

    def instance(self) -> Instance:
        """Its ids name the fairlets: 7a and 7b are one."""
        fairlets = [np.flatnonzero(self.fairlet == f) for f in np.repeat(np.arange(len(self.copies)), self.copies)]
        ids = [f"{number}{letter}" for number, part in enumerate(fairlets) for letter in ascii_lowercase[: len(part)]]
        types = np.concatenate(fairlets)
        return Instance(self.signs[np.ix_(types, types)], colors=self.color[types], ids=ids)

    def keeping(self, types: Ints) -> Blowup:
        return Blowup(self.fairlet[types], self.color[types], self.signs[np.ix_(types, types)], self.copies.copy())


def bridge(shapes: range, colors: int, n: int, rng: np.random.Generator) -> Blowup:
    """Two cliques, and fairlets of the first in which one vertex is similar to the second too.

    Such a fairlet's majority toward the second clique is a tie, so fcost and the reduction's signs lose together. The
    first clique has the largest fairlets and the others the smallest, which the signs cannot see.
    """
    sizes = [shapes[-1], shapes[0], shapes[0]]
    fairlet = np.repeat(np.arange(3), sizes)
    clique = np.array([0, 0, 1])[fairlet]
    signs = np.where(clique[:, None] == clique, 1, -1)
    for v in sizes[0] + np.arange((sizes[1] + 1) // 2):
        signs[v, fairlet == 2] = signs[fairlet == 2, v] = 1
    color = np.concatenate([rng.permutation(colors)[:size] for size in sizes])
    middle = int(rng.integers(1, 2 + n // sum(sizes) // 2))
    outer = max(1, (n - middle * sizes[1]) // (sizes[0] + sizes[2]) - int(rng.integers(3)))
    return Blowup(fairlet, color, signs, np.array([outer, middle, outer]))


def changed(old: Blowup, shapes: range, colors: int, rng: np.random.Generator) -> Blowup:
    """One random change. The result may be too large, or lack a color."""
    new, move = old.keeping(np.arange(len(old.color))), rng.choice(len(_MOVE_ODDS), p=_MOVE_ODDS)
    u, v = rng.choice(np.flatnonzero(old.copies[old.fairlet]), size=2)
    own, other = (np.flatnonzero(old.fairlet == old.fairlet[w]) for w in (u, v))
    unused = np.setdiff1d(np.arange(colors), old.color[own])
    if move < 3:  # one sign; those from a vertex to a fairlet; or those between two fairlets
        rows, columns = own if move == 2 else np.array([u]), other if move else np.array([v])
        new.signs[np.ix_(rows, columns)] = new.signs[np.ix_(columns, rows)] = -old.signs[u, v]
    elif move == 3:
        new.copies[old.fairlet[u]] += (step := rng.choice([-1, 1]))
        new.copies[old.fairlet[v]] -= step * (rng.random() < 0.4)
    elif move == 4:
        new.copies[:] += (old.copies > 1) * rng.choice([-1, 1])
    elif move == 5 and np.count_nonzero(old.copies) < _MOST_TYPES:  # a type splits in two, which then differ a little
        taken, new = rng.integers(1, max(2, int(old.copies[old.fairlet[u]]))), old.keeping(np.r_[: len(old.color), own])
        new.fairlet[len(old.color) :] = len(old.copies)
        new.copies[old.fairlet[u]] = max(1, int(old.copies[old.fairlet[u]] - taken))
        new = new._replace(copies=np.append(new.copies, taken))
        new.signs[-1, other] = new.signs[other, -1] = -new.signs[-1, v]
    elif move == 6 and len(own) + 1 in shapes:
        new = old.keeping(np.r_[: len(old.color), u])
        new.color[-1] = rng.choice(unused)
    elif move == 6 and len(own) - 1 in shapes:
        new = old.keeping(np.delete(np.arange(len(old.color)), u))
    else:
        new.color[own] = rng.permutation(colors)[: len(own)]
    return new


def climb(
    start: Blowup, n: int, shapes: range, measure: Callable[[Instance], WorstCase], steps: int, rng: np.random.Generator
) -> Iterator[WorstCase]:
    """Annealing on the ratio, among blow-ups of up to n vertices. Yields each one that it measures."""
    colors, current, value = len(set(start.color.tolist())), start, 0.0
    for step in range(steps):
        tried = changed(current, shapes, colors, rng) if step else start
        if (
            tried.copies.min() < 0
            or not 2 <= tried.n <= n
            or len({*tried.color[tried.copies[tried.fairlet] > 0]}) < colors
        ):
            continue
        try:
            found = measure(tried.instance())
        except (InputError, InfeasibleError):
            if not step:
                raise
            continue
        yield found
        if math.isinf(found.ratio):
            return
        if found.ratio >= value * (1 - rng.random()) ** (_HOT * (1 - step / steps)):
            current, value = tried, found.ratio
