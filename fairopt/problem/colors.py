"""From the colors that users write to groups of vertices."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from fairopt.problem.arrays import Bools
from fairopt.problem.errors import InputError, listed, quoted
from fairopt.problem.given import color_key
from fairopt.problem.ids import plain_id
from fairopt.problem.limits import MAX_GROUPS

FEMALE, MALE = frozenset("f female girl girls woman women".split()), frozenset("m male boy boys man men".split())
YES = frozenset(("y", "yes", "true"))
FEW_COLORS = 8  # up to which two spellings are likelier than two like names
_SYNONYMS = (FEMALE, MALE, YES, frozenset(("n", "no", "false")))
_MISSING = frozenset(["", *"na n/a n.a. nan null none nil <na> #n/a nat missing ? . - -- – \\n".split()])


def spells_missing(cell: str) -> bool:
    """Whether a cell is blank, or is what some program or person writes for "no value"."""
    return cell.strip().casefold() in _MISSING


def is_missing(value: Any) -> bool:
    """Whether a value is None, blank, or one of NumPy's and pandas' marks for no value."""
    if isinstance(value, str):
        return not value.strip()
    if isinstance(value, float | np.floating):
        return bool(np.isnan(value))
    return value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant")


def color_names(value: Any) -> tuple[str, ...]:
    """The colors in one vertex's entry: none, one, or several where groups overlap."""
    several = isinstance(value, list | tuple | set | frozenset | np.ndarray)
    return tuple(" ".join(str(item).split()) for item in (value if several else [value]) if not is_missing(item))


def one_number(values: Sequence[Any]) -> list[Any]:
    """Colors with 1 for the float 1.0, where the others have a 1."""
    wholes = {str(value) for value in values if isinstance(value, int | np.integer | str)}
    return [
        plain_id(str(value))
        if isinstance(value, float | np.floating | Decimal) and plain_id(str(value)) in wholes
        else value
        for value in values
    ]


def group_vertices(colors: Any, ids: Sequence[str]) -> tuple[tuple[str, ...], Bools, list[str]]:
    """The sorted group names, the vertices-by-groups membership, and a note for each spelling that was merged."""
    if colors is None:
        return (), np.zeros((len(ids), 0), dtype=np.bool_), []
    if isinstance(colors, Mapping):
        by_id = {str(vertex): color for vertex, color in colors.items()}
        colors = [by_id.get(vertex) for vertex in ids]
    entries = [color_names(value) for value in one_number(list(colors))]
    if len(entries) != len(ids):
        raise InputError(f"there are {len(entries)} colors for {len(ids)} vertices.", "Give one entry a vertex.")
    if uncolored := [vertex for vertex, entry in zip(ids, entries) if not entry]:
        raise InputError(f"no color for {listed(uncolored)}.", "Give each vertex a color, or leave these out.")

    spellings: defaultdict[str, list[str]] = defaultdict(list)
    uses = Counter(name for entry in entries for name in entry)
    for name in sorted(uses, key=lambda name: (-uses[name], name)):
        spellings[color_key(name)].append(name)
    if len(spellings) > MAX_GROUPS:
        raise InputError(f"{len(spellings):,} colors are over the limit of {MAX_GROUPS:,}.", "Check the color column.")
    merged = sorted(spellings.values())
    number = {name: g for g, names in enumerate(merged) for name in names}
    membership = np.zeros((len(ids), len(merged)), dtype=np.bool_)
    for v, entry in enumerate(entries):
        for name in entry:
            membership[v, number[name]] = True
    notes = [
        f"the colors {listed(names)} differ only in case or spacing, and are read as {quoted(names[0])}"
        for names in merged
        if len(names) > 1
    ]
    return tuple(names[0] for names in merged), membership, notes


def same_values(cells: Sequence[Any]) -> dict[str, str]:
    """Spellings that surely mean another of the column: Female beside F, or 1.0 beside 1."""
    uses = Counter(cell for cell in cells if isinstance(cell, str) and cell)
    usual: dict[object, str] = {}
    meant = {}
    for text in sorted(uses, key=lambda text: (-uses[text], text)):
        key = color_key(plain_id(text)).rstrip(".")
        kind = next((words for words in _SYNONYMS if key in words and len(uses) <= FEW_COLORS), key)
        meant[text] = usual.setdefault(kind, text)
    return {text: other for text, other in meant.items() if color_key(text) != color_key(other)}
