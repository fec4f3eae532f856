"""Tables with one row an item: features, and clusterings to agree with. A roster shares their ids and colors."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

import numpy as np

from fairopt.formats.options import Options
from fairopt.formats.tables.body import Body
from fairopt.formats.tables.colors import checked_colors
from fairopt.formats.tables.column import Column
from fairopt.formats.text.numbers import parse_values
from fairopt.problem.building.draft import Draft, draft_from_signs
from fairopt.problem.building.features import threshold_signs
from fairopt.problem.building.objectives.consensus import Consensus
from fairopt.problem.colors import spells_missing
from fairopt.problem.errors import InputError, listed
from fairopt.problem.given import color_key
from fairopt.problem.ids import checked_ids, numbered, plain_id
from fairopt.problem.limits import check_vertex_count
from fairopt.problem.messages import named
from fairopt.problem.questions import Question

_GAPS = frozenset(",NA,NaN,nan,?".split(","))


def row_ids(body: Body, options: Options) -> list[str]:
    """One for each row, as written. With no column of ids they are 0, 1, 2 and so on."""
    check_vertex_count(body.size, body.name)
    parts = body.id_columns
    body.check_rows(len(body.titles) if body.layout.header and len(parts) < body.widest else body.widest)
    return list(map(options.renamed, body.cells(*parts) if parts else numbered(body.size)))


def describe(draft: Draft, body: Body, ids: Sequence[str], options: Options, columns: Sequence[Column]) -> None:
    """Give the draft its colors, the roles of the columns, and what some `columns` say of each id."""
    draft.columns = body.by_id(ids, columns)
    for role in ("id_column", "similar", "dissimilar", "consensus", "color_column"):
        draft.roles |= {own.number: role.removesuffix("_column") for own in body.chosen(getattr(body.layout, role))}
    if body.color_columns:
        by_title = {column.label: _filled_down(body.cells(column), ids) for column in body.color_columns}
        draft.colors = checked_colors(by_title, ids, body.where, options.drop_uncolored, draft.notes)


def _filled_down(cells: list[str], ids: Sequence[str]) -> list[str]:
    """Of a person's several rows, the first may be the only one with a color."""
    first = dict(zip(reversed(ids), reversed(cells)))
    return [cell or first[vertex] for vertex, cell in zip(ids, cells)]


def read_features(body: Body, options: Options) -> Draft:
    meaning, features = options.meaning, body.chosen(body.layout.columns)
    assert meaning.theta is not None
    if not features:
        raise InputError(
            "no column holds features.", f"Give columns of numbers, or leave out {named('theta')}.", place=body.name
        )
    ids = _distinct_ids(body, options)
    rows = list(zip(*map(body.cells, features)))
    if gaps := [row for row, cells in enumerate(rows) if not _GAPS.isdisjoint(cells)]:
        way = body.without_rows(gaps, f"if the {len(gaps)} row(s) with gaps can be left out")
        raise Question("a value is missing.", [way], f"Or choose with {named('columns')}.", place=body.where(gaps[0]))
    cells = list(chain(*rows))
    values = parse_values(cells, lambda at: body.where(at // len(features)), exact=True)
    signs, notes = threshold_signs(np.array(values, dtype=np.float64).reshape(len(ids), -1), meaning.theta)
    draft = draft_from_signs(ids, signs, meaning)
    draft.notes[:0] = notes
    has_labels = any(body.titles) and len(features) + len(body.id_columns) < len(body.names)
    return _of_items(draft, f"{len(features)} features", body, options, body.columns * has_labels)


def read_consensus(body: Body, options: Options) -> Draft:
    clusterings = body.chosen(body.layout.consensus)
    if not clusterings:
        raise InputError("no column holds a clustering.", "Give one column of labels for each.", place=body.name)
    labels = (
        [None if spells_missing(cell) else color_key(plain_id(cell)) for cell in body.cells(column)]
        for column in clusterings
    )
    draft = Draft.of_objective(_distinct_ids(body, options), Consensus.of(labels))
    if noisy := [column.label for column in clusterings if "-1" in column.distinct]:
        draft.notes.append(f"in {listed(noisy)}, -1 is a cluster like any other; empty those cells if it means noise")
    return _of_items(draft, "clusterings", body, options, body.columns)


def _distinct_ids(body: Body, options: Options) -> list[str]:
    ids = row_ids(body, options)
    if "" in ids:
        raise InputError("the id is missing.", "Give each row one.", place=body.where(ids.index("")))
    return checked_ids(ids, len(ids), body.name)


def _of_items(draft: Draft, content: str, body: Body, options: Options, columns: Sequence[Column]) -> Draft:
    parts = body.id_columns
    draft.named = bool(parts)
    draft.origin = f"{content}, with ids from {Column.joined(parts).title}" if parts else content
    describe(draft, body, draft.ids, options, columns)
    return draft
