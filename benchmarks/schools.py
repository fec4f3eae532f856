"""Jobs of a school, beside another release: good classes in ten seconds, teams that cannot be made, and mending."""

from __future__ import annotations

import statistics
from pathlib import Path

from benchmarks import school
from benchmarks.process import run_fairopt
from benchmarks.proving import CORES
from fairopt.formats.writing.write import csv_text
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


def mending(data: Path | None, folder: Path) -> list[Table]:
    """The pupils that each method moves in ten seconds, after two pupils were moved by hand and pinned."""
    cases: list[tuple[str, tuple[object, ...], Path]] = []
    if data and (data / "mend.toml").exists():  # a case of your own
        cases.append(("mend.toml", ("--config", data / "mend.toml"), data / "mend-start.csv"))
    friends = [word for column in school.FRIENDS for word in ("--similar", column)]
    spread = [word for column in school.SPREAD for word in ("--spread", column)]
    for n in (60, 120, 180):
        (path := folder / f"year-{n}.csv").write_text(school.year_group(n, 0), encoding="utf-8")
        options = (path, *friends, "--color-column", "Gender", "--clusters", n // 30, "--size", "29..31")
        options += ("--min-chosen", 1, "--apart-column", "Avoid", *spread)
        first, second, *others = run_fairopt("solve", *options, "--work-limit", 4, "--json").output["clusters"]
        clusters = [first[2:], first[:2] + second, *others]
        rows = [("Name", "cluster"), *((name, f"Class {c}") for c, names in enumerate(clusters) for name in names)]
        (start := folder / f"start-{n}.csv").write_text(csv_text(rows), encoding="utf-8")
        header, *pupils = path.read_text(encoding="utf-8").splitlines()
        pinned = [f"{line},{'Class 1' if line.partition(',')[0] in first[:2] else ''}" for line in pupils]
        path.write_text("\n".join([f"{header},Pinned", *pinned]), encoding="utf-8")
        cases.append((f"{n} pupils", (*options, "--fixed", "Pinned"), start))
    table = []
    for name, own, start in cases:
        limits = ("--start", start, "--time-limit", 10, "--json")
        fewest, closest = (
            [run_fairopt("solve", *own, *limits, "--method", method, "--seed", seed).output for seed in range(3)]
            for method in ("fewest-moves", "closest-fair")
        )
        moved = (", ".join(str(len(result["moved"])) for result in results) for results in (fewest, closest))
        table.append([name, *moved, str(max(result["moved_bound"] for result in fewest))])
    return [Table(["three seeds", "fewest-moves", "closest-fair", "bound"], table)]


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
