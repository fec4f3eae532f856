"""The textbook ILP and its LP on each back end, held to one core."""

from __future__ import annotations

import os
from pathlib import Path

import fairopt
from benchmarks.instances import TEXTBOOK, THETAS, made, paper_graph
from benchmarks.process import Timed, run_fairopt
from fairopt.rendering.table import Table


def models(data: Path, folder: Path) -> list[Table]:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        return [_planted(folder), _reuters(data)]
    finally:
        os.sched_setaffinity(0, cores)


def _seconds(run: Timed) -> str:
    if run.has_failed:
        return f"failed after {run.seconds:.1f}"
    return ("" if run.output and run.output["status"] == "optimal" else "> ") + f"{run.seconds:.1f}"


def _planted(folder: Path) -> Table:
    rows = []
    for seed in range(5):
        graph = made(folder, fairopt.generate("planted", n=20, noise=0.2, seed=seed), f"planted20-{seed}")
        options = ("--method", "ilp", "--threads", 1, "--time-limit", 20, "--json")
        runs = [run_fairopt("solve", *graph, *options, "--backend", backend) for backend in TEXTBOOK]
        rows.append([f"seed {seed}", str(runs[0].output["cost"]), *map(_seconds, runs)])
    return Table(["planted, n = 20", "optimum", *(f"{backend}, s" for backend in TEXTBOOK)], rows)


def _reuters(data: Path) -> Table:
    rows = []
    for theta in THETAS:
        run = run_fairopt("model", paper_graph(data, "reuters", theta), "--relax", "--time-limit", 120, "--json")
        value, integral = run.output["bound"], run.output["integral"]
        rows.append([f"Reuters {theta}", f"{value:g}", "yes" if integral else "no", _seconds(run)])
    return Table(["the LP of", "value", "integral", "seconds"], rows)
