"""An objective is a choice of weights, so the engine and the checker know none of them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from fairopt.problem.arrays import Ints
from fairopt.problem.building.network import Network
from fairopt.problem.sparsity import Factored
from fairopt.problem.standing import Standing


class Objective:
    """Disagreements, with the weights as they are. The others make their own weights."""

    name = "disagreements"
    network: Network | None = None  # where the similar pairs are those listed, whatever they weigh

    def words(self) -> str:
        """Empty for plain disagreements. Otherwise they are part of the fingerprint."""
        return ""

    def on(self, places: Ints, n: int) -> Objective:
        """With each vertex at its new place among n, and without those at −1."""
        return self

    def weigh(self) -> tuple[Ints, list[str]]:
        """The weights, and any notes."""
        raise NotImplementedError

    def factored(self) -> Factored | None:
        """The weights in a form that is no larger than the network, where they do not show one themselves."""
        return None

    def standing(self, kept: int, most: int | None, labels: Ints | None) -> Standing | None:
        """Of a clustering that keeps this weight together, where none keeps more than `most`."""
        return None

    def stored(self) -> dict[str, Any] | None:
        """All that `weigh` needs, for the instance format."""
        return None


@dataclass(frozen=True, eq=False)
class OnNetwork(Objective):
    """By itself, it is what a part of such an instance keeps: which pairs are similar."""

    network: Network
    resolution: Fraction = Fraction(1)

    def on(self, places: Ints, n: int) -> OnNetwork:
        return replace(self, network=self.network.on(places, n))

    def stored(self) -> dict[str, Any] | None:
        network = self.network
        values = [int(value) if value.is_integer() else value for value in network.values.tolist()]
        edges = list(map(list, zip(network.first.tolist(), network.second.tolist(), values)))
        stored = {"name": self.name, "resolution": str(self.resolution), "directed": network.is_directed}
        return stored | {"edges": edges} if self.words() else None


DISAGREEMENTS = Objective()
