"""A table of text, for the terminal, Markdown or LaTeX."""

from __future__ import annotations

import re
import shutil
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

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

    def terminal(self) -> str:
        from rich import box, console, table, text

        built = table.Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for column, name in enumerate(self.header):
            built.add_column(
                text.Text(printable(name)), justify="left" if column < self.text_columns else "right", overflow="fold"
            )
        for row in self.rows:
            built.add_row(*(text.Text(printable(cell)) for cell in row))  # Text is never read as markup
        screen = console.Console(width=max(60, shutil.get_terminal_size((200, 24)).columns), color_system=None)
        with screen.capture() as captured:
            screen.print(built)
        return "\n".join(line.rstrip() for line in captured.get().splitlines())

    def markdown(self) -> str:
        rule = ["---" if column < self.text_columns else "--:" for column in range(len(self.header))]
        escaped = [
            [re.sub(r"([\\`*_|<>\[\]$&~])", r"\\\1", " ".join(printable(cell).split())) for cell in row]
            for row in (self.header, *self.rows)
        ]
        return "\n".join(f"| {' | '.join(row)} |" for row in (escaped[0], rule, *escaped[1:]))

    def latex(self) -> str:
        """A tabular, for the package booktabs."""
        alignment = "l" * self.text_columns + "r" * (len(self.header) - self.text_columns)
        header, *rows = (
            " & ".join(" ".join(printable(cell).split()).translate(_LATEX) for cell in row) + r" \\"
            for row in (self.header, *self.rows)
        )
        body = [r"\toprule", header, r"\midrule", *rows, r"\bottomrule"]
        return "\n".join([rf"\begin{{tabular}}{{{alignment}}}", *body, r"\end{tabular}"])


def number(value: float | None, decimals: int | None = None) -> str:
    """A number with fixed decimals, or with up to two; a dash for none."""
    if value is None:
        return "-"
    return f"{value:.2f}".rstrip("0").rstrip(".") if decimals is None else f"{value:.{decimals}f}"
