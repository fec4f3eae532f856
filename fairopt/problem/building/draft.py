"""A graph as a user gave it, before colors are attached. Files and Python objects share what its pairs mean."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from fairopt.problem.arrays import Bools, Floats, Ints
from fairopt.problem.building.doubts import Spread, doubts
from fairopt.problem.building.meaning import Meaning
from fairopt.problem.building.network import UNDECLARED, UNDIRECTED, Declared, network_of
from fairopt.problem.building.objectives.modularity import Modularity
from fairopt.problem.building.objectives.objective import DISAGREEMENTS, Objective
from fairopt.problem.building.objectives.potts import Potts
from fairopt.problem.building.weights import integer_weights, refuse_extremes
from fairopt.problem.errors import quoted
from fairopt.problem.limits import MAX_PROOF_VERTICES, check_vertex_count
from fairopt.problem.questions import Question, how_to_merge


@dataclass
class Draft:
    ids: list[str]
    weights: Ints
    unlisted: int = -1  # the weight of a pair that is not listed
    notes: list[str] = field(default_factory=list)
    named: bool = True  # False where the ids are only row numbers
    colors: Mapping[str, Any] | None = None  # where the format has a place for them
    attributes: dict[str, list[Any]] = field(default_factory=dict)  # of the vertices: candidates for colors
    extras: dict[str, list[Any]] = field(default_factory=dict)  # further ones, which are used only if asked for
    has_order: bool = True  # False where the vertices only turn up in pairs
    fairness: str | None = None  # the rule that the file states
    origin: str = ""  # where in the file the pairs were found
    roles: dict[int, str] = field(default_factory=dict)  # of a table's columns, by their numbers
    refusal: Question | None = None  # why it cannot be what was meant
    is_own: bool = False  # written by fairopt, so that nothing in it is doubted
    objective: Objective = DISAGREEMENTS  # any other makes the weights, once the vertices are settled
    choices: Bools | None = None  # who named whom
    columns: dict[str, Mapping[str, Any]] = field(default_factory=dict)  # what a table says of each id

    @classmethod
    def of_objective(cls, ids: list[str], objective: Objective, notes: Sequence[str] = ()) -> Draft:
        return cls(ids, np.zeros((0, 0), dtype=np.int8), notes=list(notes), objective=objective)


def draft_from_pairs(
    ids: list[str],
    first: Ints,
    second: Ints,
    values: Floats | Ints,
    meaning: Meaning,
    where: Callable[[int], str],
    source: str,
    declared: Declared = UNDECLARED,
) -> Draft:
    """Loops, repeats and both directions are fine. Two weights for one pair are not, unless they are to be merged."""
    n = len(ids)
    check_vertex_count(n, source)
    if meaning.weighted or meaning.merge in ("sum", "mean"):
        refuse_extremes(values, where)
    if meaning.wants_network:
        network, notes = network_of(n, first, second, values.astype(np.float64), meaning, declared, where)
        resolution = Fraction(1) if meaning.resolution is None else meaning.resolution
        draft = Draft.of_objective(ids, (Modularity if meaning.is_modularity else Potts)(network, resolution), notes)
    else:
        draft = _weighed_pairs(ids, first, second, values, meaning, where, source)
    if declared.is_directed is not False and n <= MAX_PROOF_VERTICES:
        draft.choices = np.zeros((n, n), dtype=np.bool_)
        if meaning.shifts:
            values = meaning.shifted(
                values.astype(np.float64), np.minimum(first, second) * n + np.maximum(first, second), n
            )
        draft.choices[first, second] = values > 0
    return draft


def draft_from_signs(ids: list[str], signs: Ints, meaning: Meaning) -> Draft:
    if not meaning.wants_network:
        return Draft(ids, signs)
    first, second = np.nonzero(np.triu(signs > 0, 1))
    plain = Meaning(objective=meaning.objective, resolution=meaning.resolution)
    return draft_from_pairs(ids, first, second, np.ones(len(first)), plain, str, "the pairs", UNDIRECTED)


def _weighed_pairs(
    ids: list[str],
    first: Ints,
    second: Ints,
    values: Floats | Ints,
    meaning: Meaning,
    where: Callable[[int], str],
    source: str,
) -> Draft:
    n = len(ids)
    low, high = np.minimum(first, second), np.maximum(first, second)
    loops, rows = int(np.count_nonzero(low == high)), None
    if meaning.merge and len(low):
        rows, values = meaning.merged(low * n + high, values.astype(np.float64))
        low, high = low[rows], high[rows]

    def place(at: int) -> str:
        return where(at if rows is None else int(rows[at]))

    spread = spread_of(values[low != high] if loops else values)
    if meaning.shifts:
        values = meaning.shifted(values.astype(np.float64), np.where(low != high, low * n + high, -1), n)
    scaled = integer_weights(np.where(low != high, values, 0) if loops else values, meaning, place)
    values = scaled.values if meaning.weighted else np.where(scaled.values > 0, np.int8(1), np.int8(-1))
    if scaled.unit == 1 and abs(values).max(initial=0) <= 1:
        values = values.astype(np.int8, copy=False)
    unlisted = 0 if meaning.neutral else -scaled.unit
    weights: Ints = np.full((n, n), unlisted, dtype=values.dtype)
    weights[low, high] = values
    for clash in np.flatnonzero((weights[low, high] != values) & (low != high))[:1]:
        same_pair = np.flatnonzero((low == low[clash]) & (high == high[clash]))
        one, other = same_pair[0], same_pair[values[same_pair] != values[same_pair[0]]][0]
        raise how_to_merge(
            f"the pair {quoted(ids[low[one]])}, {quoted(ids[high[one]])} contradicts "
            f"{place(one).removeprefix(source + ', ')}, which gives it another "
            f"{'weight' if meaning.weighted else 'sign'}.",
            "Or keep one of the two.",
            place=place(other),
        )
    weights[high, low] = values
    refusal, notes = doubts(weights, spread, meaning, len(low))
    notes += [f"{loops} pair(s) of a vertex with itself cost nothing"] * bool(loops)
    return Draft(ids, weights, unlisted, [*scaled.notes, *notes], refusal=refusal)


def spread_of(values: Floats | Ints) -> Spread | None:
    return Spread(float(values.min()), float(values.max())) if values.size else None
