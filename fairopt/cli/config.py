"""`--config`, for every command that reads a graph."""

from __future__ import annotations

from typing import Any

import click
from click.core import ParameterSource

from fairopt.cli import help
from fairopt.problem.errors import InputError, quoted
from fairopt.problem.given import several
from fairopt.problem.rules.registry import KINDS

option = click.option("--config", metavar="FILE", help="Options in TOML, or a result for those that made it.")


class Command(help.Command):
    """What the command line leaves out comes from the file, and so may the graph."""

    def invoke(self, context: click.Context) -> Any:
        given, path = context.params, context.params.get("config")
        arguments = [own.name or "" for own in self.params if isinstance(own, click.Argument)]
        if path is not None:
            from fairopt.formats.config import read_config

            options = read_config(path)
            if self.name != "solve":  # what one run wrote, no other command may write over
                options = {name: own for name, own in options.items() if name not in ("output", "plot", "certificate")}
            if "graph" in options and "graph" in arguments and given[arguments[-1]] is None:
                given.update(zip(arguments, [options["graph"], *(given[name] for name in arguments)]))
            if "graph" in options and "graphs" in arguments and not _names_its_instances(given):
                given["graphs"] = (options["graph"],)
            for own in (own for own in self.params if isinstance(own, click.Option)):
                name = "json" if own.name == "as_json" else own.name or ""
                if name in options and context.get_parameter_source(own.name or "") is ParameterSource.DEFAULT:
                    given[own.name or ""] = _checked(own, options[name], f"{path}: {name}")
        for argument in self.params:
            is_missing = isinstance(argument, click.Argument) and given[argument.name or ""] in (None, ())
            if is_missing and self.name not in ("serve", "lab", "audit") and not given.get("replay"):
                raise click.MissingParameter(ctx=context, param=argument)
        return super().invoke(context)


def _names_its_instances(given: dict[str, Any]) -> bool:
    return any(given.get(name) for name in ("graphs", "suite", "family"))


def _checked(parameter: click.Option, value: Any, where: str) -> Any:
    """Rules and a start take whatever their keywords do."""
    if (parameter.name in KINDS and parameter.type is not click.INT) or parameter.name == "start":
        return value
    if parameter.name == "fairness" and isinstance(value, dict):
        return (value,) if parameter.multiple else value
    kinds: Any = {"boolean": bool, "integer": int, "float": int | float}.get(parameter.type.name, str | int | float)
    values = (
        several(value) if parameter.multiple or parameter.name in ("columns", "skip_rows", "caps", "by") else [value]
    )
    if isinstance(value, dict) or not all(
        isinstance(own, kinds) and (type(own) is bool) == (kinds is bool) for own in values
    ):
        wanted = {"boolean": "true or false", "integer": "a whole number", "float": "a number"}
        raise InputError(
            f"{where} is {quoted(value)}.", f"Give {wanted.get(parameter.type.name, 'text in double quotes')}."
        )
    if parameter.type is not click.STRING:
        return value
    return tuple(map(str, values)) if parameter.multiple else ",".join(map(str, values))
