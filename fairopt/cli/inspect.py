"""`fairopt inspect`."""

from __future__ import annotations

import json

import click

from fairopt.cli import config, options
from fairopt.cli.console import answer
from fairopt.problem.questions import Question
from fairopt.rendering.text import printable


@click.command("inspect", cls=config.Command, epilog="fairopt inspect instances/three-costs.json")
@options.graph
@options.as_json
@options.reading
def command(read: options.Reader, graph: str, as_json: bool) -> None:
    """Show what was read, and solve nothing."""
    from fairopt.reports.inspection import inspection, inspection_text

    try:
        instance = read(graph)
    except Question as question:
        if as_json:
            answer(json.dumps(question.as_data()))
        raise
    answer(json.dumps(inspection(instance)) if as_json else printable(inspection_text(instance).typed))
