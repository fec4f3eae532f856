"""Rosters: one row a person, with any columns that name others."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from fairopt.formats.options import Options
from fairopt.formats.tables.body import Body
from fairopt.formats.tables.column import Column
from fairopt.formats.tables.reading.items import describe, row_ids
from fairopt.formats.text.numbers import is_number
from fairopt.problem.building.draft import Draft, draft_from_pairs
from fairopt.problem.errors import InputError, Way, listed, quoted
from fairopt.problem.messages import named
from fairopt.problem.names import People, Problems, spelling
from fairopt.problem.questions import Question

_LONG_FORM = 0.25  # share of the people with several rows, from which that is the layout and no slip
_FEW_ROWS = 5  # that are offered for skipping in any table
NO_NUMBER = ("0", "-1")  # what stands for nobody, where people go by numbers


def read_roster(body: Body, options: Options) -> Draft:
    parts, similar, dissimilar = body.id_columns, body.chosen(body.layout.similar), body.chosen(body.layout.dissimilar)
    signs = dict.fromkeys(similar, 1) | dict.fromkeys(dissimilar, -1)
    if len({*parts, *signs}) < len(parts + similar + dissimilar):
        raise InputError(
            "a column has two roles.", "Name each once: as ids, as similar or as dissimilar.", place=body.name
        )
    problems = Problems()
    ids = _one_spelling(body, row_ids(body, options), list(signs), problems)
    draft = _choices(body, ids, signs, options, problems)
    draft.origin = f"people from {Column.joined(parts).title}" if parts else "people, numbered by their rows"
    for word, columns in (("similar", similar), ("dissimilar", dissimilar)):
        if columns:
            draft.origin += f"; {word}: {', '.join(column.title for column in columns)}"
    describe(draft, body, ids, options, body.columns)
    if dissimilar and not options.meaning.neutral and not options.meaning.wants_network:
        effect = "changes nothing" if draft.weights.min(initial=0) >= draft.unlisted else "does little"
        draft.notes.append(
            f"{', '.join(column.title for column in dissimilar)} {effect}, as a pair that nobody named is dissimilar "
            f"too; {named('unlisted', 'neutral')} makes only the named pairs count, and {named('apart_column')} keeps "
            "them apart"
        )
    return draft


def _one_spelling(body: Body, names: list[str], naming: list[Column], problems: Problems) -> list[str]:
    """Each row's person. One has several rows only in the long form, in which each row has one choice."""
    first_rows: dict[str, int] = {}
    firsts = [first_rows.setdefault(spelling(name) if name[1:] else name, row) for row, name in enumerate(names)]
    repeated, people = sum(count > 1 for count in Counter(firsts).values()), People(names)
    others = map(body.cells, body.besides(body.id_columns + naming))
    is_long = (
        repeated >= max(2, _LONG_FORM * len(first_rows))
        and bool(naming)
        and all(len(people.names_in(cell)) <= 1 for column in naming for cell in column.distinct)
        and all(cell in ("", cells[first]) or is_number(cell) for cells in others for cell, first in zip(cells, firsts))
    )
    stale, last_rows = [], dict(zip(firsts, range(len(names))))
    for row, (name, first) in enumerate(zip(names, firsts)):
        if not name:
            problems.add(body.where(row), "the name is missing.")
        elif first != row and not is_long:
            problems.add(
                body.where(row), f"{quoted(name)} has a row already, on {body.table.unit} {body.table.lines[first]}."
            )
        if not name or (last_rows[first] != row and not is_long):
            stale.append(row)
    if stale and not naming and all(names):
        problems.ways.append(Way({"id_column": 0}, "if each row is a person of their own"))
    if 0 < len(stale) <= max(_FEW_ROWS, len(names) / 10):
        problems.ways.append(body.without_rows(stale, "if each name is one person, whose last row counts"))
    return [names[first] for first in firsts]


def _choices(body: Body, ids: list[str], signs: Mapping[Column, int], options: Options, problems: Problems) -> Draft:
    people = People([*ids, *_without_a_row(ids, options)], options.renames)
    position = {vertex: v for v, vertex in enumerate(dict.fromkeys(ids))}
    answered, rows, unknown = len(position), dict[tuple[int, int, int], int](), list[str]()
    for row, (chooser, *cells) in enumerate(zip(ids, *map(body.cells, signs))):
        for (column, sign), cell in zip(signs.items(), cells):
            for name in people.names_in(cell):
                if (vertex := people.take(name)) is not None:  # naming someone twice is one choice
                    rows.setdefault((position[chooser], position.setdefault(vertex, len(position)), sign), row)
                    continue
                unknown.append(name)
                if not options.ignores_unknown and name not in NO_NUMBER:
                    problem = f"{quoted(name)} in {column.title} has no row of their own."
                    problems.add_stranger(body.where(row), problem, name, people)
    problems.offer_for_strangers(people)
    problems.refuse(
        "Give each person one row and a name of their own, and spell it so wherever they are named. Those who did "
        f"not answer may come from the class list, given with {named('colors')}."
    )
    first, second, values = np.array(list(rows), dtype=np.int64).reshape(-1, 3).T
    places = list(map(body.where, rows.values()))
    try:
        draft = draft_from_pairs([*position], first, second, values, options.meaning, places.__getitem__, body.name)
    except Question as clash:  # to take the greater value would make friends of two, one of whom avoids the other
        way = Way({"merge": "min"}, "if a wish to avoid someone outweighs a choice")
        raise Question(clash.doubt, [way], "Or remove one of the two.", place=clash.place) from None
    draft.notes += people.notes()
    if unknown:
        body.note(f"{len(unknown)} choice(s) name nobody here, and were left out: {listed(dict.fromkeys(unknown), 30)}")
    if absent := [*position][answered:]:
        body.note(f"{listed(absent)} had no row, and came from the table of colors")
    return draft


def _without_a_row(ids: Sequence[str], options: Options) -> list[str]:
    """Those of the class list who did not answer. Someone who answered with a first name is not among them."""
    here, there = People(ids), People(options.known)
    by_first_name = {there.find(name) for name in ids if " " not in name}
    return sorted(name for name in options.known if not here.find(name) and name not in by_first_name)
