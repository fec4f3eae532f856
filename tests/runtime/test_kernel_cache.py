"""Each run is a fresh import of a small module of kernels, with a cache in the test's folder."""

import importlib
import os
import sys

import pytest

SHAPES = """
from typing import NamedTuple
from fairopt.runtime.jit import helper
SCALE = 1
class Inner(NamedTuple):
    low: int
    high: int
class Outer(NamedTuple):
    inner: Inner
    offset: int
@helper
def bonus():
    return 0
"""
MIDDLE = """
from cached_shapes import bonus
from fairopt.runtime.jit import helper
@helper
def extra():
    return bonus()
"""
KERNELS = """
from cached_middle import extra
from cached_shapes import SCALE
from fairopt.certificate.compiled import compiled
from fairopt.runtime.jit import kernel
@DECORATOR
def low_end(outer):
    return SCALE * outer.inner.low + outer.offset + extra()
"""


@pytest.fixture(params=["kernel", "compiled"])
def run(request, write, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    write("cached_middle.py", MIDDLE)
    write("cached_kernels.py", KERNELS.replace("DECORATOR", request.param))

    def run(shapes=SHAPES):
        """The kernel's answer, and whether it came from the cache."""
        write("cached_shapes.py", shapes)
        for name in ("cached_shapes", "cached_middle", "cached_kernels"):
            sys.modules.pop(name, None)
        importlib.invalidate_caches()
        kernels, types = map(importlib.import_module, ("cached_kernels", "cached_shapes"))
        answer = kernels.low_end(types.Outer(types.Inner(low=1, high=50), offset=100))
        return answer, bool(kernels.low_end.stats.cache_hits)

    return run


def test_a_change_to_anything_that_a_kernel_uses_compiles_it_again(run):
    assert [run(), run()] == [(101, False), (101, True)]
    assert run(SHAPES.replace("low: int\n    high: int", "high: int\n    low: int"))[0] == 101
    assert run(SHAPES.replace("SCALE = 1", "SCALE = 2"))[0] == 102
    assert run(SHAPES.replace("return 0", "return 7"))[0] == 108


def test_a_damaged_entry_is_a_miss_and_is_replaced(run, tmp_path):
    run()
    for damage in (lambda data: b"", lambda data: data[: len(data) // 2], lambda data: data[:-9] + bytes(9)):
        for path in tmp_path.glob("__pycache__/*.nb?"):
            path.write_bytes(damage(path.read_bytes()))
        assert [run(), run()] == [(101, False), (101, True)]


def test_a_failed_write_costs_only_time(run, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "replace", full)
    assert [run(), run()] == [(101, False), (101, False)]
    assert not list(tmp_path.glob("__pycache__/*"))
