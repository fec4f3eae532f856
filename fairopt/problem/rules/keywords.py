"""`takes_rules`: `help` shows each rule as a keyword of a function that takes `**rules`."""

from __future__ import annotations

import inspect
import re
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

from fairopt.problem.rules.registry import KINDS

Function = TypeVar("Function", bound=Callable[..., Any])


def takes_rules(function: Function) -> Function:
    signature = inspect.signature(function)
    *own, rest = signature.parameters.values()
    rules = (inspect.Parameter(name, rest.KEYWORD_ONLY, default=None) for name in KINDS)
    function.__signature__ = signature.replace(parameters=[*own, *rules, rest])  # type: ignore[attr-defined]
    docstring = function.__doc__ or ""
    # Python 3.13 takes the indentation out of a docstring, and earlier versions leave it in.
    section = textwrap.indent(_section(), docstring.rpartition("\n")[2])
    function.__doc__ = re.sub(r"(?m)^(?= *Returns$)", lambda _: section, docstring, count=1)
    return function


def _section() -> str:
    """Each rule's class has its entry as its docstring: the type, and then what it asks for."""
    lines = ["Other Parameters", "----------------"]
    for name, kind in KINDS.items():
        entry = inspect.cleandoc(kind.__doc__ or "").replace("\n\n", "\n", 1)
        lines.append(f"{name} : " + entry.replace("\n", "\n    "))
    return "\n".join(lines) + "\n\n"
