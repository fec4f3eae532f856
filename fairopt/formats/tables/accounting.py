"""A reading of a list of pairs must account for the whole table: for the columns that it leaves out, too."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fairopt.formats.options import Options
from fairopt.formats.tables.layouts import roster_way
from fairopt.formats.tables.profile import Profile, pair_way, unclear
from fairopt.formats.text import vocabulary
from fairopt.formats.text.numbers import is_number, parse_floats
from fairopt.formats.text.table import Table
from fairopt.problem.errors import Way

_DIRECTIONS = frozenset(("directed", "undirected", "mutual", "mixed"))  # Gephi's types of edge
_MOST_WORDS = 20  # distinct ones, in a column that may say what the pairs are
_FEWEST_REPEATS = 6  # rows that repeat an id with the same cell, from which the column describes the ids
_LOOKS = frozenset("color colour style width shape opacity".split())


def account_for(
    table: Table, profiles: Sequence[Profile], ends: Sequence[Profile], value: Profile | None, options: Options
) -> None:
    """Stop and ask, unless the columns used mean what is assumed, and each of the others is innocent."""
    used = [*ends, *filter(None, [value])]
    if vocabulary.mentions(ends[1].name, vocabulary.AVERSIONS - {"no"}) and not value:
        doubt = f"{ends[1].title} seems to name people who do not belong together"
        raise unclear(table, profiles, doubt, [roster_way(profiles, ends[1:])], "Or add a column of 1 and -1.")
    if value and not options.meaning.distances:
        if (
            vocabulary.mentions(value.name, vocabulary.DISTANCES | vocabulary.HOSTILE)
            and min(numbers(value), default=0) >= 0
        ):
            way = distance_way(numbers(value), options)
            raise unclear(table, profiles, f"small values of {value.title} seem to mean similar", [way])
    has_both_signs = value is not None and {True, False} <= set(value.signs)
    for profile in profiles:
        if (
            profile.distinct
            and profile not in used
            and not has_both_signs
            and not _is_innocent(profile, profiles, ends)
        ):
            ways = [] if _is_hostile(profile) else [pair_way(profiles, used, "if every row is a similar pair")]
            doubt = f"{profile.title} may hold signs, in unknown words"
            raise unclear(table, profiles, doubt, ways, "To use it, write 1 for similar and -1 for dissimilar in it.")


def numbers(profile: Profile) -> list[float]:
    return list(parse_floats(list(filter(is_number, profile.distinct)), str, exact=False).tolist())


def distance_way(values: Sequence[float], options: Options) -> Way:
    """With the threshold in the widest gap between the values, unless one is given."""
    if options.meaning.shifts or len(ranked := np.unique(values)) < 2:
        return Way({"distances": True} | ({} if options.meaning.shifts else {"theta": 0.25}))
    widest = int(np.diff(ranked).argmax())
    line = float(f"{ranked[widest : widest + 2].mean():.6g}")
    return Way({"distances": True, "threshold": line}, "for the pairs below that, or a threshold of your own")


def _is_hostile(profile: Profile) -> bool:
    words = profile.distinct if len(profile.distinct) <= _MOST_WORDS else ()
    return any(vocabulary.mentions(cell, vocabulary.HOSTILE) for cell in words)


def _is_innocent(profile: Profile, profiles: Sequence[Profile], ends: Sequence[Profile]) -> bool:
    """Times, numbers, remarks, labels, a constant, and what describes one end say nothing of a pair's sign."""
    if _is_hostile(profile):
        return False
    filled, kinds = sum(map(bool, profile.cells)), len(profile.distinct)
    if profile.holds_values or profile.is_clock or vocabulary.names_an_aside(profile.name):
        return True
    if {cell.casefold() for cell in profile.distinct} <= _DIRECTIONS or vocabulary.key(profile.name) in _LOOKS:
        return True
    if kinds == 1:
        return filled == len(profile.cells) or not profile.name  # a mark on some rows sets them apart
    if kinds > _MOST_WORDS or (kinds == filled and not vocabulary.mentions(profile.name, vocabulary.RELATIONS)):
        return True
    has_twin = any(other is not profile and other not in ends and other.ids & profile.ids for other in profiles)
    is_of_people = has_twin or vocabulary.mentions(profile.name, vocabulary.GENDER_NAMES | vocabulary.PEOPLE)
    return any(
        follows(profile, end) and (is_of_people or len(end.cells) - len(end.distinct) >= _FEWEST_REPEATS)
        for end in ends
    )


def follows(attribute: Profile, ids: Profile) -> bool:
    """Whether each id always comes with the same value."""
    return len(set(zip(ids.cells, attribute.cells))) == len(set(ids.cells))
