"""`communities`: one call for users of networkx."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from fairopt.problem.building import convert
from fairopt.problem.building.meaning import Meaning
from fairopt.problem.errors import quoted
from fairopt.problem.graphs import Graph, NodeColors
from fairopt.problem.instance import Instance, point_to_from_networkx
from fairopt.problem.measures import parts_of
from fairopt.problem.result import Result
from fairopt.problem.signatures import public
from fairopt.solver import SolveOptions, solve


class Communities(list[set[Any]]):
    """Sets of the graph's own nodes, the largest first.

    Attributes
    ----------
    result : Result
        It has the modularity, its bound and the certificate, and numbers each community by its place in this list.
        Give its `instance` to `score` and `tradeoff`, and they measure the same modularity.
    """

    result: Result


@public
def communities(
    graph: Graph,
    *,
    color: NodeColors | None = None,
    weight: str | None = "weight",
    resolution: float | str = 1,
    **options: Unpack[SolveOptions],
) -> Communities:
    """Find the fair communities of a networkx graph that have the greatest modularity.

    Parameters
    ----------
    graph : networkx graph
        It may be directed, and may have parallel edges.
    color : str, list of str, dict or Series, optional
        The colors of a networkx graph: the name of a node attribute, several names for overlapping groups, or each
        node's color.
    weight : str or None, default "weight"
        The edge attribute that holds the weights, as in networkx. With None, every edge counts as 1.
    resolution : float, default 1
        Higher values give smaller communities, as in networkx.
    **options
        Any keywords of `solve`, such as `fairness`, `time_limit` and `size`.

    Returns
    -------
    list of set
        The communities as sets of the graph's own nodes, the largest first. The list has an attribute `result`, with
        the modularity, its bound and the certificate.

    Raises
    ------
    InputError
        An argument cannot be used.
    InfeasibleError
        No clustering obeys the rules.

    Examples
    --------
    >>> import networkx as nx
    >>> found = communities(nx.karate_club_graph(), weight=None)
    >>> len(found), round(found.result.modularity, 4), found.result.status
    (4, 0.4198, 'optimal')
    """
    import networkx as nx

    given: Any = graph
    plain = nx.MultiDiGraph() if graph.is_directed() else nx.MultiGraph()
    names = {node: str(node) for node in given}
    if len(set(names.values())) < len(names):  # 1 and "1" are two nodes
        names = {node: f"{place}:{node}" for place, node in enumerate(given)}
        color = {names.get(node): own for node, own in color.items()} if isinstance(color, Mapping) else color
    plain.add_nodes_from((names[node], data) for node, data in given.nodes(data=True))
    plain.add_weighted_edges_from((names[u], names[v], data.get(weight, 1)) for u, v, data in given.edges(data=True))
    meaning = Meaning.of(True, None, False, None, None, "dissimilar", "modularity", resolution)
    instance = Instance(**convert.from_networkx(plain, color, meaning, drop_uncolored=None))
    instance.nodes = tuple(given)
    if weight not in (None, "weight") and not any(weight in data for *_, data in given.edges(data=True)):
        instance.notes += (f"no edge has the attribute {quoted(weight)}, so each weighs 1",)
    point_to_from_networkx(instance)
    result = _largest_first(solve(instance, **options))
    found = Communities({instance.nodes[v] for v in part} for part in parts_of(np.array(result.labels)))
    undirected = given.to_undirected(as_view=True)
    if apart := [str(place) for place, own in enumerate(found) if not nx.is_connected(undirected.subgraph(own))]:
        note = f"these communities are not connected, as the rules can demand: {', '.join(apart)}"
        result = replace(result, notes=(*result.notes, note))
    found.result = result
    return found


def _largest_first(result: Result) -> Result:
    """Number the clusters by their places in the list of communities."""
    order = np.argsort(-np.bincount(result.labels), kind="stable")
    names = [result.names[cluster] for cluster in order] if result.names else []
    return replace(result, labels=np.argsort(order)[result.labels].tolist(), names=names)
