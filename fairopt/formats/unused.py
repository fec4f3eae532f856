"""An option that the user gave is used, or a note says that it was not. Where that could misread, it is refused."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fairopt.formats.containers import GraphFile, is_binary
from fairopt.formats.options import options_of
from fairopt.formats.text.source import Source
from fairopt.problem.building.draft import Draft
from fairopt.problem.errors import OptionError, quoted
from fairopt.problem.given import several
from fairopt.problem.messages import named

_OF_TABLES = ("columns", "similar", "dissimilar", "consensus", "skip_rows", "transpose")
_WITH_ATTRIBUTES = ("gml", "graphml", "json")
_WITH_SHEETS = ("xlsx", "npz", "mat", "pajek", "dl")


def unused_options(
    given: Mapping[str, Any],
    graph: GraphFile,
    sources: Sequence[Source],
    draft: Draft,
    *,
    has_color_table: bool,
    has_colors: bool,
) -> Iterator[str]:
    """The notes on them."""
    said = {name for name, value in given.items() if several(value) and (value is not False or name == "header")}
    kind, roles = graph.read_as, set(draft.roles.values())
    for name in (name for name in _OF_TABLES if name in said and not graph.was_a_table):
        if (name, kind) != ("columns", "konect"):
            raise OptionError(
                f"a file of the format {kind} is no table, so {named(name)} cannot be followed.",
                "Leave that out.",
                place=graph.source.name,
            )
    if (
        given["weight"] not in (None, 0, "0")
        and kind not in _WITH_ATTRIBUTES
        and ("value" not in roles or "columns" in said)
    ):
        raise OptionError(
            f"{named('weight')} fits no attribute or column here.", "Leave it out.", place=graph.source.name
        )
    if "color_ids" in said and not has_color_table:
        raise OptionError(f"{named('color_ids')} is about a table of colors.", f"Give one with {named('colors')}.")
    are_binary = [source.is_workbook or is_binary(source) for source in sources]
    has_no_values = "value" not in roles and not roles.isdisjoint({"source", "id"}) and "merge" not in said
    reasons = {
        "sheet": kind not in _WITH_SHEETS and "the file has no sheets",
        "color_sheet": not (has_color_table and are_binary[-1]) and "no workbook holds the colors",
        "header": not graph.was_a_table and "the file is no table",
        "drop_uncolored": not has_colors and "there are no colors",
        "unknown_names": "id" not in roles
        and "matrix" not in draft.origin
        and not has_color_table
        and "no column names people who have rows",
        "weighted": has_no_values and "no column holds values",
    }
    for name, reason in reasons.items():
        if reason and name in said:
            yield f"{named(name)} was not used, since {reason}"
    if sources[0].encoding and all(are_binary):
        yield f"{named('encoding')} was not used, since no file is text"
    for old in options_of(given).renames:
        if not any(are_binary) and not any(old in source.text for source in sources):
            yield f"{named('rename')} found no {quoted(old)} in the graph or its colors"
