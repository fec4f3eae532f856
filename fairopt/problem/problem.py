"""An instance and its rules: the one thing that every method is given."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fairopt.problem.arrays import Ints
from fairopt.problem.errors import WrongTypeError
from fairopt.problem.instance import Instance
from fairopt.problem.measures import cluster_counts
from fairopt.problem.messages import Mention
from fairopt.problem.primitives import Demands, Frame, Primitives
from fairopt.problem.rules.fairness import Fairness, FairnessSpec
from fairopt.problem.rules.registry import KINDS
from fairopt.problem.rules.rule import Rule
from fairopt.problem.tally import Tally
from fairopt.problem.terms import Terms

_SHOWN_RULES = 12


@dataclass(frozen=True)
class Problem:
    instance: Instance
    fairness: Fairness
    others: tuple[Rule, ...] = ()  # the rules beyond shares

    @classmethod
    def of(cls, instance: Instance, fairness: FairnessSpec = None, **given: Any) -> Problem:
        """From the keywords of `solve`. Links are sets of ids here, and never files.

        >>> Problem.of(Instance(np.ones((9, 9))), size="2..4").primitives.number
        (3, 4)
        """
        if unknown := sorted(given.keys() - KINDS.keys()):
            raise WrongTypeError(f"unexpected keyword argument {unknown[0]!r}")
        if fairness is None and given.get("spread") not in (None, (), []):
            fairness = instance.fairness or "none"
        shares, wanted = Fairness.of(fairness, instance), [name for name in KINDS if given.get(name) is not None]
        others = (rule for name in wanted for rule in KINDS[name].parse(given[name], instance))
        return cls(instance, shares, tuple(dict.fromkeys(others)))

    @property
    def rules(self) -> tuple[Rule, ...]:
        """All of them, but for a fairness of `none`."""
        return self.others if self.fairness.spec == "none" else (self.fairness, *self.others)

    def under(self, rules: Iterable[Rule]) -> Problem:
        """The same instance, with these rules alone."""
        rules = list(rules)
        shares = next((rule for rule in rules if isinstance(rule, Fairness)), Fairness.of("none", self.instance))
        return Problem(self.instance, shares, tuple(rule for rule in rules if rule is not shares))

    def reordered(self, order: Ints) -> Problem:
        return replace(self, instance=self.instance.subset(order))

    @cached_property
    def primitives(self) -> Primitives:
        return self._demands(self.rules).primitives(beyond_shares=bool(self.others))

    @cached_property
    def frame(self) -> Frame:
        return self._demands(self.rules).frame

    def faults(self, labels: Ints, terms: Terms | None = None) -> list[tuple[Rule, int | None, str]]:
        """Each rule that a clustering breaks, with the cluster, or None for all of them, and the reason."""
        tally = Tally(self.instance, labels, self.frame, terms)
        return [(rule, cluster, reason) for rule in self.rules for cluster, reason in rule.faults(tally)]

    def _demands(self, rules: Iterable[Rule]) -> Demands:
        demands = Demands(self.instance)
        for rule in rules:
            rule.demand(demands)
        return demands

    def allows(self, labels: Ints) -> bool:
        """Whether a clustering obeys every rule."""
        return self.primitives.are_obeyed(labels)

    def imbalance(self, labels: Ints) -> float:
        """The paper's Imbalance: Σ max(|P ∩ V_c| − ⌊α|P|⌋, 0) / |V| over clusters P and colors c, α being c's cap."""
        sizes, counts = cluster_counts(self.primitives.membership, labels)
        return int(np.maximum(counts - self.primitives.count_limits[1][sizes], 0).sum()) / self.instance.n

    def keywords(self) -> dict[str, Any]:
        """The rules beyond shares, as `solve` takes them, in JSON's types."""
        given: dict[str, Any] = {}
        for rule in self.others:
            if rule.is_one_of_many:
                given.setdefault(rule.keyword, []).append(rule.stored())
            else:
                given[rule.keyword] = rule.stored()
        return given

    def words(self, *, in_full: bool = False) -> str:
        """The rules beyond shares, as on the command line."""
        found = [rule.words(in_full=in_full) for rule in self.others]
        if not in_full:  # the sets from one column are one option
            options = (
                f"{rule.flag()} {rule.given()!r}" if rule.given() else own for rule, own in zip(self.others, found)
            )
            found = list(dict.fromkeys(options))
        shown = found if in_full else found[:_SHOWN_RULES]
        return " ".join(shown + [f"and {len(found) - len(shown)} more"] * (len(shown) < len(found)))

    def mention(self) -> str:
        """The rules beyond shares, for an error."""
        keywords = dict.fromkeys(rule.keyword for rule in self.others)
        return str(Mention(keywords, self.words(), ", ".join(f"`{keyword}`" for keyword in keywords)))

    def options(self, spelled_out: Collection[str] = ()) -> dict[str, Any]:
        """All the rules as keywords, with each column by its name alone unless its keyword is `spelled_out`."""
        given = self.keywords()
        for keyword in {rule.keyword for rule in self.others if rule.given()}.difference(spelled_out):
            names = list(dict.fromkeys(rule.given() for rule in self.others if rule.keyword == keyword))
            given[keyword] = names if KINDS[keyword].is_one_of_many else names[0]
        return {"fairness": self.fairness.spec} | given

    def first_beyond(self, other: Problem) -> Rule | None:
        """The first rule beyond shares that asks for more than the other problem's do, whatever their spelling."""

        def with_the_first(count: int) -> Primitives:
            return self._demands((*other.others, *self.others[:count])).primitives(beyond_shares=True)

        theirs = with_the_first(0)
        place = bisect_left(range(len(self.others)), True, key=lambda last: with_the_first(last + 1) != theirs)
        return self.others[place] if place < len(self.others) else None
