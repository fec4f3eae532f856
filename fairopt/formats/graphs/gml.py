"""GML. networkx's reader takes igraph's 5e-05 for 5, and refuses Netzschleuder's keys, which start with _."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from typing import Any

from fairopt.formats.graphs.attributes import labelled
from fairopt.formats.options import Options
from fairopt.formats.text.source import Source
from fairopt.problem.building.convert import draft_from_graph
from fairopt.problem.building.draft import Draft
from fairopt.problem.building.network import Declared
from fairopt.problem.errors import InputError, Place, quoted

_GRAPH = re.compile(r"^\s*graph\s*\[", re.MULTILINE)
_TOKEN = re.compile(r'#.*|"[^"]*"|[\[\]]|[^\s\[\]]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_LIST_START = "_networkx_list_start"  # which marks a list of one entry


class _Record(dict[str, list[Any]]):
    """The values of each key between two brackets. `start` is its place in the text."""

    start = 0

    def attributes(self, *without: str) -> dict[str, Any]:
        """A key that is repeated gives a list."""
        return {
            key: [value for value in values if value != _LIST_START] if values[1:] else values[0]
            for key, values in self.items()
            if key not in without
        }


def looks_like_gml(source: Source) -> bool:
    return source.suffix == ".gml" or bool(_GRAPH.search(re.sub(r"\n\s*\n", "\n", source.text[:10_000])))


def read_gml(source: Source, options: Options) -> Draft:
    """Vertices go by their labels where these are distinct, unless the color table has their numeric ids instead."""
    graphs = _parsed(source).get("graph", [])
    if len(graphs) != 1 or not isinstance(graph := graphs[0], _Record):
        raise InputError("GML needs one graph [ ... ].", "Save one graph by itself.", place=source.name)
    nodes = [(own["id"][0], own.attributes("id")) for own in _records(source, graph, "node", "id")]
    links = list(_records(source, graph, "edge", "source", "target"))
    edges = [(own["source"][0], own["target"][0], own.attributes("source", "target")) for own in links]
    declared = Declared(graph.get("directed") == [1], is_multi=True)
    draft = draft_from_graph(
        nodes, edges, options.meaning, source.name, declared, lambda at: _place(source, links[at].start)
    )
    return labelled(draft, draft.attributes.get("label", []), options)


def _records(source: Source, graph: _Record, kind: str, *keys: str) -> Iterator[_Record]:
    for record in graph.get(kind, []):
        if not isinstance(record, _Record) or any(len(record.get(key, ())) != 1 for key in keys):
            start = getattr(record, "start", graph.start)
            raise InputError(
                f"each {kind} needs one {' and one '.join(keys)}.", "Mend it.", place=_place(source, start)
            )
        yield record


def _parsed(source: Source) -> _Record:
    nested, key = [_Record()], None
    for match in _TOKEN.finditer(source.text):
        token = match[0]
        if token[0] == "#":
            continue
        if key is None and token == "]" and nested[1:]:
            nested.pop()
        elif key is None and _KEY.fullmatch(token):
            key = token
        elif key is None or token == "]":
            cause = f"this is not valid GML, as {quoted(token)} is out of place."
            raise InputError(cause, "Mend it, or export it again.", place=_place(source, match.start()))
        else:
            value = _Record() if token == "[" else _value(token)
            nested[-1].setdefault(key, []).append(value)
            key = None
            if isinstance(value, _Record):
                value.start = match.start()
                nested.append(value)
    if key or nested[1:]:
        raise InputError("this GML is cut short.", "Get the whole file.", place=_place(source, len(source.text) - 1))
    return nested[0]


def _value(token: str) -> int | float | str:
    """What is no number as a whole stays text, and is refused where a number is needed."""
    if token[0] == '"':
        return re.sub(r"&#?\w+;", lambda entity: html.unescape(entity[0]), token[1:-1])
    if re.fullmatch(r"[-+]?\d{1,100}", token, re.ASCII):
        return int(token)
    is_real = re.fullmatch(r"[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?|nan)", token, re.ASCII | re.IGNORECASE)
    return float(token) if is_real else token


def _place(source: Source, offset: int) -> Place:
    return Place(source.name, source.text.count("\n", 0, offset) + 1)
