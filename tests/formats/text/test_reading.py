"""An ordinary file reads like a clean one. An ambiguous one gets a message that names the cause."""

import gzip
import json

import networkx as nx
import numpy as np
import openpyxl
import pytest

import fairopt
from fairopt import InputError, Instance
from tests.wording import refuses, typed

IDS = ["Zoë", "007", "7", "NA", "lone"]
ADJACENCY = np.array([[0, 1, 0, 0, 0], [1, 0, 1, 0, 0], [0, 1, 0, 1, 0], [0, 0, 1, 0, 0], [0, 0, 0, 0, 0]])
EXPECTED = Instance(2 * ADJACENCY - 1, ids=IDS, colors="FMFMF").fingerprint
EDGES = "source,target,sign\nZoë,007,1\n007,7,1\n7,NA,1\nZoë,NA,-1\n"
PEOPLE = "id,color\nZoë,F\n007,M\n7,F\nNA,M\nlone,F\n"
MATRIX = "".join(",".join(map(str, row)) + "\n" for row in [["", *IDS], *([v, *row] for v, row in zip(IDS, ADJACENCY))])

SAVED = {
    "clean": lambda text: text,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "cp1252": lambda text: text.encode("cp1252"),
    "decomposed": lambda text: text.replace("ë", "e\u0308"),
    "old mac": lambda text: text.replace("\n", "\r"),
    "semicolons": lambda text: text.replace(",", ";"),
    "sep line": lambda text: "sep=;\n" + text.replace(",", ";"),
    "spaces": lambda text: text.replace(",", "  "),
    "padded": lambda text: text.replace(",", " , "),
    "quoted": lambda text: "".join('"' + line.replace(",", '","') + '"\n' for line in text.splitlines()),
    "blank rows": lambda text: "\n" + text.replace("\n", "\n,,\n\n"),
    "trailing cells": lambda text: text.replace("\n", ",,\n"),
    "title": lambda text: "Class of 2024\n\n" + text,
    "title with a comma": lambda text: '"Survey, spring",,\n' + text,
    "comments": lambda text: "# made by hand, today\n" + text + "% the end\n",
    "upper header": lambda text: text.replace("source,target,sign", "SOURCE,Target,Sign").replace(
        "id,color", "ID,Color"
    ),
    "gzip": lambda text: gzip.compress(text.encode()),
    "no last line end": lambda text: text.rstrip(),
}


@pytest.mark.parametrize("how", SAVED)
def test_files_as_people_save_them(write, how):
    for graph in (EDGES, MATRIX):
        assert fairopt.read(write("g", SAVED[how](graph)), colors=write("c", PEOPLE)).fingerprint == EXPECTED
        assert fairopt.read(write("g", graph), colors=write("c", SAVED[how](PEOPLE))).fingerprint == EXPECTED


@pytest.mark.parametrize(
    "graph",
    [
        "Zoë 007\n007 7\n7 NA\n",
        "Zoë\t007\n007\tZoë\n7\t007\n7\t7\n7\tNA\n7\tNA\n",
        "Pupil,Best mate\nZoë,007\n007,7\n7,NA\n",
        "Zoë;007;0,5\n007;7;2\n7;NA;1e-3\nNA;Zoë;0\n",
        "Zoë 007 0,5\n007 7 1,5\n7 NA 2,5\nNA Zoë -0,5\n",
        "Zoë,007,+\n007,7,yes\n7,NA,TRUE\nNA,Zoë,−1\n",
        "Zoë 007 {}\n007 7 {'weight': 3}\n7 NA {} # ok\n",
        "Weight,Type,Target,Source\n1,x,Zoë,007\n1,x,007,7\n1,x,7,NA\n",
        ",u,v\n0,Zoë,007\n1,007,7\n2,7,NA\n",
        "0 1 0 0 0\n1 0 1 0 0\n0 1 0 1 0\n0 0 1 0 0\n0 0 0 0 0\n",
        "Zoë,007,7,NA,lone\n0,1,0,0,0\n0,0,1,0,0\n0,0,0,1,0\n0,0,0,0,0\n0,0,0,0,0\n",
        "ZOË,007,7,na,\n0,1,0,0,Zoë\n1,0,1,0,007\n0,1,0,1,7\n0,0,1,0,NA\n",
        "from,,to\nZoë,,007\n007,,7\n7,,NA\n",
        "Zoë,1\n007,1,1\n7,0,1,1\nNA,0,0,1,1\nlone,0,0,0,0,1\n",
        "id,7,NA,Zoë,007\nZoë,0,0,-,1\n007,1,0,1,-\n7,-,1,0,1\nNA,1,-,0,0\n",
    ],
)
def test_other_ways_to_write_the_same_graph(write, graph):
    assert fairopt.read(write("g", graph), colors=write("c", PEOPLE)).fingerprint == EXPECTED


@pytest.mark.parametrize(
    ("people", "column"),
    [
        ("Zoë F\n007 M\n7 F\nNA M\nlone F\n", None),
        ("lone F\nZoë F\n007 M\n7 F\nNA M\n", None),
        ("Pupil,Boy or girl\nZoë,F\n007,M\n7,F\nNA,M\nlone,F\nlone,F\n", None),
        ("id,,sex\nZoë,,F\n007,,M\n7,,F\nNA,,M\nlone,,F\n", None),
        ("id,,sex\nZoë,,F\n007,,M\n7,,F\nNA,,M\nlone,,F\n", 3),
        ("sex,who\nF,Zoë\nM,007\nF,7\nM,NA\nF,lone\n", None),
        ("id,age,Sex\nZoë,1,F\n007,2,M\n7,3, f \nNA,4,M\nlone,5,F\n", "sex"),
        ("Zoë 1 F\n007 1 M\n7 2 F\nNA 2 M\nlone 2 F\n", 3),
    ],
)
def test_other_ways_to_write_the_same_colors(write, people, column):
    assert fairopt.read(write("g", EDGES), colors=write("c", people), color_column=column).fingerprint == EXPECTED


@pytest.mark.parametrize(
    ("graph", "people", "options", "message"),
    [
        ("a,b,1\nc,d,1\nb,a,-1\n", None, {}, "line 3: .* contradicts line 1"),
        ("a,b,1\nb,a,2\n", None, {"weighted": True}, "line 2: .* contradicts line 1"),
        ("a,b,1\nc,d,much\nd,e,1\n", None, {}, "line 2: 'much' is not a number"),
        ("a,b,1\nc,d,nan\nd,e,1\n", None, {}, "line 2: 'nan' is not a number"),
        ("u,v,sign\na,b,1\nc,d,\n", None, {}, "line 3: a value is missing"),
        ("u,v,sign\na,b,0,5\n", None, {}, "line 2: expected 3 cells"),
        ("a,b\nc\nd,e\n", None, {}, "line 2: an id is missing"),
        ("a,b\n,c\nd,e\n", None, {}, "line 2: an id is missing"),
        ('a,b\n"c,d\ne,f\n', None, {}, "line 2: a double quote is never closed"),
        ("from,to\na,b\nfrom,to\nc,d\n", None, {}, "line 3: the header is repeated"),
        ("a;b;1,234\n", None, {"weighted": True}, "thousands separator"),
        ("a,b,1e999999999\n", None, {"weighted": True}, "line 1: .* over the limit"),
        (",a,b\na,0,1\nb,-1,0\n", None, {}, "line 3: .* contradicts"),
        (",a,b,c,d\na,0,1,0,0\nb,1,0,1,0\nc,0,1,0,0\n", None, {}, "labels 'd'"),
        ("0 1 0 0\n1 0 1\n0 1 0 0\n0 0 0 0\n", None, {}, "line 2: there are fewer than 4"),
        ("0 1 2\n1 0 3\n2 3 0\n", None, {}, "--format"),
        ("", None, {}, "no vertices"),
        ("p cep 1000000000 1\n1 2\n", None, {}, "line 1: .* over the limit"),
        ("p cep 3 2\n1 2\n", None, {}, "promises 2 edges"),
        ("p cep 3 1\n1 4\n", None, {}, "line 2: '1 4' is not an edge"),
        ("1000000000\n1 2 3\n", None, {}, "over the limit"),
        ("4\n1 2 3\n4 5\n", None, {}, "has 6 weights"),
        ('{"nr_nodes": 1000000000, "positive_edges": []}', None, {}, "over the limit"),
        ('{"nr_nodes": 2, "positive_edges": [[0, 2]]}', None, {}, r"positive_edges\[0\]"),
        ('{"nr_nodes": 2, "positive_edges": [[0, 1.5]]}', None, {}, r"positive_edges\[0\]"),
        ('{"nr_nodes": 2,\n"positive_edges": [[0, 1],]}', None, {}, "line 2: this is not valid JSON"),
        ('{"format": "fairopt-instance", "version": 4}', None, {}, "Upgrade"),
        ('{"nodes": [{"id": 1}], "links": [{"source": 1, "target": 2}]}', None, {}, "not among the nodes"),
        ("a,b\n", "id,color\na,F\n", {}, "no color for 'b'.*--drop-uncolored"),
        ("a,b\n", "id,color\na,F\nb,\n", {}, "line 3: no color for 'b'"),
        ("a,b\n", "a,F\nb,M\na,M\n", {}, "line 3: 'a' has the color 'M' here, and 'F' on line 1"),
        ("a,b\n", "id,sex,age\na,F,1\nb,M,2\n", {}, "'sex', 'age' .*--color-column"),
        ("a,b\n", "id,sex\na,F\nb,M\n", {"color_column": "race"}, "no column 'race'.*'sex'"),
        ("a,b\n", "id,sex\na,F\nb,M\n", {"color_column": 1}, "holds the ids"),
        ("a,b\n", None, {"color_column": "sex"}, "--colors"),
        ("x,y\n1,2\n3,oops\n5,6\n", None, {"theta": 0.5}, "line 3: 'oops'"),
    ],
)
def test_rejections_name_their_cause(write, graph, people, options, message):
    with refuses(InputError, match=message):
        fairopt.read(write("graph.txt", graph), colors=people and write("people.txt", people), **options)


@pytest.mark.parametrize(
    ("graph", "people", "note"),
    [
        ("a,b,2\n", None, "--weighted"),
        ("0,1,0,0\n0,0,0,0\n0,0,0,0\n0,0,0,0\n", None, "directed"),
        ("a,b\n", "a,Red\nb, red\n", "differ only in case or spacing"),
        ("a,b\n", "a,F\nb,M\nc,M\n", "isolated"),
        ("a,b\n#c,d\n", None, "read as comments"),
        ("from,to,sign,when\na,b,1,now\n", None, "'when' were not used"),
    ],
)
def test_notes(write, graph, people, note):
    assert note in typed(*fairopt.read(write("g", graph), colors=people and write("c", people)).notes)


def test_ids_that_look_like_comments_or_headers(write):
    assert fairopt.read(write("g", "#a,b\nb,c\n"), colors=write("c", "#a,F\nb,M\nc,M\n")).ids == ("#a", "b", "c")
    assert fairopt.read(write("g", "u,v\nv,w\n")).ids == ("u", "v", "w")
    assert fairopt.read(write("g", "node1 node2\nnode3 node4\n")).n == 4
    assert fairopt.read(write("g", "u,v\nx,y\n"), header=False).n == 4
    assert fairopt.read(write("g", 'Ann Lee,"Ray, Bo"\nCy D,Ed F\n')).ids == ("Ann Lee", "Ray, Bo", "Cy D", "Ed F")


def test_a_symmetric_matrix_of_distinct_values_has_no_labels(write):
    instance = fairopt.read(write("g", "0 5 -2 7\n5 0 3 4\n-2 3 0 1\n7 4 1 0\n"), weighted=True)
    assert instance.weights[0].tolist() == [0, 5, -2, 7]
    assert fairopt.read(write("g", ",0,1\n0,0,1\n1,1,0\n")).weights.tolist() == [[0, 1], [1, 0]]


def test_decimal_weights_are_scaled_exactly(write):
    instance = fairopt.read(write("g", "a;b;0,1\nb;c;-2,25\nc;d;0\n"), weighted=True)
    assert instance.weights[np.triu_indices(4, 1)].tolist() == [10, -100, -100, -225, -100, 0]
    assert "multiplied by 100" in instance.notes[0]


def test_dropping_and_overlapping(write):
    people = write("c", "id,sex,site\na,F,1\nb,M,1\nb,F,1\nc,M,2\nd,,2\n")
    instance = fairopt.read(write("g", "a,b\na,c\nd,e\n"), colors=people, color_column=["sex", 3], drop_uncolored=True)
    assert dict(zip(instance.ids, instance.colors)) == {"a": ("sex:F", "site:1"), "c": ("sex:M", "site:2")}
    assert "'b', 'd', 'e'" in instance.notes[-1]


@pytest.mark.parametrize("separator", [" ", "\t"])
def test_the_files_of_the_papers_own_program(write, separator):
    graph, colors = (text.replace(" ", separator) for text in ("0 1\n1 2\n2 0\n", "0 0\n1 1\n2 2\n3 2\n"))
    instance = fairopt.read(write("g", graph), colors=write("c", colors))
    assert (instance.ids, instance.positive_pairs, instance.kinds.tolist()) == (("0", "1", "2", "3"), 3, [0, 1, 2, 2])


def test_graph_files(tmp_path):
    graph = nx.relabel_nodes(nx.from_numpy_array(ADJACENCY), dict(enumerate(IDS)))
    nx.set_node_attributes(graph, dict(zip(IDS, "FMFMF")), "sex")
    for save in (
        nx.write_gml,
        nx.write_graphml,
        lambda g, path: path.write_text(json.dumps(nx.node_link_data(g, edges="links")), encoding="utf-8"),
    ):
        for kind in (nx.Graph, nx.MultiDiGraph):
            save(kind(graph), tmp_path / "graph")
            assert fairopt.read(tmp_path / "graph").fingerprint == EXPECTED


def test_benchmark_files(write):
    pace = fairopt.read(write("g", "c a path\np cep 4 2\n1 2\nc more\n3 2\n"))
    assert (pace.ids, np.argwhere(np.triu(pace.weights > 0)).tolist()) == (("1", "2", "3", "4"), [[0, 1], [1, 2]])
    assert fairopt.read(write("g", "3\n5 -2\n0\n")).weights.tolist() == [[0, 5, -2], [5, 0, 0], [-2, 0, 0]]
    overlapping = fairopt.read(write("g", '{"nr_nodes": 2, "colors": ["0,3", "1,3"], "positive_edges": [[1, 0]]}'))
    assert overlapping.group_counts == {"0": 1, "1": 1, "3": 2}


def test_feature_tables(write):
    expected = Instance.from_features(
        [[1, 0], [0.5, 0.25], [0, 2], [-1, 1]], theta=0.5, colors=list("xyxy"), ids="abcd"
    )
    for text in (
        "id,color,0,1\na,x,1,0\nb,y,0.5,0.25\nc,x,0,2\nd,y,-1,1\n",
        "a;1;0;x\nb;0,5;0,25;y\nc;0;2;x\nd;-1;1;y\n",
    ):
        assert fairopt.read(write("g", text), theta="1/2").fingerprint == expected.fingerprint


def test_workbooks(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "class.xlsx"
    book.active.append(["Read me first"])
    people, pairs = book.create_sheet("People"), book.create_sheet("Survey")
    for row in (["Who is who"], [], ["Name", "Sex"], *zip(["Zoë", "007", 7.0, "NA", "lone"], "FMFMF")):
        people.append([None, *row])
    for row in (["From", "To", "Sign"], ["Zoë", 7, True], ["007", 7, 0.5], [7, "NA", 1]):
        pairs.append(row)
    pairs["B2"].number_format = "000"
    book.save(path)
    assert fairopt.read(path).fingerprint == fairopt.read(path, colors=path).fingerprint == EXPECTED
    book.copy_worksheet(pairs)["A2"] = "=A3"
    book.save(path)
    with refuses(InputError, match="--sheet"):
        fairopt.read(path)
    with refuses(InputError, match="row 2: a formula"):
        fairopt.read(path, sheet="Survey Copy")


@pytest.mark.parametrize(("name", "encoding"), [("Бово Домуси", "cp1251"), ("貉椿旱断", "gbk")])
def test_an_unclear_code_page_is_asked_for(write, name, encoding):
    path = write("g", f"a,b\n{name},b\n".encode(encoding))
    with refuses(InputError, match=r"line 2: .*--encoding"):
        fairopt.read(path)
    assert fairopt.read(path, encoding=encoding).ids == ("a", "b", name)


def test_a_compression_bomb_is_refused(write):
    with refuses(InputError, match="over the limit"):
        fairopt.read(write("g.gz", gzip.compress(b"\n" * 70 * 2**20)))


@pytest.mark.parametrize(
    ("graph", "options", "n", "positive", "groups"),
    [
        ("networks/polbooks.gml", {}, 105, 441, 3),
        (
            "networks/Facebook-known-pairs_data_2013.csv",
            {"colors": "metadata_2013.txt", "color_column": 3},
            329,
            1437,
            3,
        ),
        ("networks/lazega.edges.csv", {"colors": "lazega.nodes.csv", "color_column": "practice"}, 36, 115, 2),
        ("networks/ukfaculty.edges.csv", {"colors": "ukfaculty.nodes.csv"}, 81, 577, 4),
        ("networks/tribes_signed.csv", {}, 16, 29, 0),
        ("embeddings/c50.csv", {"theta": 0.5}, 2500, 1561875, 50),
        ("embeddings/victorian.csv", {"theta": 0.25}, 4500, 2530687, 45),
    ],
)
@pytest.mark.long
def test_public_data_loads_as_published(data, graph, options, n, positive, groups):
    colors = {"colors": data / "networks" / options["colors"]} if "colors" in options else {}
    instance = fairopt.read(data / graph, **options | colors)
    assert (instance.n, instance.positive_pairs, len(instance.groups)) == (n, positive, groups)
