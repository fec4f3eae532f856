"""The constant Potts model: every pair weighs its value, or 0 if it is not listed, less the resolution."""

from __future__ import annotations

import math

import numpy as np

from fairopt.problem.arrays import Ints
from fairopt.problem.building.meaning import Meaning
from fairopt.problem.building.objectives.objective import OnNetwork
from fairopt.problem.building.weights import integer_weights
from fairopt.problem.errors import InputError
from fairopt.problem.limits import MAX_WEIGHT


class Potts(OnNetwork):
    def words(self) -> str:
        return f"the constant Potts model at resolution {self.resolution}"

    def weigh(self) -> tuple[Ints, list[str]]:
        network, resolution = self.network, self.resolution
        values, unit, notes = integer_weights(network.values, Meaning(weighted=True), lambda _: "the pairs")
        factor = math.lcm(unit, resolution.denominator)
        if factor * (abs(network.values).max(initial=0) + resolution) > MAX_WEIGHT:
            raise InputError(
                f"at the resolution {float(resolution):g}, whole weights would pass the limit of {MAX_WEIGHT:,}.",
                "Give it and the values fewer digits.",
            )
        weights = np.full((network.n, network.n), -int(resolution * factor), dtype=np.int32)
        for ends in ((network.first, network.second), (network.second, network.first)):
            weights[ends] += values * (factor // unit)
        scaling = f"the weights were multiplied by {factor:,} to make them integers, and so is the cost"
        return weights, [note for note in notes if "rounded" in note] + [scaling] * (factor > 1)
