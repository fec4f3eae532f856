"""`fairopt serve`."""

from __future__ import annotations

import contextlib
import json
import threading
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fairopt.cli import config, options
from fairopt.cli.console import answer, tell
from fairopt.problem.errors import InputError, OptionError

if TYPE_CHECKING:
    from fairopt.problem.instance import Instance
    from fairopt.web.server import Preset
    from fairopt.web.session import Upload


@click.command("serve", cls=config.Command, epilog="fairopt serve instances/three-costs.json")
@click.argument("graph", required=False)
@click.option("--port", default=0, metavar="N", help="On this machine alone. 0 takes a free one.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@options.fairness
@options.rules
@options.reading
def command(
    read: options.Reader, rules: dict[str, Any], graph: str | None, port: int, no_browser: bool, fairness: str | None
) -> None:
    """A live page: a lab for teaching, and groups from your data."""
    import webbrowser

    from fairopt.web.server import Preset, Server

    if graph is None and (rules or fairness):
        raise InputError("rules need a graph.", "Name one, or set them on the page.")
    server = Server(Preset() if graph is None else _preset(read, graph, fairness, rules), port)
    with contextlib.suppress(KeyboardInterrupt):
        answer(server.address)
        tell("Open that address. Ctrl-C ends the server, and it keeps nothing.")
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
        server.run()


def read_with_files(read: options.Reader, graph: str) -> tuple[Instance, dict[str, Upload]]:
    """The instance, and the files that it came from. Each is read once, since it may be a pipe."""
    from fairopt.formats.text.source import Source
    from fairopt.web.session import Upload

    paths = {"graph": graph, "colors": read.keywords["colors"]}
    files = {role: Upload(Path(path).name, Source.open(path).data) for role, path in paths.items() if path}
    opened = {role: file.open() for role, file in files.items()}
    return read._replace(keywords=read.keywords | {"colors": opened.get("colors")})(opened["graph"]), files


def _preset(read: options.Reader, graph: str, fairness: str | None, rules: dict[str, Any]) -> Preset:
    from fairopt.formats.tables.links import read_problem
    from fairopt.formats.text.source import Source
    from fairopt.studies.lab import MOST_VERTICES
    from fairopt.web.lab_graphs import for_lab, lab_rule
    from fairopt.web.server import Preset
    from fairopt.web.session import Upload

    try:
        instance, files = read_with_files(read, graph)
    except InputError as error:
        if rules or fairness or error.kind == "file" or not Path(graph).is_file() or read.keywords["colors"]:
            raise
        return Preset({"graph": Upload(Path(graph).name, Source.open(graph).data)})  # The page will ask.
    reading = {name: own for name, own in instance.reading.items() if name not in ("graph", "colors")}
    given, in_lab = read_problem(instance, fairness, rules).options(), None
    if fairness is None and not rules and instance.origin.startswith("people"):
        given = {}  # The page has its own first rules for a class list.
    if instance.n <= MOST_VERTICES and not rules:
        try:
            in_lab = for_lab(instance, lab_rule(instance, fairness), files["graph"].data)
        except OptionError as error:
            tell(f'{error.cause.typed} The graph opens in "Your data".', "note")
    return Preset(files, json.loads(json.dumps(reading)), given, in_lab)
