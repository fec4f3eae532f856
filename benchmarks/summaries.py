"""The short tables of the manual, made from the data file. A page asks for each by its name in `SUMMARIES`."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from statistics import median

from benchmarks.instances import LAZY, TEXTBOOK
from benchmarks.measured import Measured, Row, value_of
from fairopt.rendering.table import Table

FAIR_SETS = {
    "colors": "Four and eight equal colors",
    "ties": "Many tied clusterings",
    "loose": "Small networks",
    "rules": "Loose caps, 100 to 400 vertices",
    "social": "Networks of 190 to 870 people",
}
LIBRARIES = {"pace": "PACE 2021", "cplib": "CP-Lib"}


def is_proved(seconds: str) -> bool:
    return seconds[0].isdigit()


def own_rows(data: Measured, *names: str) -> list[Row]:
    return [row for row in data.rows(*names) if row["solver"] == "fairopt"]


def runs_by_graph(data: Measured) -> dict[str, tuple[Row, Row, Row]]:
    """Of the paper's graphs: the engine's run, that with PDLP, and the fastest of an ILP that did not fail."""
    found = {}
    for own in own_rows(data, "paper"):
        runs = {row["solver"]: row for row in data.rows("paper") if row["instance"] == own["instance"]}
        ilps = [runs[name] for name in (*LAZY, *TEXTBOOK) if name in runs]
        best = min(ilps, key=lambda row: (row["seconds"].startswith("failed"), value_of(row["seconds"])))
        found[own["instance"]] = own, runs["pdlp"], best
    return found


def _paper(data: Measured) -> Table:
    rows = [
        [name, own["cost"], own["seconds"], pdlp["seconds"], ilp["seconds"], own["times faster than an ILP"]]
        for name, (own, pdlp, ilp) in runs_by_graph(data).items()
    ]
    return Table(["graph and θ", "optimum", "seconds", "with PDLP", "best ILP", "times faster"], rows)


def _textbook(data: Measured) -> Table:
    rows = [[row["solver"], row["seconds"], row["peak MB"]] for row in data.rows("paper") if row["solver"] in TEXTBOOK]
    return Table(["back end", "seconds", "peak MB"], rows)


def _proofs(titles: dict[str, str], data: Measured) -> Table:
    rows = []
    for name, title in titles.items():
        runs = own_rows(data, name)
        times = [value_of(row["seconds"]) for row in runs if is_proved(row["seconds"])]
        spans = [f"{pick(times):.1f}" if times else "-" for pick in (median, max)]
        widest = max((row["gap"] for row in runs), key=value_of) if len(times) < len(runs) else "-"
        rows.append([title, name, f"{len(times)} of {len(runs)}", *spans, widest])
    return Table(["instances", "set", "proved", "median proof, s", "slowest, s", "widest gap"], rows, 2)


def _columns(names: tuple[str, ...], titles: tuple[str, ...], data: Measured) -> Table:
    return Table(titles, [[row[title] for title in titles] for row in data.rows(*names)])


def _stored(name: str, number: int, data: Measured) -> Table:
    return data.sets[name][number]


def _teams(data: Measured) -> Table:
    rows = []
    for name in ("teams", "years"):
        runs = data.rows(name)
        proved = [f"{sum(row[gap] == 'proved' for row in runs)} of {len(runs)}" for gap in ("gap", "its gap")]
        widest = max((row["gap"] for row in runs if row["gap"] != "proved"), key=value_of, default="-")
        rows.append([name, proved[0], widest, proved[1], str(sum(row["CP-SAT: cost"] == "-" for row in runs))])
    return Table(["set", "fairopt proves", "its widest gap", "CP-SAT proves", "CP-SAT finds nothing"], rows)


def waits(data: Measured) -> dict[str, float]:
    """In seconds."""
    _, help_text, karate, first = (value_of(row["seconds"]) for row in data.rows("startup"))

    def slowest(name: str, column: str) -> float:
        return max(value_of(row[column]) for row in data.rows(name))

    in_the_file = next(row for row in data.rows("live") if row["form"] == "one file")
    return {
        "fairopt --help": help_text,
        "Proving the karate club": karate,
        "The same, with nothing compiled yet": first,
        "An edit in the lab, on 12 vertices (median)": value_of(in_the_file["median, ms"]) / 1000,
        "Up to 16 vertices under any rules (slowest)": slowest("tiny", "slowest, s"),
        "All optima of up to 100 vertices (slowest)": slowest("optima", "seconds"),
        "The ILP's LP on 100 vertices (slowest)": max(value_of(row["seconds"]) for row in data.rows("models", table=1)),
        "Reading 3.2 million pairs": slowest("reading", "seconds"),
        "Refusing a forged certificate (slowest)": slowest("hostile", "slowest, s"),
        "From Ctrl-C to the result (slowest)": slowest("interrupt", "the slower of two, s"),
    }


def _waits(data: Measured) -> Table:
    return Table(["task", "seconds"], [[task, f"{seconds:.2f}"] for task, seconds in waits(data).items()])


SUMMARIES: dict[str, Callable[[Measured], Table]] = {
    "paper": _paper,
    "textbook": _textbook,
    "noisy": partial(_columns, ("noisy",), ("vertices", "proved", "median, s", "slowest verify, s")),
    "fair": partial(_proofs, FAIR_SETS),
    "large": partial(_columns, ("large", "sparse"), ("instance", "seconds", "gap", "peak MB")),
    "communities": partial(_stored, "communities", 0),
    "teams": _teams,
    "mending": partial(_stored, "mending", 0),
    "libraries": partial(_proofs, LIBRARIES),
    "cluster-first": partial(_columns, ("cluster-first",), ("algorithm", "mean [95% interval]", "worst", "optimal")),
    "cores": partial(_stored, "cores", 0),
    "waits": _waits,
    "errors": partial(_stored, "tables", 0),
    "ratios": partial(_stored, "tables", 1),
}
