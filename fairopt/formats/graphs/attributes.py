"""The attributes of a graph file's vertices, as their ids or their colors."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from fairopt.formats.options import Options
from fairopt.formats.tables.body import find_columns
from fairopt.formats.tables.colors import Colors, checked_colors
from fairopt.formats.text.vocabulary import COLOR_NAMES, ID_NAMES, title_key
from fairopt.problem.building.draft import Draft
from fairopt.problem.building.finishing import attribute_colors
from fairopt.problem.colors import is_missing
from fairopt.problem.errors import InputError, Way, quoted
from fairopt.problem.ids import checked_ids, plain_id
from fairopt.problem.messages import named
from fairopt.problem.questions import Question, which_colors

_DRAWING = "x y z size graphics pos r g b shape shapetype fill width height w h fontsize labelgraphics viz"
_NOT_COLORS = ID_NAMES | {"cluster", "weight", *_DRAWING.split()}
_FEWEST_VERTICES = 8  # up to which each may have a color of its own


def labelled(draft: Draft, labels: Sequence[Any], options: Options) -> Draft:
    """With labels for its numbers, if each vertex has its own, unless the color table has more of the numbers."""
    numbers, names = draft.ids, [str(label) for label in labels if label is not None]
    draft.extras = {"id": [*numbers], **draft.extras}
    by_number = sum(number in options.known for number in numbers) > sum(name in options.known for name in names)
    if len(set(names)) == len(numbers) and not by_number:
        draft.ids = names
    return draft


def _by_title(draft: Draft, wanted: Sequence[str | int], where: str) -> dict[str, list[Any]]:
    """Numbers count the attributes first, and then the extras."""
    titles = list(draft.attributes | draft.extras)
    if not titles:
        raise InputError(
            "its vertices have no attributes, so there are no columns to choose from.",
            f"For colors, give a table of them with {named('colors', typed='--colors FILE')}.",
            place=where,
        )
    chosen = (titles[c] for name in wanted for c in find_columns(name, titles, where))
    return {title: (draft.extras | draft.attributes)[title] for title in chosen}


def _as_ids(values: Sequence[Any]) -> list[str]:
    """igraph stores every number as a float."""
    return ["" if is_missing(own) else plain_id(str(own)) if isinstance(own, float) else str(own) for own in values]


def take_ids(draft: Draft, wanted: Sequence[str | int], where: str) -> None:
    parts = map(_as_ids, _by_title(draft, wanted, where).values())
    ids = [" ".join(filter(None, own)) for own in zip(*parts)]
    if "" in ids:
        cause = f"the vertex {quoted(draft.ids[ids.index('')])} has no {quoted(wanted[0])}."
        raise InputError(cause, f"Give it one, or leave out {named('id_column')}.", place=where)
    draft.ids, draft.named = checked_ids(ids, len(ids), where), True


def ask_for_ids(draft: Draft, known: Collection[str], where: str, colors: Mapping[str, Any] | None = None) -> None:
    """Stop if an attribute fits the color table better than the ids; or, given its `colors`, as well and otherwise."""
    own = sum(vertex in known for vertex in draft.ids)
    for title, values in (draft.extras | draft.attributes).items():
        names = _as_ids(values)
        fit = sum(name in known for name in names)
        differs = colors is not None and list(map(colors.get, names)) != list(map(colors.get, draft.ids))
        if len(set(names)) == len(names) < 2 * fit and ((fit > own and draft.named) or (fit == own and differs)):
            ways = [
                Way({"id_column": title}, f"if the table goes by the attribute {quoted(title)}"),
                Way({"id_column": 0}, f"if it goes by the ids, such as {quoted(draft.ids[0])}"),
            ]
            doubt = f"the table of colors fits the attribute {quoted(title)} of the vertices, which is not their ids."
            raise Question(doubt, ways[: 1 + bool(own)], place=where)


def colors_from_attributes(draft: Draft, wanted: Sequence[str | int], where: str, drop: bool) -> Colors | None:
    """Unless some are wanted: the one that is called so, or the only one that could sort the vertices into groups."""
    columns = _by_title(draft, wanted, where) if wanted else _likely_colors(draft)
    if not wanted and len(columns) > 1:
        raise which_colors(list(map(quoted, columns)), [Way({"color_column": title}) for title in columns], where)
    if not wanted and columns and title_key(min(columns)) not in COLOR_NAMES:
        draft.notes.append(f"the colors are the node attribute {quoted(min(columns))}")
    if not columns:
        return None
    if draft.is_own:
        return attribute_colors(columns, draft.ids)
    try:
        return checked_colors(columns, draft.ids, lambda _: where, drop, draft.notes)
    except InputError as error:
        if wanted:
            raise
        ways = [*error.ways, Way({"color_column": 0}, f"if {quoted(min(columns))} is no color")]
        raise Question(getattr(error, "doubt", error.cause.marked), ways, place=error.place) from None


def _likely_colors(draft: Draft) -> dict[str, list[Any]]:
    titled = {title: values for title, values in draft.attributes.items() if title_key(title) in COLOR_NAMES}
    return titled or {
        title: values
        for title, values in draft.attributes.items()
        if title_key(title) not in _NOT_COLORS and not title.startswith("_")
        if not any(isinstance(value, dict) for value in values)
        if 1 < len(set(map(str, values))) <= max(len(values) - 1, _FEWEST_VERTICES)
    }
