"""Where the rules allow few clusters: list them all, and search for an exact cover. Sets are the bits of an integer."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from fairopt.exact.counts import AllowedCounts, features_of
from fairopt.problem.arrays import Bools, Ints
from fairopt.problem.measures import labels_of
from fairopt.problem.primitives import Primitives

MOST_LISTED_VERTICES = 200
STEP_WORK = 2_500  # nanoseconds


class TooManyError(Exception):
    """The steps have run out, so nothing is known."""


class Listing:
    def __init__(self, primitives: Primitives, most_steps: int) -> None:
        self.primitives = primitives
        self.steps = 0
        self._most_steps = most_steps
        self._features = features_of(primitives)
        self._allowed = AllowedCounts.of(self._features, primitives)
        self._sizes = set(self._allowed.sizes.tolist())
        most = self._allowed.most[self._allowed.sizes].max(axis=0, initial=0)
        self._caps = list(zip(_bits(self._features.T > 0), most.tolist()))
        is_linked = primitives.leaders[:, None] == primitives.leaders
        is_apart = np.zeros_like(is_linked)
        is_apart[primitives.apart[:, 0], primitives.apart[:, 1]] = True
        self._linked = _bits(is_linked)
        self._foes = _bits(is_linked @ (is_apart | is_apart.T) @ is_linked)
        self._needs: list[list[tuple[int, int]]] = [[] for _ in range(primitives.n)]
        for partners, needs in zip(primitives.partners, primitives.needs):
            for v, need in enumerate(zip(_bits(partners), needs.tolist())):
                self._needs[v].append(need)

    def clustering(self) -> Ints | None:
        """One that obeys the rules, or None if there is none."""
        n = self.primitives.n
        everyone = (1 << n) - 1
        listed = list(self._clusters(0, everyone))
        members = np.zeros((len(listed), n), dtype=np.bool_)
        for row, cluster in zip(members, listed):
            row[list(_elements(cluster))] = True
        members = members[self._allowed.admits(members @ self._features)]
        chosen = self._cover(_bits(members), _bits(members.T), everyone, (1 << len(members)) - 1, [])
        return None if chosen is None else labels_of([list(_elements(cluster)) for cluster in chosen], n)

    def _clusters(self, members: int, free: int) -> Iterator[int]:
        """Each set of an allowed size that adds `free` vertices to `members`, and keeps its links, needs and caps.

        A member that lacks a partner narrows the next choice to its partners, and that keeps the search small.
        """
        self._spend(1)
        for group, most in self._caps:
            count = (members & group).bit_count()
            if count > most:
                return
            if count == most:
                free &= ~group
        choices = free
        is_served = True
        for v in _elements(members):
            for partners, need in self._needs[v]:
                if (members & partners).bit_count() < need:
                    is_served = False
                    choices = min(choices, free & partners, key=int.bit_count)
        if is_served and members.bit_count() in self._sizes:
            yield members
        for v in _elements(choices):
            if free >> v & 1:
                free &= ~self._linked[v]
                yield from self._clusters(members | self._linked[v], free & ~self._foes[v])

    def _cover(
        self, clusters: list[int], holding: list[int], left: int, usable: int, chosen: list[int]
    ) -> list[int] | None:
        """Knuth's Algorithm X: try each usable cluster of the vertex that has the fewest. `holding` has a vertex's."""
        fewest, most = self.primitives.number
        if not left or len(chosen) == most:
            return chosen if not left and len(chosen) >= fewest else None
        self._spend(1 + left.bit_count() * (500 + len(clusters)) // 4_000)
        for place in _elements(min((holding[v] & usable for v in _elements(left)), key=int.bit_count)):
            cluster = clusters[place]
            rest = usable
            for v in _elements(cluster):
                rest &= ~holding[v]
            if found := self._cover(clusters, holding, left & ~cluster, rest, [*chosen, cluster]):
                return found
        return None

    def _spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > self._most_steps:
            raise TooManyError


def _bits(rows: Bools) -> list[int]:
    return [int.from_bytes(row.tobytes(), "little") for row in np.packbits(rows, axis=1, bitorder="little")]


def _elements(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest
