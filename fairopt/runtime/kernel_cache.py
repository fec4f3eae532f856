"""Compiled code on disk. An entry is used only if it is whole, and was made from the source that is loaded now.

Numba's own cache follows just the file of a function, and fails on a damaged entry or a full disk. This one keeps
Numba's choice of folder and its way of storing code, and replaces its index.
"""

from __future__ import annotations

import contextlib
import functools
import hashlib
import os
import pickle
import secrets
from collections.abc import Callable, Iterator
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import caching, runtime, serialize

_QUICK_VERSIONS = {(0, 68)}  # loading without the compiler leans on Numba's internals, so only where it was tested


def keep_on_disk(compiled: Any, *, allocates: bool) -> bool:
    """Give one of Numba's functions a cache. Returns whether some folder is writable for it."""
    try:
        compiled._cache = _Cache(compiled, is_quick=not allocates and numba.version_info.short in _QUICK_VERSIONS)
    except Exception:  # whatever the cause, compiling in every run is still right
        return False
    return True


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    """One file for each function and signature: a checksum of the source and the code, and then the code."""

    def __init__(self, compiled: Any, is_quick: bool) -> None:
        super().__init__(compiled.py_func)
        self._compiled = compiled
        self._is_quick = is_quick
        _file_digest(compiled.py_func)  # now, since an upgrade may replace the file while this process runs

    def load_overload(self, signature: Any, context: Any) -> Any:
        if self._is_quick:  # importing Numba's whole compiler would be half of a small run's time
            runtime.rtsys.initialize(context)
        else:
            context.refresh()
        try:
            checksum, _, code = self._path(signature, context.codegen()).read_bytes().partition(b"\n")
            if checksum != self._checksum(code):
                return None
            return self._impl.rebuild(context, pickle.loads(code))
        except Exception:  # any fault is a miss
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with contextlib.suppress(Exception):  # the next run then compiles again
            if self._impl.check_cachable(result):
                code = serialize.dumps(self._impl.reduce(result))
                _replace(self._path(signature, result.codegen), self._checksum(code) + b"\n" + code)

    def _path(self, signature: Any, generator: Any) -> Path:
        key = repr(([*map(_layout, signature)], generator.magic_tuple()))
        return Path(self.cache_path, f"{self._impl.filename_base}.{hashlib.sha256(key.encode()).hexdigest()[:16]}.nbc")

    def _checksum(self, code: bytes) -> bytes:
        source = repr([numba.__version__, np.__version__, *_ingredients(self._compiled, set())])
        return hashlib.sha256(source.encode() + code).hexdigest().encode()


def _replace(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f"{secrets.token_hex(8)}.tmp")
    try:
        temporary.write_bytes(content)
        os.replace(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)


def _layout(kind: Any) -> object:
    """An argument's type, with the order of the fields of each named tuple in it. Numba's name for it lacks those."""
    return str(kind), getattr(kind, "fields", None), [*map(_layout, getattr(kind, "types", ()))]


def _ingredients(value: Any, seen: set[Any]) -> Iterator[object]:
    """All that Numba freezes into the code: functions with their options, named tuples' fields, and constants."""
    if not hasattr(value, "py_func"):
        yield value.tolist() if isinstance(value, np.ndarray) else getattr(value, "_fields", None)
        yield getattr(value, "__name__", None) if callable(value) or isinstance(value, ModuleType) else value
    elif value not in seen:
        seen.add(value)
        yield _file_digest(value.py_func), sorted(value.targetoptions.items()), value.py_func.__defaults__
        for used in _globals_of(value.py_func):
            yield from _ingredients(used, seen)


def _globals_of(function: Callable[..., Any]) -> list[Any]:
    """Those that it names, and what it may take from any of fairopt's modules among them, as in `stars.WIDTH`."""
    names = _names_in(function.__code__)
    found = [function.__globals__[name] for name in names if name in function.__globals__]
    modules = [value for value in found if isinstance(value, ModuleType) and value.__name__.startswith("fairopt")]
    return found + [getattr(module, name) for module in modules for name in names if hasattr(module, name)]


def _names_in(code: CodeType) -> list[str]:
    inner = [name for constant in code.co_consts if isinstance(constant, CodeType) for name in _names_in(constant)]
    return [*code.co_names, *inner]


@functools.cache
def _file_digest(function: Callable[..., Any]) -> str:
    return hashlib.sha256(Path(function.__code__.co_filename).read_bytes()).hexdigest()
