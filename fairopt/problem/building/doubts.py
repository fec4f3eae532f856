"""Signs that the values were meant otherwise than they were read."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fairopt.problem.arrays import Ints, row_blocks
from fairopt.problem.building.meaning import Meaning
from fairopt.problem.errors import Way
from fairopt.problem.messages import named, setting
from fairopt.problem.questions import Question

_FEWEST_TO_JUDGE = 4  # vertices; three that are all alike are no surprise


class Spread(NamedTuple):
    """The least and greatest value that was listed, leaving out loops."""

    low: float
    high: float


class Doubts(NamedTuple):
    refusal: Question | None  # where the instance is too senseless to be meant
    notes: list[str]


def doubts(weights: Ints, spread: Spread | None, meaning: Meaning, listed: int) -> Doubts:
    """`listed` is at least the number of pairs that have a value."""
    n, notes = len(weights), []
    pairs = n * (n - 1) // 2
    if spread and spread.low < spread.high and not meaning.shifts:
        values = f"the values run from {spread.low:g} to {spread.high:g}"
        if listed >= pairs and n >= _FEWEST_TO_JUDGE and (spread.low > 0 or spread.high < 0):
            kind = "similar" if spread.low > 0 else "dissimilar"
            if _count(weights, 1) == pairs if spread.low > 0 else not _count(weights, 1):
                middle = {"threshold": float(f"{(spread.low + spread.high) / 2:.6g}")}
                ways = [
                    Way(middle, "if those above that are similar"),
                    Way({"distances": True} | middle, "if those below are"),
                ]
                doubt = (
                    f"{values}, and zero divides them, so every pair would be {kind}. {named('threshold')} moves the "
                    "line."
                )
                return Doubts(Question(doubt, ways, "Or choose a threshold of your own."), [])
        if spread.low >= 0 and spread != (0, 1):
            notes.append(
                f"{values}, and every one above zero was read as similar; {named('threshold')} draws the line "
                f"elsewhere, and {named('distances')} makes the small ones similar"
            )
    if spread and not (meaning.weighted or meaning.shifts or {*spread} <= {-1, 0, 1}):
        notes.append(
            f"only the signs of the values were used (above zero is similar); {setting(weighted=True)} uses their "
            "magnitudes"
        )
    if pairs > 1 and spread and (meaning.shifts or spread.high <= 0):
        similar = _count(weights, 1)
        if not similar or (similar == pairs and spread.low < spread.high):
            advice = (
                f"{named('threshold')} and {named('distances')}"
                if meaning.shifts
                else f"the values, or give {named('threshold')}"
            )
            found = "every pair is similar" if similar else "no pair is similar"
            notes.append(f"{found}, with values from {spread.low:g} to {spread.high:g}; check {advice}")
    elif pairs > 1 and not spread:
        notes.append("no pair is similar, since none is listed")
    return Doubts(None, notes)


def _count(weights: Ints, least: int) -> int:
    """The pairs that weigh at least that much, whatever the diagonal holds."""
    entries = sum(int(np.count_nonzero(weights[rows] >= least)) for rows in row_blocks(len(weights)))
    return (entries - int(np.count_nonzero(weights.diagonal() >= least))) // 2
