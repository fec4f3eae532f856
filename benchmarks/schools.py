"""Two jobs of a school, beside another release: good classes in ten seconds, and teams that cannot be made."""

from __future__ import annotations

import statistics
from pathlib import Path

from benchmarks import school
from benchmarks.process import run_fairopt
from benchmarks.proving import CORES
from fairopt.rendering.table import Table

_YEAR = Path(__file__).parents[1] / "instances/year.toml"
_SEEDS = range(10)
_TIGHT_PUPILS = 28


def schools(_: Path | None, folder: Path, checkout: Path | None) -> list[Table]:
    """With no other release, this one's own search is the baseline."""
    rows = []
    for name, method, release in (("the default", "exact", None), ("the baseline's search", "search", checkout)):
        options = ("--config", _YEAR, "--method", method, "--threads", CORES, "--json")
        results = [run_fairopt("solve", *options, "--seed", seed, checkout=release).output for seed in _SEEDS]
        costs = [result["cost"] for result in results]
        least_bound = min(result["lower_bound"] or 0 for result in results)
        rows.append([name, f"{statistics.mean(costs):.1f}", str(min(costs)), str(max(costs)), str(least_bound or "-")])
    return [
        Table(["year.toml, ten seeds", "mean cost", "least", "most", "least bound"], rows),
        _tight(folder, checkout),
    ]


def _tight(folder: Path, checkout: Path | None) -> Table:
    """Mixed teams of four, in which everyone has two friends. The time is that of the whole answer."""
    rows = []
    for seed in range(4):
        (path := folder / "tight.csv").write_text(school.year_group(_TIGHT_PUPILS, seed), encoding="utf-8")
        friends = [word for column in school.FRIENDS for word in ("--similar", column)]
        options = (*friends, "--color-column", "Gender", "--fairness", "3/4", "--size", 4, "--min-chosen", 2)
        ours, theirs = (run_fairopt("solve", path, *options, checkout=release) for release in (None, checkout))
        rows.append(
            [
                str(seed),
                str(ours.code),
                f"{ours.seconds:.1f}",
                f"{theirs.seconds:.1f}",
                f"{theirs.seconds / ours.seconds:.1f}",
            ]
        )
    return Table(["tight teams, seed", "exit code", "seconds", "the baseline's", "ratio"], rows)
