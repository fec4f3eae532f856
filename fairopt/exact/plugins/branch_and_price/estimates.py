"""The work of the integer master, in nanoseconds of one core, as fitted to timings."""

from __future__ import annotations

from fairopt.runtime.jit import helper


@helper
def cover_node(n: int, clusters: int) -> int:
    """Sifting the clusters that still fit, and counting them by vertex."""
    return 3 * n + 12 * clusters
