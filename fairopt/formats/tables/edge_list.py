"""Edge lists: two ids a row, and perhaps a value."""

from __future__ import annotations

from collections import Counter, defaultdict
from itertools import chain, count
from operator import itemgetter

import numpy as np

from fairopt.formats.options import Options
from fairopt.formats.tables.roles import Roles, find_roles
from fairopt.formats.text.headers import take_header
from fairopt.formats.text.numbers import is_number, parse_floats
from fairopt.formats.text.table import Table
from fairopt.problem.arrays import Ints
from fairopt.problem.building.draft import Draft, draft_from_pairs
from fairopt.problem.building.network import UNDECLARED, Declared
from fairopt.problem.colors import spells_missing
from fairopt.problem.errors import InputError, Way, listed, quoted
from fairopt.problem.ids import merge_float_ids
from fairopt.problem.messages import setting
from fairopt.problem.names import means_nobody
from fairopt.problem.questions import Question

_NO_VALUE = ("na", "nan", "null", "nil", "<na>", "#n/a")


def read_edge_list(table: Table, options: Options, declared: Declared = UNDECLARED) -> Draft:
    if table.doubtful or table.remarks:
        seconds = (cells[1] for cells in [*table.rows, *table.doubtful.values()] if cells[1:])
        table.settle_comments({*options.known, *seconds})
    table.skip_titles()
    table.drop_footer(options.known)
    if options.header is None and not table.has_header:
        _skip_count_line(table, options)
    names = take_header(table, options.header, options.known, options.columns) if table.rows else []
    if not table.rows:
        raise InputError("it lists no pairs, so there are no vertices.", "Give two ids on each row.", place=table.name)
    widest = max(2, len(names))
    if options.columns or (widest > 3 and not any(names)):  # a last column may be filled on a few rows only
        widest = max(widest, max(map(len, table.rows)))
    roles = find_roles(table, [*names, *[""] * (widest - len(names))], options)
    _fit_rows(table, roles, widest)

    ids, ends = _coded(table, roles.source.place, roles.target.place)
    if gaps := _gaps(ids, ends, options):
        ids, ends = _without_gaps(table, gaps, roles, options)
    ids, renumbered, notes = merge_float_ids(ids, options.known)
    first, second = renumbered[ends].reshape(-1, 2).T
    if roles.value:
        texts, coded = _coded(table, roles.value.place)
        exact = options.meaning.weighted or options.meaning.shifts or options.meaning.merge is not None
        values = parse_floats(texts, lambda code: table.where(int((coded == code).argmax())), exact=exact)[coded]
    else:
        values = np.ones(len(first), dtype=np.int8)
    draft = draft_from_pairs(ids, first, second, values, options.meaning, table.where, table.name, declared)
    draft.notes[:0], draft.origin = notes + _spelled_twice(ids), str(roles)
    draft.roles = {column.number: role for role, column in roles._asdict().items() if column}
    return draft


def _coded(table: Table, *columns: int) -> tuple[list[str], Ints]:
    """The distinct cells of some columns, in order of appearance, and each cell's place among them."""
    codes: defaultdict[str, int] = defaultdict(count().__next__)
    picked = map(itemgetter(*columns), table.rows)
    cells = chain.from_iterable(picked) if len(columns) > 1 else picked
    coded = np.fromiter(map(codes.__getitem__, cells), dtype=np.int64, count=len(columns) * len(table.rows))
    return list(codes), coded


def _fit_rows(table: Table, roles: Roles, width: int) -> None:
    needed = roles.source.place + 1 if roles.target.name else max(roles.source.place, roles.target.place) + 1
    if set(map(len, table.rows)) != {width}:
        for row, cells in enumerate(table.rows):
            if not needed <= len(cells) <= width:
                raise Question(
                    f"expected {width} cells, and found {len(cells)} ({listed(cells, 5)}).",
                    [Way({"id_column": 1}, "if it only lists people")] * (table.width == 1),
                    "For pairs, give two ids on every row. Put double quotes around a cell that holds the separator.",
                    place=table.where(row),
                )
            cells.extend([""] * (width - len(cells)))


def _gaps(ids: list[str], ends: Ints, options: Options) -> list[str]:
    """NA is an id like any other, except among numbers, or where several name it and it names no one."""
    texts = [vertex for vertex in ids if not is_number(vertex)]
    among_numbers = len(texts) < len(ids) and all(map(spells_missing, texts))
    gaps = texts if among_numbers and texts else [""] * ("" in texts)
    for vertex in (vertex for vertex in texts if vertex not in options.known and means_nobody(vertex)):
        sources, targets = np.count_nonzero(ends.reshape(-1, 2) == ids.index(vertex), axis=0)
        is_no_name = vertex.casefold() in ("nobody", "none", "n/a") or " " in vertex or not vertex.strip("-–?")
        gaps += [vertex] * bool(not sources and (is_no_name or (targets > 1 and vertex.casefold() in _NO_VALUE)))
    return gaps


def _without_gaps(table: Table, gaps: list[str], roles: Roles, options: Options) -> tuple[list[str], Ints]:
    """Once the user has named the columns, a row that names nobody only says that its first id is a vertex."""
    source, target = roles.source.place, roles.target.place
    lonely = [row for row, cells in enumerate(table.rows) if cells[source] in gaps or cells[target] in gaps]
    for row in (row for row in lonely if table.rows[row][source] in gaps or not options.columns):
        gap = next(cell for cell in (table.rows[row][source], table.rows[row][target]) if cell in gaps)
        way = Way({"columns": ",".join(str(p.number) for p in roles if p)}, "if such a row names nobody")
        doubt = f"an id is missing{f' ({quoted(gap)})' * bool(gap)}."
        raise Question(
            doubt, [way] * (table.rows[row][source] not in gaps), "A pair needs two.", place=table.where(row)
        )
    alone, gone = [table.rows[row][source] for row in lonely], set(lonely)
    table.notes.append(f"{table.where(lonely[0])}: {len(lonely)} row(s) from here on name nobody, and are no pair")
    table.rows = [cells for row, cells in enumerate(table.rows) if row not in gone]
    table.lines = [line for row, line in enumerate(table.lines) if row not in gone]
    ids, ends = _coded(table, source, target)
    return list(dict.fromkeys([*ids, *alone])), ends


def _spelled_twice(ids: list[str]) -> list[str]:
    uses = Counter(map(str.casefold, ids))
    twins = [vertex for vertex in ids if uses[vertex.casefold()] > 1] if len(uses) < len(ids) else []
    return [f"ids are text, so {listed(sorted(twins, key=str.casefold), 4)} are vertices of their own"] * bool(twins)


def _skip_count_line(table: Table, options: Options) -> None:
    """A first line `n m`, or `n n m`, where m pairs of at most n vertices follow."""
    first = table.rows[0] if table.rows else []
    if not (len(first) in (2, 3) and all(cell.isascii() and cell.isdecimal() and len(cell) < 10 for cell in first)):
        return
    n, pairs = int(first[0]), int(first[-1])
    if pairs != len(table.rows) - 1 or pairs < 2 or (len(first) == 3 and first[0] != first[1]):
        return
    ids = {cell for cells in table.rows[1:] for cell in cells[:2]}
    numbers = [int(cell) for cell in ids if cell.isascii() and cell.isdecimal() and len(cell) < 19]
    spans = len(numbers) == len(ids) and max(numbers) + (0 in numbers) == n
    is_no_pair = len(first) != len(table.rows[1]) or first[0] == first[1] or not ids.intersection(first[:2])
    if options.known:
        is_no_pair |= not set(first[:2]) <= set(options.known)
    if (len(ids) == n or spans or is_no_pair) and len(ids) <= n:
        if not is_no_pair and set(first[:2]) <= ids:
            raise Question(
                f"{quoted(' '.join(first))} could be a pair, or count the vertices and the pairs.",
                [Way({"header": False}, "if it is a pair"), Way({"header": True}, "if it counts")],
                place=table.where(0),
            )
        table.skip(1, f"the numbers of vertices and pairs ({setting(header=False)} reads it as a pair)")
