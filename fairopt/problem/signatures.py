"""`public`: what every public function does about its arguments, beyond its own job."""

from __future__ import annotations

import difflib
import functools
import inspect
import io
import numbers
import os
import types
import typing
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal, ParamSpec, TypeVar

from fairopt.problem.errors import FairoptError, WrongTypeError
from fairopt.problem.messages import named

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")
_OF_AN_INSTANCE = ("objective", "resolution", "weight", "weighted", "threshold", "merge", "drop_uncolored")

# For an annotation: the classes that pass for it, and what a message calls it.
_PLAIN: dict[Any, tuple[Any, str]] = {
    int: (numbers.Integral, "a whole number"),
    float: (numbers.Real, "a number"),
    bool: (int, "True or False"),
    str: (str, "text"),
    Literal: (str, "text"),
    os.PathLike: (os.PathLike, "a path"),
    typing.IO: (io.IOBase, "an open file"),
    Callable: (Callable, "a function"),
    Mapping: (Mapping, "a dict"),
    Sequence: (Iterable, "a list"),
    Iterable: (Iterable, "a list"),
}


def public(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Name an unknown keyword, or an argument of a wrong type.

    Types are looked at only once a call has failed, so whatever can stand in for a type goes on working.
    """
    signature = inspect.signature(function)
    keywords = [name for name, own in signature.parameters.items() if own.kind is not own.VAR_KEYWORD]
    if "options" in signature.parameters:  # they are passed on, and a TypedDict lists them
        keywords += typing.get_args(typing.get_type_hints(function)["options"])[0].__annotations__

    @functools.wraps(function)
    def call(*arguments: Arguments.args, **given: Arguments.kwargs) -> Returned:
        for name in given.keys() - keywords:
            advice = _instead_of(name, keywords)
            raise WrongTypeError(f"{function.__qualname__} got an unexpected keyword argument {name!r}.", advice)
        try:
            return function(*arguments, **given)
        except FairoptError:
            raise
        except (AttributeError, LookupError, TypeError, ValueError):
            _require_types(inspect.unwrap(function), signature.bind(*arguments, **given).arguments)
            raise

    return call


def _instead_of(name: str, keywords: list[str]) -> str:
    if name in _OF_AN_INSTANCE and "color" in keywords and "fairness" in keywords:
        return (
            "Give it to Instance.from_networkx, and work on that instance. That of `communities` is `result.instance`."
        )
    near = difflib.get_close_matches(name, keywords, 1)
    return f"Did you mean {named(near[0])}?" if near else "`help` lists those that it takes."


def _require_types(function: Callable[..., Any], given: Mapping[str, Any]) -> None:
    hints = typing.get_type_hints(function)
    for keywords in typing.get_args(hints.get("rules")):
        hints |= typing.get_type_hints(keywords)
    for name, value in given.items():
        if name in hints and not _fits(value, hints[name]):
            *others, last = dict.fromkeys(_words(kind) for kind in _members(hints[name]) if kind is not types.NoneType)
            wanted = f"{', '.join(others)} or {last}" if others else last
            advice = "Give its `result`." if hasattr(value, "result") else f"Give {wanted}."
            raise WrongTypeError(f"{named(name)} cannot be {_shown(value)}.", advice) from None


def _shown(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 60 and "\n" not in text else f"of the type {type(value).__name__}"


def _members(annotation: Any) -> Iterator[Any]:
    if typing.get_origin(annotation) in (typing.Union, types.UnionType):
        for member in typing.get_args(annotation):
            yield from _members(member)
    else:
        yield annotation


def _fits(value: Any, annotation: Any) -> bool:
    for kind in _members(annotation):
        base = typing.get_origin(kind) or kind
        accepted = _PLAIN[base][0] if base in _PLAIN else base
        if base is Any:
            return True
        if isinstance(value, accepted) and not (base is Sequence and hasattr(value, "columns")):
            has_entries = accepted is Iterable and isinstance(value, str | list | tuple | dict)
            if not has_entries or all(_fits(entry, typing.get_args(kind)[0]) for entry in value):
                return True
    return False


def _words(kind: Any) -> str:
    base = typing.get_origin(kind) or kind
    if base in (Sequence, Iterable) and isinstance(entry := typing.get_args(kind)[0], type):
        return f"a list of {entry.__name__} values"
    if base in _PLAIN:
        return _PLAIN[base][1]
    name = "networkx graph" if base.__name__ == "Graph" else base.__name__
    return f"an {name}" if name[0] in "AEIOU" else f"a {name}"
