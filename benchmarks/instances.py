"""The instances of the proving benchmarks."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np

import fairopt
from benchmarks import networks

TEXTBOOK = ("cbc", "scip", "highs", "cp-sat")
LAZY = ("lazy highs", "lazy scip")
SLACK = "proportional:0.2"
LIMIT = 60  # seconds, which is what a user gets by default
THETAS = ("0.25", "0.5", "0.75")


class Job(NamedTuple):
    name: str
    reading: tuple[object, ...]  # the graph and its input options
    fairness: str
    limit: float
    rivals: tuple[str, ...] = ()  # the textbook back ends, or pdlp for the main engine on that LP method
    optimum: int | None = None  # as published
    best_known: int | None = None
    repeats: int = 1  # of a run under five seconds, whose median then counts


def paper_graph(data: Path, corpus: str, theta: str, colors: int = 2) -> Path:
    return data / "paper-graphs" / f"{corpus}_theta{theta}_colors0-{colors - 1}{'_samp0' * (colors > 2)}.json"


def victorian_texts(data: Path, folder: Path, n: int) -> Path:
    """The first authors, of 100 texts each."""
    lines = (data / "embeddings/victorian.csv").read_text(encoding="utf-8").splitlines(keepends=True)
    (path := folder / f"victorian{n}.csv").write_text("".join(lines[: n + 1]), encoding="utf-8")
    return path


def made(folder: Path, instance: fairopt.Instance, name: str) -> tuple[Path]:
    fairopt.write_instance(instance, folder / f"{name}.json")
    return (folder / f"{name}.json",)


def karate(folder: Path) -> tuple[Path]:
    return made(folder, fairopt.Instance.from_networkx(nx.karate_club_graph(), color="club"), "karate")


def quick(data: Path | None, folder: Path) -> Iterator[Job]:
    yield Job("karate, 1/2", karate(folder), "1/2", 10, TEXTBOOK)
    yield Job("karate, 3/5", karate(folder), "3/5", 10, TEXTBOOK)
    for family, n in (("random", 20), ("embedding", 40)):
        yield Job(
            f"{family}, n = {n}", made(folder, fairopt.generate(family, n=n), f"{family}{n}"), "1/2", 10, TEXTBOOK
        )
    if data:
        yield Job("PACE 011", (data / "pace2021/exact011.gr",), "none", 10, TEXTBOOK, 81)
        yield Job("Reuters 0.75", (paper_graph(data, "reuters", "0.75"),), "1/2", 10, TEXTBOOK)


def paper(data: Path, _: Path) -> Iterator[Job]:
    """The lazy ILP on HiGHS runs on every graph. The slower rivals run only on the one that is easiest for it."""
    for corpus in ("reuters", "victorian"):
        for theta in THETAS:
            name = f"{corpus.title()} {theta}"
            rivals = ("pdlp", *LAZY, *TEXTBOOK) if name == "Reuters 0.75" else ("pdlp", LAZY[0])
            yield Job(name, (paper_graph(data, corpus, theta),), "1/2", LIMIT, rivals, repeats=5)


def colors(data: Path, _: Path) -> Iterator[Job]:
    for corpus in ("reuters", "victorian"):
        for theta in THETAS:
            for count in (4, 8):
                yield Job(
                    f"{corpus.title()} {theta}, C = {count}", (paper_graph(data, corpus, theta, count),), "equal", LIMIT
                )


def large(data: Path, folder: Path) -> Iterator[Job]:
    """The sizes of the paper's largest experiments, and one that only the packing can bound."""
    for n, limit in ((400, LIMIT), (800, LIMIT), (1_600, 2 * LIMIT)):
        yield Job(f"Victorian, n = {n:,}", (victorian_texts(data, folder, n), "--theta", "0.5"), "1/2", limit)
    rng, points = np.random.default_rng(0), folder / "points10000.csv"
    authors = np.arange(10_000) % 16
    table = np.column_stack((authors, rng.normal(size=(16, 10))[authors] + rng.normal(size=(10_000, 10))))
    header = ",".join(["color", *(f"f{k}" for k in range(10))])
    np.savetxt(points, table, fmt=["a%d", *["%.5f"] * 10], delimiter=",", header=header, comments="")
    yield Job("random points, n = 10,000", (points, "--theta", "0.5"), "1/2", 45)


def social(data: Path, folder: Path) -> Iterator[Job]:
    """Friendship networks of 190 to 870 people, for modularity and for disagreements."""
    graphs: dict[str, tuple[object, ...]] = {path.stem: (path,) for path in (data / "social").glob("*.json")}
    graphs["DrugNet"] = made(folder, networks.from_matrix(data, "DrugNet"), "DrugNet")
    rules = {"DrugNet": "0.6", "ego348": SLACK, "ego3437": "2/3", "Caltech36": "proportional:0.1", "Reed98": "2/3"}
    for name, rule in rules.items():
        yield Job(f"{name} at {rule}, modularity", (*graphs[name], "--objective", "modularity"), rule, LIMIT)
    for name, rule in {"ego1684": "3/4", "Reed98": "2/3", "Caltech36": "3/4", "ego3437": "2/3", "ego0": SLACK}.items():
        yield Job(f"{name} at {rule}", graphs[name], rule, LIMIT)


def sparse(data: Path, folder: Path) -> Iterator[Job]:
    for rule in ("1/2", "none"):
        yield Job(f"LastFM at {rule}", (data / "social/LastFM.json",), rule, 15)
    for n, limit in ((3_000, 10), (30_000, 75)):
        yield Job(f"circles of friends, n = {n:,}", networks.circles(folder, n), "1/2", limit)


def loose(data: Path, folder: Path) -> Iterator[Job]:
    def network(name: str, column: str) -> tuple[object, ...]:
        stem = data / "networks" / name
        return (f"{stem}.edges.csv", "--colors", f"{stem}.nodes.csv", "--color-column", column)

    yield Job("karate, 3/5", karate(folder), "3/5", 30)
    yield Job("Lazega by practice, 3/5", network("lazega", "Practice"), "3/5", 30)
    yield Job("political books, 1/2", (data / "networks/polbooks.gml",), "1/2", LIMIT)
    yield Job("UK faculty, 1/2", network("ukfaculty", "school"), "1/2", LIMIT)
    for seed in range(5):
        signs = made(folder, fairopt.generate("random", n=36, seed=seed), f"random36-{seed}")
        yield Job(f"random, n = 36, seed {seed}", signs, "1/2", LIMIT)


def rules(data: Path, folder: Path) -> Iterator[Job]:
    """The rules that unequal groups need: twenty cases with one color a vertex, and three with overlapping groups."""
    for corpus in ("reuters", "victorian"):
        for theta in THETAS:
            for cap in ("0.6", "0.8"):
                yield Job(f"{corpus.title()} {theta} at {cap}", (paper_graph(data, corpus, theta),), cap, LIMIT)
    for name, instance, specs in (
        ("friendship", networks.school(data, "friendship"), ("0.6", "0.7")),
        ("facebook", networks.school(data, "facebook"), ("0.6", "0.7")),
        ("DrugNet", networks.from_matrix(data, "DrugNet"), ("0.6", "0.75")),
        ("NBA", networks.from_matrix(data, "NBA"), ("0.8", SLACK)),
    ):
        yield from (Job(f"{name} at {spec}", made(folder, instance, name), spec, LIMIT) for spec in specs)
    for name in ("bank", "census", "diabetes"):
        yield Job(f"{name} at {SLACK}", (min(data.glob(f"paper-graphs/{name}_*.json")),), SLACK, LIMIT)


def ties(data: Path, folder: Path) -> Iterator[Job]:
    """Fairness must move a few of many vertices that are nearly alike."""
    for n in (80, 100):
        for seed in range(5):
            planted = made(folder, fairopt.generate("planted", n=n, seed=seed), f"planted{n}-{seed}")
            yield Job(f"planted, n = {n}, seed {seed}", planted, "1/2", LIMIT)
    yield Job("Amazon", (data / "paper-graphs/amazon_theta-1_colors0-1.json",), "1/2", LIMIT)


def _library(table: Path) -> Iterator[Job]:
    for row in csv.DictReader(table.read_text(encoding="utf-8").splitlines()):
        optimum, best = (int(row[key]) if row.get(key) else None for key in ("optimum", "best_known"))
        yield Job(Path(row["file"]).stem, (table.parent / row["file"],), "none", LIMIT, (), optimum, best)


def pace(data: Path, _: Path) -> Iterator[Job]:
    return _library(data / "pace2021/optima.csv")


def cplib(data: Path, _: Path) -> Iterator[Job]:
    yield from _library(data / "cplib/optima.csv")
    yield from _library(data / "cplib-open/best_known.csv")


def modularity(data: Path, _: Path) -> Iterator[Job]:
    for path in sorted((data / "modularity").glob("*.json")):
        yield Job(path.stem, (path, "--objective", "modularity"), "none", LIMIT)
