"""The names of the vertices."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import Any, cast

import numpy as np

from fairopt.problem.arrays import Ints
from fairopt.problem.errors import InputError, listed

_FLOAT_ID = re.compile(r"(-?(?:0|[1-9]\d*))\.0+", re.ASCII)
_SCIENTIFIC = re.compile(r"-?\d\.\d+e\+(0\d|1[0-5])", re.ASCII)  # as NumPy and MATLAB write any number
_FRACTION = re.compile(r"-?\d+\.\d*[1-9]\d*", re.ASCII)


def nodes_of(given: Iterable[Any] | None, n: int) -> Sequence[Any]:
    """The user's own objects for the vertices, or else 0 to n − 1. A pandas index stays one, and keeps its names."""
    if given is None:
        return range(n)
    if hasattr(given, "names"):
        return cast("Sequence[Any]", given)
    return tuple(given)


def checked_ids(given: Iterable[Any] | None, n: int, source: str = "the ids") -> list[str]:
    """Distinct ids, as text. The default is 0 to n − 1."""
    ids = [str(vertex) for vertex in (range(n) if given is None else given)]
    if len(ids) != n:
        raise InputError(f"there are {len(ids)} ids for {n} vertices.", "Give one id a vertex.")
    if repeated := [vertex for vertex, count in Counter(ids).items() if count > 1]:
        raise InputError(
            f"several vertices have the id {listed(repeated)}.", "Give each its own; ids are text.", place=source
        )
    return ids


def plain_id(vertex: str) -> str:
    """2 for 2.0, which is what a column of numbers becomes once it has a gap; and for 2.0e+00."""
    if "e+" in vertex and _SCIENTIFIC.fullmatch(vertex) and float(vertex).is_integer():
        return str(int(float(vertex)))
    return match[1] if vertex.endswith("0") and (match := _FLOAT_ID.fullmatch(vertex)) else vertex


def numbered(n: int, first: int = 0) -> list[str]:
    return [str(first + v) for v in range(n)]


def are_numbered(ids: Collection[str]) -> bool:
    """Whether they are 0 to n − 1, or 1 to n, in any order."""
    return any(set(ids) == set(numbered(len(ids), first)) for first in (0, 1))


def by_position(ids: Sequence[str], count: int, source: str, has_order: bool) -> list[str]:
    """The vertices that `count` rows with no ids stand for. In a list of pairs, numbers give the order."""
    own = {plain_id(vertex): vertex for vertex in ids}
    for first in () if has_order else (0, 1):
        numbers = numbered(count, first)
        if own.keys() <= set(numbers):
            return [own.get(number, number) for number in numbers]
    if len(ids) != count:
        raise InputError(
            f"it has no ids, and its {count:,} rows are not one for each of the {len(ids):,} vertices.",
            "Give one row a vertex, or add a column of ids.",
            place=source,
        )
    return list(ids)


def merge_float_ids(ids: list[str], known: Collection[str] = ()) -> tuple[list[str], Ints, list[str]]:
    """The ids with 2.0 as 2, the new place of each, and any note. Ids that agree with each other stay as they are."""
    floats = {vertex: plain for vertex in ids if (plain := plain_id(vertex)) != vertex}
    wholes = [vertex for vertex in ids if vertex.isdecimal()] if floats else []
    is_known_plainly = any(plain in known and vertex not in known for vertex, plain in floats.items())
    if not (wholes or is_known_plainly):
        return ids, np.arange(len(ids)), []
    example = next(iter(floats))
    if any(map(_FRACTION.fullmatch, ids)) or all(vertex in known and floats[vertex] in known for vertex in floats):
        twins = [vertex for vertex, plain in floats.items() if plain in set(wholes)]
        return (
            ids,
            np.arange(len(ids)),
            [f"ids are text, so {listed(twins, 3)} are vertices of their own"] * bool(twins),
        )
    place: dict[str, int] = {}
    renumbered = np.array([place.setdefault(floats.get(vertex, vertex), len(place)) for vertex in ids])
    return list(place), renumbered, [f"ids such as {example} were read as whole numbers, like {floats[example]}"]
