"""A result as a workbook."""

from __future__ import annotations

import io
import json
import re
import zipfile
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.writer.excel import ExcelWriter

from fairopt.formats import results
from fairopt.formats.writing.write import NAMES_HEADER, RESULT_HEADER, xml_safe
from fairopt.problem.result import Result
from fairopt.reports.group_table import group_order, in_order, measures_of

_MOST_COLUMNS, _LONGEST_CELL = 16_384, 30_000  # of a sheet, and in characters
_MOST_GRID_CELLS = 100_000  # A larger grid of names is mostly blank, and grows as n².
_WIDTHS = (8, 40)
_PLAIN_NUMBER = re.compile(
    r"-?(0|[1-9]\d{0,8})(\.\d{0,5}[1-9])?", re.ASCII
)  # which a spreadsheet shows as it was typed
_OVERVIEW = "overview"
Rows = Sequence[Sequence[Any]]


def workbook(result: Result, folder: Path, names_only: bool) -> bytes:
    titles, order = result.titles, group_order(result)
    groups = [[titles[label], *in_order(result.clusters[label])] for label in order]
    sheets = {results.NAMES_SHEET: _upright(groups)} if names_only else _sheets(result, groups, folder)
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        _fill(book.create_sheet(title), rows, has_header=title not in ("summary", results.BY_GROUP_SHEET))
    if not names_only:
        book[results.RUN_SHEET].sheet_state = "hidden"
        if any(rule.given() for rule in result.problem.others):  # otherwise programs expect the clusters first
            book.move_sheet(_OVERVIEW, -book.sheetnames.index(_OVERVIEW))
    buffer = io.BytesIO()
    _MemoryWriter(book, zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED)).save()
    return buffer.getvalue()


class _MemoryWriter(ExcelWriter):  # type: ignore[misc]
    """openpyxl's own writer puts each sheet, with the users' text, in a temporary file."""

    def write_worksheet(self, sheet: Any) -> None:
        writer = WorksheetWriter(sheet, io.BytesIO())
        writer.write()
        self._archive.writestr(sheet.path[1:], writer.read())
        self.manifest.append(sheet)


def _upright(rows: Rows) -> Rows:
    """A column for each group, or a list where the groups are too many or too unequal for that."""
    if len(rows) > _MOST_COLUMNS or len(rows) * max(map(len, rows)) > _MOST_GRID_CELLS:
        return [NAMES_HEADER, *((title, name) for title, *names in rows for name in names)]
    return list(zip_longest(*rows))


def _sheets(result: Result, groups: Rows, folder: Path) -> dict[str, Rows]:
    instance, titles, measures = result.instance, result.titles, measures_of(result)
    fits = max(map(len, groups)) <= _MOST_COLUMNS
    sheets: dict[str, Rows] = {
        results.CLUSTERS_SHEET: [RESULT_HEADER, *result.to_rows()],
        "summary": result.summary(),
        results.BY_GROUP_SHEET: groups if fits else [(title, vertex) for title, *ids in groups for vertex in ids],
        _OVERVIEW: [
            ["Group", *(f"{own.heading}: {own.name}" if own.heading else own.name for own in measures)],
            *zip((group[0] for group in groups), *(own.values for own in measures)),
        ],
    }
    if instance.columns.keys() - {"color"}:
        own = {title: cells for title, cells in instance.columns.items() if any(cells)}
        first = next((title for title, cells in own.items() if cells == instance.ids), "id")
        own.pop(first, None)
        typed = (
            [float(cell) if _PLAIN_NUMBER.fullmatch(cell) else cell or None for cell in cells] for cells in own.values()
        )
        header = [first, "New group" if "group" in map(str.casefold, own) else "Group", *own]
        sheets[results.PEOPLE_SHEET] = [header, *zip(instance.ids, (titles[label] for label in result.labels), *typed)]
    text = json.dumps(results.result_document(result, folder))
    pieces = ([f"|{text[at : at + _LONGEST_CELL]}|"] for at in range(0, len(text), _LONGEST_CELL))
    return sheets | {results.RUN_SHEET: [["For fairopt's --config. Leave it as it is."], *pieces]}


def _fill(sheet: Any, rows: Rows, has_header: bool) -> None:
    widths: dict[int, int] = {}
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            if value is None:
                continue
            cell = sheet.cell(number, column, xml_safe(value) if isinstance(value, str) else value)
            if isinstance(value, str):
                cell.data_type, cell.number_format = "s", "@"  # never a formula, a number or an error
            if has_header and number == 1:
                cell.font, cell.alignment = Font(bold=True), Alignment(wrap_text=True, vertical="bottom")
            words = str(value).split() if has_header and number == 1 else [str(value)]
            widths[column] = max([widths.get(column, _WIDTHS[0]), *map(len, words)])
    for column, width in widths.items():
        sheet.column_dimensions[get_column_letter(column)].width = min(width, _WIDTHS[1]) + 3
    sheet.freeze_panes, sheet.print_title_rows = ("A2", "1:1") if has_header else (None, None)
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr = openpyxl.worksheet.properties.PageSetupProperties(fitToPage=len(widths) <= 20)
