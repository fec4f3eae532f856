"""GraphML. networkx's reader ignores a default for all elements, and adds a vertex that an edge misspells."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from typing import Any, NamedTuple
from xml.etree import ElementTree

from fairopt.formats.graphs.unlisted import weigh_unlisted
from fairopt.formats.options import Options
from fairopt.formats.text.source import Source
from fairopt.problem.building.convert import draft_from_graph
from fairopt.problem.building.draft import Draft
from fairopt.problem.building.network import Declared
from fairopt.problem.errors import InputError, Place, quoted

_TRUTH = {"true": True, "1": True, "false": False, "0": False}


class _Key(NamedTuple):
    name: str
    type: str
    domain: str  # node, edge, graph or all
    default: str | None

    def value(self, text: str) -> Any:
        """What is not of the key's type stays text, and is refused where a number is needed."""
        with contextlib.suppress(ValueError, KeyError):
            if self.type == "boolean":
                return _TRUTH[text.strip().lower()]
            if self.type in ("int", "integer", "long", "float", "double") and "_" not in text:
                return float(text) if self.type in ("float", "double") else int(text)
        return text


class Graph(NamedTuple):
    attributes: dict[str, Any]
    nodes: dict[str, dict[str, Any]]
    edges: list[tuple[str, str, dict[str, Any]]]
    is_directed: bool


def read_graphml(source: Source, options: Options) -> Draft:
    graph = parsed_graphml(source)
    declared = Declared(graph.is_directed, is_multi=True)
    draft = draft_from_graph(list(graph.nodes.items()), graph.edges, options.meaning, source.name, declared)
    if graph.attributes.get("format") == "fairopt-result":
        draft.is_own, draft.refusal = True, None
        position = {node: v for v, node in enumerate(graph.nodes)}
        first, second = [position[u] for u, _, _ in graph.edges], [position[v] for _, v, _ in graph.edges]
        weigh_unlisted(draft, first, second, graph.attributes.get("unlisted", -1), options.meaning, source.name)
        if "groups" in draft.attributes:
            draft.attributes["color"] = [groups.split("\n") for groups in draft.attributes.pop("groups")]
    return draft


def parsed_graphml(source: Source, *, verbatim: bool = False) -> Graph:
    """With `verbatim`, ids keep their Unicode form and their line separators."""
    if "<!ENTITY" in source.text:
        raise InputError("GraphML with entity declarations is not read.", "Export it without them.", place=source.name)
    try:
        root = ElementTree.fromstring(source.data if verbatim else source.text.lstrip())
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"this is not valid GraphML ({error}).", "Export it again.", place=source.name) from None
    graphs = root.findall(".//{*}graph")
    if len(graphs) != 1 or root.find(".//{*}hyperedge") is not None:
        cause = "it holds several or nested graphs, or hyperedges." if graphs else "this XML holds no GraphML graph."
        raise InputError(cause, "Export one flat graph.", place=source.name)
    keys = {
        key.get("id"): _Key(
            key.get("attr.name") or key.get("yfiles.type") or key.get("id", ""),
            key.get("attr.type", "string"),
            key.get("for", "all"),
            key.findtext("{*}default"),
        )
        for key in root.iterfind("{*}key")
    }
    nodes = {node.get("id", ""): _data(node, "node", keys, source) for node in graphs[0].iterfind("{*}node")}
    links = graphs[0].findall("{*}edge")
    edges = [(edge.get("source", ""), edge.get("target", ""), _data(edge, "edge", keys, source)) for edge in links]
    usual = "true" if graphs[0].get("edgedefault") == "directed" else "false"
    is_directed = {edge.get("directed", usual) for edge in links} == {"true"}
    return Graph(_data(graphs[0], "graph", keys, source), nodes, edges, is_directed)


def _data(element: ElementTree.Element, domain: str, keys: Mapping[str | None, _Key], source: Source) -> dict[str, Any]:
    """Of yEd's drawing of a node, only the label is kept."""
    found = {key.name: key.value(key.default) for key in keys.values() if key.default and key.domain in (domain, "all")}
    for data in element.iterfind("{*}data"):
        if (key := keys.get(data.get("key"))) is None:
            cause = f"the key {quoted(data.get('key'))} is not declared."
            raise InputError(cause, "Export the graph again.", place=Place(source.name))
        if len(data) == 0 and data.text is not None:
            found[key.name] = key.value(data.text)
        elif label := data.findtext(".//{*}NodeLabel"):
            found["label"] = label
    return found
