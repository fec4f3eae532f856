"""The work of the packing, in nanoseconds of one core, as fitted to timings."""

from __future__ import annotations


def packing(centers: int, n: int) -> int:
    """A pass over the bits for each similar pair, and compressing the stars."""
    return centers * n * (60 + n // 200)
