"""The columns of a pandas frame, or of rows in Python, that hold the pairs."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Any

from fairopt.problem.errors import InputError, OptionError, listed, quoted
from fairopt.problem.messages import named

SOURCE_NAMES = frozenset("source from src u i start head ego node1 vertex1 id1".split())
TARGET_NAMES = frozenset("target to dst dest destination v j end tail alter node2 vertex2 id2".split())
SIGN_NAMES = ("sign", "weight", "similarity", "similar", "value", "score")


def column_list(given: str | Sequence[str | int] | None) -> list[str | int]:
    """The columns of `--columns`, from `"a,b"` or a sequence."""
    if given is None:
        return []
    columns: list[str | int] = list(given.split(",") if isinstance(given, str) else given)
    if len(columns) not in (2, 3):
        raise OptionError(
            f"{named('columns')} is {quoted(given)}.", "Name two of ids, and perhaps one of values: A,B or A,B,VALUE."
        )
    return columns


def pair_rows(edges: Any, columns: str | Sequence[str | int] | None) -> list[tuple[Any, ...]]:
    """Each row as (u, v) or (u, v, value), if its columns are named or known. Numbers count from 1."""
    if re.fullmatch(r"\w*MultiEdge(Data)?View", type(edges).__name__) and getattr(edges, "keys", False):
        edges = [(u, v, *data) for u, v, _, *data in edges]  # a multigraph's key is no value
    names = [str(name) for name in edges.columns] if hasattr(edges, "itertuples") else None
    places = [_place(wanted, names or []) for wanted in column_list(columns)]
    if names is not None:
        places = places or _known_places(edges, names)
        edges = edges.itertuples(index=False)
    rows = [(row,) if isinstance(row, str) or not isinstance(row, Iterable) else tuple(row) for row in edges]
    if places and (short := [row for row in rows if len(row) <= max(places)]):
        raise InputError(
            f"{quoted(short[0])} has no column {max(places) + 1}.", "Columns count from 1.", place="the edges"
        )
    return [tuple(row[place] for place in places) for row in rows] if places else rows


def _place(wanted: str | int, names: list[str]) -> int:
    text = str(wanted).strip()
    if isinstance(wanted, str) and names.count(text) == 1:
        return names.index(text)
    if text.isdecimal() and int(text) > 0:
        return int(text) - 1
    raise InputError(
        f"the edges have no column {quoted(text)}.", f"Use {listed(names, 12) or 'no name'}, or a number from 1."
    )


def _known_places(frame: Any, names: list[str]) -> list[int]:
    keys = [name.casefold() for name in names]
    roles = [[c for c, name in enumerate(keys) if name in role] for role in (SOURCE_NAMES, TARGET_NAMES, SIGN_NAMES)]
    if [len(role) for role in roles] in ([1, 1, 1], [1, 1, 0] if len(names) == 2 else []):
        return [column for role in roles for column in role]
    ends = [column for _, column in frame.iloc[:, :2].items()]
    are_no_ids = any(end.dtype.kind in "Mm" or (end.dtype.kind == "f" and (end.dropna() % 1).any()) for end in ends)
    if len(names) > 3 or (len(names) == 3 and are_no_ids):
        raise InputError(f"it is not clear which of {listed(names, 12)} hold the pairs.", "Give columns=[u, v, value].")
    return []
