"""Telling a header from data."""

from __future__ import annotations

import re
from collections.abc import Sequence

from fairopt.problem.errors import InputError, listed, quoted

ID_NAMES = frozenset("id node vertex name person label user item student member nodeid vertexid personid key".split())
COLOR_NAMES = frozenset({"color", "colour"})
GROUP_NAMES = COLOR_NAMES | frozenset("group gender sex class category race ethnicity type team club party".split())


def key(cell: str) -> str:
    """A column's name without case, spacing or punctuation."""
    return re.sub(r"[\W_]+", "", cell.casefold())


def find_column(wanted: str | int, names: Sequence[str], where: str) -> int:
    """The position of a column given by name, or by its number from 1."""
    text = str(wanted).strip()
    named = [c for c, name in enumerate(names) if name == text]
    named = named or [c for c, name in enumerate(names) if name and key(text) and key(name) == key(text)]
    numbered = re.fullmatch(r"\d{1,6}", text, re.ASCII) and 1 <= int(text) <= len(names)
    if numbered:
        return int(text) - 1
    if len(named) == 1:
        return named[0]
    known = f"{listed(filter(None, names), 12)}, or " if any(names) else ""
    raise InputError(
        f"{where}: there is {'more than one' if named else 'no'} column {quoted(text)}. "
        f"Use {known}a number from 1 to {len(names)}."
    )


def several_candidates(where: str, candidates: dict[str, Sequence[object]]) -> InputError:
    """The error for a table whose colors could be in several columns, given their values by description."""
    options = "; ".join(f"{name} ({listed(dict.fromkeys(map(str, values)), 3)})" for name, values in candidates.items())
    return InputError(f"{where}: several columns could hold the colors: {options}. Choose with --color-column.")
