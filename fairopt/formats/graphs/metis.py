"""METIS, which KaHIP reads too: `n m [fmt [ncon]]`, and then the neighbors of the vertices 1 to n, line by line."""

from __future__ import annotations

import re
from collections import Counter

from fairopt.formats.graphs.listing import Listing
from fairopt.formats.options import Options
from fairopt.formats.text.source import Source
from fairopt.problem.building.draft import Draft
from fairopt.problem.errors import InputError, Place
from fairopt.problem.ids import numbered
from fairopt.problem.limits import check_vertex_count
from fairopt.problem.messages import named

_HEADER = re.compile(
    r"((?:[ \t]*%.*\n|[ \t]*\n)*)[ \t]*(\d{1,18})[ \t]+(\d{1,18})(?:[ \t]+([01]{1,3})(?:[ \t]+(\d{1,4}))?)?[ \t]*\n",
    re.ASCII,
)


def looks_like_metis(source: Source) -> bool:
    """An edge list may start with two numbers too, so the file must agree with them, or have the name of one."""
    if source.suffix == ".metis":
        return True
    if not (header := _HEADER.match(source.text[:10_000])):
        return False
    n, m, lines = int(header[2]), int(header[3]), source.text.count("\n")
    if source.suffix != ".graph" and not n <= lines <= 2 * n + 100:
        return False
    rows = [words for _, words in _rows(source, header)]
    is_ragged = len({len(words) for words in rows if words}) > 1
    # In an adjacency list, each row starts with a vertex of its own.
    is_adjacency = len({words[0] for words in rows if words}) == len(rows)
    if is_ragged and not is_adjacency and (source.suffix == ".graph" or len(rows) == n != m):
        return True
    try:
        _listing(source)
    except InputError:
        return False
    return True


def _rows(source: Source, header: re.Match[str]) -> list[tuple[int, list[str]]]:
    """A blank line is a vertex with no neighbor, except after the last vertex."""
    lines = enumerate(source.text[header.end() :].split("\n"), header[0].count("\n") + 1)
    rows = [(number, line.split()) for number, line in lines if not line.lstrip().startswith("%")]
    while len(rows) > int(header[2]) and not rows[-1][1]:
        rows.pop()
    return rows


def read_metis(source: Source, options: Options) -> Draft:
    listing, attributes, n = _listing(source)
    draft = listing.draft(numbered(n, 1), options.meaning)
    draft.named, draft.extras = False, attributes
    if attributes:
        draft.notes.append(
            f"{source.name}: the vertices' weights play no part, unless {named('color_column')} names one"
        )
    return draft


def _listing(source: Source) -> tuple[Listing, dict[str, list[str]], int]:
    """Its edges, its vertices' sizes and weights, and n. Each edge must stand at both of its ends."""
    listing, header = Listing(source), _HEADER.match(source.text[:10_000])
    if not header:
        raise listing.error(1, "a METIS file starts with its numbers of vertices and edges.", "Add that line.")
    line, n, m = header[1].count("\n") + 1, int(header[2]), int(header[3])
    check_vertex_count(n, Place(source.name, line))
    has_sizes, has_weights, has_values = (digit == "1" for digit in (header[4] or "").zfill(3))
    titles = ["size"] * has_sizes + [f"weight{k + 1}" for k in range(has_weights * int(header[5] or 1))]
    rows, arcs, lines = _rows(source, header), Counter[tuple[int, int, str]](), {}
    if len(rows) != n:
        raise listing.error(line, f"it promises {n:,} vertices, and has {len(rows):,}.", "Get the whole file.")
    for u, (number, words) in enumerate(rows):
        entries = words[len(titles) :]
        if len(words) < len(titles) or (has_values and len(entries) % 2):
            raise listing.error(number, "a weight is missing.", "Add it, or correct the format code of the header.")
        for word, value in zip(entries[::2], entries[1::2]) if has_values else ((word, "1") for word in entries):
            v, lines[u] = listing.vertex(number, word, n), number
            arcs[u, v, value] += 1
            if u <= v:
                listing.add(number, u, v, value, "edge")
    for (u, v, value), count in arcs.items():
        if arcs[v, u, value] != count:
            cause = f"the edge from {u + 1} to {v + 1} is not on the line of {v + 1} too, with the same weight."
            raise listing.error(lines[u], cause, "List each edge at both of its ends.")
    if m not in (len(listing), arcs.total() / 2):  # some count a loop as half an edge
        raise listing.error(line, f"it promises {m:,} edges, and has {len(listing):,}.", "Correct one of the two.")
    return listing, {title: [words[k] for _, words in rows] for k, title in enumerate(titles)}, n
