"""The frame around a table's body: its titles, its header and its totals. Every kind of table guesses them here."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Container
from dataclasses import replace
from itertools import chain, filterfalse

from fairopt.formats.tables.body import Body
from fairopt.formats.tables.column import shape
from fairopt.formats.tables.layout import Layout
from fairopt.formats.text.numbers import is_date, is_number, is_value
from fairopt.formats.text.table import Table
from fairopt.formats.text.vocabulary import (
    ALL_GROUP_NAMES,
    PEOPLE,
    TOTALS,
    WISHES,
    are_counted,
    mentions,
    title_key,
    titled_ends,
    tokens,
    usual_ends,
)
from fairopt.problem.colors import spells_missing
from fairopt.problem.names import People

_HEADER_ROWS = 12  # a header is looked for this far down
_EXTRA_ROWS = 3  # that survey tools and gradebooks write under it
_SAMPLE, _MOST_COLUMNS = 200, 40
_FEWEST_FOR_A_PATTERN = 5  # rows
_PATTERNS = (r"\d", "@", "^[A-Za-z]$")
_USUALLY_ISOLATED = 0.25  # share of the other rows that stand alone too, from which the first is nothing special
_REMARK = re.compile(r":|\d+ \w|(\S+ ){4}")  # a colon, a count, or more words than a name has
_TITLE_WORDS = PEOPLE | ALL_GROUP_NAMES | WISHES | {"avoid", "cluster"}
_SURE = 2  # points of evidence that make a row the header


def framed(
    table: Table, stated: Layout, known: Container[str], *, is_usually_titled: bool = False, has_lone_ids: bool = False
) -> Body:
    """A list of people usually has a header, and a list of pairs does not. That decides where the evidence cannot.

    A lone cell above wider rows is a title, unless the table is of a kind that `has_lone_ids`.
    """
    header = stated.header
    if is_framed(stated) or table.has_header is not None:
        return Body(table, replace(stated, header=table.has_header if header is None else header))
    skipped = with_footer(table, stated, known)
    rest = table.without(skipped)
    if rest.width > 1 and not has_lone_ids:
        skipped |= dict.fromkeys(rest.lines[: next(row for row, cells in enumerate(rest.rows) if cells[1:])], "a title")
        rest = table.without(skipped)
    plain = Body(table, replace(stated, header=False, skip_rows=skipped))
    if header is False or not rest.rows:
        return plain
    row = _row_with(rest, stated.titles)
    if row is None and not (stated.titles and plain.titles):  # a comment may have them
        row = _likeliest_header(rest, known, is_usually_titled)
        row = 0 if row is None and header else row
    if row is None:
        return plain
    titles = dict.fromkeys(rest.lines[:row], "a title")
    return without_extra_header(Body(table, replace(stated, header=True, skip_rows=skipped | titles)), known)


def is_framed(stated: Layout) -> bool:
    """Whether the user has said which rows are what, so that none is left out on a guess."""
    return stated.header is not None and bool(stated.skip_rows)


def with_footer(whole: Table, stated: Layout, known: Container[str]) -> dict[int, str]:
    """The stated rows to skip, with totals and lone remarks at the end, whose first word is nowhere else."""
    found, table = dict(stated.skip_rows), whole.without(stated.skip_rows)
    for row in () if is_framed(stated) else reversed(range(2, len(table.rows))):
        label, *others = filter(None, table.rows[row])
        is_total = all(title_key(cell) in TOTALS for cell in (label, *filterfalse(is_number, others)))
        is_remark = not others and table.width > 1 and _REMARK.search(label)
        if not (is_total or is_remark) or label in known or any(label in cells for cells in table.rows[:row]):
            break
        found[table.lines[row]] = "totals" if is_total else "a remark"
    return found


def may_be_a_header(body: Body, ends: list[int]) -> bool:
    """Whether a first pair's words occur nowhere else, in a table where that is remarkable."""
    first, *below = ([cells[c] for c in ends if c < len(cells)] for cells in body.rows[:_SAMPLE])
    if (
        len(below) < 2
        or not all(map(_is_word, body.rows[0]))
        or {*first}.intersection(chain.from_iterable(body.rows[1:]))
    ):
        return False
    uses = Counter(chain(*below))
    shapes, own = set(map(shape, uses)), set(map(shape, first))
    if own <= shapes and not own & {"Aa", "aa", "AA", "Aa aa"}:
        return False
    isolated = sum(all(uses[cell] == 1 for cell in cells) for cells in below)
    is_unlike = not own & shapes and len(shapes) <= 2
    return is_unlike or (len(below) >= _FEWEST_FOR_A_PATTERN and isolated < _USUALLY_ISOLATED * len(below))


def _is_typed(cell: str) -> bool:
    return is_number(cell) or is_date(cell)


def _is_word(cell: str) -> bool:
    return not (is_value(cell) or is_date(cell) or spells_missing(cell))


def _row_with(table: Table, titles: list[str]) -> int | None:
    wanted = {title_key(title) or title for title in titles}
    counts = [len(wanted & {title_key(cell) or cell for cell in cells}) for cells in table.rows[:_HEADER_ROWS]]
    return counts.index(max(counts)) if any(counts) else None


def _likeliest_header(table: Table, known: Container[str], is_usually_titled: bool) -> int | None:
    """A header's words are data nowhere else, and something sets them apart from the cells below."""
    scores = []
    for row, cells in enumerate(table.rows[:_HEADER_ROWS][:-1] or table.rows):
        scores.append(_evidence(table, row, known))
        if len(cells) >= table.width and (scores[-1] < 0 or any(map(_is_typed, cells))):
            break
    if max(scores) >= _SURE:
        return scores.index(max(scores))
    if not is_usually_titled or scores[0] < 0 or len(table.rows) < 2:
        return None
    cells, below = table.rows[0], People(chain.from_iterable(table.rows[1:_SAMPLE]))
    if any(below.find(name, in_full=True) for cell in filter(_is_word, cells) for name in below.names_in(cell)):
        return None
    is_plain_text = (len(cells) > 1 or scores[0] > 0) and not any(map(_is_typed, cells))
    return 0 if is_plain_text or _title_words(cells, table.rows[1]) else None


def _columns(rows: list[list[str]], header: list[str]) -> list[list[str]]:
    """The filled cells under each of a header's."""
    rows = [cells for cells in rows if cells != header]
    places = range(min(len(header), _MOST_COLUMNS))
    return [[cells[c] for cells in rows if c < len(cells) and not spells_missing(cells[c])] for c in places]


def _evidence(table: Table, row: int, known: Container[str]) -> int:
    cells, below = table.rows[row], table.rows[row + 1 : _SAMPLE]
    words, numbers = set(filter(_is_word, cells)), list(filter(is_number, cells))
    recurring = words.intersection(chain.from_iterable(filter(cells.__ne__, table.rows))) if words else ()
    points = _title_words(cells, below[0] if below else [])
    if numbers[1:] and are_counted(numbers) and below:
        points += _SURE * (not cells[0] or (cells[0] == "0" and not any(other[0].isdecimal() for other in below)))
    for c, (cell, column) in enumerate(zip(cells, _columns(below, cells))):
        if cell in recurring or (cell and cell in known and (cell in words or not words)):
            points -= 3
        elif column and (cell in words or not (c or cell)):
            points += _contrast(cell, column, is_value if c > 1 else is_number, known)
        elif cell in numbers and c > 1:
            points += bool(column) and all(map(_is_word, column))  # a rank or a year above names
    return points


def _contrast(cell: str, below: list[str], is_typed: Callable[[str], bool], known: Container[str]) -> int:
    """A word above numbers, or a stranger above known ids; or, less surely, above a pattern or a few labels."""
    last = below[min(_EXTRA_ROWS, len(below) // 3) :]
    if all(is_typed(other) or is_date(other) for other in last) or (cell and below[0] in known):
        return _SURE
    if not cell or len(below) < _FEWEST_FOR_A_PATTERN:
        return 0
    has_pattern = any(all(re.search(own, other) for other in below) and not re.search(own, cell) for own in _PATTERNS)
    return has_pattern or (len(set(below)) <= 3 and min(Counter(below).values()) > 1)


def _title_words(cells: list[str], below: list[str]) -> int:
    """They count for nothing in a series, as where node3 and node4 stand below node1 and node2."""
    words, others = list(map(tokens, cells)), list(map(tokens, below))
    alike = [(own, other) for own, other in zip(words, others) if 1 < len(own) == len(other)]
    if any(own[0] == other[0] for own, other in alike):
        return 0
    points = sum(mentions(cell, _TITLE_WORDS) and not cell[-1].isdigit() for cell in cells)
    is_usual = usual_ends(cells) or (are_counted(cells) and cells[0] != "0")
    is_series = any(own[-1] == other[-1] and own[0] not in PEOPLE for own, other in alike)
    return points + _SURE * bool(is_usual or (titled_ends(cells) and not is_series))


def without_extra_header(body: Body, known: Container[str]) -> Body:
    """A survey's export has its questions or their codes under the header, and a gradebook the points possible."""
    extra, rows = 0, body.rows[:_SAMPLE]
    for row, cells in enumerate(rows[:_EXTRA_ROWS]):
        below = rows[max(row + 1, min(_EXTRA_ROWS, len(rows) - 2)) :]
        full = [(cell, column) for cell, column in zip(cells, _columns(below, cells)) if len(column) == len(below) > 1]
        tops_numbers = any(_is_word(cell) and all(map(_is_typed, column)) for cell, column in full)
        has_gaps = sum(not cell for cell, _ in full) > 2
        asks = _title_words(cells, rows[-1]) + sum(cell.endswith("?") for cell in cells)
        is_code = cells[0].startswith('{"ImportId"') or (not cells[0] and "Response" in cells)
        is_new = not any(
            cell in known or cell in other for cell in filter(_is_word, cells) for other in rows[row + 1 :]
        )
        if is_code or (asks + tops_numbers + has_gaps >= _SURE and is_new and below and extra == row):
            extra = row + 1
    skipped = dict.fromkeys(body.table.lines[:extra], "more of the header")
    return body.skipping(skipped) if extra else body
