"""A layout says what a table is. The user's options give part of one, and guessing proposes the rest."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

ColumnName: TypeAlias = str | int  # a title, a pattern with *, or a number from 1; the number 0 means none
ROLES = ("columns", "id_column", "similar", "dissimilar", "consensus", "color_column")


@dataclass(frozen=True)
class Layout:
    """Each field has the name of the option that states it. What is None or empty has not been said."""

    format: str | None = None
    header: bool | None = None  # whether the first row that is not skipped has the titles
    skip_rows: Mapping[int, str] = field(default_factory=dict)  # by line, with what each was taken for
    transpose: bool | None = None
    columns: Sequence[ColumnName] = ()  # two of ids and perhaps one of values, or the features
    id_column: Sequence[ColumnName] = ()
    similar: Sequence[ColumnName] = ()
    dissimilar: Sequence[ColumnName] = ()
    consensus: Sequence[ColumnName] = ()
    color_column: Sequence[ColumnName] = ()

    @property
    def titles(self) -> list[str]:
        """Those that name its columns, and so stand in the header."""
        names = (str(name).strip() for role in ROLES for name in getattr(self, role))
        return [name for name in names if not re.fullmatch(r"\d+|all|.*\*.*", name)]


def means_none(names: Sequence[ColumnName]) -> bool:
    return [str(name).strip() for name in names] == ["0"]
