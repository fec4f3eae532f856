"""What a square matrix means, whatever holds it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fairopt.problem.arrays import Bools, Floats, Ints, row_blocks
from fairopt.problem.building.doubts import Spread, doubts
from fairopt.problem.building.draft import Draft, draft_from_pairs, spread_of
from fairopt.problem.building.meaning import Meaning
from fairopt.problem.building.network import Declared
from fairopt.problem.building.weights import integer_weights
from fairopt.problem.errors import quoted
from fairopt.problem.limits import MAX_PROOF_VERTICES
from fairopt.problem.messages import named
from fairopt.problem.questions import how_to_merge


def draft_from_matrix(
    ids: list[str], values: Floats | Ints, empty: Bools | None, meaning: Meaning, where: Callable[[int], str]
) -> Draft:
    """A zero yields to the other direction. It is "not listed", except in a weighted matrix with negative entries.

    `empty` marks the cells that hold nothing, which are 0 in `values`. Only modularity counts the diagonal.
    """
    if not meaning.is_modularity:
        np.fill_diagonal(values, 0)
    if meaning.shifts or meaning.merge or meaning.wants_network:
        return _draft_from_entries(ids, values, empty, meaning, where)
    n = len(ids)
    given, unit, notes = integer_weights(values, meaning, lambda at: where(at // n))
    weights, directed = np.empty_like(given), False
    unlisted = 0 if meaning.neutral else -unit
    zero = 0 if meaning.weighted and given.min() < 0 else unlisted
    blanks = 0 if empty is None else int(np.count_nonzero(np.triu(empty & empty.T, 1)))
    for rows in row_blocks(n):
        forward, backward = given[rows], np.ascontiguousarray(given[:, rows]).T
        differs = forward != backward
        if differs.any():
            directed = True
            for u, v in np.argwhere(differs & (forward != 0) & (backward != 0))[:1] + np.array([rows.start, 0]):
                raise how_to_merge(
                    f"the value for {quoted(ids[v])}, {quoted(ids[u])} contradicts the other direction, at "
                    f"{where(u).rpartition(', ')[2]}.",
                    "Or make the two agree, or leave one empty.",
                    place=where(v),
                )
            forward = np.where(forward == 0, backward, forward)
        weights[rows] = np.where(forward == 0, zero, forward)
        if blanks and meaning.says_dissimilar and empty is not None:
            weights[rows][empty[rows] & empty[:, rows].T] = unlisted
    if blanks:
        reading = "neutral" if meaning.neutral or not (zero or meaning.says_dissimilar) else "dissimilar"
        notes.append(f"{blanks:,} pair(s) have only empty cells, and are {reading}; see {named('unlisted')}")
    if directed:
        notes.append(
            "the matrix is not symmetric, so it is read as directed: a pair is positive if either direction is"
        )
    if meaning.weighted and zero and np.count_nonzero(given) < given.size - n:
        notes.append("the matrix has no negative entry, so its zeros are read as unlisted pairs, which weigh -1")
    spreads = [spread for rows in row_blocks(n) if (spread := spread_of(values[rows][values[rows] != 0]))]
    spread = Spread(min(own.low for own in spreads), max(own.high for own in spreads)) if spreads else None
    refusal, more = doubts(weights, spread, meaning, int(np.count_nonzero(values)))
    choices = given > 0 if directed and n <= MAX_PROOF_VERTICES and not _is_triangular(*np.nonzero(given)) else None
    return Draft(ids, weights, unlisted, [*notes, *more], refusal=refusal, choices=choices)


def _draft_from_entries(
    ids: list[str], values: Floats | Ints, empty: Bools | None, meaning: Meaning, where: Callable[[int], str]
) -> Draft:
    """Against a threshold a zero is a value. So it is where it is merged, unless it fills the unused triangle."""
    zero = values == 0
    is_triangular = not np.triu(values, 1).any() or not np.tril(values, -1).any()
    is_directed = not (is_triangular or np.array_equal(values, values.T))
    absent = zero & ~zero.T if is_triangular or not meaning.merge else np.zeros_like(zero)
    if not meaning.shifts and not (meaning.weighted and values.min() < 0):
        absent |= zero & zero.T
    if empty is not None:
        absent |= empty
    if not (meaning.merge or is_directed):
        absent |= np.tril(values == values.T, -1) & ~absent.T
    np.fill_diagonal(absent, zero.diagonal())
    first, second = np.nonzero(~absent)
    return _listed(ids, first, second, values[first, second], meaning, where, is_directed)


def draft_from_sparse(
    ids: list[str], first: Ints, second: Ints, values: Floats | Ints, meaning: Meaning, where: Callable[[int], str]
) -> Draft:
    """As the dense matrix, except that a pair with no entry in either direction is not listed."""
    kept = ((first != second) | meaning.is_modularity) & (meaning.shifts | (values != 0))
    first, second, values, n = first[kept], second[kept], values[kept], len(ids)
    forth, back = np.argsort(first * n + second), np.argsort(second * n + first)
    is_symmetric = all(
        np.array_equal(a[forth], b[back]) for a, b in ((first, second), (second, first), (values, values))
    )
    is_directed = not (is_symmetric or _is_triangular(first, second))
    if meaning.merge and is_directed:  # the other direction's zero counts
        lone = np.setdiff1d(second * n + first, first * n + second)
        first, second = np.append(first, lone // n), np.append(second, lone % n)
        values = np.append(values, np.zeros(len(lone), dtype=values.dtype))
    if meaning.weighted and not meaning.shifts and values.min(initial=0) < 0:  # 0 is then a weight
        meaning = replace(meaning, neutral=True)
    return _listed(ids, first, second, values, meaning, where, is_directed)


def _is_triangular(first: Ints, second: Ints) -> bool:
    return bool((first <= second).all() or (first >= second).all())


def _listed(
    ids: list[str],
    first: Ints,
    second: Ints,
    values: Floats | Ints,
    meaning: Meaning,
    where: Callable[[int], str],
    is_directed: bool,
) -> Draft:
    source, declared = where(0).rpartition(", ")[0], Declared(is_directed)
    return draft_from_pairs(ids, first, second, values, meaning, lambda at: where(first[at]), source, declared)
