"""`fairopt audit`."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Callable
from itertools import product
from typing import TYPE_CHECKING, Any

import click

from fairopt.cli import config, options, tabular
from fairopt.cli.console import Outputs, answer, status_line, tell
from fairopt.cli.help import OUTPUT
from fairopt.formats.writing.atomic import PLOT_SUFFIXES, check_destination
from fairopt.problem.errors import InputError, OptionError, quoted, require_choice
from fairopt.runtime.cores import usable_cores

if TYPE_CHECKING:
    from fairopt.auditing.hunt.judging import WorstCase
    from fairopt.auditing.results import Audit

_PIPELINE = (
    "lp, pivot, local or exact (by default, all four), alone or after a decomposition, as in matching+local. "
    "Or match-one-color, closest-fair or fair-lp; the first two likewise, as in closest-fair+exact."
)
_VIOLATIONS = "fairopt-violations"


@click.command("audit", cls=config.Command, epilog="fairopt audit instances/three-costs.json --pipeline lp")
@click.argument("graphs", nargs=-1, metavar="[GRAPH]...")
@options.repeatable("--fairness", "--alpha", metavar="SPEC", help="The rule.")
@options.repeatable("--pipeline", metavar="NAME", help=_PIPELINE)
@options.repeatable("--algorithm", metavar="MODULE:FUNCTION", help="An algorithm of your own.")
@options.repeatable("--command", "commands", metavar='"PROGRAM ARGS"', help="A program of your own, run with no shell.")
@click.option("--algorithm-time-limit", type=float, metavar="SECONDS", help="For one run of your function or program.")
@click.option("--suite", metavar="NAME", help="The shipped instances with known optima: small or standard.")
@options.repeatable("--family", metavar="NAME", help="planted, embedding or random.")
@click.option("--vertices", metavar="LIST", help="The grid's sizes. 8,9,12 by default.")
@click.option("--color-count", metavar="LIST", help="Its numbers of colors. 2,3,4 by default.")
@click.option("--noise", metavar="LIST", help="Its noise levels. 0.1,0.3 by default.")
@click.option("--bias", metavar="LIST", help="Its color biases. 0,0.8 by default.")
@click.option("--count", default=3, metavar="N", help="Instances for each point of the grid.")
@options.runs
@options.seed
@options.each_time_limit(60)
@options.work_limit
@click.option("--output", metavar="DIR", help="Keep the rows and the report here, and resume.", **OUTPUT)
@click.option("--jobs", type=int, metavar="N", help="Local processes. One a core by default.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler.")
@click.option("--worst-case", is_flag=True, help="Search for the worst instance of each size.")
@click.option("--steps", default=3000, metavar="N", help="Of the worst-case search, above 6 vertices.")
@click.option(
    "--table", metavar="STYLE", help="Print the algorithms side by side: latex, markdown, csv or terminal.", **OUTPUT
)
@click.option("--plot", metavar="FILE", help="Draw them, with a performance profile: .png, .svg or .pdf.", **OUTPUT)
@click.option("--details", is_flag=True, help="Print every table, with each inequality's slack.", **OUTPUT)
@options.as_json
@options.reading
def command(
    read: options.Reader,
    graphs: tuple[str, ...],
    fairness: tuple[str, ...],
    pipeline: tuple[str, ...],
    algorithm: tuple[str, ...],
    family: tuple[Any, ...],
    vertices: str | None,
    color_count: str | None,
    noise: str | None,
    bias: str | None,
    count: int,
    runs: int,
    seed: int,
    time_limit: float | None,
    work_limit: float | None,
    output: str | None,
    jobs: int | None,
    scheduler: str | None,
    worst_case: bool,
    steps: int,
    commands: tuple[str, ...],
    algorithm_time_limit: float | None,
    suite: Any,
    table: str | None,
    plot: str | None,
    details: bool,
    as_json: bool,
) -> None:
    """Measure approximation ratios, lemma by lemma.

    With no graph, suite or family it runs a default grid. A failed check exits with 1, and saves the instance.
    """
    require_choice("table style", table or "terminal", tabular.STYLES)
    if plot:
        check_destination(plot, PLOT_SUFFIXES)
    lists = {"sizes": _numbers(vertices, int), "colors": _numbers(color_count, int)}
    jobs = usable_cores() if jobs is None else jobs
    if worst_case:
        from fairopt.auditing.hunt.worst_case import Quest, hunt
        from fairopt.problem.choices import REDUCED_SOLVERS

        if algorithm or commands or family or suite or table or plot:
            raise OptionError("--worst-case makes its own instances and table.", "Give it pipelines, and no others.")
        points = product(
            fairness or ["1/2"], lists["sizes"] or [4, 5], lists["colors"] or [None], pipeline or REDUCED_SOLVERS
        )
        quests = [Quest(n, colors, rule, name, steps, seed) for rule, n, colors, name in points]
        starts = [read(graph) for graph in graphs or ()]
        with status_line() as show:
            finds = hunt(
                quests,
                starts,
                output,
                jobs,
                scheduler,
                lambda worst: show(f"{worst.pipeline}: {worst.ratio:.3f} so far"),
            )
        _show_finds(finds, output, as_json)
        return
    from fairopt.auditing.audit import audit

    lists |= {"noise": _numbers(noise, float), "bias": _numbers(bias, float)}
    grid: dict[str, Any] = {name: values for name, values in lists.items() if values}
    if (graphs or suite) and grid and not family:
        raise OptionError(
            "the options of the grid do not apply to files or a suite.", "Add --family, or leave them out."
        )
    if (suite or family or not graphs) and any(
        read.keywords[name] for name in ("objective", "resolution", "consensus")
    ):
        raise InputError("a suite and a grid are for disagreements.", "For another objective, give graphs of your own.")
    instances = [read(graph) for graph in graphs or ()]
    with status_line() as show:
        result = audit(
            instances,
            fairness=fairness,
            pipelines=pipeline or (),
            algorithms=algorithm or (),
            commands=commands,
            algorithm_time_limit=algorithm_time_limit,
            suite=suite,
            families=[name for names in family or () for name in names.split(",")],
            count=count,
            runs=runs,
            seed=seed,
            time_limit=time_limit,
            work_limit=work_limit,
            output=output,
            violations=_VIOLATIONS,
            jobs=jobs,
            scheduler=scheduler,
            progress=lambda done, total: show(f"audited {done} of {total} instances"),
            **grid,
        )
    outputs = Outputs()
    outputs.attempt(_report, result, table, details, as_json)
    if plot:
        from fairopt.auditing.report.plots import comparison_figure
        from fairopt.rendering.figures import save_figure

        outputs.attempt(save_figure, comparison_figure(result), plot)
    if output:
        tell(f"wrote {os.path.join(output, 'report.html')}, rows.csv and rows.jsonl")
    if not result.holds:
        folder = os.path.join(output, "violations") if output else _VIOLATIONS
        tell(f"error: {result.summary['violations']} row(s) failed a check. The instances are saved in {folder}")
        raise click.exceptions.Exit(1)
    outputs.finish()


def _numbers(text: str | None, kind: Callable[[str], Any]) -> list[Any]:
    try:
        return list(dict.fromkeys(map(kind, text.split(",")))) if text else []
    except ValueError:
        raise InputError(f"cannot read {quoted(text)} as a list of numbers.", "Write it like 8,10,12.") from None


def _report(result: Audit, table: str | None, details: bool, as_json: bool) -> None:
    from fairopt.auditing.pairing import standings
    from fairopt.auditing.report import screen, tables

    rows = standings(result, by_rule=True)
    if as_json:
        answer(json.dumps({"rows": result.rows, "summary": result.summary, "comparison": rows}))
    elif table:
        answer(tabular.table_text(rows, tables.field_table(rows), table))
        for cause in screen.causes(result):
            tell(cause)
    else:
        answer(screen.detailed(result) if details else screen.brief(result))


def _show_finds(finds: list[WorstCase], output: str | None, as_json: bool) -> None:
    from fairopt.formats.writing.write import write_instance
    from fairopt.rendering.table import Table, number

    rows: list[dict[str, Any]] = []
    body = []
    for found in finds:
        n, colors = found.instance.n, len(found.instance.groups)
        name = "".join(c if c.isalnum() else "-" for c in f"{found.pipeline}-{found.fairness}-n{n}-c{colors}") + ".json"
        if output:
            write_instance(found.instance, os.path.join(output, name))
        ratio, *ends = (None if math.isinf(value) else value for value in (found.ratio, *(found.interval or ())))
        rows.append(
            vars(found) | {"instance": name, "n": n, "colors": colors, "ratio": ratio, "interval": ends or None}
        )
        basis = " to ".join(number(end, 3) for end in found.interval) if found.interval else "exact"
        figures = n, colors, number(found.cost), found.optimum, number(found.ratio, 3), basis
        body.append([found.fairness, found.pipeline, *map(str, figures)])
    header = ["fairness", "pipeline", "n", "colors", "cost", "optimum", "ratio", "99.9% interval"]
    summary = {"worst_ratio": max((row["ratio"] for row in rows if row["ratio"]), default=None)}
    answer(json.dumps({"rows": rows, "summary": summary}) if as_json else Table(header, body, 2).terminal())
