"""The paper's baselines. Pivot, Local and Greedy ignore colors."""

from __future__ import annotations

import numpy as np

from fairopt.heuristics.search import Annealer, annealing_tables
from fairopt.problem.arrays import Ints
from fairopt.problem.instance import Instance
from fairopt.problem.measures import cost
from fairopt.problem.problem import Problem
from fairopt.runtime.jit import kernel

PIVOT_RUNS = 10


def pivot_once(instance: Instance, rng: np.random.Generator) -> Ints:
    """Cluster a random vertex with its remaining positive neighbors, and repeat.

    A 3-approximation in expectation for weights ±1 (Ailon, Charikar and Newman, J. ACM 2008). O(n²).
    """
    labels = np.full(instance.n, -1)
    for v in rng.permutation(instance.n):
        if labels[v] < 0:
            labels[(labels < 0) & (instance.weights[v] > 0)] = labels[v] = v
    return labels


def pivot(instance: Instance, rng: np.random.Generator) -> Ints:
    """The paper's Pivot: the best of ten runs."""
    return min((pivot_once(instance, rng) for _ in range(PIVOT_RUNS)), key=lambda labels: cost(instance, labels))


def local(instance: Instance, rng: np.random.Generator) -> Ints:
    """The paper's Local: from singletons, move vertices to their best cluster until none gains. O(n²) a pass."""
    labels = np.arange(instance.n)
    while _improve(instance.weights, labels, rng.permutation(instance.n), np.zeros(instance.n + 1, dtype=np.int64)):
        pass
    return labels


def descended(weights: Ints, labels: Ints) -> Ints:
    """The same moves from a given clustering, in a fixed order. The labels are changed in place."""
    while _improve(weights, labels, np.arange(len(labels)), np.zeros(len(labels) + 1, dtype=np.int64)):
        pass
    return labels


def greedy(instance: Instance, rng: np.random.Generator) -> Ints:
    """The appendix's unfair greedy baseline.

    Each vertex in turn joins the cluster with most of its positive neighbors, if they outweigh the negative ones there.
    """
    order, labels = rng.permutation(instance.n), np.arange(instance.n)
    for place, v in enumerate(order[1:], 1):
        clusters = labels[order[:place]]
        weights = instance.weights[v, order[:place]]
        best = np.bincount(clusters, np.maximum(weights, 0)).argmax()
        if weights[clusters == best].sum(dtype=np.int64) > 0:
            labels[v] = best
    return labels


def random_fairlets(problem: Problem, rng: np.random.Generator, stop: Ints) -> Ints:
    """The paper's Rand, under any rule: small fair sets drawn at random, each a cluster."""
    instance = problem.instance
    order = rng.permutation(instance.n)
    indifferent = np.zeros((instance.n, instance.n), dtype=np.int8)
    indifferent.flags.writeable = False
    tables = annealing_tables(problem)
    annealer = Annealer(tables._replace(weights=indifferent, kind=tables.kind[order]), 0, rng, stop)
    annealer.restart(0)
    return annealer.state.label[np.argsort(order)]


@kernel
def _improve(weights: Ints, labels: Ints, order: Ints, pull: Ints) -> bool:
    """One pass: move each vertex to the cluster that it weighs most with. O(n²). Returns whether any moved."""
    n = len(labels)
    moved = False
    for v in order:
        for cluster in range(n):
            pull[cluster] = 0
        for u in range(n):
            pull[labels[u]] += weights[v, u]
        best = labels[v]
        for cluster in range(n):
            if pull[cluster] > pull[best]:
                best = cluster
        if best != labels[v] and pull[best] == 0:  # better alone: find a label that nobody has
            for cluster in range(n):
                pull[cluster] = 0
            for u in range(n):
                pull[labels[u]] = 1
            best = 0
            while pull[best]:
                best += 1
        moved |= best != labels[v]
        labels[v] = best
    return moved
