"""Cluster-first beside the paper's algorithm, from the same fairlets: its ratios, and its time on 1,600 texts."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from statistics import median

import fairopt
from benchmarks.instances import THETAS, victorian_texts
from benchmarks.process import run_fairopt
from fairopt.auditing.report.tables import field_table
from fairopt.rendering.table import Table

_RUNS = (("cluster-first", "pivot"), ("cluster-first", "local"), ("fairlets", "local"))


def cluster_first(data: Path, folder: Path) -> Iterator[Table]:
    pipelines = ["cluster-first+pivot", "cluster-first+local", "pivot", "local"]
    audit = fairopt.audit(suite="standard", fairness="1/2", pipelines=pipelines, work_limit=1, jobs=2)
    assert audit.holds
    yield field_table(audit.comparison("fairness"))

    texts, rows = victorian_texts(data, folder, 1_600), []
    for theta in THETAS:
        common = "solve", texts, "--theta", theta, "--fairness", "1/2", "--decomposition", "two-factor", "--json"
        cells = []
        for method, step in _RUNS:
            runs = [run_fairopt(*common, "--method", method, "--reduced", step) for _ in range(3)]
            cells.append(f"{runs[0].output['error']:.4f} in {median(run.seconds for run in runs):.1f} s")
        rows.append([theta, *cells])
    yield Table(["θ", *(f"{method}, {step}" for method, step in _RUNS)], rows)
