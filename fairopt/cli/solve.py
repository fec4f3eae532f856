"""`fairopt solve`."""

from __future__ import annotations

import contextlib
import functools
import json
import os
from typing import TYPE_CHECKING, Any

import click

from fairopt.cli import config, options
from fairopt.cli.console import Outputs, answer, listing, status_line, tell
from fairopt.cli.help import LIMITS, METHOD, OUTPUT
from fairopt.methods.registry import METHODS
from fairopt.problem.errors import InputError, OptionError
from fairopt.rendering.text import printable, progress_text

if TYPE_CHECKING:
    from fairopt.problem.result import Result

_METHODS = f"One of {', '.join(METHODS)}."
_BACKENDS = "For a method with a model: cbc, scip, highs, cp-sat, glop or ortools. For exact: sweeps or pdlp."


@click.command(
    "solve",
    cls=config.Command,
    epilog="fairopt solve instances/three-costs.json --certificate proof.json\n"
    "fairopt solve instances/odd-cycle.json --method fairlets --backend cbc",
)
@options.graph
@options.fairness
@click.option("--method", default="exact", metavar="NAME", help=_METHODS)
@click.option("--time-limit", type=float, metavar="SECONDS", help="60 by default; none for fairlets.", **LIMITS)
@options.work_limit
@options.seed
@options.threads
@click.option("--output", metavar="FILE", help="Write the clusters: .csv, .json, .xlsx, .graphml or .html.", **OUTPUT)
@options.names_only
@click.option("--start", metavar="FILE", help="A clustering to improve on, or for fewest-moves to mend.", **METHOD)
@click.option("--certificate", metavar="FILE", help="Write the proof, for fairopt verify.", **OUTPUT)
@options.plot
@options.as_json
@options.log
@click.option("--backend", metavar="NAME", help=_BACKENDS, **METHOD)
@options.decomposition
@options.reduced
@click.option("--reduced-weights", metavar="NAME", help="majority (the paper's) or net.", **METHOD)
@options.rules
@options.reading
def command(
    read: options.Reader,
    rules: dict[str, Any],
    graph: str,
    method: Any,
    output: str | None,
    certificate: str | None,
    plot: str | None,
    as_json: bool,
    names_only: bool,
    **chosen: Any,
) -> None:
    """Find the best fair clustering, and prove it.

    GRAPH is the file of pairs, or - for standard input.
    """
    from fairopt.formats.writing import write
    from fairopt.formats.writing.atomic import PLOT_SUFFIXES, check_destination
    from fairopt.problem.result import Interrupted
    from fairopt.reports.saving import check_result_destination, write_result
    from fairopt.solver import solve

    if certificate and method in METHODS and not METHODS[method].certifies:
        raise OptionError(
            f"--method {method} leaves no certificate.", "Use --method exact, or leave out --certificate."
        )
    if output is not None:
        check_result_destination(output, names_only)
    elif names_only:
        raise OptionError("--names-only is for a page or a workbook.", "Add --output groups.html.")
    for path, suffixes in ((certificate, None), (plot, PLOT_SUFFIXES)):
        if path is not None:
            check_destination(path, suffixes)
    instance, interrupted = read(graph), False
    with status_line() as show:
        try:
            result = solve(
                instance,
                method=method,
                progress=None if chosen["log"] else lambda state: show(progress_text(state, instance)),
                checkpoint=functools.partial(_keep, output, names_only) if output else None,
                **chosen,
                **rules,
            )
        except Interrupted as interruption:
            result, interrupted = interruption.result, True
    for note in result.notes:
        tell(note, "note")
    outputs = Outputs()
    if output:
        outputs.attempt(write_result, result, output, names_only=names_only)
    if certificate and result._certificate_text is None:
        tell("note: the run was stopped before it had a proof to write")
    elif certificate:
        outputs.attempt(write.write_certificate, result, certificate)
    outputs.attempt(answer, json.dumps(result.to_dict()) if as_json else _summary(result))
    if plot and not interrupted:
        from fairopt.reports.plots import save_result_plot

        outputs.attempt(save_result_plot, result, plot)
    outputs.finish()
    if interrupted:
        raise click.exceptions.Exit(130)


def _summary(result: Result) -> str:
    clusters = listing(result.clusters, result.names)
    if result.fairlets:
        clusters = f"fairlets:\n{listing(result.fairlets.parts)}\n\nclusters:\n{clusters}"
    return printable(f"{result}\n\n{clusters}")


def _keep(output: str, names_only: bool, result: Result) -> None:
    """Save the best so far, except into a pipe. A failure is no reason to stop: the last write reports it."""
    from fairopt.reports.saving import write_result

    if os.path.isfile(output) or not os.path.exists(output):
        with contextlib.suppress(InputError, OSError):
            write_result(result, output, names_only=names_only)
