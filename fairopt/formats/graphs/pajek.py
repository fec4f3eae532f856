"""Pajek networks. networkx's reader merges vertices of one label and skips lists of arcs, both in silence."""

from __future__ import annotations

import re
from collections import defaultdict

from fairopt.formats.graphs.listing import Listing, chosen_relation, numbered_lines, words_of
from fairopt.formats.options import Options
from fairopt.formats.text.numbers import is_number
from fairopt.formats.text.source import Source
from fairopt.problem.building.draft import Draft
from fairopt.problem.errors import InputError, Place, quoted
from fairopt.problem.limits import check_vertex_count
from fairopt.problem.messages import named

_START = re.compile(r"(\s*%.*\n)*\s*\*(network|vertices)\b", re.IGNORECASE)
_SECTIONS = ("vertices", "edges", "arcs", "edgeslist", "arcslist", "matrix", "network", "partition", "vector")


def looks_like_pajek(source: Source) -> bool:
    return bool(_START.match(re.sub(r"\n\s*\n", "\n", source.text[:10_000])))


def read_pajek(source: Source, options: Options) -> Draft:
    """Vertices go by their labels where all have their own. A partition in a project file is an attribute."""
    file = _File(source)
    for line, text in numbered_lines(source):
        (file.open_section if text.startswith("*") else file.add_line)(line, text)
    file.close_section()
    n, labels, attributes = file.n, file.labels, file.attributes
    if not n:
        raise InputError(
            "it has no line *Vertices N.", f"Add that, or name another {named('format')}.", place=source.name
        )
    keys = [key for key in file.relations if key in file.filled] or ["1"]
    listing = file.relations[
        keys[chosen_relation([file.titles.get(key, key) for key in keys], options.sheet, source.name)]
    ]
    numbers = [str(v + 1) for v in range(n)]
    titled = [labels.get(v, number) for v, number in enumerate(numbers)]
    by_number = sum(number in options.known for number in numbers) > sum(name in options.known for name in titled)
    are_distinct = len(set(titled)) == n
    draft = listing.draft(titled if are_distinct and not by_number else numbers, options.meaning)
    if not are_distinct:
        draft.notes.append(f"{source.name}: some vertices share a label, so all go by their numbers")
    draft.attributes = {name: values for name, values in attributes.items() if len(values) == n}
    return draft


class _File:
    def __init__(self, source: Source) -> None:
        self.relations: dict[str, Listing] = defaultdict(lambda: Listing(source))
        self.titles: dict[str, str] = {}
        self.filled: set[str] = set()
        self.labels: dict[int, str] = {}
        self.attributes: dict[str, list[str]] = {}
        self.n = self.rows = self.last_line = 0
        self.section, self.relation, self.check = "", "1", Listing(source)

    def open_section(self, line: int, text: str) -> None:
        self.close_section()
        words = words_of(text)
        heading, self.last_line = words[0][1:].lower(), line
        if heading not in _SECTIONS or (heading == "network" and self.n):
            raise self.check.error(line, f"cannot use the section {quoted(words[0])}.", "Save one network by itself.")
        if heading in ("partition", "vector"):
            self.section, self.entries = "attribute", self.attributes.setdefault(" ".join(words[1:]) or heading, [])
        elif heading == "vertices" and self.section != "attribute":
            if self.n or len(words) < 2 or not re.fullmatch(r"\d{1,18}", words[1], re.ASCII):
                raise self.check.error(
                    line, "a network has one line *Vertices N.", "Correct it, or save one by itself."
                )
            self.n, self.section = int(words[1]), heading
            check_vertex_count(self.n, Place(self.check.name, line))
        elif heading != "vertices":
            titled = re.search(r':\s*(\d+)\s*"?([^"]*)', text)
            self.section, self.relation = heading, titled[1] if titled else "1"
            self.titles |= {titled[1]: titled[2].strip()} if titled and titled[2].strip() else {}

    def close_section(self) -> None:
        if self.section == "matrix" and self.rows != self.n:
            raise self._bad_matrix(self.last_line)
        self.rows = 0

    def add_line(self, line: int, text: str) -> None:
        words, section, relation, self.last_line = words_of(text), self.section, self.relation, line
        if section == "attribute":
            self.entries += words
            return
        if section == "vertices":
            self.labels[self.check.vertex(line, words[0], self.n)] = words[1] if words[1:] else words[0]
            return
        if re.fullmatch(r"\d+:", words[0]) and words[1:]:  # a line may name its own relation
            relation = words.pop(0)[:-1]
        listing, kind = self.relations[relation], "arc" if section.startswith("arc") else "edge"
        self.filled.add(relation)
        if section == "matrix":
            if len(words) != self.n or self.rows == self.n:
                raise self._bad_matrix(line)
            for column, value in enumerate(words):
                listing.add(line, self.rows, column, value, "cell")
            self.rows += 1
        elif section.endswith("list"):
            for word in words[1:]:
                listing.add(line, listing.vertex(line, words[0], self.n), listing.vertex(line, word, self.n), "1", kind)
        elif section in ("edges", "arcs") and len(words) > 1:
            ends = (listing.vertex(line, word, self.n) for word in words[:2])
            listing.add(line, next(ends), next(ends), words[2] if words[2:] and is_number(words[2]) else "1", kind)
        else:
            raise listing.error(line, f"{quoted(text)} is no pair under *Edges or *Arcs.", "Correct it, or remove it.")

    def _bad_matrix(self, line: int) -> InputError:
        return self.check.error(line, f"the matrix must have {self.n} rows of {self.n} values.", "Get the whole file.")
