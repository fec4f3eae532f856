"""The methods. `solve`, its type, the command line's help, `compare` and the audit all go by this list."""

from __future__ import annotations

from importlib import import_module
from typing import Literal, get_args

from fairopt.methods.method import Method

MethodName = Literal[
    "exact",
    "ilp",
    "subsets",
    "search",
    "fewest-moves",
    "fairlets",
    "cluster-first",
    "match-one-color",
    "closest-fair",
    "fair-lp",
    "pivot",
    "local",
    "greedy",
    "single",
    "random",
    "greedy-fair",
]
METHODS: dict[str, Method] = {
    name: import_module(f"fairopt.methods.{name.replace('-', '_')}").METHOD for name in get_args(MethodName)
}
APPROXIMATIONS = {name: method for name, method in METHODS.items() if method.approximation}
