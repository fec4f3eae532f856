"""From the numbers that users write to integer weights."""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from fairopt.problem.arrays import Floats, Ints
from fairopt.problem.errors import InputError
from fairopt.problem.limits import MAX_WEIGHT
from fairopt.problem.messages import named

_MOST_DECIMALS = 9


class Scaled(NamedTuple):
    """Integer weights. `unit` is what a weight of 1 has become."""

    values: Ints
    unit: int
    notes: list[str]


def as_float(value: Decimal) -> float:
    """The nearest float, except that a tiny value keeps its sign, and a huge one stays finite."""
    number = min(1e300, max(1e-300, abs(float(value))))
    return math.copysign(number, -1 if value < 0 else 1) if value else 0.0


def integer_weights(values: Floats | Ints, weighted: bool, where: Callable[[int], str]) -> Scaled:
    """The signs of some values or, if `weighted`, the values times the least power of ten that makes them integers.

    Where that would pass the limit on a weight, they are rounded to as many decimals as fit.
    """
    if not weighted:
        signs: Ints = (values > 0).view(np.int8) - (values < 0).view(np.int8)
        return Scaled(signs, 1, [])
    largest = max(float(values.max(initial=0)), -float(values.min(initial=0)))
    if largest > MAX_WEIGHT:
        at = int(abs(values.astype(np.float64)).argmax())
        raise InputError(
            f"the weight {values.flat[at]:.10g} is over the limit of {MAX_WEIGHT:,}.",
            f"Scale the weights down, or leave out {named('weighted')}.",
            place=where(at),
        )
    if values.dtype.kind != "f":
        return Scaled(values.astype(np.int32), 1, [])
    decimals = max(d for d in range(_MOST_DECIMALS + 1) if round(largest * 10**d) <= MAX_WEIGHT)
    whole, notes = np.rint(values * 10.0**decimals).astype(np.int32), []
    if not np.array_equal(whole / 10.0**decimals, values):
        notes.append(f"the weights were rounded to {decimals} decimals, so a proof is about the rounded weights")
    common = int(np.gcd.reduce(whole, axis=None, initial=10**decimals))
    spare = max(10**d for d in range(decimals + 1) if common % 10**d == 0)
    if (unit := 10**decimals // spare) > 1:
        notes.append(f"the weights were multiplied by {unit:,} to make them integers, and so is the cost")
    return Scaled(whole // spare, unit, notes)
