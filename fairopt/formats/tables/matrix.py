"""Adjacency and similarity matrices, with labels on the top, the side, both or neither."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from fairopt.formats.options import Options
from fairopt.formats.tables import grids
from fairopt.formats.tables.accounting import distance_way
from fairopt.formats.tables.colors import checked_colors
from fairopt.formats.text.headers import find_column
from fairopt.formats.text.numbers import is_number, is_value, parse_floats
from fairopt.formats.text.table import Table
from fairopt.formats.text.vocabulary import DISTANCES, mentions, names_a_blank, usual_ends
from fairopt.problem.building.draft import Draft
from fairopt.problem.building.matrices import draft_from_matrix
from fairopt.problem.colors import spells_missing
from fairopt.problem.errors import InputError, Way, listed, quoted
from fairopt.problem.limits import check_vertex_count
from fairopt.problem.messages import named
from fairopt.problem.questions import Question

_TITLE_ROWS = 4
_SQUARE_BY_CHANCE = 6  # rows; a list of pairs seldom has more columns


class Layout(NamedTuple):
    titles: int
    top: bool  # a row of labels
    side: bool  # a column of labels


def is_matrix(table: Table, known: Collection[str]) -> bool:
    """Whether a table is one. Its labels are put in their usual places first."""
    if table.doubtful and table.width > 3:
        table.settle_comments({cell for cells in table.rows[:5] for cell in cells[1:]})
    _skip_count_line(table)
    grids.drop_totals(table)
    _name_columns_by_rows(table)
    return grids.straighten(table, known) or _looks_like_matrix(table)


def _skip_count_line(table: Table) -> None:
    """A short first row of whole numbers that starts with the side of the square below it."""
    head, n = table.rows[0] if table.rows else [], len(table.rows) - 1
    if head[:1] == [str(n)] and len(head) < n > 3 and all(map(str.isdecimal, head)):
        if all(len(cells) == n for cells in table.rows[1:]):
            table.skip(1, "the size of the matrix")


def _name_columns_by_rows(table: Table) -> None:
    """R calls the columns V1, V2, ..., or mangles the labels, as in X7 and Ann.Lee; pandas numbers them."""
    head, n = table.rows[0] if table.rows else [], len(table.rows) - 1
    body = table.rows[1:] if n <= len(head) else [[]]
    if n < 3 or len(head) - n not in (0, 1) or any(len(cells) != n + 1 for cells in body) or usual_ends(head):
        return
    top, side = head[-n:], [cells[0] for cells in body]
    if len(set(side)) < n or sorted(top) == sorted(side) or (len(head) > n and is_number(head[0])):
        return
    mangled = [re.sub(r"[^\w.]", ".", "X" * (not label[:1].isalpha()) + label) for label in side]
    has_corner = len(head) == n or not head[0]
    if top == mangled or (
        has_corner and (names_a_blank(top) or top == [str(v) for v in range(n)]) and _all_values(body, 1)
    ):
        table.rows[0] = ["", *side]
        table.notes.append(f"{table.name}: the columns {listed(top, 2)} take the labels of the rows")


def _labels_in_comment(table: Table, known: Collection[str]) -> list[str] | None:
    """NumPy writes a header as a comment. Between spaces, any remark of that many words would look the same."""
    for cells in reversed(table.comments):
        labels = cells[1:] if cells and not cells[0] else cells
        if len(set(labels) - {""}) == len(labels) == len(table.rows):
            if any(label in known for label in labels) or not (known or table.is_spaced):
                table.notes.append(
                    f"{table.name}: the labels {listed(labels, 3)} come from the comment above the matrix"
                )
                return labels
            table.notes.append(f"{table.name}: if the comment {quoted(' '.join(labels))} holds labels, remove its #")
    return None


def find_layout(table: Table) -> Layout | None:
    """How the table is a square matrix, if it is one."""
    for titles in range(min(_TITLE_ROWS, len(table.rows))):
        rows = table.rows[titles:]
        head, body, widest = rows[0], rows[1:], max(map(len, rows))
        if _labelled_twice(head, body, widest):
            return Layout(titles, True, True)
        if widest == len(rows) and _all_values(rows, 0):
            return Layout(titles, False, False)
        if widest == len(head) == len(body) == len({*head}) and _all_values(body, 0) and not usual_ends(head):
            return Layout(titles, True, False)
        if widest == len(rows) + 1 and len({cells[0] for cells in rows}) == len(rows) and _all_values(rows, 1):
            return Layout(titles, False, True)
        if any(map(is_number, head[1:])) or (len(head) > 1 and len(head) >= widest):
            break
    return None


def _labelled_twice(head: list[str], body: list[list[str]], widest: int) -> bool:
    """The first row repeats the first column. So it does in any symmetric matrix, but there the corner is a number."""
    if not body or len(head) - len(body) not in (0, 1) or widest <= len(body) or usual_ends(head):
        return False
    labels, side = head[-len(body) :], [cells[0] for cells in body]
    all_numbers = len(head) > len(body) and all(map(is_value, head))
    return sorted(labels) == sorted(side) and len(set(side)) == len(side) and not all_numbers


def _looks_like_matrix(table: Table) -> bool:
    """Up to three columns, a table can be an edge list as well, and its values have to decide."""
    layout = find_layout(table)
    if layout is None:
        head = next((cells for cells in table.rows if len(cells) > 1), [])
        is_labelled = len(head) > 4 and not head[0] and len({*head} & {cells[0] for cells in table.rows[1:]} - {""}) > 1
        return is_labelled and not usual_ends(head)  # a damaged one, which the reader explains
    if layout.side and not layout.top and _is_short_list_of_pairs(table.rows[layout.titles :]):
        return False
    if max(map(len, table.rows[layout.titles :])) > 3 or (
        layout.top and layout.side and not table.rows[layout.titles][0]
    ):
        return True
    body = [cells[layout.side :] for cells in table.rows[layout.titles + layout.top :]]
    if layout.side and not layout.top:
        return False
    if all(cell in ("0", "1", "-1", "") for cells in body for cell in cells) and len(body) > 1:
        return True
    symmetric = body == [list(column) for column in zip(*body)] and all(is_number(c) for cells in body for c in cells)
    if symmetric and any(not cell.isdecimal() for cells in body for cell in cells[:2]):
        return True
    if symmetric and len(body) == 3 and body[0][0] == body[1][1] == body[2][2]:
        ways = [Way({"format": "edges"}), Way({"format": "matrix"})]
        raise Question("this could be three pairs or a matrix.", ways, place=table.name)
    return False


def _is_short_list_of_pairs(rows: list[list[str]]) -> bool:
    """Three rows of four cells are square by chance: the labels recur beside them, and nothing is mirrored."""
    if len(rows) > _SQUARE_BY_CHANCE or any(len(cells) != len(rows) + 1 for cells in rows):
        return False
    body = [cells[1:] for cells in rows]
    recur = len({cells[0] for cells in rows} & {cells[1] for cells in rows}) > 1
    return recur and len({cells[v] for v, cells in enumerate(body)}) > 1 and body != list(map(list, zip(*body)))


def read_matrix(table: Table, options: Options) -> Draft:
    layout = find_layout(table)
    if layout is None:
        table.skip_titles()
        raise _not_square(table)
    table.skip(layout.titles, "a title")
    head = table.rows[0]
    numbered = [[str(first + v) for v in range(len(head) - 1)] for first in (0, 1)]
    if not layout.top and len(head) > 3 and head[1:] in numbered and {*table.rows[-1][1:]} <= {"0", "1", "-1"}:
        raise InputError(
            "this row could be labels or values. Empty its first cell, or add labels.", place=table.where(0)
        )
    table.skip(layout.top)
    n = len(table.rows)
    check_vertex_count(n, table.name)
    labels = [cells[0] for cells in table.rows] if layout.side else head if layout.top else None
    labels = labels or _labels_in_comment(table, options.known)
    ids = labels or [str(v) for v in range(n)]
    codes: defaultdict[str, int] = defaultdict(count().__next__)
    coded = np.full((n, n), codes[""], dtype=np.int32)
    for row, cells in enumerate(table.rows):
        if len(cells) > n + layout.side:
            raise InputError(f"there are more than {n} values.", "Remove the extra cells.", place=table.where(row))
        coded[row, : len(cells) - layout.side] = [codes[cell] for cell in cells[layout.side :]]
    if layout.top and layout.side and head[-n:] != ids:
        place = {label: column for column, label in enumerate(head[-n:])}
        coded = coded[:, [place[vertex] for vertex in ids]]
    if gaps := [code for cell, code in codes.items() if cell and _is_gap(cell)]:
        coded[np.isin(coded, gaps)] = 0
    texts = list(codes)
    loops = [code if options.meaning.is_modularity and is_number(texts[code]) else 0 for code in coded.diagonal()]
    np.fill_diagonal(coded, 0)
    _check_gaps(table, coded, layout)
    np.fill_diagonal(coded, loops)

    def where_value(code: int) -> str:
        return table.where(int((coded == code).any(axis=1).argmax()))

    used = np.zeros(len(codes), dtype=np.bool_)
    used[coded] = True
    cells = ["1" if grids.is_mark(cell) else cell if cell and wanted else "0" for cell, wanted in zip(codes, used)]
    if {"1", "0"} != {*cells} and any(grids.is_mark(cell) and wanted for cell, wanted in zip(codes, used)):
        cells = [cell if wanted and cell else "0" for cell, wanted in zip(codes, used)]  # among numbers it is no mark
    meaning = options.meaning
    values: Any = parse_floats(cells, where_value, exact=meaning.weighted or meaning.shifts or bool(meaning.merge))
    values = values.astype(np.int8) if {*values} <= {-1, 0, 1} else values
    grids.refuse_sums(values[coded[-1]], values[coded[:, -1]], lambda: values[coded[:-1, :-1]], table)
    if layout.top and layout.side and len(head) > n and mentions(head[0], DISTANCES) and not meaning.distances:
        raise Question(
            f"{quoted(head[0])} suggests that small values mean similar.",
            [distance_way(values, options)],
            place=table.name,
        )
    empty = coded == 0 if meaning.shifts or meaning.merge else None
    draft = draft_from_matrix(ids, values[coded], empty, meaning, table.where)
    draft.named, draft.origin = bool(labels), f"a matrix {'with' if labels else 'without'} labels"
    draft.named &= layout.side or labels != [str(v) for v in range(n)]  # pandas numbers columns that have no name
    if table.beside:
        draft.columns, wanted_colors = table.beside, options.own_color_columns or ()
        titles = [[*table.beside][find_column(name, [*table.beside], table.name)] for name in wanted_colors]
        columns = {title: [table.beside[title].get(vertex, "") for vertex in ids] for title in titles}
        draft.colors = (
            checked_colors(columns, ids, table.where, options.drop_uncolored, draft.notes) if titles else None
        )
    return draft


def _check_gaps(table: Table, coded: np.ndarray, layout: Layout) -> None:
    """Empty cells are fine as a triangle, or in place of all zeros. A short row among full ones has lost a cell."""
    n = len(coded)
    short = [row for row, cells in enumerate(table.rows) if len(cells) - layout.side < n - (row == n - 1)]
    if short and 4 * len(short) <= n and any("0" in cells[layout.side :] for cells in table.rows):
        raise InputError(f"there are fewer than {n} values.", "Fill in the missing ones.", place=table.where(short[0]))
    if empty := n * (n - 1) - int(np.count_nonzero(coded)):
        table.notes.append(f"{table.name}: {empty} empty cells were read as pairs that are not listed")


def _is_gap(cell: str) -> bool:
    return spells_missing(cell) and not is_value(cell)


def _all_values(rows: list[list[str]], skip: int) -> bool:
    """Judged on the first and last row, off the diagonal: the reader names a bad cell elsewhere."""
    cells = [*rows[0][skip + 1 :], *rows[-1][skip : skip + len(rows) - 1]]
    return all(is_value(cell) or _is_gap(cell) for cell in cells) and (
        len(rows) > 2 or all(map(is_value, rows[0][skip:]))
    )


def _not_square(table: Table) -> InputError:
    if not table.rows:
        return InputError("there are no rows.", "Give a square matrix.", place=table.name)
    head, side = table.rows[0][1:], [cells[0] for cells in table.rows[1:]]
    if set(head) & set(side) and not all(cell in ("0", "1", "-1") for cell in head):
        odd = [*(Counter(head) - Counter(side)), *(Counter(side) - Counter(head))] or [
            Counter(head).most_common()[0][0]
        ]
        return InputError(
            f"the labels {listed(odd)} are not once on the top and once on the side.",
            "Make the two agree.",
            place=table.where(0),
        )
    return InputError(
        f"{len(table.rows)} rows of {table.width} cells are not a square matrix of numbers.",
        f"Complete it, or use {named('theta')} for feature vectors.",
        place=table.where(0),
    )
