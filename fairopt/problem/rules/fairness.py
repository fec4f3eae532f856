"""`--fairness`. Each form is one thing: lower[g]·|S| ≤ |S ∩ g| ≤ upper[g]·|S| for every group g and cluster S."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Self, TypeAlias

from fairopt.problem.errors import OptionError, quoted
from fairopt.problem.given import several
from fairopt.problem.messages import GIVE_COLORS, named, setting
from fairopt.problem.rules.rule import Ladder, Option, Rule, find_group
from fairopt.problem.shares import Share, parse_share
from fairopt.problem.terms import Terms

if TYPE_CHECKING:
    from fairopt.problem.instance import Instance
    from fairopt.problem.primitives import Demands
    from fairopt.problem.rules.rule import Faults
    from fairopt.problem.tally import Tally


FairnessSpec: TypeAlias = Share | Mapping[Any, Share | Sequence[Share | None]] | None

_FORMS = "Write a cap (1/2, 0.6, 60%), equal, proportional, proportional:0.2, ranges (F=0.4..0.6,M=..0.7) or none."
_RANGE = re.compile(r"=\s*+([\d./%\s]++)(?:,|$)")  # it never backtracks, as a certificate's text is anyone's
_ZERO, _ONE = Fraction(0), Fraction(1)
_LARGEST_DENOMINATOR = 200  # of the caps that are proposed; there are a third of its square
_SLACKS = 20  # that are proposed, evenly from 0 to 1


@dataclass(frozen=True)
class Fairness(Rule):
    """Each group's least and greatest share of a cluster, as exact fractions."""

    spec: str
    groups: tuple[str, ...]
    lower: tuple[Fraction, ...]
    upper: tuple[Fraction, ...]
    keyword = "fairness"
    option = Option(
        "SPEC",
        "1/2 (the default with colors), 0.6, 60%, equal, proportional, proportional:0.2, F=0.4..0.6,M=..0.7, or none.",
    )

    @classmethod
    def of(cls, spec: FairnessSpec, instance: Instance) -> Self:
        """Read a rule such as `1/2`, `equal` or `F=0.4..0.6`.

        The default is the instance's own rule, or else 1/2 with colors and `none` without.

        >>> from fairopt import Instance
        >>> [str(share) for share in Fairness.of("proportional:0.2", Instance([[1] * 4] * 4, colors="aaab")).upper]
        ['9/10', '3/10']
        """
        if spec is None:
            spec = instance.fairness or ("1/2" if instance.groups else "none")
        text = _ranges_text(spec) if isinstance(spec, Mapping) else _share_text(spec)
        if text.lower() != "none" and not instance.groups:
            raise OptionError(
                f"the fairness rule {quoted(text)} needs colors, and the instance has none.",
                f"Give {GIVE_COLORS}, or use {setting(fairness='none')}.",
            )
        ranges = _named_ranges(text, instance) if "=" in text else _uniform_ranges(text.lower(), instance)
        lower, upper = tuple(low for low, _ in ranges), tuple(high for _, high in ranges)
        return cls(text if "=" in text else text.lower(), instance.groups, lower, upper)

    @classmethod
    def parse(cls, given: Any, instance: Instance) -> Iterator[Self]:
        yield cls.of(given, instance)

    def stored(self) -> str:
        return self.spec

    def sentence(self, terms: Terms) -> str:
        if not any(self.lower) and len(set(self.upper)) == 1:
            who = (
                "Neither {} nor {}".format(*self.groups)
                if len(self.groups) == 2
                else f"None of {', '.join(self.groups)}"
            )
            return f"{who} makes up more than {self.upper[0]} of a {terms.group}."
        limits = [
            f"{name} makes up {float(low):.0%}" + (f" to {float(high):.0%}" if low < high else "")
            for name, low, high in zip(self.groups, self.lower, self.upper)
            if low > 0 or high < 1
        ]
        return f"In every {terms.group}, {'; '.join(limits) or 'any mix is allowed'}."

    def demand(self, demands: Demands) -> None:
        demands.limit_shares(self.lower, self.upper)

    def faults(self, tally: Tally) -> Faults:
        for group, low, high in zip(self.groups, self.lower, self.upper):
            for cluster, (count, size) in enumerate(zip(tally.counts(tally.instance.members[group]), tally.sizes)):
                if not low * size <= count <= high * size:
                    yield cluster, f"{count} of its {size} are {quoted(group)}"

    def ladders(self, instance: Instance, largest: int) -> list[Ladder]:
        if self.spec.startswith("proportional"):
            wider = (self.of(f"proportional:{step / _SLACKS:g}", instance) for step in range(1, _SLACKS + 1))
            return [Ladder([other for other in wider if other.lower < self.lower], has_steps=False)]
        if "=" in self.spec or not self.groups:
            return []
        # A cap matters only where it passes a share that some cluster can have.
        sizes = range(2, min(largest, _LARGEST_DENOMINATOR) + 1)
        shares = {Fraction(count, size) for size in sizes for count in range(1, size)} | {tightest_cap(instance)}
        caps = [self.of(cap, instance) for cap in sorted(shares) if max(self.upper) < cap < 1]
        if largest > _LARGEST_DENOMINATOR:
            return [Ladder(caps, has_steps=False)]
        return [Ladder(caps, [self, *caps].__getitem__, has_steps=False)]


def tightest_cap(instance: Instance) -> Fraction:
    """The smallest α under which a fair clustering exists: the largest group's overall share."""
    return Fraction(max(instance.group_counts.values()), instance.n)


def _share_text(share: object) -> str:
    if isinstance(share, float) and math.isfinite(share):
        return str(Fraction(share).limit_denominator(10**6))  # the float 1/3 lies just under a third
    return str(share).strip()


def _ranges_text(ranges: Mapping[Any, Any]) -> str:
    """As a result and a certificate store it. A range is a pair with None for an open end, or text, or one share."""
    entries = []
    for group, given in ranges.items():
        ends = several(given)
        if len(ends) not in (1, 2):
            raise OptionError(f"the range of {quoted(group)} is {quoted(given)}.", "Give a pair such as (0.4, 0.6).")
        entries.append(f"{group}=" + "..".join("" if end is None else _share_text(end) for end in ends))
    return ",".join(entries) or "none"


def _share_up_to_one(text: str) -> Fraction:
    share = parse_share(text, _FORMS)
    if share > 1:
        raise OptionError(f"the share {quoted(text)} is above 1.", _FORMS)
    return share


def _uniform_ranges(text: str, instance: Instance) -> list[tuple[Fraction, Fraction]]:
    colors = len(instance.groups)
    if text == "none":
        return [(_ZERO, _ONE)] * colors
    if text == "equal":
        return [(Fraction(1, colors), Fraction(1, colors))] * colors
    name, colon, slack_text = text.partition(":")
    if name == "proportional":
        slack = parse_share(slack_text, _FORMS) if colon else _ZERO
        shares = [Fraction(count, instance.n) for count in instance.group_counts.values()]
        return [(max(_ZERO, (1 - slack) * share), min(_ONE, (1 + slack) * share)) for share in shares]
    cap = _share_up_to_one(text)
    if cap == 0:
        raise OptionError("a cap of 0 allows no vertex in any cluster.", _FORMS)
    return [(_ZERO, cap)] * colors


def _named_ranges(text: str, instance: Instance) -> list[tuple[Fraction, Fraction]]:
    ranges: dict[str, tuple[Fraction, Fraction]] = {}
    position = 0
    while position < len(text):
        match = _RANGE.search(text, position + 1)
        if not match or match[1].strip() == ".." or "..." in match[1]:
            raise OptionError(f"cannot read the range {quoted(text[position:])}.", _FORMS)
        name, position = text[position : match.start()].strip(), match.end()
        group = find_group(name, instance, named("fairness"))
        if group in ranges:
            raise OptionError(f"the group {quoted(name)} has two ranges.", "Give it one.")
        low_text, dots, high_text = (part.strip() for part in match[1].partition(".."))
        low = _share_up_to_one(low_text) if low_text or not dots else _ZERO
        high = low if not dots else _share_up_to_one(high_text) if high_text else _ONE
        if low > high:
            raise OptionError(f"the range of {quoted(name)} runs backwards.", "Put the smaller share first.")
        ranges[group] = (low, high)
    return [ranges.get(group, (_ZERO, _ONE)) for group in instance.groups]
