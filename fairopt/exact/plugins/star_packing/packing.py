"""The bound where an LP is slow or too large: a greedy packing of bad stars that share no pair.

In a bad star a center is similar to k leaves that are dissimilar to each other. Any clustering disagrees on at least
k − 1 of its pairs, whatever the rules are. With two leaves it is a bad triangle.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from fairopt.exact.part import Part
from fairopt.exact.plugins.star_packing import estimates
from fairopt.exact.plugins.star_packing.parameters import PackingParameters
from fairopt.exact.proof.spool import Place, line
from fairopt.exact.separation import MOST_LEAVES
from fairopt.exact.urgent_bound import UrgentBound
from fairopt.problem.arrays import Ints, row_blocks
from fairopt.problem.limits import MAX_PROOF_VERTICES
from fairopt.runtime.jit import helper, kernel


class Packing(UrgentBound):
    """Each step exhausts some centers, so there is a bound at any time."""

    name = "star packing"
    mark = "stars"

    def __init__(self, part: Part, parameters: PackingParameters, rng: np.random.Generator) -> None:
        super().__init__(part)
        instance = part.instance
        n = part.instance.n
        self.centers = rng.permutation(n)
        self._centers_a_step = 1 + parameters.pairs_a_step // n
        if n > MAX_PROOF_VERTICES:
            self.note = (
                f"above {MAX_PROOF_VERTICES:,} vertices the bound takes no account of the rules, and may be far off. "
                "It does only on a sparse graph, where nearly all pairs weigh the same"
            )
        self._free = np.zeros((2, n, -(-n // 64) * 8), dtype=np.uint8)  # the similar and the dissimilar pairs, as bits
        for rows in row_blocks(n):
            for bits, chosen in zip(self._free, (instance.weights[rows] > 0, instance.weights[rows] < 0)):
                bits[rows, : -(-n // 8)] = np.packbits(chosen, axis=1, bitorder="little")
        # A leaf more saves similar pairs and spends dissimilar ones, so it pays in sparse graphs.
        self._leaves = min(MOST_LEAVES, max(2, round(n * n / 2 / (instance.positive_pairs + 1)) - 1))
        self._places: list[tuple[Place, int]] = []

    def step(self) -> int:
        n = self.part.instance.n
        count = self._centers_a_step
        centers = self.centers[:count]
        self.centers = self.centers[count:]
        stars = np.zeros((count * n // 2, self._leaves + 2), dtype=np.int32)
        sizes = np.zeros(count * n // 2, np.int32)
        similar, dissimilar = self._free.view("<u8")
        found = _pack(self.part.instance.weights, similar, dissimilar, centers, stars, sizes, np.zeros_like(similar[0]))
        for leaves in np.unique(sizes[:found]).tolist():
            chosen = stars[:found][sizes[:found] == leaves]
            worth = (leaves - 1) * int(chosen[:, -1].sum(dtype=np.int64))
            self.lower_bound += worth
            if place := self.part.spool.add({"step": "stars", "leaves": leaves, "vertices": chosen[:, : leaves + 1].T}):
                self._places.append((place, worth))
        self.finished = not len(self.centers)
        if self.finished:
            self._free = self._free[:0].copy()
        return estimates.packing(count, n)

    def proved(self, *, recorded: bool) -> int:
        return sum(worth for _, worth in self._places) if recorded else self.lower_bound

    def steps(self, claim: int) -> Iterator[bytes]:
        yield from (self.part.spool.read(place) for place, _ in self._places)
        yield line({"step": "leaf"})


@helper
def _take(bits: Ints, u: int, v: int) -> None:
    """Mark the pair as used."""
    bits[u, v >> 6] &= ~(np.uint64(1) << np.uint64(v & 63))
    bits[v, u >> 6] &= ~(np.uint64(1) << np.uint64(u & 63))


@helper
def _narrow(candidates: Ints, before: Ints, allowed: Ints, first_word: int) -> int:
    """candidates = before & allowed. Returns one of them, from about that word on, or −1."""
    any_bits = np.uint64(0)
    for word in range(len(candidates)):
        candidates[word] = before[word] & allowed[word]
        any_bits |= candidates[word]
    if not any_bits:
        return -1
    word = first_word
    bit = 0
    while not candidates[word]:
        word = word + 1 if word + 1 < len(candidates) else 0
    while not candidates[word] >> np.uint64(bit) & np.uint64(1):
        bit += 1
    return 64 * word + bit


@kernel
def _pack(weights: Ints, similar: Ints, dissimilar: Ints, centers: Ints, stars: Ints, sizes: Ints, left: Ints) -> int:
    """Grow a star from each free similar pair of each center, in O(n/64) a leaf. Returns how many there are.

    A row of `stars` has the center, the leaves and, last, the least magnitude of a weight between them.
    """
    found = 0
    for center in centers:
        for first in range(len(weights)):
            if not similar[center, first >> 6] >> np.uint64(first & 63) & np.uint64(1):
                continue
            star = stars[found]
            leaves = 0
            leaf = first
            star[0] = center
            star[-1] = weights[center, first]
            while leaf >= 0:
                leaves += 1
                star[leaves] = leaf
                before = left if leaves > 1 else similar[center]
                leaf = _narrow(left, before, dissimilar[leaf], first >> 6) if leaves + 2 < len(star) else -1
            if leaves > 1:
                for i in range(1, leaves + 1):
                    for j in range(i):
                        _take(dissimilar if j else similar, star[i], star[j])
                        star[-1] = min(star[-1], abs(weights[star[i], star[j]]))
                sizes[found] = leaves
                found = found + 1
    return found
