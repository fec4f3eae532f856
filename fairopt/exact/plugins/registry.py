"""The plug-ins in use, by the names of their folders. Where they ask for equal shares, the earlier goes first."""

from __future__ import annotations

from importlib import import_module

from fairopt.exact.plugin import Plugin

_FOLDERS = [
    "recursion",
    "branch_and_price",
    "branch_and_cut",
    "mixed_lp",
    "sparse_lp",
    "star_packing",
    "annealing",
]
PLUGINS: dict[str, Plugin] = {name: import_module(f"fairopt.exact.plugins.{name}.plugin").PLUGIN for name in _FOLDERS}
