"""KONECT's edge lists, whose first line says what they are: `% sym unweighted`, say."""

from __future__ import annotations

import re
from dataclasses import replace

from fairopt.formats.options import Options
from fairopt.formats.tables.body import Body
from fairopt.formats.tables.layout import Layout
from fairopt.formats.tables.reading.edges import read_edges
from fairopt.formats.text.delimited import text_table
from fairopt.formats.text.source import Source
from fairopt.problem.building.draft import Draft
from fairopt.problem.building.network import Declared
from fairopt.problem.errors import InputError, OptionError, Place
from fairopt.problem.messages import setting

_HEADER = re.compile(r"\s*%[ \t]*(sym|asym|bip)\b[ \t]*(\w*)[ \t]*(\w*)[ \t]*\n")


def looks_like_konect(source: Source) -> bool:
    return bool(_HEADER.match(source.text[:1_000]))


def read_konect(source: Source, options: Options) -> Draft:
    """The columns are two ids, a value and a time. Under `bip` each column has ids of its own."""
    header = _HEADER.match(source.text[:1_000])
    if not header:
        raise OptionError(
            "it should be like '% sym unweighted'.",
            f"Add that, or use {setting(format='edges')}.",
            place=Place(source.name, 1),
        )
    if header[2] == "dynamic" and not options.meaning.merge:
        raise OptionError(
            "its pairs come and go.",
            f"Give {setting(merge='sum')} for those that remain.",
            place=Place(source.name, 1),
        )
    table, is_bipartite = text_table(source), header[1] == "bip"
    promised = re.match(r"%[ \t]*(\d{1,18})[ \t]+(\d{1,18})[ \t]+\d+[ \t]*\n", source.text[header.end() :][:100])
    if promised and len(table.rows) < int(promised[1]):
        raise InputError(
            f"{source.name}, line 2: it promises {promised[1]} pairs, and has {len(table.rows)}.", "Get the whole file."
        )
    for cells in table.rows:
        cells[:] = " ".join(cells).split()  # tabs and spaces are mixed
        if is_bipartite and len(cells) > 1:
            cells[:2] = f"left:{cells[0]}", f"right:{cells[1]}"
        if len(cells) == 2:
            cells.append("1")
    declared = Declared(header[1] == "asym", header[2] == "positive" or header[2].startswith("multi"))
    if not table.rows:
        raise InputError("it lists no pairs, so there are no vertices.", "Get the whole file.", place=source.name)
    layout = Layout("edges", header=False, skip_rows={0: ""}, columns=options.stated.columns or (1, 2, 3))
    if promised:  # its count of the vertices stands above the pairs, as in any other list of them
        table = replace(table, rows=[[promised[2], str(len(table.rows))], *table.rows], lines=[0, *table.lines])
    body = Body(table, layout)
    draft = read_edges(body, replace(options, stated=layout), declared)
    draft.notes += body.notes
    if is_bipartite:
        draft.notes.append(
            f"{source.name}: it is bipartite, so the first column's ids start left:, the second's right:"
        )
    return draft
