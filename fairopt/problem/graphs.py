"""The types of other libraries' objects, as far as fairopt uses them. A type checker then needs no stubs for those."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol, TypeAlias, runtime_checkable


@runtime_checkable
class Graph(Protocol):
    """A networkx graph of any kind."""

    def is_directed(self) -> bool: ...

    def is_multigraph(self) -> bool: ...


@runtime_checkable
class Series(Protocol):
    """A pandas series or frame."""

    @property
    def iloc(self) -> Any: ...

    @property
    def index(self) -> Any: ...


@runtime_checkable
class Array(Protocol):
    """A NumPy array, or a sparse one of SciPy's."""

    @property
    def shape(self) -> Any: ...


NodeColors: TypeAlias = str | Sequence[str] | Mapping[Any, Any] | Series
Colors: TypeAlias = Mapping[Any, Any] | Series | Array | Iterable[Any]
Matrix: TypeAlias = Array | Sequence[Sequence[Any]] | Sequence[Array]
