"""The output of the commands that make a table."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Annotated

from typer import Option

from fairopt.formats.atomic import PLOT_SUFFIXES, check_destination, write_atomically
from fairopt.problem.errors import require_choice

if TYPE_CHECKING:
    from fairopt.reports.tables import Rows, Table

Style = Annotated[str, Option(metavar="STYLE", help="How to print the table: terminal, csv or markdown.")]
TableFile = Annotated[str | None, Option(metavar="FILE", help="Write the table: .csv, .md or .json.")]
_STYLES = {".csv": "csv", ".md": "markdown", ".json": "json"}


def check_table_options(style: str, output: str | None, plot: str | None) -> None:
    require_choice("table style", style, ("terminal", "csv", "markdown"))
    if output:
        check_destination(output, _STYLES)
    if plot:
        check_destination(plot, PLOT_SUFFIXES)


def show_rows(rows: Rows, table: Table, style: str, output: str | None) -> None:
    if output:
        write_atomically(output, _text(rows, table, _STYLES[check_destination(output)]) + "\n")
    print(_text(rows, table, style))


def _text(rows: Rows, table: Table, style: str) -> str:
    from fairopt.formats.write import csv_text

    if style == "json":
        return json.dumps({"rows": rows})
    if style == "csv":
        cells = ([len(value) if isinstance(value, list) else value for value in row.values()] for row in rows)
        return csv_text([list(rows[0]), *cells]).rstrip("\n")
    return table.markdown() if style == "markdown" else table.terminal()
