"""Columns get their roles from evidence. Where that is not enough, the advice works."""

import numpy as np
import pytest

import fairopt
from fairopt import InputError, Instance
from tests.formats.reading import offered, pairs, readings, similar
from tests.wording import refuses

TRIANGLE = "p,q\nq,r\np,r\ns,w\n"


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        *(
            (f"{header}\n{TRIANGLE}", "pq qr pr sw")
            for header in ('"V1","V2"', "X1,X2", "0,1", "Von,Nach", "Élève,Ami")
        ),
        *((f"{header}\n{TRIANGLE}", "pq qr pr sw") for header in ("origen,destino", "Gene A,Gene B", "Schüler,Freund")),
        ("from,to,kind\np,q,mutual\nq,r,mutual\n", "pq qr"),
        ("from,to,comment\np,q,met at school\nq,r,\nr,s,old friends\n", "pq qr rs"),
        ("from,to,year,trust\np,q,2001,3\nq,r,2002,-3\n", "pq"),
        ("from,to,when,how\np,q,2021-03-04,3\nq,r,2021-03-05,-3\n", "pq"),
        ("Datum;Bewertung;Sender;Empfänger\n1.2.2020;4;p;q\n2.2.2020;-1;q;r\n3.2.2020;2;r;s\n", "pq rs"),
        ("SOURCE_PAGE\tTARGET_PAGE\tPOST_ID\tLINK_SENTIMENT\np\tq\t17\t1\nq\tr\t18\t-1\n", "pq"),
        ("match_weight,id_l,id_r,name_l,name_r\n2.5,1,2,Al,Al\n-1.5,2,3,Al,Bo\n0.5,3,4,Bo,Bo\n", "12 34"),
        ("0.5,p,q\n-0.5,q,r\n0.7,r,s\n", "pq rs"),
        ("e1,p,q\ne2,q,r\ne3,r,s\n", "pq qr rs"),
        ("1600000300 1 2\n1600000100 2 3\n1600000200 4 5\n", "12 23 45"),
        ("1,2,5,1600000000\n2,3,-5,1600000001\n3,4,1,1600000002\n", "12 34"),
        (",,Looks\nNode 1,Node 2,Color,Width\np,q,,\nq,r,,\n", "pq qr"),
        ("# Dst\tSign\tSrc\n2\t1\t1\n3\t-1\t2\n", "12"),
        ("5 3\n0 1\n1 2\n2 4\n", "01 12 24"),
        ("4 4 2\n1 2 1\n3 4 1\n", "12 34"),
        ("pupil,friend\n1,2.0\n2,3.0\n3,1.0\n4,5.0\n", "12 23 13 45"),
        ("a1,a2\nb1,b2\n", "a1-a2 b1-b2"),
        ("1 101 5\n2 101 3\n2 102 1\n", "1-101 2-101 2-102"),
        ("p,q,ja\nq,r,nein\n", "pq"),
    ],
)
def test_one_reading_is_clearly_right(write, text, meant):
    assert similar(fairopt.read(write("g", text))) == pairs(meant)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("500 1 2\n520 3 4\n540 2 3\n", "12 34 23"),
        ("20 1 2 x x\n40 2 3 x x\n60 4 5 y y\n80 3 4 x y\n", "12 23 45 34"),
        ("1 7 8\n2 8 9\n3 9 7\n4 1 2\n5 2 7\n", "78 89 97 12 27"),
        ("from,to,first,second\np,q,1,-1\nq,r,1,1\nr,s,2,1\n", "pq qr rs"),
        ("from,to,tie\np,q,ally\nq,r,rival\nr,s,ally\n", "pq qr rs"),
    ],
)
def test_an_unclear_table_is_asked_about_and_its_meaning_is_offered(write, text, meant):
    assert pairs(meant) in map(similar, readings(write("g", text)))


def test_the_color_table_settles_which_columns_hold_ids(write):
    instance = fairopt.read(write("g", "500 1 2\n520 3 4\n540 2 3\n"), colors=write("c", "1 F\n2 M\n3 F\n4 M\n"))
    assert (similar(instance), instance.origin) == (pairs("12 34 23"), "pairs from column 2 and column 3")


def test_a_first_line_that_could_be_a_pair_or_a_count_is_asked_about(write):
    path = write("g", "4 3\n1 2\n2 3\n2 4\n")
    assert [way["header"] for way in offered(path)] == [True, False]
    assert [fairopt.read(path, header=header).positive_pairs for header in (True, False)] == [3, 4]


def test_columns_go_by_name_or_by_their_number_on_the_sheet(write):
    path = write("g", ",note,b,score,a\n,x,q,1,p\n,y,r,-1,q,late\n")
    for columns in ("a,B,score", [5, 3, 4], "5, b, 4"):
        assert similar(fairopt.read(path, columns=columns)) == pairs("pq")
    for columns, message in (("a", "A,B"), ("a,a", "twice"), ("a,c", "no column 'c'")):
        with refuses(InputError, match=message):
            fairopt.read(path, columns=columns)


def test_a_missing_id_among_numbers_is_no_vertex(write):
    with refuses(InputError, match=r"line 3: an id is missing \('2', 'NA'\)"):
        fairopt.read(write("g", "from,to\n1,2\n2,NA\n"))


ENDS = [("source", "target"), ("Von", "Nach"), ("id_l", "id_r"), ("V1", "V2"), ("Giver", "Taker"), ("学生", "朋友")]
VALUES = ["sign", "Rating", "Gewicht", "评分"]


def random_layout(rng):
    """A table of pairs among columns of other kinds; its similar pairs, and its ids."""
    n, style = int(rng.integers(6, 40)), rng.choice(["{}", "{}", "p{}", "Name {}", "u{}@example.org"])
    ids = [style.format(v) for v in rng.permutation(n) + rng.choice([0, 1, 1000])]
    chosen = np.column_stack(np.triu_indices(n, 1))[rng.permutation(n * (n - 1) // 2)[: 2 * n]]
    chosen = rng.permuted(chosen, axis=1)
    m, (source, target) = len(chosen), ENDS[rng.integers(len(ENDS))]
    columns = [(source, [ids[u] for u in chosen[:, 0]]), (target, [ids[v] for v in chosen[:, 1]])]
    signs = np.ones(m, dtype=int)
    if rng.random() < 0.6:
        signs = np.append([1, -1], rng.choice([1, -1], m - 2))
        values = signs * [np.ones(m, dtype=int), rng.integers(1, 10, m), rng.integers(1, 99, m) / 16][rng.integers(3)]
        columns.insert(rng.choice([0, 2]), (rng.choice(VALUES), list(map(str, values))))
    extras = {
        "when": 1_600_000_000 + rng.integers(10**6, size=m),
        "Tag": [f"2021-03-{day:02}" for day in rng.integers(1, 29, m)],
        "remark": [f"seen{k}times" for k in rng.integers(10**4, size=m)],
        "type": ["undirected"] * m,
    }
    for name in rng.permutation(list(extras))[: rng.integers(3)]:
        columns.insert(rng.choice([0, len(columns)]), (name, list(map(str, extras[name]))))
    if rng.random() < 0.3:
        name, cells = [("nr", 1 + np.arange(m)), ("t", 30_000 + 20 * np.sort(rng.integers(99, size=m)))][
            rng.integers(2)
        ]
        columns.insert(0, (name, list(map(str, cells))))
    names = [name for name, _ in columns]

    rows = [names] * int(rng.random() < 0.7) + [list(row) for row in zip(*(cells for _, cells in columns))]
    separator = rng.choice([",", ";", "\t", *[" "] * (" " not in style)])
    meant = {frozenset((ids[u], ids[v])) for (u, v), sign in zip(chosen, signs) if sign > 0}
    return "".join(separator.join(row) + "\n" for row in rows), meant, {ids[v] for v in chosen.ravel()}


@pytest.mark.long
def test_random_layouts_are_read_rightly_or_refused_with_advice_that_works(write):
    refused = 0
    for seed in range(600):
        text, meant, ids = random_layout(np.random.default_rng(seed))
        path = write("g", text)
        try:
            found = [fairopt.read(path)]
        except InputError:
            refused += 1
            found = readings(path)
        assert any((similar(own), set(own.ids)) == (meant, ids) for own in found), (seed, text[:200])
    assert refused < 60


def test_frames_take_the_same_options():
    import pandas as pd

    frame = pd.DataFrame({"p": [0.9, 0.2, 0.7], "left": [1, 2, 2], "right": [2.0, 3.0, 1.0]})
    with refuses(InputError, match="columns="):
        Instance.from_edges(frame)
    instance = Instance.from_edges(frame, columns=["left", "right", "p"], threshold=0.5, merge="mean", weighted=True)
    assert (instance.ids, instance.weights[1].tolist()) == (("1", "2", "3"), [3, 0, -3])


def test_remarks_beside_a_matrix_or_colors_are_left_out(write):
    graph = write("g", ",p,q,r,Remarks\np,0,1,0,checked\nq,1,0,0,\nr,0,0,0,new\n")
    instance = fairopt.read(graph, colors=write("c", "id,side,Notes\np,L,late\nq,R,\nr,L,\n"))
    assert (similar(instance), instance.groups) == (pairs("pq"), ("L", "R"))
