"""Modularity, as networkx defines it: Q = Σ (A[u,v] − γ·out[u]·in[v]/M)/M over the ordered pairs in a cluster.

M is the sum of A. An undirected edge is an arc each way, and so a loop counts twice.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fairopt.problem.arrays import Floats, Ints, row_blocks
from fairopt.problem.building.objectives.objective import OnNetwork
from fairopt.problem.errors import InputError
from fairopt.problem.limits import MAX_WEIGHT
from fairopt.problem.sparsity import Factored
from fairopt.problem.standing import Standing

_MOST_DECIMALS = 6  # of edge weights that are tried as whole numbers
_EXACT_FLOATS = 2**53


class _Arcs(NamedTuple):
    tails: Ints
    heads: Ints
    values: Floats
    out: Floats
    into: Floats
    total: float
    are_whole: bool


class Modularity(OnNetwork):
    """With γ = p/q, the pair uv weighs q·M·(A[u,v] + A[v,u]) − p·(out[u]·in[v] + out[v]·in[u]), in units of `_unit`."""

    name = "modularity"

    def words(self) -> str:
        return f"{'directed ' * self.network.is_directed}modularity at resolution {self.resolution}"

    def weigh(self) -> tuple[Ints, list[str]]:
        if not len(self.network.values):
            raise InputError(
                "modularity needs at least one edge, and there is none.", "Check the file and its options."
            )
        weights = np.empty((self.network.n,) * 2, dtype=np.int32)
        for rows, block in self._blocks():
            weights[rows] = np.rint(block)
        note = (
            "modularity's weights were rounded to nine digits, so a proof is about the rounded weights; the modularity "
            f"given is the true one, and its bound allows {self._rounding:.0e} for the rounding"
        )
        return weights, [note] * self._is_rounded

    def factored(self) -> Factored:
        arcs = self._arcs
        p, q = self.resolution.as_integer_ratio()
        values = q * arcs.total * arcs.values / self._unit
        return Factored(arcs.tails, arcs.heads, values, p * arcs.out / self._unit, arcs.into)

    def standing(self, kept: int, most: int | None, labels: Ints | None) -> Standing:
        value = self._measured(labels) if self._is_rounded and labels is not None else self._of_weight(kept)
        return Standing(self.name, value, None if most is None else max(value, self._of_weight(most) + self._rounding))

    @cached_property
    def _arcs(self) -> _Arcs:
        network = self.network
        order = np.argsort(network.values)  # so that no sum depends on the order of the file
        tails, heads, (values, are_whole) = network.first[order], network.second[order], _scaled(network.values[order])
        if not network.is_directed:
            tails, heads = np.column_stack((tails, heads)).ravel(), np.column_stack((heads, tails)).ravel()
            values = values.repeat(2)
        out, into = (np.bincount(ends, values, network.n).astype(np.float64) for ends in (tails, heads))
        return _Arcs(tails, heads, values, out, into, math.fsum(values), are_whole)

    @cached_property
    def _largest(self) -> float:
        arcs, (p, q) = self._arcs, self.resolution.as_integer_ratio()
        return float(2 * max(q * arcs.total * arcs.values.max(), p * arcs.out.max() * arcs.into.max()))

    @cached_property
    def _divisor(self) -> int:
        """One that all weights have, or 0 where they are not exact."""
        arcs, (p, q) = self._arcs, self.resolution.as_integer_ratio()
        if not arcs.are_whole or self._largest >= _EXACT_FLOATS:
            return 0
        out, into = (int(np.gcd.reduce(sums.astype(np.int64))) for sums in (arcs.out, arcs.into))
        return math.gcd(q * int(arcs.total), p * out * into) * (1 if self.network.is_directed else 2)

    @property
    def _is_rounded(self) -> bool:
        return self._largest > self._divisor * MAX_WEIGHT

    @property
    def _unit(self) -> float:
        return self._largest / MAX_WEIGHT if self._is_rounded else self._divisor

    def _blocks(self) -> Iterator[tuple[slice, Floats]]:
        arcs, (p, q) = self._arcs, self.resolution.as_integer_ratio()
        for rows in row_blocks(self.network.n):
            expected = np.outer(arcs.out[rows], arcs.into) + np.outer(arcs.into[rows], arcs.out)
            found = np.zeros_like(expected)
            for ends, others in ((arcs.tails, arcs.heads), (arcs.heads, arcs.tails)):
                here = (rows.start <= ends) & (ends < rows.stop)
                found[ends[here] - rows.start, others[here]] += arcs.values[here]
            block = (q * arcs.total * found - p * expected) / self._unit
            np.fill_diagonal(block[:, rows.start :], 0)
            yield rows, block

    @cached_property
    def _rounding(self) -> float:
        """The most that rounding can have taken from any clustering's modularity."""
        if not self._is_rounded:
            return 0.0
        lost = sum(float(np.maximum(block - np.rint(block), 0).sum()) for _, block in self._blocks()) / 2
        return (lost + 1) * self._unit / self.resolution.denominator / self._arcs.total**2

    def _of_weight(self, kept: int) -> float:
        arcs, total = self._arcs, Fraction(self._arcs.total)
        loops, expected = math.fsum(arcs.values[arcs.tails == arcs.heads]), math.fsum(arcs.out * arcs.into)
        alone = total * Fraction(loops) - self.resolution * Fraction(expected)
        return float((kept * Fraction(self._unit) / self.resolution.denominator + alone) / total**2)

    def _measured(self, labels: Ints) -> float:
        arcs = self._arcs
        inside = math.fsum(arcs.values[labels[arcs.tails] == labels[arcs.heads]])
        expected = math.fsum(np.bincount(labels, arcs.out) * np.bincount(labels, arcs.into))
        return (inside - float(self.resolution) * expected / arcs.total) / arcs.total


def _scaled(values: Floats) -> tuple[Floats, bool]:
    """Modularity has no scale. So they become whole numbers with no common divisor, or else the largest becomes 1."""
    for decimals in range(_MOST_DECIMALS + 1 if values.max() <= MAX_WEIGHT else 0):
        whole = np.rint(values * 10**decimals)
        if np.array_equal(whole / 10**decimals, values):
            return whole / np.gcd.reduce(whole.astype(np.int64)), True
    return values / values.max(), False
