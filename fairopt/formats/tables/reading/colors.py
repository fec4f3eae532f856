"""Color tables: colors beside an id, in the order of the vertices, or with a group and its members on each row."""

from __future__ import annotations

from collections import Counter, defaultdict

from fairopt.formats.options import Options
from fairopt.formats.tables.body import Body
from fairopt.formats.tables.colors import Colors, checked_colors
from fairopt.problem.building.draft import Draft
from fairopt.problem.errors import InputError, Way, listed
from fairopt.problem.ids import are_numbered, by_position, plain_id
from fairopt.problem.names import People
from fairopt.problem.questions import Question


def read_colors(body: Body, draft: Draft, options: Options) -> Colors | None:
    """Each id's groups, unless none are wanted. Where the graph's vertices have no names, they take the table's."""
    parts, chosen = body.id_columns, body.color_columns
    if body.layout.format == "groups":
        groups = defaultdict[str, tuple[str, ...]](tuple)
        for line, cells in zip(body.table.lines, body.rows):
            name, *members = cells if chosen else [str(line), *cells]
            for member in filter(None, members):
                groups[options.renamed(member)] += (name,)
        return dict(groups)
    if set(parts) & set(chosen):
        raise InputError(
            "the color column holds the ids.", "Column numbers start at 1; choose another.", place=body.name
        )
    body.check_rows(len(body.titles) if body.layout.header else body.widest)
    if parts and (nameless := [row for row, name in enumerate(body.cells(*parts)) if not name]):
        if not options.ignores_unknown:
            way = Way({"unknown_names": "ignore"}, f"if the {len(nameless)} row(s) with no id can be left out")
            raise Question("the id is missing.", [way], place=body.where(nameless[0]))
        body.note(f"{len(nameless)} row(s) have no id, and were left out")
        body = body.skipping({body.table.lines[row]: "" for row in nameless})
    if parts:
        ids = _matched(body, draft, list(map(options.renamed, body.cells(*parts))))
    else:
        ids = by_position(draft.ids, body.size, body.name, draft.has_order)
        body.note(f"its rows are the vertices {listed(ids, 3)}, in that order")
    for title, by_id in body.by_id(ids, body.columns).items():
        own = {vertex: cell for vertex, cell in draft.columns.get(title, {}).items() if cell}
        draft.columns[title] = {**by_id, **own}
    by_title = {column.label if body.layout.header else str(column.number): body.cells(column) for column in chosen}
    return checked_colors(by_title, ids, body.where, options.drop_uncolored, draft.notes) if chosen else None


def _matched(body: Body, draft: Draft, names: list[str]) -> list[str]:
    """The table's ids as the graph spells them."""
    known = set(draft.ids)
    ids = [vertex if vertex in known else plain_id(vertex) for vertex in names]
    ids = ids if known.intersection(ids) - set(names) else names
    if not draft.named and not known <= set(ids) and len(set(ids)) == len(ids) == len(known):
        draft.ids = sorted(ids, key=int) if are_numbered(ids) else list(ids)
        body.note("the graph's rows have no labels, so they take the ids of this table, in order")
        return ids
    lacking, spare = known.difference(ids), set(ids) - known
    in_graph, in_table = People(draft.ids), People(ids)
    links = {(name, in_graph.find(name)) for name in spare if lacking} | {(in_table.find(v), v) for v in lacking}
    links = {(name, vertex) for name, vertex in links if name in spare and vertex in lacking}
    uses = Counter(end for link in links for end in link)
    meant = {str(name): str(vertex) for name, vertex in sorted(links) if uses[name] == uses[vertex] == 1}
    if meant:
        body.note(f"{listed(meant, 4)} read as {listed(meant.values(), 4)}")
    return [meant.get(name, name) for name in ids]
