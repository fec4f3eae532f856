"""The layout of a table that holds a graph. Each kind that the options allow makes its proposals."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from fairopt.formats.options import Options
from fairopt.formats.tables.guessing import edges, items, matrix, roster
from fairopt.formats.tables.guessing.frame import framed
from fairopt.formats.tables.guessing.keys import best_key
from fairopt.formats.tables.guessing.proposals import STATED, Proposal
from fairopt.formats.text.table import Table
from fairopt.formats.text.vocabulary import are_counted
from fairopt.problem.limits import MAX_VERTICES

_SQUARE_BY_DESIGN = 20  # rows, from which no other kind of table is square
_STATED = {"roster": roster.stated_roster, "features": items.stated_features, "consensus": items.stated_consensus}


def propose_graph(table: Table, options: Options) -> Iterator[Proposal]:
    stated, kind = options.stated, options.kind
    if kind == "features" and len(stated.columns) == 3 and not (stated.format or stated.id_column):
        body = framed(table, stated, options.known)
        ends, has_names = body.chosen(stated.columns[:2]), any(c.is_text and c.is_key for c in body.filled)
        if all(end.is_text or (end.whole_numbers and not has_names) for end in ends):
            kind = "edges"  # two columns of ids, and one of values to rank
    if kind == "features" and stated.header is None and are_counted(table.rows[0][:3]) and table.width > 2:
        stated = replace(stated, header=True)
    matrices = list(matrix.propose_matrix(table, options)) if kind in (None, "matrix", "triangle") else []
    yield from matrices
    if kind in ("matrix", "triangle") or (matrices and len(table.rows) > _SQUARE_BY_DESIGN):
        return
    frame = partial(framed, table, stated, options.known)
    body = frame(is_usually_titled=kind in _STATED, has_lone_ids=kind == "adjacency")
    if not body.rows:
        return
    if kind in _STATED:
        yield from _STATED[kind](body, options)
        return
    if kind == "adjacency":
        yield Proposal(body, kind, {}, STATED)
        return
    is_short = body.size <= MAX_VERTICES and not stated.columns
    key = best_key(body, options.renames) if is_short else None
    yield from edges.propose_edges(body, key, options)
    if kind is None and is_short:
        yield from roster.propose_names(body, options)
        if not body.layout.header:
            yield from edges.propose_adjacency(frame(has_lone_ids=True))
            if (titled := frame(is_usually_titled=True)).layout.header:
                body, key = titled, best_key(titled, options.renames)
        if key and key.naming:
            yield from roster.propose_choices(body, key)
        if key and not options.meaning.shifts:
            yield from roster.propose_class_list(body, key)
        yield from items.propose_consensus(body, key)
        yield from items.propose_features(body, key)
