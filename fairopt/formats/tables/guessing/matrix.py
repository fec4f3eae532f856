"""Proposals that a table is a matrix: which rows are titles or totals, and where its labels are."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from fairopt.formats.options import Options
from fairopt.formats.tables.body import Body
from fairopt.formats.tables.column import Column
from fairopt.formats.tables.guessing.frame import is_framed, with_footer, without_extra_header
from fairopt.formats.tables.guessing.proposals import DECISIVE, Proposal
from fairopt.formats.tables.guessing.values import as_distances
from fairopt.formats.tables.reading.matrix import owners
from fairopt.formats.text.numbers import is_number, is_value
from fairopt.formats.text.table import Table
from fairopt.formats.text.vocabulary import DISTANCES, TOTALS, are_counted, title_key, usual_ends
from fairopt.problem.colors import spells_missing
from fairopt.problem.ids import are_numbered
from fairopt.problem.names import People

_TITLE_ROWS = 4
_MATCHED = 0.6  # share of the rows that must have a column of their own
_JUDGED = 20  # columns that are tried as labels, or whose values are looked at
_SQUARE_BY_CHANCE = 6  # rows; a list of pairs seldom has more columns
_NEARLY_ALL = 0.9  # share of the pairs that would be similar, from which zero cannot be the threshold


def propose_matrix(table: Table, options: Options) -> Iterator[Proposal]:
    """Those with the fewest rows of titles."""
    stated, widest = options.stated, max(map(len, table.rows[: _TITLE_ROWS + 1] + table.rows[-2:]))
    if len(table.rows) > 2 * widest + _TITLE_ROWS:
        return
    rest, skipped = table.without(stated.skip_rows), with_footer(table, stated, options.known)
    # A last row of totals may have a column of that name too. A vertex of that name has the diagonal's value.
    if rest.rows[3:] and title_key(rest.rows[-1][0]) in TOTALS and not is_framed(stated):
        if rest.rows[1][1:2] != rest.rows[-1][len(rest.rows) - 1 :]:
            skipped[rest.lines[-1]] = "totals"
    for line, cells in zip(rest.lines[:_TITLE_ROWS], rest.rows):
        plain, headed = (Body(table, replace(stated, header=header, skip_rows=skipped)) for header in (False, True))
        found = list(_with_header(headed, options)) if stated.header is not False and headed.rows else []
        if not stated.header and plain.rows and all(own.doubt for own in found):
            found += _without_header(plain, options)
        for proposal in found:
            yield from _by_meaning(proposal, options)
        are_values = any(map(is_number, cells[1:])) and cells[0] != str(len(headed.rows))
        if found or len(cells) >= widest or are_values or is_framed(stated):
            return
        skipped = skipped | {line: "a title"}


def _holds_entries(body: Body, labels: int) -> bool:
    """Judged on the first and last row. The reader names a bad cell elsewhere."""
    return all(is_value(cell) or spells_missing(cell) for cell in body.rows[0][labels:] + body.rows[-1][labels:])


def _is_symmetric(body: Body, labels: int) -> bool:
    entries = [cells[labels:] for cells in body.rows]
    return entries == list(map(list, zip(*entries)))


def _proposal(body: Body, side: list[Column], points: float = DECISIVE, doubt: str = "") -> Proposal:
    """A user who has said that it is a matrix is asked nothing."""
    needs = {"format": body.layout.format or "matrix", "header": body.layout.header}
    if body.layout.format:
        points, doubt = DECISIVE, ""
    return Proposal(body, str(needs["format"]), {"id_column": side}, {"it is square": points}, doubt, "", needs)


def _with_header(body: Body, options: Options) -> Iterator[Proposal]:
    stated, titles, n = options.stated, body.titles, body.size
    # Any symmetric matrix has its first row in its first column too, but there the corner is a number.
    has_sides = stated.header or not is_number(titles[0]) or body.widest > len(titles)
    grid = body if is_framed(stated) else without_extra_header(body, options.known)
    words = [
        column for column in (*grid.filled[:_JUDGED], grid.column(len(grid.names) - 1)) if not column.whole_numbers
    ]
    for side in grid.id_columns if stated.id_column else [grid.column(0), *words]:
        owner = (
            owners(grid, [side], People(grid.cells(side), options.renames))
            if has_sides and side.uniqueness > 0.5 and not (side.place and side.is_measure)
            else {}
        )
        fewest = max(_MATCHED * n, 3) if side.name and n > 2 else min(n + bool(side.name), 2)
        holds_names = any(own.is_text and own.ids & side.ids for own in grid.filled[:_JUDGED] if own.place in owner)
        if len(set(owner.values())) >= fewest and not holds_names:
            yield _proposal(grid, [side])
            return
    if usual_ends(titles) and not stated.format:
        return
    if has_sides and len(titles) == n + 1 > 3 and body.column(0).is_key and _holds_entries(body, 1):
        if (are_counted(titles[1:]) and not titles[0]) or _is_symmetric(body, 1) or stated.format:
            yield _proposal(body, body.columns[:1])
    elif len(titles) == len(set(titles)) == n >= body.widest and _holds_entries(body, 0):
        yield _square(body)


def _without_header(body: Body, options: Options) -> Iterator[Proposal]:
    n, first, lengths = body.size, body.column(0), list(map(len, body.rows))
    may_be_bare = not body.id_columns
    is_labelled = first.is_key and _holds_entries(body, 1) and not (options.stated.id_column and may_be_bare)
    is_triangle = n > 2 and lengths in ([*range(1, n + 1)], [*range(n, 0, -1)])
    lacks_diagonal = is_triangle and len({cells[-(lengths[0] == 1)] for cells in body.rows}) > 1
    if lacks_diagonal and is_labelled and (first.is_text or first.is_counter or body.table.has_header is False):
        yield _proposal(body, [first])
    elif body.widest == n and _holds_entries(body, 0) and may_be_bare:
        if lacks_diagonal:
            yield replace(_proposal(body, [], doubt="this triangle may have a diagonal or not"), when="if it has one")
            if not options.stated.format:
                yield replace(_proposal(body, []), when="if it has none", needs={"format": "triangle"})
        elif n > 3 and body.rows[0][1:] == first.cells[1:] and are_numbered(first.cells[1:]):
            yield _proposal(body, [], doubt="its first row could be labels or values")
            if options.stated.header is None:
                yield _proposal(Body(body.whole, replace(body.layout, header=True)), [first])
        else:
            yield _proposal(body, []) if is_triangle else _square(body)
    elif body.widest == n + 1 and is_labelled:
        are_pairs = n <= _SQUARE_BY_CHANCE and len(first.distinct & body.column(1).distinct) > 1
        yield _proposal(
            body, [first], DECISIVE * (n > 2 and (not are_pairs or _is_symmetric(body, 1) or lengths[0] == 2))
        )


def _square(body: Body) -> Proposal:
    """Up to three columns, a table can be a list of pairs as well, and its values have to decide."""
    cells = {cell for cells in body.rows for cell in cells}
    are_signs = body.size > 1 and cells <= {"0", "1", "-1", ""}
    is_symmetric = all(map(is_number, cells)) and _is_symmetric(body, 0)
    is_triangle = len(body.rows[0]) == 1 or not body.rows[-1][0]
    if (
        body.widest > 3
        or are_signs
        or is_triangle
        or (is_symmetric and not all(c.whole_numbers for c in body.filled[:2]))
    ):
        return _proposal(body, [])
    is_unclear = is_symmetric and body.size == 3 and body.rows[0][0] == body.rows[1][1]
    return _proposal(body, [], 9 * is_unclear, "this could be three pairs or a matrix")


def _by_meaning(found: Proposal, options: Options) -> Iterator[Proposal]:
    """Distances are told by the title in the corner, or by making nearly every pair similar."""
    meaning, sides = options.meaning, found.roles["id_column"]
    is_titled = any(side.mentions(DISTANCES) for side in sides)
    is_plain = not (meaning.needs_magnitudes or meaning.wants_network) and found.body.size > _SQUARE_BY_CHANCE
    if (is_titled or is_plain) and not (meaning.distances or options.stated.format or found.doubt):
        columns = [column for column in found.body.filled[:_JUDGED] if column not in sides]
        values = [value for column in columns for value in column.values if value is not None]
        is_dense = sum(value > 0 for value in values) + len(columns) >= _NEARLY_ALL * len(values)
        if is_titled or (is_dense and len(set(values)) > 3 and min(values) >= 0):
            found.doubt = "its values may be distances, of which the small ones are similar"
            yield from as_distances(found, values, options)
    yield found
