"""`lab`: the lab as one page that needs no server."""

from __future__ import annotations

import base64
import contextlib
import posixpath
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from fairopt.auditing.hunt.find import by_id
from fairopt.auditing.hunt.ties import own_fairlets
from fairopt.fairlets.plan import plan_for
from fairopt.formats.writing.atomic import PathLike, check_destination, write_atomically
from fairopt.problem.errors import InputError, OptionError
from fairopt.problem.instance import Instance
from fairopt.problem.limits import check_method_size
from fairopt.problem.messages import named
from fairopt.problem.problem import Problem
from fairopt.problem.rules.fairness import FairnessSpec
from fairopt.problem.signatures import public
from fairopt.rendering.pages import render
from fairopt.web.lab_graphs import STATIC, examples, for_lab, lab_rule

MOST_VERTICES = 14  # the recursion over subsets takes three times as long for each one more
_RELATIVE_IMPORT = re.compile(r'(?:(?<=from )|(?<=resolve\())"(\.[\w./]+\.js)"(?=[;)])')
_NEEDS_THE_LP = "far-from-optimal"  # the exact step finds its optimum
_READING_ORDER = "clusterings fairness subsets fairlets algorithms plan answers random worker".split()


@public
def lab(
    instance: Instance | None = None, *, output: PathLike, fairness: FairnessSpec = None, hide_answers: bool = False
) -> None:
    """Write the lab as one page, which works from a file or a course site with no server and no network.

    Parameters
    ----------
    instance : Instance, optional
        The graph to start with, of up to 14 vertices. The lab keeps only the signs of its weights. The default is an
        example.
    output : path
        An .html file.
    fairness : str or float, optional
        The rule to start with: a cap, "equal" or "none". The default is that of `solve`.
    hide_answers : bool, default False
        Cover the optima until they are asked for, and start with clustering by hand. The algorithm's clustering is
        covered too, since it is often optimal.

    Raises
    ------
    InputError
        The instance is too large, the lab lacks the rule, or the file cannot be written.

    Examples
    --------
    >>> import fairopt
    >>> fairopt.lab(fairopt.generate("planted", n=10), output="lab.html", hide_answers=True)
    """
    write_lab(instance, output, fairness, hide_answers)


def write_lab(
    instance: Instance | None, output: PathLike, fairness: FairnessSpec, hide_answers: bool, file: bytes = b""
) -> None:
    check_destination(output, (".html", ".htm"))
    preset: dict[str, Any] = {"mostVertices": MOST_VERTICES, "hideAnswers": hide_answers}
    preset["examples"] = [example for example in examples() if example["name"] != _NEEDS_THE_LP]
    if instance is not None:
        check_method_size(instance.n, MOST_VERTICES, "the lab as one file", "a smaller graph, or fairopt serve")
        rule = lab_rule(instance, fairness)
        preset["graph"] = for_lab(instance, rule, file)
        with contextlib.suppress(InputError):  # the page then breaks ties as the library does, and as a lesson shows
            fairlets = own_fairlets(instance, plan_for(Problem.of(instance, rule)), np.random.default_rng(0))
            preset["graph"]["document"].setdefault("find", {"fairlets": by_id(instance, fairlets.parts)})
    elif fairness is not None:
        raise OptionError(f"{named('fairness')} needs a graph.", "Name one, or move the cap on the page.")
    style = _source("live.css") + _source("lab/lab.css")
    solver = {f"{name}.js": _source(f"lab/solver/{name}.js") for name in _READING_ORDER}
    write_atomically(
        output, render("live.html", static=None, style=style, modules=_import_map(), preset=preset, solver=solver)
    )


def _source(name: str) -> str:
    return (STATIC / name).read_text(encoding="utf-8")


def _import_map() -> dict[str, str]:
    """Each module as an address that holds its text. A worker has no import map, so its address holds its imports."""
    names = sorted(
        path.relative_to(STATIC).as_posix() for path in STATIC.glob("*/**/*.js") if "data" not in path.parts[-2:]
    )
    return {name: _self_contained(name) if name.endswith("/worker.js") else _address(name, str) for name in names}


def _self_contained(name: str) -> str:
    return _address(name, _self_contained)


def _address(name: str, specifier: Callable[[str], str]) -> str:
    """Such an address has no folder, so each relative import becomes the `specifier` of the module that it names."""

    def replaced(match: re.Match[str]) -> str:
        return f'"{specifier(posixpath.normpath(posixpath.join(posixpath.dirname(name), match[1])))}"'

    source = _RELATIVE_IMPORT.sub(replaced, _source(name))
    return f"data:text/javascript;base64,{base64.b64encode(source.encode()).decode()}"
