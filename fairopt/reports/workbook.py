"""A result as a workbook."""

from __future__ import annotations

import io
import json
import re
import zipfile
from collections.abc import Iterable, Mapping, Sequence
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
from fairopt.problem.terms import Terms
from fairopt.reports.group_table import group_order, in_order, measures_of, terms_of

_MOST_COLUMNS, _LONGEST_CELL = 16_384, 30_000  # of a sheet, and in characters
_MOST_GRID_CELLS = 100_000  # A larger grid of names is mostly blank, and grows as n².
_WIDTHS = (8, 40)
_PLAIN_NUMBER = re.compile(
    r"-?(0|[1-9]\d{0,8})(\.\d{0,5}[1-9])?", re.ASCII
)  # which a spreadsheet shows as it was typed
OVERVIEW = "overview"
Rows = Sequence[Sequence[Any]]


def workbook(result: Result, folder: Path, names_only: bool) -> bytes:
    if not names_only:
        return book_of(sheets_of(result, folder))
    terms = terms_of(result.instance)
    return book_of(
        {results.NAMES_SHEET: upright([[title, *with_names(ids, terms)] for title, *ids in _groups(result)])}
    )


def _groups(result: Result) -> Rows:
    """Each has its title, and then its ids."""
    titles, terms = result.titles, terms_of(result.instance)
    return [[titles[label], *in_order(result.clusters[label], terms)] for label in group_order(result, terms)]


def with_names(ids: Sequence[str], terms: Terms) -> list[str]:
    """An id that is only a number stays beside its name, so that the sheet can be read again."""
    return [name if vertex in (name := terms.name(vertex)) else f"{name} ({vertex})" for vertex in ids]


def book_of(sheets: Mapping[str, Rows]) -> bytes:
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        _fill(book.create_sheet(title), rows, has_header=title not in ("summary", results.BY_GROUP_SHEET))
        if title in (results.RUN_SHEET, results.PROJECT_SHEET):
            book[title].sheet_state = "hidden"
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


def upright(rows: Rows) -> Rows:
    """A column for each group, or a list where the groups are too many or too unequal for that."""
    if len(rows) > _MOST_COLUMNS or len(rows) * max(map(len, rows)) > _MOST_GRID_CELLS:
        return [NAMES_HEADER, *((title, name) for title, *names in rows for name in names)]
    return list(zip_longest(*rows))


def sheets_of(result: Result, folder: Path) -> dict[str, Rows]:
    instance, titles, groups = result.instance, result.titles, _groups(result)
    fits = max(map(len, groups)) <= _MOST_COLUMNS
    sheets: dict[str, Rows] = {
        results.CLUSTERS_SHEET: [RESULT_HEADER, *result.to_rows()],
        "summary": result.summary(),
        results.BY_GROUP_SHEET: groups if fits else [(title, vertex) for title, *ids in groups for vertex in ids],
        OVERVIEW: overview(result, Terms()),
    }
    if instance.columns.keys() - {"color"}:
        own = {title: cells for title, cells in instance.columns.items() if any(cells)}
        first = next((title for title, cells in own.items() if cells == instance.ids), "id")
        own.pop(first, None)
        header = [first, "New group" if "group" in map(str.casefold, own) else "Group", *own]
        columns = (instance.ids, (titles[label] for label in result.labels), *map(as_typed, own.values()))
        sheets[results.PEOPLE_SHEET] = [header, *zip(*columns)]
    if any(rule.given() for rule in result.problem.others):  # otherwise programs expect the clusters first
        sheets = {OVERVIEW: sheets[OVERVIEW]} | sheets
    return sheets | {results.RUN_SHEET: in_pieces(results.result_document(result, folder))}


def overview(result: Result, terms: Terms) -> Rows:
    measures, titles = measures_of(result, terms), result.titles
    return [
        [terms.group.capitalize(), *(f"{own.heading}: {own.name}" if own.heading else own.name for own in measures)],
        *zip((titles[label] for label in group_order(result, terms)), *(own.values for own in measures)),
    ]


def as_typed(cells: Iterable[str]) -> list[float | str | None]:
    return [float(cell) if _PLAIN_NUMBER.fullmatch(cell) else cell or None for cell in cells]


def in_pieces(document: Mapping[str, Any]) -> Rows:
    """A hidden sheet, from which `stored_text` gets the document back."""
    text = json.dumps(document)
    pieces = ([f"|{text[at : at + _LONGEST_CELL]}|"] for at in range(0, len(text), _LONGEST_CELL))
    return [["For fairopt. Leave it as it is."], *pieces]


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
