"""Lists of pairs, with two ids a row and perhaps a value; and adjacency lists, with a vertex and its neighbors."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from itertools import chain, count, filterfalse
from operator import itemgetter

import numpy as np

from fairopt.formats.options import Options
from fairopt.formats.tables.body import Body
from fairopt.formats.tables.column import WHOLE, Column
from fairopt.formats.text.numbers import is_number, parse_floats
from fairopt.problem.arrays import Bools, Floats, Ints
from fairopt.problem.building.draft import Draft, draft_from_pairs
from fairopt.problem.building.network import UNDECLARED, Declared
from fairopt.problem.colors import spells_missing
from fairopt.problem.errors import InputError, Way, listed
from fairopt.problem.ids import merge_float_ids, numbered
from fairopt.problem.limits import check_vertex_count
from fairopt.problem.messages import named
from fairopt.problem.names import means_nobody
from fairopt.problem.questions import Question

_MOST_ISOLATED = 4  # times the vertices that have a pair; a larger lone number is a title, such as a year
_NO_NAME = re.compile(r"^(nobody|none|n/a|[-–?]+)$| ", re.IGNORECASE)
_NO_VALUE = frozenset("NA na NaN nan NAN NULL Null null nil <NA> #N/A".split())  # Nan and Na are names


def read_edges(body: Body, options: Options, declared: Declared = UNDECLARED) -> Draft:
    columns = body.chosen(body.layout.columns)
    if len(columns) not in (2, 3) or len(columns) < len(options.stated.columns):
        raise InputError(
            f"{named('columns')} does not fit a list of pairs, or names one column twice.",
            "Name two of ids, and perhaps one of values: A,B or A,B,VALUE.",
            place=body.name,
        )
    source, target, *value = columns
    width = len(body.titles) if body.layout.header and not is_number(body.titles[-1]) else body.table.width
    body.check_rows(body.widest if options.stated.columns or (width > 3 and not body.titles) else max(2, width))
    rows, needed = body.rows, max(column.place for column in columns) + 1
    if min(map(len, rows)) < needed:
        rows = [cells + [""] * (needed - len(cells)) for cells in rows]
    ids, ends = _coded(chain.from_iterable(map(itemgetter(source.place, target.place), rows)))
    kept: Ints = np.arange(body.size)
    if gaps := _gaps(ids, ends, options):
        kept = _whole_pairs(body, np.isin(ends, [ids.index(gap) for gap in gaps]).reshape(-1, 2), columns, options)
        body.note(f"{len(rows) - len(kept)} row(s) name nobody, and are no pair")
        alone = [cells[source.place] for cells in rows]
        rows = [rows[row] for row in kept]
        ids, ends = _coded(chain(*map(itemgetter(source.place, target.place), rows), alone))
        ends = ends[: 2 * len(rows)]

    def where(pair: int) -> str:
        return body.where(kept[pair])

    values: Floats | Ints = np.ones(len(rows), dtype=np.int8)
    if value:
        texts, coded = _coded(map(itemgetter(value[0].place), rows))
        texts, is_exact = [options.renames.get(text, text) for text in texts], options.meaning.needs_magnitudes
        if "" in texts:
            way = Way({"rename": "=0"}, "if an empty value means 0")
            raise Question("a value is missing.", [way], place=where((coded == texts.index("")).argmax()))
        values = parse_floats(texts, lambda code: where((coded == code).argmax()), exact=is_exact)[coded]
    draft = _draft(body, options, ids, ends, values, where, declared)
    draft.origin = f"pairs from {source.title} and {target.title}"
    if value:
        draft.origin += f", with values from {value[0].title}"
    draft.roles = {column.number: role for role, column in zip(("source", "target", "value"), columns)}
    return draft


def read_adjacency(body: Body, options: Options) -> Draft:
    """A colon may follow the vertex. A row of one cell is a vertex with no further neighbor."""
    rows = [[cell.removesuffix(":") for cell in cells if cell.strip(":")] or [":"] for cells in body.rows]
    ids, _ = _coded(chain.from_iterable(rows))
    _, coded = _coded(chain(ids, *((first, other) for first, *others in rows for other in others)))
    ends = coded[len(ids) :]
    draft = _draft(body, options, ids, ends, np.ones(len(ends) // 2), str)
    draft.origin = "a vertex and its neighbors on each row"
    return draft


def _coded(cells: Iterable[str]) -> tuple[list[str], Ints]:
    """The distinct cells, in order of appearance, and each cell's place among them."""
    codes: defaultdict[str, int] = defaultdict(count().__next__)
    coded = np.fromiter(map(codes.__getitem__, cells), dtype=np.int64)
    return list(codes), coded


def _draft(
    body: Body,
    options: Options,
    ids: list[str],
    ends: Ints,
    values: Floats | Ints,
    where: Callable[[int], str],
    declared: Declared = UNDECLARED,
) -> Draft:
    ids, renamed = _coded(map(options.renamed, ids))
    ids, renumbered, notes = merge_float_ids(ids, options.known)
    first, second = renumbered[renamed][ends].reshape(-1, 2).T
    if isolated := _counted_vertices(body, ids):
        body.note(f"its count of the vertices includes {listed(isolated, 4)}, which have no pair")
    uses = Counter(map(str.casefold, ids))
    if twins := [vertex for vertex in ids if uses[vertex.casefold()] > 1]:
        body.note(f"ids are text, so {listed(twins, 4)} are vertices of their own")
    draft = draft_from_pairs(ids + isolated, first, second, values, options.meaning, where, body.name, declared)
    draft.notes[:0], draft.has_order = notes, False
    return draft


def _counted_vertices(body: Body, ids: list[str]) -> list[str]:
    """Those that have no pair, where numbers above the table count the vertices, as `n` or `n m` does."""
    above = list(chain(*body.whole.rows[: body.whole.lines.index(body.table.lines[0])]))
    if not above or not all(map(WHOLE.fullmatch, above)):
        return []
    n = int(above[0])
    if not n or (not above[1:] and (n == body.size or n > _MOST_ISOLATED * len(ids))):
        return []
    check_vertex_count(n, body.name)
    counted = numbered(n, "0" not in ids)
    return sorted({*counted} - {*ids}, key=int) if {*ids} <= {*counted} else []


def _gaps(ids: list[str], ends: Ints, options: Options) -> list[str]:
    """NA is an id like any other, except among numbers, or where several name it and it names no one."""
    texts = list(filterfalse(is_number, ids))
    if len(texts) < len(ids) and all(map(spells_missing, texts)):
        return texts
    sources, targets = (np.bincount(side, minlength=len(ids)) for side in ends.reshape(-1, 2).T)
    return [
        vertex
        for vertex, starts, uses in zip(ids, sources, targets)
        if not vertex or (not starts and vertex not in options.known and _names_nobody(vertex, uses))
    ]


def _names_nobody(cell: str, uses: int) -> bool:
    return means_nobody(cell) and bool(_NO_NAME.search(cell) or (uses > 1 and cell in _NO_VALUE))


def _whole_pairs(body: Body, is_gap: Bools, columns: list[Column], options: Options) -> Ints:
    """Once the user has named the columns, a row that names nobody only says that its first id is a vertex."""
    side = 0 if is_gap[:, 0].any() else 1
    rows = np.flatnonzero(is_gap[:, side]).tolist()
    if side and options.stated.columns:
        return np.flatnonzero(~is_gap[:, 1])
    ways = [
        body.without_rows(rows, "if such a row is no data"),
        Way({"columns": ",".join(map(body.handle, columns))}, "if such a row names nobody"),
    ]
    doubt = f"an id is missing ({listed(body.rows[rows[0]], 5)})."
    raise Question(doubt, ways[: side + 1][::-1], "A pair needs two.", place=body.where(rows[0]))
