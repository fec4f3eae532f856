"""`--fixed`: some people have their cluster already, by name."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

from fairopt.problem.errors import listed, quoted
from fairopt.problem.messages import named
from fairopt.problem.rules.columns import Values, column_of, stored_values, values_of
from fairopt.problem.rules.links import known_ids
from fairopt.problem.rules.rule import Ladder, Option, Rule
from fairopt.problem.terms import Terms

if TYPE_CHECKING:
    from fairopt.problem.instance import Instance
    from fairopt.problem.primitives import Demands
    from fairopt.problem.rules.rule import Faults
    from fairopt.problem.tally import Tally


@dataclass(frozen=True)
class Fixed(Rule):
    """str or dict

    A column, or a dict from ids, that gives some vertices the name of their cluster.
    """

    column: str  # empty where a mapping from ids to names was given
    values: Values

    keyword = "fixed"
    option = Option("COLUMN", "The name of a person's cluster, or blank.")

    @classmethod
    def parse(cls, given: Any, instance: Instance) -> Iterator[Self]:
        if not isinstance(given, Mapping):
            title, cells = column_of(given, instance, named(cls.keyword))
            values = values_of(cells, instance)
        elif isinstance(given.get("values"), Mapping):
            title, values = str(given.get("given") or ""), stored_values(given, instance, cls.keyword)
        else:
            names = dict(zip(known_ids(list(given), instance, cls.keyword), map(str, given.values())))
            title, values = "", values_of(tuple(names.get(vertex, "") for vertex in instance.ids), instance)
        if placed := tuple(entry for entry in values if entry[0]):
            yield cls(title, placed)

    def stored(self) -> dict[str, Any]:
        return {"given": self.column, "values": {name: list(ids) for name, ids in self.values}}

    def given(self) -> str | None:
        return self.column or None

    def words(self, *, in_full: bool = False) -> str:
        places = "; ".join(f"{name}: {listed(ids, len(ids) if in_full else 2)}" for name, ids in self.values)
        return (
            f"{self.flag()} {quoted(self.column)}"
            if self.column and not in_full
            else f"{self.flag()} {self.column} ({places})"
        )

    def sentence(self, terms: Terms) -> str:
        if self.column:
            return f"Those under {self.column} stay where they were placed."
        # No column holds these pins, so a page must carry them, and it shows all that it carries.
        places = "; ".join(f"{terms.people(ids)} in {name}" for name, ids in self.values)
        return f"Those who are pinned stay where they were placed: {places}."

    def demand(self, demands: Demands) -> None:
        for _, ids in self.values:
            demands.join(ids)
        demands.part([ids[0] for _, ids in self.values])

    def faults(self, tally: Tally) -> Faults:
        held = {name: tally.counts(ids) for name, ids in self.values}
        for cluster in range(len(tally.sizes)):
            if len(here := [name for name in held if held[name][cluster]]) > 1:
                yield cluster, f"it mixes {listed(here)}"
            elif here and held[here[0]][cluster] < sum(held[here[0]]):
                yield cluster, f"it has only some of {quoted(here[0])}"

    def ladders(self, instance: Instance, largest: int) -> list[Ladder]:
        """Each frees one vertex. A column is given whole, so it has none."""
        ladders = []
        for freed in (vertex for _, ids in self.values for vertex in ids if not self.column):
            rest = ((name, tuple(vertex for vertex in ids if vertex != freed)) for name, ids in self.values)
            if kept := tuple(entry for entry in rest if entry[1]):
                ladders.append(Ladder([replace(self, values=kept)]))
        return ladders

    def cluster_names(self) -> dict[str, str]:
        return {ids[0]: name for name, ids in self.values}


KIND = Fixed
