"""What a page calls the clusters and their members."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Terms:
    group: str = "group"
    member: str = "member"
    names: Mapping[str, str] = field(default_factory=dict)  # by id, where ids are only numbers
    order: Sequence[str] = ()  # of the groups' titles; by the alphabet if it is empty
    title: str = ""  # that the user gave to the printed pages

    @property
    def groups(self) -> str:
        return "classes" if self.group == "class" else f"{self.group}s"

    def name(self, vertex: str) -> str:
        return self.names.get(vertex, vertex)

    def people(self, ids: Iterable[str]) -> str:
        """As in "Ada, Ben and Cleo"."""
        *others, last = map(self.name, ids)
        return f"{', '.join(others)} and {last}" if others else last
