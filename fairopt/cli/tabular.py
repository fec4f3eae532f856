"""The output of the commands that make a table."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING, get_args

import click

from fairopt.cli.console import Outputs, answer
from fairopt.formats.writing.atomic import PLOT_SUFFIXES, check_destination, write_atomically
from fairopt.problem.choices import TableStyle
from fairopt.problem.errors import require_choice

if TYPE_CHECKING:
    from fairopt.rendering.table import Rows, Table

style = click.option(
    "--table", default="terminal", metavar="STYLE", help="How to print it: terminal, csv, markdown or latex."
)
output = click.option("--output", metavar="FILE", help="Write the table: .csv, .md, .tex or .json.")
STYLES = get_args(TableStyle)
_SUFFIXES = {".csv": "csv", ".md": "markdown", ".tex": "latex", ".json": "json"}


class Presenter:
    """Where a command's rows go. It checks the options before the work begins."""

    def __init__(self, style: str, as_json: bool, output: str | None, plot: str | None) -> None:
        require_choice("table style", style, STYLES)
        if output:
            check_destination(output, _SUFFIXES)
        if plot:
            check_destination(plot, PLOT_SUFFIXES)
        self.style, self.output, self.plot = "json" if as_json else style, output, plot

    def show(self, rows: Rows, table: Table, plot_name: str) -> None:
        """The plot goes by its name in `study_plots`, so that Matplotlib loads only where one is wanted."""
        outputs = Outputs()
        if self.output:
            text = table_text(rows, table, _SUFFIXES[Path(self.output).suffix.lower()])
            outputs.attempt(write_atomically, self.output, text + "\n")
        outputs.attempt(answer, table_text(rows, table, self.style))
        if self.plot:
            from fairopt.rendering.figures import save_plot
            from fairopt.reports import study_plots

            outputs.attempt(save_plot, lambda ax: getattr(study_plots, plot_name)(rows, ax=ax), self.plot)
        outputs.finish()


def table_text(rows: Rows, table: Table, style: str) -> str:
    return json.dumps({"rows": rows}) if style == "json" else table.text(style, rows)
