"""Each objective against networkx's measure, or against its definition, by enumeration."""

import json
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import fairopt
from fairopt import InfeasibleError, InputError, Instance, VerificationError
from fairopt.estimator import FairCorrelationClustering
from tests import oracle
from tests.wording import refuses, typed

KINDS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]


def random_network(seed, n):
    """With loops, repeats and an isolated vertex. One in three has weights that cannot be made whole."""
    rng, graph = np.random.default_rng(seed), KINDS[seed % 4]()
    graph.add_nodes_from((str(v), {"color": "FM"[v % 2]}) for v in range(n))
    weights = [np.ones(2 * n), rng.integers(1, 40, 2 * n) / 8, rng.random(2 * n)][seed % 3]
    graph.add_weighted_edges_from(zip(*rng.integers(n - 1, size=(2, 2 * n)).astype(str).tolist(), weights.tolist()))
    return graph, [1, 0.5, 2, 1 / 3, 1.37][seed % 5]


def case(seed):
    """An instance, and what is to be as large as it can be."""
    graph, resolution = random_network(seed, 7)
    if seed % 7 < 4:
        options = {"objective": "modularity", "resolution": resolution, "weighted": True}
        return Instance.from_networkx(graph, color="color", **options), lambda parts: nx.community.modularity(
            graph, parts, resolution=resolution
        )
    if seed % 7 < 6:
        edges, share = {frozenset(edge) for edge in graph.edges()}, resolution / 3
        return Instance.from_networkx(graph, color="color", resolution=share), lambda parts: sum(
            (frozenset(pair) in edges) - share for part in parts for pair in combinations(part, 2)
        )
    inputs = np.random.default_rng(seed).choice([0, 1, 2, None], (4, 7))

    def nearness(parts):
        joined = {frozenset(map(int, pair)) for part in parts for pair in combinations(part, 2)}
        placed = ((own, u, v) for own in inputs for u, v in combinations(range(7), 2) if None not in (own[u], own[v]))
        return -sum((own[u] == own[v]) != ({u, v} in joined) for own, u, v in placed) / 4

    return Instance.from_clusterings(list(inputs), colors=list("FMFMFMF")), nearness


@pytest.mark.parametrize("seed", range(42))
def test_the_optimum_under_random_rules_is_that_of_enumeration(seed, trees_alone, tmp_path):
    instance, measure = case(seed)
    rules, cap = oracle.random_rules(seed, instance) if seed % 3 else {}, [1, 0.75][seed % 2]
    listed = Instance(instance.signs, colors=instance.colors, columns=instance.columns, choices=instance.choices)
    fair = oracle.fair_partitions(listed, dict.fromkeys("FM", (0, cap)))
    values = [measure([set(map(str, part)) for part in parts]) for parts in fair if oracle.obeys(listed, rules, parts)]
    if not values:
        with pytest.raises(InfeasibleError):
            fairopt.solve(instance, fairness=cap, **rules)
        return
    result = fairopt.solve(instance, fairness=cap, **rules)
    assert (result.status, measure(list(map(set, result.clusters)))) == ("optimal", pytest.approx(max(values)))
    fairopt.write_instance(instance, tmp_path / "kept.json")
    verdict = fairopt.verify(fairopt.read(tmp_path / "kept.json"), result.certificate)
    if result.modularity is not None:
        assert result.modularity == verdict.modularity == pytest.approx(max(values), abs=1e-12)
        assert max(values) - 1e-12 <= verdict.modularity_bound <= max(values) + 1e-7
    elif seed % 7 == 6:
        assert result.mean_distance == verdict.mean_distance == -max(values)


@pytest.mark.parametrize("seed", range(12))
def test_files_and_matrices_have_the_modularity_of_networkx(seed, tmp_path):
    graph, resolution = random_network(seed, 12)
    labels, options = np.arange(12) % 3, {"objective": "modularity", "resolution": resolution, "weighted": True}
    nx.write_graphml(graph, tmp_path / "g.graphml")
    nx.write_gml(graph, tmp_path / "g.gml")
    (tmp_path / "g.json").write_text(json.dumps(nx.node_link_data(graph, edges="edges")), encoding="utf-8")
    instances = [fairopt.read(path, **options) for path in tmp_path.iterdir()]
    instances += [
        Instance.from_matrix(make(graph), **options) for make in (nx.to_numpy_array, nx.to_scipy_sparse_array)
    ]
    parts = [{str(v) for v in range(c, 12, 3)} for c in range(3)]
    for instance in instances:
        found = fairopt.score(instance, labels, fairness="none").modularity
        assert found == pytest.approx(nx.community.modularity(graph, parts, resolution=resolution), abs=1e-12)


def test_a_certificate_never_passes_for_another_objective_or_resolution():
    choices = [{}, {"resolution": 0.1}, {"resolution": 0.2}]
    choices += [{"objective": "modularity", "resolution": resolution} for resolution in (0, 1, 0.5)]
    instances = [Instance.from_networkx(nx.complete_graph(4), **options) for options in choices]
    instances.append(Instance.from_clusterings([[0] * 4]))  # its weights are those of the first
    for own in instances:
        proof = fairopt.solve(own).certificate
        for other in (other for other in instances if other is not own):
            with refuses(VerificationError, match="objective differs"):
                fairopt.verify(other, proof)
    assert Instance.from_networkx(nx.complete_graph(4), resolution="1/2").fingerprint == instances[0].fingerprint


def test_what_modularity_is_not_defined_for_is_refused(write):
    for text, cause in (
        ("a,b,1\nb,c,-2\n", "line 2: the value -2 is negative"),
        ("a,b,0\nb,c,0\n", "at least one edge"),
    ):
        with refuses(InputError, match=cause):
            fairopt.read(write("g", text), objective="modularity")
    with refuses(InputError, match="at least 0"):
        Instance.from_edges([(1, 2)], objective="modularity", resolution=-1)


def test_communities_are_sets_of_the_graphs_own_nodes():
    graph = nx.relabel_nodes(nx.karate_club_graph(), lambda v: (v, "x"))
    found = fairopt.communities(graph, color="club", fairness="none")
    assert (
        found.result.modularity
        == pytest.approx(nx.community.modularity(graph, found))
        == pytest.approx(0.4449, abs=1e-4)
    )
    assert "the greatest modularity is 0.44490" in str(fairopt.verify(found.result.instance, found.result.certificate))
    assert sorted(map(len, fairopt.communities(nx.Graph([(1, "1"), (2, 3)])))) == [2, 2]


@pytest.mark.long
def test_the_price_of_fairness_and_an_audit_speak_of_modularity():
    instance = Instance.from_networkx(nx.karate_club_graph(), color="club", objective="modularity")
    free, capped = fairopt.tradeoff(instance, caps=["0.8"])
    assert (round(free["modularity"], 5), free["price"]) == (0.41979, 0)
    assert capped["price"] == pytest.approx(free["modularity"] - capped["modularity"]) != 0
    own, paper = fairopt.audit(instance, fairness="1/2", algorithms=lambda g: [0] * g.n, pipelines="pivot").rows[::-1]
    assert (own["modularity"], paper["derived_bound"], paper["sharp_bound"]) == (0, None, None)
    assert own["best_modularity"] > 0


def test_a_consensus_from_a_frame_a_file_and_the_estimator(write):
    frame = pd.DataFrame({"a": [0, 0, 1, 1], "b": ["x", "x", "x", None], "c": [5, 5, 7, 7]}, index=list("pqrs"))
    instance = Instance.from_clusterings(frame)
    assert fairopt.read(write("c.csv", frame.to_csv()), consensus="all").fingerprint == instance.fingerprint
    assert fairopt.read(write("c.csv", frame.to_csv()), consensus=["a", "c"]).weights[0].tolist() == [0, 2, -2, -2]
    assert fairopt.solve(instance).to_dict()["mean_distance"] == 2 / 3
    assert FairCorrelationClustering(consensus="all").fit_predict(frame).tolist() == [0, 0, 1, 1]
    model = FairCorrelationClustering(affinity="precomputed", objective="modularity")
    assert model.fit(nx.to_numpy_array(nx.barbell_graph(3, 0))).modularity_ == pytest.approx(5 / 14)


def test_dust_and_a_giant_get_a_note_that_names_the_way_out():
    graph = nx.planted_partition_graph(3, 20, 0.2, 0.01, seed=1)

    def notes(**options):
        return typed(*fairopt.solve(Instance.from_networkx(graph, **options), method="search", work_limit=0.3).notes)

    assert "--objective modularity" in notes()
    assert "higher --resolution" in notes(objective="modularity", resolution=0.01)
    assert notes(objective="modularity") == ""


def test_the_stored_instances_of_version_2_open():
    network, consensus = (
        fairopt.read(oracle.SAMPLES / f"instance-v2-{name}.json") for name in ("modularity", "consensus")
    )
    assert (fairopt.solve(network).modularity, fairopt.solve(consensus).mean_distance) == (pytest.approx(5 / 14), 1)
    assert fairopt.read(oracle.SAMPLES / "instance-v2-modularity.json", objective="disagreements").unweighted
