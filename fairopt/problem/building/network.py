"""The listed pairs as a network with weights, directions and loops, for the objectives that are defined on one."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fairopt.problem.arrays import Bools, Floats, Ints
from fairopt.problem.building.meaning import Meaning
from fairopt.problem.errors import InputError
from fairopt.problem.messages import named, setting
from fairopt.problem.questions import how_to_merge


class Declared(NamedTuple):
    """What a format says of its pairs. A bare list of them does not say whether they have a direction."""

    is_directed: bool | None = None
    is_multi: bool = False  # whether a repeated pair is another edge


UNDECLARED, UNDIRECTED = Declared(), Declared(is_directed=False)


@dataclass(frozen=True, eq=False)
class Network:
    """Each edge, or each arc, is there once."""

    n: int
    first: Ints
    second: Ints
    values: Floats
    is_directed: bool

    def on(self, places: Ints, n: int) -> Network:
        """With each vertex at its new place among n, and without those at −1."""
        first, second = places[self.first], places[self.second]
        kept = (first >= 0) & (second >= 0)
        return Network(n, first[kept], second[kept], self.values[kept], self.is_directed)

    def similar(self) -> Bools:
        similar, kept = np.zeros((self.n, self.n), dtype=np.bool_), (self.values > 0) & (self.first != self.second)
        similar[self.first[kept], self.second[kept]] = similar[self.second[kept], self.first[kept]] = True
        return similar


def network_of(
    n: int, first: Ints, second: Ints, values: Floats, meaning: Meaning, declared: Declared, where: Callable[[int], str]
) -> tuple[Network, list[str]]:
    """With any notes. Only modularity has a use for directions, loops and parallel edges."""
    in_full = meaning.is_modularity and not meaning.merge
    is_directed = bool(declared.is_directed and in_full)
    rows: Ints = np.arange(len(first))
    if not is_directed:
        first, second = np.minimum(first, second), np.maximum(first, second)
    pair = first * n + second
    if meaning.merge and len(rows):
        rows, values = meaning.merged(pair, values)
    is_loop = first[rows] == second[rows]
    values = meaning.shifted(values, np.where(is_loop, -1, pair[rows]), n)
    if meaning.is_modularity and not meaning.shifts and values.min(initial=0) < 0:
        raise InputError(
            f"the value {values.min():g} is negative, and modularity is defined for weights of at least 0.",
            f"Leave out {named('objective')} for a signed network, or drop such pairs with {setting(threshold=0)}.",
            place=where(rows[values.argmin()]),
        )
    is_edge = values != 0 if meaning.weighted and not meaning.is_modularity else values > 0
    is_edge &= ~is_loop | (meaning.is_modularity and not meaning.shifts)
    has_sizes = not (meaning.weighted or meaning.shifts) and len(np.unique(values[is_edge])) > 1
    notes = [f"every edge counts as 1; {setting(weighted=True)} uses the values"] * has_sizes
    rows, values = rows[is_edge], values[is_edge] if meaning.weighted else np.ones(int(is_edge.sum()))
    order = np.lexsort((values, pair[rows]))
    rows, values = rows[order], values[order]
    is_new = np.diff(pair[rows], prepend=-1) > 0
    if declared.is_multi and in_full and len(rows):
        values = np.add.reduceat(values, np.flatnonzero(is_new))
    else:
        for at in np.flatnonzero(~is_new[1:] & (np.diff(values) != 0))[:1]:
            raise how_to_merge(
                f"this pair has another weight at {where(rows[at]).rpartition(', ')[2]}.",
                "Or keep one of the two.",
                place=where(rows[at + 1]),
            )
        if in_full and declared.is_directed is None and not is_new.all():
            notes.append(
                f"a pair that is listed twice, or both ways, is one edge; {setting(merge='sum', weighted=True)} "
                "counts each"
            )
        values = values[is_new]
    notes += [
        f"the network is directed, and so is its modularity; {setting(merge='max')} makes it undirected"
    ] * is_directed
    return Network(n, first[rows[is_new]], second[rows[is_new]], values, is_directed), notes
