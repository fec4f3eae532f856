"""`fairopt audit`."""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from fairopt.cli import config, hunt, options, tabular
from fairopt.cli.console import Outputs, answer, status_line, tell
from fairopt.cli.help import LIMITS, OUTPUT, under
from fairopt.formats.writing.atomic import PLOT_SUFFIXES, check_destination
from fairopt.problem.errors import InputError, OptionError, quoted, require_choice
from fairopt.runtime.cores import usable_cores

if TYPE_CHECKING:
    from fairopt.auditing.results import Audit

_PIPELINE = (
    "lp, pivot, local or exact (by default, all four), alone or after a decomposition, as in matching+local. "
    "Or cluster-first, match-one-color, closest-fair or fair-lp; all but the last likewise, as in cluster-first+pivot."
)
_VIOLATIONS = "fairopt-violations"
_REPLAY_KEYS = (
    "instance fairness pipeline status holds cost optimum ratio ratio_low ratio_high hand_cost hand_verdict message "
    "graph"
).split()
_INSTANCES, _ALGORITHMS, _HUNT = under("Which instances"), under("Which algorithms"), under("The worst case")


@click.command(
    "audit",
    cls=config.Command,
    epilog="fairopt audit --pipeline lp --by n,noise,colors --table latex --plot ratios.pdf\n"
    "fairopt audit --worst-case --algorithm mine.py:run --output finds\n"
    "fairopt audit instances/three-costs.json --pipeline lp",
)
@click.argument("graphs", nargs=-1, metavar="[GRAPH]...")
@options.repeatable("--fairness", "--alpha", metavar="SPEC", help="The rule.")
@options.repeatable("--pipeline", metavar="NAME", help=_PIPELINE, **_ALGORITHMS)
@options.repeatable("--algorithm", metavar="MODULE:FUNCTION", help="An algorithm of your own.", **_ALGORITHMS)
@options.repeatable(
    "--command", "commands", metavar='"PROGRAM ARGS"', help="A program of your own, run with no shell.", **_ALGORITHMS
)
@click.option(
    "--backend",
    metavar="NAME",
    help="Solve the decompositions as models: cbc, scip, highs, cp-sat or ortools.",
    **_ALGORITHMS,
)
@options.runs
@click.option(
    "--suite",
    metavar="NAME",
    help="Those with known optima: small, standard, or real, which is downloaded.",
    **_INSTANCES,
)
@options.repeatable("--family", metavar="NAME", help="planted, embedding or random.", **_INSTANCES)
@click.option("--vertices", metavar="LIST", help="The grid's sizes. 8,9,12 by default.", **_INSTANCES)
@click.option("--color-count", metavar="LIST", help="Its numbers of colors. 2,3,4 by default.", **_INSTANCES)
@click.option("--noise", metavar="LIST", help="Its noise levels. 0.1,0.3 by default.", **_INSTANCES)
@click.option("--bias", metavar="LIST", help="Its color biases. 0,0.8 by default.", **_INSTANCES)
@click.option("--count", default=3, metavar="N", help="Instances for each point of the grid.", **_INSTANCES)
@click.option("--worst-case", is_flag=True, help="Search for the worst instance of each size in --vertices.", **_HUNT)
@click.option("--steps", default=3000, metavar="N", help="The length of that search.", **_HUNT)
@click.option(
    "--replay",
    metavar="PATH",
    help="Check a find of that search or of the lab, or a folder of them. Any graphs are those that you handed out.",
    **_HUNT,
)
@options.seed
@click.option(
    "--time-limit",
    type=float,
    metavar="SECONDS",
    help="For each exact solve, 60 by default; or for a hunt of your own algorithm, 100.",
    **LIMITS,
)
@click.option(
    "--algorithm-time-limit", type=float, metavar="SECONDS", help="For one run of your function or program.", **LIMITS
)
@options.work_limit
@click.option("--jobs", type=int, metavar="N", help="Local processes. One a core by default.", **LIMITS)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler.", **LIMITS)
@click.option("--output", metavar="DIR", help="Keep the rows and the report here, and resume.", **OUTPUT)
@click.option(
    "--table", metavar="STYLE", help="Print the algorithms side by side: latex, markdown, csv or terminal.", **OUTPUT
)
@click.option("--plot", metavar="FILE", help="Draw their ratios: .png, .svg or .pdf.", **OUTPUT)
@click.option(
    "--by", metavar="LIST", help="Split both by each of these: n, noise, colors, family, bias, fairness.", **OUTPUT
)
@click.option(
    "--lp-gap", is_flag=True, help="Add the LP relaxation's value and the integrality gap to each row.", **OUTPUT
)
@click.option("--details", is_flag=True, help="Print every table, with each inequality's slack.", **OUTPUT)
@options.as_json
@options.reading
def command(
    read: options.Reader,
    graphs: tuple[str, ...],
    pipeline: tuple[str, ...],
    algorithm: tuple[str, ...],
    family: tuple[Any, ...],
    vertices: str | None,
    color_count: str | None,
    noise: str | None,
    bias: str | None,
    by: Any,
    worst_case: bool,
    steps: int,
    table: Any,
    plot: str | None,
    details: bool,
    as_json: bool,
    **chosen: Any,
) -> None:
    """Measure approximation ratios, lemma by lemma.

    With no graph, suite or family it runs a default grid. A failed check exits with 1, and saves the instance.
    """
    require_choice("table style", table or "terminal", tabular.STYLES)
    if plot:
        check_destination(plot, PLOT_SUFFIXES)
    lists = {"sizes": _numbers(vertices, int), "colors": _numbers(color_count, int)}
    chosen["jobs"] = usable_cores() if chosen["jobs"] is None else chosen["jobs"]
    suite, output = chosen["suite"], chosen["output"]
    if worst_case:
        if any((family, suite, table, plot, by, chosen["lp_gap"], chosen["backend"], chosen["replay"])):
            raise OptionError("--worst-case makes its own instances and table.", "Give it algorithms, and no others.")
        starts = [read(graph) for graph in graphs or ()]
        hunt.run(starts, pipeline or (), algorithm or (), steps, as_json, **lists, **chosen)
        return
    from fairopt.auditing.audit import audit

    lists |= {"noise": _numbers(noise, float), "bias": _numbers(bias, float)}
    grid: dict[str, Any] = {name: values for name, values in lists.items() if values}
    if (graphs or suite or chosen["replay"]) and grid and not family:
        raise OptionError(
            "the options of the grid do not apply to files or a suite.", "Add --family, or leave them out."
        )
    if (suite or family or not graphs) and any(
        read.keywords[name] for name in ("objective", "resolution", "consensus")
    ):
        raise InputError("a suite and a grid are for disagreements.", "For another objective, give graphs of your own.")
    if chosen["replay"] and plot:
        raise OptionError("a replay has no plot.", "For pictures, use fairopt explain --replay.")
    instances = [read(graph) for graph in graphs or ()]
    with status_line() as show:
        result = audit(
            instances,
            pipelines=pipeline or (),
            algorithms=algorithm or (),
            families=[name for names in family or () for name in names.split(",")],
            by=by or (),
            violations=_VIOLATIONS,
            progress=lambda done, total: show(f"audited {done} of {total} instances"),
            **chosen,
            **grid,
        )
    outputs = Outputs()
    outputs.attempt(_report, result, table, details, as_json, bool(chosen["replay"]))
    if plot:
        from fairopt.auditing.report.factor_plots import write_audit_plot

        outputs.attempt(write_audit_plot, result, plot)
    if output:
        tell(f"wrote {os.path.join(output, 'report.html')}, rows.csv and rows.jsonl")
    if not result.holds:
        folder = os.path.join(output, "violations") if output else _VIOLATIONS
        failed = f"failed a check. The instances are saved in {folder}"
        if chosen["replay"]:
            failed = "failed a check. The column `status` or `message` says which."
        tell(f"error: {result.summary['violations']} row(s) {failed}")
        raise click.exceptions.Exit(1)
    outputs.finish()


def _numbers(text: str | None, kind: Callable[[str], Any]) -> list[Any]:
    try:
        return list(dict.fromkeys(map(kind, text.split(",")))) if text else []
    except ValueError:
        raise InputError(f"cannot read {quoted(text)} as a list of numbers.", "Write it like 8,10,12.") from None


def _report(result: Audit, table: Any, details: bool, as_json: bool, is_replay: bool) -> None:
    from fairopt.auditing.report import screen, tables

    if as_json:
        answer(json.dumps({"rows": result.rows, "summary": result.summary, "comparison": result.comparison()}))
    elif is_replay:
        records = [{key: row.get(key) for key in _REPLAY_KEYS} for row in result.plain_rows]
        answer(tables.audit_row_table(result.plain_rows).text(table or "terminal", records))
    elif table:
        answer(result.table(table))
        for cause in screen.causes(result):
            tell(cause)
    else:
        answer(screen.detailed(result) if details else screen.brief(result))
