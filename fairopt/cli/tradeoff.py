"""`fairopt tradeoff`."""

from __future__ import annotations

from typing import Any

import click

from fairopt.cli import config, options, tabular
from fairopt.cli.console import status_line


@click.command(
    "tradeoff", cls=config.Command, epilog="fairopt tradeoff instances/fairness-matters.json --plot price.png"
)
@options.graph
@click.option("--caps", metavar="LIST", help="The caps to try, such as 0.8,2/3,1/2.")
@options.fairness
@options.each_time_limit(10)
@options.work_limit
@options.seed
@options.threads
@tabular.style
@tabular.output
@options.plot
@options.as_json
@options.rules
@options.reading
def command(
    read: options.Reader,
    rules: dict[str, Any],
    graph: str,
    caps: str | None,
    table: str,
    output: str | None,
    plot: str | None,
    as_json: bool,
    **chosen: Any,
) -> None:
    """The price of fairness as the cap tightens.

    The caps run from none to the tightest that is feasible, or to --fairness.
    """
    from fairopt.reports.tables import tradeoff_table
    from fairopt.studies.tradeoff import tradeoff

    presenter = tabular.Presenter(table, as_json, output, plot)
    instance = read(graph)
    with status_line() as show:
        rows = tradeoff(instance, caps=caps.split(",") if caps else None, progress=show, **chosen, **rules)
    presenter.show(rows, tradeoff_table(rows), "plot_tradeoff")
