"""A table of text, for the terminal, Markdown or LaTeX."""

from __future__ import annotations

import re
import shutil
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple, get_args

from fairopt.formats.writing.write import csv_text
from fairopt.problem.choices import TableStyle
from fairopt.problem.errors import require_choice
from fairopt.rendering.text import printable

Rows = Sequence[Mapping[str, Any]]
_LATEX = str.maketrans(
    {mark: "\\" + mark for mark in "&%$#_{}"}
    | {mark: f"{{{mark}}}" for mark in "[*"}  # after a line's end, either would be its argument
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": "$<$", ">": "$>$", "≥": r"$\geq$", "∞": r"$\infty$"}
)


class Table(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1  # the others hold numbers, and are set flush right
    has_blocks: bool = False  # whether the first column names each block of rows, in its first row
    note: str = ""  # fairopt's own words, which stand under it

    def text(self, style: str, records: Rows) -> str:
        """CSV has all the keys of the `records` that the table was made from."""
        require_choice("table style", style, get_args(TableStyle))
        if style == "csv":
            cells = ([len(value) if isinstance(value, list) else value for value in row.values()] for row in records)
            return csv_text([list(records[0]), *cells]).rstrip("\n")
        return {"markdown": self.markdown, "latex": self.latex, "terminal": self.terminal}[style]()

    def terminal(self) -> str:
        """In a narrow one, the name of each block gets a line in place of a column."""
        from rich import box, console, table, text

        width = max(60, shutil.get_terminal_size((200, 24)).columns)
        columns = zip_longest(self.header, *self.rows, fillvalue="")
        is_narrow = sum(2 + max(map(len, column)) for column in columns) > width + 2
        if self.has_blocks and is_narrow:
            lines = (([f"{row[0]}:"] if row[0] else [], row[1:]) for row in self.rows)
            return Table(self.header[1:], [line for both in lines for line in both if line], note=self.note).terminal()
        built = table.Table(
            box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0 if is_narrow else 1, 0, 0)
        )
        for column, name in enumerate(self.header):
            built.add_column(
                text.Text(printable(name)), justify="left" if column < self.text_columns else "right", overflow="fold"
            )
        for row in self.rows:
            built.add_row(*(text.Text(printable(cell)) for cell in row))  # Text is never read as markup
        screen = console.Console(width=width, color_system=None)
        with screen.capture() as captured:
            screen.print(built)
        return "\n".join(line.rstrip() for line in (captured.get() + self.note).splitlines())

    def markdown(self) -> str:
        rule = ["---" if column < self.text_columns else "--:" for column in range(len(self.header))]
        escaped = [
            [re.sub(r"([\\`*_|<>\[\]$&~])", r"\\\1", " ".join(printable(cell).split())) for cell in row]
            for row in (self.header, *self.rows)
        ]
        body = "\n".join(f"| {' | '.join(row)} |" for row in (escaped[0], rule, *escaped[1:]))
        return f"{body}\n\n{self.note}".rstrip()

    def latex(self) -> str:
        """A tabular, for the package booktabs."""
        first = int(self.has_blocks)  # the name of a block gets a line of its own, since a page is narrow
        alignment = "l" * (self.text_columns - first) + "r" * (len(self.header) - self.text_columns)
        header, *rows = (
            [" ".join(printable(cell).split()).translate(_LATEX) for cell in row] for row in (self.header, *self.rows)
        )
        lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule", " & ".join(header[first:]) + r" \\", r"\midrule"]
        for row in rows:
            if first and row[0]:
                name = row[0].replace(" ", f" {header[0]} ", 1)  # as in "24 instances with n = 12"
                lines.append(rf"\addlinespace \multicolumn{{{len(alignment)}}}{{l}}{{\emph{{{name}}}}} \\")
            lines.append(" & ".join(row[first:]) + r" \\")
        lines.append(r"\bottomrule")
        if self.note:
            lines.append(rf"\multicolumn{{{len(alignment)}}}{{l}}{{\footnotesize {self.note}}} \\")
        return "\n".join([*lines, r"\end{tabular}"])


def number(value: float | None, decimals: int | None = None) -> str:
    """A number with fixed decimals, or with up to two; a dash for none."""
    if value is None:
        return "-"
    return f"{value:.2f}".rstrip("0").rstrip(".") if decimals is None else f"{value:.{decimals}f}"
