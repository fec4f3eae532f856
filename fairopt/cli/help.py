"""The layout of `--help`: options under headings, and an example at the end."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import click

_FIRST = "Options"


class Option(click.Option):
    def __init__(self, *arguments: Any, heading: str = _FIRST, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self.heading = heading


class Command(click.Command):
    """Its `epilog` has one example a line."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: defaultdict[str, list[tuple[str, str]]] = defaultdict(list, {_FIRST: []})
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                sections[getattr(parameter, "heading", _FIRST)].append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        examples = (self.epilog or "").splitlines()
        with formatter.section("Examples" if len(examples) > 1 else "Example"):
            for example in examples:
                formatter.write(f"  {example}\n")


def under(heading: str) -> dict[str, Any]:
    """The keywords for `click.option` that put it under this heading."""
    return {"cls": Option, "heading": heading}


OUTPUT, LIMITS, METHOD = under("What to write"), under("Limits and seeds"), under("How to solve")
RULES, MEANING, READING = under("Rules beyond fairness"), under("What the pairs mean"), under("How to read the files")
LAYOUT = under("What the table is")
