"""`fairopt compare`."""

from __future__ import annotations

from typing import Any

import click

from fairopt.cli import config, options, tabular
from fairopt.cli.console import status_line


@click.command("compare", cls=config.Command, epilog="fairopt compare instances/three-costs.json --table markdown")
@click.argument("graphs", nargs=-1, metavar="GRAPH...")
@options.fairness
@options.runs
@options.each_time_limit(20)
@options.work_limit
@options.seed
@options.threads
@tabular.style
@tabular.output
@options.plot
@options.as_json
@options.reading
def command(
    read: options.Reader,
    graphs: tuple[str, ...],
    table: str,
    output: str | None,
    plot: str | None,
    as_json: bool,
    **chosen: Any,
) -> None:
    """Every method side by side: the paper's tables.

    The plot shows the error against the number of colors. --time-limit 0 leaves out the optima and the fair LP.
    """
    from fairopt.reports.tables import comparison_table
    from fairopt.studies.comparison import compare

    presenter = tabular.Presenter(table, as_json, output, plot)
    instances = [read(graph) for graph in graphs]
    with status_line() as show:
        rows = compare(instances, progress=show, **chosen)
    presenter.show(rows, comparison_table(rows), "plot_error_by_colors")
