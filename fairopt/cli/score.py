"""`fairopt score`."""

from __future__ import annotations

import json
from typing import Any

import click

from fairopt.cli import config, options
from fairopt.cli.console import Outputs, answer
from fairopt.cli.help import OUTPUT
from fairopt.rendering.text import printable


@click.command("score", cls=config.Command, epilog="fairopt score instances/three-costs.json clusters.csv")
@options.graph
@click.argument("clustering", metavar="CLUSTERS", required=False)
@options.fairness
@click.option(
    "--output", metavar="FILE", help="Write it as solve would: .html, .xlsx, .csv, .json or .graphml.", **OUTPUT
)
@options.names_only
@options.as_json
@options.rules
@options.reading
def command(
    read: options.Reader,
    rules: dict[str, Any],
    graph: str,
    clustering: str,
    fairness: str | None,
    output: str | None,
    names_only: bool,
    as_json: bool,
) -> None:
    """Give a clustering's cost, and the rules that it breaks.

    CLUSTERS is a file from --output, or people and their clusters in rows or columns.
    """
    from fairopt.formats.tables.clustering import read_clustering
    from fairopt.formats.tables.links import read_problem
    from fairopt.reports.saving import write_result
    from fairopt.reports.score import judged

    problem = read_problem(read(graph), fairness, rules)
    found, result = judged(problem, read_clustering(clustering, problem.instance))
    outputs = Outputs()
    if output is not None:
        outputs.attempt(write_result, result, output, names_only=names_only)
    outputs.attempt(answer, json.dumps(found.to_dict()) if as_json else printable(str(found)))
    outputs.finish()
