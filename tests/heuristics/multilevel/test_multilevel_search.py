"""The multilevel search, beside enumeration and networkx; and the starts that it mends."""

import networkx as nx
import numpy as np
import pytest

import fairopt
from fairopt import Instance
from fairopt.feasibility.mending import as_network
from fairopt.heuristics.multilevel.levels import INTO, OUT, Level
from fairopt.heuristics.multilevel.search import MultilevelSearch
from fairopt.heuristics.repair import merged_until_fair
from fairopt.problem.problem import Problem
from tests import oracle

GO_ON = np.zeros(1, dtype=np.uint8)


def weights_of(level):
    edges = np.zeros((level.nodes, level.nodes))
    edges[np.arange(level.nodes).repeat(np.diff(level.start)), level.neighbor] = level.weight
    expected = np.outer(level.sums[:, OUT], level.sums[:, INTO])
    return (edges - expected - expected.T) * (1 - np.eye(level.nodes))


def searched(problem, cycles, seed=0):
    search = MultilevelSearch(problem, as_network(problem.instance), np.random.default_rng(seed), GO_ON)
    while search.runs < cycles:
        search.step()
    return search


def caves(count, size=6):
    """Cliques in a ring. They are red and blue in turn, so a fair community needs two."""
    graph = nx.connected_caveman_graph(count, size)
    nx.set_node_attributes(graph, {v: "rb"[v // size % 2] for v in graph}, "color")
    return graph


@pytest.mark.parametrize("kind", ["disagreements", "modularity", "directed, with loops and a resolution"])
def test_every_level_has_the_weights_of_the_instance(kind):
    graph = nx.gnp_random_graph(90, 0.03, seed=1, directed=kind.startswith("directed"))
    options = {} if kind == "disagreements" else {"objective": "modularity"}
    if graph.is_directed():
        graph.add_edges_from((v, v) for v in range(5))
        options["resolution"] = "3/2"
    instance = Instance.from_networkx(graph, **options)
    level = Level.of_vertices(instance.objective.factored() or instance.sparse.factored(), instance.membership)
    assert np.allclose(weights_of(level), instance.weights)
    members = np.arange(7)[:, None] == np.arange(90) % 7
    between = members @ instance.weights.astype(int) @ members.T
    assert np.allclose(weights_of(level.coarsened(np.arange(90) % 7)), between * (1 - np.eye(7)))


def test_its_clusterings_are_fair_and_mostly_optimal():
    found = 0
    for seed in range(42):
        instance, spec, shares = oracle.random_case(seed, [6, 9, 11])
        search = searched(Problem.of(instance, spec), 6, seed)
        assert oracle.fair_labels(instance, shares, search.labels)
        assert search.cost == oracle.cost_of(instance, search.labels)
        found += search.cost == fairopt.solve(instance, fairness=spec, method="subsets").cost
    assert found > 30


def test_it_moves_whole_communities_to_obey_a_cap():
    graph = caves(16)
    instance = Instance.from_networkx(graph, color="color", objective="modularity")
    pairs = nx.community.modularity(graph, [range(start, start + 12) for start in range(0, 96, 12)])
    labels = searched(Problem.of(instance, "1/2"), 10).labels
    assert fairopt.score(instance, labels, fairness="1/2").modularity >= pairs - 1e-9


def test_merging_makes_any_clustering_fair_and_leaves_a_fair_one():
    for seed in range(140):
        instance, spec, shares = oracle.random_case(seed, [6, 9, 14])
        primitives = Problem.of(instance, spec).primitives
        start = np.random.default_rng(seed).integers(5, size=instance.n)
        merged = merged_until_fair(primitives, start)
        assert oracle.fair_labels(instance, shares, merged), seed
        assert all(len(set(merged[start == label])) == 1 for label in set(start))
        assert merged_until_fair(primitives, merged).tolist() == merged.tolist()


@pytest.mark.parametrize("method", ["exact", "search"])
def test_an_unfair_start_is_mended_and_used(method):
    graph = caves(16)
    instance = Instance.from_networkx(graph, color="color", objective="modularity")
    cliques = [set(range(start, start + 6)) for start in range(0, 96, 6)]
    result = fairopt.solve(instance, fairness="1/2", method=method, start=cliques, work_limit=0.05)
    first_cost = next(cost for _, cost, _ in result.history if cost is not None)
    assert instance.standing(first_cost).value > 0.75
    assert any("the start breaks" in note for note in result.notes)


def test_a_large_network_gets_good_communities_and_no_pretended_bound():
    graph = caves(340)
    graph.add_edge("far", "away")
    result = fairopt.solve(Instance.from_networkx(graph, objective="modularity"), fairness="none", work_limit=0.2)
    assert result.modularity >= nx.community.modularity(graph, nx.community.louvain_communities(graph, seed=0))
    assert result.lower_bound == 0
    assert any("no useful bound" in note for note in result.notes)
