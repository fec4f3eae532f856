"""What the rules on a range of whole numbers share."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar, Self

from fairopt.problem.errors import OptionError, quoted
from fairopt.problem.messages import named
from fairopt.problem.rules.rule import Ladder, Rule

if TYPE_CHECKING:
    from fairopt.problem.instance import Instance
    from fairopt.problem.rules.rule import Faults


_RANGE = re.compile(r"(\d{1,9})?\s*+(\.\.)?\s*+(?(2)(\d{1,9})?)", re.ASCII)
_BETWEEN = re.compile(r"(?<=\d) ?(-|–|to) ?(?=\d)")


@dataclass(frozen=True)
class RangeRule(Rule):
    low: int
    high: int | None  # None where the range has no end
    least: ClassVar[int] = 1  # that the number can be

    @classmethod
    def ends(cls, given: Any) -> tuple[int, int | None]:
        """From 4, `4..5`, `4-5`, `4 to 5`, `3..`, `..30` or a pair."""
        is_pair = isinstance(given, tuple | list) and len(given) == 2
        text = "..".join("" if end is None else str(end) for end in given) if is_pair else str(given).strip()
        match = _RANGE.fullmatch(_BETWEEN.sub("..", text))
        if not match or not (match[1] or match[3]):
            raise OptionError(
                f"cannot read {quoted(text)} as a range for {named(cls.keyword)}.", "Write 4, 4..5, 3.. or ..30."
            )
        low = int(match[1] or 0)
        high = low if not match[2] else int(match[3]) if match[3] else None
        if high is not None and high < max(low, cls.least):
            cause, way = (
                ("runs backwards", "Put the smaller number first.") if high < low else ("ends at 0", "Give at least 1.")
            )
            raise OptionError(f"the range {quoted(text)} of {named(cls.keyword)} {cause}.", way)
        return (low, high) if low or high is not None else (0, 10**9 - 1)

    @classmethod
    def parse(cls, given: Any, instance: Instance) -> Iterator[Self]:
        yield cls(*cls.ends(given))

    def stored(self) -> str:
        return str(self.low) if self.low == self.high else f"{self.low or ''}..{'' if self.high is None else self.high}"

    @property
    def amount(self) -> str:
        """The range, as in a sentence."""
        if self.high is None:
            return f"at least {self.low}"
        if self.low == self.high:
            return str(self.low)
        return f"{self.low} to {self.high}" if self.low else f"at most {self.high}"

    def holds(self, value: int) -> bool:
        return self.low <= value and (self.high is None or value <= self.high)

    def outside(self, values: Sequence[int]) -> Faults:
        """Given a number for each cluster."""
        return ((cluster, f"it has {value}") for cluster, value in enumerate(values) if not self.holds(value))

    def ladders(self, instance: Instance, largest: int) -> list[Ladder]:
        low, high = min(self.low, instance.n + 1), self.high

        def both_ends(steps: int) -> Rule:
            return (
                replace(self, low=max(0, low - steps), high=None if high is None else high + steps) if steps else self
            )

        upward = [] if high is None else [replace(self, high=end) for end in range(high + 1, instance.n + 1)]
        downward = [replace(self, low=end) for end in range(low - 1, self.least - 1, -1)]
        return [Ladder(upward, both_ends), Ladder(downward, both_ends)]
