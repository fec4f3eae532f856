import pytest

import fairopt
from fairopt import InputError
from tests.formats.reading import offered, pairs, readings, similar
from tests.wording import refuses

CLASS = (
    "Pupil,Sex,Email,Choice 1,Choice 2,Not with\n"
    "Ines,F,i@x,Omar,Pia,Raj\nOmar,M,o@x,Ines,,\nPia,F,p@x,,,Sol\nRaj,M,r@x,Sol,-,\nSol,F,s@x,raj ,n/a,\n"
)


def test_the_advice_for_a_roster_works(write):
    path = write("class.csv", CLASS)
    instance = fairopt.read(path, **offered(path)[0], unlisted="neutral")
    assert similar(instance) == pairs("Ines-Omar Ines-Pia Raj-Sol")
    assert (instance.weights[0].tolist(), instance.group_counts) == ([0, 1, 1, -1, 0], {"F": 3, "M": 2})


@pytest.mark.parametrize(
    "cell", ["Omar; Pia Li", '"Omar, Pia Li"', "Omar and Pia Li", '"Omar\nPia Li"', "Pia Li/Omar;"]
)
def test_a_cell_may_hold_several_names(write, cell):
    path = write("class.csv", f"Name,Freunde\nInes,{cell}\nOmar,Ines\nPia Li,\n")
    assert similar(readings(path)[0]) == {frozenset(("Ines", other)) for other in ("Omar", "Pia Li")}


def test_a_name_with_a_comma_stays_whole(write):
    path = write("class.tsv", "name\tlikes\nLi, Pia\tRay, Bo; Ng, Al\nRay, Bo\tLi, Pia\nNg, Al\t\n")
    assert fairopt.read(path, similar="likes").weights[0].tolist() == [0, 1, 1]


def test_people_may_go_by_numbers(write):
    path = write("class.csv", "name,nr,friend1,friend2\nA,11,12,13.0\nB,12,11,\nC,13,14,\nD,14,13,11.0\n")
    assert similar(readings(path)[0]) == pairs("11-12 11-13 13-14 11-14")
    assert fairopt.read(write("bare", "A,B,C\nB,A\nC\n"), similar=[2, 3], id_column=1).ids == ("A", "B", "C")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Omar,Pia,Raj", "Omra,Pia,Raj", "line 2: 'Omra' in 'Choice 1' has no row.* nearest is 'Omar'"),
        ("Raj,M", "Pia,M", "line 5: 'Pia' has a row already, on line 4"),
        ("Pia,F,p@x,,,Sol", "Pia,F,p@x,,,Ines", "contradicts.*--merge"),
        ("Pia,F", "Pia,NA", "line 4: no color for 'Pia'"),
    ],
)
def test_mistakes_are_named(write, old, new, message):
    with refuses(InputError, match=message):
        fairopt.read(write("class.csv", CLASS.replace(old, new)), similar=[4, "choice 2"], dissimilar="Not with")
