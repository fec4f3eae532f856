"""Colors for color-blind readers (Okabe and Ito's palette), each paired with a shape that says the same."""

from __future__ import annotations

import math
import string
import unicodedata
from collections.abc import Sequence
from itertools import cycle

from fairopt.problem.instance import Instance
from fairopt.rendering.text import printable

PALETTE = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#000000")
_HUES = dict(zip(("blue", "gold", "green", "pink", "cyan", "red", "yellow"), PALETTE))
_HUES |= {"orange": PALETTE[1], "purple": "#7B3294", "violet": "#7B3294"}
_SHADES = {"black": "#000000", "white": "#E4E4E4", "gray": "#808080", "grey": "#808080", "brown": "#8C510A"}
MARKERS = ("o", "s", "^", "D", "v", "p", "h")  # seven against eight colors, so 56 kinds differ
_CORNERS = {
    "o": (24, 0, 0.95),
    "s": (4, 45, 1.15),
    "^": (3, 0, 1.25),
    "D": (4, 0, 1.2),
    "v": (3, 180, 1.25),
    "p": (5, 0, 1.1),
    "h": (6, 0, 1.05),
}
INK, QUIET, CUT, KEPT, KEPT_CELL = "#222222", "#9aa0a6", "#D55E00", "#0072B2", "#a9d8f5"
AGREEING, CUT_LABEL, KEPT_LABEL = "similar, together", "similar, but apart", "dissimilar, but together"
NEUTRAL_CELL, NEUTRAL_LABEL = "#e3e3e3", "neutral"
_TAG_COLUMNS = 4
GRAPH_VERTICES = 40  # above this, pictures are matrices


def color(kind: int) -> str:
    return PALETTE[kind % len(PALETTE)]


def colors_for(names: Sequence[str]) -> list[str]:
    """A color for each group. One that is called red is drawn red, and the others take the hues that are left."""
    words = [name.rpartition(":")[2].casefold() for name in names]
    # Black, white and brown may be people: they count as paint only where every name is a paint, and some is a hue.
    is_paint_box = {*words} <= {*_HUES, *_SHADES} and not _HUES.keys().isdisjoint(words)
    known, named = _HUES | _SHADES if is_paint_box else _HUES, dict[int, str]()
    for place, word in enumerate(words):
        if word in known and known[word] not in named.values():
            named[place] = known[word]
    free = cycle([shade for shade in PALETTE if shade not in named.values()] or PALETTE)
    return [named.get(place) or next(free) for place in range(len(names))]


def kind_names(instance: Instance) -> list[str]:
    """The groups of each kind of vertex, as one text."""
    return [",".join(groups) for groups in sorted(set(instance.colors))]


def marker(kind: int) -> str:
    return MARKERS[kind % len(MARKERS)]


def corners(kind: int, x: float, y: float, radius: float) -> list[tuple[float, float]]:
    """The marker of a kind as a polygon, with y pointing down."""
    count, turn, stretch = _CORNERS[marker(kind)]
    angles = (math.radians(turn + 360 * corner / count) for corner in range(count))
    return [(x + radius * stretch * math.sin(angle), y - radius * stretch * math.cos(angle)) for angle in angles]


def width(text: str) -> int:
    """In columns: East Asian characters, and the widest Latin ones, take two."""
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" or c in "WM@" else 1
        for c in text
    )


def shortened(text: str, columns: int) -> str:
    """The text on one line, cut with an ellipsis where it is wider than `columns`."""
    text = " ".join(printable(text).split())[: 4 * columns]
    if width(text) <= columns:
        return text
    while width(text) >= columns:
        text = text[:-1]
    return text + "…"


def tags_for(names: Sequence[str]) -> list[str]:
    """What formulas call the vertices: their names if all are short, and otherwise letters or numbered ones."""
    if max(map(width, names)) <= _TAG_COLUMNS and len({shortened(name, _TAG_COLUMNS) for name in names}) == len(names):
        return [shortened(name, _TAG_COLUMNS) for name in names]
    if len(names) <= len(string.ascii_lowercase):
        return list(string.ascii_lowercase[: len(names)])
    return [f"v{place}" for place in range(1, len(names) + 1)]
