"""GML and GraphML, through networkx."""

from __future__ import annotations

import re
import warnings

from fairopt.formats.graphs.unlisted import weigh_unlisted
from fairopt.formats.options import Options
from fairopt.formats.text.source import Source
from fairopt.problem.building.convert import draft_from_graph
from fairopt.problem.building.draft import Draft
from fairopt.problem.building.network import Declared
from fairopt.problem.errors import InputError

_GML_GRAPH = re.compile(r"^\s*graph\s*\[", re.MULTILINE)


def looks_like_gml(source: Source) -> bool:
    return source.suffix == ".gml" or bool(_GML_GRAPH.search(re.sub(r"\n\s*\n", "\n", source.text[:10_000])))


def read_gml(source: Source, options: Options) -> Draft:
    """Vertices go by their labels where these are distinct, unless the color table has their numeric ids instead."""
    import networkx as nx

    text = re.sub(r"(\bgraph\s*\[)", r"\1 multigraph 1 ", source.text, count=1)  # repeated edges are fine
    try:
        graph = nx.parse_gml(text, label=None)
    except Exception as error:  # the parser raises more kinds than its own
        cause = re.sub(r"at \((\d+), \d+\)", r"on line \1", str(error))
        raise InputError(
            f"this is not valid GML ({cause:.100}).", "Mend it, or export it again.", place=source.name
        ) from None
    labels = {node: str(label) for node, label in graph.nodes(data="label") if label is not None}
    by_number = sum(str(node) in options.known for node in graph) > sum(
        label in options.known for label in labels.values()
    )
    name = labels if len(set(labels.values())) == len(graph) and not by_number else {node: node for node in graph}
    nodes = [(name[node], data) for node, data in graph.nodes(data=True)]
    edges = [(name[u], name[v], data) for u, v, data in graph.edges(data=True)]
    declared = Declared(graph.is_directed(), bool(re.search(r"\bmultigraph\s+1", source.text)))
    return draft_from_graph(nodes, edges, options.meaning, source.name, declared)


def read_graphml(source: Source, options: Options) -> Draft:
    import networkx as nx

    if "<!ENTITY" in source.text:
        raise InputError("GraphML with entity declarations is not read.", "Export it without them.", place=source.name)
    if len(re.findall(r"<graph[\s>]", source.text)) > 1:
        raise InputError("it holds several or nested graphs.", "Export one flat graph.", place=source.name)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            graph = nx.parse_graphml(source.text.lstrip(), force_multigraph=True)
    except Exception as error:  # the parser raises more kinds than its own
        raise InputError(
            f"this is not valid GraphML ({error!s:.100}).", "Export it again.", place=source.name
        ) from None
    node_default, edge_default = graph.graph.get("node_default", {}), graph.graph.get("edge_default", {})
    nodes = [(node, node_default | data) for node, data in graph.nodes(data=True)]
    edges = [(u, v, edge_default | data) for u, v, data in graph.edges(data=True)]
    draft = draft_from_graph(nodes, edges, options.meaning, source.name, Declared(graph.is_directed(), True))
    if graph.graph.get("format") == "fairopt-result":
        draft.is_own, draft.refusal = True, None
        position = {node: v for v, node in enumerate(graph)}
        first, second = [position[u] for u, _, _ in edges], [position[v] for _, v, _ in edges]
        weigh_unlisted(draft, first, second, graph.graph.get("unlisted", -1), options.meaning, source.name)
    if "groups" in draft.attributes and draft.is_own:
        draft.attributes["color"] = [groups.split("\n") for groups in draft.attributes.pop("groups")]
    return draft
