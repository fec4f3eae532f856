"""From the numbers that users write to integer weights, exactly or not at all."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from fairopt.problem.arrays import Ints
from fairopt.problem.errors import InputError
from fairopt.problem.limits import MAX_WEIGHT

_MOST_DECIMALS = 9
IGNORED_MAGNITUDES = "only the signs of the values were used (above zero is similar); --weighted uses their magnitudes"


class Scaled(NamedTuple):
    """Integer weights. `unit` is what a weight of 1 has become, so an unlisted pair weighs −unit."""

    values: Ints
    unit: int
    notes: list[str]


def integer_weights(values: Sequence[Decimal], weighted: bool, where: Callable[[int], str]) -> Scaled:
    """The signs of some values or, if `weighted`, the values times the least power of ten that makes them integers."""
    if not weighted:
        ignored = any(value not in (-1, 0, 1) for value in values)
        signs = np.array([(value > 0) - (value < 0) for value in values], dtype=np.int8)
        return Scaled(signs, 1, [IGNORED_MAGNITUDES] if ignored else [])
    places = [_decimal_places(value) for value in values]
    decimals = max(places, default=0)
    if decimals > _MOST_DECIMALS:
        at = places.index(decimals)
        raise InputError(
            f"{where(at)}: the weight {values[at]!s:.40} has more than {_MOST_DECIMALS} decimals, and weights are "
            "never truncated. Round them, or leave out --weighted."
        )
    unit = 10**decimals
    for at, value in enumerate(values):
        if value.copy_abs() > MAX_WEIGHT // unit:
            scaled = f" once scaled by {unit:,} to make every weight an integer" if decimals else ""
            raise InputError(
                f"{where(at)}: the weight {value!s:.40} is over the limit of {MAX_WEIGHT:,}{scaled}. "
                "Scale or round the weights, or leave out --weighted."
            )
    notes = [f"the weights were multiplied by {unit:,} to make them integers, and so is the cost"] if decimals else []
    return Scaled(np.array([int(value * unit) for value in values], dtype=np.int32), unit, notes)


def _decimal_places(value: Decimal) -> int:
    _, digits, exponent = value.as_tuple()
    zeros = next((place for place, digit in enumerate(reversed(digits)) if digit), None)
    return 0 if zeros is None else max(0, -int(exponent) - zeros)
