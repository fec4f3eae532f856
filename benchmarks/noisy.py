"""The share of small noisy instances that are proved under a rule, against their size."""

from __future__ import annotations

import json
import statistics
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path
from typing import Any

import fairopt
from benchmarks.instances import Job, made
from benchmarks.process import run_fairopt
from benchmarks.proving import CORES, OTHER_RELEASE, Record
from fairopt.formats.writing.atomic import make_folder, write_atomically
from fairopt.rendering.table import Table

_SIZES = (48, 60, 72)
_LIMIT = 30  # seconds
_SEEDS = range(3)
_GRAPHS: dict[str, dict[str, Any]] = {
    "random, θ = 0.3": {"family": "random", "theta": 0.3},
    "planted, noise 0.3": {"family": "planted", "noise": 0.3},
    "planted, noise 0.4": {"family": "planted", "noise": 0.4},
    "random, θ = 0.5": {"family": "random", "theta": 0.5},
}
_RULES = (("1/2", 2), ("1/2", 3), ("3/5", 2), ("equal", 4))  # with the number of colors


def noisy(_: Path | None, folder: Path, checkout: Path | None) -> list[Table]:
    """Each solve has both cores. Each record is saved as it comes, so that the set can resume."""
    path = folder / "noisy.json"
    records: list[Record] = json.loads(path.read_text(encoding="utf-8")) if path.exists() else []
    done = {(record["name"], record["solver"]) for record in records}
    jobs = list(_jobs(make_folder(folder / "noisy")))
    for solver in ("fairopt", OTHER_RELEASE) if checkout else ("fairopt",):
        for facts, job in jobs:
            if (job.name, solver) not in done:
                records.append(facts | {"solver": solver} | _solve(job, checkout if solver == OTHER_RELEASE else None))
                write_atomically(path, json.dumps(records))
        unchecked = [record for record in records if record["solver"] == "fairopt" and "verify_seconds" not in record]
        with ThreadPoolExecutor(CORES) as pool:
            for record, seconds in zip(unchecked, pool.map(_verify, unchecked)):
                record["verify_seconds"] = seconds
                write_atomically(path, json.dumps(records))
    each = [[own["name"], own["solver"], str(own["n"]), _seconds_text(own)] for own in records]
    return [table(records), Table(["instance", "solver", "vertices", "seconds"], each, 2)]


def _jobs(folder: Path) -> Iterator[tuple[Record, Job]]:
    for number, (n, graph, seed, (rule, colors)) in enumerate(product(_SIZES, _GRAPHS, _SEEDS, _RULES)):
        instance = fairopt.generate(n=n, colors=colors, seed=seed, **_GRAPHS[graph])
        name = f"{graph}, {colors} colors at {rule}, n = {n}, seed {seed}"
        yield {"n": n, "graph": graph}, Job(name, made(folder, instance, str(number)), rule, _LIMIT)


def _solve(job: Job, checkout: Path | None) -> Record:
    file = str(job.reading[0])
    proof = [] if checkout else ["--certificate", f"{file}.proof"]
    options = ("--fairness", job.fairness, "--time-limit", job.limit, "--threads", CORES, "--json", *proof)
    run = run_fairopt("solve", file, *options, checkout=checkout)
    return {"name": job.name, "file": file, "seconds": run.seconds} | {
        key: run.output[key] for key in ("cost", "lower_bound")
    }


def _verify(record: Record) -> float:
    check = run_fairopt("verify", record["file"], f"{record['file']}.proof", "--json")
    assert check.code == 0 and check.output["lower_bound"] == record["lower_bound"], record["name"]
    return check.seconds


def _seconds_text(record: Record) -> str:
    return f"{record['seconds']:.1f}" if record["cost"] == record["lower_bound"] else f"> {_LIMIT}"


def table(records: list[Record]) -> Table:
    rows = []
    for solver, n in product(("fairopt", OTHER_RELEASE), _SIZES):
        if runs := [record for record in records if (record["solver"], record["n"]) == (solver, n)]:
            proved = [run for run in runs if run["cost"] == run["lower_bound"] and run["seconds"] <= _LIMIT]
            by_graph = [str(sum(run["graph"] == graph for run in proved)) for graph in _GRAPHS]
            median = statistics.median(run["seconds"] for run in runs)
            slowest_check = f"{max(run['verify_seconds'] for run in runs):.0f}" if solver == "fairopt" else "-"
            share = f"{len(proved)} of {len(runs)}"
            rows.append([solver, str(n), str(_LIMIT), share, *by_graph, f"{median:.1f}", slowest_check])
    return Table(["solver", "vertices", "limit, s", "proved", *_GRAPHS, "median, s", "slowest verify, s"], rows)
