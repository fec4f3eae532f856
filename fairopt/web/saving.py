"""What a project can be downloaded as. The workbook is the project itself, and opens in the page again."""

from __future__ import annotations

import base64
import gzip
from pathlib import Path
from typing import Any

from fairopt.formats import results
from fairopt.formats.config import config_text
from fairopt.formats.project import PINS_TITLE, PROJECT_FORMAT, PROJECT_VERSION
from fairopt.problem.errors import InputError
from fairopt.problem.result import Result
from fairopt.reports import workbook
from fairopt.reports.group_table import in_order
from fairopt.reports.groups_page import groups_page
from fairopt.web.class_list import ClassList
from fairopt.web.handover import handover_page
from fairopt.web.project import Project
from fairopt.web.session import Upload
from fairopt.web.solving import waiver_text

_GZIP = b"\x1f\x8b"


def file_name(project: Project, ending: str = ".xlsx") -> str:
    """Such as "year classes.xlsx", which is never the name of the user's own list."""
    groups = project.terms.groups if project.class_list else "groups"
    stem = Path(project.document["name"]).stem.partition(f" {groups}")[0]
    return f"{stem} {groups}{ending}"


def finished(project: Project) -> Result:
    if project.result is None:
        raise InputError(f"Some have no {project.terms.group} yet.", "Place them first.")
    return project.result


def page(project: Project, names_only: bool) -> str:
    remarks = [f"As an exception, {waiver_text(rule, project.terms)}" for rule in project.waived]
    return groups_page(finished(project), Path.cwd(), names_only, project.terms, remarks)


def handover(project: Project) -> str:
    finished(project)
    return handover_page(project, project.class_list) if project.class_list else page(project, names_only=False)


def certificate(project: Project) -> bytes:
    text = finished(project)._certificate_text
    if text is None:
        raise InputError(f"These {project.terms.groups} have no certificate.", "Make them again for one.")
    return b"".join(text)


def config(project: Project) -> str:
    """It starts from the groups as they are, so it gives those back unless they break a rule."""
    finished(project)
    files = {role: file["name"] for role, file in project.document["files"].items()}
    files = {"graph": file_name(project)} if project.class_list else files
    run = {"method": "fewest-moves", "start": project.groups}
    comment = f"# Beside {files['graph']}, `fairopt solve --config THIS_FILE` gives these {project.terms.groups}.\n"
    return " ".join(comment.split()) + "\n" + config_text(files | _reading(project) | _rules(project) | run)


def _reading(project: Project) -> dict[str, Any]:
    if project.class_list:
        return project.class_list.reading() | {"sheet": results.PEOPLE_SHEET}
    return {name: own for name, own in project.instance.reading.items() if name not in ("graph", "colors")}


def _rules(project: Project) -> dict[str, Any]:
    options = project.problem(project.pins).options()
    return options | {"fixed": PINS_TITLE} if project.class_list and project.pins else options


def saved_workbook(project: Project) -> bytes:
    """It can be saved at any stage, even while a rule cannot be read."""
    saved = {"format": PROJECT_FORMAT, "version": PROJECT_VERSION, "project": project.document, "people": None}
    try:
        result, rules = project.result, _rules(project)
    except InputError:
        result, rules = None, {}
    if project.class_list:
        sheets, saved["people"] = _list_sheets(project, project.class_list)
        run = {"format": results.RESULT_FORMAT, "version": results.RESULT_VERSION, "clusters": []}
        if result:
            sheets[workbook.OVERVIEW] = workbook.overview(result, project.terms)
            run = results.result_document(result, Path.cwd())
        run |= {"reading": _reading(project), "fairness": rules.pop("fairness", "none"), "rules": rules}
        sheets[results.RUN_SHEET] = workbook.in_pieces(run)
    else:
        sheets = workbook.sheets_of(result, Path.cwd()) if result else {"summary": [["There are no groups yet."]]}
        files = {role: project.session.file(file) for role, file in project.document["files"].items()}
        saved |= {"has_groups": bool(result), "files": {role: _packed(file) for role, file in files.items()}}
    return workbook.book_of(sheets | {results.PROJECT_SHEET: workbook.in_pieces(saved)})


def _list_sheets(project: Project, class_list: ClassList) -> tuple[dict[str, workbook.Rows], dict[str, Any]]:
    """The groups side by side, and the list with its groups and pins; and what `saved_groups` needs to read them."""
    terms, ids, groups = project.terms, project.instance.ids, project.groups
    shown = dict(zip(ids, workbook.with_names(ids, terms)))
    members = {name: in_order((v for v in groups if groups[v] == name), terms) for name in project.names()}
    title, last = f"New {terms.group}", max(class_list.having("name", "number")) + 1
    columns: list[list[Any]] = [
        [own, *workbook.as_typed(row["cells"][c] for row in class_list.rows)] for c, own in enumerate(class_list.titles)
    ]
    columns[last:last] = [[title, *map(groups.get, ids)], [PINS_TITLE, *map(project.pins.get, ids)]]
    sheets: dict[str, workbook.Rows] = {results.PEOPLE_SHEET: list(zip(*columns))}
    if groups:
        sheets[terms.groups] = workbook.upright([[name, *map(shown.get, own)] for name, own in members.items()])
    id_titles = [class_list.titles[c] for c in class_list.id_columns]
    by_name = {name: vertex for vertex, name in shown.items() if vertex in groups}
    return sheets, {"id_titles": id_titles, "group_title": title, "groups": groups, "shown": by_name}


def _packed(file: Upload) -> list[str]:
    """The readers take gzip as it is."""
    data = file.data if file.data.startswith(_GZIP) else gzip.compress(file.data, mtime=0)
    return [file.name, base64.b64encode(data).decode()]


def files_in(saved: dict[str, Any]) -> dict[str, Upload]:
    return {role: Upload(name, base64.b64decode(text)) for role, (name, text) in saved["files"].items()}
