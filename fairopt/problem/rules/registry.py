"""The kinds of rule beyond shares. The command line, the typed keywords and the estimator all go by this list."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from importlib import import_module
from typing import IO, Any, TypeAlias, TypedDict

from fairopt.problem.rules.rule import Rule

Range: TypeAlias = int | str | Sequence[int | None]
Column: TypeAlias = str | int | Mapping[str, Any]  # a name, a number from 1, or what `Result.rules` has for it
Links: TypeAlias = Iterable[Iterable[Hashable]] | str | os.PathLike[str] | IO[bytes]


class Rules(TypedDict, total=False):
    """The rules beyond shares, as keywords of `solve`. `help(fairopt.solve)` says what each asks for.

    Annotate a dict of rules with it, and a type checker accepts ``solve(instance, **rules)``.

    Examples
    --------
    >>> import fairopt
    >>> rules: fairopt.Rules = {"size": (2, 4), "apart": [[0, 1]]}
    >>> fairopt.solve(fairopt.generate("planted", n=8), **rules).status
    'optimal'
    """

    size: Range | None
    clusters: Range | None
    count: Mapping[Any, Range] | str | Sequence[str] | None
    not_alone: str | int | Sequence[str | int] | None
    min_similar: int | None
    min_chosen: int | Mapping[str, Any] | None
    spread: Column | Sequence[Column] | None
    together: Links | None
    apart: Links | None
    together_column: Column | Sequence[Column] | None
    apart_column: Column | Sequence[Column] | None
    together_by: Column | Sequence[Column] | None
    apart_by: Column | Sequence[Column] | None
    fixed: str | int | Mapping[Any, Any] | None


KINDS: dict[str, type[Rule]] = {
    name: import_module(f"fairopt.problem.rules.{name}").KIND for name in Rules.__annotations__
}
