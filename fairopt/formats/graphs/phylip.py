"""PHYLIP's matrices, which mothur writes too: n, and then each item's name and values, on one line or several."""

from __future__ import annotations

import re

from fairopt.formats.graphs.listing import numbered_lines
from fairopt.formats.text.numbers import is_number
from fairopt.formats.text.source import Source
from fairopt.formats.text.table import Table
from fairopt.problem.errors import InputError, Place

_START = re.compile(r"\s*([3-9]|[1-9]\d{1,8})[ \t]*\n")


def phylip_table(source: Source) -> Table | None:
    """A name and its values on each row, if the file has this form. A name may have spaces."""
    if not (start := _START.match(source.text[:100])):
        return None
    n, (header, *lines) = int(start[1]), numbered_lines(source)
    texts, table = source.text.split("\n"), Table(source.name, [], [], has_header=False, is_spaced=True)
    for number, line in lines:
        words = line.split()
        if len(lines) > n and table.rows and texts[number - 1][0].isspace() and is_number(words[0]):
            table.rows[-1] += words
        else:
            table.rows.append(words)
            table.lines.append(number)
    count = len(table.rows)
    if count < 3:
        return None
    # The numbers of values: a square, a lower triangle with its diagonal and without, and an upper one without.
    for sizes in ([count] * count, range(1, count + 1), range(count), range(count - 1, -1, -1)):
        rows = [
            [" ".join(words[: len(words) - size]), *words[len(words) - size :]]
            for words, size in zip(table.rows, sizes)
        ]
        are_whole = all(len(words) > size for words, size in zip(table.rows, sizes))
        are_values = all(is_number(cell) for cells in rows for cell in cells[1:2])
        is_regular = len({len(words) - size for words, size in zip(table.rows, sizes)}) == 1
        has_names = len({cells[0] for cells in rows}) == count and (is_regular or not is_number(table.rows[0][0]))
        if are_whole and are_values and has_names and (is_regular or count == n > 3):
            if count != n:
                cause = f"it promises {n:,} items, and has {count:,}."
                raise InputError(cause, "Get the whole file, or correct that.", place=Place(source.name, header[0]))
            table.rows = rows
            return table
    return None
