"""The search without fairness, beside leidenalg."""

from __future__ import annotations

import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import fairopt
from benchmarks import networks
from benchmarks.instances import paper_graph, victorian_texts
from fairopt.problem.measures import cost
from fairopt.rendering.table import Table

_SECONDS = 5


def leiden(data: Path, folder: Path) -> Iterator[Table]:
    """One thread each. The search may end early; leidenalg starts afresh until the time is up, and keeps its best."""
    rows = []
    for name, instance in (
        ("Victorian 0.25", fairopt.read(paper_graph(data, "victorian", "0.25"))),
        ("Victorian, n = 1,600", fairopt.read(victorian_texts(data, folder, 1_600), theta=0.5)),
        ("DrugNet", networks.from_matrix(data, "DrugNet")),
        ("NBA", networks.from_matrix(data, "NBA")),
        ("Amazon", fairopt.read(data / "paper-graphs/amazon_theta-1_colors0-1.json")),
        ("exact183", fairopt.read(data / "pace2021/exact183.gr")),
        ("ce70-30", fairopt.read(data / "cplib-open/ce70-30.txt")),
        ("corr80-1", fairopt.read(data / "cplib-open/corr80-1.txt")),
        ("sparse, n = 5,000", fairopt.generate("random", n=5_000, colors=0, theta=0.002)),
    ):
        ours = fairopt.solve(instance, fairness="none", method="search", time_limit=_SECONDS, threads=1)
        theirs, found_at = min(_runs(instance))
        matched = next((f"{at:.2f}" for at, own, _ in ours.history if own is not None and own <= theirs), "never")
        rows.append([name, str(ours.cost), str(theirs), f"{theirs / ours.cost:.4f}", f"{found_at:.2f}", matched])
    yield Table(["instance", "search", "leidenalg", "ratio", "its best after, s", "the search as good after, s"], rows)


def _runs(instance: fairopt.Instance) -> Iterator[tuple[int, float]]:
    """Each run's cost, and when it ended.

    The constant Potts model gains weight − resolution for each pair inside. With the least weight as the negative of
    the resolution, that is the same objective, and the pairs of that weight need no edge.
    """
    import igraph
    import leidenalg

    least = min(0, int(instance.weights.min()))
    pairs = np.argwhere(np.triu(instance.weights > least, 1))
    graph = igraph.Graph(instance.n, pairs.tolist())
    options = {"weights": (instance.weights[*pairs.T].astype(float) - least).tolist(), "resolution_parameter": -least}
    start, seed = time.perf_counter(), 0
    while time.perf_counter() - start < _SECONDS:
        found = leidenalg.find_partition(graph, leidenalg.CPMVertexPartition, n_iterations=-1, seed=seed, **options)
        yield cost(instance, np.array(found.membership)), time.perf_counter() - start
        seed += 1
