"""Grids that people and survey tools make: a matrix with totals, marks, questions for labels, or columns beside it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

import numpy as np

from fairopt.formats.tables.people_table import columns_by_id, skip_extra_headers
from fairopt.formats.text import vocabulary
from fairopt.formats.text.numbers import is_date, is_number, is_value
from fairopt.formats.text.table import Table
from fairopt.problem.errors import InputError, listed, quoted
from fairopt.problem.names import People, Problems

_TITLE_ROWS = 4
_FEWEST_LABELS, _MATCHED = 3, 0.6  # of the rows, that have a column of their own: a number, and a share
_LABEL_COLUMNS = 20  # the labels are looked for so far from the left, and at the right end
_UNPAIRED = "are not once on the top and once on the side."
_BRACKETS = re.compile(r"\[([^\[\]]+)\]\s*$")


def is_mark(cell: str) -> bool:
    return cell.casefold() in vocabulary.MARKS


def drop_totals(table: Table) -> None:
    """A last row and a last column that are called so, with the sums or means of the others."""
    head = _head(table)
    if head is None:
        return
    rows = table.rows[head:]
    top, bottom = vocabulary.key(rows[0][-1]), vocabulary.key(rows[-1][0])
    if (
        top == bottom
        and top in vocabulary.TOTALS
        and not _adds_up([cells[len(rows[0]) - 1 :][:1] for cells in rows[1:-1]], rows[1:-1])
    ):
        return  # a vertex of that name
    width = len(rows[0])
    if top in vocabulary.TOTALS and len({*rows[0]} & {cells[0] for cells in rows[1:]}) >= _FEWEST_LABELS:
        table.notes.append(f"{table.name}: the column {quoted(rows[0][-1])} read as totals")
        table.rows[head:] = [_trimmed(cells[: width - 1]) or [""] for cells in rows]
    if bottom in vocabulary.TOTALS:
        table.drop_footer()


def _adds_up(totals: list[list[str]], rows: list[list[str]]) -> bool:
    def amount(cell: str) -> float:
        return 1 if is_mark(cell) else float(cell.replace(",", ".")) if re.fullmatch(r"-?\d+([.,]\d+)?", cell) else 0

    sums = [sum(map(amount, cells[1 : len(rows) + 1])) for cells in rows]
    given = [sum(map(amount, total)) for total in totals]
    return any(np.allclose(given, np.divide(sums, by), atol=0.06) for by in (1, len(rows), max(1, len(rows) - 1)))


def refuse_sums(row: Any, column: Any, rest: Callable[[], Any], table: Table) -> None:
    """A matrix's last row and column may not be the sums of the others, whatever they are called."""
    if len(row) > _FEWEST_LABELS and abs(row).max() > 1:
        inner = rest()
        if np.allclose(row[:-1], inner.sum(axis=0)) and np.allclose(column[:-1], inner.sum(axis=1)):
            raise InputError(
                "this row and the last column are the sums of the others.",
                "Remove them. If they are a vertex, move it to another place.",
                place=table.where(-1),
            )


def straighten(table: Table, known: Collection[str]) -> bool:
    """If the header names the people of one column, leave the bare matrix, with their labels on top and side."""
    head = _head(table)
    if head is None:
        return False
    titles = table.rows[head]
    body = replace(table, rows=table.rows[head + 1 :], lines=table.lines[head + 1 :], notes=[])
    skip_extra_headers(body)
    width = max(map(len, body.rows), default=0)
    titles = [""] * (width == len(titles) + 1 == len(body.rows) + 1 and _is_shifted(titles, body)) + titles
    labels, are_asked = _labels(titles)
    titles, labels = titles + [""] * (width - len(titles)), labels + [""] * (width - len(titles))
    found = _side(labels, body)
    if found is None:
        return False
    side, people, columns = found
    cells = body.columns(len(titles))
    if len(people.ids) < len(body.rows):
        return False  # a label has two rows, which the matrix's reader explains
    problems, beside = Problems(), []
    for c, label in enumerate(labels):
        if c == side or c in columns or not (titles[c] or any(cells[c])):
            continue
        if (are_asked and label != titles[c]) or label in known:
            columns[c] = label  # someone who did not answer
        elif _is_beside(titles[c], cells[c], min(columns) < c < max(columns)):
            beside.append(c)
        else:
            problems.add_stranger(
                table.where(head),
                f"the labels {quoted(label)} {_UNPAIRED}",
                label,
                people,
            )
    for row, name in enumerate(cells[side]):
        if list(columns.values()).count(name) != 1:
            problems.add(body.where(row), f"the labels {quoted(name)} {_UNPAIRED}")
    problems.refuse("Make the two agree.")
    ids = [*people.ids, *(label for label in columns.values() if label not in people.ids)]
    order = sorted(columns, key=lambda c: ids.index(columns[c]))
    rows = [[name, *(cells[c][row] for c in order)] for row, name in enumerate(people.ids)]
    rows += [[name, *[""] * len(ids)] for name in ids[len(rows) :]]
    table.skip(head, "a title")
    table.rows = [[titles[side] * (side == 0), *ids], *rows]
    table.lines = [table.lines[0], *body.lines, *table.lines[:1] * (len(rows) - len(body.rows))]
    table.beside = columns_by_id([titles[c] for c in beside], [cells[c] for c in beside], cells[side])
    table.notes += body.notes + people.notes()
    table.notes += [f"{table.name}: {listed(ids[len(body.rows) :])} have a column and no row"] * (
        len(rows) > len(body.rows)
    )
    table.notes += [f"{table.name}: the column(s) {listed(table.beside)} are not part of the matrix"] * bool(beside)
    return True


def _head(table: Table) -> int | None:
    """The row that may hold labels. A grid is about as wide as it is long."""
    for row, cells in enumerate(table.rows[:_TITLE_ROWS]):
        if sum(map(bool, cells)) >= _FEWEST_LABELS:
            is_wide = _FEWEST_LABELS <= len(table.rows) - row - 1 <= 2 * len(cells)
            return row if is_wide and not all(map(is_value, cells)) and not vocabulary.usual_ends(cells) else None
    return None


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max((c + 1 for c, cell in enumerate(cells) if cell), default=0)]


def _is_shifted(titles: list[str], body: Table) -> bool:
    """R writes no corner cell."""
    return (
        all(cells[0] for cells in body.rows) and not all(is_value(cells[0]) or is_mark(cells[0]) for cells in body.rows)
    ) or {*titles} == {cells[0] for cells in body.rows}


def _labels(titles: list[str]) -> tuple[list[str], bool]:
    """Without the question that they share, as in "Rate [Ana]" or "Rate - Ana"; and whether there is one."""
    labels = [match[1].strip() if (match := _BRACKETS.search(title)) else title for title in titles]
    if labels == titles:
        uses = Counter(title.rpartition(" - ")[0] for title in titles)
        for question in (question for question in uses if question and uses[question] >= _FEWEST_LABELS):
            labels = [label.removeprefix(f"{question} - ") for label in labels]
    return labels, labels != titles


def _side(labels: list[str], body: Table) -> tuple[int, People, dict[int, str]] | None:
    """The column of the rows' labels, its people, and the person of each column that has one."""
    for side in dict.fromkeys([*range(min(_LABEL_COLUMNS, len(labels))), len(labels) - 1]):
        names = [cells[side] if side < len(cells) else "" for cells in body.rows]
        if "" in names or 2 * len(set(names)) <= len(names) or (side and all(map(is_value, names))):
            continue
        people = People(names)
        columns = {
            c: vertex for c, label in enumerate(labels) if c != side and label and (vertex := people.take(label))
        }
        if len(set(columns.values())) >= max(_FEWEST_LABELS, _MATCHED * len(names)):
            entries = [cells[c] for cells in body.rows[:_LABEL_COLUMNS] for c in columns if c < len(cells) and cells[c]]
            if 2 * sum(people.find(cell) is not None and not is_value(cell) for cell in entries) <= len(entries):
                return side, people, columns  # and not rows of names that recur
    return None


def _is_beside(title: str, cells: list[str], is_inside: bool) -> bool:
    """Whether a column that is nobody's describes the rows. Numbers need a title that says so."""
    filled = [cell for cell in cells if cell]
    words = vocabulary.TOTALS | vocabulary.GROUP_NAMES | vocabulary.REMARKS | {"id", "age", "score", "year", "no", "nr"}
    has_text = any(is_date(cell) or not (is_number(cell) or is_value(cell) or is_mark(cell)) for cell in filled)
    return vocabulary.mentions(title, words) or (has_text and not is_inside) or (not title and not is_inside)
