"""Rosters: one row a person, with any columns that name others."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np

from fairopt.formats.options import Options
from fairopt.formats.tables.people_table import PeopleTable, holds_people
from fairopt.formats.tables.profile import Profile, unclear
from fairopt.formats.text import vocabulary
from fairopt.formats.text.numbers import is_number
from fairopt.formats.text.table import Table
from fairopt.problem.building.draft import Draft, draft_from_pairs
from fairopt.problem.errors import InputError, Way, listed, quoted
from fairopt.problem.messages import named
from fairopt.problem.names import People, Problems, spelling

DRAWS_ON = 0.6  # share of a column's names that are on the roster, which leaves room for misspellings
_JOINED_COLUMNS = 6  # the first so many of text are tried in twos, as first and last names
_LONG_FORM = 0.25  # share of the people with several rows, from which that is the layout and no slip


def read_roster(table: Table, options: Options) -> Draft:
    sheet = PeopleTable(table, options, [*options.similar, *options.dissimilar])
    similar, dissimilar = sheet.chosen(options.similar), sheet.chosen(options.dissimilar)
    signs = dict.fromkeys(similar, 1) | dict.fromkeys(dissimilar, -1)
    parts = sheet.chosen(options.id_columns) or _id_columns(sheet, signs)
    if set(parts) & set(signs) or set(similar) & set(dissimilar):
        raise InputError(
            "a column has two roles.", "Name each once: as ids, as similar or as dissimilar.", place=table.name
        )
    own, problems = Profile.joined(parts), Problems()
    others = [p for p in sheet.profiles if p not in parts and p not in signs and p.distinct]
    ids = _ids(table, own, signs, others, problems)
    listed_here = People(ids)
    absent = sorted(
        name for name in options.known if not listed_here.find(name) and not _means_one_of(name, ids, options)
    )
    draft = _choices(table, ids, People([*ids, *absent]), signs, options, problems)
    kinds = [(word, [p.title for p in at]) for word, at in (("similar", similar), ("dissimilar", dissimilar))]
    draft.origin = f"people from {own.title}" + "".join(f"; {word}: {', '.join(at)}" for word, at in kinds if at)
    draft.roles = {
        p.number: role for role, at in (("id", parts), ("similar", similar), ("dissimilar", dissimilar)) for p in at
    }
    naming = [p for p in others if not own.whole_numbers and holds_people(p, listed_here, DRAWS_ON)]
    if unused := [p.name or p.number for p in naming if p.cells != own.cells and not _is_part_of(p, own)]:
        draft.notes.append(f"{table.name}: {listed(unused)} name(s) people too, and make(s) no pair")
    sheet.describe(draft, ids, sheet.color_columns([p for p in others if p not in naming], by_name_only=not signs))
    if dissimilar and not options.meaning.neutral and not options.meaning.wants_network:
        draft.notes.append(_dissimilar_note(draft, dissimilar))
    return draft


def _means_one_of(name: str, ids: Sequence[str], options: Options) -> bool:
    """Whether the class list's full name is that of someone who answered with a first name."""
    return " " in name and name.split()[0] in ids and People(options.known).find(name.split()[0]) == name


def _is_part_of(part: Profile, whole: Profile) -> bool:
    return all(cell in name for cell, name in zip(part.cells, whole.cells))


def _dissimilar_note(draft: Draft, columns: Sequence[Profile]) -> str:
    ways = (
        f"{named('unlisted', 'neutral')} makes only the named pairs count, and {named('apart_column')} keeps them apart"
    )
    effect = "changes nothing" if draft.weights.min(initial=0) >= draft.unlisted else "does little"
    return f"{', '.join(p.title for p in columns)} {effect}, as a pair that nobody named is dissimilar too; {ways}"


class _Fit(NamedTuple):
    """How well some columns serve as the ids."""

    parts: list[Profile]
    rows: dict[str, int]  # of the names that are found
    exact: int
    own_choices: int  # rows that would name themselves

    @classmethod
    def of(cls, parts: list[Profile], naming: Collection[Profile]) -> _Fit:
        cells = Profile.joined(parts).cells
        people, row_of = People(filter(None, cells)), {cell: row for row, cell in enumerate(cells)}
        named = [(row, name) for p in naming for row, cell in enumerate(p.cells) for name in people.names_in(cell)]
        rows = {name: row_of[vertex] for _, name in named if (vertex := people.find(name)) is not None}
        exact = sum(people.find(name, in_full=True) is not None for name in rows)
        return cls(parts, rows, exact, sum(rows.get(name) == row for row, name in named))

    @property
    def merit(self) -> tuple[int, int, int, bool, int, int]:
        first = self.parts[0]
        is_called_so = vocabulary.mentions(first.name, vocabulary.PEOPLE)
        return (
            len(set(self.rows.values())),
            self.exact,
            -len(self.parts),
            is_called_so,
            len(first.distinct),
            -first.place,
        )


def _id_columns(sheet: PeopleTable, naming: Collection[Profile]) -> list[Profile]:
    """Those that hold most of the people who are named."""
    free = [p for p in sheet.profiles if p not in naming] or sheet.profiles
    best, *rivals = sorted((_Fit.of([p], naming) for p in free), key=lambda fit: fit.merit, reverse=True)
    halves = [sheet.profiles[c] for c in vocabulary.name_parts(sheet.names) or () if sheet.profiles[c] in free]
    if not best.rows and len(halves) == 2:
        return halves
    if not naming:
        return [max(free, key=lambda p: (p.is_distinct, "name" in vocabulary.tokens(p.name), *_Fit.of([p], ()).merit))]
    words = [p for p in free if p.distinct and not (p.holds_values or p.is_clock)][:_JOINED_COLUMNS]
    if not best.parts[0].whole_numbers:
        pairs = [halves] if len(halves) == 2 else map(list, permutations(words, 2))
        joined = max((_Fit.of(pair, naming) for pair in pairs), key=lambda fit: fit.merit, default=best)
        is_better = joined.merit[:2] > best.merit[:2] or (joined.parts == halves and not best.parts[0].is_distinct)
        return joined.parts if is_better else best.parts
    return _among_numbers(sheet, best, rivals)


def _among_numbers(sheet: PeopleTable, best: _Fit, others: Sequence[_Fit]) -> list[Profile]:
    """A response's number is found among small ids by chance. Nobody chooses themselves, and a score is no id."""
    rivals = [
        fit
        for fit in others
        if fit.parts[0].is_distinct and fit.rows != best.rows and len(fit.rows) >= DRAWS_ON * len(best.rows) > 0
        if not vocabulary.names_a_value(fit.parts[0].name) and fit.own_choices <= best.own_choices
    ]
    if not rivals:
        return best.parts
    if len(rivals) == 1 and len(rivals[0].rows) == len(best.rows) and best.own_choices and not rivals[0].own_choices:
        return rivals[0].parts
    columns = [fit.parts[0] for fit in (*rivals, best)]
    ways = [Way({"id_column": p.handle(sheet.profiles)}) for p in columns]
    raise unclear(
        sheet.table, sheet.profiles, f"{' and '.join(p.title for p in columns)} could each hold the ids", ways
    )


def _ids(
    table: Table, own: Profile, naming: Collection[Profile], others: Sequence[Profile], problems: Problems
) -> list[str]:
    """One a row. A person has several rows only in the long form, in which each row has one choice."""
    first_rows: dict[str, int] = {}
    firsts = [first_rows.setdefault(spelling(name) if name[1:] else name, row) for row, name in enumerate(own.cells)]
    repeated, people = sum(count > 1 for count in Counter(firsts).values()), People(own.distinct)
    is_long = (
        repeated >= max(2, _LONG_FORM * len(first_rows))
        and bool(naming)
        and all(len(people.names_in(cell)) <= 1 for p in naming for cell in p.distinct)
        and all(cell in ("", p.cells[first]) or is_number(cell) for p in others for cell, first in zip(p.cells, firsts))
    )
    for row, (name, first) in enumerate(zip(own.cells, firsts)):
        if not name:
            problems.add(table.where(row), f"{own.title} is empty.")
        elif first != row and not is_long:
            problems.add(table.where(row), f"{quoted(name)} has a row already, on {table.unit} {table.lines[first]}.")
    for p in others if is_long else ():
        p.cells = [cell or p.cells[first] for cell, first in zip(p.cells, firsts)]
    return [own.cells[first] for first in firsts]


def _choices(
    table: Table, ids: list[str], people: People, signs: dict[Profile, int], options: Options, problems: Problems
) -> Draft:
    position, entries = {vertex: v for v, vertex in enumerate(dict.fromkeys(ids))}, dict[tuple[int, int, int], int]()
    answered = len(position)
    for row, chooser in enumerate(ids):
        for profile, sign in signs.items():
            for name in people.names_in(profile.cells[row]):
                if (vertex := people.take(name)) is None:
                    problem = f"{quoted(name)} in {profile.title} has no row of their own."
                    problems.add_stranger(table.where(row), problem, name, people)
                else:  # naming someone twice is one choice
                    entries.setdefault((position[chooser], position.setdefault(vertex, len(position)), sign), row)
    problems.refuse(
        "Give each person one row and a name of their own, and spell it so wherever they are named. Those who did "
        f"not answer may come from the class list, given with {named('colors')}."
    )
    (first, second, values), rows = np.array(list(entries), dtype=np.int64).reshape(-1, 3).T, list(entries.values())
    draft = draft_from_pairs(
        [*position], first, second, values, options.meaning, lambda at: table.where(rows[at]), table.name
    )
    draft.notes += people.notes()
    if absent := [*position][answered:]:
        draft.notes.append(f"{listed(absent)} had no row in {table.name}, and came from the table of colors")
    return draft
