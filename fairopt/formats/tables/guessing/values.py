"""What the other columns of a list of pairs mean. A reading must account for those that it leaves out, too."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fairopt.formats.options import Options
from fairopt.formats.tables.column import Column, called
from fairopt.formats.tables.guessing.proposals import Proposal
from fairopt.formats.text.vocabulary import (
    AVERSIONS,
    DISTANCES,
    GENDER_NAMES,
    HOSTILE,
    LOOKS,
    PEOPLE,
    RELATIONS,
    mentions,
    names_a_value,
    names_an_aside,
    usual_ends,
)
from fairopt.problem.building.frames import SIGN_NAMES
from fairopt.problem.errors import listed
from fairopt.problem.messages import named

_DIRECTIONS = frozenset(("directed", "undirected", "mutual", "mixed"))  # Gephi's types of edge
_MOST_WORDS = 20  # distinct ones, in a column that may say what the pairs are
_FEWEST_REPEATS = 6  # rows that repeat an id with the same cell, from which the column describes the ids


def with_values(bare: Proposal, columns: Sequence[Column], options: Options) -> Iterator[Proposal]:
    """The proposals that have the two columns of ids of a `bare` one."""
    ends = bare.roles["columns"]
    others = [column for column in columns if column not in ends]
    titled = [column for column in others if column.name or column.place >= len(bare.body.titles)]
    values = bare.body.chosen([options.meaning.weight]) if options.meaning.weight else _values(ends, titled, options)
    bare.when = "if every row is a similar pair"
    if not values and ends[1].mentions(AVERSIONS - {"no"}):
        doubt = f"{ends[1].title} seems to name people who do not belong together"
        yield replace(
            bare, format="roster", roles={"id_column": ends[:1], "dissimilar": ends[1:]}, doubt=doubt, when=""
        )
        return
    valued = [replace(bare, roles={"columns": [*ends, value]}, when="") for value in values[:3]]
    found, unused = (valued or [bare])[0], [column for column in others if column not in values[:1]]
    words = [column for column in unused if not _is_innocent(column, others, ends)]
    if values[1:] or (values and _may_be_no_sign(values[0], ends, options)):
        doubt = f"it is not clear whether {' or '.join(value.title for value in values)} holds the values"
        yield from (replace(own, doubt=doubt) for own in ([*valued, bare] if values[1:] else [bare, *valued]))
    elif values and _holds_distances(values[0], options):
        found.doubt = f"small values of {values[0].title} seem to mean similar"
        yield from as_distances(found, values[0].values, options)
        yield bare
    elif words and not (values and values[0].has_both_signs):
        yield from _with_words(found, ends, words[0])
    else:
        found.notes = [f"the column(s) {listed(column.label for column in unused)} were not used"] if unused else []
        if unused or (ends[0].name and not (usual_ends(bare.body.names) and called(values, SIGN_NAMES) == values)):
            reason = max(found.evidence, key=found.evidence.__getitem__)
            titles = ", ".join(column.title for column in found.roles["columns"])
            found.notes += [f"read pairs from {titles}, since {reason}; {named('columns')} chooses others"]
        yield found


def _values(ends: Sequence[Column], others: Sequence[Column], options: Options) -> list[Column]:
    """The column of values, if any. There are several only where they would differ in meaning."""
    meaning = options.meaning
    order = SIGN_NAMES[1:] + SIGN_NAMES[:1] if meaning.weighted else SIGN_NAMES
    usual = [column for name in order for column in called(others, {name})]
    found = usual or [column for column in others if _could_be_the_value(column, others, ends)]
    titled = [column for column in found if names_a_value(column.name)]
    found = titled or found
    if not found[1:] or meaning.weighted or meaning.shifts:
        return found
    mixed = [column for column in found if column.has_both_signs]
    is_next = mixed == found[:1] and found[0].place == ends[1].place + 1
    if usual or is_next or all(column.signs == found[0].signs for column in found):
        return found[:1]
    return mixed if titled and len(mixed) == 1 and mixed[0].is_measure else found


def _could_be_the_value(column: Column, others: Sequence[Column], ends: Sequence[Column]) -> bool:
    if not column.holds_values or column.is_clock or names_an_aside(column.name):
        return False
    if names_a_value(column.name) or column.is_measure:
        return True
    if column.place < ends[0].place and column.rises and len(column.distinct) > 2:
        return False  # a time, or the number of the row
    # An attribute of the two ends, such as their classes, comes in two columns that follow the ids.
    far_ends = [far for near, far in (ends, ends[::-1]) if not near.is_key and column.follows(near)]
    return not any(
        own is not column and own.ids & column.ids and own.follows(far) for far in far_ends for own in others
    )


def _may_be_no_sign(column: Column, ends: Sequence[Column], options: Options) -> bool:
    """Whether, under an unknown title, it gives one pair both signs, or numbers the kinds of pair from 0."""
    if not column.name or names_a_value(column.name) or options.meaning.needs_magnitudes or options.meaning.weight:
        return False
    signs = {(frozenset(pair), sign) for *pair, sign in zip(ends[0].cells, ends[1].cells, column.signs)}
    are_kinds = column.mentions(RELATIONS) and {"0", "2"} <= column.distinct
    return are_kinds or len(signs) > len(dict(signs))


def _holds_distances(value: Column, options: Options) -> bool:
    is_titled = value.mentions(DISTANCES | HOSTILE)
    return is_titled and not options.meaning.distances and min(filter(None, value.values), default=0) >= 0


def as_distances(found: Proposal, values: Sequence[float | None], options: Options) -> Iterator[Proposal]:
    """Small values as similar, or large ones. The threshold lies in the widest gap between them, unless it is given."""
    ranked, needs = np.unique([value for value in values if value is not None]), dict(found.needs)
    if not options.meaning.shifts and len(ranked) > 1:
        widest = np.diff(ranked).argmax()
        needs["threshold"] = float(f"{ranked[widest : widest + 2].mean():.6g}")
    yield replace(found, needs=needs | {"distances": True}, when="if the values below a threshold are similar")
    yield replace(found, needs=needs, when="if those above it are")


def _is_innocent(column: Column, others: Sequence[Column], ends: Sequence[Column]) -> bool:
    """Times, numbers, remarks, labels, a constant, and what describes one end say nothing of a pair's sign."""
    filled, kinds = sum(map(bool, column.cells)), len(column.distinct)
    if _hostile(column):
        return False
    if not column.is_text or names_an_aside(column.name) or column.is_called(LOOKS):
        return True
    if kinds == 1 or {cell.casefold() for cell in column.distinct} <= _DIRECTIONS:
        return filled == len(column.cells) or not column.name  # a mark on some rows sets them apart
    if kinds > _MOST_WORDS or (kinds == filled and not column.mentions(RELATIONS)):
        return bool(column.name) or column.ids.isdisjoint(ends[0].ids)  # unless it is a third id
    has_twin = any(other is not column and other.ids & column.ids for other in others)
    is_of_people = has_twin or column.mentions(GENDER_NAMES | PEOPLE)
    return any(
        column.follows(end) and (is_of_people or len(end.cells) - len(end.distinct) >= _FEWEST_REPEATS) for end in ends
    )


def _hostile(column: Column) -> list[str]:
    words = sorted(column.distinct) if len(column.distinct) <= _MOST_WORDS else []
    return [word for word in words if mentions(word, HOSTILE)]


def _with_words(found: Proposal, ends: Sequence[Column], column: Column) -> Iterator[Proposal]:
    """A column of words may say which pairs are similar. Where one of them is known as hostile, it does."""
    found.doubt = f"{column.title} may say which pairs are similar, in words to which {named('rename')} can give signs"
    words, hostile = sorted(set(column.cells)), _hostile(column)
    if not hostile:
        yield found
    for against in [hostile] if hostile else [[word] for word in words if len(words) == 2]:
        renames = [f"{word}={-1 if word in against else 1}" for word in words]
        when = f"if {listed(against)} means dissimilar"
        yield replace(found, roles={"columns": [*ends, column]}, when=when, needs={"rename": renames})
