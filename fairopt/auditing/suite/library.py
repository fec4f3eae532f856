"""The shipped instances. Their optima serve the audit alone: no solver looks one up."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple, get_args

from fairopt.formats.read import read
from fairopt.formats.writing.atomic import PathLike, make_folder, write_atomically
from fairopt.formats.writing.write import csv_text, write_instance
from fairopt.problem.choices import SuiteName
from fairopt.problem.errors import VerificationError, require_choice
from fairopt.problem.instance import Instance
from fairopt.problem.signatures import public

FOLDER = Path(__file__).parent / "instances"
INDEX = FOLDER.parent / "index.json"


class Benchmark(NamedTuple):
    """An instance of the suite, with a clustering of the least cost.

    Attributes
    ----------
    instance : Instance
        The pairs and the colors.
    fairness : str
        Its rule.
    optimum : int
        The least cost under that rule.
    labels : list of int
        A fair clustering that has this cost.
    source : str
        Where the instance comes from.

    Examples
    --------
    >>> import fairopt
    >>> first = suite("small")[0]
    >>> fairopt.score(first.instance, first.labels).cost == first.optimum
    True
    """

    instance: Instance
    fairness: str
    optimum: int
    labels: list[int]
    source: str


@public
def suite(name: SuiteName = "standard") -> list[Benchmark]:
    """List the shipped instances, whose optima are proved.

    Parameters
    ----------
    name : {"small", "standard"}, default "standard"
        The standard suite holds the small one too.

    Returns
    -------
    list of Benchmark
        Each instance with its rule and its optimum.

    Raises
    ------
    InputError
        An argument cannot be used.

    Examples
    --------
    >>> first = suite("small")[0]
    >>> first.instance.n, first.fairness
    (10, '1/2')
    """
    require_choice("suite", name, get_args(SuiteName))
    found = []
    for entry in json.loads(INDEX.read_bytes())["instances"]:
        if entry["small"] or name == "standard":
            instance = read(FOLDER / f"{entry['file']}.json.gz")
            instance.name = entry["file"]
            found.append(Benchmark(instance, entry["fairness"], entry["optimum"], entry["labels"], entry["source"]))
    return found


def write_suite(benchmarks: Sequence[Benchmark], path: PathLike) -> None:
    """Plain JSON files, and their rules and optima in optima.csv."""
    folder = make_folder(path)
    rows: list[Sequence[Any]] = [("file", "vertices", "colors", "fairness", "optimum", "source")]
    for instance, fairness, optimum, _, source in benchmarks:
        write_instance(instance, folder / f"{instance.name}.json")
        rows.append((f"{instance.name}.json", instance.n, len(instance.groups), fairness, optimum, source))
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
