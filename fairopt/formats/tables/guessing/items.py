"""Proposals that a table has one row an item, with its features or with its cluster in each of some clusterings."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import fmean

from fairopt.formats.options import Options
from fairopt.formats.tables.body import Body
from fairopt.formats.tables.column import Column, called
from fairopt.formats.tables.guessing.keys import Key
from fairopt.formats.tables.guessing.proposals import STATED, Proposal
from fairopt.formats.tables.guessing.roster import gender_columns
from fairopt.formats.text.vocabulary import COLOR_NAMES, COUNTS, GROUP_NAMES, ID_NAMES, PEOPLE
from fairopt.problem.errors import listed
from fairopt.problem.messages import named

_FEWEST_ROWS = 3  # up to which distinct numbers say nothing
_CLUSTER_WORDS = frozenset("cluster community partition louvain leiden kmeans truth".split())


def stated_features(body: Body, options: Options) -> Iterator[Proposal]:
    given = body.chosen(options.stated.columns)
    taken = given + body.color_columns
    free = [column for column in body.columns if column.distinct and column not in taken]
    titled = [c for c in free if c.is_called(ID_NAMES - {"label"}) or (body.titles and not (c.place or c.name))]
    labels = [c for c in free if not c.is_numeric or c.is_called(GROUP_NAMES | {"label", "author"})]
    named_ids = body.id_columns if options.stated.id_column else (titled or [c for c in labels if c.is_key])[:1]
    choices = [named_ids] if named_ids or options.stated.id_column else _numbers_as_ids(free, options)
    for ids in choices:
        features = given or [column for column in free if column not in ids + titled + labels]
        colors = [column for column in labels if column not in ids + titled]
        notes = [f"the features are {listed(column.label for column in features)}; {named('columns')} chooses others"]
        doubt = f"{free[0].title} could hold ids or a feature" if choices[1:] else ""
        roles, colors = {"id_column": ids, "columns": features}, called(colors, COLOR_NAMES) or colors
        yield Proposal(body, "features", roles, STATED, doubt, needs={"columns": None}, colors=colors, notes=notes)


def _numbers_as_ids(columns: Sequence[Column], options: Options) -> list[list[Column]]:
    """The ways to take a column of distinct whole numbers, among columns that are not like that."""
    like_ids = [column for column in columns if column.whole_numbers[_FEWEST_ROWS:] and column.is_key]
    for column in like_ids:
        if column.mentions({"id", "index"}) or (like_ids == [column] and column.share_known(options.known) == 1):
            return [[column]]
    if columns[2:] and like_ids == columns[:1]:
        first, are_bits = columns[0], all(len(column.distinct) <= 2 for column in columns[1:])
        if first.is_counter or (not first.name and (first.rises or are_bits)):
            return [[first], []]
    return [[]]


def propose_features(body: Body, key: Key | None) -> Iterator[Proposal]:
    numeric = [column for column in body.besides(key.parts if key else []) if column.is_numeric]
    are_bits = body.size > _FEWEST_ROWS and all(column.distinct <= {"0", "1"} for column in numeric)
    evidence = {
        "most of its columns hold numbers": 2 * len(numeric) > len(body.filled),
        "they are measures, or marks": 4 * (are_bits or sum(column.is_measure for column in numeric) > 1),
    }
    doubt = "its rows and its columns are different things, as in a matrix of two modes, so it states no pairs"
    if numeric[1:] and body.filled[2:]:
        yield Proposal(body, "features", {}, evidence, doubt, "if the rows are feature vectors", {"theta": 0.25})


def stated_consensus(body: Body, options: Options) -> Iterator[Proposal]:
    """Beside the word all, any columns that are named count alone."""
    stated = options.stated
    names = [name for name in stated.consensus if str(name).casefold() != "all"]
    chosen = body.chosen(names)
    free = [column for column in body.columns if column.distinct and column not in chosen]
    keys = [c for c in free if c.is_key and not c.is_measure and (c.name or c.is_text or not c.place)]
    ids = body.id_columns if stated.id_column else (called(keys, PEOPLE) or keys)[:1]
    colors = body.color_columns or gender_columns([column for column in free if column not in ids])
    rest = [column for column in free if column not in ids + colors] if not names else []
    labels = list(filter(_holds_labels, rest))
    stems = {column.stem for column in labels or rest}  # of a series, all are clusterings or none
    chosen += [column for column in rest if column in labels or (column.whole_numbers and column.stem in stems)]
    found = Proposal(body, "consensus", {"id_column": ids, "consensus": chosen}, STATED, colors=colors)
    if rest:
        found.notes = [f"the clusterings are {listed((c.label for c in chosen), 12)}; name others to change that"]
    numbered = [column for column in chosen if column.is_numeric]
    if rest and not (ids or stated.id_column) and 0 < len(numbered) < len(chosen):
        found.doubt = "no column has an id for each row, so its columns of text may name the items"
        needs = {"consensus": list(map(body.handle, numbered))}
        yield replace(found, when="if only the columns of numbers are clusterings", needs=needs)
    if stated.transpose is None and _has_clusterings_in_rows(rest):
        found = replace(found, roles={}, doubt="the labels suggest that the clusterings are its rows")
        yield replace(found, when="if each row is a clustering", needs={"transpose": True})
        found.when, found.needs = "if each column is one", {"transpose": False}
    yield found


def _holds_labels(column: Column) -> bool:
    """Numbered clusters start at 0 or 1, or are few. Counts, measures, times and names are no clusterings."""
    if not (numbers := column.whole_numbers) or column.mentions(_CLUSTER_WORDS):
        return not (column.is_key or column.is_clock or (column.is_measure and any("." in cell for cell in column.ids)))
    is_few = len(column.distinct) ** 2 <= 4 * len(numbers) and not (column.is_clock or column.is_key)
    return not column.mentions(COUNTS) and (is_few or (min(numbers) <= 1 and max(numbers) <= len(numbers)))


def _has_clusterings_in_rows(columns: Sequence[Column]) -> bool:
    """Every numbered clustering has a cluster with the lowest number. So the rows all have it, and some column not."""
    if not columns or not all(column.whole_numbers for column in columns):
        return False
    lowest = str(min(min(column.whole_numbers) for column in columns))
    rows = [lowest in cells for cells in zip(*(column.cells for column in columns))]
    return len(rows) < 2 * len(columns) and fmean(rows) > fmean(lowest in column.ids for column in columns)


def propose_consensus(body: Body, key: Key | None) -> Iterator[Proposal]:
    others = body.besides(key.parts + key.naming if key else [])
    repeating = [c for c in others if 1 < len(c.distinct) < len(c.cells) and not (c.holds_genders or c.is_measure)]
    labels = list(filter(_holds_labels, repeating))
    titled = [column for column in repeating if column.mentions(_CLUSTER_WORDS)]
    likely = [column for column in repeating if column.whole_numbers or column.mentions({"id", "class", "entity"})]
    evidence = {
        "columns of labels stand beside its ids": min(3, len(repeating)) if key else 1,
        "their titles are those of clusterings": 4 * bool(titled),
    }
    found = Proposal(body, "consensus", {}, evidence, "its columns may hold the cluster of each row")
    if labels[1:] and 2 * len(labels) > len(others):
        yield replace(found, when="if each column is a clustering", needs={"consensus": "all"})
    for column in (titled or likely[::-1] or repeating)[:2] if key or titled else ():
        yield replace(
            found, roles={"consensus": [column]}, when=f"if the rows that agree in {column.title} belong together"
        )
