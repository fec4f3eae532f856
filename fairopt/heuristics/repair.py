"""Make any clustering fair, under rules on shares alone."""

from __future__ import annotations

import numpy as np

from fairopt.problem import measures
from fairopt.problem.arrays import Ints
from fairopt.problem.primitives import Primitives


def merged_until_fair(primitives: Primitives, labels: Ints) -> Ints:
    """The last resort: the unfair clusters become one, which takes in those that offset it best until it is fair.

    That ends, since the whole vertex set is fair.
    """
    labels = measures.canonical(labels)
    sizes, counts = measures.cluster_counts(primitives.membership, labels)
    least, most = primitives.count_limits

    def are_fair(sizes: Ints, counts: Ints) -> Ints:
        return np.asarray(((least[sizes] <= counts) & (counts <= most[sizes])).all(axis=1))

    is_fair = are_fair(sizes, counts)
    if is_fair.all():
        return labels
    size = sizes[~is_fair].sum()
    held = counts[~is_fair].sum(axis=0)
    surplus = held - np.clip(held, least[size], most[size])
    order = np.lexsort((sizes, counts @ surplus / sizes, is_fair))
    can_end = are_fair(sizes[order].cumsum(), counts[order].cumsum(axis=0))
    can_end[: np.count_nonzero(~is_fair) - 1] = False
    return measures.canonical(np.where(np.isin(labels, order[: can_end.argmax() + 1]), -1, labels))
