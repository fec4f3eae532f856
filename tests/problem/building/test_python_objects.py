from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.base import clone
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import fairopt
from fairopt import InputError, Instance
from fairopt.estimator import FairCorrelationClustering

COLORS = {"a": "F", "b": "M", "c": "F", "d": "M"}
ADJACENCY = np.array([[0, 1, 0, 0], [1, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 0]])
EXPECTED = Instance(2 * ADJACENCY - 1, colors="FMFM", ids="abcd").fingerprint


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx(kind):
    graph = kind([("a", "b", {"weight": 4}), ("b", "a"), ("c", "b"), ("c", "c"), ("a", "d", {"sign": -1})])
    nx.set_node_attributes(graph, COLORS, "sex")
    assert Instance.from_networkx(graph, color="sex").fingerprint == EXPECTED
    with pytest.raises(InputError, match="'sex'"):
        Instance.from_networkx(graph, color="gender")


def test_networkx_weights_contradictions_and_overlap():
    assert Instance.from_networkx(nx.Graph([(0, 1, {"weight": 0.25, "sign": -1})]), weighted=True).weights[0, 1] == -25
    with pytest.raises(InputError, match="contradicts"):
        Instance.from_networkx(nx.DiGraph([(0, 1), (1, 0, {"weight": -1})]))
    graph = nx.path_graph(2)
    nx.set_node_attributes(graph, {0: {"x": 1, "y": 1}, 1: {"x": 2, "y": 1}})
    assert Instance.from_networkx(graph, color=["x", "y"]).group_counts == {"x:1": 1, "x:2": 1, "y:1": 2}


@pytest.mark.parametrize(
    "matrix",
    [
        ADJACENCY,
        ADJACENCY > 0,
        0.3 * ADJACENCY,
        np.triu(ADJACENCY),
        ADJACENCY.tolist(),
        sparse.csr_array(ADJACENCY),
        sparse.coo_matrix(np.tril(ADJACENCY)),
    ],
)
def test_matrices(matrix):
    assert Instance.from_matrix(matrix, colors=list("FMFM"), ids="abcd").fingerprint == EXPECTED


def test_frames_go_by_label():
    shuffled = pd.Series(COLORS)[["d", "a", "b", "c"]]
    matrix = pd.DataFrame(ADJACENCY, index=list("abcd"), columns=list("abcd"))[["c", "a", "d", "b"]]
    assert Instance.from_matrix(matrix, colors=shuffled).fingerprint == EXPECTED
    edges = pd.DataFrame({"sign": [1, 2, -1], "source": ["a", "b", "a"], "target": ["b", "c", "c"]})
    for colors in (COLORS, shuffled, pd.DataFrame({"id": list("abcd"), "sex": list("FMFM")})):
        assert Instance.from_edges(edges, colors=colors).fingerprint == EXPECTED
    with pytest.raises(InputError, match="no color for 'b'"):
        Instance.from_edges(edges, colors=shuffled.where(shuffled.index != "b"))
    with pytest.raises(InputError, match="missing"):
        Instance.from_matrix(matrix.where(matrix > 0))


def test_features_take_the_top_dot_products():
    features = np.random.default_rng(0).normal(size=(2100, 3))  # more than one block of rows
    products = (features @ features.T)[np.triu_indices(2100, 1)]
    positive = Instance.from_features(features, theta=0.3).weights[np.triu_indices(2100, 1)] > 0
    assert positive.sum() == len(products) * 3 // 10
    assert products[positive].min() > products[~positive].max()
    assert "tie" in Instance.from_features(np.ones((4, 2)), theta=0.5).notes[0]


def test_result_as_a_frame_and_in_a_notebook():
    result = fairopt.solve(Instance(2 * ADJACENCY - 1, colors=["<F>", "M"] * 2, ids="abcd"), fairness="<F>=0.5")
    assert result.to_frame().to_dict("list") == {
        "id": list("abcd"),
        "color": ["<F>", "M"] * 2,
        "cluster": result.labels,
    }
    assert "<td" in result._repr_html_()
    assert "&lt;F&gt;" in result._repr_html_()


def test_estimator():
    X, groups = np.random.default_rng(1).normal(size=(12, 3)), pd.Series(list("ab") * 6, index=range(40, 28, -1))
    model = clone(FairCorrelationClustering(theta=0.4)).fit(X, sensitive_features=groups)
    assert (
        model.cost_ == fairopt.solve(Instance.from_features(X, theta=0.4, colors=list(groups)), method="subsets").cost
    )
    pipeline = make_pipeline(StandardScaler(), FairCorrelationClustering())
    labels = pipeline.fit_predict(X, faircorrelationclustering__sensitive_features=groups)
    assert sorted(labels[::2]) == sorted(labels[1::2])
    assert FairCorrelationClustering(affinity="precomputed").fit(sparse.csr_array(ADJACENCY)).cost_ == 1


def test_a_column_that_holds_the_colors_is_no_clustering_and_no_feature():
    frame = pd.DataFrame({"one": [0, 0, 1, 1], "two": [0, 1, 1, 1], "batch": [9, 0, 9, 0]})
    for build in (Instance.from_clusterings, partial(Instance.from_features, theta=0.5)):
        for colors in (frame.batch, frame[["batch"]]):
            instance = build(frame, colors=colors)
            assert instance.fingerprint == build(frame[["one", "two"]], colors=colors).fingerprint
            assert "'batch'" in instance.notes[-1]
