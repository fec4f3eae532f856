"""A network at one level of coarsening. A *node* is a set of vertices that move as one."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from fairopt.problem.arrays import Bools, Floats, Ints
from fairopt.problem.sparsity import Factored

OUT, INTO, SIZE, COUNTS = range(4)  # the columns of `sums`; each group has one from the last on


class Level(NamedTuple):
    """Two nodes u and v weigh their edge's `weight`, less out[u]·into[v] + out[v]·into[u]."""

    start: Ints  # of each node's edges
    neighbor: Ints
    weight: Floats
    sums: Floats  # by node, over its vertices

    @classmethod
    def of_vertices(cls, factored: Factored, membership: Bools) -> Level:
        tails, heads, values, out, into = factored
        arcs = sparse.csr_array((values, (tails, heads)), shape=(len(out), len(out)))
        return cls._of(arcs + arcs.T, np.column_stack((out, into, np.ones(len(out)), membership)))

    @classmethod
    def _of(cls, edges: sparse.csr_array, sums: Floats) -> Level:
        edges = (edges - sparse.diags_array(edges.diagonal())).tocsr()
        return cls(edges.indptr.astype(np.int64), edges.indices.astype(np.int32), edges.data, sums)

    @property
    def nodes(self) -> int:
        return len(self.sums)

    @property
    def mean_edge(self) -> float:
        return float(abs(self.weight).mean()) if len(self.weight) else 1.0

    def coarsened(self, parents: Ints) -> Level:
        """The level on which the nodes of each parent are one. Parents are numbered from 0."""
        members = sparse.csr_array((np.ones(self.nodes), (parents, np.arange(self.nodes))))
        edges = sparse.csr_array((self.weight, self.neighbor, self.start), shape=(self.nodes, self.nodes))
        return self._of(members @ edges @ members.T, members @ self.sums)
