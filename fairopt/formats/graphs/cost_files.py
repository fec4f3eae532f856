"""The inputs of weighted cluster editing and multicut solvers. Their values are costs, which always count."""

from __future__ import annotations

import re
from dataclasses import replace

from fairopt.formats.graphs.listing import Listing, numbered_lines, words_of
from fairopt.formats.options import Options
from fairopt.formats.text.source import Source
from fairopt.problem.building.draft import Draft
from fairopt.problem.errors import Place, quoted
from fairopt.problem.ids import checked_ids, numbered
from fairopt.problem.limits import check_vertex_count

_COUNT = re.compile(r"\s*(\d{1,9})[ \t]*\n", re.ASCII)
_MULTICUT = re.compile(r"(\s*[c#%]\s.*\n)*\s*MULTICUT\b")


def looks_like_cm(source: Source) -> bool:
    """After n and as many lines of names come n − 1 values, and then one fewer."""
    if not (count := _COUNT.match(source.text[:100])):
        return False
    n, widths = int(count[1]), [len(line.split()) for _, line in numbered_lines(source)]
    has_names = widths[1 : n + 1].count(1) > 1 or len(widths) == 2 * n
    return source.suffix == ".cm" or (n > 2 and has_names and widths[n + 1 : n + 3] == [n - 1, n - 2])


def read_cm(source: Source, options: Options) -> Draft:
    """Böcker's cost matrix: n, a line with each vertex's name, and the rows of the upper triangle."""
    listing, count = Listing(source), _COUNT.match(source.text[:100])
    if not count:
        raise listing.error(1, "a cost matrix starts with its number of vertices.", "Add that line.")
    n, (header, *lines) = int(count[1]), numbered_lines(source)
    check_vertex_count(n, Place(source.name, header[0]))
    if len(lines) != 2 * n - 1:
        cause = f"{n:,} vertices need {2 * n - 1:,} lines of names and values, and there are {len(lines):,}."
        raise listing.error(header[0], cause, "Get the whole file, or correct that number.")
    for u, (line, text) in enumerate(lines[n:]):
        if len(values := text.split()) != n - 1 - u:
            raise listing.error(line, f"expected {n - 1 - u} values, and found {len(values)}.", "Correct the row.")
        for v, value in enumerate(values, u + 1):
            listing.add(line, u, v, value, "edge")
    ids = checked_ids((name for _, name in lines[:n]), n, source.name)
    return replace(listing.draft(ids, replace(options.meaning, weighted=True)), refusal=None)


def looks_like_multicut(source: Source) -> bool:
    return bool(_MULTICUT.match(source.text[:10_000]))


def read_multicut(source: Source, options: Options) -> Draft:
    """MULTICUT, and then `u v cost` with vertices from 0. Repeats add up, and a pair that is absent is neutral."""
    listing, n = Listing(source), 0
    header, *lines = [(line, text) for line, text in numbered_lines(source) if text[0] not in "c#"] or [(1, "")]
    if header[1] != "MULTICUT":
        raise listing.error(header[0], "a multicut file starts with the word MULTICUT alone.", "Correct that line.")
    for line, text in lines:
        words = words_of(text, commas=True)
        if len(words) != 3 or not all(re.fullmatch(r"\d{1,18}", word, re.ASCII) for word in words[:2]):
            raise listing.error(line, f"{quoted(text)} is not an edge.", "Give two numbers from 0, and a cost.")
        u, v = int(words[0]), int(words[1])
        n = max(n, u + 1, v + 1)
        check_vertex_count(n, Place(source.name, line))
        listing.add(line, u, v, words[2], "edge")
    meaning = options.meaning
    is_neutral = not (meaning.says_dissimilar or meaning.wants_network)
    meaning = replace(meaning, weighted=True, neutral=is_neutral, merge=meaning.merge or "sum")
    draft = listing.draft(numbered(n), meaning)
    draft.named, draft.refusal = False, None
    if is_neutral:
        draft.notes.append(f"{source.name}: as in any multicut problem, a pair that is not listed is neutral")
    return draft
