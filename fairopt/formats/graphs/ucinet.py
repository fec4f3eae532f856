"""UCINET's DL files of relations among one set of actors."""

from __future__ import annotations

import re

from fairopt.formats.graphs.listing import Listing, chosen_relation, words_of
from fairopt.formats.options import Options
from fairopt.formats.text.source import Source
from fairopt.problem.building.draft import Draft
from fairopt.problem.errors import InputError, Place, quoted
from fairopt.problem.ids import checked_ids
from fairopt.problem.limits import check_vertex_count

_START = re.compile(r"\s*dl[\s,]+(n[rcm]?\s*[=\s]\s*\d|format\b)", re.IGNORECASE)
_DATA = re.compile(r"\bdata\s*:", re.IGNORECASE)
_LABELS = re.compile(r"\b((?:row|col(?:umn)?|level|matrix)\s+)?labels\s*:", re.IGNORECASE)
_KEYWORD = re.compile(r"\b(format\s*=|labels\s+embedded|diagonal\s*=?\s*(absent|present))", re.IGNORECASE)
_FORMATS = {"fm": "fullmatrix", "el1": "edgelist1", "nl1": "nodelist1", "lh": "lowerhalf", "uh": "upperhalf"}

Lines = list[tuple[int, list[str]]]


def looks_like_dl(source: Source) -> bool:
    return bool(_START.match(source.text[:1_000]))


def read_dl(source: Source, options: Options) -> Draft:
    head, found, body = source.text.partition(match[0]) if (match := _DATA.search(source.text)) else ("", "", "")
    settings = _LABELS.split(head)[0] + " ".join(
        head[keyword.start() :].split("\n")[0] for keyword in _KEYWORD.finditer(head)
    )

    def setting(name: str, default: str = "") -> str:
        given = re.search(rf"\b{name}\s*[=\s]\s*(\w+)", settings, re.IGNORECASE)
        return given[1].lower() if given else default

    layout = _FORMATS.get(name := setting("format", "fullmatrix"), name)
    if (
        not found
        or not re.fullmatch(r"\d{1,18}", setting("n"), re.ASCII)
        or not re.fullmatch(r"[1-9]\d{0,2}", setting("nm", "1"))
    ):
        raise InputError("a DL file needs N= and DATA:.", "Export one set of actors so.", place=Place(source.name, 1))
    if layout not in _FORMATS.values():
        raise InputError(
            f"the DL format {quoted(layout)} is not read.", f"Use {', '.join(_FORMATS.values())}.", place=source.name
        )
    n = int(setting("n"))
    check_vertex_count(n, f"{source.name}, line 1")
    numbered = enumerate(body.split("\n"), head.count("\n") + found.count("\n") + 1)
    lines = [(number, words) for number, text in numbered if (words := words_of(text, commas=True))]
    labels, listing, count = _labels(head, "row", n, source.name), Listing(source), int(setting("nm", "1"))
    relations = _labels(head, "level matrix", count, source.name) or [str(k + 1) for k in range(count)]
    chosen = chosen_relation(relations, options.sheet, source.name)
    embedded = bool(re.search(r"labels\s+embedded", head, re.IGNORECASE))
    if layout.endswith("list1"):
        labels = _read_lists(listing, lines, n, labels, embedded, layout == "edgelist1", (chosen, count))
    else:
        diagonal = setting("diagonal") != "absent"
        cells = [(line, word) for line, own in lines for word in own if word != "!"]
        entries = (n * (n - 1) if layout == "fullmatrix" else n * (n - 1) // 2) + n * diagonal
        if len(cells) != count * (each := entries + 2 * n * embedded):
            line = lines[-1][0] if lines else 1
            raise listing.error(
                line, f"the matrix should have {entries:,} values.", "Get the whole file, or correct N."
            )
        sides = (labels, _labels(head, "col column", n, source.name))
        labels = _read_matrix(listing, cells[chosen * each :][:each], n, None if embedded else sides, layout, diagonal)
    unnamed = (str(v + 1) for v in range(len(labels), n))
    return listing.draft(checked_ids([*labels, *unnamed], n, source.name), options.meaning)


def _labels(head: str, kinds: str, count: int, name: str) -> list[str]:
    """Labels of no kind are those of the rows."""
    pieces = _LABELS.split(head)
    for kind, text in zip(pieces[1::2], pieces[2::2]):
        if (kind or "row").strip().lower() in kinds.split():
            labels = words_of(_KEYWORD.split(text)[0], commas=True)
            if len(labels) != count:  # one a line may have spaces
                labels = [line.strip().strip('"') for line in _KEYWORD.split(text)[0].split("\n") if line.strip()]
            if len(labels) != count:
                raise InputError(
                    f"it needs {count} labels, as its first line says.", "Put those with spaces in quotes.", place=name
                )
            return labels
    return []


def _read_lists(
    listing: Listing, lines: Lines, n: int, labels: list[str], embedded: bool, of_pairs: bool, relation: tuple[int, int]
) -> list[str]:
    """Of the chosen relation among so many, which ! divides. Returns the labels, with those that the data brought."""
    position, labels = {label.casefold(): v for v, label in enumerate(labels)}, list(labels)

    def vertex(line: int, word: str) -> int:
        if not embedded:
            return listing.vertex(line, word, n)
        if position.setdefault(word.casefold(), len(labels)) == len(labels):
            labels.append(word)
        if len(labels) > n:
            raise listing.error(line, f"{quoted(word)} is one label more than N={n}.", "Correct one of the two.")
        return position[word.casefold()]

    (chosen, count), current = relation, 0
    for line, words in lines:
        if words == ["!"]:
            current += 1
            continue
        first = vertex(line, words[0])
        if of_pairs and len(words) > 3:
            raise listing.error(line, "an edge list has two vertices and a value a line.", "Remove the rest.")
        for word in words[1 : 2 if of_pairs else None]:
            second = vertex(line, word)
            if current == chosen:
                listing.add(line, first, second, words[2] if of_pairs and words[2:] else "1")
    if lines and current + (lines[-1][1] != ["!"]) != count:
        raise listing.error(
            lines[-1][0], f"NM says {count} relation(s).", "Put a line with ! between them, or correct it."
        )
    return labels


def _read_matrix(
    listing: Listing,
    words: list[tuple[int, str]],
    n: int,
    sides: tuple[list[str], list[str]] | None,
    layout: str,
    diagonal: bool,
) -> list[str]:
    """`sides` has the labels of the rows and of the columns, unless they are embedded. Returns the rows'."""
    following, cells = iter(words), []
    rows, columns = sides or ([], [next(following)[1] for _ in range(n)])
    for row in range(n):
        rows += [] if sides else [next(following)[1]]
        span = range(row if layout == "upperhalf" else 0, row + 1 if layout == "lowerhalf" else n)
        cells += [(row, column, *next(following)) for column in span if diagonal or column != row]
    rows, columns = rows or columns, columns or rows
    position = {label.casefold(): v for v, label in enumerate(rows)}
    if sorted(label.casefold() for label in columns) != sorted(label.casefold() for label in rows):
        raise listing.error(
            words[0][0], "the rows and the columns have different labels.", "Give both the same actors."
        )
    for row, column, line, value in cells:
        listing.add(line, row, column if rows == columns else position[columns[column].casefold()], value, "cell")
    return rows
