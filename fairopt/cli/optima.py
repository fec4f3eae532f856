"""`fairopt optima`."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

import click

from fairopt.cli import config, options
from fairopt.cli.console import Outputs, answer, listing, status_line, tell
from fairopt.cli.help import LIMITS
from fairopt.problem.choices import MOST_LISTED
from fairopt.rendering.text import printable, progress_text

if TYPE_CHECKING:
    from fairopt.studies.optima import Optima

_SHOWN_IDS = 600  # in all the clusterings that a terminal gets


@click.command("optima", cls=config.Command, epilog="fairopt optima instances/three-costs.json --plot pairs.png")
@options.graph
@options.fairness
@click.option("--most", default=MOST_LISTED, metavar="N", help="The most clusterings to list.", **LIMITS)
@click.option("--time-limit", type=float, metavar="SECONDS", help="For the whole run. 60 by default.", **LIMITS)
@options.work_limit
@options.seed
@options.threads
@options.plot
@options.as_json
@options.log
@options.rules
@options.reading
def command(
    read: options.Reader, rules: dict[str, Any], graph: str, plot: str | None, as_json: bool, **chosen: Any
) -> None:
    """Count and list the optimal clusterings, and say on which pairs they all agree.

    GRAPH is the file of pairs, or - for standard input.
    """
    from fairopt.formats.writing.atomic import PLOT_SUFFIXES, check_destination
    from fairopt.problem.result import Interrupted
    from fairopt.studies.optima import Optima, optima

    if plot is not None:
        check_destination(plot, PLOT_SUFFIXES)
    instance, interrupted = read(graph), False
    with status_line() as show:
        try:
            progress = None if chosen["log"] else lambda state: show(progress_text(state, instance))
            found = optima(instance, progress=progress, **chosen, **rules)
        except Interrupted as interruption:
            assert isinstance(interruption.result, Optima)
            found, interrupted = interruption.result, True
    for note in found.notes:
        tell(note, "note")
    outputs = Outputs()
    outputs.attempt(answer, json.dumps(found.to_dict()) if as_json else printable(_summary(found)))
    if plot and not interrupted:
        from fairopt.rendering.figures import save_plot
        from fairopt.reports.study_plots import plot_optima

        outputs.attempt(save_plot, lambda ax: plot_optima(found, ax=ax), plot, size=(7.9, 6.2))
    outputs.finish()
    if interrupted:
        raise click.exceptions.Exit(130)


def _summary(found: Optima) -> str:
    if found.status != "optimal":
        return f"{found}\n\nthe best clustering that was found:\n{listing(found.clusters)}"
    blocks = [str(found)]
    if found.groups:
        blocks.append(f"groups that always stay together:\n{listing(found.groups)}")
    shown = found.clusterings[: max(1, _SHOWN_IDS // found.instance.n)]
    if shown:
        heading = "every optimum"
        if len(shown) < found.count or not found.complete:
            heading = f"{len(shown)} of the optima (--json lists {len(found.clusterings)}, and --most sets that number)"
        lines = (" | ".join(map(", ".join, clusters)) for clusters in shown)
        blocks.append("\n".join([f"{heading}:", *(f"{number:>3}: {line}" for number, line in enumerate(lines, 1))]))
    return "\n\n".join(blocks)
