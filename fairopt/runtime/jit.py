"""Numba kernels: cached on disk, and free of the interpreter lock so that two can run at once."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from fairopt.runtime.kernel_cache import keep_on_disk
from fairopt.runtime.watch import compilation

Function = TypeVar("Function", bound=Callable[..., Any])

SLICE = 4_000_000  # work, after which a searching kernel pauses
LANES = 32  # a kernel's loop over a multiple of this has no slow remainder
BYTE_LANES = 128  # likewise, for a loop over bytes
_OPTIONS = {"nogil": True, "fastmath": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def kernel(function: Function) -> Function:
    """Compile a hot loop, which allocates nothing. Floats only steer, and bounds use integers, so fast math is safe."""
    compiled = numba.njit(**_OPTIONS)(function)
    if not keep_on_disk(compiled, allocates=False):
        compilation.is_kept = False
    return cast(Function, compiled)


def helper(function: Function) -> Function:
    """Compile a function that only kernels call. Without a Python wrapper it compiles sooner."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


class _CompileListener(event.Listener):  # type: ignore[misc]
    def on_start(self, _: Any) -> None:
        compilation.begin()

    def on_end(self, _: Any) -> None:
        compilation.end()


event.register("numba:compile", _CompileListener())
