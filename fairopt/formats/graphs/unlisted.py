"""fairopt's own GraphML files state what an unlisted pair weighs, so that a sparse graph makes a small file."""

from __future__ import annotations

from typing import Any

import numpy as np

from fairopt.problem.arrays import Ints
from fairopt.problem.building.draft import Draft
from fairopt.problem.building.meaning import Meaning
from fairopt.problem.errors import InputError, quoted
from fairopt.problem.limits import MAX_WEIGHT

_SAMPLED_ROWS = 100


def unlisted_weight(weights: Ints) -> int:
    """The weight of most pairs, unless they are similar or few. Otherwise −1, which a file need not state."""
    n = len(weights)
    usual = int(np.median(weights[:: n // _SAMPLED_ROWS + 1]))
    is_of_most = np.count_nonzero(weights == usual) > n * n / 2 + n
    return usual if usual <= 0 and is_of_most else -1


def weigh_unlisted(draft: Draft, first: Any, second: Any, stated: Any, meaning: Meaning, source: str) -> None:
    """Give the `stated` weight to all pairs but the listed ones, unless an option says what they weigh."""
    if type(stated) is not int or not -MAX_WEIGHT <= stated <= 0:
        raise InputError(
            f"unlisted is {quoted(stated)}.", f"Give a whole number from {-MAX_WEIGHT:,} to 0.", place=source
        )
    if stated == -1 or meaning.neutral or meaning.wants_network:
        return
    draft.unlisted *= -stated if meaning.weighted else -max(stated, -1)
    listed = draft.weights[first, second]
    draft.weights = np.full_like(draft.weights, draft.unlisted, np.int64 if draft.unlisted < -1 else None)
    draft.weights[first, second] = draft.weights[second, first] = listed
