"""What a user's values mean: which pairs are similar, what repeats add up to, and what an absent pair weighs."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, get_args

import numpy as np

from fairopt.problem.arrays import Floats, Ints
from fairopt.problem.building.features import share_of_pairs
from fairopt.problem.choices import USUAL_UNLISTED, Merge, ObjectiveName, Unlisted
from fairopt.problem.errors import InputError, OptionError, quoted, require_choice
from fairopt.problem.messages import named, setting

_LARGEST_RESOLUTION = _FINEST_RESOLUTION = 10**9
_DIGITS = 13  # that a computed value keeps, so that 0.1 + 0.2 is 0.3


@dataclass(frozen=True)
class Meaning:
    weighted: bool = False
    threshold: float | None = None
    distances: bool = False
    theta: Fraction | None = None
    merge: str | None = None
    neutral: bool = False  # whether an unlisted pair weighs 0, and not −1
    objective: str | None = None  # None leaves it to the file
    resolution: Fraction | None = None
    weight: str | None = None  # the attribute of the edges that holds the values; "0" is none
    says_dissimilar: bool = field(default=False, compare=False)  # of unlisted pairs, whatever the format's custom

    @classmethod
    def of(
        cls,
        weighted: bool = False,
        threshold: Any = None,
        distances: bool = False,
        theta: Any = None,
        merge: str | None = None,
        unlisted: str = USUAL_UNLISTED,
        objective: str | None = None,
        resolution: Any = None,
        weight: Any = None,
    ) -> Meaning:
        """From the options of `read`."""
        require_choice("way to merge", "sum" if merge is None else merge, get_args(Merge), "merge")
        require_choice("meaning of unlisted pairs", unlisted, get_args(Unlisted), "unlisted")
        require_choice(
            "objective", "disagreements" if objective is None else objective, get_args(ObjectiveName), "objective"
        )
        if resolution is not None and unlisted == "neutral" and objective != "modularity":
            raise OptionError(
                f"{named('resolution')} and {named('unlisted', 'neutral')} both say what an unlisted pair weighs.",
                "Give one.",
            )
        if threshold is not None and theta is not None:
            raise OptionError(
                f"{named('threshold')} and {named('theta')} both say which pairs are similar.", "Give one of them."
            )
        if distances and threshold is None and theta is None:
            raise OptionError(
                f"{named('distances')} needs to know what is near.",
                f"Add {named('threshold')} for the pairs below some distance, "
                f"or {setting(theta=0.25)} for the nearest quarter.",
            )
        share = None if theta is None else share_of_pairs(theta)
        line = None if threshold is None else _number(threshold, "threshold")
        gamma = None if resolution is None else resolution_of(resolution)
        name, is_neutral = None if weight is None else str(weight), unlisted == "neutral"
        says_dissimilar = not is_neutral and unlisted is not USUAL_UNLISTED
        return cls(weighted, line, distances, share, merge, is_neutral, objective, gamma, name, says_dissimilar)

    @property
    def wants_vectors(self) -> bool:
        return self.theta is not None and not self.distances

    @property
    def is_modularity(self) -> bool:
        return self.objective == "modularity"

    @property
    def wants_network(self) -> bool:
        """Without weights, the constant Potts model at 1/2 is the default."""
        is_default = self.resolution is None or (self.resolution == Fraction(1, 2) and not self.weighted)
        return self.is_modularity or not is_default

    @property
    def shifts(self) -> bool:
        """Whether something other than zero divides the similar pairs from the dissimilar."""
        return self.threshold is not None or self.theta is not None

    @property
    def needs_magnitudes(self) -> bool:
        """Whether more than the sign of a value matters."""
        return self.weighted or self.shifts or self.merge is not None

    def merged(self, pair: Ints, values: Floats) -> tuple[Ints, Floats]:
        """The first row of each pair, and the pair's one value."""
        order = np.argsort(pair, kind="stable")
        starts = np.flatnonzero(np.diff(pair[order], prepend=-1))
        combine = {"min": np.minimum, "max": np.maximum}.get(self.merge or "", np.add)
        merged = combine.reduceat(values[order], starts)
        if combine is np.add:
            count = np.diff(starts, append=len(pair)) if self.merge == "mean" else 1
            merged = _tidied(merged / count, np.add.reduceat(abs(values[order]), starts))
        return order[starts], merged

    def shifted(self, values: Floats, pair: Ints, n: int) -> Floats:
        """The values, such that above zero is similar. `pair` numbers each value's pair, or is −1 for a loop."""
        if not self.shifts:
            return values
        sign = -1 if self.distances else 1
        if self.threshold is not None:
            return _tidied(sign * (values - self.threshold), np.maximum(abs(values), abs(self.threshold)))
        assert self.theta is not None
        numbers, first = np.unique(pair, return_index=True)
        ranked = np.sort(sign * values[first[numbers >= 0]])[::-1]
        similar = ranked[: math.floor(self.theta * (n * (n - 1) // 2))]
        others = ranked[ranked < similar[-1]] if len(similar) else ranked
        above = similar[-1] if len(similar) else abs(others).max(initial=0) + 1
        below = others[0] if len(others) else above - abs(above) - 1
        return _tidied(sign * values - (above + below) / 2, np.maximum(abs(values), abs(above)))


def _number(given: Any, what: str) -> float:
    text = str(given).strip().replace("−", "-")
    try:
        value = float(Fraction(text)) if "/" in text else float(text)
    except (ValueError, ZeroDivisionError):
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"cannot read {quoted(given)} as a {what}.", "Write a number such as 0.5 or 2.")
    return value


def resolution_of(given: Any) -> Fraction:
    value = _number(given, "resolution")
    if not (value == 0 or 1 / _FINEST_RESOLUTION <= value <= _LARGEST_RESOLUTION):
        raise InputError(f"the resolution is {given}.", "Give a number of at least 0, such as 0.5 or 2.")
    return Fraction(value).limit_denominator(_FINEST_RESOLUTION)


def _tidied(values: Floats, magnitudes: Floats) -> Floats:
    """Without the noise that arithmetic on numbers of these magnitudes leaves in the last bits."""
    with np.errstate(all="ignore"):
        places = _DIGITS - np.ceil(np.log10(magnitudes))
        scale = 10.0**places
        return np.where((places >= 0) & (places <= 22), np.rint(values * scale) / scale, values)
