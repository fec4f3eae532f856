"""What the rules on a column of the roster, or of the color table, share.

Such a rule stores what it took from the column beside the column as it was `given`, so it needs the table no more.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from fairopt.problem.errors import OptionError, listed, quoted
from fairopt.problem.given import color_key
from fairopt.problem.messages import named
from fairopt.problem.rules.links import known_ids

if TYPE_CHECKING:
    from fairopt.problem.instance import Instance

Values: TypeAlias = tuple[tuple[str, tuple[str, ...]], ...]  # each value with its ids, all in order


def find_title(wanted: Any, instance: Instance) -> str | None:
    """By its name in any case, or by its number from 1."""
    titles, text = list(instance.columns), str(wanted).strip()
    if text in titles:
        return text
    if text.isascii() and text.isdecimal() and 1 <= int(text[:9]) <= len(titles):
        return titles[int(text[:9]) - 1]
    found = [title for title in titles if color_key(title.replace("_", "")) == color_key(text.replace("_", ""))]
    return found[0] if len(found) == 1 else None


def column_of(wanted: Any, instance: Instance, flag: str) -> tuple[str, tuple[str, ...]]:
    """Its title and its cells."""
    if (title := find_title(wanted, instance)) is not None:
        return title, instance.columns[title]
    if not instance.columns:
        raise OptionError(
            f"{flag} needs a table with one row a person.",
            f"Give one with {named('colors')}, or read the graph as a roster, with {named('similar')} or "
            f"{named('id_column')}.",
        )
    raise OptionError(
        f"{flag}: there is no column {quoted(wanted)}.", f"Use {listed(instance.columns, 20)}, or a number."
    )


def values_of(cells: tuple[str, ...], instance: Instance) -> Values:
    """Spellings of one value are joined. The blank value is empty."""
    from fairopt.problem.colors import same_values, spells_missing

    meant, members = same_values(cells), defaultdict(list)
    for vertex, cell in zip(instance.ids, cells):
        value = "" if spells_missing(cell) else meant.get(cell, cell)
        members[color_key(value)].append((value, vertex))
    return tuple(sorted((min(own)[0], tuple(sorted(vertex for _, vertex in own))) for own in members.values()))


def stored_values(stored: Mapping[str, Any], instance: Instance, keyword: str) -> Values:
    if not isinstance(values := stored.get("values"), Mapping):
        raise OptionError(f"{keyword} is {quoted(stored)}.", "Give the name of a column.")
    found = tuple(
        sorted((str(value), tuple(sorted(known_ids(ids, instance, keyword)))) for value, ids in values.items())
    )
    everyone = [vertex for _, ids in found for vertex in ids]
    if len(set(everyone)) < len(everyone) or not all(ids for _, ids in found):
        raise OptionError(f"{keyword} gives someone two values, or a value to no one.", "Give the name of a column.")
    return found


def entries(given: Any) -> list[Any]:
    """Of a keyword that may be repeated."""
    return list(given) if isinstance(given, list | tuple) else [given]
