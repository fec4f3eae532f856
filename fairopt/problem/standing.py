"""A cost and its bound on the scale of an objective other than disagreements."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from fairopt.problem.rounding import rounded_down, rounded_up


class Standing(NamedTuple):
    key: str  # in JSON
    value: float
    bound: float | None

    @property
    def title(self) -> str:
        return self.key.replace("_", " ")

    @property
    def is_maximized(self) -> bool:
        return self.key == "modularity"

    @property
    def bound_title(self) -> str:
        return "upper bound" if self.is_maximized else "lower bound"

    @property
    def gap(self) -> float | None:
        """As a share of the value, or of the larger magnitude where the value is not above 0."""
        if self.bound is None:
            return None
        return abs(self.bound - self.value) / (self.value if self.value > 0 else max(-self.value, abs(self.bound)) or 1)

    @property
    def decimals(self) -> int:
        return 5 if self.is_maximized else 2

    def figure(self, number: float) -> str:
        return f"{number:z.{self.decimals}f}"

    def interval(self) -> tuple[str, str]:
        """Where the optimum lies: from the value to the bound, the lesser first."""
        low, high = sorted((self.value, self.bound or 0))
        return rounded_down(low, self.decimals), rounded_up(high, self.decimals)

    @property
    def bound_figure(self) -> str:
        low, high = self.interval()
        return high if self.is_maximized else low

    def entries(self, with_bound: bool = True) -> dict[str, float | None]:
        return {self.key: self.value} | ({f"{self.key}_bound": self.bound} if with_bound else {})

    def __str__(self) -> str:
        return f"{self.title} {self.figure(self.value)}"


class HasStanding:
    """Its JSON keys as attributes, each None under another objective."""

    @property
    def _entries(self) -> dict[str, float | None]:
        return self._standing.entries() if self._standing else {}

    @property
    def _standing(self) -> Standing | None:
        return getattr(self, "standing", None)

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        """A notebook shows what `print` does."""
        return {"text/plain": str(self)}

    @property
    def modularity(self) -> float | None:
        """The clustering's modularity. None under another objective."""
        return self._entries.get("modularity")

    @property
    def modularity_bound(self) -> float | None:
        """No fair clustering has a greater modularity. None under another objective, or without a bound."""
        return self._entries.get("modularity_bound")

    @property
    def mean_distance(self) -> float | None:
        """The mean number of pairs on which it differs from the clusterings of a consensus. None otherwise."""
        return self._entries.get("mean_distance")

    @property
    def mean_distance_bound(self) -> float | None:
        """No fair clustering has a smaller mean distance. None under another objective, or without a bound."""
        return self._entries.get("mean_distance_bound")


def standing_in(row: Mapping[str, Any]) -> Standing | None:
    """The one whose `entries` a row has."""
    key = next((key for key in ("modularity", "mean_distance") if row.get(key) is not None), None)
    return Standing(key, row[key], row.get(f"{key}_bound")) if key else None
