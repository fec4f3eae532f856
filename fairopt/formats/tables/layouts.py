"""Tables that are no lists of pairs, though two of their columns could be read so."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from fairopt.formats.options import Options
from fairopt.formats.tables.people_table import holds_people
from fairopt.formats.tables.profile import Profile, pair_way, unclear
from fairopt.formats.tables.roster import DRAWS_ON
from fairopt.formats.text import vocabulary
from fairopt.formats.text.headers import shape
from fairopt.formats.text.table import Table
from fairopt.problem.errors import Way
from fairopt.problem.limits import MAX_VERTICES
from fairopt.problem.messages import named
from fairopt.problem.names import People

_MOST_COLUMNS = 60
_FEWEST_ROWS = 6  # below that, a column is distinct or repeats by chance
_ANY_NAME = 0.01  # share of a column's names that are people of the list, from which it is not a plain attribute
_AGREEING, _REPEATED = 0.15, 0.3  # shares of rows that are loops, or repeat a pair: many for a graph, few for labels
_GROUPS = vocabulary.GROUP_NAMES | vocabulary.OTHER_GROUP_NAMES
_THINGS = frozenset("item record entity gene protein word doc document".split())
_NAMING = vocabulary.WISHES | vocabulary.AVERSIONS


def join_spaced_names(table: Table, options: Options) -> None:
    """One column of full names has no separator, and so was split at its spaces."""
    if not table.is_spaced or not table.rows or options.columns or options.format or options.is_roster:
        return
    words = vocabulary.tokens(" ".join(table.rows[0]))
    is_title = {*words} <= {"name", "names", "full", "pupil", "pupils", "student", "students", "guest", "guests"}
    is_asked = [str(name) for name in options.id_columns] == ["1"] and _are_full_names(table.rows)
    if (words and is_title and (len(words) == 1 or "name" in words)) or is_asked:
        table.rows = [[" ".join(cells)] for cells in table.rows]


def _are_full_names(rows: Sequence[Sequence[str]]) -> bool:
    return all(
        cells[0].istitle() and cells[-1][:1].isupper() and not any(map(str.isdigit, "".join(cells))) for cells in rows
    )


def is_class_list(table: Table, options: Options) -> bool:
    """People, and what is known of them, with no column that names another of them."""
    width = table.width
    rows = table.rows[next((row for row, cells in enumerate(table.rows) if len(cells) > 1 or width == 1), 0) :]
    if not 2 < len(rows) <= MAX_VERTICES or width > _MOST_COLUMNS or vocabulary.usual_ends(rows[0]):
        return False
    is_titled = options.header is not False and any(
        vocabulary.mentions(cell, vocabulary.PEOPLE) and not cell[-1].isdigit() for cell in rows[0]
    )
    profiles = Profile.of_table(replace(table, rows=rows[is_titled:]), rows[0] if is_titled else [""] * width)
    parts = [profiles[c] for c in vocabulary.name_parts(rows[0]) or ()] if is_titled else []
    leads = [p for p in profiles if vocabulary.mentions(p.name, vocabulary.PEOPLE) and p.is_distinct]
    if not (parts := parts or leads[:1] or [p for p in profiles[:1] if p.is_distinct and not is_titled]):
        return False
    own, others = Profile.joined(parts), [p for p in profiles if p not in parts]
    people, filled = People(own.distinct), [p for p in others if p.distinct]
    if any(
        vocabulary.mentions(p.name, _NAMING - {"no", "not"})
        or (p.share_known(options.known) == 1 and not p.is_distinct)
        for p in filled
    ):
        return False
    if not own.whole_numbers and any(p not in leads and holds_people(p, people, _ANY_NAME) for p in filled):
        return False
    if (
        any(vocabulary.are_genders(p.distinct) for p in filled)
        and len(own.cells) > 3
        and all(name[1:] for name in own.cells)
    ):
        return True
    if vocabulary.mentions(own.name, _THINGS) and len(filled) > 1:
        return False  # labels beside things are more often clusterings
    has_groups = any(
        vocabulary.mentions(p.name, _GROUPS) and not p.name[-1].isdigit() and not p.is_distinct for p in filled
    )
    is_a_name = not {"name", "guest", "pupil"}.isdisjoint(vocabulary.tokens(own.name))
    has_words = any(not (p.holds_values or p.is_distinct) for p in filled)
    return (
        is_titled
        and not vocabulary.likely_ends([p.name for p in filled])
        and (not filled or has_groups or len(parts) > 1 or (is_a_name and len(filled) > 1 and has_words))
    )


def refuse_a_roster(table: Table, profiles: Sequence[Profile], by_words_only: bool) -> None:
    """Which columns hold wishes and which the opposite is for the user to say. Numbers may match by chance."""
    if len(profiles) > _MOST_COLUMNS:
        return
    halves = [profiles[c] for c in vocabulary.name_parts([p.name for p in profiles]) or ()]
    for own in [Profile.joined(halves)] * bool(halves) + [*profiles] if halves else profiles:
        if not own.is_distinct or len(own.cells) < 3 or own.is_measure or own.is_clock:
            continue
        people = People(own.distinct)
        naming = [p for p in profiles if p is not own and p not in halves and holds_people(p, people, DRAWS_ON)]
        several = [p for p in naming if any(len(people.names_in(cell)) > 1 for cell in p.distinct)]
        has_gaps = [
            p for p in naming if p.name and any(cell != "NA" and not people.names_in(cell) for cell in {*p.cells})
        ]
        if own.whole_numbers:
            stems = Counter(tuple(vocabulary.tokens(p.name)[:-1]) for p in naming if p.name[-1:].isdigit())
            series = [p for p in naming if stems[tuple(vocabulary.tokens(p.name)[:-1])] > 2]
            naming = [p for p in naming if vocabulary.mentions(p.name, _NAMING) or p in (*several, *has_gaps, *series)]
            if by_words_only or (vocabulary.key(own.name) in ("", "id") and own.is_counter and len(naming) < 2):
                naming = [p for p in naming if p in several and not by_words_only]
        is_partial = any(p in has_gaps or (not p.distinct <= own.distinct and bool(halves)) for p in naming)
        if len(naming) > 1 or any(p in several for p in naming) or (is_partial and not by_words_only):
            doubt = f"this looks like a roster, with one row for each of {own.title}"
            otherwise = f"If it is a list of pairs after all, {named('columns')} names its two columns of ids."
            raise unclear(table, profiles, doubt, [roster_way(profiles, naming)], otherwise)


def roster_way(profiles: Sequence[Profile], naming: Sequence[Profile]) -> Way:
    options: dict[str, list[str]] = {}
    for p in naming:
        kind = "dissimilar" if vocabulary.mentions(p.name, vocabulary.AVERSIONS) else "similar"
        options.setdefault(kind, []).append(p.handle(profiles))
    return Way(options, "if that is what the columns mean")


def refuse_items(table: Table, profiles: Sequence[Profile], ends: tuple[Profile, Profile]) -> None:
    """One row an item, with labels beside it that would be taken for vertices."""
    lead = next(p for p in profiles if p.distinct)
    rows, (one, other) = len(lead.cells), ends
    if rows < _FEWEST_ROWS or not lead.is_distinct or lead.is_clock or lead.is_measure:
        return
    as_pairs = pair_way(profiles, ends, "if those are pairs")
    as_people = Way({"id_column": lead.handle(profiles)}, "if it only lists people")
    is_apart = not any(lead.ids & p.ids for p in profiles if p is not lead)
    if is_apart and table.is_spaced and not lead.name and _are_full_names(table.rows):
        raise unclear(table, profiles, "each row may be one person's name", [as_people, as_pairs])
    labels = [p for p in profiles if p is not lead and 1 < len(p.distinct) <= rows / 2]
    if lead in ends:
        label = other if lead is one else one
        is_unlike = not {*map(shape, lead.distinct)} & {*map(shape, label.distinct)} and not label.whole_numbers
        is_items = label in labels and ((len(labels) > 1 and bool(lead.name)) or is_unlike)
        is_items &= (is_apart or bool(lead.name)) and not vocabulary.mentions(label.name, vocabulary.PEOPLE | _NAMING)
        is_items &= is_apart or vocabulary.key(lead.name) in vocabulary.ID_NAMES
    else:
        loops = sum(map(str.__eq__, one.cells, other.cells)) / rows
        repeated = 1 - len({*zip(one.cells, other.cells)}) / rows
        is_items = {*ends} <= {*labels} and (loops >= _AGREEING or (repeated >= _REPEATED and not one.ids & other.ids))
    if is_items:
        ways = [Way({"consensus": "all"}, "if each column is a clustering")] * (len(labels) > 1) + [as_people]
        raise unclear(
            table,
            profiles,
            f"there is one row for each of {lead.title}, with labels beside it",
            ways + [as_pairs] * (lead in ends),
        )
