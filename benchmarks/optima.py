"""Settling every pair with `optima`, beside the plain way: one solve for each pair, with that pair forced."""

from __future__ import annotations

import time
from itertools import combinations
from pathlib import Path

import numpy as np

import fairopt
from benchmarks.instances import THETAS, karate, paper_graph
from benchmarks.process import run_fairopt
from fairopt.rendering.table import Table

_SAMPLE, _LIMIT = 20, 120


def optima(data: Path, folder: Path) -> list[Table]:
    graphs = {"karate": karate(folder)[0]} | {
        f"Reuters {theta}": paper_graph(data, "reuters", theta) for theta in THETAS
    }
    run_fairopt("optima", graphs["karate"], "--fairness", "3/5", "--time-limit", 3)  # compiles the kernels
    rows = []
    for name, path in graphs.items():
        run = run_fairopt("optima", path, "--time-limit", _LIMIT, "--json")
        found, plain = run.output, _plain_seconds(fairopt.read(path), run.output)
        pairs = (f"{len(found[key]):,}" for key in ("always_together", "sometimes_together", "open"))
        count = f"{found['count']}" if found["complete"] else f"≥ {found['count']}"
        rows.append([name, count, *pairs, f"{run.seconds:.1f}", f"{plain:,.0f}", f"{plain / run.seconds:,.0f}"])
    return [Table(["graph", "optima", "always", "sometimes", "open", "seconds", "plain way, s", "ratio"], rows)]


def _plain_seconds(instance: fairopt.Instance, found: dict[str, list[list[str]]]) -> float:
    """For all pairs, from a sample. Each forced solve also checks what `optima` said of its pair."""
    best, pairs, seconds = fairopt.solve(instance), list(combinations(instance.ids, 2)), 0.0
    for place in np.random.default_rng(0).choice(len(pairs), _SAMPLE, replace=False):
        u, v = pairs[place]
        is_together = best.assignment[u] == best.assignment[v]
        begun = time.perf_counter()
        forced = fairopt.solve(instance, apart=[[u, v]]) if is_together else fairopt.solve(instance, together=[[u, v]])
        seconds += time.perf_counter() - begun
        assert (forced.cost == best.cost) == ([u, v] in found["sometimes_together"]), (u, v)
    return seconds / _SAMPLE * len(pairs)
