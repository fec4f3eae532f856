"""Proposals for a table of colors: how its rows find their vertices, and which columns could hold the colors."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace

from fairopt.formats.tables.body import Body
from fairopt.formats.tables.column import Column, called
from fairopt.formats.tables.guessing.frame import framed
from fairopt.formats.tables.guessing.proposals import DECISIVE, Proposal
from fairopt.formats.tables.layout import Layout
from fairopt.formats.text.table import Table
from fairopt.formats.text.vocabulary import COLOR_NAMES, ID_NAMES, REMARKS, title_key
from fairopt.problem.building.draft import Draft
from fairopt.problem.errors import InputError
from fairopt.problem.ids import are_numbered, plain_id

_ID_COLUMNS = 5  # ids are looked for this far to the right, before the graph is known
_FEWEST_ROWS = 3  # up to which a column is unique by chance


def possible_ids(table: Table, stated: Layout) -> set[str]:
    """Whatever may be an id here, before the graph is known: the first column, and any other without repeats."""
    body = framed(table, stated, ())
    unique = [[c] for c in body.filled[:_ID_COLUMNS] if (c.is_key or not c.place) and c not in body.name_halves]
    candidates = [body.id_columns] if stated.id_column else [body.name_halves, *unique]
    ids = {cell for parts in candidates if parts and body.widest > 1 for cell in body.cells(*parts)}
    ids.update(cells[0] for cells in table.commented_rows.values())
    return {vertex for vertex in ids if vertex and title_key(vertex) not in ID_NAMES}


def propose_colors(table: Table, stated: Layout, draft: Draft, known: set[str]) -> Iterator[Proposal]:
    """`known` has every way to write one of the graph's ids."""
    n = len(draft.ids)
    body = framed(table, stated, known if table.width > 1 else (), is_usually_titled=True)
    if table.width == 1 and len(table.rows) - n in (0, 1) and table.rows[0] not in table.rows[1:]:
        body = Body(table, replace(stated, header=len(table.rows) > n))
    if not body.rows:
        raise InputError("there are no rows.", "Give an id and a color on each.", place=table.name)
    if stated.format == "groups" or (not stated.id_column and _lists_groups(table, known)):
        body = Body(table, replace(stated, header=False))
        names = [column for column in body.filled[:1] if column.share_known(known) <= 0.5]
        yield Proposal(body, "groups", {"color_column": names}, {"each row lists the members of a group": DECISIVE})
        return
    free = body.besides(called(body.filled, COLOR_NAMES))
    if stated.id_column or body.widest == 1 or not free:
        yield _with_ids(body, body.id_columns)
        return

    def covered(parts: list[Column]) -> int:
        cells = body.cells(*parts)
        return len(known.intersection(cells) or known.intersection(map(plain_id, cells)))

    candidates = [body.name_halves, *([column] for column in free if column.is_key or column.name or not column.place)]
    parts = max(
        filter(None, candidates),
        key=lambda own: (
            covered(own),
            own != body.color_columns,
            len(own),
            own[0].is_called({"id"}),
            bool(own[0].name),
            -own[0].place,
        ),
        default=free[:1],
    )
    own = Column.joined(parts)
    holds_names = own.is_key and not own.is_measure and (not draft.named or (own.is_text and covered(parts)))
    if covered(parts) >= n or body.size != n or holds_names or not are_numbered(draft.ids):
        yield _with_ids(body, parts)
    elif draft.named:
        doubt = f"no column holds all of the graph's ids, but there is a row for each of its {n:,} vertices"
        needs = {"id_column": None, "color_ids": "position"}
        yield replace(_with_ids(body, []), doubt=doubt, when="if the rows are the vertices, in order", needs=needs)
    else:
        yield _with_ids(body, [])


def _lists_groups(table: Table, known: Collection[str]) -> bool:
    """Rows of unequal length whose later cells are vertices, none of them twice. Most vertices start no row."""
    if len(set(map(len, table.rows)) - {1}) < 2 or 2 * sum(cells[0] in known for cells in table.rows) > len(known):
        return False
    members = [cell for cells in table.rows for cell in cells[1:]]
    are_vertices = 4 * sum(cell in known for cell in members) > 3 * len(members)
    return are_vertices and all(len(set(cells)) == len(cells) for cells in table.rows)


def _with_ids(body: Body, parts: list[Column]) -> Proposal:
    """Colors sort the vertices into groups, so a column with a value for each row is none, unless nothing else is."""
    others = [c for c in body.besides(parts) if (c.name or c.place or not parts) and not c.is_called(REMARKS)]
    repeating = [c for c in others if len(c.distinct) < sum(map(bool, c.cells)) or len(c.cells) <= _FEWEST_ROWS]
    colors = called(others, COLOR_NAMES) or repeating or body.besides(parts) or body.columns[1:]
    return Proposal(body, "colors", {"id_column": parts}, {"it has the graph's vertices": DECISIVE}, colors=colors)
