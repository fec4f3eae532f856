"""The steps `stars`: bad stars that share no pair. They need no matrix of integers, so they serve at any size.

Let a center be similar to k leaves that are dissimilar to each other. If j of them are in its cluster, the clustering
disagrees on at least k − j + j(j − 1)/2 ≥ k − 1 of their pairs, and so costs k − 1 times their least weight.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from fairopt.certificate.document import MAX_PACKED, Step, require
from fairopt.certificate.gate import Range, number, numbers
from fairopt.problem.arrays import Ints

_LEAVES = Range(2, 64)


def check_stars(weights: Ints, vertices: Ints, claim: int, steps: Iterator[Step]) -> None:
    """`weights` are those of the whole instance, and `vertices` the part's places in it."""
    n, bound, pairs = len(vertices), 0, 0
    used = np.zeros(n * (n + 1) // 2, dtype=np.bool_)
    for step in steps:
        if step["step"] == "leaf":
            break
        leaves = number(step.get("leaves"), _LEAVES, "a star's number of leaves")
        listed = numbers(step.get("vertices"), Range(0, n - 1), "a star's vertex", min(MAX_PACKED, n * n - pairs))
        require(len(listed) % (leaves + 1) == 0, "the vertices do not make whole stars")
        require(len(listed) > 0, "a step has no star")
        stars = listed.reshape(leaves + 1, -1)
        least = np.full(stars.shape[1], np.iinfo(np.int32).max)
        for i, j in combinations(range(leaves + 1), 2):
            low, high = np.minimum(stars[i], stars[j]), np.maximum(stars[i], stars[j])
            require((low < high).all(), "a star repeats a vertex")
            least = np.minimum(least, weights[vertices[low], vertices[high]] * (-1 if i else 1))
            used[high * (high + 1) // 2 + low] = True
            pairs += len(low)
        require((least > 0).all(), "a star is not bad: a pair in it has the wrong sign")
        bound += (leaves - 1) * int(least.sum(dtype=np.int64))  # under 2³¹ weights, each under 2³⁰
    require(np.count_nonzero(used) == pairs, "two stars share a pair")
    require(bound >= claim, "its stars do not reach the claimed bound")
