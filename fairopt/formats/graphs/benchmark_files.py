"""The files of two benchmark libraries: PACE 2021 cluster editing, and CP-Lib clique partitioning."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from fairopt.formats.options import Options
from fairopt.formats.text.source import Source
from fairopt.problem.building.draft import Draft, draft_from_pairs
from fairopt.problem.building.network import UNDIRECTED
from fairopt.problem.errors import InputError, OptionError, Place, Way, quoted
from fairopt.problem.ids import numbered
from fairopt.problem.limits import MAX_WEIGHT, check_vertex_count
from fairopt.problem.messages import named, setting
from fairopt.problem.questions import Question

_PACE_HEADER = re.compile(r"^[ \t]*p[ \t]+cep\b", re.MULTILINE)
_CPLIB_START = re.compile(r"\s*\d+[ \t]*(\n[-+\d\s]*)?", re.ASCII)
_INTEGER = re.compile(r"[-+]?\d{1,18}", re.ASCII)


def looks_like_pace(source: Source) -> bool:
    return source.suffix == ".gr" or bool(_PACE_HEADER.search(source.text[:100_000]))


def looks_like_cplib(source: Source) -> bool:
    """A number alone on the first line, then integers. So is an edge list under a count, if its rows are pairs."""
    if not _CPLIB_START.fullmatch(source.text[:100_000]):
        return False
    widths = [len(line.split()) for line in source.text[:100_000].split("\n") if line.strip()]
    if len(widths) > 2 and widths == list(range(1, len(widths) + 1)) and int(source.text[:100].split()[0]) < 2:
        return False  # a lower triangle, which starts with its diagonal
    if len(widths) > 2 and set(widths[1:]) in ({2}, {3}):
        n = int(source.text[:100].split()[0])
        if len(source.text.split()) - 1 not in (n * (n - 1) // 2, n * (n + 1) // 2):
            return False
        raise Question(
            "a lone number could start a CP-Lib file, or count the vertices of an edge list.",
            [Way({"format": name}) for name in ("cplib", "edges")],
            place=Place(source.name, 1),
        )
    return {str(width) for width in widths[1:-1]} != {source.text[:100].split()[0]}  # or else a square follows


def read_pace(source: Source, options: Options) -> Draft:
    """`p cep n m`, then m edges between the vertices 1 to n. Lines that start with c are comments."""
    lines = [(number, line.split()) for number, line in enumerate(source.text.split("\n"), 1)]
    lines = [(number, words) for number, words in lines if words and words[0][0] not in "c#"] or [(1, [])]
    (number, header), edges = lines[0], lines[1:]
    if header[:2] != ["p", "cep"] or len(header) != 4 or not all(map(_INTEGER.fullmatch, header[2:])):
        raise InputError(
            "a PACE file starts with 'p cep VERTICES EDGES'.", "Add that line.", place=Place(source.name, number)
        )
    n = int(header[2])
    check_vertex_count(n, Place(source.name, number))
    position = {str(v + 1): v for v in range(n)}
    ends = np.array([[position.get(word, -1) for word in words] if len(words) == 2 else [-1, -1] for _, words in edges])
    for row, _ in np.argwhere(ends.reshape(-1, 2) < 0)[:1]:
        found = quoted(" ".join(edges[row][1]))
        raise InputError(
            f"{found} is not an edge.", f"Give two numbers from 1 to {n}.", place=Place(source.name, edges[row][0])
        )
    if len(edges) != int(header[3]):
        raise InputError(
            f"the header promises {header[3]} edges, and {len(edges)} follow.",
            "Get the whole file, or correct the header.",
            place=Place(source.name, number),
        )
    first, second = ends.reshape(-1, 2).astype(np.int64).T
    return draft_from_pairs(
        list(position), first, second, np.ones_like(first), options.meaning, str, source.name, UNDIRECTED
    )


def read_cplib(source: Source, options: Options) -> Draft:
    """n, then a triangle of weights, perhaps with its diagonal. They always count, and the vertices are 1 to n."""
    numbers: list[int] = []
    for line_number, line in enumerate(source.text.split("\n"), 1):
        for word in line.split():
            if not _INTEGER.fullmatch(word) or (numbers and abs(int(word)) > MAX_WEIGHT):
                raise InputError(
                    f"{quoted(word)} is not an integer of at most {MAX_WEIGHT:,}.",
                    "Scale the weights to such integers.",
                    place=Place(source.name, line_number),
                )
            numbers.append(int(word))
            if len(numbers) == 1:
                check_vertex_count(numbers[0], Place(source.name, line_number))
    n = numbers[0] if numbers else 0
    check_vertex_count(n, source.name)
    values, notes = np.array(numbers[1:], dtype=np.int64), []
    has_diagonal = len(values) == n * (n + 1) // 2
    widths = [len(words) for line in source.text.split("\n") if (words := line.split())][1:]
    is_lower = len(widths) > 1 and widths == list(range(1, n + has_diagonal))
    first, second = np.tril_indices(n, has_diagonal - 1) if is_lower else np.triu_indices(n, 1 - has_diagonal)
    if len(values) != len(first) or values[first == second].any():
        raise OptionError(
            f"a CP-Lib file of {n} vertices has {n * (n - 1) // 2} weights, and perhaps a diagonal of zeros. This "
            f"has {len(values)} numbers.",
            f"Get the whole file, or name another {named('format')}.",
            place=Place(source.name, 1),
        )
    if has_diagonal and not options.meaning.shifts:
        first, second, values = (own[first != second] for own in (first, second, values))
        notes.append(
            f"{source.name}: a weight above zero was read as similar. Some solvers' files have the opposite sign, "
            f"and need {setting(distances=True, threshold=0)}"
        )
    ids, meaning = numbered(n, 1), replace(options.meaning, weighted=True)
    draft = draft_from_pairs(ids, first, second, values, meaning, lambda _: source.name, source.name, UNDIRECTED)
    return draft if meaning.shifts or meaning.wants_network else Draft(ids, draft.weights, draft.unlisted, notes)
