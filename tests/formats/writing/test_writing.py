import csv
import json
import os
import tempfile
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import fairopt
from fairopt import InputError, Instance
from fairopt.formats.writing.atomic import write_atomically
from tests import oracle
from tests.formats.text.test_reading import EDGES, MATRIX, PEOPLE

NAMES = ["=1+1", "007", "-5", 'Zoë "<b>"']


@st.composite
def instances(draw, alphabet):
    ids = draw(st.lists(st.text(alphabet, min_size=1, max_size=5), min_size=1, max_size=6, unique=True))
    weight = st.one_of(st.sampled_from([-1, 1]), st.integers(-(10**9), 10**9))
    upper = np.triu(
        np.reshape(draw(st.lists(weight, min_size=len(ids) ** 2, max_size=len(ids) ** 2)), (len(ids), -1)), 1
    )
    groups = st.lists(st.sampled_from(["F", "0,3", "é x", "NA"]), min_size=1, max_size=2)
    return Instance(
        upper + upper.T, ids=ids, colors=draw(st.none() | st.lists(groups, min_size=len(ids), max_size=len(ids)))
    )


def reread(instance, name):
    with tempfile.TemporaryDirectory() as folder:
        fairopt.write_instance(instance, Path(folder, name))
        again = fairopt.read(Path(folder, name), weighted=True)
    assert (again.ids, again.colors, again.weights.tolist()) == (
        instance.ids,
        instance.colors,
        instance.weights.tolist(),
    )


@given(instances(st.characters()))
def test_json_round_trip(instance):
    reread(instance, "g.json")


@given(instances("a0 <&\"'=é中"))
def test_graphml_round_trip(instance):
    reread(instance, "g.graphml")


SEEDS = [
    "name,sex,likes\na,F,b; c\nb,M,a\nc,F,\n",
    "t,i,j,w\n20,1,2,0.5\n40,2,3,-1\n60,1,3,2\n",
    '*Vertices 3\n1 "a"\n*Edges\n1 2 1\n*Matrix\n0 1 0\n',
    "dl n=2\nlabels:\na,b\ndata:\n0 1\n1 0\n",
    "% bip positive\n1 2\n2 1 3\n",
    "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 0.5\n",
    EDGES,
    MATRIX,
    PEOPLE,
    "p cep 3 1\n1 2\n",
    "3\n1 2\n3\n",
    "color,x,y\na,1,2\nb,3,4\n",
]
SEEDS += ['{"nr_nodes": 2, "colors": ["a", "b"], "ids": [1, 2], "positive_edges": [[0, 1]], "weighted_pairs": []}']
SEEDS += ['{"nodes": [{"id": 1, "c": 2}, {"id": 2, "c": 1}], "links": [{"source": 1, "target": 2, "weight": 2}]}']
SEEDS += ['graph [ node [ id 1 label "a" c 1 ] node [ id 2 c 2 ] edge [ source 1 target 2 value 1 ] ]']
SEEDS += ['<graphml><graph edgedefault="undirected"><node id="a"/><edge source="a" target="b"/></graph></graphml>']
PIECES = [
    b"",
    b",",
    b"\n",
    b'"',
    b" ",
    b"#",
    b"-",
    b"0",
    b"1e9",
    b"[",
    b"]",
    b"{}",
    b"null",
    b"\xff",
    b"\x00",
    b";",
    b"\t",
    b"\xc2\xb2",
]


@st.composite
def damaged(draw):
    data = draw(st.sampled_from(SEEDS)).encode()
    for _ in range(draw(st.integers(0, 4))):
        at = draw(st.integers(0, len(data)))
        data = data[:at] + draw(st.sampled_from(PIECES)) + data[at + draw(st.sampled_from([0, 1, 2, 5, 20, 200])) :]
    return data


CONTENT = st.one_of(
    damaged(),
    st.binary(max_size=60),
    st.lists(st.sampled_from([*PIECES, b"a", b"1", b"id"]), max_size=25).map(b"".join),
    st.builds(
        bytes.__add__, st.sampled_from([b"\x1f\x8b", b"PK\x03\x04", b"\xff\xfe", b"sep="]), st.binary(max_size=20)
    ),
)
OPTIONS = [{}, {"weighted": True}, {"theta": 0.5}, {"header": True}, {"color_column": 2}, {"drop_uncolored": True}]
OPTIONS += [{"similar": 3}, {"columns": "2,1,3", "merge": "mean"}, {"distances": True, "theta": 0.5, "weighted": True}]
OPTIONS += [{"threshold": 0.5, "unlisted": "neutral"}]
OPTIONS += [{"format": name} for name in ("edges", "matrix", "pace", "cplib", "json")]


@settings(max_examples=int(os.environ.get("FAIROPT_FUZZ", 1500)))
@given(CONTENT, st.none() | CONTENT, st.sampled_from(OPTIONS))
@example(b"$", b"! !\n$\n$", {})  # a message with several faults
@pytest.mark.long
def test_any_bytes_give_an_instance_or_our_own_error(graph, people, options):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "g").write_bytes(graph)
        Path(folder, "c").write_bytes(people or b"")
        try:
            instance = fairopt.read(Path(folder, "g"), colors=None if people is None else Path(folder, "c"), **options)
        except InputError as error:
            assert error.advice
        else:
            assert instance.weights.shape == (len(instance.ids),) * 2


def test_the_stored_instance_of_version_1():
    stored = fairopt.read(oracle.SAMPLES / "instance-v1.json")
    assert (
        stored.fingerprint
        == json.loads((oracle.SAMPLES / "certificate-v1-rows.json").read_text(encoding="utf-8"))["fingerprint"]
    )
    weighted = fairopt.read(oracle.SAMPLES / "instance-v1-weighted.json")
    assert weighted.weights.tolist() == [[0, 1, 0], [1, 0, -7], [0, -7, 0]]
    assert dict(zip(weighted.ids, weighted.colors)) == {"007": ("F", "north"), "7": ("M", "north"), "NA": ("0,3",)}


@pytest.fixture
def result():
    return fairopt.solve(Instance.from_edges([NAMES[:2], NAMES[2:]], colors=dict(zip(NAMES, "FMFM"))))


def test_results_by_extension(result, tmp_path):
    for suffix in ("csv", "json", "xlsx", "graphml"):
        fairopt.write_result(result, tmp_path / f"r.{suffix}")
    rows = [("id", "color", "cluster"), *zip(NAMES, "FMFM", [0, 0, 1, 1])]
    lines = list(csv.reader((tmp_path / "r.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert lines == [list(rows[0]), ["'=1+1", "F", "0"], *([*map(str, row)] for row in rows[2:])]
    assert json.loads((tmp_path / "r.json").read_text(encoding="utf-8"))["clusters"] == [NAMES[:2], NAMES[2:]]
    sheet = openpyxl.load_workbook(tmp_path / "r.xlsx")["clusters"]
    assert (list(sheet.values), sheet["A2"].data_type) == (rows, "s")
    assert dict(nx.read_graphml(tmp_path / "r.graphml").nodes(data="cluster")) == dict(zip(NAMES, [0, 0, 1, 1]))
    assert fairopt.read(tmp_path / "r.graphml").fingerprint == result.instance.fingerprint
    with pytest.raises(InputError, match=r"\.csv"):
        fairopt.write_result(result, tmp_path / "r.docx")


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    write_atomically(tmp_path / "kept", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space"):
        write_atomically(tmp_path / "kept", "new")
    assert [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == ["old"]


def test_a_file_of_version_3_states_the_rule_that_applies_by_default(tmp_path):
    stored = fairopt.read(oracle.SAMPLES / "instance-v3.json")
    assert "states the rule '3/5'" in stored.notes[0]
    result = fairopt.solve(stored)
    assert (result.fairness, fairopt.solve(stored, fairness="1/2").fairness) == ("3/5", "1/2")
    assert result.cost == oracle.optimum(stored, dict.fromkeys(stored.groups, (0, 0.6)))
    assert fairopt.verify(stored, result.certificate).warnings == fairopt.verify(result).warnings
    path = tmp_path / "again.json"
    fairopt.write_instance(stored, path)
    document = json.loads(path.read_bytes())
    assert (document["version"], document["fairness"]) == (3, "3/5")
    path.write_text(json.dumps(document | {"version": 1}), encoding="utf-8")
    assert fairopt.solve(fairopt.read(path)).fairness == "1/2"
    fairopt.write_instance(fairopt.read(path), path)
    assert json.loads(path.read_bytes())["version"] == 1
