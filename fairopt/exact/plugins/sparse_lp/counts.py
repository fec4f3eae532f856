"""The rules, in the sparse LP: for each vertex, rows on the counts of its cluster.

A vertex's partners that have no variable are its *strangers*. It has one variable for those of each kind, and pays half
of what each costs.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from fairopt.exact.counts import AllowedCounts, facets_of, features_of
from fairopt.exact.lp.matrix import Matrix
from fairopt.exact.plugins.sparse_lp.parameters import SparseLPParameters
from fairopt.exact.tolerances import LEAST_VIOLATION, NEGLIGIBLE, TINY
from fairopt.problem.arrays import Floats, Ints
from fairopt.problem.primitives import Primitives


class StrangerRows:
    """`held` marks the rows that the LP has, and `y` holds their multipliers. Both are facets by vertices."""

    def __init__(self, primitives: Primitives, parameters: SparseLPParameters) -> None:
        features = features_of(primitives)
        self.n = primitives.n
        allowed = AllowedCounts.of(features, primitives)
        known = np.argsort(-features.sum(axis=0), kind="stable")[: parameters.most_kinds]
        while len(np.unique(features[:, known], axis=0)) > parameters.most_kinds:
            known = known[:-1]
        _, examples, kind = np.unique(features[:, known], axis=0, return_index=True, return_inverse=True)
        self.facets = facets_of(allowed, known[1:].tolist())[: 0 if primitives.vacuous else None]
        feature, a, b, c = self.facets.T
        self.kind = kind.ravel()
        self.of_kind = a[:, None] * features[examples][:, feature].T + b[:, None]
        self.right = c[:, None] - self.of_kind[:, self.kind]
        self.kinds = len(examples) if len(self.facets) else 0
        self.at_one = parameters.strangers + int(allowed.sizes[0])  # strangers that a variable at 1 stands for
        self.held = np.zeros(self.right.shape, dtype=np.bool_)
        self.y = np.zeros(self.right.shape)

    def renew(self, keys: Ints, x: Floats, mean_y: Floats) -> None:
        """Drop idle rows, and add each vertex's most violated one. `x` has the strangers, and then the pairs."""
        if not self.kinds:
            return
        u, v = np.divmod(keys, self.n)
        size = self.n * self.kinds
        partners = self.at_one * x[:size]
        for one, other in ((u, v), (v, u)):
            partners += np.bincount(one * self.kinds + self.kind[other], x[size:], size)
        excess = np.einsum("fk,vk->fv", self.of_kind, partners.reshape(self.n, -1)) - self.right
        excess /= abs(self.of_kind).max(axis=1, keepdims=True, initial=1)
        self.held[self.held] = mean_y > 0
        self.held |= (excess == excess.max(axis=0)) & (excess > LEAST_VIOLATION)
        self.y *= self.held

    def matrix(self, keys: Ints) -> Matrix:
        facet, vertex = np.nonzero(self.held)
        size = self.n * self.kinds
        keys = keys[: None if size else 0]
        u, v = np.divmod(keys, self.n)
        strangers = np.arange(size)
        pairs = size + np.arange(len(keys))
        codes = np.concatenate((self.kinds + strangers % max(1, self.kinds), self.kind[v], self.kind[u]))
        places = np.concatenate((strangers // max(1, self.kinds), u, v)), np.concatenate((strangers, pairs, pairs))
        rows = sparse.csr_matrix((codes.astype(np.int8), places), shape=(self.n, size + len(keys)))[vertex]
        by_code = np.hstack((self.of_kind, self.at_one * self.of_kind)).astype(np.int32)
        values = by_code[facet.repeat(np.diff(rows.indptr)), rows.data]
        return Matrix(rows.indptr, rows.indices, values, self.right[self.held], np.zeros(len(vertex), dtype=np.bool_))

    def whole(self, y: Floats, half_a_stranger: int) -> Ints:
        """Integer multipliers, lowered until no vertex pays more for a stranger than its half of the cost."""
        table = np.zeros_like(self.y)
        table[self.held] = y
        paid = -np.einsum("fk,fv->kv", self.of_kind, table).min(axis=0, initial=0)
        affordable = (1 - NEGLIGIBLE) * half_a_stranger  # the rest allows for rounding
        whole: Ints = (table * np.minimum(1, affordable / (paid + TINY))).astype(np.int64)
        whole[:, (self.of_kind.T @ whole < -half_a_stranger).any(axis=0)] = 0
        return whole
