"""Numbers and signs as people type them, in any locale."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from decimal import Decimal

import numpy as np

from fairopt.problem.arrays import Floats
from fairopt.problem.building.weights import as_float
from fairopt.problem.errors import InputError, quoted

_WORDS_BY_VALUE = {
    "1": "+ true yes y similar positive pos ja oui sí sim wahr vrai verdadero match same",
    "0": "false no n nein non nee não falsch faux falso non-match nonmatch different",
    "-1": "- dissimilar negative neg",
    "inf": "inf +inf infinity",
    "-inf": "-inf -infinity",
}
_WORDS = {word: value for value, words in _WORDS_BY_VALUE.items() for word in words.split()}
_DATE = re.compile(
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4})([ T].*)?|\d\d?:\d\d(:.*| ?[apAP][mM])?", re.ASCII
)
_PLAIN = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d{1,15})?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., '])\d{3}(\1\d{3})*(?!\1)([.,]\d+)?", re.ASCII)
_THREE_DECIMALS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_SPELLINGS = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "’": "'"})


def is_number(cell: str) -> bool:
    text = cell.translate(_SPELLINGS).lower()
    return bool(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text))


def is_date(cell: str) -> bool:
    """Or a time of day."""
    return bool(_DATE.fullmatch(cell))


def is_value(cell: str) -> bool:
    """Whether a cell is a number or a word for a sign."""
    return is_number(cell) or cell.translate(_SPELLINGS).lower() in _WORDS


def parse_floats(cells: Sequence[str], where: Callable[[int], str], *, exact: bool) -> Floats:
    return np.array([as_float(value) for value in parse_values(cells, where, exact=exact)], dtype=np.float64)


def parse_values(cells: Sequence[str], where: Callable[[int], str], *, exact: bool) -> list[Decimal]:
    """The values of some cells that belong together. If `exact`, magnitudes matter, and 1,234 needs to be told apart.

    It is a decimal if another of the cells has a comma that can only be a decimal one.
    """
    texts = [cell.translate(_SPELLINGS).lower() for cell in cells]
    sure = [text for text in texts if _PLAIN.fullmatch(text) and not _THREE_DECIMALS.fullmatch(text)]
    decimal_marks = {mark for mark in ".," if any(mark in text for text in sure)} or {"."}
    values = []
    for at, text in enumerate(texts):
        if text in _WORDS:
            values.append(Decimal(_WORDS[text]))
        elif _PLAIN.fullmatch(text):
            if exact and _THREE_DECIMALS.fullmatch(text) and text[-4] not in decimal_marks:
                raise InputError(
                    f"{quoted(cells[at])} could have three decimals or a thousands separator.",
                    "Write numbers with a decimal point and no separator.",
                    place=where(at),
                )
            values.append(Decimal(text.replace(",", ".")))
        elif grouped := _GROUPED.fullmatch(text):
            values.append(Decimal(text.replace(grouped[1], "").replace(",", ".")))
        else:
            found = f"{quoted(cells[at])} is not a number or a sign" if text else "a value is missing"
            raise InputError(f"{found}.", "Write a number such as 1, -1 or 0.5, or remove the row.", place=where(at))
    return values
