"""`--config`: options in TOML under their Python names, or those that made a result."""

from __future__ import annotations

import difflib
import functools
import inspect
import json
import os
import re
import tomllib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, ParamSpec, TypeAlias, TypeVar

from fairopt.formats.results import PEOPLE_SHEET, stored_result
from fairopt.formats.text.source import Source
from fairopt.formats.writing.atomic import PathLike
from fairopt.problem.errors import InputError, OptionError, Place, quoted
from fairopt.problem.messages import either, named
from fairopt.problem.rules.registry import KINDS

NAMES = frozenset(KINDS) | frozenset(
    """graph colors color_column format columns similar dissimilar id_column threshold distances merge unlisted weighted
    theta drop_uncolored header encoding sheet color_sheet objective resolution consensus fairness method time_limit
    work_limit seed threads output start certificate plot json backend decomposition reduced reduced_weights names_only
    caps table model runs port no_browser pipeline algorithm commands algorithm_time_limit suite family vertices
    color_count noise bias jobs scheduler worst_case steps details relax log most by lp_gap replay
    hide_answers skip_rows transpose color_ids rename unknown_names weight""".split()
)
_PATHS = ("graph", "colors", "together", "apart", "start", "output", "certificate", "plot", "replay")
Config: TypeAlias = PathLike | Mapping[str, Any]
Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")


def read_config(path: PathLike) -> dict[str, Any]:
    """Its paths are relative to the file."""
    source = Source.open(path)
    options = options_of_file(source)
    if source.is_workbook and options.get("sheet") == PEOPLE_SHEET:  # The page saves a class list in its workbook.
        options.setdefault("graph", Path(path).name)
    files = {name: str(Path(path).parent / own) for name in _PATHS if isinstance(own := options.get(name), str)}
    return options | files


def options_of_file(source: Source) -> dict[str, Any]:
    options = _of_result(document) if (document := stored_result(source)) else _of_toml(source)
    for name in options.keys() - NAMES:
        lines = [] if document else source.text.split("\n")
        line = next((number for number, text in enumerate(lines, 1) if name in text), None)
        raise _unknown_option(name, Place(source.name, line))
    return options


def _unknown_option(name: str, where: str) -> InputError:
    near = difflib.get_close_matches(name, NAMES, 1)
    meant = near[0] if near else either(typed="the names in --help", python="the keywords in help(fairopt.solve)")
    return OptionError(f"there is no option {quoted(name)}.", f"Use {meant}.", place=where)


def _options_in(config: object) -> Mapping[str, Any]:
    if config is None:
        return {}
    if isinstance(config, str | os.PathLike):
        return read_config(config)
    if not isinstance(config, Mapping):
        raise InputError(f"config is {quoted(config)}.", "Give the path of a file, or a dict of options.")
    options = {str(name).replace("-", "_"): value for name, value in config.items()}
    for name in options.keys() - NAMES:
        raise _unknown_option(name, "config")
    return options


def _of_toml(source: Source) -> dict[str, Any]:
    if source.is_workbook or source.text.lstrip().startswith(("<", "{")):
        raise InputError(
            "it carries no options.",
            f"Give TOML, or a result written without {named('names_only')}.",
            place=source.name,
        )
    try:
        return {name.replace("-", "_"): value for name, value in tomllib.loads(source.text).items()}
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"this is not TOML: {error}.", 'Write lines such as size = "4..5".', place=source.name
        ) from None


def _of_result(document: Mapping[str, Any]) -> dict[str, Any]:
    """A rule on a column is read again from the table, which may have changed."""

    def as_given(stored: Any) -> Any:
        if isinstance(stored, list) and all(isinstance(entry, dict) for entry in stored):
            return list(dict.fromkeys(str(entry.get("given")) for entry in stored))
        return stored.get("given") or stored if isinstance(stored, dict) else stored

    run = {key: document[key] for key in ("fairness", "seed", "method") if key in document}
    if run.get("method") not in ("search", "ilp", "subsets", "fairlets"):
        run.pop("method", None)
    return (
        dict(document.get("reading", {}))
        | run
        | {name: as_given(own) for name, own in document.get("rules", {}).items()}
    )


def config_text(options: Mapping[str, Any]) -> str:
    """As TOML, whose strings, numbers and lists are JSON's."""

    def written(value: Any) -> str:
        if isinstance(value, Mapping):
            return "{ " + ", ".join(f"{written(str(key))} = {written(own)}" for key, own in value.items()) + " }"
        return re.sub("\x7f", r"\\u007f", json.dumps(value, ensure_ascii=False))

    return "".join(f"{name} = {written(value)}\n" for name, value in options.items())


def configurable(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Its keyword `config` supplies the keywords that the caller leaves out."""
    parameters = inspect.signature(function).parameters
    takes = {name for name, own in parameters.items() if own.kind is own.KEYWORD_ONLY} - {"output"}
    takes |= KINDS.keys() if "rules" in parameters else set()

    @functools.wraps(function)
    def run(*arguments: Arguments.args, **given: Arguments.kwargs) -> Returned:
        for name, value in _options_in(given.pop("config", None)).items():
            if name in takes:
                given.setdefault(name, value)
        return function(*arguments, **given)

    return run
