"""Every layout can be stated, an option is never ignored in silence, and all kinds of table share one reader."""

import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy.io import savemat

import fairopt
from fairopt import InputError
from fairopt.formats.tables.links import read_problem
from tests.formats.reading import pairs, similar
from tests.wording import refuses, typed

PATH = "0,1\n1,2\n2,3\n"
GML = "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] ]"


@pytest.mark.parametrize(
    ("text", "options", "meant"),
    [
        ("p,q\nseen,twice\nq,r\n", {"skip_rows": 2}, "pq qr"),
        ("p,q\nq,r\nTotal,5\n", {"skip_rows": 0, "header": False}, "pq qr Total-5"),
        ("p,q,r\nq,r,s\n", {"transpose": True}, "pq qr rs"),
        ("p: q r\nq: s\n", {"format": "adjacency"}, "pq pr qs"),
        ("0 1 2 3\n1 2\n2\n3 4\n4\n", {}, "01 02 03 12 34"),
        ("p,q\nq,rr\n", {"rename": {"rr": "r"}}, "pq qr"),
        ("p,q,warm\nq,r,cold\n", {"columns": "1,2,3", "rename": ["warm=1", "cold=-1"]}, "pq"),
        ("n,f\np,q; x\nq,\n", {"similar": "f", "unknown_names": "ignore"}, "pq"),
        ("n,f1,f2\n1,2,0\n2,0,0\n3,1,0\n", {"similar": "f*"}, "12 13"),
        ("id,f\npa1,qb2 - Quin Birch\nqb2,Pat Ash (pa1)\nrc3,\n", {"similar": "f"}, "pa1-qb2"),
        ("id,f\np,\"['q', 'r']\"\nq,[]\nr,['p']\n", {"similar": "f"}, "pq pr"),
        ("id,k2,k3,size\np,0,0,1\nq,0,0,2\nr,1,1,1\ns,1,2,1\n", {"consensus": "k*"}, "pq"),
        ("id,reads,k\np,4210,0\nq,3377,0\nr,5120,1\ns,2988,1\n", {"consensus": "all"}, "pq rs"),
        ("k2\tk3\np\t0\t0\nq\t0\t0\nr\t1\t1\n", {"consensus": ["k2", "k3"]}, "pq"),
        ("id,x,y,year\np,9,0,2019\nq,8,1,1998\nr,0,9,2021\n", {"theta": "1/3", "columns": "x,y"}, "pq"),
        ("a,b,n\np,q,5\nq,r,1\np,r,2\n", {"theta": "1/3", "columns": "a,b,n"}, "pq"),
        ("a,b,x,y\np,q,1,-1\nq,r,-1,1\n", {"weight": "y"}, "qr"),
        (",p,q,r,zz\np,0,1,0,7\nq,1,0,0,8\nr,0,0,0,9\n", {"unknown_names": "ignore"}, "pq"),
        ("1\n9 9\n9 9 1\n", {"format": "triangle", "distances": True, "threshold": 2}, "01 23"),
        ("p 0 1 0 0\nq 0 0 0\nr 0 1\ns 0\n", {}, "pq rs"),
        ("id,ltable_id,rtable_id,l_x,r_x,gold\n7,p,q,a,b,1\n8,p,r,a,a,0\n9,s,t,b,a,1\n", {}, "pq st"),
        ("Query,Rank,Similar,Cosine\np,1,q,0.9\np,2,r,0.1\nq,1,p,0.9\n", {"threshold": 0.5}, "pq"),
        ("Bran,Nan\nRobb,Nan\nBran,Robb\n", {}, "Bran-Nan Robb-Nan Bran-Robb"),
        (",H,I,J\nH,0,+,-\nI,+,0,0\nJ,-,0,0\n", {}, "HI"),
    ],
)
def test_layouts(write, text, options, meant):
    assert similar(fairopt.read(write("g", text), **options)) == pairs(meant)


def test_a_list_in_an_unknown_language_is_known_by_its_structure(write):
    rows = "".join(f"{v // 4 + 1},{v % 4 + 1},학{chr(44032 + v)},{'여남'[v % 2]},{70 + v}.5\n" for v in range(12))
    instance = fairopt.read(write("g", f"가,나,다,라,마\n{rows}"))
    assert (instance.n, instance.positive_pairs, instance.group_counts) == (12, 0, {"여": 6, "남": 6})


def test_the_rows_under_a_gradebook_s_header_are_no_students(write):
    top = "Student,ID,Login,Section,Quiz,Total\n,,,,Manual Posting,\nPoints Possible,,,,10,(read only)\n"
    rows = "".join(f"S{v},{500 + v},s{v},{'AB'[v % 2]},7,70\n" for v in range(4))
    instance = fairopt.read(write("g", top + rows), id_column="Student", color_column="Section")
    assert instance.group_counts == {"A": 2, "B": 2}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("age,sex\n41,F\n23,M\n35,F\n52,M\n", {"color_ids": "position", "color_column": "sex"}),
        ("F\nM\nF\nM\n", {}),
        ("old,new,sex\n3,0,F\n2,1,M\n1,2,F\n0,3,M\n", {"color_ids": "new"}),
        ("# index, name, sex\n0,a,F\n1,b,M\n2,c,F\n3,d,M\n", {"color_column": "sex"}),
        ("0.0e+00 F\n1.0e+00 M\n2.0e+00 F\n3.0e+00 M\n", {}),
        ("F\t0\t2\nM\t1\t3\n", {"color_ids": "*"}),
        ("id,sex\n0,F\n1,M\n,F\n2,F\n3,M\n", {"unknown_names": "ignore"}),
        ("id,sex\n0,F\n1,M\ntwo,F\n3,M\n", {"rename": "two=2"}),
    ],
)
def test_color_tables(write, text, options):
    instance = fairopt.read(write("g", "2,3\n1,2\n0,1\n"), colors=write("c", text), **options)
    assert dict(zip(instance.ids, instance.colors)) == {"0": ("F",), "1": ("M",), "2": ("F",), "3": ("M",)}


def test_groups_may_overlap_where_each_has_a_row(write):
    instance = fairopt.read(write("g", PATH), colors=write("c", "left 0 1\nright 1 2 3\n"))
    assert instance.colors == (("left",), ("left", "right"), ("right",), ("right",))


def test_a_comment_labels_a_matrix_where_the_colors_have_those_ids(write):
    instance = fairopt.read(write("g", "# p q r\n0 1 0\n1 0 0\n0 0 0\n"), colors=write("c", "r,F\nq,M\np,F\n"))
    assert similar(instance) == pairs("pq")


def in_containers(folder, rows):
    """Whole numbers, saved in each container."""
    array, book = np.array(rows, dtype=float), openpyxl.Workbook()
    np.savetxt(folder / "t.txt", array)
    np.save(folder / "t.npy", array)
    np.savez(folder / "t.npz", table=array)
    savemat(folder / "t.mat", {"table": array})
    pd.DataFrame(rows, columns=["id", "set"][: len(rows[0])]).to_parquet(folder / "t.parquet")
    for row in rows:
        book.active.append(row)
    book.save(folder / "t.xlsx")
    return sorted(folder.glob("t.*"))


def test_colors_links_and_clusterings_come_in_any_container(tmp_path, write):
    graph = write("g", "11,12\n12,13\n13,14\n")
    plain = fairopt.read(graph)
    for path in in_containers(tmp_path, [[11, 0], [12, 0], [13, 1], [14, 1]]):
        assert list(fairopt.read(graph, colors=path).group_counts.values()) == [2, 2], path
        assert fairopt.score(plain, path).cost == 1, path
    for path in in_containers(tmp_path, [[11, 12], [13, 14], [11, 14]]):
        if path.suffix != ".parquet":  # whose titles say that its second column holds sets
            assert len(read_problem(plain, None, {"apart": path}).keywords()["apart"]) == 3, path


def test_a_merged_cell_holds_for_all_of_its_rows(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Our year"],
        ["Name", "Gender", "Class"],
        ["Ann", "F", "x"],
        ["Bo", "M"],
        ["Cy", "M", "y"],
        ["Di", "F"],
    ):
        book.active.append(row)
    for cells in ("A1:C1", "C3:C4", "C5:C6"):
        book.active.merge_cells(cells)
    book.save(tmp_path / "year.xlsx")
    assert list(fairopt.read(tmp_path / "year.xlsx").columns["Class"]) == list("xxyy")


def test_strict_open_xml_is_refused_by_name(write):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("_rels/.rels", "http://purl.oclc.org/ooxml/officeDocument/relationships")
        archive.writestr("xl/workbook.xml", "")
    with refuses(InputError, match="Strict Open XML"):
        fairopt.read(write("s.xlsx", data.getvalue()))


def test_a_stray_control_character_stops_nothing(write):
    rows = "".join(f"p{v},p{v + 1},a remark of some length\n" for v in range(60))
    assert fairopt.read(write("g", f"from,to,remark\n{rows}p0,p5,\x02\n")).positive_pairs == 61


@pytest.mark.parametrize(
    ("text", "meant"),
    [("학생1,학생2\n0,1\n2,3\n", "01 23"), ("Zug 1,Zug 2\n0,1\n2,3\n", "01 23"), ("from,to,weight\n2,3,1\n", "23")],
)
def test_links_under_other_headers(write, text, meant):
    found = read_problem(fairopt.read(write("g", PATH)), None, {"apart": write("l", text)}).keywords()["apart"]
    assert set(map(frozenset, found)) == pairs(meant)


def test_a_renaming_holds_in_links_and_clusterings_too(write):
    instance = fairopt.read(write("g", "Ann,Bo\nBo,Cy\n"), rename="Robert=Bo")
    assert read_problem(instance, None, {"apart": write("l", "Ann,Robert\n")}).keywords()["apart"] == [["Ann", "Bo"]]
    assert fairopt.score(instance, write("c", "name,login,group_name\nAnn,a,x\nRobert,b,x\nCy,c,y\n")).cost == 1


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (PATH, {"sheet": "a"}),
        (PATH, {"color_sheet": "a"}),
        (PATH, {"drop_uncolored": True}),
        (PATH, {"weighted": True}),
        (PATH, {"unknown_names": "ignore"}),
        (PATH, {"rename": "x=y"}),
        (GML, {"header": False}),
    ],
)
def test_an_option_that_was_not_used_gets_a_note(write, text, options):
    assert "--" + next(iter(options)).replace("_", "-") in typed(*fairopt.read(write("g", text), **options).notes)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (GML, {"skip_rows": 1}),
        (GML, {"transpose": True}),
        (GML, {"similar": 1, "format": "gml"}),
        (PATH, {"color_ids": 1}),
        (PATH, {"id_column": 1, "format": "edges"}),
        (PATH, {"columns": "1,2", "format": "adjacency"}),
        ("*Vertices 2\n*Edges\n1 2\n", {"weight": "w"}),
    ],
)
def test_an_option_is_refused_where_ignoring_it_would_misread(write, text, options):
    with refuses(InputError, match="--" + next(iter(options)).replace("_", "-")):
        fairopt.read(write("g", text), **options)
