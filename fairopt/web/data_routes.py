"""Your data: read a file, solve, move people by hand, and download."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from flask import Blueprint, Response, current_app, request

import fairopt
from fairopt.formats.config import config_text
from fairopt.formats.read import first_rows
from fairopt.formats.tables.links import read_problem
from fairopt.problem.errors import InputError
from fairopt.problem.result import Interrupted
from fairopt.problem.rules.registry import KINDS
from fairopt.rendering.text import progress_text
from fairopt.reports.saving import content_of
from fairopt.reports.score import judged
from fairopt.runtime.watch import Progress
from fairopt.web import views
from fairopt.web.desk import Desk, Upload
from fairopt.web.jobs import Event
from fairopt.web.replies import body, desk, download, streamed
from fairopt.web.wording import error_event

routes = Blueprint("data", __name__, url_prefix="/data")
_READING = inspect.signature(fairopt.read).parameters.keys() - {"path", "colors", "config"}
_ROWS, _MOST_SECONDS = 6, 3_600
_FILES = {"page": "groups.html", "workbook": "groups.xlsx", "names": "names.html"}


def _rules(given: dict[str, Any]) -> dict[str, Any]:
    """Where a keyword would take text for a path, the page must give the sets themselves."""
    rules = {name: value for name, value in dict(given["rules"]).items() if name in KINDS or name == "fairness"}
    if any(KINDS[name].option.names_a_file and not isinstance(rules[name], list) for name in rules.keys() & KINDS):
        raise InputError("links come as lists of names, or as an uploaded file.", "Reload the page.")
    return rules


@routes.post("/upload/<any(graph, colors):role>")
def upload(role: str) -> dict[str, Any]:
    """An empty name takes the file away."""
    own, name = desk(), re.split(r"[/\\]", request.args.get("name", ""))[-1][:200]
    own.cancel()
    own.files = {} if role == "graph" else {key: file for key, file in own.files.items() if key != role}
    own.files |= {role: Upload(name, request.get_data())} if name else {}
    own.instance = own.result = None
    return {}


@routes.post("/preset")
def preset() -> dict[str, Any]:
    """The files that the command line named."""
    desk().files = dict(current_app.config["preset"].files)
    return {}


@routes.post("/read")
def read() -> dict[str, Any]:
    own, options = desk(), {name: value for name, value in dict(body()["reading"]).items() if name in _READING}
    job, files = own.start("data"), own.files
    own.instance = own.result = None
    if "graph" not in files:
        raise InputError("there is no file yet.", "Drop one.")
    reply = {
        "rows": first_rows(files["graph"].open(), _ROWS, sheet=options.get("sheet"), encoding=options.get("encoding"))
    }
    try:
        instance = fairopt.read(
            files["graph"].open(), colors=files["colors"].open() if "colors" in files else None, **options
        )
    except InputError as error:
        return reply | error_event(error)
    if not job.is_cancelled:
        own.instance = instance
    return reply | views.understood(instance)


@routes.post("/links/<any(together, apart):kind>")
def links(kind: str) -> dict[str, Any]:
    file = Upload(request.args.get("name", "the file"), request.get_data()).open()
    return {"sets": read_problem(desk().read_instance(), "none", {kind: file}).keywords().get(kind, [])}


@routes.post("/solve")
def solve() -> Response:
    own, given = desk(), body()
    instance, rules, job = own.read_instance(), _rules(given), own.start("data")
    run: dict[str, Any] = {"time_limit": min(float(given["seconds"]), _MOST_SECONDS)}
    if given.get("start"):
        run |= {"start": dict(given["start"]), "method": "closest-fair" if given.get("mend") else "exact"}
        rules |= views.pinned(instance, run["start"], list(given.get("pins", ())), rules.get("fixed"))

    def work() -> Iterator[Event]:
        try:
            result = fairopt.solve(instance, progress=job.progress, **run, **rules)
        except Interrupted as interruption:
            result = interruption.result
        if not job.is_cancelled:
            own.result, own.run = result, run
            yield views.groups(result)

    def pulse(state: Progress | None) -> Event:
        return {"progress": progress_text(state, instance)} if state else {}

    return streamed(job, work(), pulse)


@routes.post("/stop")
def stop() -> dict[str, Any]:
    if job := desk().jobs.get("data"):
        job.is_stopped = True
    return {}


@routes.post("/score")
def score() -> dict[str, Any]:
    own, given = desk(), body()
    job, rules, groups = own.start("data"), _rules(given), dict(given["groups"])
    result = judged(read_problem(own.read_instance(), rules.pop("fairness", None), rules), groups)[1]
    if not job.is_cancelled:
        own.result, own.run = result, {"time_limit": own.run.get("time_limit", 60), "start": groups}
        own.run["method"] = "closest-fair"  # which leaves groups that obey the rules as they are
    return views.groups(result)


@routes.post("/download/<any(page, workbook, names, certificate, config):kind>")
def download_file(kind: str) -> Response:
    own = desk()
    result = own.latest()
    if kind == "config":
        return download(views.CONFIG, _config(own))
    if kind != "certificate":
        return download(_FILES[kind], content_of(result, Path(_FILES[kind]).suffix, Path.cwd(), kind == "names"))
    if result._certificate_text is None:
        raise InputError("these groups have no certificate.", "Solve again for one.")
    return download("proof.json", b"".join(result._certificate_text))


def _config(own: Desk) -> str:
    result = own.latest()
    reading = result.instance.reading | {role: file.name for role, file in own.files.items()}
    return config_text(reading | result.problem.options() | own.run)
