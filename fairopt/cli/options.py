"""Options that mean the same in every command."""

from __future__ import annotations

import functools
import io
import os
from collections.abc import Callable, Sequence
from typing import IO, TYPE_CHECKING, Any, NamedTuple

from click import Context, Parameter, argument, option
from click.core import ParameterSource

from fairopt.cli import config
from fairopt.cli.console import tell
from fairopt.cli.help import LAYOUT, LIMITS, MEANING, METHOD, OUTPUT, READING, RULES
from fairopt.problem.choices import DECOMPOSITIONS, USUAL_UNLISTED
from fairopt.problem.errors import InputError
from fairopt.problem.questions import WhichColors
from fairopt.problem.rules.fairness import Fairness
from fairopt.problem.rules.registry import KINDS
from fairopt.problem.rules.rule import Rule

if TYPE_CHECKING:
    from fairopt.problem.instance import Instance

Command = Callable[..., Any]
_FORMATS = (
    "A table is edges, adjacency, matrix, triangle, roster or features. Other files are xlsx, parquet, json, gml, "
    "graphml, pajek, dl, konect, mtx, npy, npz, mat, pace, cplib, metis, cm or multicut. Guessed by default."
)
_MODELS = (
    "ilp (the textbook model), lp or fair-lp (its relaxation), two-factor, matching, repeated-matching, hub, "
    "partition or match-one-color."
)

graph = argument("graph", required=False, metavar="GRAPH")
names_only = option(
    "--names-only", is_flag=True, help="The page or the workbook has groups and names, and nothing else.", **OUTPUT
)
fairness = option("--fairness", "--alpha", metavar=Fairness.option.metavar, help=Fairness.option.help)
seed = option("--seed", default=0, metavar="N", help="The seed of all random choices.", **LIMITS)
threads = option(
    "--threads",
    type=int,
    metavar="N",
    help="The most cores to use. By default, all that the process may use.",
    **LIMITS,
)
work_limit = option(
    "--work-limit",
    type=float,
    metavar="N",
    help="Stop after N units of counted work, each about a second of one core, so that a seed repeats its result.",
    **LIMITS,
)
as_json = option(
    "--json", "as_json", is_flag=True, help="Print one JSON object, and nothing else, on standard output.", **OUTPUT
)
plot = option("--plot", metavar="FILE", help="Draw the result: .png, .svg or .pdf.", **OUTPUT)
runs = option("--runs", "--seeds", default=10, metavar="N", help="Seeds to average a randomized method over.")
decomposition = option(
    "--decomposition", metavar="NAME", help=f"One of {', '.join(DECOMPOSITIONS)}. By default, what fits.", **METHOD
)
log = option("--log", is_flag=True, help="Print the solver's log to standard error.", **OUTPUT)
model = option("--model", default="ilp", metavar="NAME", help=_MODELS)
relax = option("--relax", is_flag=True, help="Drop the demand for whole numbers, which makes the model an LP.")
reduced = option("--reduced", metavar="NAME", help="The color-blind step: lp, pivot, local or exact.", **METHOD)


def each_time_limit(default: float) -> Callable[[Command], Command]:
    return option(
        "--time-limit", type=float, metavar="SECONDS", help=f"For each exact solve. {default} by default.", **LIMITS
    )


def repeatable(*names: str, metavar: str, help: str, **heading: Any) -> Callable[[Command], Command]:
    return option(*names, multiple=True, metavar=metavar, help=f"{help} Repeatable.", **heading)


def _unless_default(context: Context, _: Parameter, unlisted: str) -> str:
    return USUAL_UNLISTED if context.get_parameter_source("unlisted") is ParameterSource.DEFAULT else unlisted


# By the keywords of `fairopt.read`.
_READING = {
    "objective": option("--objective", metavar="NAME", help="disagreements (the default) or modularity.", **MEANING),
    "resolution": option(
        "--resolution",
        metavar="R",
        help="Higher values give smaller clusters. The default is 1 for modularity, and 0.5 for disagreements.",
        **MEANING,
    ),
    "consensus": repeatable(
        "--consensus", metavar="COLUMN", help="A clustering to agree with, a title with *, or all.", **MEANING
    ),
    "colors": option("--colors", metavar="FILE", help="A table of ids and colors.", **READING),
    "color_column": repeatable(
        "--color-column", metavar="NAME|NUMBER", help="Where the colors are. Groups may overlap. 0 for none.", **READING
    ),
    "color_ids": option(
        "--color-ids", metavar="COLUMN", help="The color table's ids, or position if its rows are in order.", **READING
    ),
    "format": option("--format", metavar="NAME", help=_FORMATS, **LAYOUT),
    "columns": option(
        "--columns", metavar="A,B[,VALUE]", help="The columns of ids and of values, or of features.", **LAYOUT
    ),
    "similar": repeatable("--similar", metavar="COLUMN", help="Of a roster: it names similar people.", **LAYOUT),
    "dissimilar": repeatable("--dissimilar", metavar="COLUMN", help="Likewise, for dissimilar people.", **LAYOUT),
    "id_column": repeatable(
        "--id-column", metavar="COLUMN", help="The column or attribute of the ids, or of a part. 0 for none.", **LAYOUT
    ),
    "threshold": option(
        "--threshold", metavar="T", help="A value above T is similar, and weighs value - T.", **MEANING
    ),
    "distances": option(
        "--distances", is_flag=True, help="Small values are similar: see --threshold, --theta.", **MEANING
    ),
    "merge": option("--merge", metavar="HOW", help="Repeats and directions: sum, mean, min or max.", **MEANING),
    "unlisted": option(
        "--unlisted",
        default="dissimilar",
        metavar="HOW",
        callback=_unless_default,
        help="A pair with no entry is dissimilar or neutral.",
        **MEANING,
    ),
    "weighted": option("--weighted", is_flag=True, help="Use the values' magnitudes, not only their signs.", **MEANING),
    "weight": option("--weight", metavar="NAME", help="The attribute of the edges that holds their values.", **MEANING),
    "theta": option(
        "--theta", metavar="SHARE", help="This share of pairs is similar, by features or distances.", **MEANING
    ),
    "drop_uncolored": option("--drop-uncolored", is_flag=True, help="Drop vertices with no color, or two.", **READING),
    "header": option("--header/--no-header", default=None, help="Whether the graph's first row is one.", **LAYOUT),
    "skip_rows": option("--skip-rows", metavar="N,N", help="Rows to leave out, as messages number them.", **LAYOUT),
    "transpose": option("--transpose/--no-transpose", default=None, help="Read rows as columns.", **LAYOUT),
    "rename": repeatable("--rename", metavar="OLD=NEW", help="Wherever OLD is named, NEW is meant.", **READING),
    "unknown_names": option(
        "--unknown-names", metavar="ignore", help="Leave out choices of people who have no row.", **READING
    ),
    "encoding": option("--encoding", metavar="NAME", help="The text encoding. Detected by default.", **READING),
    "sheet": option("--sheet", metavar="NAME", help="The sheet of pairs, or the variable.", **READING),
    "color_sheet": option("--color-sheet", metavar="NAME", help="The workbook's sheet of colors.", **READING),
}


def reading(command: Command) -> Command:
    """Add the input options. The command gets them as `read`, a function from a path to an instance."""

    @functools.wraps(command)
    def run(**given: Any) -> None:
        _check_outputs(given)
        del given["config"]
        rules = given.get("rules", {})
        may_lack_colors = "spread" in rules and not (given["fairness"] or rules.keys() & {"count", "not_alone"})
        command(read=Reader({name: given.pop(name) for name in _READING}, may_lack_colors), **given)

    return _with_options(run, [config.option, *_READING.values()])


def rules(command: Command) -> Command:
    """Add an option for each kind of rule beyond shares. The command gets those that were given as `rules`."""

    @functools.wraps(command)
    def run(**given: Any) -> None:
        chosen = {name: given.pop(name) for name in KINDS}
        command(rules={name: value for name, value in chosen.items() if value not in (None, ())}, **given)

    return _with_options(run, [_rule_option(kind) for kind in KINDS.values()])


def _rule_option(kind: type[Rule]) -> Callable[[Command], Command]:
    if kind.option.repeats:
        return repeatable(kind.flag(), metavar=kind.option.metavar, help=kind.option.help, **RULES)
    return option(kind.flag(), type=kind.option.type, metavar=kind.option.metavar, help=kind.option.help, **RULES)


def _with_options(command: Command, options: Sequence[Callable[[Command], Command]]) -> Command:
    for add in reversed(options):
        command = add(command)
    return command


class Reader(NamedTuple):
    """Reads a graph with the options given, and says what it found."""

    keywords: dict[str, Any]
    may_lack_colors: bool = False  # where no rule needs them

    def __call__(self, path: str | IO[bytes]) -> Instance:
        from fairopt.formats.read import read

        try:
            instance = read(path, **self.keywords)
        except WhichColors:
            if not self.may_lack_colors:
                raise
            for file in (path, self.keywords["colors"]):
                if isinstance(file, io.IOBase):
                    file.seek(0)
            return Reader(self.keywords | {"color_column": 0})(path)
        tell(f"read {instance.name}: {instance.describe()}")
        for note in instance.notes:
            tell(note, "note")
        return instance


def _check_outputs(given: dict[str, Any]) -> None:
    """Refuse to write over an input, or to write two outputs to one file."""
    files = [given.get("rules", {}).get(name) for name, kind in KINDS.items() if kind.option.names_a_file]
    inputs = [given.get("graph"), given["colors"], given.get("clustering"), *files, *given.get("graphs", ())]
    earlier_run = [given.get("start"), given["config"]]
    if _is_same_file(given.get("start"), given.get("output")):  # a run may go on from its own output
        earlier_run = [path for path in earlier_run if not _is_same_file(path, given["output"])]
    taken = inputs + earlier_run
    for output in filter(None, map(given.get, ("output", "certificate", "plot"))):
        if any(_is_same_file(output, path) for path in taken):
            raise InputError(
                "this file is an input or another output of the command.", "Choose a new name.", place=output
            )
        taken.append(output)


def _is_same_file(one: object, other: object) -> bool:
    if not (isinstance(one, str) and isinstance(other, str)):
        return False
    try:
        return os.path.samefile(one, other)  # also where the file system ignores case
    except (OSError, ValueError):
        return os.path.realpath(one) == os.path.realpath(other)
