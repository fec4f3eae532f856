"""Edge lists: two ids a row, and perhaps a sign."""

from __future__ import annotations

import re
from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fairopt.formats.headers import ID_NAMES, key
from fairopt.formats.numbers import is_number, is_value, parse_values
from fairopt.formats.table import Table
from fairopt.problem.convert import SIGN_NAMES, SOURCE_NAMES, TARGET_NAMES
from fairopt.problem.draft import Draft, draft_from_pairs
from fairopt.problem.errors import InputError, listed, quoted
from fairopt.problem.weights import integer_weights

_HEADER_ROWS = 12  # a header is looked for this far down
_ID_WORD = "|".join(sorted(ID_NAMES))
_SOURCE = re.compile(rf"({_ID_WORD})?({'|'.join(sorted(SOURCE_NAMES - {'u', 'i'}))})({_ID_WORD})*")
_TARGET = re.compile(rf"({_ID_WORD})?({'|'.join(sorted(TARGET_NAMES - {'v', 'j'}))})({_ID_WORD})*")
_SUFFIXES = (("1", "2"), ("a", "b"), ("u", "v"), ("i", "j"), ("x", "y"))


class _Columns(NamedTuple):
    source: int
    target: int
    value: int | None
    width: int


def read_edge_list(table: Table, weighted: bool, header: bool | None, known: Collection[str]) -> Draft:
    """`known` holds the ids of the color table, which help to tell a header or a comment from a pair."""
    if table.doubtful:
        table.settle_comments({*known, *(cells[1] for cells in [*table.rows, *table.doubtful.values()] if cells[1:])})
    table.skip_titles()
    table.drop_empty_columns()
    columns = _take_header(table, weighted, header, known)
    position: dict[str, int] = {}
    codes: dict[str, int] = {}
    ends, coded = [], []
    for row, cells in enumerate(table.rows):
        if len(cells) != columns.width:
            cells = _fitted(table, row, columns)
        u, v = cells[columns.source], cells[columns.target]
        if not (u and v):
            raise InputError(f"{table.where(row)}: an id is missing. Give two on every row.")
        ends.append(position.setdefault(u, len(position)))
        ends.append(position.setdefault(v, len(position)))
        coded.append(codes.setdefault("1" if columns.value is None else cells[columns.value], len(codes)))

    def where_value(code: int) -> str:
        return table.where(coded.index(code))

    scaled = integer_weights(parse_values(list(codes), where_value, exact=weighted), weighted, where_value)
    first, second = np.array(ends, dtype=np.int64).reshape(-1, 2).T
    scaled = scaled._replace(values=scaled.values[coded])
    if known and not position:
        return Draft([], np.zeros((0, 0), dtype=np.int8), notes=[f"{table.name} lists no pairs"])
    return draft_from_pairs(list(position), first, second, scaled, weighted, table.where, table.name)


def _fitted(table: Table, row: int, columns: _Columns) -> list[str]:
    cells = table.rows[row]
    if len(cells) > columns.width or len(cells) <= max(columns.source, columns.target):
        raise InputError(
            f"{table.where(row)}: expected {columns.width} cells, and found {len(cells)} ({listed(cells, 5)}). "
            "Give two ids and at most a sign, and put double quotes around a cell that holds the separator."
        )
    return cells + [""] * (columns.width - len(cells))


def header_ends(cells: list[str]) -> tuple[int, int] | None:
    """Where the two ids are, if these cells name them as source and target, node1 and node2, or the like."""
    keys = [key(cell) for cell in cells[:30]]
    sources = [c for c, name in enumerate(keys) if _SOURCE.fullmatch(name)]
    targets = [c for c, name in enumerate(keys) if _TARGET.fullmatch(name)]
    if sources and targets:
        return sources[0], targets[0]
    for c, (one, other) in enumerate(pairwise(keys)):
        for first, second in _SUFFIXES:
            stem = one.removesuffix(first)
            bare = not stem and first in "ui"
            if (bare or stem in ID_NAMES) and (one, other) == (stem + first, stem + second):
                return c, c + 1
    return None


def _take_header(table: Table, weighted: bool, header: bool | None, known: Collection[str]) -> _Columns:
    row = None if header is False or not table.rows else _header_row(table, known, bool(header))
    if row is None:
        if table.width > 3:
            raise InputError(
                f"{table.where(0)}: there are {table.width} columns and no header. Name them source, target and sign; "
                "or use --theta for feature vectors, or --format matrix."
            )
        return _Columns(0, 1, 2 if table.width == 3 else None, max(2, table.width))
    table.skip(row, "a title")
    names, ends, where = table.rows[0], header_ends(table.rows[0]), table.where(0)
    table.skip(1, "" if ends or header else "a header (--no-header reads it as a pair)")
    for repeat, cells in enumerate(table.rows):
        if cells == names:
            raise InputError(f"{table.where(repeat)}: the header is repeated. Remove this row.")
    source, target = ends or ((1, 2) if not names[0] and len(names) > 2 else (0, 1))
    others = [c for c in range(len(names)) if c not in (source, target) and names[c]]
    order = SIGN_NAMES[1:] + SIGN_NAMES[:1] if weighted else SIGN_NAMES
    named = [c for name in order for c in others if key(names[c]) == name]
    if weighted and len(named) > 1:
        raise InputError(f"{where}: {listed(names[c] for c in named)} could each be the weight. Keep one, with signs.")
    third = [c for c in others[:1] if c == max(source, target) + 1]
    if third and not named and not any(is_value(cells[third[0]]) for cells in table.rows[:1000] if cells[third[0] :]):
        third = [] if len(others) > 1 or all(len(cells) <= third[0] for cells in table.rows) else third
    value = next(iter(named + third), None)
    if unused := [names[c] for c in others if c != value]:
        table.notes.append(f"{table.name}: the column(s) {listed(unused)} were not used")
    if value is not None and not named:
        table.notes.append(f"{table.name}: the column {quoted(names[value])} was read as the sign")
    return _Columns(source, target, value, max(2, len(names)))


def _header_row(table: Table, known: Collection[str], certain: bool) -> int | None:
    """A header's cells are ids nowhere else, and something sets it apart from the rows below."""
    top = table.rows[:_HEADER_ROWS]
    candidates = {cell for cells in top for cell in cells[:3]}
    uses = dict.fromkeys(candidates, 0)
    for cells in table.rows:
        for cell in cells[:2]:
            if cell in uses:
                uses[cell] += 1

    def is_new(cells: list[str], repeats: int = 1) -> bool:
        return all(uses.get(cell, 0) <= repeats and cell not in known for cell in cells)

    for row, cells in enumerate(top):
        ends = header_ends(cells)
        if ends and is_new([cells[c] for c in ends], table.rows.count(cells) if len(cells[ends[0]]) > 1 else 1):
            numbered = ends and any(
                re.fullmatch(re.escape(cells[ends[0]][:-1]) + r"\d+", cell) for cell in uses.keys() - cells
            )
            if not (numbered and cells[ends[0]][-1] == "1"):  # node1, node2 among node3 and node4 are ids
                return row
        if not is_new(cells[:2]):
            break
    if certain:
        return 0
    first, below = table.rows[0], table.rows[1:1000]
    if not below or not is_new(first[:2]) or len(first) < 2:
        return None
    texts_above_numbers = any(
        not is_value(first[c])
        and all(len(cells) > c and (is_value if c == 2 else is_number)(cells[c]) for cells in below)
        for c in range(min(3, len(first)))
    )
    strangers = known and not any(map(is_number, first)) and any(cell in known for cell in below[0][:2])
    return (
        0 if texts_above_numbers or strangers or {key(first[0]), key(first[1])} <= ID_NAMES | {"friend", ""} else None
    )
