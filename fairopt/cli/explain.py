"""`fairopt explain`."""

from __future__ import annotations

from typing import Any

import click

from fairopt.cli import config, options
from fairopt.cli.console import answer, tell


@click.command("explain", cls=config.Command)
@options.graph
@click.option("--output", metavar="FILE", help="An .html page. Without it, the terminal.")
@options.fairness
@options.decomposition
@options.reduced
@options.each_time_limit(20)
@options.work_limit
@options.seed
@options.reading
def command(read: options.Reader, graph: str, output: str | None, **chosen: Any) -> None:
    """The paper's algorithm on one instance, step by step."""
    from fairopt.reports.lesson.explain import explain

    story = explain(read(graph), output=output, **chosen)
    if output:
        tell(f"wrote {output}")
    else:
        answer(story)
