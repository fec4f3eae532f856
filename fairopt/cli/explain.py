"""`fairopt explain`."""

from __future__ import annotations

from typing import Any

import click

from fairopt.cli import config, options
from fairopt.cli.console import answer, tell
from fairopt.cli.help import OUTPUT


@click.command("explain", cls=config.Command, epilog="fairopt explain instances/three-costs.json --output lesson.html")
@options.graph
@click.option("--output", metavar="FILE", help="An .html page. Without it, the terminal.", **OUTPUT)
@click.option("--replay", metavar="FILE", help="In place of GRAPH: a find of the audit, shown beside its optimum.")
@options.fairness
@options.decomposition
@options.reduced
@options.each_time_limit(20)
@options.work_limit
@options.seed
@options.reading
def command(read: options.Reader, graph: str | None, output: str | None, **chosen: Any) -> None:
    """The paper's algorithm and the exact ILP on one instance, step by step."""
    from fairopt.reports.lesson.explain import explain

    story = explain(read(graph) if graph else None, output=output, **chosen)
    if output:
        tell(f"wrote {output}")
    else:
        answer(story)
