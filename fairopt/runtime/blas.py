"""Keep the linear algebra libraries to one thread during a run.

Their own threads would go past the user's `threads`, compete with the search, and change the last digits of a sum.
"""

from __future__ import annotations

import contextlib
import functools
import os
import threading
from collections.abc import Iterator
from typing import Any

_lock = threading.Lock()
_runs = 0  # that overlap, in several threads; the last to end gives the user's setting back
_limit = contextlib.ExitStack()


@contextlib.contextmanager
def one_blas_thread() -> Iterator[None]:
    global _runs
    with _lock:
        if not _runs:
            _limit.enter_context(_libraries().limit(limits=1, user_api="blas"))
        _runs += 1
    try:
        yield
    finally:
        with _lock:
            _runs -= 1
            if not _runs:
                _limit.close()


@functools.cache
def _libraries() -> Any:
    import threadpoolctl

    if os.environ.get("OPENBLAS_NUM_THREADS") != "1":
        import scipy.linalg  # noqa: F401  SciPy has a library of its own, which can be limited only once it is loaded
    return threadpoolctl.ThreadpoolController()
