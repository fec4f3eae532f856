"""A reading accounts for the whole table, or the reader asks; and what it advises works."""

import numpy as np
import pytest

import fairopt
from fairopt import InputError
from fairopt.problem.questions import Question
from tests.formats.reading import offered, pairs, similar
from tests.wording import refuses

NAMES = "Ines Omar Pia Raj Sol Tom Uma Vic Wen Xavi Yara Zed".split()


@pytest.mark.parametrize(
    ("text", "option", "meant"),
    [
        ("a,b,km\np,q,1\nq,r,80\nr,s,2\np,s,95\n", "distances", "pq rs"),
        ("distance,p,q,r\np,0,1,9\nq,1,0,8\nr,9,8,0\n", "distances", "pq"),
        ("Giver,Taker\np,q\nq,r\nr,s\n", "header", "pq qr rs"),
        ('"child","mate"\n"p","q"\n"r",NA\n"s",NA\n', "columns", "pq"),
        ("pupil,friend\np,q\nq,p\nr,nobody\n", "columns", "pq"),
        ("Name,Avoid\np,q\nq,r\nr,p\n", "dissimilar", ""),
        (",p,q,r,s\np,,5,1,1\nq,2,,1,1\nr,1,1,,4\ns,1,1,4,\n", "threshold", "pq rs"),
        ("id,ward,kmeans\np,1,1\nq,1,1\nr,2,2\ns,2,2\nt,3,1\nu,3,2\n", "consensus", "pq rs"),
        ("Ines Gil\nOmar Ray\nPia Li\nRaj Ng\nSol Oz\nTom Fox\n", "id_column", ""),
        ("Gil;Ines\nRay;Omar\nLi;Pia\nNg;Raj\nOz;Sol\nFox;Tom\n", "id_column", ""),
        ("from,to,tie\np,q,friend\nq,r,enemy\nr,s,friend\n", "rename", "pq rs"),
        ("from,to,when,secs\np,q,2021-03-04,35\np,q,2021-03-05,-1\nq,r,2021-03-05,-1\n", "columns", "pq qr"),
        ("row,cluster,title\np,0,An ode\nq,0,An Ode\nr,1,Odes\ns,2,Tales\nt,2,The tales\n", "consensus", "pq st"),
    ],
)
def test_the_first_reading_that_is_offered_gives_what_was_meant(write, text, option, meant):
    first = offered(path := write("g", text))[0]
    assert option in first
    assert similar(fairopt.read(path, **first)) == pairs(meant)


def test_a_reading_that_fails_is_not_offered_but_its_cause_is(write):
    text = "Name,Gender,Friends\nInes,Female,Omar; Pia\nOmar,Male,Ines; Pia\nPia,Femael,Omar\nRaj,Male,\n"
    with refuses(Question, match=r"With .*--similar Friends, this would remain: .*'Femael'") as caught:
        fairopt.read(write("g", text))
    assert caught.value.ways == []


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        (",p,q,r,s,Sum\np,,x,,,1\nq,X,,,,1\nr,,,,✓,1\ns,,,,,0\nSum,1,1,0,1,3\n", "pq rs"),
        (",p,q,r,s\np,0,1,0,0\nq,1,0,0,0\nr,0,0,0,1\ns,0,0,0,0\nTotal,1,1,0,1\n", "pq rs"),
        (",p,q,r,s,Given\np,0,1,0,0,1\nq,1,0,0,0,1\nr,0,0,0,1,1\ns,0,0,0,0,0\n", "pq rs"),
        ("When,Who,Pick [p],Pick [q],Pick [r],Pick [s]\n1/2/2026,Q,x,,,\n1/2/2026,P,,x,,\n1/2/2026,R,,,,x\n", "PQ Rs"),
        ("Name,Sex,Like - p,Like - q,Like - r\np,F,,1,\nq,M,1,,\nr,F,,,\n", "pq"),
        ("4\n0 1 0 0\n1 0 0 0\n0 0 0 1\n0 0 1 0\n", "01 23"),
        ("p\tq 1\nq\tr -1\nr\ts 1\n", "pq rs"),
        ("from,to,calls\np,q,2\nr,s,3\nTotal,,5\n", "pq rs"),
        ("Source,Target,Type\np,q,Directed\nr,s,Undirected\ns,r,Directed\n", "pq rs"),
    ],
)
def test_totals_marks_and_questions_are_accounted_for(write, text, meant):
    instance = fairopt.read(write("g", text))
    assert (similar(instance), instance.n) == (pairs(meant), len({*meant} - {" "}) + ("Like" in text))


def test_sums_under_any_name_are_no_vertex(write):
    with refuses(InputError, match="sums of the others"):
        fairopt.read(write("g", ",p,q,r,Z\np,0,1,1,2\nq,1,0,0,1\nr,1,0,0,1\nZ,2,1,1,4\n"))


@pytest.mark.parametrize(
    ("text", "groups"),
    [
        ("Full name\nInes Gil Ray\nOmar Ray\nPia Li\nRaj Gil\n", {}),
        ("Name,Sex,Set\nInes,F,a\nOmar,M,b\nPia,girl,a\nRaj,Male,b\n", {"F": 2, "M": 2}),
        ("Ines,F\nOmar,M\nPia,F\nRaj,M\n", {"F": 2, "M": 2}),
        ("Surname,First name,Form\nGil,Ines,a\nGil,Omar,b\nLi,Ines,a\nNg,Raj,b\n", {}),
        ("Pupil,Gender,Friends\nInes,F,\nOmar,M,\nPia,F,\nRaj,M,\nTotal: 4 pupils\n", {"F": 2, "M": 2}),
    ],
)
def test_a_class_list_needs_no_friends(write, text, groups):
    instance = fairopt.read(write("g", text))
    assert (instance.n, instance.positive_pairs, instance.group_counts) == (4, 0, groups)


def spoiled(rng):
    """A clean list of pairs, with one addition that changes what it means; and the pairs that are then similar."""
    ids = [NAMES, [f"p{v}" for v in range(12)]][rng.integers(2)]
    chosen = rng.permuted(np.column_stack(np.triu_indices(12, 1))[rng.permutation(66)[: rng.integers(14, 40)]], axis=1)
    head, rows = (
        [["source", "target"], ["Von", "Nach"], ["Pupil", "Friend"]][rng.integers(3)],
        [[ids[u], ids[v]] for u, v in chosen],
    )
    good = np.append([True, True, False, False], rng.random(len(rows) - 4) < 0.6)
    kind = rng.choice(["words", "mark", "distance", "header", "gap", "total"])
    if kind in ("words", "mark", "distance"):
        words = [("friend", "enemy"), ("warm", "cold"), ("gut", "schlecht"), ("pro", "anti")][rng.integers(4)]
        title = rng.choice(
            {"words": ["Relationship", "How", "Art"], "mark": ["Flag"], "distance": ["Distance", "dist_km"]}[kind]
        )
        cells = {"words": words, "mark": ("", "never"), "distance": ("0.5", "12")}[kind]
        place = rng.choice([0, 2]) if kind != "mark" else 2
        for row, cell in zip([head, *rows], [title, *(cells[not is_good] for is_good in good)]):
            row.insert(place, str(cell))
    meant = {frozenset((ids[u], ids[v])) for (u, v), is_good in zip(chosen, good) if is_good or len(head) == 2}
    if kind == "header":
        head = [["Asker", "Asked"], ["Ich", "Du"], ["Who is it", "Sits beside"]][rng.integers(3)]
    elif kind == "gap":
        nobody = rng.choice(["NA", "none", "-", "no one", "n/a"])
        rows += [[ids[v], str(nobody)] for v in chosen[:3, 0]]
    elif kind == "total":
        head, rows = [*head, "weight"], [*([*row, "1"] for row in rows), ["Total", "Total", str(len(rows))]]
    separator = rng.choice([",", ";", "\t"])
    return "".join(separator.join(row) + "\n" for row in [head, *rows]), meant


def test_an_addition_that_changes_the_meaning_is_understood_or_among_the_readings(write):
    followed = 0
    for seed in range(400):
        text, meant = spoiled(np.random.default_rng(seed))
        try:
            assert similar(fairopt.read(path := write("g", text))) == meant, (seed, text[:200])
        except Question as question:
            assert meant in [similar(fairopt.read(path, **way.options)) for way in question.ways], (seed, question)
            followed += 1
    assert followed > 100
