"""Thresholds, distances, merging, unlisted pairs and rounding; and doubts about what makes no sense."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import fairopt
from fairopt import InputError, Instance
from tests.formats.reading import pairs, similar
from tests.wording import refuses, typed

FAR = np.array([[0, 2, 7, 6], [2, 0, 5, 9], [7, 5, 0, 0], [6, 9, 0, 0]])
LIST = "".join(f"{'pqrs'[u]},{'pqrs'[v]},{FAR[u, v] + 1}\n" for u, v in zip(*np.triu_indices(4, 1)))


def matrix_text(values):
    return ",p,q,r,s\n" + "".join(f"{name},{','.join(map(str, row))}\n" for name, row in zip("pqrs", values))


def upper(instance):
    return instance.weights[np.triu_indices(instance.n, 1)].tolist()


@pytest.mark.parametrize("text", [LIST, matrix_text(FAR + 1), matrix_text(np.tril(FAR + 1, -1))])
def test_values_that_are_all_above_zero_need_a_line_drawn(write, text):
    path = write("g", text)
    with refuses(InputError, match=r"every pair would be similar.*--threshold.*--distances"):
        fairopt.read(path)
    assert similar(fairopt.read(path, threshold=7)) == pairs("pr qs")
    assert upper(fairopt.read(path, threshold="4.5", distances=True, weighted=True)) == [15, -35, -25, -15, -55, 35]
    assert similar(fairopt.read(path, theta="1/3", distances=True)) == pairs("pq rs")
    assert "every pair is similar" in fairopt.read(path, threshold=0).notes[-1]


def test_a_distance_of_zero_is_near_and_an_empty_cell_is_not(write):
    assert similar(fairopt.read(write("g", matrix_text(FAR)), distances=True, threshold=3)) == pairs("pq rs")
    gaps = matrix_text(np.where(FAR == 0, "NA", FAR.astype(str)))
    assert upper(fairopt.read(write("g", gaps), distances=True, threshold=3, unlisted="neutral")) == [
        1,
        -1,
        -1,
        -1,
        -1,
        0,
    ]


@pytest.mark.parametrize("merge", ["sum", "mean", "min", "max"])
def test_merging_matches_exact_arithmetic(merge):
    combine = {"sum": sum, "min": min, "max": max, "mean": lambda values: sum(values) / len(values)}[merge]
    for seed in range(30):
        rng, given = np.random.default_rng(seed), {}
        rows = [(*rng.permutation(4)[:2].tolist(), Fraction(int(k), 10)) for k in rng.integers(-4, 5, size=9)]
        for u, v, value in rows:
            given.setdefault(frozenset((str(u), str(v))), []).append(value)
        instance = Instance.from_edges([(u, v, float(x)) for u, v, x in rows], merge=merge, threshold=0.1)
        assert similar(instance) == {pair for pair, values in given.items() if combine(values) > Fraction(1, 10)}


def test_directions_and_repeats(write):
    path = write("g", "p q 1\nq p -1\nq r 1\n")
    with refuses(InputError, match="--merge"):
        fairopt.read(path)
    assert [similar(fairopt.read(path, merge=how)) for how in ("min", "max")] == [pairs("qr"), pairs("pq qr")]
    assert upper(fairopt.read(write("g", "p q\nq p\np q\nq r\n"), merge="sum", weighted=True)) == [3, -1, 1]
    named = np.array([[0, 1, 1], [1, 0, 0], [0, 0, 0]])
    assert upper(Instance.from_matrix(named, merge="min")) == [1, -1, -1]
    assert upper(Instance.from_matrix(np.triu(named), merge="min")) == [1, 1, -1]


def test_unlisted_pairs_can_be_neutral_everywhere(write):
    signed = np.array([[0, 1, 0], [1, 0, -1], [0, -1, 0]])
    for instance in (
        fairopt.read(write("g", "p,q,1\nq,r,-1\n"), unlisted="neutral"),
        Instance.from_matrix(signed, unlisted="neutral"),
        Instance.from_matrix(sparse.csr_array(signed), unlisted="neutral"),
        Instance.from_networkx(nx.from_numpy_array(signed), unlisted="neutral"),
    ):
        assert upper(instance) == [1, 0, -1]
    with_loner = fairopt.read(write("g", "p,q\n"), colors=write("c", "p,F\nq,M\nr,M\n"), unlisted="neutral")
    assert upper(with_loner) == [1, 0, 0]


def test_decimals_that_do_not_fit_are_rounded_with_a_note(write):
    instance = fairopt.read(write("g", "p,q,12.3456789012\nq,r,-0.00000006\n"), weighted=True)
    assert upper(instance) == [123456789, -(10**7), -1]
    assert "rounded to 7 decimals" in instance.notes[0]
    assert upper(Instance.from_matrix(np.float32([[0, 0.1], [0.1, 0]]), weighted=True)) == [1]


@pytest.mark.parametrize(
    ("text", "note"), [("p,q,0.2\nq,r,0.9\n", "--threshold"), ("p,q,-1\nq,r,-1\n", "no pair is similar")]
)
def test_a_reading_that_may_have_been_meant_is_kept_with_a_note(write, text, note):
    assert note in typed(*fairopt.read(write("g", text)).notes)


def test_python_objects_are_doubted_but_not_refused():
    assert "every pair would be similar" in Instance.from_matrix(FAR + 1).notes[-1]


@pytest.mark.parametrize("text", ["", "\n \n", "source,target\n", "# nothing yet\n"])
def test_a_file_without_pairs_is_refused_beside_colors_too(write, text):
    with refuses(InputError, match="no vertices"):
        fairopt.read(write("g", text), colors=write("c", "p,F\nq,M\n"))


@pytest.mark.parametrize("gap", ["NA", "n/a", "NaN", "NULL", "None", "<NA>", "?", "-", "."])
def test_a_color_that_spells_missing_is_none(write, gap):
    graph, people = write("g", "p,q\nq,r\n"), write("c", f"id,sex\np,F\nq,M\nr,{gap}\n")
    with refuses(InputError, match=r"line 4: no color for 'r'.*--drop-uncolored"):
        fairopt.read(graph, colors=people)
    assert fairopt.read(graph, colors=people, drop_uncolored=True).ids == ("p", "q")


def test_na_among_other_codes_is_a_group_and_stored_instances_keep_theirs(write, tmp_path):
    assert len(fairopt.read(write("g", "p,q\nq,r\n"), colors=write("c", "p,EU\nq,AS\nr,NA\n")).groups) == 3
    stored = Instance(FAR + 1, colors=["NA", "?", "F", "F"])
    for name in ("i.json", "i.graphml"):
        fairopt.write_instance(stored, tmp_path / name)
        assert fairopt.read(tmp_path / name, weighted=True).fingerprint == stored.fingerprint


def test_float_ids_meet_their_whole_twins_across_files(write):
    for graph, people in (("1.0,2.0\n", "1,F\n2,M\n"), ("1,2\n", "1.0,F\n2.0,M\n")):
        assert fairopt.read(write("g", graph), colors=write("c", people)).ids == ("1", "2")
    assert fairopt.read(write("g", "1.0,2.0\n3.0,2.0\n")).ids == ("1.0", "2.0", "3.0")


@pytest.mark.parametrize(
    "options", [{"distances": True}, {"threshold": "half"}, {"merge": "last"}, {"unlisted": "0"}, {"skip_rows": "x"}]
)
def test_an_option_that_cannot_be_followed_is_refused(write, options):
    with pytest.raises(InputError):
        fairopt.read(write("g", "p,q\n"), **options)


@pytest.mark.parametrize(
    "text",
    [
        '"","V1","V2","V3"\n"p",0,1,0\n"q",1,0,0\n"r s",0,0,0\n',
        '"p" "q" "r.s"\n"p" 0 1 0\n"q" 1 0 0\n"r s" 0 0 0\n',
        ",0,1,2\np,0,1,0\nq,1,0,0\nr s,0,0,0\n",
        "# p, q, r s\n0,1,0\n1,0,0\n0,0,0\n",
    ],
)
def test_matrices_as_programs_label_them(write, text):
    instance = fairopt.read(write("g", text))
    assert (instance.ids, similar(instance)) == (("p", "q", "r s"), pairs("pq"))


def test_the_ids_of_a_feature_table(write):
    path = write("g", "21 1 0\n22 1 0\n23 0 1\n24 0 1\n")
    with refuses(InputError, match="--id-column 1"):
        fairopt.read(path, theta="1/3")
    assert similar(fairopt.read(path, theta="1/3", id_column=1)) == pairs("21-22 23-24")
    assert fairopt.read(path, theta="1/3", id_column=0).ids == ("0", "1", "2", "3")
    people = write("c", "24 F\n23 M\n22 F\n21 M\n")
    assert similar(fairopt.read(path, theta="1/3", colors=people)) == pairs("21-22 23-24")
