"""The cluster LP over the columns known so far: partition the vertices into clusters with the most weight inside.

Its dual asks for the cheapest prices, one a row, that no cluster's inside weight exceeds. Column generation with a
heuristic pricing only *estimates* its value. A bound is claimed once exact pricing has looked at every cluster.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairopt.exact import estimates
from fairopt.exact.clusters.columns import pair_values
from fairopt.exact.clusters.pricer import Columns, Pricer, Prices
from fairopt.exact.clusters.pricing import swaps
from fairopt.exact.clusters.rows import number
from fairopt.exact.clusters.rows.row import Row
from fairopt.exact.lp import interior_point
from fairopt.exact.scheduling.tasks import Steps
from fairopt.exact.tolerances import NEGLIGIBLE
from fairopt.problem.arrays import Bools, Floats, Ints

_PRICE_MASS = 2**55  # of the magnitudes, on the integer scale; the checker takes four times that
_COARSEST_SCALE = 2**10  # rounding then costs a thousandth a vertex


class Start(NamedTuple):
    """What a master can go on from, in little memory."""

    bits: NDArray[np.uint8]  # the clusters
    rows: tuple[Row, ...]
    prices: Floats

    @classmethod
    def of(cls, members: Bools, rows: Sequence[Row], prices: Floats) -> Start:
        return cls(np.packbits(members, axis=1), tuple(rows), prices)

    @property
    def members(self) -> Bools:
        return np.unpackbits(self.bits, axis=1, count=len(self.prices) - len(self.rows)).view(np.bool_)


class Master:
    """`weight` is the LP's value so far: an estimate of the most weight that a clustering can keep inside."""

    def __init__(self, pricer: Pricer, start: Start) -> None:
        self.parameters = pricer.parameters.master
        self.pricer = pricer
        self.step = self.parameters.shortest_step * pricer.unit
        known = {row.recipe for row in start.rows}
        limits = [number.row(limit, pricer.features) for limit in pricer.fixings.limits]
        self.rows = [*start.rows, *(row for row in limits if row.recipe not in known)]
        self.prices = np.pad(start.prices, (0, len(self.rows) - len(start.rows)))
        self.columns = pricer.columns(start.members, self.rows)
        self.values: Floats = np.zeros(len(self.columns.inside))
        self.weight = self.pull = np.inf
        self._move = np.zeros_like(self.prices)

    def start(self) -> Start:
        return Start.of(self.columns.members[self._most_useful()], self.rows, self.prices)

    def pair_values(self) -> Floats:
        used = self.values > NEGLIGIBLE
        return np.minimum(1, pair_values(self.columns.members[used], self.values[used]))

    def add_columns(self, members: Bools) -> None:
        self.columns = self.columns.join(self.pricer.columns(members, self.rows))

    def renew_rows(self, found: Sequence[Row]) -> None:
        """Add rows, and drop the cuts that have no price."""
        n = self.pricer.n
        priced = self.prices[n:] > NEGLIGIBLE * self.pricer.unit
        kept = [r for r, row in enumerate(self.rows) if priced[r] or row.feature is not None]
        self.rows = [*(self.rows[r] for r in kept), *found]
        self.prices = np.concatenate((self.prices[:n], self.prices[n:][kept], np.zeros(len(found))))
        self.columns = self.pricer.columns(self.columns.members, self.rows)
        self._move = np.zeros_like(self.prices)

    def solve(self, tolerance: float) -> int:
        """One proximal step, which returns its work. `pull` is then about what a further one would gain."""
        n = self.pricer.n
        extra = len(self.rows)
        not_negative = np.eye(extra, n + extra, n, dtype=np.int8)
        entries = np.vstack((self.columns.entries, not_negative))
        weights = np.pad(self.columns.inside, (0, extra)).astype(np.float64)
        totals = np.array([1.0] * n + [row.total for row in self.rows])
        found = interior_point.solve(entries, weights, totals, self.prices, self.step, tolerance, self.pricer.stop)
        move = found.prices - self.prices
        self.prices = found.prices
        self.values = found.values[: len(self.columns.inside)]
        self.weight = float((totals * self.prices).sum())
        self.pull = float(move @ move) / self.step
        self._adapt_step(move)
        return found.work + estimates.MASTER_STEP

    def _adapt_step(self, move: Floats) -> None:
        """It grows while the prices keep their direction, and shrinks where they turn."""
        parameters = self.parameters
        unit = self.pricer.unit
        if move @ self._move > parameters.same_direction * np.linalg.norm(move) * np.linalg.norm(self._move):
            self.step = min(self.step * parameters.step_growth, parameters.longest_step * unit)
        else:
            self.step = max(self.step / math.sqrt(parameters.step_growth), parameters.shortest_step * unit)
        self._move = move

    def generate(
        self, enough: float, precision: float, rng: np.random.Generator, calm_rounds: int = 1, most_rounds: int = 0
    ) -> Steps[None]:
        """Column generation, until the value is known to within `precision`, or is safely below `enough`.

        A round that shows this is *calm*. It takes `calm_rounds` of them in a row, and each searches harder.
        """
        parameters = self.parameters
        n = self.pricer.n
        unit = self.pricer.unit
        calm = 0
        tolerance = max(precision, unit)
        best = np.inf, self.prices
        for rounds_left in reversed(range(most_rounds or parameters.most_rounds)):
            yield self.solve(tolerance)
            found = yield from self._price(calm, rng)
            profits = found.profits(self.prices)
            shortfall = n * float((profits / found.counts[:, 0]).max(initial=0))  # what covering them would cost
            still_to_gain = self.pull * parameters.step_growth**2  # should the step grow twice more
            is_settled = max(shortfall, still_to_gain, tolerance) <= precision
            calm = calm + 1 if is_settled or self.weight + shortfall < enough else 0
            if calm or self.weight + shortfall < best[0]:
                best = self.weight + shortfall, self.prices
            if calm == calm_rounds or not rounds_left:
                self.weight, self.prices = best
                return
            tolerance = max(precision, parameters.tolerance_share * shortfall + self.pull / 2)
            is_near = profits > -unit  # such a column would soon be needed
            self.columns = self.columns.take(self._most_useful()).join(found.take(is_near))

    def _price(self, calm: int, rng: np.random.Generator) -> Steps[Columns]:
        """Heuristic pricing. Each calm round doubles the number of walks, and the first their length too."""
        pricer = self.pricer
        usual = pricer.parameters.walks
        walks = usual.walks_a_vertex * pricer.n << calm
        moves = 2 * usual.moves if calm else usual.moves
        starts = swaps.varied_starts(pricer, self.columns, self.values, walks, rng)
        members, work = swaps.Walks(pricer, self.rows, self.prices, rng).run(*starts, moves, rng)
        found = pricer.columns(members, self.rows)
        yield work
        return found

    def integer_prices(self, scale: int) -> Prices:
        """The prices, rounded and raised until none of the known columns has a profit."""
        n = self.pricer.n
        largest = _PRICE_MASS // (len(self.prices) * max([1, *(abs(r.total) for r in self.rows)]))
        while scale > _COARSEST_SCALE and abs(self.prices).max() * scale > largest:  # a clipped price spoils the bound
            scale //= 2
        numbers = np.ceil(np.clip(self.prices * scale, -largest, largest)).astype(np.int64)
        numbers[n:] = np.maximum(numbers[n:], 0)
        shortfall = -(-self.columns.profits(numbers, scale) // self.columns.counts[:, 0])
        numbers[:n] += shortfall.max(initial=0)
        return Prices(self.pricer, self.rows, numbers, scale)

    def _most_useful(self) -> Ints:
        """An interior point gives every column a value, which is the higher the nearer it is to a profit.

        Where many tie, each has little, and dropping them would make the prices cycle. So their sum counts too.
        """
        n = self.pricer.n
        order = np.argsort(-self.values, kind="stable")
        covered_by_rest = (self.values * self.columns.counts[:, 0])[order][::-1].cumsum()
        needed = int(np.count_nonzero(covered_by_rest > self.parameters.dropped_cover))
        kept = np.clip(needed, self.parameters.columns_a_vertex * n, self.parameters.most_columns_a_vertex * n)
        return order[:kept]
