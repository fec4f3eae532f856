"""Options that mean the same in every command."""

from __future__ import annotations

import functools
import inspect
import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from fairopt.cli.console import tell
from fairopt.problem.errors import InputError

if TYPE_CHECKING:
    from fairopt.problem.instance import Instance

_RULES = "1/2 (the default with colors), 0.6, 60%, equal, proportional, proportional:0.2, F=0.4..0.6,M=..0.7, or none."
_FORMATS = (
    "edges, matrix, features, xlsx, parquet, json, gml, graphml, pajek, dl, konect, mtx, npy, npz, mat, pace or cplib. "
    "Guessed by default."
)

Graph = Annotated[str, Argument(metavar="GRAPH", help="The file of pairs, or - for standard input.")]
FairnessOption = Annotated[str | None, Option("--fairness", "--alpha", metavar="SPEC", help=_RULES)]
Seed = Annotated[int, Option(metavar="N", help="The seed of all random choices.")]
Threads = Annotated[
    int | None, Option(metavar="N", help="The most cores to use. By default, all that the process may use.")
]
Json = Annotated[bool, Option("--json", help="Print one JSON object, and nothing else, on standard output.")]
Plot = Annotated[str | None, Option(metavar="FILE", help="Draw the result: .png, .svg or .pdf.")]
EachTimeLimit = Annotated[float, Option(metavar="SECONDS", help="For each exact solve.")]
Runs = Annotated[int, Option("--runs", "--seeds", metavar="N", help="Seeds to average a randomized method over.")]
Decomposition = Annotated[
    str | None,
    Option(metavar="NAME", help="two-factor, matching, repeated-matching, partition or flow. By default, what fits."),
]
Reduced = Annotated[str | None, Option(metavar="NAME", help="The color-blind step: lp, pivot, local or exact.")]

Reader = Callable[[str], "Instance"]


def _input_options(
    colors: Annotated[str | None, Option(metavar="FILE", help="A table of ids and colors.")] = None,
    color_column: Annotated[
        list[str] | None, Option(metavar="NAME|NUMBER", help="Where the colors are. Repeat it for overlapping groups.")
    ] = None,
    format: Annotated[str | None, Option(metavar="NAME", help=_FORMATS)] = None,
    columns: Annotated[str | None, Option(metavar="A,B[,VALUE]", help="The columns of ids, and of values.")] = None,
    similar: Annotated[
        list[str] | None, Option(metavar="COLUMN", help="Of a roster: it names similar people. Repeatable.")
    ] = None,
    dissimilar: Annotated[list[str] | None, Option(metavar="COLUMN", help="Likewise, for dissimilar people.")] = None,
    id_column: Annotated[str | None, Option(metavar="COLUMN", help="The ids of a roster or of features.")] = None,
    threshold: Annotated[
        str | None, Option(metavar="T", help="A value above T is similar, and weighs value - T.")
    ] = None,
    distances: Annotated[
        bool, Option("--distances", help="Small values are similar: see --threshold, --theta.")
    ] = False,
    merge: Annotated[str | None, Option(metavar="HOW", help="Repeats and directions: sum, mean, min or max.")] = None,
    unlisted: Annotated[
        str, Option(metavar="HOW", help="A pair with no entry is dissimilar or neutral.")
    ] = "dissimilar",
    weighted: Annotated[bool, Option("--weighted", help="Use the values' magnitudes, not only their signs.")] = False,
    theta: Annotated[
        str | None, Option(metavar="SHARE", help="This share of pairs is similar, by features or distances.")
    ] = None,
    drop_uncolored: Annotated[bool, Option("--drop-uncolored", help="Drop vertices with no color, or two.")] = False,
    header: Annotated[bool | None, Option("--header/--no-header", help="Whether the graph's first row is one.")] = None,
    encoding: Annotated[str | None, Option(metavar="NAME", help="The text encoding. Detected by default.")] = None,
    sheet: Annotated[str | None, Option(metavar="NAME", help="The sheet of pairs, or the variable.")] = None,
    color_sheet: Annotated[str | None, Option(metavar="NAME", help="The workbook's sheet of colors.")] = None,
) -> None:
    """Only the signature is used. The names are those of `fairopt.read`."""


def _rule_options(
    size: Annotated[str | None, Option(metavar="RANGE", help="Of every cluster: 4, 4..5, 3.. or ..30.")] = None,
    clusters: Annotated[str | None, Option(metavar="RANGE", help="The number of clusters.")] = None,
    count: Annotated[
        list[str] | None, Option(metavar="GROUP=RANGE", help="That group's members in every cluster. Repeatable.")
    ] = None,
    not_alone: Annotated[
        list[str] | None, Option(metavar="GROUP", help="No cluster has just one of that group. Repeatable.")
    ] = None,
    together: Annotated[str | None, Option(metavar="FILE", help="The ids on each row share a cluster.")] = None,
    apart: Annotated[str | None, Option(metavar="FILE", help="No two ids on a row share a cluster.")] = None,
    min_similar: Annotated[
        int | None, Option(metavar="N", help="Every vertex is with N similar ones, or all that it has.")
    ] = None,
) -> None:
    """Only the signature is used. The names are those of `fairopt.solve`."""


def with_rule_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the rules beyond shares, in place of its second parameter, which receives them as keywords."""
    reader, _, *own = inspect.signature(command, eval_str=True).parameters.values()
    shared = inspect.signature(_rule_options, eval_str=True).parameters

    @functools.wraps(command)
    def run(read: Reader, **given: Any) -> None:
        command(read, {name: given.pop(name) for name in shared}, **given)

    return _signed(run, [reader, *own, *shared.values()])


def with_input_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the input options, in place of its first parameter, which receives a function that reads."""
    own = list(inspect.signature(command, eval_str=True).parameters.values())[1:]
    shared = inspect.signature(_input_options, eval_str=True).parameters

    @functools.wraps(command)
    def run(**given: Any) -> None:
        _check_outputs(given)
        command(functools.partial(_read_aloud, {name: given.pop(name) for name in shared}), **given)

    return _signed(run, [*own, *shared.values()])


def _signed(run: Callable[..., None], parameters: list[inspect.Parameter]) -> Callable[..., None]:
    parameters = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in parameters]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _read_aloud(options: dict[str, Any], path: str) -> Instance:
    from fairopt.formats.read import read

    instance = read(path, **options)
    tell(f"read {instance.name}: {instance.describe()}")
    for note in instance.notes:
        tell(f"note: {note}")
    return instance


def _check_outputs(given: dict[str, Any]) -> None:
    """Refuse to write over an input, or to write two outputs to one file."""
    inputs = [*map(given.get, ("graph", "colors", "together", "apart")), *(given.get("graphs") or ())]
    taken = [os.path.realpath(path) for path in inputs if path]
    if given.get("start") and os.path.realpath(given["start"]) != os.path.realpath(given["output"] or ""):
        taken.append(os.path.realpath(given["start"]))  # a run may go on from its own output
    for output in filter(None, map(given.get, ("output", "certificate", "plot"))):
        if os.path.realpath(output) in taken:
            raise InputError(f"{output}: this file is an input or another output of the command. Choose a new name.")
        taken.append(os.path.realpath(output))
