"""A Python function as the algorithm."""

from __future__ import annotations

import contextlib
import dis
import hashlib
import importlib
import inspect
import sys
import time
import traceback
from collections.abc import Callable
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

from fairopt.auditing.own.answers import Failure, Timed, Unloadable, as_labels, differ
from fairopt.auditing.own.snapshot import Snapshot, is_loaded_library
from fairopt.problem.errors import InputError, quoted
from fairopt.problem.instance import Instance

Algorithm = Callable[..., Any] | str


class Function:
    """A callable from an instance to labels, or `module:function`. It gets `seed` and `fairness` if it names them."""

    def __init__(self, given: Algorithm) -> None:
        self.given = given
        self.snapshot: Snapshot | None = None
        if isinstance(given, str):
            self.module, _, self.name = given.rpartition(":")
            try:
                self.snapshot = self._take_snapshot()
            except OSError as error:
                raise self._unloadable(error) from None
        function = self.load()
        if not callable(function):
            raise InputError(f"the algorithm {quoted(given)} cannot be called.", "Give a function of an instance.")
        try:
            self.parameters = set(inspect.signature(function).parameters)
        except (TypeError, ValueError):
            self.parameters = set()
        self.digest = self._digest()

    def _take_snapshot(self) -> Snapshot:
        """It is empty for a module that is installed, and not in the working folder."""
        path = Path(self.module.removesuffix(".py") + ".py").absolute()
        if self.module.endswith(".py") or (path.is_file() and is_loaded_library(self.module)):
            self.module = f"_audited_{path.stem}" if is_loaded_library(path.stem) else path.stem
            snapshot = Snapshot(path.parent)
            snapshot.add_file(self.module, path)
        else:
            snapshot = Snapshot(Path.cwd())
            snapshot.add_module(self.module)
        return snapshot

    def _own_modules(self) -> contextlib.AbstractContextManager[None]:
        return self.snapshot.active() if self.snapshot else contextlib.nullcontext()

    def _digest(self) -> str:
        """A hash of its code. That of a function object is of bytecode, so it names the Python that it holds for."""
        if self.snapshot and self.snapshot.sources:
            return "source:" + hashlib.sha256(ascii(sorted(self.snapshot.sources.items())).encode()).hexdigest()
        outline = ascii(_outline(self.load(), set()))
        kind = "pytest" if "@pytest" in outline else sys.implementation.cache_tag  # pytest rewrites each assert
        return f"{kind}:{hashlib.sha256(outline.encode()).hexdigest()}"

    def require_unchanged(self) -> None:
        """Another process imports a function object by its name, and may find other code under it."""
        if not self.digest.startswith("source:") and differ(self.digest, self._digest()):
            raise InputError(
                f"the algorithm {quoted(self)} has other code in another process, as its file was edited after an "
                "import.",
                "Name it as file.py:function, or reload it and restart the workers.",
            )

    def __str__(self) -> str:
        return self.given if isinstance(self.given, str) else getattr(self.given, "__name__", type(self.given).__name__)

    def load(self) -> Any:
        if not isinstance(self.given, str):
            return self.given
        try:
            with self._own_modules(), contextlib.redirect_stdout(sys.stderr):
                return getattr(importlib.import_module(self.module), self.name)
        except (Exception, SystemExit) as error:  # importing runs the user's code
            raise self._unloadable(error) from None

    def _unloadable(self, error: BaseException) -> InputError:
        return Unloadable(
            f"cannot load the algorithm {quoted(self.given)} ({type(error).__name__}: {error}).",
            "Write module:function or file.py:function.",
        )

    def takes(self, parameter: str) -> bool:
        return parameter in self.parameters

    def run(self, instance: Instance, fairness: str, seed: int) -> Timed:
        function = self.load()
        extras = {name: value for name, value in (("seed", seed), ("fairness", fairness)) if self.takes(name)}
        try:
            with self._own_modules(), contextlib.redirect_stdout(sys.stderr):  # standard output is for the JSON
                start = time.perf_counter()
                answer = function(instance, **extras)
                seconds = time.perf_counter() - start
                return Timed(as_labels(answer, instance), seconds)
        except Failure:
            raise
        except (Exception, SystemExit) as error:  # the user's code may fail in any way
            raise Failure("error", f"{_place(error)}{type(error).__name__}: {error}") from None


def _outline(value: Any, seen: set[FunctionType], scope: Any = None) -> Any:
    """Code and plain constants, down through the functions of its own module that it names.

    Other objects and outer variables are left out, since a run may change them.
    """
    if callable(value):
        value = inspect.unwrap(getattr(value, "__func__", value))
        if isinstance(type(value).__call__, FunctionType):  # an object of a class with `__call__`
            value = type(value).__call__
    if isinstance(value, partial):
        value = value.func, value.args, *value.keywords.items()
    elif isinstance(value, FunctionType) and value not in seen:
        seen.add(value)
        scope = value.__globals__
        value = value.__code__, value.__defaults__, *(value.__kwdefaults__ or {}).items()
    elif isinstance(value, CodeType):
        names = [step.argval for step in dis.get_instructions(value) if step.opname == "LOAD_GLOBAL"]
        helpers = [scope[name] for name in names if _is_defined_as(name, scope)]
        value = value.co_code, value.co_names, value.co_consts, *helpers
    if isinstance(value, tuple):
        return [_outline(part, seen, scope) for part in value]
    return value if isinstance(value, int | float | str | bytes) else None


def _is_defined_as(name: str, scope: dict[str, Any]) -> bool:
    """Whether a `def` in this module made the name. One that was assigned may be assigned again during a run."""
    value = scope.get(name)
    return getattr(value, "__name__", "") == name and getattr(value, "__module__", "") == scope.get("__name__")


def _place(error: BaseException) -> str:
    """The deepest line in the file that was called. Below it there are only libraries."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    return f"{Path(own[-1].filename).name}, line {own[-1].lineno}: " if own else ""
