"""Proposals that a table is a roster: which columns hold the ids, and which name other people."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import permutations

from fairopt.formats.options import Options
from fairopt.formats.tables.body import Body
from fairopt.formats.tables.column import Column, called
from fairopt.formats.tables.guessing.keys import DRAWS_ON, NAMING_WORDS, Key
from fairopt.formats.tables.guessing.proposals import STATED, Proposal
from fairopt.formats.text.vocabulary import (
    ALL_GROUP_NAMES,
    AVERSIONS,
    COLOR_NAMES,
    PEOPLE,
    THINGS,
    WISHES,
    are_genders,
    names_a_value,
    title_key,
    titled_ends,
)

_JOINED_COLUMNS = 6  # the first so many of text are tried in twos, as first and last names
_FEWEST_NAMES = 6  # rows; fewer may well be pairs that share nobody
_TITLES_OF_NAMES = frozenset(
    "name names fullname pupil pupils pupilname student students studentname guest guests".split()
)


def stated_roster(body: Body, options: Options) -> Iterator[Proposal]:
    """The user has said that it is one. Only the ids may be left to find."""
    stated = options.stated
    naming, choices = body.chosen([*stated.similar, *stated.dissimilar]), [body.id_columns]
    if not stated.id_column:
        choices = [key.parts for key in _likeliest_keys(body, naming, options)]
    elif not naming and choices == [body.filled[:1]] and body.table.is_spaced and _holds_split_names(body):
        choices = [body.columns]
    for parts in choices:
        unused = [column for column in Key(body, parts, (), {}).naming if column.is_text] if parts else []
        others = body.besides(parts + naming + unused)
        groups = [
            c for c in others if (c.has_few_kinds and all(c.cells) and not c.is_clock) or c.is_called(ALL_GROUP_NAMES)
        ]
        yield Proposal(
            body,
            "roster",
            {"id_column": parts},
            STATED,
            doubt="several columns could hold the ids" if choices[1:] else "",
            colors=called(others, COLOR_NAMES) or (groups if naming else gender_columns(others)),
            notes=[f"{column.title} names people too, and makes no pair" for column in unused if column not in naming],
        )


def _likeliest_keys(body: Body, naming: list[Column], options: Options) -> list[Key]:
    """Several, where columns of numbers hold the people who are named about equally well. Nobody chooses themselves."""
    free = body.besides(naming) or body.filled
    words = [column for column in free if column.is_text and naming][:_JOINED_COLUMNS]
    pairs = [body.name_halves] if body.name_halves else map(list, permutations(words, 2))
    keys = [Key(body, parts, naming, options.renames) for parts in (*([column] for column in free), *pairs)]
    best = max(keys, key=lambda key: key.merit)
    rivals = [
        key
        for key in keys
        if naming and best.column.whole_numbers and key.column.is_key and key.column.cells != best.column.cells
        if key.merit[0] >= DRAWS_ON * best.merit[0] > 0 and not names_a_value(key.column.name)
        if key.own_choices <= best.own_choices
    ]
    return [*rivals, best]


def propose_names(body: Body, options: Options) -> Iterator[Proposal]:
    """That a table has nothing but a name on each row."""
    is_titled = body.table.is_spaced and title_key("".join(body.whole.rows[0])) in _TITLES_OF_NAMES
    if is_titled or (body.size >= _FEWEST_NAMES and not (body.titles or options.known) and _holds_split_names(body)):
        names = Body(body.whole, replace(options.stated, header=is_titled))
        doubt = "" if is_titled else "each row may be one person's name"
        evidence = {"each row is one name": 12, "its title says so": 4 * is_titled}
        needs = {"id_column": "*", "header": is_titled}
        yield Proposal(names, "roster", {"id_column": names.columns}, evidence, doubt, needs=needs)


def _holds_split_names(body: Body) -> bool:
    """Whether each row is a full name, in two cells or split at its spaces. Few first words are last words too."""
    first, *others = body.filled
    are_apart = all(10 * len(first.ids & column.ids) < body.size and column.is_text for column in others)
    are_words = all(re.fullmatch(r"A[Aa'-]+", shape) for column in body.filled[:2] for shape in column.shapes)
    return are_apart and are_words and bool(others) and first.uniqueness > 0.5 < others[0].uniqueness


def propose_choices(body: Body, key: Key) -> Iterator[Proposal]:
    """Whether a column names those to be with, or those to avoid, is for the user to say."""
    evidence = {
        "other columns name the people of its rows": 11 if key.shows_a_roster else 2 + 3 * (len(key.naming) > 1),
        "a column sorts them into groups": 3 * any(column.is_text and column.has_few_kinds for column in body.filled),
    }
    doubt = f"this looks like a roster, with one row for each of {key.column.title}"
    avoided = [column for column in key.naming if column.mentions(AVERSIONS) or column.name[:1] == "-"]
    last = [c for c in key.naming if c.stem == key.naming[-1].stem and not c.mentions(WISHES)]
    for dissimilar in [[], last] if last and not avoided else [avoided]:
        roles = {
            "id_column": key.parts,
            "similar": [c for c in key.naming if c not in dissimilar],
            "dissimilar": dissimilar,
        }
        found = Proposal(body, "roster", {role: at for role, at in roles.items() if at}, evidence, doubt)
        yield found
        if not (gender_columns(body.filled) or body.layout.color_column):
            yield replace(found, when="if there are no colors", needs={"color_column": 0})


def propose_class_list(body: Body, key: Key) -> Iterator[Proposal]:
    """People and what is known of them, with no pair. Unless its words show that, it needs a question."""
    own, others = key.column, body.besides(key.parts)
    is_titled = own.mentions(PEOPLE) and not own.name[-1].isdigit()
    has_genders = body.size > 3 and any(are_genders(column.distinct) for column in others)
    labels = [column for column in others if not column.is_key]
    has_groups = any(column.mentions(ALL_GROUP_NAMES) and not column.name[-1].isdigit() for column in labels)
    is_described = own.mentions({"name", "guest", "pupil"}) and others[1:] and any(column.is_text for column in labels)
    # Labels beside things, or beside names that repeat, are more often clusters.
    is_of_people = is_titled and not (others[1:] and own.mentions(THINGS)) and own.is_key
    is_worded = bool(is_of_people and (not others or has_groups or body.name_halves or is_described))
    evidence = {
        "each row has a name of its own": 1.5 + own.is_text + 3 * key.shows_a_roster,
        "a column holds genders": 3 * has_genders,
        "its titles are those of people": is_titled + 4 * is_worded,
    }
    may_name_others = key.naming or any(
        (column.mentions(NAMING_WORDS) and not column.has_few_kinds)
        or (own.is_text and not column.mentions(PEOPLE) and any(found for *_, found in key.choices(column)))
        for column in others
    )
    plain = Proposal(body, "roster", {"id_column": key.parts}, evidence, when="if it only lists people")
    if (has_genders or is_worded) and not (may_name_others or titled_ends(body.names)):
        yield replace(plain, colors=gender_columns(others), notes=["read as a list of people, with no pairs"])
        return
    plain.doubt = f"there is one row for each of {own.title}"
    if not (genders := gender_columns(others)):
        yield plain
    for column in genders or [column for column in others if column.has_few_kinds]:
        yield replace(plain, roles={"id_column": key.parts, "color_column": [column]})


def gender_columns(columns: Sequence[Column]) -> list[Column]:
    """Those that are titled as colors, or else hold genders."""
    return called(columns, COLOR_NAMES) or [column for column in columns if column.holds_genders]
