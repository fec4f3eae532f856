"""Cost and Error of a clustering, as the paper defines them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from fairopt.problem.arrays import Bools, Ints, row_blocks
from fairopt.problem.instance import Instance

_MANY, _FEW = 1_000, 100  # vertices, and members of any cluster, where its pairs are summed sooner than all pairs
_GATHERING = 6  # pairs in a row take as long to read as one from anywhere


def canonical(labels: Ints | Sequence[int]) -> Ints:
    """The same clustering, numbered 0, 1, ... in order of first appearance."""
    _, first, inverse = np.unique(labels, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[inverse]


def parts_of(labels: Ints) -> list[Ints]:
    """The vertices of each cluster, in order of label."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)


def labels_of(parts: Iterable[Ints | Sequence[int]], n: int) -> Ints:
    """The label of each vertex, or −1 for one that is in no part."""
    labels = np.full(n, -1, dtype=np.int64)
    for label, part in enumerate(parts):
        labels[np.asarray(part, dtype=np.int64)] = label
    return labels


def cost(instance: Instance, labels: Ints) -> int:
    """The positive weight cut plus the negative weight kept.

    >>> cost(Instance([[0, 1, -1], [1, 0, 1], [-1, 1, 0]]), np.array([0, 0, 0]))
    1
    """
    if instance.n > _MANY and np.unique(labels, return_counts=True)[1].max() <= _FEW:
        order = np.argsort(labels, kind="stable")
        ranked, kept = labels[order], 0
        for gap in range(1, instance.n):
            if not len(first := np.flatnonzero(ranked[gap:] == ranked[:-gap])):
                break
            kept += int(instance.weights[order[first], order[first + gap]].sum(dtype=np.int64))
        return instance.positive_weight - kept
    if instance.n > _MANY and _GATHERING * (np.unique(labels, return_counts=True)[1] ** 2).sum() < instance.n**2:
        inside = sum(int(instance.weights[np.ix_(part, part)].sum(dtype=np.int64)) for part in parts_of(labels))
        return instance.positive_weight - inside // 2
    small = labels.astype(np.int16) if 0 <= labels.min() and labels.max() < 2**15 else labels
    inside = sum(
        int((instance.weights[rows] * (small[rows, None] == small)).sum(dtype=np.int64))
        for rows in row_blocks(instance.n)
    )
    return instance.positive_weight - inside // 2


def error(instance: Instance, disagreements: float) -> float:
    """The paper's Error: the share of all pairs (of all weight, with weights) that disagree."""
    return disagreements / instance.total_weight if instance.total_weight else 0.0


def cluster_counts(membership: Bools, labels: Ints) -> tuple[Ints, Ints]:
    """The size of each cluster, and its count of each group."""
    sizes = np.bincount(labels)
    counts = np.zeros((len(sizes), membership.shape[1]), dtype=np.int32)
    vertices, groups = np.nonzero(membership)
    np.add.at(counts, (labels[vertices], groups), 1)
    return sizes, counts


def company(partners: Bools, labels: Ints) -> Ints:
    """How many of its partners each vertex has in its cluster."""
    return np.asarray(np.count_nonzero(partners & (labels[:, None] == labels), axis=-1))


def balance(instance: Instance, labels: Ints) -> float | None:
    """The least, over the clusters, of the smallest group's count over the largest group's. None without colors."""
    if not instance.groups:
        return None
    sizes, counts = cluster_counts(instance.membership, labels)
    counts = counts[sizes > 0]
    return float((counts.min(axis=1) / counts.max(axis=1)).min())


def mean_weight(instance: Instance) -> float:
    """The mean magnitude of the weights that are not zero. Steps and temperatures are in this unit."""
    return max(instance.total_weight, 1) / max(1, int(np.count_nonzero(instance.weights)) // 2)
