"""How fast fairopt proves optima, beside the textbook ILP and its lazy form, with the same cores and the same limit."""

from __future__ import annotations

import json
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.instances import LAZY, TEXTBOOK, Job
from benchmarks.process import Timed, run_fairopt, run_python
from fairopt.formats.writing.atomic import write_atomically
from fairopt.rendering.table import Table, number

Record = dict[str, Any]
CORES = 2
OTHER_RELEASE = "other release"
CONTRADICTS = " CONTRADICTS"  # marks a result in a table
_SHORT_RUN = 5  # seconds, under which a job may be repeated


def _run(job: Job, solver: str, proof: Path, threads: int, checkout: Path | None) -> Timed:
    if solver in LAZY:
        backend = solver.removeprefix("lazy ")
        return run_python("-m", "benchmarks.lazy_ilp", *job.reading, job.fairness, job.limit, backend, "--json")
    choice = {
        "fairopt": ["--certificate", proof],
        OTHER_RELEASE: ["--certificate", proof],
        "pdlp": ["--backend", "pdlp"],
    }.get(solver, ["--method", "ilp", "--backend", solver])
    options = ("--fairness", job.fairness, "--time-limit", job.limit, "--threads", threads, "--json", *choice)
    return run_fairopt("solve", *job.reading, *options, checkout=checkout if solver == OTHER_RELEASE else None)


def _measure(job: Job, solver: str, proof: Path, threads: int, checkout: Path | None) -> Record:
    proof.unlink(missing_ok=True)
    run = _run(job, solver, proof, threads, checkout)
    result = run.output or {"status": "unknown", "cost": None, "lower_bound": None, "certified": False}
    proved, bound, cost = result["status"] == "optimal", result["lower_bound"], result["cost"]
    record = {"name": job.name, "solver": solver, "proved": proved, "cost": cost, "lower_bound": bound}
    record |= {"seconds": run.seconds if proved else job.limit, "wall": run.seconds, "megabytes": run.megabytes}
    record |= {"limit": job.limit, "failed": run.has_failed}
    record["modularity"] = [result.get("modularity"), result.get("modularity_bound")]
    record |= {"verify_seconds": None, "was_open": job.optimum is None and job.best_known is not None}
    known = job.optimum or job.best_known
    record["contradicts"] = bool(known and cost is not None and ((bound or 0) > known or cost < (job.optimum or 0)))
    if result["certified"] and solver == "fairopt":
        check = run_fairopt("verify", job.reading[0], proof, *job.reading[1:], "--json")
        record["contradicts"] |= check.code != 0 or check.output["lower_bound"] != bound
        record["verify_seconds"] = check.seconds
    return record


def median_run(job: Job, solver: str, threads: int = CORES, checkout: Path | None = None) -> Record:
    with TemporaryDirectory() as folder:
        measure = partial(_measure, job, solver, Path(folder, "proof.json"), threads, checkout)
        runs = [measure()]
        if runs[0]["seconds"] < _SHORT_RUN:
            runs += [measure() for _ in range(job.repeats - 1)]
    return sorted(runs, key=lambda run: run["seconds"])[len(runs) // 2]


def run_jobs(jobs: Iterable[Job], path: Path, resume: bool) -> list[Record]:
    """Each record is saved as it comes, so that a long set can resume."""
    records: list[Record] = json.loads(path.read_text(encoding="utf-8")) if resume and path.exists() else []
    for job in jobs:
        for solver in ("fairopt", *job.rivals):
            if not any((record["name"], record["solver"]) == (job.name, solver) for record in records):
                records.append(median_run(job, solver))
                write_atomically(path, json.dumps(records))
    return records


def seconds_text(record: Record) -> str:
    """A time-out counts as the limit, and is marked with >."""
    if record["failed"]:
        return f"failed after {record['wall']:.1f}"
    return ("" if record["proved"] else "> ") + f"{record['seconds']:.1f}"


def report(records: list[Record]) -> Table:
    solvers = list(dict.fromkeys(record["solver"] for record in records))
    rows = []
    names = list(dict.fromkeys(record["name"] for record in records))
    for record in sorted(records, key=lambda record: names.index(record["name"])):
        ilps = [other for other in records if other["name"] == record["name"] and other["solver"] in TEXTBOOK + LAZY]
        fastest = min(
            (other for other in ilps if not other["failed"]), key=lambda other: other["seconds"], default=None
        )
        speedup = "-"
        if fastest and record["proved"]:
            speedup = ("" if fastest["proved"] else "> ") + f"{fastest['seconds'] / record['seconds']:.1f}"
        cost, bound = record["cost"], record["lower_bound"]
        found, gap = number(cost), "-" if bound is None or cost is None else f"{(cost - bound) / max(cost, 1):.2%}"
        if all(own := record.get("modularity", [None])):
            found, gap = f"{own[0]:.5f}", f"{own[1] / own[0] - 1:.3%}"
        rows.append(
            [
                record["name"] + " (was open)" * record["was_open"] + CONTRADICTS * record["contradicts"],
                record["solver"],
                seconds_text(record),
                found,
                number(bound),
                gap,
                f"{record['megabytes']:.0f}",
                number(record["verify_seconds"], 1),
                speedup,
            ]
        )
    header = [
        "instance",
        "solver",
        "seconds",
        "cost",
        "bound",
        "gap",
        "peak MB",
        "verify, s",
        "times faster than an ILP",
    ]
    tally = [
        f"{s} proved {sum(r['proved'] for r in records if r['solver'] == s)} of "
        f"{sum(r['solver'] == s for r in records)}"
        for s in solvers
    ]
    return Table(header, rows, 2, note="; ".join(tally) + ".")
