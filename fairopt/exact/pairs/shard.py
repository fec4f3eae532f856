"""Some of an LP's rows, with their multipliers. One core sweeps and renews them, and needs no other shard for that."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from fairopt.exact.lp.matrix import Matrix
from fairopt.exact.pairs.parameters import PairLPParameters
from fairopt.exact.pairs.rows import Rows
from fairopt.problem.arrays import Floats, Ints


class Shard:
    def __init__(
        self, rows: Rows, y: Floats, expand: Callable[[Rows], Matrix], is_large: bool, parameters: PairLPParameters
    ) -> None:
        self.rows = rows
        self.y = y.copy()
        self.matrix = expand(rows)
        self._expand = expand
        self._is_large = is_large
        self._parameters = parameters
        self._idle: Ints = np.zeros(rows.size, dtype=np.int8)

    def renew(self, mean_y: Floats, found: Rows, limit: int, rng: np.random.Generator) -> None:
        """Drop idle rows, and add the first `limit` new ones of `found`.

        A new order in each round makes the sweeps converge sooner. In a large LP it costs more than it saves.
        """
        idle = (self._idle + 1) * ((mean_y == 0) & ~self.matrix.equation)
        is_kept = idle < (self._parameters.large_idle_rounds if self._is_large else self._parameters.idle_rounds)
        rows = self.rows.join(found)
        chosen = rows.distinct(is_kept, limit)
        rng.shuffle(chosen[np.searchsorted(chosen, self.rows.size) if self._is_large else 0 :])
        chosen = rows.in_sweeping_order(chosen, self._is_large)
        self.rows = rows.take(chosen)
        self._idle = np.concatenate((idle, np.zeros(found.size, dtype=np.int8)))[chosen]
        self.y = np.concatenate((self.y, np.zeros(found.size)))[chosen]
        self.matrix = self._expand(self.rows)
