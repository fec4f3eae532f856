"""Your data: open a file, check a project, solve it, and download it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from flask import Blueprint, Response, current_app, request

from fairopt.formats.tables.links import read_problem
from fairopt.rendering.text import progress_text
from fairopt.runtime.watch import Progress
from fairopt.web import revising, saving
from fairopt.web.guard import FRAMED_POLICY
from fairopt.web.jobs import Event
from fairopt.web.opening import Opening
from fairopt.web.project import Project
from fairopt.web.replies import body, download, session, streamed
from fairopt.web.session import Upload
from fairopt.web.solving import solved, with_newcomers_placed
from fairopt.web.views import view_of

routes = Blueprint("data", __name__, url_prefix="/data")
_MOST_SECONDS = 3_600
_DOWNLOADS: dict[str, tuple[str, Callable[[Project], str | bytes]]] = {  # with the ending of each one's name
    "workbook": (".xlsx", saving.saved_workbook),
    "page": (" report.html", lambda project: saving.page(project, names_only=False)),
    "names": (" names.html", lambda project: saving.page(project, names_only=True)),
    "handover": (" for teachers.html", saving.handover),
    "certificate": (" proof.json", saving.certificate),
    "config": (".toml", saving.config),
}


def sent_project() -> Project:
    return Project(body()["project"], session())


def _opened(opening: Opening, project: Project) -> dict[str, Any]:
    return {"project": project.document, "notes": opening.notes, "is_saved": opening.is_saved}


@routes.post("/upload")
def upload() -> dict[str, str]:
    name = re.split(r"[/\\]", request.args.get("name", ""))[-1][:200] or "the file"
    return session().store(Upload(name, request.get_data()))


@routes.post("/open")
def open_file() -> dict[str, Any]:
    """With `is_list`, the user has said what the file is."""
    given = body()
    opening = Opening(session(), {"graph": given["file"]}, given.get("project"))
    is_list = given.get("is_list")
    return _opened(opening, opening.any_file() if is_list is None else opening.table(given["reading"], is_list))


@routes.post("/preset")
def preset() -> dict[str, Any]:
    """The project that the command line gave."""
    given = current_app.config["preset"]
    opening = Opening(session(), {role: session().store(file) for role, file in given.files.items()})
    opening.is_saved = True
    if not given.reading and not given.rules and len(given.files) == 1:
        return _opened(opening, opening.any_file())
    project = opening.table(given.reading)
    return _opened(opening, revising.with_options(project, given.reading | given.rules, opening.notes))


@routes.post("/view")
def view() -> dict[str, Any]:
    return view_of(sent_project())


@routes.post("/place")
def place() -> dict[str, Any]:
    given = body()
    project = revising.placed_by(sent_project(), given["title"], pins=given["pins"])
    cells = revising.cells_by_key(project, given["title"])
    sizes = Counter(group for key, group in project.document["groups"].items() if cells.get(key))
    return {"project": project.document, "placed": [f"{size} in {group}" for group, size in sizes.items()]}


@routes.post("/place-newcomers")
def place_newcomers() -> Event:
    return with_newcomers_placed(sent_project())


@routes.post("/links/<any(together, apart):kind>")
def links(kind: str) -> dict[str, Any]:
    project, file = sent_project(), session().file(body()["file"]).open()
    sets = read_problem(project.instance, "none", {kind: file}).keywords().get(kind, [])
    return {"sets": [[project.keys[vertex] for vertex in ids] for ids in sets]}


@routes.post("/solve")
def solve() -> Response:
    given, project = body(), sent_project()
    instance, seconds, job = project.instance, min(float(given["seconds"]), _MOST_SECONDS), session().start("data")

    def work() -> Iterator[Event]:
        event = solved(project, bool(given.get("mend")), seconds, job.progress)
        if not job.is_cancelled:
            yield event

    def pulse(state: Progress | None) -> Event:
        if state is None:
            return {}
        if not (project.class_list or given.get("mend")):
            return {"progress": progress_text(state, instance), "seconds": state.seconds}
        made = int(instance.choices.sum())
        has_figure = state.cost is not None and made and not given.get("mend")
        best = f"The best so far meets {made - (state.cost or 0):,} of {made:,} choices." if has_figure else ""
        return {"progress": best, "seconds": state.seconds}

    return streamed(job, work(), pulse)


@routes.post("/stop")
def stop() -> dict[str, Any]:
    if job := session().jobs.get("data"):
        job.is_stopped = True
    return {}


@routes.post("/download/<any(page, workbook, names, handover, certificate, config):kind>")
def download_file(kind: str) -> Response:
    project, (ending, content) = sent_project(), _DOWNLOADS[kind]
    return download(saving.file_name(project, ending), content(project))


@routes.post("/prepare/<any(page, names, handover):kind>")
def prepare(kind: str) -> dict[str, Any]:
    """A page to print, which the browser then asks for as a frame."""
    session().to_print = str(_DOWNLOADS[kind][1](sent_project()))
    return {}


@routes.get("/prepared")
def prepared() -> Response:
    text = session().to_print.encode(errors="backslashreplace")
    return Response(text, mimetype="text/html", headers={"Content-Security-Policy": FRAMED_POLICY})
