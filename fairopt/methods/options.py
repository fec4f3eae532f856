"""Refuse options that are out of range, or that the method does not take."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Mapping
from typing import get_args

from fairopt.methods.method import Method
from fairopt.methods.registry import METHODS
from fairopt.problem.choices import DECOMPOSITIONS, REDUCED_SOLVERS, ReducedWeights
from fairopt.problem.errors import OptionError, quoted, require_choice
from fairopt.problem.feasibility import require_feasible
from fairopt.problem.limits import check_method_size
from fairopt.problem.messages import named, setting
from fairopt.problem.problem import Problem

_CHOICES = {"decomposition": DECOMPOSITIONS, "reduced": REDUCED_SOLVERS, "reduced_weights": get_args(ReducedWeights)}


def check_run_options(
    time_limit: float | None, seed: int = 0, threads: int | None = None, work_limit: float | None = None
) -> None:
    if time_limit is not None and not (isinstance(time_limit, numbers.Real) and time_limit >= 0):
        raise OptionError(f"the time limit is {_shown(time_limit)}.", "Give a number of seconds, at least 0.")
    if work_limit is not None and not (isinstance(work_limit, numbers.Real) and 0 <= work_limit < math.inf):
        raise OptionError(f"the work limit is {_shown(work_limit)}.", "Give a number of units, at least 0.")
    if not (isinstance(seed, numbers.Integral) and seed >= 0):
        raise OptionError(f"the seed is {_shown(seed)}.", "Give a whole number, at least 0.")
    if threads is not None and not (isinstance(threads, numbers.Integral) and threads >= 1):
        raise OptionError(f"the number of threads is {_shown(threads)}.", "Give a whole number, at least 1.")


def method_for(name: str, given: Mapping[str, object]) -> Method:
    """The method of that name, which must take each of the options that is not None."""
    require_choice("method", name, METHODS, "method")
    method = METHODS[name]
    for keyword, value in given.items():
        if value is None and keyword in method.needs:
            raise OptionError(f"{named('method', name)} needs {named(keyword)}.", "Give that too.")
        if value is None:
            continue
        if keyword in _CHOICES:
            require_choice(keyword.replace("_", " "), value, _CHOICES[keyword], keyword)
        if keyword == "backend":
            _check_backend(name, value)
        elif keyword not in method.takes:
            takers = _either_of(other for other in METHODS if keyword in METHODS[other].takes)
            raise OptionError(f"{named(keyword)} does not apply to {named('method', name)}.", f"Use {takers}.")
    return method


def _check_backend(name: str, backend: object) -> None:
    known = dict.fromkeys(own for method in METHODS.values() for own in method.backends)
    require_choice("back end", backend, known, "backend")
    if backend not in METHODS[name].backends:
        takers = _either_of(other for other in METHODS if backend in METHODS[other].backends)
        own = " or ".join(setting(backend=other) for other in METHODS[name].backends[:3])
        advice = f"Use {own}." if own and not METHODS[name].certifies else f"Use {takers}."
        raise OptionError(f"{named('backend', backend)} does not apply to {named('method', name)}.", advice)


def require_fit(name: str, problem: Problem, has_start: bool) -> None:
    """Refuse a problem that the method cannot serve, or that has no fair clustering."""
    method = METHODS[name]
    if problem.others and not (method.honors == "every rule" or (method.repairs_start and has_start)):
        advice = f"Use {setting(method='exact')} or {setting(method='search')}."
        raise OptionError(f"{named('method', name)} cannot honor {problem.mention()}.", advice)
    if method.honors != "no rule" and not problem.others:
        require_feasible(problem)
    check_method_size(problem.instance.n, method.most_vertices, named("method", name), setting(method="exact"))


def _either_of(names: Iterable[str]) -> str:
    return " or ".join(setting(method=name) for name in names)


def _shown(value: object) -> str:
    return str(value) if isinstance(value, numbers.Real) else quoted(value)
