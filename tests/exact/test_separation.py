"""The hashes by which the searches for cuts notice a repeat."""

import itertools

import numpy as np

from fairopt.exact.separation import MARKS_A_ROW, hashed, is_unseen
from fairopt.runtime.jit import kernel


@kernel
def count_unseen(rows, seen):
    count = 0
    for row in rows:
        key = np.uint64(0)
        for number in row:
            key = hashed(key, number)
        count += is_unseen(key, seen)
    return count


def test_a_repeat_is_always_noticed_and_few_other_rows_are_lost():
    rows = np.array(list(itertools.product(range(-3, 17), repeat=3)))
    seen = np.zeros(MARKS_A_ROW * len(rows), dtype=np.bool_)
    assert count_unseen(rows, seen) > (1 - 1 / MARKS_A_ROW) * len(rows)
    assert count_unseen(rows, seen) == 0
