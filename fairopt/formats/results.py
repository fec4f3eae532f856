"""The result that a JSON file, a page or a workbook carries, with the options that made it."""

from __future__ import annotations

import json
import os
import re
from pathlib import Path
from typing import Any

from fairopt.formats.text.source import Source
from fairopt.formats.text.workbook import Workbook
from fairopt.problem.errors import InputError
from fairopt.problem.result import Result

RESULT_FORMAT, RESULT_VERSION = "fairopt-result", 1
CLUSTERS_SHEET, BY_GROUP_SHEET, PEOPLE_SHEET, RUN_SHEET = "clusters", "by group", "people", "run"
PROJECT_SHEET = "project"  # of a workbook that the page of `serve` saved
NAMES_SHEET = "groups"  # the only one of a names-only workbook
_IN_PAGE = re.compile(r'<script type="application/json" id="result">(.*?)</script>', re.DOTALL)


def result_document(result: Result, folder: Path) -> dict[str, Any]:
    """Paths are relative to the `folder` that it is kept in."""
    reading = dict(result.instance.reading)
    for name in {"graph", "colors"} & reading.keys():
        reading[name] = _relative(reading[name], folder)
    document = {"format": RESULT_FORMAT, "version": RESULT_VERSION, **result.to_dict()}
    return document | ({"reading": json.loads(json.dumps(reading, default=str))} if reading.keys() - {"graph"} else {})


def _relative(path: str, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # another drive
        return path


def stored_text(book: Workbook, kind: str) -> str:
    """Its pieces stand between bars on one sheet, which may have been renamed."""
    for table in book.tables.values():
        text = "".join(cell[1:-1] for cells in table.rows for cell in cells if cell.startswith("|"))
        if text.startswith(f'{{"format": "{kind}"'):
            return text
    return ""


def stored_result(source: Source) -> dict[str, Any] | None:
    """None for a file that has none."""
    if source.is_workbook:
        text = stored_text(Workbook(source), RESULT_FORMAT)
    else:
        text = (_IN_PAGE.findall(source.text) or [""])[0] if source.text.lstrip().startswith("<") else source.text
    try:
        document = json.loads(text)
        version, clusters = document.get("version", 1), document["clusters"]
        is_whole = type(version) is int and all(type(ids) is list for ids in clusters)
        names = document.get("names", [""] * len(clusters))
        is_whole &= len(names) == len(clusters) and all(type(name) is str for name in names)
        is_whole &= all(type(document.get(key, {})) is dict for key in ("rules", "reading"))
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return None
    if is_whole and version > RESULT_VERSION and document.get("format") != "fairopt-certificate":
        raise InputError(
            f"this release reads results up to version {RESULT_VERSION} only.", "Upgrade fairopt.", place=source.name
        )
    return dict(document) if is_whole else None
