"""The rules as an integer program that assigns vertices to numbered clusters, for CP-SAT."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from fairopt.models.program import Program
from fairopt.problem.arrays import Floats, Ints
from fairopt.problem.measures import canonical
from fairopt.problem.primitives import Primitives

_MOST_ENTRIES = 3_000_000  # a larger model takes longer to load than annealing takes to repair


class Assignment:
    """y[t, c] is the number of things of type t in cluster c.

    A class of vertices that some link or need concerns is one thing, of a type of its own. The other vertices of one
    kind are interchangeable things of one type, so that the solver counts them and does not place them one by one.

    The clusters are interchangeable too, unless the caller gives a number of `places`, each with an identity of its
    own. Every vertex is then placed one by one.
    """

    def __init__(self, primitives: Primitives, places: int = 0) -> None:
        n = primitives.n
        self.primitives, self.clusters = primitives, places or primitives.number[1]
        self.has_places = places > 0
        self.is_named = (
            self.has_places
            | (np.bincount(primitives.leaders)[primitives.leaders] > 1)
            | primitives.needs.any(axis=0)
            | primitives.partners.any(axis=(0, 1))
        )
        self.is_named[primitives.apart.ravel()] = True
        self.type = np.unique(np.where(self.is_named, primitives.leaders, n + primitives.kinds), return_inverse=True)[1]
        self.types, self.named = int(self.type.max()) + 1, len(np.unique(primitives.leaders[self.is_named]))
        counted = np.flatnonzero(self.is_named | np.isin(np.arange(n), np.unique(self.type, return_index=True)[1]))
        self.holds = sparse.csr_array((np.ones(len(counted)), (counted, self.type[counted])), shape=(n, self.types))

    @property
    def is_small(self) -> bool:
        entries = self.types * (4 + 4 * len(self.primitives.totals)) + np.count_nonzero(self.primitives.partners)
        return bool(entries * self.clusters <= _MOST_ENTRIES)

    def model(self, costs: Floats | float = 0) -> Program:
        """`costs` are those of the named things, cluster after cluster."""
        primitives, k = self.primitives, self.clusters
        model, groups = Program("assignment"), len(primitives.totals)
        # The columns of one cluster: its y, whether it is used, and whether it has any of each group.
        width = self.types + 1 + groups
        columns = np.empty((k, width), dtype=np.int64)
        for name, places, upper, cost in (
            ("named", np.arange(self.named), 1, costs),
            ("others", np.arange(self.named, self.types), primitives.n, 0),
            ("any", np.arange(self.types, width), 1, 0),
        ):
            keys = np.argwhere(np.ones((k, len(places))))
            columns[:, places] = model.add_variables(name, keys, np.full(len(keys), cost), upper=upper).reshape(k, -1)

        things = np.where(np.arange(self.types) < self.named, 1, np.bincount(self.type))
        model.add_rows("placed", columns[:, : self.types].T, 1, lower=things, upper=things)
        used = columns[:, self.types]
        model.add_rows("number", used[None], 1, lower=primitives.number[0])
        if self.has_places:
            model.add_rows("number", used[None], 1, upper=primitives.number[1])
        else:
            model.add_rows("in_order", np.column_stack((used[1:], used[:-1])), np.array([1, -1]), upper=0)
            late = columns[:, : self.named][np.arange(k)[:, None] > np.arange(self.named)]
            model.add_rows("first_come", late[None], 1, upper=0)  # clusters are numbered as the named things meet them

        each = sparse.vstack(self._rows_of_a_cluster(width)).tocoo()
        rows = (each.row + each.shape[0] * np.arange(k)[:, None]).ravel()
        model.add_sums("rule", k * each.shape[0], rows, columns[:, each.col].ravel(), np.tile(each.data, k), upper=0)
        return model

    def _rows_of_a_cluster(self, width: int) -> list[Any]:
        """Each says that its product with a cluster's columns is at most 0."""
        primitives = self.primitives
        of_vertices = sparse.csr_array(self.holds, shape=(primitives.n, width))
        used, *has_any = np.eye(width - self.types, width, self.types)
        size, counts = np.ones(primitives.n) @ of_vertices, primitives.membership.T @ of_vertices
        rows = [primitives.size[0] * used - size, size - primitives.size[1] * used]
        for g, (count, (floor, cap)) in enumerate(zip(counts, self.primitives.reachable_shares)):
            rows += [floor.numerator * size - floor.denominator * count, cap.denominator * count - cap.numerator * size]
            rows += [primitives.counts[0, g] * used - count, count - primitives.counts[1, g] * has_any[g]]
            rows += [2 * has_any[g] - count] if primitives.not_one[g] else []
        blocks = [sparse.csr_array(np.array(rows))]
        for members in primitives.apart_sets:
            blocks.append(sparse.csr_array((of_vertices[list(members)].sum(axis=0) - used)[None]))
        for partners, needs in zip(primitives.partners, primitives.needs):
            wanting = sparse.diags_array(needs.astype(np.float64)) - sparse.csr_array(partners)
            blocks.append(wanting @ of_vertices)
        return blocks

    def labels(self, values: Floats) -> Ints:
        k, whole = self.clusters, np.rint(values).astype(np.int64)
        named, others = whole[: k * self.named], whole[k * self.named : k * self.types]
        y = np.hstack((named.reshape(k, -1), others.reshape(k, -1)))
        labels = np.empty(len(self.type), dtype=np.int64)
        for t in range(self.types):
            labels[self.type == t] = np.repeat(np.arange(k), y[:, t])
        return canonical(labels)
