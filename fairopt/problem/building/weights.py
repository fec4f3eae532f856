"""From the numbers that users write to integer weights."""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from fairopt.problem.arrays import Floats, Ints
from fairopt.problem.building.meaning import Meaning
from fairopt.problem.errors import InputError
from fairopt.problem.limits import MAX_WEIGHT
from fairopt.problem.messages import named, setting

_MOST_DECIMALS, _MOST_EXPONENT = 9, 300
_HUGE = 1e306  # which leaves room for sums
_DISTORTED = 0.01  # the share by which rounding may change a weight
_DWARFS, _MOST_OUTLIERS = 10**4, 3  # so many distinct values, this far above the rest, stand for "never" or "always"
_HARD_RULES = f"To forbid or to force a pair, leave it out, and list it under {named('apart')} or {named('together')}."


class Scaled(NamedTuple):
    """Integer weights. `unit` is what a weight of 1 has become."""

    values: Ints
    unit: int
    notes: list[str]


def as_float(value: Decimal) -> float:
    """The nearest float, except that a tiny value keeps its sign, and a huge one stays finite."""
    number = min(_HUGE, max(1 / _HUGE, abs(float(value))))
    return math.copysign(number, -1 if value < 0 else 1) if value else 0.0


def refuse_extremes(values: Floats | Ints, where: Callable[[int], str]) -> None:
    """Where magnitudes count, none may be one that `as_float` has cut."""
    if values.dtype.kind == "f" and values.size:
        at = int(abs(values).argmax())
        if abs(values.flat[at]) >= _HUGE:
            raise InputError("this weight is infinite, or over the limit of a float.", _HARD_RULES, place=where(at))
        if abs(values.flat[at]) == 1 / _HUGE:
            raise InputError("the weights are too small for a float.", "Scale them up.", place=where(at))


def integer_weights(values: Floats | Ints, meaning: Meaning, where: Callable[[int], str]) -> Scaled:
    """The signs of some values or, if weighted, the values times the least power of ten that makes them integers.

    Where that would pass the limit on a weight, they are rounded to as many decimals as fit. An unlisted pair's −1
    must stay an integer within the limit too, unless such pairs are neutral.
    """
    if not meaning.weighted:
        signs: Ints = (values > 0).view(np.int8) - (values < 0).view(np.int8)
        return Scaled(signs, 1, [])
    refuse_extremes(values, where)
    largest = max(float(values.max(initial=0)), -float(values.min(initial=0)))
    if values.dtype.kind != "f" and largest <= MAX_WEIGHT:
        return Scaled(values.astype(np.int32), 1, [])
    fitting = math.floor(math.log10(MAX_WEIGHT + 0.5) - math.log10(largest or 1))
    decimals = min(_MOST_DECIMALS, fitting)
    if meaning.neutral and decimals < fitting < _MOST_EXPONENT and _has_a_distorted_weight(values, decimals):
        decimals = fitting
    whole, notes = np.rint(values * 10.0**decimals), []
    if (decimals < 0 and not meaning.neutral) or _loses_the_ordinary(values, decimals):
        at = int(abs(values.astype(np.float64)).argmax())
        raise _out_of_range(float(values.flat[at]), where(at))
    if not np.array_equal(whole / 10.0**decimals if decimals >= 0 else whole * 10.0**-decimals, values):
        notes.append(f"the weights were rounded to {decimals} decimals, so a proof is about the rounded weights")
    common = int(np.gcd.reduce(whole.astype(np.int32), axis=None))
    spare = max((d for d in range(decimals + 1) if common % 10**d == 0), default=0)
    if exponent := decimals - spare:
        change = f"multiplied by {10**exponent:,}" if exponent > 0 else f"divided by {10**-exponent:,}"
        notes.append(f"the weights were {change} to make them integers within the limit, and so is the cost")
    return Scaled((whole // 10**spare).astype(np.int32), 10 ** min(_MOST_DECIMALS, max(0, exponent)), notes)


def _errors(values: Floats | Ints, decimals: int) -> Floats:
    errors: Floats = abs(np.rint(values * 10.0**decimals) / 10.0**decimals - values)
    return errors


def _has_a_distorted_weight(values: Floats | Ints, decimals: int) -> bool:
    return bool((_errors(values, decimals) > _DISTORTED * abs(values)).any())


def _loses_the_ordinary(values: Floats | Ints, decimals: int) -> bool:
    """Whether rounding changes the weights much in all, leaving aside a few values that dwarf the others."""
    if not _has_a_distorted_weight(values, decimals):
        return False
    sizes = np.unique(abs(values)).astype(np.float64)
    below = sizes[sizes < sizes[-1] / _DWARFS]
    ordinary = below if sizes[-1] > _DWARFS and len(sizes) - len(below) <= _MOST_OUTLIERS else sizes
    return bool(_errors(ordinary, decimals).sum() > _DISTORTED * ordinary.sum())


def _out_of_range(largest: float, place: str) -> InputError:
    if abs(largest) < 1:
        cause = f"beside the −1 of a pair that is not listed, weights of at most {abs(largest):.3g} would be lost."
        return InputError(cause, f"Scale them up, or give {setting(unlisted='neutral')}.", place=place)
    cause = "is over the limit" if abs(largest) > MAX_WEIGHT else "leaves too few digits for the others"
    return InputError(
        f"the weight {largest:.10g} {cause}, as all must become integers of at most {MAX_WEIGHT:,}.",
        f"{_HARD_RULES} Otherwise scale the weights down, or leave out {named('weighted')}.",
        place=place,
    )
