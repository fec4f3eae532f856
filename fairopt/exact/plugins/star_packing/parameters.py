"""The tuning figures of the packing. None of them can make a bound wrong."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class PackingParameters:
    packing_above: int = 600  # vertices; below, the pair relaxation has a better bound within a second
    most_leaves: int = 8  # of one star
    pairs_a_step: int = 500_000  # more compress better, and notice Ctrl-C later
