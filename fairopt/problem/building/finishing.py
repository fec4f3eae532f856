"""From a draft and its colors to the arguments of `Instance`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypedDict

import numpy as np

from fairopt.problem.arrays import Bools, Ints
from fairopt.problem.building.draft import Draft
from fairopt.problem.building.objectives.objective import DISAGREEMENTS, Objective
from fairopt.problem.colors import color_names, one_number
from fairopt.problem.errors import InputError, Way, listed
from fairopt.problem.ids import are_numbered
from fairopt.problem.limits import check_vertex_count
from fairopt.problem.questions import Flaw


class Ingredients(TypedDict):
    weights: Ints
    colors: list[Any] | None
    ids: list[Any]
    name: str
    notes: list[str]
    columns: dict[str, list[Any]]
    choices: Bools | None
    objective: Objective


def attribute_colors(attributes: Mapping[str, Sequence[Any]], ids: Sequence[str]) -> dict[str, tuple[str, ...]]:
    """Each id's groups. From several columns they are called column:value, and a gap in any leaves none."""
    colors = {}
    for vertex, values in zip(ids, zip(*map(one_number, attributes.values()))):
        entries = [color_names(value) for value in values]
        prefixes = [f"{column}:" if len(attributes) > 1 else "" for column in attributes]
        names = tuple(prefix + name for prefix, entry in zip(prefixes, entries) for name in entry)
        colors[vertex] = names if all(entries) else ()
    return colors


def finish(
    draft: Draft, colors: Mapping[str, Any] | None, *, drop: bool | None = None, source: str = "", name: str = ""
) -> Ingredients:
    """Attach the colors. A vertex that only `colors` knows is isolated; one without a color is an error, or dropped.

    `drop` is None where the caller has no such option.
    """
    notes = [*draft.notes, *(error.message for error in [draft.refusal] if error)]
    kept, isolated = (
        (list(range(len(draft.ids))), []) if colors is None else _colored(draft, colors, drop, source, notes)
    )
    ids = [*(draft.ids[v] for v in kept), *isolated]
    check_vertex_count(len(ids), source or "the instance")

    def refitted(matrix: Any, filling: int) -> Any:
        matrix = matrix if len(kept) == len(draft.ids) else matrix[np.ix_(kept, kept)]
        return np.pad(matrix, (0, len(isolated)), constant_values=filling) if isolated else matrix

    objective = draft.objective.on(places_of(kept, len(draft.ids)), len(ids))
    weights, more = (refitted(draft.weights, draft.unlisted), []) if objective is DISAGREEMENTS else objective.weigh()
    tables = {title: dict(zip(draft.ids, values)) for title, values in draft.attributes.items()} | draft.columns
    return Ingredients(
        weights=weights,
        colors=None if colors is None else [colors[vertex] for vertex in ids],
        ids=ids,
        name=name,
        notes=notes + more,
        columns={title: [cells.get(vertex) for vertex in ids] for title, cells in tables.items()},
        choices=None if draft.choices is None else refitted(draft.choices, False),
        objective=objective,
    )


def places_of(kept: Sequence[int] | Ints, n: int) -> Ints:
    """Each vertex's place among those kept, or −1."""
    places = np.full(n, -1)
    places[np.asarray(kept, dtype=np.int64)] = np.arange(len(kept))
    return places


def _colored(
    draft: Draft, colors: Mapping[str, Any], drop: bool | None, source: str, notes: list[str]
) -> tuple[list[int], list[str]]:
    """The draft's vertices that stay, and the isolated ones that join them."""
    known = set(draft.ids)
    isolated = [vertex for vertex in colors if vertex not in known]
    if uncolored := [vertex for vertex in [*draft.ids, *isolated] if not color_names(colors.get(vertex))]:
        if not drop:
            strangers = f" (it has {listed(isolated, 3)}, which the graph lacks; ids are text)" if isolated else ""
            cause, where = f"no color for {listed(uncolored)}{strangers}.", source or "the colors"
            # Vertices that were numbered afresh have other numbers than their rows, so the rest would get wrong colors.
            is_renumbered = isolated and are_numbered(known)
            if drop is None:
                raise InputError(cause, "Give each vertex a color, or leave these out.", place=where)
            ways = [] if is_renumbered else dropping(len(uncolored), len(known))
            raise Flaw(cause, ways, "Give each vertex a color.", place=where)
        notes.append(f"dropped {len(uncolored)} vertices without exactly one color: {listed(uncolored)}")
    gone = set(uncolored)
    isolated = [vertex for vertex in isolated if vertex not in gone]
    if isolated:
        who = f"{len(isolated)} vertices have" if isolated[1:] else "1 vertex has"
        notes.append(
            f"{who} a color but no pair, and {'are' if isolated[1:] else 'is'} kept as isolated: {listed(isolated, 4)}"
        )
    return [v for v, vertex in enumerate(draft.ids) if vertex not in gone], isolated


def dropping(uncolored: int, n: int) -> list[Way]:
    """Dropping most of the people is no way out."""
    way = Way({"drop_uncolored": True}, f"if the {uncolored:,} without a color can be left out")
    return [way] if 2 * uncolored <= n else []
