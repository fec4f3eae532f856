"""Stars for a large LP: Σ_{t ∈ T} x[c,t] − x(T) ≤ 1, by a greedy search that the processor can vectorize.

They are the 2-partition rows with one hub. The search of `partition.py` finds deeper ones, and fewer.
"""

from __future__ import annotations

import numpy as np

from fairopt.exact.pairs.families import partition
from fairopt.exact.pairs.families.family import Cuts, Family, View
from fairopt.exact.pairs.rows import Rows
from fairopt.exact.separation import LEAST_GAIN, MOST_LEAVES, VERTEX_BITS, VERTEX_MASK
from fairopt.exact.tolerances import FRACTIONAL
from fairopt.problem.arrays import Floats, Ints
from fairopt.runtime.jit import kernel

_LEVELS = 1024  # of the grid on which the search runs, so that the gains of all leaves fit 16 bits
_LEAST_GAIN = round(LEAST_GAIN * _LEVELS)


class StarRows(Family):
    def violated(self, view: View) -> Cuts:
        """The deeper half of the stars that grow from random fractional pairs."""
        x = view.of_classes
        rng = view.rng
        n = len(view.of_classes)
        if not view.is_large or not view.loop.seeks_partitions:
            return super().violated(view)
        tries = int(n * n / view.parameters.entries_a_cut)
        seeds = view.seeds(min(tries, int(np.count_nonzero(x))))
        noise = rng.integers(int(FRACTIONAL * _LEVELS), size=n + len(seeds), dtype=np.int16)
        stars = np.empty((len(seeds), MOST_LEAVES + 1), dtype=np.int32)
        depth = np.empty(len(seeds))
        grid, presence = (np.rint(part * _LEVELS).astype(np.int16) for part in (x, view.presence))
        _grow(grid, presence, seeds, noise, np.empty(n, dtype=np.int16), stars, depth)
        count = min(tries // view.shards // 2, int(np.count_nonzero(depth)))
        chosen = np.argsort(-depth.astype(np.int16), kind="stable")[:count]
        start = np.zeros(count + 1, dtype=np.int64)
        data = np.empty(count * (MOST_LEAVES + 3), dtype=np.int32)
        _recipes(stars, chosen, view.fixings.leaders, partition.KIND.number, Rows(start, data))
        return Cuts(Rows(start, data[: start[-1]]), count)


@kernel
def _recipes(stars: Ints, chosen: Ints, names: Ints, kind: int, rows: Rows) -> None:
    """Write the chosen stars as recipes. Their leaves are sorted, so that a repeat is noticed."""
    data = rows.data
    for i in range(len(chosen)):
        star = stars[chosen[i]]
        at = rows.start[i]
        data[at] = kind
        data[at + 1] = 1
        data[at + 2] = names[star[0]]
        end = at + 3
        for leaf in star[1:]:
            if leaf < 0:
                break
            place = end
            while place > at + 3 and data[place - 1] > names[leaf]:
                data[place] = data[place - 1]
                place -= 1
            data[place] = names[leaf]
            end = end + 1
        rows.start[i + 1] = end


@kernel
def _grow(grid: Ints, presence: Ints, seeds: Ints, noise: Ints, gain: Ints, stars: Ints, depth: Floats) -> None:
    """Grow a star greedily from each seed, which is a center c and a first leaf.

    A new leaf v raises the violation by x[c,v], less its pairs with the leaves so far. The best is added while it
    gains, in O(n). `depth` gets the violation for each vertex of the star, or 0 where there is no cut.
    """
    n = len(grid)
    for attempt in range(len(seeds)):
        center, leaf = seeds[attempt] // n, seeds[attempt] % n
        star = stars[attempt]
        jitter = noise[attempt : attempt + n]
        for v in range(n):
            gain[v] = grid[center, v] + jitter[v]
        for place in range(len(star)):
            star[place] = -1
        star[0] = center
        gain[center] = -_LEVELS
        violation = -presence[center]
        leaves = 0
        while leaves < MOST_LEAVES and gain[leaf] - jitter[leaf] > _LEAST_GAIN:
            leaves += 1
            star[leaves] = leaf
            violation = violation + gain[leaf] - jitter[leaf]
            gain[leaf] = -_LEVELS
            row = grid[leaf]
            best = np.int32(0)
            for v in range(n):
                gain[v] -= row[v]
                best = max(best, np.int32(np.int32(gain[v]) << np.int32(VERTEX_BITS) | np.int32(v)))
            leaf = best & VERTEX_MASK
        depth[attempt] = violation / (leaves + 1) if violation > 2 * _LEAST_GAIN and leaves > 2 else 0
