"""`communities`: one call for users of networkx."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Unpack

import numpy as np

from fairopt.problem.graphs import Graph, NodeColors
from fairopt.problem.instance import Instance
from fairopt.problem.measures import parts_of
from fairopt.problem.result import Result
from fairopt.problem.signatures import public
from fairopt.solver import SolveOptions, solve


class Communities(list[set[Any]]):
    """Sets of the graph's own nodes, the largest first.

    Attributes
    ----------
    result : Result
        It has the modularity, its bound and the certificate.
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
    instance = Instance.from_networkx(plain, color=color, weighted=True, objective="modularity", resolution=resolution)
    instance.nodes = tuple(given)
    result = solve(instance, **options)
    parts = ({instance.nodes[v] for v in part} for part in parts_of(np.array(result.labels)))
    found = Communities(sorted(parts, key=len, reverse=True))
    found.result = result
    return found
