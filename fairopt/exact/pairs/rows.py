"""Rows of the pair relaxation, kept as short recipes: runs of integers, each starting with the number of its kind."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fairopt.exact.separation import MOST_LEAVES, hashed
from fairopt.problem.arrays import Bools, Ints
from fairopt.runtime.jit import kernel

# Numba compiles these in, so they are constants and not parameters.
_LENGTHS = MOST_LEAVES + 4  # recipes longer than a star's are sorted as one, since their loops' ends cost little
_TILE = 128  # vertices whose pairs fit the cache together
_TILE_BITS = 4  # of a tile's number, in the largest LP


class Rows(NamedTuple):
    """Recipes, end to end. Row i is `data[start[i]:start[i + 1]]`."""

    start: Ints
    data: Ints

    @classmethod
    def of(cls, recipes: Sequence[Sequence[int]]) -> Rows:
        start = np.cumsum([0, *map(len, recipes)], dtype=np.int64)
        return cls(start, np.array([number for recipe in recipes for number in recipe], dtype=np.int32))

    @classmethod
    def of_table(cls, table: Ints) -> Rows:
        return cls(np.arange(0, table.size + 1, table.shape[1]), table.astype(np.int32).ravel())

    @property
    def size(self) -> int:
        return len(self.start) - 1

    @property
    def kinds(self) -> Ints:
        """The number of each row's kind. The rest of a recipe is known only to the module of that kind."""
        return self.data[self.start[:-1]]

    @property
    def lengths(self) -> Ints:
        return np.diff(self.start)

    def take(self, chosen: Ints) -> Rows:
        start = np.zeros(len(chosen) + 1, dtype=np.int64)
        np.cumsum(self.start[chosen + 1] - self.start[chosen], out=start[1:])
        taken = Rows(start, np.empty(start[-1], dtype=np.int32))
        _copy(self, chosen, taken)
        return taken

    def join(self, other: Rows) -> Rows:
        start = np.concatenate((self.start, other.start[1:] + self.start[-1]))
        return Rows(start, np.concatenate((self.data, other.data)))

    def distinct(self, is_kept: Bools, limit: int) -> Ints:
        """The first rows that `is_kept` marks, and up to `limit` of those beyond its end, without repeats."""
        chosen = np.empty(self.size, dtype=np.int64)
        seen = np.zeros(2 << self.size.bit_length(), dtype=np.uint32)
        return chosen[: _distinct(self, is_kept, limit, seen, chosen)]

    def in_sweeping_order(self, chosen: Ints, in_tiles: bool) -> Ints:
        """By length, so that the processor foresees each loop's end; and by tiles of vertices, for its cache."""
        ordered, keys = np.empty((2, len(chosen)), dtype=np.int64)
        _order(self, chosen, in_tiles, keys, np.zeros((_LENGTHS << 3 * _TILE_BITS * in_tiles) + 1, np.int32), ordered)
        return ordered


@kernel
def _copy(rows: Rows, chosen: Ints, taken: Rows) -> None:
    """Copy the chosen recipes into `taken`, whose starts are set. This takes linear time."""
    for i in range(len(chosen)):
        for k in range(taken.start[i + 1] - taken.start[i]):
            taken.data[taken.start[i] + k] = rows.data[rows.start[chosen[i]] + k]


@kernel
def _distinct(rows: Rows, is_kept: Bools, limit: int, seen: Ints, chosen: Ints) -> int:
    """Choose each recipe once, by a hash table with linear probing, and return their number.

    A collision of hashes loses a cut, and never makes a bound wrong.
    """
    count = 0
    mask = np.uint64(len(seen) - 1)
    for i in range(len(chosen)):
        if not (is_kept[i] if i < len(is_kept) else limit > 0):
            continue
        key = np.uint64(0)
        for k in range(rows.start[i], rows.start[i + 1]):
            key = hashed(key, rows.data[k])
        place = key & mask
        mark = np.uint32(key >> np.uint64(32) | np.uint64(1))
        while seen[place] and seen[place] != mark:
            place = (place + np.uint64(1)) & mask
        if not seen[place]:
            seen[place], chosen[count] = mark, i
            count = count + 1
            limit = limit - (i >= len(is_kept))
    return count


@kernel
def _order(rows: Rows, chosen: Ints, in_tiles: bool, keys: Ints, places: Ints, ordered: Ints) -> None:
    """Order the rows by a stable counting sort. The key is a row's length, and the tiles of its last three numbers.

    Those are the vertices of a triangle. For other rows, any tile will do.
    """
    for i in range(len(chosen)):
        end = rows.start[chosen[i] + 1]
        key = min(end - rows.start[chosen[i]], _LENGTHS - 1)
        for back in range(3 * in_tiles, 0, -1):
            key = key << _TILE_BITS | rows.data[max(0, end - back)] // _TILE & ((1 << _TILE_BITS) - 1)
        keys[i] = key
        places[key + 1] += 1
    for key in range(1, len(places)):
        places[key] += places[key - 1]
    for i in range(len(chosen)):
        ordered[places[keys[i]]] = chosen[i]
        places[keys[i]] += 1
