"""Rows of text cells, from delimited text in any common dialect."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from fairopt.formats.text import vocabulary
from fairopt.formats.text.numbers import is_date, is_number
from fairopt.formats.text.source import Source
from fairopt.problem.errors import InputError, Place, quoted

_SAMPLE = 200
_MOST_LINES_A_ROW = 51
_FEWEST_ABOVE_A_FOOTER = 2  # rows
_REMARK = re.compile(r":|\d+ \w|(\S+ ){4}")  # a colon, a count, or more words than a name has
_ALL_QUOTED = re.compile(r'"[^"]*"(?:[,;\t ]"[^"]*")+')
_QUOTED = re.compile(r'"[^"]*"')
_DECIMAL_COMMA = re.compile(r"[-+−]?\d+,\d+([eE][-+]?\d+)?")
_NETWORKX_DATA = re.compile(r"\{(?:\}|'(?:weight|sign)': *([^,}]+)\})$")


@dataclass
class Table:
    """No row is blank or ends in empty cells. `lines` gives each row's number in the file."""

    name: str
    rows: list[list[str]]
    lines: list[int]
    notes: list[str] = field(default_factory=list)
    doubtful: dict[int, list[str]] = field(default_factory=dict)  # by line: comments that could be rows
    unit: str = "line"
    remarks: dict[int, list[str]] = field(default_factory=dict)  # by line: other comments of several cells
    comments: list[list[str]] = field(default_factory=list)  # the cells of those above the first row
    is_spaced: bool = False  # whether white space divides the cells
    has_header: bool | None = None  # where the format says
    offset: int = 0  # the empty columns that were removed on the left
    beside: dict[str, Mapping[str, str]] = field(default_factory=dict)  # the columns taken out of a grid, by row label

    def where(self, row: int) -> str:
        return Place(self.name, self.lines[row], self.unit)

    @property
    def width(self) -> int:
        """The most common number of cells; the larger on a tie."""
        widths = Counter(map(len, self.rows[:_SAMPLE]))
        return max(widths, key=lambda width: (widths[width], width), default=0)

    def skip(self, count: int, why: str = "") -> None:
        """Drop leading rows, with a note if there is a `why`."""
        if count and why:
            more = f" and {count - 1} more" if count > 1 else ""
            self.notes.append(f"{self.where(0)}: {quoted(' '.join(self.rows[0]).strip())}{more} read as {why}")
        del self.rows[:count], self.lines[:count]

    def skip_titles(self) -> None:
        """A title is a lone cell above wider rows."""
        if self.width > 1:
            self.skip(next(row for row, cells in enumerate(self.rows) if len(cells) > 1), "a title")

    def drop_footer(self, names: Collection[str] = ()) -> None:
        """Rows of totals, and lone remarks under wider rows. Their first word is nowhere else, nor among `names`."""
        while len(self.rows) > _FEWEST_ABOVE_A_FOOTER:
            label, *rest = filter(None, self.rows[-1])
            is_total = vocabulary.key(label) in vocabulary.TOTALS and all(
                is_number(cell) or vocabulary.key(cell) in vocabulary.TOTALS for cell in rest
            )
            is_remark = not rest and self.width > 1 and bool(_REMARK.search(label))
            if not (is_total or is_remark) or label in names or any(label in cells for cells in self.rows[:-1]):
                return
            self.notes.append(f"{self.where(-1)}: {quoted(label)} read as {'totals' if is_total else 'a remark'}")
            del self.rows[-1], self.lines[-1]

    def columns(self, count: int) -> list[list[str]]:
        return [[cells[c] if c < len(cells) else "" for cells in self.rows] for c in range(count)]

    def drop_empty_columns(self) -> None:
        """Spacer columns, which are empty from the header down."""
        gaps = [c for c in range(self.width) if not any(cells[c] for cells in self.rows if 1 < len(cells) > c)]
        if gaps and self.width > 1:
            self.rows = [[cell for c, cell in enumerate(cells) if cell or c not in gaps] for cells in self.rows]

    def settle_comments(self, ids: Collection[str]) -> None:
        """`#tag,b` is a row if `#tag` is known as an id, and a comment otherwise."""
        rows = {line: cells for line, cells in (self.doubtful | self.remarks).items() if cells[0] in ids}
        comments = [line for line, cells in self.doubtful.items() if line not in rows and len(cells) == self.width]
        if rows:
            self.notes.append(f"{self.name}, line {min(rows)}: {quoted(rows[min(rows)][0])} is an id, not a comment")
            rows.update(zip(self.lines, self.rows))
            self.lines = sorted(rows)
            self.rows = [rows[line] for line in self.lines]
        if comments:
            self.notes.append(
                f"{self.name}: {len(comments)} line(s) from line {comments[0]} on were read as comments; "
                "put an id that starts with # or % in double quotes"
            )
        self.doubtful, self.remarks = {}, {}


def tidy(table: Table) -> Table:
    """Remove empty columns on the left, as where a sheet's table starts at B2."""
    while table.rows and not any(cells[0] for cells in table.rows):
        table.rows = [cells[1:] for cells in table.rows]
        table.offset += 1
    return table


def text_table(source: Source) -> Table:
    lines, table = source.text.split("\n"), Table(source.name, [], [])
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0])
    if declared:
        lines[0] = ""
    delimiter = declared[1] if declared else _delimiter(lines)
    number, table.is_spaced = 0, delimiter == " "
    quotes_all_text = bool(_ALL_QUOTED.fullmatch(lines[0]))  # as R does, whose bare NA is then no value
    while number < len(lines):
        line, first = lines[number], number + 1
        number += 1
        end = _end_of_row(lines, number - 1, delimiter) if '"' in line else None
        if end:
            line, number = "\n".join(lines[number - 1 : end]), end
            cells = _quoted_cells(line, delimiter, Place(source.name, first))
            if quotes_all_text and "NA" in cells and '"NA"' not in line and line.count('"') >= 2 * _texts(cells):
                cells = ["" if cell == "NA" else cell for cell in cells]
        elif delimiter == " ":
            cells = _spaced(line).split()
        else:
            cells = [cell.strip() for cell in line.split(delimiter)]
        while cells and not cells[-1]:
            cells.pop()
        if not cells:
            continue
        if cells[0][:1] in "#%/" and _is_comment(line):
            if not table.rows:
                text = line.lstrip(" #%/")
                parts = text.split() if table.is_spaced else text.split(delimiter)
                table.comments.append([part.strip().strip('"') for part in parts])
            if len(cells) > 1 and re.match(r"[#%][^\s#%]", cells[0]):
                table.doubtful[first] = cells
            elif len(cells) > 1 and not table.is_spaced:
                table.remarks[first] = cells
        else:
            table.rows.append(cells)
            table.lines.append(first)
    return tidy(table)


def _end_of_row(lines: list[str], start: int, delimiter: str) -> int | None:
    """Where a row with quotes ends, as a cell may have line breaks. None for a comment whose quotes make no cells."""
    text, end = lines[start], start + 1
    while _opens_quote(text, delimiter) and end < min(len(lines), start + _MOST_LINES_A_ROW):
        text, end = f"{text}\n{lines[end]}", end + 1
    if not _is_comment(text):
        return end
    mark = re.escape(delimiter)
    cell = rf'(?: *"(?:[^"]|"")*+" *|[^"\n{mark}]*+)'
    return end if re.fullmatch(rf"{cell}(?:{mark}{cell})*+", text) else None


def _texts(cells: list[str]) -> int:
    return sum(cell not in ("", "NA", "TRUE", "FALSE") and not (is_number(cell) or is_date(cell)) for cell in cells)


def _is_comment(line: str) -> bool:
    return line.lstrip(" ").startswith(("#", "%", "// "))


def _spaced(line: str) -> str:
    """Without a trailing comment, and with networkx's `{'weight': 2}` as the number."""
    if "#" in line:
        line = re.split(r"(?<=\S)\s+#\s", line, maxsplit=1)[0]
    return _NETWORKX_DATA.sub(lambda match: match[1] or "1", line) if line.endswith("}") else line


def _opens_quote(line: str, delimiter: str) -> bool:
    return line.count('"') % 2 == 1 and bool(re.search(rf'(^|{re.escape(delimiter)})\s*"([^"]|"")*$', line))


def _quoted_cells(line: str, delimiter: str, where: str) -> list[str]:
    if _opens_quote(line, delimiter):
        raise InputError("a double quote is never closed.", "Close it, or remove it.", place=where)
    try:
        text = line.replace("\t", " ").strip() if delimiter == " " else line
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except (csv.Error, ValueError, TypeError) as error:
        raise InputError(f"cannot split this line into cells ({error}).", "Check its quotes.", place=where) from None
    return [cell[2:-1] if re.fullmatch(r'="[^"]*"', cell) else cell.strip() for cell in cells]  # ="007" keeps zeros


def _delimiter(lines: list[str]) -> str:
    """The mark that most lines hold, outside quotes; or " " for any run of white space."""
    sample = []
    for line in lines:
        if line.strip() and not _is_comment(line):
            sample.append(_QUOTED.sub("q", line[:100_000]))
            if len(sample) == _SAMPLE:
                break
    sample = sample or [line for line in lines[:_SAMPLE] if line.strip()]
    words = [line.split() for line in sample]
    spaced = len({len(line) for line in words[len(words) // 4 :]}) == 1 and len(words[-1]) > 1

    def score(mark: str) -> tuple[int, int]:
        counts = [line.count(mark) for line in sample if mark in line]
        return len(counts), max(Counter(counts).values(), default=0) if mark in ",|" else len(counts)

    best = max("\t;,|", key=score)
    held = score(best)[0]
    if best == "," and spaced and all(_DECIMAL_COMMA.fullmatch(word) for line in words for word in line if "," in word):
        return " "
    if best == "\t" and spaced and len({line.strip().count("\t") for line in sample[len(sample) // 4 :]}) > 1:
        return " "  # tabs and spaces mixed, or tabs doubled to line up
    if best == "\t" and spaced and _has_a_spaced_value(sample, words):
        return " "
    return best if 2 * held >= len(sample) and held else " "


def _has_a_spaced_value(lines: list[str], words: list[list[str]]) -> bool:
    """As in "a<tab>b 1", where b is an id of the first column too. Or all are numbers, and none is like 1 234."""
    rows = [[cell.strip() for cell in line.strip().split("\t")] for line in lines]
    if all(is_number(word) for line in words for word in line):
        return not all(is_number(cell) for cells in rows for cell in cells)
    is_shaped = all(
        len(own) == 3 and len(cells) == 2 and is_number(own[2]) and own[0] == cells[0]
        for own, cells in zip(words, rows)
    )
    return is_shaped and bool({own[0] for own in words} & {own[1] for own in words})
