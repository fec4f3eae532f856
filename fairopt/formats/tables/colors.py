"""Colors as people type them: with gaps, as marks, or in two spellings."""

from __future__ import annotations

import difflib
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from fairopt.formats.text.vocabulary import MARKS
from fairopt.problem.building.finishing import attribute_colors, dropping
from fairopt.problem.colors import FEMALE, FEW_COLORS, MALE, YES, same_values, spells_missing
from fairopt.problem.errors import InputError, listed, quoted
from fairopt.problem.given import color_key
from fairopt.problem.messages import setting
from fairopt.problem.names import Problems

Colors = dict[str, tuple[str, ...]]
_MISTYPED = 0.75  # the likeness to female or male from which a color is that, mistyped


def checked_colors(
    columns: Mapping[str, Sequence[Any]], ids: Sequence[str], where: Callable[[int], str], drop: bool, notes: list[str]
) -> Colors:
    """Each id's groups, given one entry a row. An id with none, or with two, has none if it is to be dropped."""
    cleared = {
        title: _one_spelling(_without_gaps(title, cells, notes), where, notes) for title, cells in columns.items()
    }
    entries = attribute_colors(cleared, [str(row) for row in range(len(ids))]).values()
    colors: Colors = {}
    first_rows, problems = dict[str, int](), Problems()
    for row, (vertex, entry) in enumerate(zip(ids, entries)):
        earlier = first_rows.setdefault(vertex, row)
        if [*map(color_key, colors.setdefault(vertex, entry))] != [*map(color_key, entry)]:
            problems.add(
                where(row),
                f"{quoted(vertex)} has the color {quoted(','.join(entry))} here, and "
                f"{quoted(','.join(colors[vertex]))} on {where(earlier).rpartition(', ')[2]}.",
            )
            colors[vertex] = ()
        elif not entry:
            spelled = [cells[row] for title, cells in columns.items() if cells[row] and cleared[title][row] is None]
            cause = f", since {quoted(spelled[0])} spells a missing value" if spelled else ""
            problems.add(where(row), f"no color for {quoted(vertex)}{cause}.")
    if not drop:
        problems.ways = dropping(sum(not entry for entry in colors.values()), len(colors))
        problems.refuse("Give each vertex a color.")
    return colors


def _without_gaps(title: str, cells: Sequence[Any], notes: list[str]) -> list[Any]:
    texts = {cell for cell in cells if isinstance(cell, str) and cell}
    keys = set(map(color_key, texts))
    if len(keys) == 1 and "" in cells and keys <= YES | MARKS | {"1", color_key(title)}:
        notes.append(f"{quoted(title)} only marks some, so a blank is read as {quoted(f'not {min(texts)}')}")
        return [cell or f"not {min(texts)}" for cell in cells]
    gaps = set(filter(spells_missing, texts)) - ({"-"} if "+" in texts else set())
    if "NA" in gaps and sum(len(text) == 2 and text.isupper() for text in texts) > 2:  # among codes like EU and AS
        gaps.remove("NA")
    if doubtful := [text for text in texts - gaps if text.casefold() in ("na", "unknown", "unk")]:
        notes.append(
            f"{listed(doubtful)} counts as a group; if it means missing, empty it "
            f"and give {setting(drop_uncolored=True)}"
        )
    return [None if isinstance(cell, str) and cell in gaps else cell for cell in cells]


def _one_spelling(cells: list[Any], where: Callable[[int], str], notes: list[str]) -> list[Any]:
    if meant := same_values(cells):
        notes.append(f"the colors {listed(meant)} were read as {listed(meant.values())}")
        cells = [meant.get(cell, cell) if isinstance(cell, str) else cell for cell in cells]
    texts = {color_key(cell): cell for cell in cells if isinstance(cell, str) and cell}
    if len(texts) > FEW_COLORS:
        return cells
    short = [(texts[a], texts[b]) for a in texts for b in texts if a != b and b.startswith(a) and b.isalpha() and b[2:]]
    known = texts.keys() & (FEMALE | MALE)
    mistyped = [
        (texts[key], near[0])
        for key in texts.keys() - known
        if known and (near := difflib.get_close_matches(key, ("female", "male"), 1, _MISTYPED))
    ]
    for one, other in mistyped or short * (len({one for one, _ in short}) > 1):
        raise InputError(
            f"{quoted(one)} and {quoted(other)} seem to be two spellings of one color.",
            "Write each color one way; if they are two, give them names that differ more.",
            place=where(cells.index(one)),
        )
    notes += [f"{quoted(one)} and {quoted(other)} are read as two colors" for one, other in short]
    return cells
