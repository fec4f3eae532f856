"""What the user has said about a file."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from fairopt.formats.tables.layout import ROLES, Layout
from fairopt.problem.building.meaning import Meaning
from fairopt.problem.errors import OptionError, quoted, require_choice
from fairopt.problem.given import several
from fairopt.problem.messages import named, setting

# The roles that each kind of table gives its columns, other than the colors.
_ROLES: dict[str, tuple[str, ...]] = {
    "edges": ("columns",),
    "adjacency": (),
    "matrix": ("id_column",),
    "triangle": ("id_column",),
    "features": ("id_column", "columns"),
    "roster": ("id_column", "similar", "dissimilar"),
    "consensus": ("id_column", "consensus"),
}
_MEANING = ("weighted", "threshold", "distances", "theta", "merge", "unlisted", "objective", "resolution", "weight")


@dataclass(frozen=True)
class Options:
    stated: Layout = field(default_factory=Layout)
    meaning: Meaning = field(default_factory=Meaning)
    container: str | None = None  # a format that is no kind of table, such as xlsx or gml
    sheet: str | None = None
    drop_uncolored: bool = False
    known: Collection[str] = ()  # the ids that another file has
    renames: Mapping[str, str] = field(default_factory=dict)
    ignores_unknown: bool = False  # whether a choice of someone who has no row is left out

    def renamed(self, name: str) -> str:
        return self.renames.get(name, name) if name else name

    @property
    def kind(self) -> str | None:
        """The kind of table that the options name or imply."""
        stated = self.stated
        if stated.consensus:
            return "consensus"
        if stated.format:
            return stated.format
        if stated.similar or stated.dissimilar:
            return "roster"
        if self.meaning.wants_vectors:
            return "features"
        if stated.id_column:
            return "matrix" if self.meaning.shifts else "roster"
        return "edges" if stated.columns else None

    def check_use(self, kind: str) -> None:
        """Refuse an option that this kind of table has no use for, since to ignore it would misread the table."""
        meaning = self.meaning
        given = {
            role: bool(getattr(self.stated, role)) for role in ROLES if role not in (*_ROLES[kind], "color_column")
        }
        if kind == "roster":
            given |= {"distances": meaning.distances, "theta": meaning.theta is not None}
        if kind == "features":
            given |= {"distances": meaning.distances, "merge": bool(meaning.merge), "unlisted": meaning.neutral}
        for name in filter(given.get, given):
            raise OptionError(f"the table is read as {kind}, which has no use for {named(name)}.", "Leave that out.")
        if kind == "features" and meaning.theta is None:
            raise OptionError("features need the share of the pairs that are similar.", f"Give {setting(theta=0.25)}.")
        if kind == "consensus" and meaning != Meaning():
            raise OptionError(
                f"{named('consensus')} is an objective of its own, and takes no option on pairs.", "Leave those out."
            )


def color_layout(given: Mapping[str, Any]) -> Layout:
    """What the keywords of `read` say of the table of colors."""
    ids = _listed(given["color_ids"])
    layout = Layout(id_column=[0] if ids == ["position"] else ids, color_column=several(given["color_column"]))
    return replace(layout, format="groups", id_column=[0]) if ids == ["*"] else layout


def options_of(given: Mapping[str, Any]) -> Options:
    """From the keywords of `read`."""
    require_choice("use of unknown names", given["unknown_names"] or "error", ("error", "ignore"), "unknown_names")
    is_table = given["format"] in _ROLES
    stated = Layout(
        format=given["format"] if is_table else None,
        header=given["header"],
        skip_rows=dict.fromkeys(map(_row_number, _listed(given["skip_rows"])), ""),
        transpose=given["transpose"],
        **{role: _listed(given[role]) if role == "columns" else several(given[role]) for role in ROLES},
    )
    renames = given["rename"].items() if isinstance(given["rename"], Mapping) else several(given["rename"])
    return Options(
        stated,
        Meaning.of(*(given[name] for name in _MEANING)),
        container=None if is_table else given["format"],
        sheet=given["sheet"],
        drop_uncolored=given["drop_uncolored"],
        renames=dict(map(_renaming, renames)),
        ignores_unknown=given["unknown_names"] == "ignore",
    )


def _listed(given: Any) -> list[Any]:
    return given.split(",") if isinstance(given, str) else several(given)


def _row_number(given: Any) -> int:
    if not re.fullmatch(r"\s*\d{1,12}\s*", str(given), re.ASCII):
        raise OptionError(f"{named('skip_rows')} has {quoted(given)}.", "Give the numbers of rows, such as 1,3.")
    return int(given)


def _renaming(given: Any) -> tuple[str, str]:
    parts = [
        unicodedata.normalize("NFC", str(part)).strip()
        for part in (given.split("=", 1) if isinstance(given, str) else several(given))
    ]
    if len(parts) != 2 or not parts[1]:
        raise OptionError(f"{named('rename')} has {quoted(given)}.", "Write OLD=NEW.")
    return parts[0], parts[1]
