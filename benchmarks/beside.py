"""This checkout beside another release, on the same instances at the same time.

Each has one thread and one of two cores. So a machine whose speed drifts slows both alike.
"""

from __future__ import annotations

import json
import statistics
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.instances import Job
from benchmarks.proving import CORES, OTHER_RELEASE, Record, median_run
from fairopt.formats.writing.atomic import write_atomically
from fairopt.rendering.table import Table

_SOLVERS = ("fairopt", OTHER_RELEASE)


def run_jobs(jobs: Iterable[Job], path: Path, checkout: Path) -> list[Record]:
    """Each record is saved as it comes, so that a long set can resume."""
    records: list[Record] = json.loads(path.read_text(encoding="utf-8")) if path.exists() else []
    done = {(record["name"], record["solver"]) for record in records}
    runs = [(job, solver) for job in jobs for solver in _SOLVERS if (job.name, solver) not in done]
    with ThreadPoolExecutor(CORES) as pool:
        for record in pool.map(lambda run: median_run(*run, threads=1, checkout=checkout), runs):
            records.append(record)
            write_atomically(path, json.dumps(records))
    return records


def gap(record: Record) -> float:
    """Under modularity it is that of the modularity, as the tables have it."""
    found, bound = record["modularity"]
    if found:
        return float(bound / found - 1)
    return 1.0 if record["cost"] is None else float(1 - record["lower_bound"] / max(record["cost"], 1))


def summary(records: list[Record]) -> Table:
    """A time-out counts as the limit. A proof is *lost* if only the other release has it, in half the limit."""
    ours, theirs = ([record for record in records if record["solver"] == solver] for solver in _SOLVERS)
    proved = {record["name"] for record in ours if record["proved"]}
    quick = [record["name"] for record in theirs if record["proved"] and 2 * record["seconds"] <= record["limit"]]
    seconds = [sum(record["seconds"] for record in side) for side in (ours, theirs)]
    gaps = [statistics.mean(map(gap, side)) for side in (ours, theirs)]
    rows = [
        ["proved", *(str(sum(record["proved"] for record in side)) for side in (ours, theirs)), ""],
        ["seconds in all", *(f"{total:.0f}" for total in seconds), f"{seconds[0] / seconds[1]:.2f}"],
        ["mean gap", *(f"{mean:.3%}" for mean in gaps), f"{gaps[0] / gaps[1]:.2f}" if gaps[1] else ""],
        ["proofs lost", ", ".join(name for name in quick if name not in proved) or "none", "", ""],
    ]
    return Table([f"{len(ours)} instances", *_SOLVERS, "ratio"], rows)
