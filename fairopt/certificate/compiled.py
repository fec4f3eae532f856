"""Numba, for the checker's inner loops."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from fairopt.runtime.kernel_cache import keep_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile a loop, and keep the result on disk where some folder is writable."""
    loop = numba.njit(nogil=True)(function)
    keep_on_disk(loop, allocates=True)
    return cast(Function, loop)
