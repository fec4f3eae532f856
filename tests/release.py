"""What a program can rely on: signatures, attributes, flags, JSON keys, exit codes and fingerprints.

`python -m tests.release FILE` records them. Do that once for each release, and keep every record in `samples/`.
"""

import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import sys
import tempfile
from pathlib import Path
from unittest import mock

import click

import fairopt
from fairopt.cli import main
from tests.oracle import INSTANCES, SAMPLES

PUBLIC_MODULES = {
    "fairopt": [name for name in fairopt.__all__ if name not in ("__version__", "datasets")],
    "fairopt.estimator": ["FairCorrelationClustering"],
    "fairopt.datasets": ["credit", "load", "names"],
    "fairopt.reports.plots": ["plot_clustering", "plot_color_mix", "plot_convergence"],
    "fairopt.reports.study_plots": [
        "plot_tradeoff",
        "plot_error_by_colors",
        "plot_ratios",
        "plot_losses",
        "plot_optima",
        "plot_ratios_by",
        "write_audit_plot",
        "plot_profile",
    ],
}
READINGS = {
    "pairs.csv": {"colors": INSTANCES / "people.csv", "color_column": "team"},
    "class.csv": {"similar": [3, 4, 5]},
    "year.csv": {"config": INSTANCES / "year.toml"},
    "ensemble.csv": {"consensus": "all"},
}
# They run in this order, in one folder. S and N are shipped instances, of which N has no fair clustering.
COMMANDS = """
solve S --json --certificate proof.json --output result.json
solve S --json --method fairlets
solve S --json --method match-one-color
solve S --json --method fair-lp
solve S --json --method closest-fair --start result.json
solve S --json --size 4 --fairness none
solve S --json --objective modularity --certificate modularity.json
solve ensemble.csv --json --consensus all
verify S proof.json --json
verify S modularity.json --json --objective modularity
score S result.json --json --size 3
inspect S --json
compare S --json --runs 1
tradeoff S --json
audit S --json --runs 1 --jobs 1
audit --worst-case --vertices 4 --pipeline pivot --jobs 1 --json
explain S
export S --output model.lp
generate planted --output planted.json
suite small
verify S proof.json --fairness none
solve absent.csv
solve S --no-such-flag
solve N
solve --config year.toml --time-limit 0
""".strip().split("\n")
FILES = {"S": "fairness-matters.json", "N": "no-fair-clustering.json"}
FILES |= {name: name for name in ("ensemble.csv", "year.toml")}


def public_objects():
    for module, names in PUBLIC_MODULES.items():
        for name in names:
            yield f"{module}.{name}", getattr(importlib.import_module(module), name)


def signatures():
    """Each parameter's place, if it can be given by position, and its default."""
    found = {}
    for name, value in public_objects():
        members = vars(value) if inspect.isclass(value) and not issubclass(value, dict) else {}
        methods = {f"{name}.{own}": getattr(value, own) for own in members if not own.startswith("_")}
        for title, function in {name: value, **methods}.items():
            has_none = inspect.isclass(function) and issubclass(function, fairopt.FairoptError | dict)
            if callable(function) and not has_none:
                found[title] = dict(map(parameter_entry, enumerate(inspect.signature(function).parameters.values())))
    return found


def parameter_entry(numbered):
    place, parameter = numbered
    if parameter.kind is parameter.VAR_KEYWORD:
        return "**", True
    default = repr(parameter.default).partition(" object at ")[0]
    entry = {"default": "required" if parameter.default is parameter.empty else default}
    if parameter.kind is not parameter.KEYWORD_ONLY:
        entry["place"] = place
    return parameter.name, entry


def attributes():
    """Those of each class, and its bases."""
    found = {}
    for name, value in public_objects():
        if inspect.isclass(value) and "estimator" not in name:
            fields = [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
            own = dir(value([[0]]) if value is fairopt.Instance else value) + fields
            bases = [base.__name__ for base in value.__mro__ if base.__module__ == "builtins"]
            found[name] = dict.fromkeys(sorted(bases + [word for word in own if not word.startswith("_")]), True)
            found[name] |= {"exit_code": value.exit_code} if hasattr(value, "exit_code") else {}
    return found


def flags():
    def entry(option):
        default = option.default if isinstance(option.default, str | int | float) else None
        kind = "flag" if option.is_flag else option.type.name
        return {"type": kind, "repeats": option.multiple, "default": default or None}

    return {
        name: {
            flag: entry(option)
            for option in command.params
            if isinstance(option, click.Option)
            for flag in option.opts + option.secondary_opts
        }
        for name, command in main.program.commands.items()
    }


def keys_of(value):
    """The nested keys of some JSON. The keys of a list are those of all its entries."""
    if isinstance(value, dict):
        return {key: keys_of(own) for key, own in value.items()}
    found = {}
    for entry in value if isinstance(value, list) else ():
        found |= keys_of(entry)
    return found


def run(line):
    words = [str(INSTANCES / FILES[word]) if word in FILES else word for word in line.split()]
    printed = io.StringIO()
    with mock.patch.object(sys, "argv", ["fairopt", *words]), contextlib.redirect_stdout(printed):
        code = main._run()
    return {"exit code": code, "keys": keys_of(json.loads(printed.getvalue())) if "--json" in words else {}}


def commands():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        found = {line: run(line) for line in COMMANDS}
        for name in ("result.json", "planted.json"):
            found[name] = keys_of(json.loads(Path(name).read_bytes()))
    return found


def fingerprints():
    files = [*INSTANCES.rglob("*.json"), *SAMPLES.glob("instance-*.json"), *(INSTANCES / name for name in READINGS)]
    return {path.name: fairopt.read(path, **READINGS.get(path.name, {})).fingerprint for path in sorted(files)}


PARTS = {part.__name__: part for part in (signatures, attributes, flags, commands, fingerprints)}

if __name__ == "__main__":
    lines = []
    for part, gather in PARTS.items():
        entries = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in gather().items())
        lines.append(f'"{part}": {{\n' + ",\n".join(entries) + "\n}")
    Path(sys.argv[1]).write_text("{" + ",\n".join(lines) + "}\n", encoding="utf-8")
