"""Pajek networks. networkx's reader merges vertices of one label and skips lists of arcs, both in silence."""

from __future__ import annotations

import re
from collections import defaultdict
from itertools import dropwhile

from fairopt.formats.graphs.attributes import labelled
from fairopt.formats.graphs.listing import Listing, chosen_relation, numbered_lines, words_of
from fairopt.formats.options import Options
from fairopt.formats.text.numbers import is_number
from fairopt.formats.text.source import Source
from fairopt.problem.building.draft import Draft
from fairopt.problem.errors import InputError, Place, quoted
from fairopt.problem.ids import numbered
from fairopt.problem.limits import check_vertex_count
from fairopt.problem.messages import named

_START = re.compile(r"(\s*%.*\n)*\s*\*(network|vertices|description)\b", re.IGNORECASE)
_OF_PAIRS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_OF_VERTICES = ("partition", "vector", "permutation")
_WITHOUT_PAIRS = ("description", "cluster", "hierarchy")
# How a line is drawn. One of these may stand where its value would.
_LINE_STYLES = frozenset("w c p s a ap l lp lr lphi lc la fos font h1 h2 a1 k1 a2 k2".split())


def looks_like_pajek(source: Source) -> bool:
    return bool(_START.match(re.sub(r"\n\s*\n", "\n", source.text[:10_000])))


def read_pajek(source: Source, options: Options) -> Draft:
    """Vertices go by their labels where all have their own. A partition in a project file is an attribute."""
    file = _File(source)
    for line, text in numbered_lines(source):
        (file.open_section if text.startswith("*") else file.add_line)(line, text)
    file.close_section()
    networks = [network for network in file.networks if network.n]
    if not networks:
        raise InputError(
            "it has no line *Vertices N.", f"Add that, or name another {named('format')}.", place=source.name
        )
    choices = [(network, key) for network in networks for key in list(network.relations) or ["1"]]
    names = [own.name(key, networks.index(own) + 1 if networks[1:] else 0) for own, key in choices]
    network, key = choices[chosen_relation(names, options.sheet, source.name)]
    numbers = numbered(network.n, 1)
    labels = [network.labels.get(v, number) for v, number in enumerate(numbers)]
    draft = network.relations[key].draft(numbers, options.meaning)
    if len(set(labels)) < network.n:
        draft.notes.append(f"{source.name}: some vertices share a label, so all go by their numbers")
    draft.attributes = {name: [*values] for name, values in file.attributes.items() if len(values) == network.n}
    draft.extras = {name: list(map(values.get, range(network.n))) for name, values in network.settings.items()}
    draft.extras["label"] = [*labels]
    if "color" in draft.extras:  # Pajek has no such setting, and networkx writes its attributes so
        draft.attributes["color"] = draft.extras.pop("color")
    return labelled(draft, labels, options)


class _Network:
    def __init__(self, source: Source, title: str = "") -> None:
        self.title, self.n, self.has_two_modes = title, 0, False
        self.relations: dict[str, Listing] = defaultdict(lambda: Listing(source))
        self.titles: dict[str, str] = {}  # of the relations
        self.labels: dict[int, str] = {}
        self.settings: dict[str, dict[int, str]] = defaultdict(dict)  # such as a vertex's shape or its fill

    def name(self, relation: str, number: int) -> str:
        """What `sheet` calls one of its relations. `number` is its place among several networks, or 0."""
        own = self.titles.get(relation, relation)
        if not number:
            return own
        return f"{self.title or number}: {own}" if len(self.relations) > 1 else self.title or str(number)

    def add_vertex(self, vertex: int, words: list[str]) -> None:
        """A label, coordinates, perhaps a shape, and then settings with their values."""
        self.labels[vertex] = words[1] if words[1:] else words[0]
        rest = list(dropwhile(is_number, words[2:]))
        rest = rest[len(rest) % 2 :]
        for name, value in zip(rest[::2], rest[1::2]):
            self.settings[name][vertex] = value


class _File:
    def __init__(self, source: Source) -> None:
        self.source, self.check, self.networks = source, Listing(source), [_Network(source)]
        self.attributes: dict[str, list[str]] = {}
        self.rows = self.last_line = 0
        self.section, self.relation = "", "1"

    def open_section(self, line: int, text: str) -> None:
        self.close_section()
        words, network, self.last_line = words_of(text), self.networks[-1], line
        heading, title = words[0][1:].lower(), " ".join(words[1:])
        if heading == "vertices" and self.section in (*_OF_VERTICES, "cluster", "hierarchy"):
            return  # it counts their entries
        self.section = heading
        if heading == "network" or (heading == "vertices" and network.n):
            self.networks.append(network := _Network(self.source, title * (heading == "network")))
        if heading == "vertices":
            if not re.fullmatch(r"\d{1,18}( .*)?", title, re.ASCII):
                raise self.check.error(line, "the number of vertices is missing.", "Write *Vertices N.")
            network.n, network.has_two_modes = int(words[1]), len(words) > 2
            check_vertex_count(network.n, Place(self.check.name, line))
        elif heading in _OF_VERTICES:
            self.entries = self.attributes.setdefault(title or heading, []) if heading != "permutation" else []
        elif heading in _OF_PAIRS:
            titled = re.search(r':\s*(\d+)\s*"?([^"]*)', text)
            self.relation = titled[1] if titled else "1"
            if titled and titled[2].strip():
                network.titles[titled[1]] = titled[2].strip()

    def close_section(self) -> None:
        if self.section == "matrix" and self.rows != self.networks[-1].n:
            raise self._bad_matrix(self.last_line)
        self.rows = 0

    def add_line(self, line: int, text: str) -> None:
        words, network, self.last_line = words_of(text), self.networks[-1], line
        if self.section in _OF_VERTICES:
            self.entries += words
        elif self.section == "vertices":
            network.add_vertex(self.check.vertex(line, words[0], network.n), words)
        elif self.section in _OF_PAIRS:
            has_own = re.fullmatch(r"\d+:", words[0]) and words[1:]  # a line may name its own relation
            self._add_pairs(line, network.relations[words.pop(0)[:-1] if has_own else self.relation], words, network.n)
        elif self.section not in _WITHOUT_PAIRS:
            cause = f"cannot use {quoted(text)} in the section {quoted('*' + self.section)}."
            raise self.check.error(line, cause, "Put pairs under *Edges or *Arcs, and remove anything else.")

    def _add_pairs(self, line: int, listing: Listing, words: list[str], n: int) -> None:
        kind = "arc" if self.section.startswith("arc") else "edge"
        if self.section == "matrix":
            if len(words) != n or self.rows == n:
                raise self._bad_matrix(line)
            for column, value in enumerate(words):
                listing.add(line, self.rows, column, value, "cell")
            self.rows += 1
        elif self.section.endswith("list"):
            for word in words[1:]:
                listing.add(line, listing.vertex(line, words[0], n), listing.vertex(line, word, n), "1", kind)
        elif words[1:]:
            has_value = words[2:] and words[2].lower() not in _LINE_STYLES and not words[2].startswith("[")
            u, v = (listing.vertex(line, word, n) for word in words[:2])
            listing.add(line, u, v, words[2] if has_value else "1", kind)
        else:
            raise listing.error(line, f"{quoted(words[0])} is no pair.", "Correct it, or remove it.")

    def _bad_matrix(self, line: int) -> InputError:
        n = self.networks[-1].n
        if self.networks[-1].has_two_modes:
            return self.check.error(
                line, "this matrix has two modes, which fairopt does not read.", "Save it as *Edges."
            )
        return self.check.error(line, f"the matrix must have {n} rows of {n} values.", "Get the whole file.")
