"""How the temperature falls in a run, and how the penalty for a fault follows the faults."""

from __future__ import annotations

from typing import NamedTuple

from fairopt.heuristics.parameters import STAGES
from fairopt.runtime.jit import helper

_LAST_STAGES = 12  # in which the penalty only rises, so that a run ends with no fault


class Cooling(NamedTuple):
    work: int  # in units of about a nanosecond
    hot: float
    cold: float
    penalty: float  # at the start
    growth: float  # of the penalty, in a stage
    rise: int  # of the stress on a fault, where that on the rest falls by 1


@helper
def temperature_at(cooling: Cooling, stage: int) -> float:
    """The temperature falls by the same factor in each stage."""
    return float(cooling.hot * (cooling.cold / cooling.hot) ** (stage / STAGES))


@helper
def adapted(cooling: Cooling, penalty: float, stage: int, proposals: int, faultless: int) -> float:
    """It rises after a stage that always had faults, and falls after one that mostly had none."""
    if not faultless:
        return penalty * cooling.growth
    if 2 * faultless > proposals and stage < STAGES - _LAST_STAGES:
        return max(temperature_at(cooling, stage), penalty / cooling.growth)
    return penalty
