"""Rows of cells from delimited text, in any common dialect."""

from __future__ import annotations

import csv
import re
from collections import Counter

from fairopt.formats.text.numbers import is_date, is_number
from fairopt.formats.text.source import Source
from fairopt.formats.text.table import Table
from fairopt.problem.errors import InputError, Place

_SAMPLE = 200  # lines that show the separator
_MOST_LINES_A_ROW = 51
_ALL_QUOTED = re.compile(r'"[^"]*"(?:[,;\t ]"[^"]*")+')
_QUOTED = re.compile(r'"[^"]*"|\{\'.*\}$')
_TRAILING_COMMENT = re.compile(r"(?<=\S)\s+#\s.*")
_DECIMAL_COMMA = re.compile(r"[-+−]?\d+,\d+([eE][-+]?\d+)?")
_NETWORKX_DATA = re.compile(r"\{(?:.*?'(?:weight|sign)': *(?:np\.\w+\()?([^,})]+).*|'.*)?\}$")


def text_table(source: Source) -> Table:
    lines = source.text.split("\n")
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0])
    if declared:
        lines[0] = ""
    delimiter = declared[1] if declared else _delimiter(lines)
    table, number = Table(source.name, [], [], is_spaced=delimiter == " "), 0
    quotes_text = _ALL_QUOTED.fullmatch(lines[0])  # as R does, whose bare NA is then no value
    while number < len(lines):
        line, first = lines[number], number + 1
        number += 1
        if "#" in line and table.is_spaced:
            line = _TRAILING_COMMENT.sub("", line)
        if "}" in line and (table.is_spaced or "{'" in line):
            line = _NETWORKX_DATA.sub(lambda data: data[1] or "1", line)  # {'weight': 2} is 2
        end = _end_of_row(lines, number - 1, delimiter) if '"' in line else None
        if end:
            line, number = "\n".join(lines[number - 1 : end]), end
            cells = _quoted_cells(line, delimiter, Place(source.name, first))
            if quotes_text and "NA" in cells and '"NA"' not in line and line.count('"') >= 2 * _texts(cells):
                cells = ["" if cell == "NA" else cell for cell in cells]
        elif table.is_spaced:
            cells = line.split()
        else:
            cells = list(map(str.strip, line.split(delimiter)))
        if not table.rows:
            table.first_width = len(cells)
        while cells and not cells[-1]:
            cells.pop()
        if not cells:
            continue
        if cells[0][:1] in "#%/" and _is_comment(line):
            if not table.rows:
                text = line.lstrip(" #%/")
                parts = text.split() if table.is_spaced else text.split(delimiter)
                table.comment = [part.strip(' \t"') for part in parts]
            if len(cells) > 1 and (not table.is_spaced or cells[0].strip("#%/")):
                table.commented_rows[first] = cells
        else:
            table.rows.append(cells)
            table.lines.append(first)
    return table.tidied()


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
    if best == "," and spaced and all(_DECIMAL_COMMA.fullmatch(word) for line in words for word in line if "," in word):
        return " "
    if best == "\t" and spaced:
        # Tabs may be mixed with spaces, or be doubled to line the cells up.
        if len({line.strip().count("\t") for line in sample[len(sample) // 4 :]}) > 1 or _has_a_spaced_value(
            sample, words
        ):
            return " "
    return best if 2 * score(best)[0] >= len(sample) > 0 else " "


def _has_a_spaced_value(lines: list[str], words: list[list[str]]) -> bool:
    """As in "a<tab>b 1", where b is an id of the first column too. Or all are numbers, and none is like 1 234."""
    rows = [list(map(str.strip, line.strip().split("\t"))) for line in lines]
    if all(is_number(word) for line in words for word in line):
        return not all(is_number(cell) for cells in rows for cell in cells)
    is_shaped = all(
        len(own) == 3 and len(cells) == 2 and is_number(own[2]) and own[0] == cells[0]
        for own, cells in zip(words, rows)
    )
    return is_shaped and bool({own[0] for own in words} & {own[1] for own in words})
