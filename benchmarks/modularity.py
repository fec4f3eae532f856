"""The greatest modularity, beside igraph's exact method and Leiden. All times are in-process."""

from __future__ import annotations

import csv
import multiprocessing
import os
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

import fairopt
from benchmarks import networks
from fairopt.rendering.table import Table

_LEIDEN_RUNS = 100
_POLL_SECONDS = 0.005
_MOST_BYTES, _SIDE_BY_SIDE = 8 * 2**30, 2  # for each run of igraph, which uses one core
_LEAST_WAIT, _MOST_WAIT, _FACTOR = 10, 240, 105  # igraph gets that many times fairopt's seconds, within these


def _exact_in_igraph(graph: Any) -> None:
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    graph.community_optimal_modularity()
    os._exit(0)  # a child of a pool's thread fails in its own shutdown


def _igraph(graph: Any, ours: float) -> tuple[str, str]:
    """Its seconds, and their ratio to ours. It cannot be stopped from inside, so it gets a process."""
    process = multiprocessing.get_context("fork").Process(target=_exact_in_igraph, args=(graph,))
    limit, start = min(_MOST_WAIT, max(_LEAST_WAIT, _FACTOR * ours)), time.monotonic()
    process.start()
    # `join` would wait for a sibling too, which has inherited this child's pipe.
    while process.is_alive() and time.monotonic() - start < limit:
        time.sleep(_POLL_SECONDS)
    seconds, code = time.monotonic() - start, process.exitcode
    process.kill()
    over = "> " * (code is None)
    return (f"failed after {seconds:.0f}", "-") if code else (f"{over}{seconds:.1f}", f"{over}{seconds / ours:.0f}")


def _proved(instance: fairopt.Instance, fairness: str) -> tuple[fairopt.Result, str]:
    result = fairopt.solve(instance, fairness=fairness)
    is_proved = fairopt.verify(instance, result.certificate or {}).optimal
    return result, f"{result.seconds:.2f}" if is_proved else f"gap {result.gap:.2%}"


def modularity(data: Path, _: Path) -> Iterator[Table]:
    import igraph
    import leidenalg

    rows = []
    for known in csv.DictReader((data / "modularity/optima.csv").read_text(encoding="utf-8").splitlines()):
        instance = fairopt.read(data / "modularity" / known["file"], objective="modularity")
        fairopt.solve(instance, time_limit=1)  # loads the kernels
        (result, ours), graph = (
            _proved(instance, "none"),
            igraph.Graph(instance.n, np.argwhere(np.triu(instance.similar))),
        )
        assert abs(result.modularity - float(known["modularity"])) < 1e-5
        kind = leidenalg.ModularityVertexPartition
        found = [
            leidenalg.find_partition(graph, kind, n_iterations=-1, seed=seed).modularity for seed in range(_LEIDEN_RUNS)
        ]
        reached = sum(value > result.modularity - 1e-9 for value in found)
        own = Path(known["file"]).stem, str(instance.n), f"{result.modularity:.5f}", ours
        rows.append((own, graph, result.seconds, (f"{max(found):.5f}", str(reached))))
    with ThreadPoolExecutor(_SIDE_BY_SIDE) as pool:
        rivals = list(pool.map(lambda row: _igraph(*row[1:3]), rows))
    header = ["graph", "vertices", "optimum", "fairopt, s", "igraph, s", "ratio", "Leiden's best", "runs that reach it"]
    yield Table(header, [[*row[0], *rival, *row[3]] for row, rival in zip(rows, rivals)])


def fair_modularity(data: Path, _: Path) -> Iterator[Table]:
    rows = []
    for name in ("friendship", "facebook"):
        plain = networks.school(data, name)
        instance = fairopt.Instance.from_matrix(plain.similar, colors=plain.colors, objective="modularity")
        fairopt.solve(instance, fairness="0.6", time_limit=1)
        (result, seconds), (free, capped) = (
            _proved(instance, "0.6"),
            fairopt.tradeoff(instance, caps=["0.6"], time_limit=60),
        )
        figures = free["modularity"], result.modularity, capped["price"]
        rows.append([name, str(instance.n), *(f"{figure:.5f}" for figure in figures), seconds])
    yield Table(["network", "vertices", "with no cap", "at 0.6", "price", "seconds at 0.6"], rows)
