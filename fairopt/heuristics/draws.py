"""Random draws. Kernels make them by a linear congruential generator with Knuth's constants for 64 bits."""

from __future__ import annotations

import math

import numpy as np

from fairopt.problem.arrays import Ints
from fairopt.runtime.jit import helper

_MULTIPLIER, _INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)
_STEPS = 1 << 24  # of a uniform draw
HOPELESS = math.log(_STEPS)  # temperatures; no draw accepts a move that loses more


def generator_state(rng: np.random.Generator) -> Ints:
    """One number, which each draw advances in place."""
    return rng.integers(2**63, size=1, dtype=np.uint64)


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


@helper
def below(random: Ints, limit: int) -> int:
    """A whole number from 0 up. It comes from the high bits of the state, which have the longest periods."""
    random[0] = random[0] * _MULTIPLIER + _INCREMENT
    return np.int64((random[0] >> np.uint64(33)) * np.uint64(limit) >> np.uint64(31)).item()


@helper
def uniform(random: Ints) -> float:
    """A number above 0, and at most 1."""
    return (1 + below(random, _STEPS)) / _STEPS


@helper
def least_accepted_gain(random: Ints, temperature: float) -> float:
    """The Metropolis rule: at the temperature T, a move that loses d is taken with the probability exp(−d/T)."""
    return temperature * math.log(uniform(random))
