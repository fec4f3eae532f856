"""`--spread`: the members of each value of a column are dealt out evenly."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

from fairopt.problem.errors import listed, quoted
from fairopt.problem.messages import named
from fairopt.problem.rules.columns import Values, column_of, entries, find_title, stored_values, values_of
from fairopt.problem.rules.rule import Compared, Ladder, Option, Rule, whole_number
from fairopt.problem.terms import Terms

if TYPE_CHECKING:
    from fairopt.problem.instance import Instance
    from fairopt.problem.primitives import Demands, Frame
    from fairopt.problem.rules.rule import Faults
    from fairopt.problem.tally import Tally


_MOST_NUMBERS = 10  # a column with more different ones is a score
_MOST_BANDS = 5
_SLACKS = 10  # more that are tried, where the rules conflict


@dataclass(frozen=True)
class Spread(Rule):
    """str or list of str

    Columns, or node attributes, whose values are dealt out evenly. ``"Score:1"`` allows a slack of 1.
    The default fairness is then ``"none"``.
    """

    column: str
    slack: int
    values: Values

    keyword, is_one_of_many = "spread", True
    option = Option("COLUMN[:SLACK]", "Deal each value out evenly, or a score by bands.", repeats=True)

    @classmethod
    def parse(cls, given: Any, instance: Instance) -> Iterator[Self]:
        for entry in entries(given):
            text = str(entry.get("given") if isinstance(entry, Mapping) else entry)
            title, colon, digits = text.rpartition(":")
            has_slack = colon and digits.strip().isascii() and digits.strip().isdecimal()
            if not has_slack or (not isinstance(entry, Mapping) and find_title(text, instance)):
                title, digits = text, "0"
            slack = whole_number(int(digits[:20]), named(cls.keyword))
            if isinstance(entry, Mapping):
                yield cls(title, slack, stored_values(entry, instance, cls.keyword))
            else:
                title, cells = column_of(title, instance, named(cls.keyword))
                yield cls(title, slack, values_of(cells, instance))

    def stored(self) -> dict[str, Any]:
        return {"given": self.given(), "values": {value: list(ids) for value, ids in self.values}}

    def given(self) -> str:
        return f"{self.column}:{self.slack}" if self.slack or ":" in self.column else self.column

    def words(self, *, in_full: bool = False) -> str:
        option = f"{self.flag()} {quoted(self.given(), 200)}"
        if self.column or not in_full:
            return option
        sets = "; ".join(f"{value}: {listed(ids, len(ids))}" for value, ids in self.values)
        return f"{option} ({sets})"  # no column says whom it concerns

    def sentence(self, terms: Terms) -> str:
        how = "evenly, from low to high" if self.scores() else "evenly"
        slack = f", give or take {self.slack}" if self.slack else ""
        return f"{self.column} is shared out {how}{slack}."

    def scores(self) -> dict[str, float]:
        """Each id's, if the column is a score."""
        numbers = {value: number for value, _ in self.values if math.isfinite(number := _number(value))}
        found = {vertex: numbers[value] for value, ids in self.values if value in numbers for vertex in ids}
        return found if len(set(numbers.values())) > _MOST_NUMBERS else {}

    def bands(self, frame: Frame) -> int:
        return min(_MOST_BANDS, frame.least_size) if self.scores() else 0

    def limits(self, frame: Frame) -> Iterator[tuple[str, tuple[str, ...], int, int]]:
        """Each value or band, its members, and the least and most of them in a cluster."""
        scores, (fewest, most) = self.scores(), frame.number
        ranked, bands = sorted(scores, key=lambda vertex: (scores[vertex], vertex)), self.bands(frame)
        sets = [(value or "blank", ids) for value, ids in self.values if ids[0] not in scores]
        for band in range(bands):
            ids = tuple(ranked[-(-band * len(ranked) // bands) : -(-(band + 1) * len(ranked) // bands)])
            sets.append((f"{scores[ids[0]]:g} to {scores[ids[-1]]:g}", ids))
        for name, ids in sets:
            yield name, ids, max(0, len(ids) // max(1, most) - self.slack), -(-len(ids) // max(1, fewest)) + self.slack

    def to_compare(self) -> Compared:
        return Compared(self.column, self.values, self.scores())

    def demand(self, demands: Demands) -> None:
        demands.limit_sets(lambda frame: (limit[1:] for limit in self.limits(frame)))

    def faults(self, tally: Tally) -> Faults:
        for name, ids, low, high in self.limits(tally.frame):
            for cluster, count in enumerate(tally.counts(ids)):
                if not low <= count <= high:
                    span = f"{low}" + f" to {high}" * (low < high)
                    who = f"with no {self.column}" if name == "blank" else f"whose {self.column} is {quoted(name)}"
                    yield cluster, f"it has {count} {who}, and an even share is {span}"

    def ladders(self, instance: Instance, largest: int) -> list[Ladder]:
        rungs = [replace(self, slack=self.slack + more) for more in range(1, _SLACKS + 1)]
        return [Ladder(rungs, [self, *rungs].__getitem__)]


def _number(text: str) -> float:
    try:
        return float(text.replace(",", ".").removesuffix("%"))
    except ValueError:
        return math.nan


KIND = Spread
