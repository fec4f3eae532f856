"""Color tables: an id and colors on each row."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from fairopt.formats.tables.colors import Colors, checked_colors
from fairopt.formats.tables.people_table import columns_by_id, skip_extra_headers
from fairopt.formats.text.headers import find_column, several_candidates
from fairopt.formats.text.numbers import is_number
from fairopt.formats.text.table import Table
from fairopt.formats.text.vocabulary import COLOR_NAMES, GROUP_NAMES, ID_NAMES, REMARKS, key, name_parts
from fairopt.problem.building.draft import Draft
from fairopt.problem.errors import InputError, listed, quoted
from fairopt.problem.given import color_key
from fairopt.problem.ids import plain_id
from fairopt.problem.names import People

_HEADER_ROWS = 12
_ID_COLUMNS = 5  # ids are looked for this far to the right, before the graph is known


def table_ids(table: Table) -> set[str]:
    """Whatever may be an id here, before the graph is known: the first column, and any other without repeats."""
    rows = [*table.rows, *table.doubtful.values()]
    ids = {cells[0] for cells in rows}
    for column in range(1, min(table.width, _ID_COLUMNS)):
        values = [cells[column] for cells in rows if len(cells) > column]
        if len(set(values)) == len(values):
            ids.update(values)
    for parts in filter(None, map(name_parts, rows[:_HEADER_ROWS])):
        halves = [[cells[c] for c in parts] for cells in rows if len(cells) > max(parts)]
        ids = (ids - {half for pair in halves for half in pair}) | set(map(" ".join, halves))
    return {vertex for vertex in ids if key(vertex) not in ID_NAMES}


def colors_from_table(table: Table, draft: Draft, wanted: Sequence[str | int] | None, drop: bool) -> Colors | None:
    """Each id's groups, unless none are wanted. Where the graph's vertices have no names, they take the table's."""
    known = set(draft.ids)
    table.settle_comments(known)
    table.skip_titles()
    table.drop_footer(known)
    if not any(str(name).strip().isdecimal() for name in wanted or ()):  # numbers count the empty columns too
        table.drop_empty_columns()
    if not table.rows:
        raise InputError("there are no rows.", "Give an id and a color on each.", place=table.name)
    if table.width == 1 and not draft.named and len(table.rows) - len(draft.ids) in (0, 1):
        table.skip(len(table.rows) - len(draft.ids), "a header")
        return checked_colors({"": [cells[0] for cells in table.rows]}, draft.ids, table.where, drop, table.notes)
    names = _take_header(table, known, wanted or ())
    for row, cells in enumerate(table.rows):
        if len(cells) > len(names) or len(names) < 2:
            raise InputError(
                f"expected {max(2, len(names))} cells, and found {len(cells)} ({listed(cells, 5)}).",
                "Give an id and a color, and put double quotes around a cell that holds the separator.",
                place=table.where(row),
            )
    columns = table.columns(len(names))
    chosen = list(dict.fromkeys(find_column(name, names, table.name) for name in wanted or ()))
    parts = [_id_column(names, columns, known, chosen, table.name)]
    if (halves := name_parts(names)) and not known <= set(columns[parts[0]]):
        parts = list(halves) if parts[0] in halves or known.isdisjoint(columns[parts[0]]) else parts
    ids = _matched(draft, [" ".join(filter(None, row)) for row in zip(*(columns[c] for c in parts))], table)
    for title, by_id in columns_by_id(names, columns, ids).items():
        own = {vertex: cell for vertex, cell in draft.columns.get(title, {}).items() if cell}
        draft.columns[title] = {**by_id, **own}
    if wanted is None:
        return None
    chosen = chosen or [_only_candidate(table, names, columns, parts)]
    return checked_colors({names[c] or str(c + 1): columns[c] for c in chosen}, ids, table.where, drop, table.notes)


def _matched(draft: Draft, names: list[str], table: Table) -> list[str]:
    """The table's ids as the graph spells them."""
    known = set(draft.ids)
    ids = [vertex if vertex in known else plain_id(vertex) for vertex in names]
    ids = ids if known.intersection(ids) - set(names) else names
    if "" in ids:
        raise InputError("the id is missing.", "Give one on every row.", place=table.where(ids.index("")))
    if not draft.named and not known <= set(ids) and len(set(ids)) == len(ids) == len(known):
        are_numbers = any(set(ids) == {str(first + v) for v in range(len(ids))} for first in (0, 1))
        draft.ids = sorted(ids, key=int) if are_numbers else list(ids)
        table.notes.append(f"the graph's rows have no labels, so they take the ids of {table.name}, in order")
        return ids
    lacking, spare = sorted(known.difference(ids)), sorted(set(ids) - known)
    in_graph, in_table = People(draft.ids), People(ids)
    links = {(name, in_graph.find(name)) for name in spare if lacking} | {(in_table.find(v), v) for v in lacking}
    links = {(name, vertex) for name, vertex in links if name in spare and vertex in lacking}
    uses = Counter(end for link in links for end in link)
    meant = {str(name): str(vertex) for name, vertex in sorted(links) if uses[name] == uses[vertex] == 1}
    if meant:
        table.notes.append(f"{table.name}: {listed(meant, 4)} read as {listed(meant.values(), 4)}")
    return [meant.get(name, name) for name in ids]


def _take_header(table: Table, known: set[str], wanted: Sequence[str | int]) -> list[str]:
    """The columns' names, which are empty without a header."""
    words = ID_NAMES | GROUP_NAMES | {key(str(name)) for name in wanted if not str(name).isdecimal()}
    found: int | None = 0 if table.has_header else None
    for row, cells in enumerate(table.rows[: 0 if table.has_header else _HEADER_ROWS]):
        if known.intersection(cells[:1]) and key(cells[-1]) not in GROUP_NAMES:
            break
        if len(cells) >= table.width and words.intersection(map(key, cells)) and _stands_alone(table, row):
            found = row
    if found is None:
        first = table.rows[0]
        numeric = not is_number(first[0]) and all(is_number(cells[0]) for cells in table.rows[1:])
        if (
            len(table.rows) < 2
            or first[0] in known
            or not (numeric or (_stands_alone(table, 0) and not is_number(first[0])))
        ):
            return [""] * max(table.width, 0)
    table.skip(found or 0, "a title")
    names = table.rows[0]
    table.skip(1, "a header" if found is None else "")
    if not any(known.intersection(cells) for cells in table.rows[:1]):
        skip_extra_headers(table)
    for row, cells in enumerate(table.rows):
        if cells == names:
            raise InputError("the header is repeated.", "Remove this row.", place=table.where(row))
    return names


def _stands_alone(table: Table, row: int) -> bool:
    """Whether none of a row's would-be colors is another row's too."""
    cells = table.rows[row]
    others = (other for other in table.rows[row + 1 :] if other != cells)
    return not any(a and color_key(a) == color_key(b) for other in others for a, b in zip(cells[1:], other[1:]))


def _id_column(names: list[str], columns: list[list[str]], known: set[str], chosen: list[int], where: str) -> int:
    """The column that holds most of the graph's ids. On a tie, one that is called so; then the first."""
    free = [c for c in range(len(names)) if c not in chosen and any(columns[c]) and key(names[c]) not in COLOR_NAMES]
    if not free or (chosen == [0] and known and known <= set(columns[0]) and not known <= set(columns[free[0]])):
        raise InputError("the color column holds the ids. Column numbers start at 1; choose another.", place=where)
    if not any(names) and 0 in free and not known.isdisjoint(columns[0]):
        free = [c for c in free if c == 0 or len(set(columns[c])) == len(columns[c])]
    return max(free, key=lambda c: (len(known.intersection(columns[c])), key(names[c]) == "id", bool(names[c]), -c))


def _only_candidate(table: Table, names: list[str], columns: list[list[str]], id_columns: list[int]) -> int:
    candidates = [c for c in range(len(names)) if c not in id_columns and (any(columns[c]) or len(names) == 2)]
    candidates = [c for c in candidates if names[c] or c] or candidates  # not an unnamed index on the left
    plausible = [c for c in candidates if key(names[c]) not in REMARKS] or candidates
    chosen = [c for c in candidates if key(names[c]) in COLOR_NAMES] or plausible
    if len(chosen) != 1:
        options: dict[str | int, list[str]] = {names[c] or c + 1: columns[c] for c in chosen}
        raise (
            several_candidates(table.name, options)
            if chosen
            else InputError("every color is missing.", "Fill them in.", place=table.name)
        )
    if len(candidates) > 1:
        table.notes.append(f"{table.name}: the colors are the column {quoted(names[chosen[0]])}")
    return chosen[0]
