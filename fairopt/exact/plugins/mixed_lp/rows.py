"""The rows of the mixed LP that the pair relaxation does not need. They use its recipes."""

from __future__ import annotations

import numpy as np

from fairopt.exact.counts import AllowedCounts, facets_of, features_of
from fairopt.exact.pairs.families import count, partition
from fairopt.exact.pairs.families.family import Cuts, Family, View
from fairopt.exact.tolerances import LEAST_VIOLATION
from fairopt.problem.problem import Problem


class PresenceRows(Family):
    """x[u,v] ≤ x[u,u]: a star with one leaf."""

    def violated(self, view: View) -> Cuts:
        is_violated = view.of_classes > view.presence[:, None] + LEAST_VIOLATION
        pairs = view.fixings.leaders[np.argwhere(is_violated)]
        pairs = pairs[pairs[:, 0] % view.shards == view.shard]
        return Cuts(partition.stars(*pairs.T), len(pairs))


class LargeCountRows(Family):
    """The facets of the counts of a large cluster, around each vertex."""

    def __init__(self, problem: Problem, large: AllowedCounts) -> None:
        super().__init__(problem)
        self.features = features_of(self.primitives).astype(np.float32)
        self.facets = facets_of(large, large.telling_features)
        self.facets[:, 0] = np.maximum(self.facets[:, 0], 1)  # a recipe names a group, even for a row on the size

    def violated(self, view: View) -> Cuts:
        feature, a, b, c = self.facets.T
        counts = np.einsum("vu,uf->vf", view.x, self.features)
        excess = a * counts[:, feature] + b * counts[:, :1] - c * view.x.diagonal()[:, None]
        violated = np.argwhere(excess > LEAST_VIOLATION * np.maximum(abs(a), abs(b)))
        v, f = violated[violated[:, 0] % view.shards == view.shard].T
        found = count.recipes(v, feature[f] - 1, self.facets[f, 1:])
        return Cuts(found, found.size)
