"""What the searches for violated rows share. Numba compiles these figures in, so they are not parameters."""

from __future__ import annotations

import numpy as np

from fairopt.problem.arrays import Bools
from fairopt.runtime.jit import helper

LEAST_GAIN = 0.03  # that a vertex must add to a row's violation: less gives longer rows, for little depth
MOST_LEAVES = 12  # of a star, whose row grows with their square
FRESH_ODDS = 3  # one try in so many starts from a pair; the others start from a binding row, and succeed more often
MARKS_A_ROW = 16  # in a table of the rows seen, which keeps collisions rare

# A search keeps a vertex in the low bits of its score, so that one vectorized maximum finds the best of both.
VERTEX_BITS = 12
VERTEX_MASK = (1 << VERTEX_BITS) - 1
_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)  # 2⁶⁴ over that ratio, for multiplicative hashing
_HALF_WORD = np.uint64(32)


@helper
def hashed(key: np.uint64, number: int) -> np.uint64:
    """The hash of a list of numbers, from that of all but the last. The empty list has 0."""
    key = (key + np.uint64(number + 1)) * _GOLDEN_RATIO
    return key ^ key >> _HALF_WORD


@helper
def place_of(key: np.uint64, places: int) -> int:
    """Spread the hashes evenly over so many places."""
    return np.int64((key >> _HALF_WORD) * np.uint64(places) >> _HALF_WORD).item()


@helper
def is_unseen(key: np.uint64, seen: Bools) -> bool:
    """Mark a row as seen, by its hash. A collision loses a cut, and nothing else."""
    place = place_of(key, len(seen))
    was_seen = seen[place]
    seen[place] = True
    return not was_seen
