"""Whatever the ids and colors, a result reads back as the same partition."""

import random

import numpy as np
import openpyxl
import pytest

import fairopt
from fairopt import Instance
from fairopt.formats.tables.clustering import read_clustering

TWINS = [
    ["#ai", "# x", "#", "%a", "% b", "// z", "//y", "#N/A"],
    ["=1+1", "'=1+1", "''=1+1", "'", "'a", "a", "-x", "@me", "+1", '="007"'],
    ['"', 'a"b', '"q"', "Lee, Ann", "Ann Lee", "a;b", "a\tb", "\tt", "a|b", "|p|", "a & b", "b"],
    ["a\nb", "c\r\nd", "e\rf", "\n#g", "h\u2028i", "j\x01k"],
    [" x", "x ", "x", " ", "x  y", "x y"],
    ["007", "7", "1.0", "1", "0", "2", "1e3", "1,5", "TRUE"],
    ["NA", "nan", "None", "nobody", "?", "-", "Total", "sep=;"],
    ["id", "color", "cluster", "Name", "Group", "Group A", "Group B", "Size", "status", "optimal"],
    ["ada", "Ada", "ADA", "Zoë", "Zoe\u0308", "中文", "שלום", "\ufeffq", "</script>", "&amp;", "😀"],
]
AWKWARD = [text for twins in TWINS for text in twins]
FORMATS = ["csv", "json", "xlsx", "graphml", "html", "names.xlsx"]


def case(seed):
    """Each family of look-alikes comes up with a few others, and one case has them all."""
    rng = random.Random(seed)
    ids = list(dict.fromkeys([*(*TWINS, AWKWARD)[seed % (len(TWINS) + 1)], *rng.sample(AWKWARD, seed % 4)]))
    rng.shuffle(ids)
    colors = rng.choices(rng.sample([text for text in AWKWARD if text.strip()], 3), k=len(ids))
    columns = {"Name": ids, "Remark": rng.choices(AWKWARD, k=len(ids))} if seed % 3 else {}
    instance = Instance(-np.ones((len(ids), len(ids))), ids=ids, colors=colors, columns=columns)
    return instance, rng.choices(range(rng.choice([1, 2, 3, 40])), k=len(ids))


def partition(labels):
    return {frozenset(np.flatnonzero(np.array(labels) == label)) for label in labels}


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_result_reads_back(tmp_path, suffix):
    for seed in range(30):
        instance, labels = case(seed)
        path = tmp_path / f"result.{suffix}"
        written = fairopt.score(instance, labels, fairness="none", output=path, names_only="names" in suffix)
        found = read_clustering(path, instance)
        assert (partition(found.labels), found.notes) == (partition(labels), []), seed
        assert fairopt.score(instance, path, fairness="none").cost == written.cost


def test_a_move_among_awkward_ids_reads_back(tmp_path):
    for seed in range(20):
        instance, labels = case(seed)
        fairopt.score(instance, labels, fairness="none", output=tmp_path / "result.xlsx")
        book = openpyxl.load_workbook(tmp_path / "result.xlsx")
        book["clusters"]["C2"] = labels[0] = 99
        book.save(tmp_path / "result.xlsx")
        assert partition(read_clustering(tmp_path / "result.xlsx", instance).labels) == partition(labels), seed


@pytest.mark.parametrize("mark", [",", ";"])
def test_a_csv_without_quotes_on_ids_like_comments_reads_back(write, mark):
    """Earlier releases wrote it so, and a spreadsheet saves it so."""
    instance = Instance(-np.ones((5, 5)), ids=["a", "#ai", "// z", "% b", "=1+1"])
    text = 'id|color|cluster\na|F|0\n#ai|"F|north"|1\n// z|M|0\n% b|M|1\n\'=1+1|M|2\n'.replace("|", mark)
    assert read_clustering(write("result.csv", text), instance).labels.tolist() == [0, 1, 0, 1, 2]


@pytest.mark.parametrize("tag", ["#ai", "%ai", "# ai", "// ai"])
def test_a_row_that_starts_like_a_comment_keeps_its_quoted_cells(write, tag):
    graph = write("g.csv", f'source,target\n{tag},"Lee, Ann"\n{tag},"Lee,\nBob"\nCy,{tag}\n"Lee, Ann",Cy\n')
    assert fairopt.read(graph).ids == (tag, "Lee, Ann", "Lee,\nBob", "Cy")
    colors = write("c.csv", f'id,color\nada,"Paris, TX"\n{tag},"Paris, FR"\n')
    assert fairopt.read(write("g.csv", f"ada,{tag}\n"), colors=colors).groups == ("Paris, FR", "Paris, TX")


@pytest.mark.parametrize("comment", ['# 5" disks', '#note,"never closed', '% "a", "b" c', '#x,"y"'])
def test_a_comments_quotes_swallow_no_row(write, comment):
    assert fairopt.read(write("g.csv", f'a,b\n{comment}\nb,c\n"c",d\n')).positive_pairs == 3


def test_a_spreadsheets_error_is_no_cluster(write):
    with pytest.raises(fairopt.InputError, match="line 3: a formula gives #REF!"):
        fairopt.score(Instance.from_edges([("a", "b")]), write("r.csv", "id,color,cluster\na,,0\nb,,#REF!\n"))
