"""The work of the integer master, in nanoseconds of one core, as fitted to timings."""

from __future__ import annotations

from fairopt.runtime.jit import helper

COVER_CALL = 30_000


@helper
def cover_node(n: int, looks: int, fitting: int) -> int:
    """One node of the search for an exact cover: sifting the clusters, and tallying those that still fit."""
    return 3 * n + 2 * looks + fitting * (5 + n // 6)
