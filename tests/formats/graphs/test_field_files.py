"""The files of this field's programs, as their makers meant them. What a file states is never dropped."""

import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy.io import savemat

import fairopt
from fairopt import InputError, Instance
from tests.formats.reading import offered, pairs, similar
from tests.wording import refuses, typed

WEIGHTED = {"weighted": True}
NEAR = {"distances": True, "threshold": 0.1}


def upper(instance):
    return instance.weights[np.triu_indices(instance.n, 1)].tolist()


def gml(edges, nodes="node [ id 0 ] node [ id 1 ] node [ id 2 ]"):
    return f"graph [\n{nodes}\n" + "".join(f"edge [ source {u} target {v} {more} ]\n" for u, v, more in edges) + "]\n"


def graphml(keys, body):
    return f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{keys}<graph>{body}</graph></graphml>'


NODES = '<node id="a"/><node id="b"/><node id="c"/>'
WEIGHT_FOR_ALL = '<key id="w" for="all" attr.name="weight" attr.type="double"><default>-3</default></key>'
TWO_EDGES = NODES + '<edge source="a" target="b"/><edge source="b" target="c"><data key="w">2</data></edge>'
MARKET = "%%MatrixMarket matrix coordinate {} symmetric\n% a remark\n3 3 2\n2 1 {}\n3 2 -2\n"


@pytest.mark.parametrize(
    ("text", "options", "weights"),
    [
        ("% a path\n3 2\n2\n1 3\n2\n", {}, [1, -1, 1]),
        ("4 1\n\n3\n2\n\n", {}, [-1, -1, -1, 1, -1, -1]),
        ("3 2 1\n2 5\n1 5 3 -2\n2 -2\n", WEIGHTED, [5, -1, -2]),
        ("3 1 011 2\n7 7 2 4\n7 7 1 4\n7 7\n", WEIGHTED, [4, -1, -1]),
        ("3\noak tree\nelm\nash\n6\t-3\n0\n", {}, [6, -3, 0]),
        ("4\n7\n8\n9\n10\n1 2 3\n4 5\n6\n", {}, [1, 2, 3, 4, 5, 6]),
        ("MULTICUT\n0 1 2\n1, 3, -1\n0 1 1\n", {}, [3, 0, 0, 0, -1, 0]),
        ("MULTICUT\n0 2 2\n", {"unlisted": "dissimilar"}, [-1, 2, -1]),
        ("3\n0 -4 3\n0 1\n0\n", {}, [-4, 3, 1]),
        ("4\n1\n2 3\n4 5 6\n", {}, [1, 2, 4, 3, 5, 6]),
        ("3\noak\nelm\t0.02\nash\t0.4\t0.5\n", NEAR, [1, -1, -1]),
        ("4\nRed oak\nelm 0.4\nash 0.4 0.5\nfir 0.01 0.3\n  0.02\n", NEAR, [-1, -1, 1, -1, -1, 1]),
        ("3\n11\n7 0.02\n5 0.4 0.5\n", NEAR, [1, -1, -1]),
        ("oak\nelm,0.02\nash,0.4,0.5\n", NEAR, [1, -1, -1]),
        ("4 2\n0 1 1\n1 2 -1\n", {}, [1, -1, -1, -1, -1, -1]),
        ("4\n1 2\n2 3\n", {}, [1, -1, -1, 1, -1, -1]),
        ("% sym unweighted\n% 1 3 3\n1 2\n", {}, [1, -1, -1]),
        (gml([(0, 1, "weight 5e-05"), (1, 2, "weight 1.E-4")]), WEIGHTED, [5, -100_000, 10]),
        (gml([(0, 1, "r -0.5"), (1, 2, "r 2")]), {"weight": "r"}, [-1, -1, 1]),
        (graphml(WEIGHT_FOR_ALL, TWO_EDGES), WEIGHTED, [-3, -1, 2]),
        (MARKET.format("real", "5.0D-01"), WEIGHTED, [5, 0, -20]),
        (MARKET.format("integer", "0.5"), {}, [1, -1, -1]),
        (MARKET.format("pattern", "1"), {}, [1, -1, -1]),
        ('*Network x\n*Description "y"\n*Vertices 3\n*Edges\n1 2 c Blue\n2 3 -Inf\n', {}, [1, -1, -1]),
        ("*Network a\n*Vertices 2\n*Edges\n1 2\n*Network b\n*Vertices 3\n*Arcs\n3 2\n", {"sheet": "b"}, [-1, -1, 1]),
        (",p,q,r\np,,3,\nq,3,,-2\nr,,-2,\n", WEIGHTED, [3, 0, -2]),
        (",p,q,r\np,,3,\nq,3,,0\nr,,-2,\n", WEIGHTED | {"unlisted": "dissimilar"}, [3, -1, -2]),
        ("p q {'weight': np.float64(2.0), 'kind': 'a'}\nq r {'kind': 'b'}\n", WEIGHTED, [2, -1, 1]),
        ("p,q,3e-12\nq,r,-1e-12\n", WEIGHTED | {"unlisted": "neutral"}, [3, 0, -1]),
        ("p,q,3e12\nq,r,-1e12\n", WEIGHTED | {"unlisted": "neutral"}, [3 * 10**8, 0, -(10**8)]),
    ],
)
def test_what_a_file_means(write, text, options, weights):
    assert upper(fairopt.read(write("g", text), **options)) == weights


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("3 3\n2\n1 3\n2\n", {"format": "metis"}, "line 1: it promises 3 edges"),
        ("4 2\n2\n1 3\n2", {"format": "metis"}, "line 1: it promises 4 vertices"),
        ("3 2\n2\n1 3\n1\n", {}, "line 3: the edge from 2 to 3"),
        ("4\na\nb\nc\nd\n1 2 3\n4 5\n", {}, "line 1: 4 vertices need 7 lines"),
        ("MULTICUT LIFTED\n0 1 2\n", {}, "line 1"),
        ("MULTICUT\n0 1\n", {}, "line 2: '0 1' is not an edge"),
        ("4\noak\nelm 0.1\nash 0.4 0.5\n", NEAR, "line 1: it promises 4 items"),
        ("3\n1 -4 3\n0 1\n0\n", {}, "diagonal of zeros"),
        ("# reed\nrush 2\nsedge 3\n# rush\nsedge 4\n", {}, "LGL"),
        ("#script\n# GMT\n# \na 1\nb {}\nb 0\n", {}, "multiline adjacency"),
        (",drill,press,lathe\nhinge,1,1,0\nlatch,1,1,0\naxle,0,0,1\nshaft,0,0,1\n", {}, "two modes"),
        ("*Vertices 3 1\n*Matrix\n1 0\n", {}, "two modes"),
        ("*Vertices 3\n*Edgs\n1 2\n", {}, "line 3: cannot use"),
        ("*Vertices 3\n*Edges\n1 2 NA\n", {}, "line 3: 'NA' is not a number"),
        ("*Vertices 3\n*Edges\n1 2 4\n2 3 -Inf\n", WEIGHTED, "line 4: .*--apart"),
        (gml([(0, 1, "weight 1"), (1, 2, "weight 0,5")]), {}, "line 4: '0,5' is not"),
        (gml([(0, 7, "")]), {}, "line 3: '7' is not among the nodes"),
        (gml([(0, 1, "r 1"), (1, 2, "")]), {"weight": "r"}, "line 4: this edge has no attribute 'r'"),
        (gml([(0, 1, "r -1")]), {}, "--weight r"),
        (graphml("", NODES + '<edge source="a" target="C"/>'), {}, "'C' is not among the nodes"),
        (MARKET.format("real", "0,5"), {}, "line 4: '0,5' is not a number"),
        ("a,b,0.45\nb,c,0.3\na,c,-1e9\n", WEIGHTED, "line 3: .*--apart"),
        ("a,b,0.5\nb,c,1\nc,d,2\na,c,-1e9\na,d,-1e9\nb,d,-1e9\n", WEIGHTED, "line 4: .*--apart"),
        ("a,b,1e-12\nb,c,2e-12\n", WEIGHTED, "--unlisted neutral"),
        ("a,b,1e400\nb,c,2e400\n", WEIGHTED | {"objective": "modularity"}, "line 1: .*over the limit"),
    ],
)
def test_refusals(write, text, options, message):
    with refuses(InputError, match=message):
        fairopt.read(write("g", text), **options)


def test_a_diagonal_brings_a_note_on_the_sign_whose_advice_turns_it(write):
    path = write("g", "3\n0 -4 3\n0 1\n0\n")
    assert "--distances --threshold 0" in typed(*fairopt.read(path).notes)
    assert upper(fairopt.read(path, distances=True, threshold=0)) == [4, -3, -1]


@pytest.mark.parametrize(
    "text",
    [
        "*Vertices 4\n*Edges\n1 2\n1 2\n2 1\n2 3\n3 4\n",
        gml([(0, 1, "")] * 3 + [(1, 2, ""), (2, 3, "")], "".join(f"node [ id {v} ] " for v in range(4))),
    ],
)
def test_parallel_edges_count_under_modularity(write, text):
    graph = nx.MultiGraph([(0, 1)] * 3 + [(1, 2), (2, 3)])
    found = fairopt.score(fairopt.read(write("g", text), objective="modularity"), [0, 0, 1, 1]).modularity
    assert found == pytest.approx(nx.community.modularity(graph, [{0, 1}, {2, 3}]))


def test_huge_weights_keep_their_ratios_under_modularity(write):
    texts = (f"0,1,5{scale}\n1,2,1{scale}\n2,3,9{scale}\n" for scale in ("", "e300"))
    small, huge = (fairopt.read(write("g", text), weighted=True, objective="modularity") for text in texts)
    assert fairopt.score(huge, [0, 0, 1, 1]).modularity == pytest.approx(fairopt.score(small, [0, 0, 1, 1]).modularity)


def test_a_color_table_that_fits_an_attribute_too_is_asked_about(write):
    def named(names):
        return write("g", gml([(0, 1, "")], "".join(f'node [ id {v} name "{name}" ] ' for v, name in enumerate(names))))

    colors = write("c", "0,F\n1,F\n2,M\n")
    assert offered(named("201"), colors=colors) == [{"id_column": "name"}, {"id_column": 0}]
    assert similar(fairopt.read(named("201"), colors=colors, id_column="name")) == pairs("20")
    assert similar(fairopt.read(named("102"), colors=colors)) == pairs("01")  # either way gives the same colors
    assert offered(named("pqr"), colors=write("c", "p,F\nq,F\nr,M\n")) == [{"id_column": "name"}]


def test_what_only_draws_a_vertex_is_no_color(write):
    nodes = "".join(
        f'node [ id {v} _pos "1, {v % 2}" shape "{"ab"[v % 2]}" graphics [ x {v % 2} ] ] ' for v in range(3)
    )
    assert fairopt.read(write("g", gml([(0, 1, "")], nodes))).groups == ()


def test_one_label_a_line_follows_the_file_s_order_or_the_numbers_of_a_list(write):
    network = write("g", '*Vertices 3\n1 "3"\n2 "1"\n3 "2"\n*Edges\n1 2\n')
    labels = write("c", "% made by Pajek\n*Vertices 3\n7\n7\n8\n")
    instance = fairopt.read(network, colors=labels)
    assert dict(zip(instance.ids, instance.colors)) == {"3": ("7",), "1": ("7",), "2": ("8",)}
    assert fairopt.score(fairopt.read(network), labels).cost == 0
    assert fairopt.score(fairopt.read(write("g", "4 3\n0 1\n")), write("m", "0\n0\n9\n1\n1\n")).cost == 0


def test_the_attributes_beside_a_matlab_matrix_go_by_number(tmp_path):
    savemat(tmp_path / "g.mat", {"A": 1 - np.eye(3), "local_info": [[9, 1], [8, 2], [7, 1]]})
    assert fairopt.read(tmp_path / "g.mat", color_column=2).group_counts == {"1": 2, "2": 1}


def test_numbers_and_objects_in_python():
    assert Instance.from_edges([("a", "b")], colors={"a": 1, "b": 1.0}).groups == ("1",)
    assert Instance.from_edges([("a", "b")], colors={"a": 1.0, "b": 2.0}).groups == ("1.0", "2.0")
    graph = nx.MultiGraph([(0, 1, {"r": -1}), (1, 2, {"r": 2})])
    for edges in (graph.edges, graph.edges(keys=True), graph.edges()):
        assert Instance.from_edges(edges).positive_pairs == 2
    assert upper(Instance.from_networkx(graph, weight="r", weighted=True)) == [-1, -1, 2]
    masked = np.ma.masked_equal([[0, 99, 1], [99, 0, 1], [1, 1, 0]], 99)
    assert upper(Instance.from_matrix(masked)) == [-1, 1, 1]
    with refuses(InputError):
        Instance.from_features(masked, theta=0.5)


def random_graph(seed):
    """It has names, colors, an isolated vertex, and weights over six orders of magnitude."""
    rng, graph = random.Random(seed), nx.Graph()
    names = [f"v{number}" for number in rng.sample(range(100), 9)]
    graph.add_nodes_from((name, {"color": "FM"[v % 2]}) for v, name in enumerate(names))
    scale = 10.0 ** (seed % 19 - 9)
    for k, (u, v) in enumerate(rng.sample(list(combinations(names[:-1], 2)), 14)):
        size = float(f"{rng.randint(1, 9)}e{k % 7 - 3}")
        graph.add_edge(u, v, weight=float(f"{rng.choice([1, 1, -1]) * size * scale:.1e}"))
    return graph


def through_networkx(graph, folder):
    """Each file, with the options that it needs, and whether it holds the colors and the isolated vertices."""
    for name, save, is_whole in (
        ("gml", nx.write_gml, True),
        ("graphml", nx.write_graphml, True),
        ("net", nx.write_pajek, True),
        ("txt", nx.write_edgelist, False),
        ("csv", nx.write_weighted_edgelist, False),
    ):
        save(graph, folder / f"nx.{name}")
        yield folder / f"nx.{name}", {}, is_whole


def through_igraph(graph, folder):
    import igraph

    own = igraph.Graph.DictList(
        [{"name": name, "id": name} | data for name, data in graph.nodes(data=True)],
        [{"source": u, "target": v, "weight": weight} for u, v, weight in graph.edges(data="weight")],
    )
    del own.es["source"], own.es["target"]
    own.write_pajek(str(folder / "ig.net"))
    yield folder / "ig.net", {"color_column": "ic"}, True
    del own.vs["id"]
    for name in ("gml", "graphml", "graphmlz", "ncol"):
        own.write(str(folder / f"ig.{name}"), format=name)
        yield folder / f"ig.{name}", {"id_column": "name"} if name != "ncol" else {}, name != "ncol"


@pytest.mark.parametrize("library", [through_networkx, through_igraph])
def test_a_graph_comes_back_from_each_format_that_both_know(tmp_path, library):
    for seed in range(19):
        graph = random_graph(seed)
        largest = max(abs(weight) for *_, weight in graph.edges(data="weight"))
        for path, options, is_whole in library(graph, tmp_path):
            instance = fairopt.read(path, weighted=True, unlisted="neutral", **options)
            assert set(instance.ids) == {v for v in graph if is_whole or graph.degree[v]}, (seed, path)
            expected = nx.to_numpy_array(graph, nodelist=instance.ids) / largest
            assert np.allclose(instance.weights / abs(instance.weights).max(), expected, rtol=1e-9, atol=0), (
                seed,
                path,
            )
            assert not is_whole or instance.colors == tuple((graph.nodes[v]["color"],) for v in instance.ids)
