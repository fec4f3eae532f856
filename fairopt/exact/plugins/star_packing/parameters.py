"""The tuning figures of the packing. None of them can make a bound wrong."""

from __future__ import annotations

from dataclasses import dataclass

from fairopt.exact.plugin import SLOW_ROOT_ABOVE


@dataclass(frozen=True)
class PackingParameters:
    packing_above: int = SLOW_ROOT_ABOVE  # vertices
    pairs_a_step: int = 500_000  # more compress better, and notice Ctrl-C later
