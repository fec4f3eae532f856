"""`fairopt export`."""

from __future__ import annotations

from typing import Any

import click

from fairopt.cli import config, options
from fairopt.cli.console import tell


@click.command(
    "export", cls=config.Command, epilog="fairopt export instances/lp-gap.json --model two-factor --output model.lp"
)
@options.graph
@click.option("--output", required=True, metavar="FILE", help="An .lp or .mps file.")
@options.model
@options.relax
@options.fairness
@options.rules
@options.reading
def command(read: options.Reader, rules: dict[str, Any], graph: str, output: str, **chosen: Any) -> None:
    """Write an LP/MILP model for any solver."""
    from fairopt.modeling.catalog import scale_remarks
    from fairopt.modeling.export import export_model

    instance = read(graph)
    constant = export_model(instance, output, **chosen, **rules)
    tell(f"wrote {output}" + (f"; add {constant} to its objective to get the cost" if constant else ""))
    for remark in scale_remarks(instance) if chosen["model"] in ("ilp", "lp", "fair-lp") else ():
        tell(remark)
