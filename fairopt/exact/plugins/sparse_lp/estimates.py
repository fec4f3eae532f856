"""The work of the sparse LP, in nanoseconds of one core, as fitted to timings."""

from __future__ import annotations


def renewal(entries: int, variables: int) -> int:
    """Seeking stars, and numbering the pairs anew."""
    return 2_000_000 + 50 * entries + 100 * variables


def sweep(entries: int, rows: int, variables: int) -> int:
    """With its share of the bound's."""
    return 2 * entries + 15 * rows + variables
