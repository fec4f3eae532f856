"""A workbook that the page of `serve` saved. A hidden sheet has the project, and the others may be edited."""

from __future__ import annotations

import json
from typing import Any

from fairopt.formats.results import stored_text
from fairopt.formats.text.table import Table
from fairopt.formats.text.vocabulary import MARKS
from fairopt.formats.text.workbook import Workbook
from fairopt.problem.colors import YES
from fairopt.problem.errors import InputError, listed
from fairopt.problem.given import color_key
from fairopt.problem.names import People

PROJECT_FORMAT, PROJECT_VERSION = "fairopt-project", 1
PINS_TITLE = "Pinned"
_PIN_MARKS = YES | MARKS | {"1", "pinned"}
_HEADER_ROWS = 12  # a header is looked for this far down


def saved_project(book: Workbook) -> dict[str, Any] | None:
    if not (text := stored_text(book, PROJECT_FORMAT)):
        return None
    try:
        saved: dict[str, Any] = json.loads(text)
    except ValueError:
        advice = "Delete that sheet to open the rest, or use an earlier copy."
        raise InputError("its hidden sheet 'project' is damaged.", advice, place=book.name) from None
    if saved["version"] > PROJECT_VERSION:
        raise InputError("a later release of fairopt saved it.", "Upgrade fairopt.", place=book.name)
    return saved


def people_sheet(book: Workbook, saved: dict[str, Any]) -> Table:
    """The sheet with a row for each person, whatever it is called now, from its header down."""
    titles = saved["people"]["id_titles"]
    for table in book.tables.values():
        for row, cells in enumerate(table.rows[:_HEADER_ROWS]):
            if {*titles} <= {*cells}:
                return table.without(table.lines[:row])
    raise InputError(f"no sheet has the column {listed(titles)} any more.", "Put its title back.", place=book.name)


def pinned_group(group: str, pin: str) -> str:
    """A pin is the name of a group, or else a mark that holds someone where they are."""
    return group if not pin or pin.casefold() in _PIN_MARKS else pin


def saved_groups(book: Workbook, notes: list[str]) -> dict[str, str]:
    """Each id's group, with the moves made on any sheet. It is empty unless the page saved a class list here."""
    saved = saved_project(book)
    if not (saved and saved["people"]):
        return {}
    about, table = saved["people"], people_sheet(book, saved)
    header, *rows = table.rows
    listed_groups = _listed_groups(book, about["shown"], table.name)
    groups = {}
    for cells in rows:
        row = {title: cell.strip() for title, cell in zip(header, cells)}
        vertex = " ".join(" ".join(row.get(title, "") for title in about["id_titles"]).split())
        before = about["groups"].get(vertex, "")
        own = row.get(about["group_title"], "") if about["group_title"] in header else before
        claims = (own, listed_groups.get(vertex, before), pinned_group(before, row.get(PINS_TITLE, "")))
        changes = [claim for claim in claims if color_key(claim) != color_key(before)]
        groups[vertex] = changes[0] if changes else before
        if len({color_key(claim) for claim in changes if claim}) > 1:
            notes.append(f"{vertex} was moved in two ways, to {' and '.join(filter(None, changes))}. The first counts.")
    return groups


def _listed_groups(book: Workbook, shown: dict[str, str], people_sheet_name: str) -> dict[str, str]:
    """From the sheet with a column of names for each group. `shown` has each id by its name there."""
    people = People(shown)
    for table in book.tables.values():
        found: dict[str, str] = {}
        for title, *names in table.transposed().rows if table.name != people_sheet_name else ():
            found |= {shown[own]: title.strip() for name in names if (own := people.find(name.strip(), in_full=True))}
        if 2 * len(found) > len(shown) and len(table.rows[0]) == len(table.transposed().rows):
            return found
    return {}
