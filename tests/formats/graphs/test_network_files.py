"""The formats that this field's data comes in, written by their own libraries where there is one."""

import io
import pickle
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io as scipy_io
from scipy import sparse

import fairopt
from fairopt import InputError
from tests.formats.reading import pairs, similar
from tests.wording import refuses

SIGNED = np.array([[0, 2, 0, 0], [2, 0, -3, 0], [0, -3, 0, 5], [0, 0, 5, 0]])
STORED = sparse.csr_matrix(SIGNED)
WRITERS = {
    "a.mtx": lambda path: scipy_io.mmwrite(path, STORED),
    "dense.mtx": lambda path: scipy_io.mmwrite(path, SIGNED * 1.0),
    "a.npy": lambda path: np.save(path, SIGNED),
    "a.npz": lambda path: sparse.save_npz(path, STORED),
    "dense.npz": lambda path: np.savez_compressed(path, graph=SIGNED, seed=1),
    "gnn.npz": lambda path: np.savez(
        path, **{f"adj_{k}": getattr(STORED, k) for k in ("data", "indices", "indptr", "shape")}
    ),
    "a.mat": lambda path: scipy_io.savemat(path, {"A": STORED * 1.0, "title": "four"}, do_compression=True),
    "a.net": lambda path: nx.write_pajek(nx.relabel_nodes(nx.from_numpy_array(SIGNED), str), path),
    "edges.npy": lambda path: np.save(path, [[0, 1, 2], [1, 2, -3], [2, 3, 5], [1, 0, 2]]),
    "a.parquet": lambda path: pd.DataFrame({"w": [2, -3, 5], "from": [0, 1, 2], "to": [1, 2, 3]}).to_parquet(path),
    "matrix.parquet": lambda path: pd.DataFrame(SIGNED, list("pqrs"), list("pqrs")).to_parquet(path),
}


@pytest.mark.parametrize("name", WRITERS)
def test_written_by_libraries(tmp_path, name):
    WRITERS[name](tmp_path / name)
    plain = (tmp_path / name).rename(tmp_path / "no-extension")
    assert fairopt.read(plain, weighted=True, unlisted="neutral").weights.tolist() == SIGNED.tolist()
    whole = plain.read_bytes()
    for cut in (len(whole) // 3, len(whole) * 2 // 3) * (name != "a.net"):
        plain.write_bytes(whole[:cut])
        with pytest.raises(InputError):
            fairopt.read(plain)


@pytest.mark.parametrize(
    ("text", "n", "meant"),
    [
        ("%MatrixMarket matrix coordinate pattern symmetric\n5 5 2\n2 1\n4 3", 5, "12 34"),
        ("% a remark\n*Vertices 5\n*Arcslist\n1 2 3\n*Edges\n4 5 1 c Red\n3 4 -1\n", 5, "12 13 45"),
        ('*Network x\n*vertices 3\n1 "p"\n2 "p"\n3 "q"\n*Arcs :1 "likes"\n1 2\n', 3, "12"),
        ('*Vertices 3\n1 "p" 0.1 0.2\n2 "q"\n3 "r"\n*Matrix\n0 1 0\n0 0 0\n0 1 0\n', 3, "pq qr"),
        ("dl n=4 format=edgelist1\ndata:\n1 2 1\n3 4 -1\n", 4, "12"),
        ("DL N = 3\nFORMAT = FULLMATRIX DIAGONAL PRESENT\nLABELS:\np,q\nr\nDATA:\n0 1 0 1 0\n0 0 0 0\n", 3, "pq"),
        ("dl n=3\nlabels embedded\ndata:\np q r\np 0 0 1\nq 0 0 0\nr 1 0 0\n", 3, "pr"),
        ("dl n=3, format = lowerhalf, diagonal absent\ndata:\n0\n1 1\n", 3, "13 23"),
        ("DL n=4\nformat = nodelist1\nlabels embedded:\ndata:\np q r\ns\n", 4, "pq pr"),
        ("% asym signed\n% 2 3 3\n1 2 1 1600000000\n2 3 -1 1600000001\n", 3, "12"),
        ("% bip unweighted\n1 1\n2 1\n", 3, "left:1-right:1 left:2-right:1"),
    ],
)
def test_written_by_hand(write, text, n, meant):
    instance = fairopt.read(write("g", text))
    assert (instance.n, similar(instance)) == (n, pairs(meant))


def test_facebook100_has_its_attributes(tmp_path):
    info = np.ones((4, 7), dtype=np.uint16)
    info[:, 1] = 1, 2, 0, 2
    scipy_io.savemat(path := tmp_path / "school.mat", {"A": STORED * 1.0, "local_info": info})
    with refuses(InputError, match=r"'gender'.*--color-column"):
        fairopt.read(path)
    instance = fairopt.read(path, color_column="gender", drop_uncolored=True)
    assert (instance.ids, instance.group_counts) == (("1", "2", "4"), {"1": 1, "2": 2})


def test_colors_may_be_parquet_and_count_from_zero(tmp_path):
    WRITERS["a.mtx"](tmp_path / "a.mtx")
    pd.DataFrame({"who": [3, 0, 1, 2], "side": list("xyyy")}).to_parquet(tmp_path / "people")
    assert fairopt.read(tmp_path / "a.mtx", colors=tmp_path / "people").colors[3] == ("x",)


class Trap:
    def __reduce__(self):
        return pytest.fail, ("it was unpickled",)


def saved(save, *arrays, **named):
    save(buffer := io.BytesIO(), *arrays, **named)
    return buffer.getvalue()


def zipped(name):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr(name, "p,q\n")
    return buffer.getvalue()


HUGE = 10**9
REFUSED = [
    (saved(np.save, np.array([[Trap()]])), "pickled"),
    (saved(np.savez, a=np.array([[Trap()]])), "pickled"),
    (pickle.dumps(Trap()), "pickle"),
    (
        saved(np.lib.format.write_array_header_1_0, {"shape": (HUGE, HUGE), "descr": "<f8", "fortran_order": False}),
        "limit",
    ),
    (saved(np.savez, format="coo", shape=[HUGE, HUGE], data=[1], row=[0], col=[1]), "over the limit"),
    (saved(np.savez, format="csr", shape=[2, 2], data=[1], indices=[HUGE], indptr=[0, 1, 1]), "not a whole"),
    (f"%%MatrixMarket matrix coordinate real general\n{HUGE} {HUGE} 0\n", "over the limit"),
    (f"%%MatrixMarket matrix coordinate real general\n3 3 {HUGE}\n", "promises"),
    ("%%MatrixMarket matrix coordinate real general\n2 3 1\n1 1 1\n", "not square"),
    (f"*Vertices {HUGE}\n", "over the limit"),
    (f"dl n={HUGE}\ndata:\n", "over the limit"),
    ("*Vertices 2\n*Edges\n1 3\n", "line 3: '3' is not a vertex"),
    ("dl n=2 nm=2\ndata:\n0 1 1 0 0 1 1 0\n", "several networks or relations"),
    (b"MATLAB 7.3 MAT-file" + bytes(200), "HDF5"),
    ('<?xml version="1.0"?>\n<gexf version="1.3"></gexf>', "GEXF"),
    ("digraph G {\n p -> q;\n}\n", "Graphviz"),
    ("c a graph\np edge 2 1\ne 1 2\n", "DIMACS"),
    ("<!DOCTYPE html>\n<html></html>", "web page"),
    (b"X\n\0\0\0\3\0\4", "R data"),
    (zipped("pairs.csv"), "zip archive"),
    (b"\xd0\xcf\x11\xe0", "Excel"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=[f"{k}-{case[1]}" for k, case in enumerate(REFUSED)])
def test_refusals_name_the_format_or_the_limit(write, content, message):
    with refuses(InputError, match=message):
        fairopt.read(write("g", content))
