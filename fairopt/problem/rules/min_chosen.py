"""`--min-chosen`: everyone is with so many of those whom they themselves named, or with all of them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

from fairopt.problem.messages import named
from fairopt.problem.rules.links import known_ids
from fairopt.problem.rules.rule import Ladder, Option, Rule, whole_number
from fairopt.problem.terms import Terms

if TYPE_CHECKING:
    from fairopt.problem.instance import Instance
    from fairopt.problem.primitives import Demands
    from fairopt.problem.rules.rule import Faults
    from fairopt.problem.tally import Tally


@dataclass(frozen=True)
class MinChosen(Rule):
    """int

    Every vertex is with this many of those that it named itself, or with all of them.
    """

    wanted: int
    choices: tuple[tuple[str, tuple[str, ...]], ...]  # each chooser with those chosen, all in order

    keyword = "min_chosen"
    option = Option("N", "Everyone is with N of their own choices, or with all of them.", type=int)

    @classmethod
    def parse(cls, given: Any, instance: Instance) -> Iterator[Self]:
        from fairopt.problem.limits import MAX_PROOF_VERTICES, check_method_size

        check_method_size(instance.n, MAX_PROOF_VERTICES, named(cls.keyword), named("min_similar"))
        if isinstance(given, Mapping) and isinstance(given.get("choices"), Mapping):
            choosers = known_ids(list(given["choices"]), instance, cls.keyword)
            rows = zip(choosers, (known_ids(ids, instance, cls.keyword) for ids in given["choices"].values()))
            given = given.get("given")
        else:
            rows = zip(instance.ids, (tuple(instance.ids[v] for v in row.nonzero()[0]) for row in instance.choices))
        if wanted := whole_number(given, named(cls.keyword)):
            yield cls(
                wanted, tuple(sorted((own, tuple(sorted({*ids} - {own}))) for own, ids in rows if {*ids} - {own}))
            )

    def stored(self) -> dict[str, Any]:
        return {"given": self.wanted, "choices": {chooser: list(ids) for chooser, ids in self.choices}}

    def given(self) -> int:
        return self.wanted

    def is_checkable(self, instance: Instance) -> bool:
        """A graph that has lost its directions cannot tell which end of a similar pair named the other."""
        named = instance.marked(self.choices)
        gives_directions = (named != named.T).any() and ((named | named.T) == instance.similar).all()
        return instance.has_choices or not gives_directions

    def words(self, *, in_full: bool = False) -> str:
        return f"{self.flag()} {self.wanted}"

    def sentence(self, terms: Terms) -> str:
        unless = ", or with all of them" if self.wanted > 1 else ", if they made any"
        return f"Everyone is with at least {self.wanted} of their own choices{unless}."

    def demand(self, demands: Demands) -> None:
        demands.require_partners(demands.instance.marked(self.choices), self.wanted)

    def faults(self, tally: Tally) -> Faults:
        amount = "none" if self.wanted == 1 else "too few"
        short = tally.short_of(tally.instance.marked(self.choices), self.wanted)
        return tally.naming(short, *(f"{{}} {verb} with {amount} of their own choices" for verb in ("is", "are")))

    def ladders(self, instance: Instance, largest: int) -> list[Ladder]:
        rungs = [replace(self, wanted=fewer) for fewer in range(min(self.wanted - 1, instance.n), 0, -1)]
        return [Ladder(rungs, [self, *rungs].__getitem__)]


KIND = MinChosen
