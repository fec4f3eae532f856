"""Modularity on large networks, beside leidenalg. Each has one thread and the same time."""

from __future__ import annotations

import time
from pathlib import Path

import numpy as np

import fairopt
from benchmarks import networks
from fairopt.rendering.table import Table

_SECONDS = 10


def communities(data: Path, folder: Path) -> list[Table]:
    lastfm = fairopt.read(data / "social/LastFM.json", objective="modularity")
    rows = [_row("LastFM", lastfm)]
    for n in (2_100, 8_000, 30_000):
        edges, _, people = networks.circles(folder, n)
        rows.append(_row(f"circles, n = {n:,}", fairopt.read(Path(str(edges)), colors=people, objective="modularity")))
    for n in (2_000, 12_000):
        rows.append(_row(f"hubs, n = {n:,}", _hubs(n)))
    return [Table(["network", "no rule", "leidenalg's best", "its runs", "at a cap of 1/2"], rows)]


def _hubs(n: int) -> fairopt.Instance:
    """Degrees and the sizes of the communities have heavy tails. Two ends in five go anywhere."""
    rng = np.random.default_rng(n)
    community = np.sort(rng.zipf(1.3, n) % 60)
    ends = np.arange(n).repeat(np.minimum(3 + 4 * rng.pareto(2, n), 200).astype(int))
    is_local = rng.random(len(ends)) < 0.6
    ends = ends[np.lexsort((rng.random(len(ends)), np.where(is_local, community[ends], -1)))]
    pairs = ends[: len(ends) // 2 * 2].reshape(-1, 2)
    colors = dict(enumerate(((community + (rng.random(n) < 0.5) * rng.integers(4, size=n)) % 4).tolist()))
    return fairopt.Instance.from_edges(
        pairs[pairs[:, 0] != pairs[:, 1]].tolist(), colors=colors, objective="modularity"
    )


def _row(name: str, instance: fairopt.Instance) -> list[str]:
    free, fair = (fairopt.solve(instance, fairness=rule, time_limit=_SECONDS, threads=1) for rule in ("none", "1/2"))
    found = _leiden(instance)
    return [name, f"{free.modularity:.4f}", f"{max(found):.4f}", str(len(found)), f"{fair.modularity:.4f}"]


def _leiden(instance: fairopt.Instance) -> list[float]:
    """It starts afresh until the time is up, and may finish its last run."""
    import igraph
    import leidenalg

    network = instance.objective.network
    assert network is not None
    graph = igraph.Graph(instance.n, np.column_stack((network.first, network.second)).tolist())
    start = time.perf_counter()
    found: list[float] = []
    while time.perf_counter() - start < _SECONDS:
        kind = leidenalg.ModularityVertexPartition
        found.append(leidenalg.find_partition(graph, kind, n_iterations=-1, seed=len(found)).modularity)
    return found
