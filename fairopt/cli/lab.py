"""`fairopt lab`."""

from __future__ import annotations

import click

from fairopt.cli import config, options
from fairopt.cli.console import tell
from fairopt.cli.serve import read_with_files


@click.command("lab", cls=config.Command, epilog="fairopt lab instances/three-costs.json --output lab.html")
@options.graph
@click.option("--output", required=True, metavar="FILE", help="An .html page.")
@click.option(
    "--hide-answers", is_flag=True, help="Cover the optima and the algorithm's clustering until they are asked for."
)
@options.fairness
@options.reading
def command(read: options.Reader, graph: str | None, output: str, hide_answers: bool, fairness: str | None) -> None:
    """The lab as one page for a class, with no server.

    It starts with GRAPH, which may have up to 14 vertices, or with an example.
    """
    from fairopt.web.lab_file import write_lab

    if graph is None:
        write_lab(None, output, fairness, hide_answers)
    else:
        instance, files = read_with_files(read, graph)
        write_lab(instance, output, fairness, hide_answers, files["graph"].data)
        if not instance.unweighted:
            tell("the lab keeps only the signs of the weights, and its page says so", "note")
    tell(f"wrote {output}")
