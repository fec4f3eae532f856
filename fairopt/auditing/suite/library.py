"""The instances with known optima. Those serve the audit alone: no solver looks one up."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple, get_args

from fairopt.datasets.loading import credit, download, load
from fairopt.formats.read import read
from fairopt.formats.writing.atomic import PathLike, make_folder, write_atomically
from fairopt.formats.writing.write import csv_text, write_instance_file
from fairopt.problem.choices import SuiteName
from fairopt.problem.errors import VerificationError, require_choice
from fairopt.problem.instance import Instance
from fairopt.problem.signatures import public

FOLDER = Path(__file__).parent / "instances"
INDEX = FOLDER.parent / "index.json"
REAL_INDEX = FOLDER.parent / "real.json"


class _Fields(NamedTuple):
    instance: Instance
    fairness: str
    optimum: int | None
    labels: list[int]
    source: str


class Benchmark(_Fields):
    """An instance of the suite, with the best clustering that is known. It unpacks into its first five attributes.

    Attributes
    ----------
    instance : Instance
        The pairs and the colors.
    fairness : str
        Its rule.
    optimum : int or None
        The least cost under that rule. Only in the tier "real" can it be None, where it is not proved.
    labels : list of int
        A fair clustering that has the cost `best_known`.
    source : str
        Where the instance comes from.
    lower_bound, best_known : int
        The optimum lies between these. The bound has been verified.

    Examples
    --------
    >>> import fairopt
    >>> first = suite("small")[0]
    >>> fairopt.score(first.instance, first.labels).cost == first.optimum
    True
    """

    lower_bound: int
    best_known: int


@public
def suite(name: SuiteName = "standard") -> list[Benchmark]:
    """List the instances whose optima are known.

    Parameters
    ----------
    name : {"small", "standard", "real"}, default "standard"
        The standard suite holds the small one too, and both come with fairopt. The real one has public graphs, which
        `fairopt.datasets` downloads.

    Returns
    -------
    list of Benchmark
        Each instance with its rule and its optimum.

    Raises
    ------
    InputError
        An argument cannot be used, or a file cannot be downloaded.

    Examples
    --------
    >>> first = suite("small")[0]
    >>> first.instance.n, first.fairness
    (10, '1/2')
    """
    entries, found = index(name), []
    if name == "real":
        download(entry["dataset"] for entry in entries)  # all at once, so that an error lists all that are missing
    for entry in entries:
        instance = load(entry["dataset"]) if name == "real" else read(FOLDER / f"{entry['file']}.json.gz")
        instance.name, source = entry["file"], entry.get("source") or credit(entry["dataset"])
        found.append(Benchmark(instance, entry["fairness"], entry["optimum"], entry["labels"], source))
        found[-1].lower_bound, found[-1].best_known = entry.get("interval") or [entry["optimum"]] * 2
    return found


def index(name: SuiteName) -> list[dict[str, Any]]:
    """What is known of each instance, which takes no download."""
    require_choice("suite", name, get_args(SuiteName))
    entries = json.loads((REAL_INDEX if name == "real" else INDEX).read_bytes())["instances"]
    return [entry for entry in entries if name != "small" or entry["small"]]


def write_suite(benchmarks: Sequence[Benchmark], path: PathLike) -> None:
    """Plain JSON files that state their rules, and the optima in optima.csv."""
    folder = make_folder(path)
    rows: list[Sequence[Any]] = ["file vertices colors fairness optimum source lower_bound best_known".split()]
    for benchmark in benchmarks:
        instance, fairness, optimum, _, source = benchmark
        write_instance_file(instance, folder / f"{instance.name}.json", fairness)
        facts = instance.n, len(instance.groups), fairness, optimum, source
        rows.append((f"{instance.name}.json", *facts, benchmark.lower_bound, benchmark.best_known))
    write_atomically(folder / "optima.csv", csv_text(rows))


def prove_again(benchmark: Benchmark, time_limit: float) -> None:
    """Solve it with no hint, and check the certificate. Raises VerificationError unless that gives its optimum."""
    from fairopt.checking import verify
    from fairopt.solver import solve

    instance, fairness, optimum, *_ = benchmark
    certificate = solve(instance, fairness=fairness, time_limit=time_limit).certificate
    verdict = verify(instance, certificate, fairness=fairness) if certificate else "It has no certificate."
    if isinstance(verdict, str) or not verdict.lower_bound == verdict.cost == optimum:
        raise VerificationError(f"its optimum of {optimum} was not proved again. {verdict}", place=instance.name)
