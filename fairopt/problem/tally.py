"""A clustering, with the counts that rules ask for when they look for faults."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from fairopt.problem.arrays import Bools, Ints
from fairopt.problem.errors import listed
from fairopt.problem.instance import Instance
from fairopt.problem.measures import company
from fairopt.problem.primitives import Frame
from fairopt.problem.terms import Terms


class Tally:
    """For labels from 0 up. With `terms`, the faults name people as a page does."""

    def __init__(self, instance: Instance, labels: Ints, frame: Frame, terms: Terms | None = None) -> None:
        self.instance, self.labels, self.frame = instance, labels, frame
        self._listed = terms.people if terms else listed
        self.sizes: list[int] = np.bincount(labels).tolist()

    def counts(self, ids: Iterable[str]) -> list[int]:
        """How many of these vertices each cluster has."""
        own = self.labels[[self.instance.positions[vertex] for vertex in ids]]
        return list(np.bincount(own, minlength=len(self.sizes)).tolist())

    def beside(self, ids: tuple[str, ...]) -> Iterator[tuple[int, int]]:
        """Each of these vertices, and how many of them its cluster has."""
        counts, vertices = self.counts(ids), map(self.instance.positions.__getitem__, ids)
        return ((v, counts[self.labels[v]]) for v in vertices)

    def short_of(self, partners: Bools, wanted: int) -> list[int]:
        """The vertices that are with fewer of their partners than wanted, and not with all."""
        needs = np.minimum(wanted, np.count_nonzero(partners, axis=1))
        return list(np.flatnonzero(company(partners, self.labels) < needs).tolist())

    def naming(self, vertices: Iterable[int], reason: str, plural: str = "") -> Iterator[tuple[int, str]]:
        """A fault for each cluster that has some of these vertices, with their ids in the reason."""
        by_cluster = defaultdict(list)
        for v in vertices:
            by_cluster[int(self.labels[v])].append(self.instance.ids[v])
        for cluster, ids in sorted(by_cluster.items()):
            yield cluster, (plural if plural and ids[1:] else reason).format(self._listed(ids))
