"""Square and triangular matrices, with labels on the top, the side, both or neither."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import count

import numpy as np

from fairopt.formats.options import Options
from fairopt.formats.tables.body import Body
from fairopt.formats.tables.column import Column
from fairopt.formats.tables.reading.items import describe
from fairopt.formats.text.numbers import is_number, is_value, parse_floats
from fairopt.formats.text.vocabulary import GROUP_NAMES, MARKS, REMARKS, TOTALS, are_counted
from fairopt.problem.arrays import Floats
from fairopt.problem.building.convert import draft_from_array
from fairopt.problem.building.draft import Draft
from fairopt.problem.colors import spells_missing
from fairopt.problem.errors import InputError, listed, quoted
from fairopt.problem.ids import checked_ids, numbered
from fairopt.problem.limits import check_vertex_count
from fairopt.problem.names import People, Problems
from fairopt.problem.questions import Question

_UNPAIRED = "are not once on the top and once on the side."
_ASKED = re.compile(r".*\[([^\[\]]+)\]\s*|.+ - (.+)", re.DOTALL)  # as in "Rate [Ana]" or "Rate - Ana"
_ASIDES = TOTALS | GROUP_NAMES | REMARKS | {"id", "age", "score", "year", "no", "nr"}


def read_matrix(body: Body, options: Options) -> Draft:
    sides, n = body.id_columns, body.size
    check_vertex_count(n, body.name)
    if body.layout.format == "triangle" and not sides:  # the first item has no values, so its row was blank
        body = body.with_blank_first_row()
        n += 1
    labels = body.cells(*sides) if sides else body.titles if body.layout.header else _in_comment(body, options)
    ids = checked_ids(map(options.renamed, labels or numbered(n)), n, body.name)
    places, beside = [c for c in range(n + len(sides)) if c not in [side.place for side in sides]], list[Column]()
    if sides and body.layout.header:
        places, beside = _by_title(body, sides, ids, options)
    else:
        body.check_rows(n + len(sides))
    values = _values(body, places, len(sides), options)
    inner, last_row, last_column = values[:-1, :-1], values[-1, :-1], values[:-1, -1]
    if n > 3 and (last_row > 1).any() and np.allclose([last_row, last_column], [np.nansum(inner, k) for k in (0, 1)]):
        way = body.without_rows([-1], "if they are totals")
        raise Question("this row and the last column are the sums of the others.", [way], place=body.where(-1))
    draft = draft_from_array(ids, values, options.meaning, lambda row: body.where(min(row, n - 1)), with_gaps=True)
    draft.origin = f"a matrix {'with' if labels else 'without'} labels"
    draft.named = bool(sides) or ids != numbered(n)  # pandas numbers columns that have no name
    if beside:
        describe(draft, body, ids[:n], options, beside)
    return draft


def _in_comment(body: Body, options: Options) -> list[str]:
    """NumPy writes a header as a comment. Between spaces, any remark of that many words would look the same."""
    labels = list(filter(None, body.table.comment))
    are_ids = any(label in options.known for label in labels) or not (options.known or body.table.is_spaced)
    return labels if are_ids and len(labels) == body.size else []


def _values(body: Body, places: Sequence[int], labels: int, options: Options) -> Floats:
    """A cell that holds nothing is NaN. Each distinct text is parsed once."""
    codes: defaultdict[str, int] = defaultdict(count().__next__)
    n, width = len(places), max(body.widest, max(places) + 1)
    coded = np.full((n, width), codes[""], dtype=np.int32)
    lengths = np.array(list(map(len, body.rows))) - labels
    short = np.flatnonzero(lengths[:-1] < n)
    if 0 < 4 * len(short) <= n and any("0" in cells[labels:] for cells in body.rows):
        raise InputError(f"there are fewer than {n} values.", "Fill in the missing ones.", place=body.where(short[0]))
    # White space has no empty cells, so the rows of an upper triangle belong at the right.
    is_upper = body.table.is_spaced and (np.diff(lengths) == -1).all()
    for row, cells in enumerate(body.rows):
        start = width - lengths[row] if is_upper else 0
        entries = cells[labels:] if is_upper else cells
        coded[row, start : start + len(entries)] = [codes[cell] for cell in entries]
    coded, texts = coded[:, places], list(codes)
    np.fill_diagonal(coded, [code * is_number(texts[code]) for code in coded.diagonal()])
    used = [
        code
        for code in np.bincount(coded.ravel()).nonzero()[0]
        if is_value(texts[code]) or not spells_missing(texts[code])
    ]
    cells = [texts[code] for code in used]
    if all(cell in ("0", "1") or cell.casefold() in MARKS for cell in cells):  # among numbers, x is no mark
        cells = ["0" if cell == "0" else "1" for cell in cells]
    values = np.full(len(texts), np.nan)
    is_exact = options.meaning.needs_magnitudes
    values[used] = parse_floats(cells, lambda at: body.where(np.argwhere(coded == used[at])[0, 0]), exact=is_exact)
    return values[coded]


def _label(title: str) -> str:
    asked = _ASKED.fullmatch(title)
    return (asked[1] or asked[2]).strip() if asked else title


def owners(body: Body, sides: Sequence[Column], people: People) -> dict[int, str]:
    """The person of each column whose title names one. R mangles a label, as in X7 and Ann.Lee."""
    mangled = {re.sub(r"[^\w.]", ".", "X" * (not name[:1].isalpha()) + name): name for name in people.ids}
    found = (title if title in people.ids else mangled.get(title) or people.take(_label(title)) for title in body.names)
    return {c: vertex for c, vertex in enumerate(found) if vertex and c not in [side.place for side in sides]}


def _by_title(body: Body, sides: list[Column], ids: list[str], options: Options) -> tuple[list[int], list[Column]]:
    """The place of each id's column, and the columns that describe the rows. Who has only a column joins the ids."""
    people, problems, beside = People(ids, options.renames), Problems(), []
    owner, titles = owners(body, sides, people), body.names[1:]
    if len(titles) == len(ids) > len(owner) and (not owner or are_counted(titles)):
        body.note(f"the columns {listed(titles, 2)} take the labels of the rows")
        return [*range(1, len(body.names))], []
    for column in (body.column(c) for c in range(len(body.names)) if c not in owner and body.column(c) not in sides):
        label, is_inside = _label(column.name), min(owner, default=0) < column.place < max(owner, default=0)
        is_described = column.mentions(_ASIDES) or not (label and (is_inside or column.holds_values))
        if (label != column.name or label in options.known) and not options.ignores_unknown:
            owner[column.place] = label
            ids.append(label)
            body.note(f"{quoted(label)} has a column and no row")
        elif options.ignores_unknown or column in body.color_columns or is_described:
            beside.append(column)
            body.note(f"{column.title} is no part of the matrix")
        else:
            problems.add_stranger(body.name, f"the labels {quoted(label)} {_UNPAIRED}", label, people)
    uses = Counter(owner.values())
    for row, name in enumerate(people.ids):
        if uses[name] != 1:
            problems.add(body.where(row), f"the labels {quoted(name)} {_UNPAIRED}")
    problems.offer_for_strangers(people)
    problems.refuse("Make the two agree.")
    body.notes += people.notes()
    place = dict(zip(owner.values(), owner))
    return [place[vertex] for vertex in ids], beside
