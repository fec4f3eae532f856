"""Tables from an xlsx workbook."""

from __future__ import annotations

import io
import re
import unicodedata
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from fairopt.formats.text.source import Source, unpacked_limit
from fairopt.formats.text.table import Table, trimmed
from fairopt.problem.errors import InputError, Place, Way, listed, quoted
from fairopt.problem.messages import named
from fairopt.problem.questions import Question

_GRAPH_SHEETS = {"edges", "pairs", "links", "matrix", "graph", "features", "network", "edge list"}
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d+):[A-Z]+(\d+)"')
_COLOR_SHEETS = {"nodes", "vertices", "colors", "colours", "people", "groups", "attributes"}


class Workbook:
    def __init__(self, source: Source, *, verbatim: bool = False) -> None:
        """With `verbatim`, cells keep their outer spaces and their Unicode form, and no row is a comment."""
        import openpyxl

        self.name, self._is_verbatim = source.name, verbatim
        try:
            archive = zipfile.ZipFile(io.BytesIO(source.data))
            if sum(item.file_size for item in archive.infolist()) > unpacked_limit(len(source.data)):
                raise ValueError("it unpacks to far more than a workbook does")
            if b"purl.oclc.org" in archive.read("_rels/.rels"):
                raise ValueError("it is Strict Open XML, and not an ordinary workbook")
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
                values, formulas = (
                    openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=only).worksheets
                    for only in (True, False)
                )
                self.tables = {sheet.title: self._table(sheet, raw) for sheet, raw in zip(values, formulas)}
                self.hidden = {sheet.title for sheet in values if sheet.sheet_state != "visible"}
        except InputError:
            raise
        except Exception as error:  # openpyxl raises whatever its parsers do
            raise InputError(
                f"cannot read it as a workbook ({error!s:.80}).", "Save it as .xlsx.", place=self.name
            ) from None

    def graph_table(self, sheet: str | None) -> Table:
        return self.table(sheet, _GRAPH_SHEETS, _COLOR_SHEETS, "sheet")

    def color_table(self, sheet: str | None) -> Table:
        return self.table(sheet, _COLOR_SHEETS, _GRAPH_SHEETS, "color_sheet")

    @property
    def has_colors(self) -> bool:
        return len(self.tables) > 1 and any(title.strip().casefold() in _COLOR_SHEETS for title in self.tables)

    def table(self, sheet: str | None, usual: Collection[str], others: Collection[str] = (), option: str = "") -> Table:
        """The sheet that `option` names; or else the one with a `usual` title, or the only one that is left."""
        keys = {title: title.strip().casefold() for title in self.tables}
        filled = [title for title, table in self.tables.items() if table.rows and title not in self.hidden]
        wide = [title for title in filled if self.tables[title].width > 1] or filled
        unclaimed = [title for title in wide if keys[title] not in others]
        chosen = [title for title in wide if keys[title] in usual] or unclaimed or wide
        if sheet is not None:
            chosen = [title for title, key in keys.items() if key == sheet.strip().casefold()]
        if len(chosen) != 1:
            problem = "cannot tell which sheet to read" if sheet is None else f"there is no sheet {quoted(sheet)}"
            ways = [Way({option: title}) for title in chosen or filled if option]
            otherwise = "" if option else f"Call the right one {listed(usual)}."
            raise Question(f"{problem}. It has {listed(self.tables)}.", ways, otherwise, place=self.name)
        table = refuse_errors(self.tables[chosen[0]])
        if len(self.tables) == 1 or sheet is not None or not option:
            return table
        return replace(
            table, notes=[f"{self.name}: read the sheet {quoted(chosen[0])}; {named(option)} chooses another"]
        )

    def _table(self, sheet: Any, formulas: Any) -> Table:
        table = Table(Place(self.name, sheet=sheet.title), [], [], unit="row")
        sheet.reset_dimensions()  # some programs declare a wrong or a huge range
        formulas.reset_dimensions()
        merged, above = _merged_cells(sheet), dict[int, list[str]]()
        for number, (row, raw) in enumerate(zip(sheet.iter_rows(), formulas.iter_rows()), 1):
            cells = [_text(cell) for cell in row]
            if not self._is_verbatim:
                cells = [unicodedata.normalize("NFC", cell).strip() for cell in cells]
            for cell, formula in zip(row, raw):
                if cell.data_type == "e" or (cell.value is None and formula.data_type == "f" and cell.data_type == "n"):
                    cells[formula.column - 1] = cell.value or "#UNCALCULATED!"
            above[number] = trimmed(cells)
            for c, first, last in merged.pop(number, ()):
                if cells and c < len(above[first]):
                    cells += [""] * (c + 1 - len(cells))
                    cells[c] = above[first][c]
                if number < last:
                    merged[number + 1].append((c, first, last))
            if cells and (self._is_verbatim or len(cells) > 1 or not cells[0].startswith("# ")):
                table.rows.append(trimmed(cells))
                table.lines.append(number)
        return table.tidied()


def _merged_cells(sheet: Any) -> defaultdict[int, list[tuple[int, int, int]]]:
    """By its first row: each merged cell's column, first row and last row. Its value is that of all those rows."""
    from openpyxl.utils import column_index_from_string

    found = defaultdict(list)
    with sheet._get_source() as part:  # a sheet that is opened for streaming does not list them
        for letters, first, last in _MERGED.findall(part.read()):
            found[int(first)].append((column_index_from_string(letters.decode()) - 1, int(first), int(last)))
    return found


def refuse_errors(table: Table) -> Table:
    for row, cells in enumerate(table.rows):
        for cell in cells:
            if cell[:1] == "#":
                refuse_error(cell, table.where(row))
    return table


def refuse_error(cell: str, where: str) -> None:
    """A spreadsheet's error value is no id, color or cluster."""
    if re.fullmatch(r"#(N/A|NAME\?|(UNCALCULATED|REF|VALUE|NUM|NULL|DIV/0)!)", cell):
        raise InputError(f"a formula gives {cell}.", "Recalculate or mend it, and save again.", place=where)


def _text(cell: Any) -> str:
    """A cell as it shows: 7 for the float 7.0, and 007 under the format 000."""
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        if value != int(value):
            return f"{value:.15g}"  # the digits that a spreadsheet keeps
        zeros = len(cell.number_format) if re.fullmatch("0+", cell.number_format or "") else 0
        return str(int(value)).zfill(zeros)
    return "" if value is None else str(value)
