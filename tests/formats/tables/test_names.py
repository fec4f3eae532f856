"""One matcher of names, and one reader of lists of people."""

import pytest

import fairopt
from fairopt import InputError
from fairopt.formats.tables.links import read_problem
from fairopt.problem.names import People
from tests.formats.reading import pairs, similar
from tests.wording import refuses, typed

IDS = ["Ines Gil", "Omar Ray", "Pia Li", "Raj Ng", "Sol Oz", "Zoë Fox"]
GRAPH = fairopt.Instance.from_edges([IDS[:2], IDS[2:4], IDS[4:]])


@pytest.mark.parametrize(
    ("cell", "meant"),
    [
        ("ines  GIL", [0]),
        ("Gil, Ines, Ray, Omar", [0, 1]),
        ("Li Pia & zoe", [2, 5]),
        ("Omar, Raj N.", [1, 3]),
        ("Ines Gil Sol Oz", [0, 4]),
        *((cell, []) for cell in ("Don't mind", "NO ONE", "n/a", "keine")),
    ],
)
def test_names_as_people_write_them(cell, meant):
    people = People(IDS)
    assert [people.find(name) for name in people.names_in(cell)] == [IDS[v] for v in meant]


def test_nobody_is_guessed():
    people = People([*IDS, "Ines Mbeki", "12", "1", "2"])
    assert [people.find(name) for name in ("Ines", "Omar Li", "Gil", "Omra Ray")] == [None] * 4
    assert (people.names_in("1 2"), people.names_in("Omar Pia")) == (["1", "2"], ["Omar Pia"])
    assert [people.hint(name) for name in ("Ines", "Omra", "Bartholomew")] == [
        " It could be 'Ines Gil', 'Ines Mbeki'.",
        " The nearest is 'Omar Ray'.",
        "",
    ]


@pytest.mark.parametrize(
    "text",
    [
        'Vorname,Nachname,Sex,Mates\nA,Gil,F,B Ray\nB,Ray,M,\nA,Li,F,"Ng, D"\nD,Ng,M,anyone\n',
        "When,Q1,Q2,Mates\nDate,Your name,Your sex,Whom?\n"
        "1/2/26,A Gil,F,B\n1/2/26,B Ray,M,\n1/2/26,A Li,F,D\n2/2/26,D Ng,M,\n",
        "Name,Sex,Mates\nA Gil,F,B Ray\nA Gil,F,\nB Ray,M,A Gil\nA Li,F,D Ng\nD Ng,M,\nD Ng,M,A Li\n",
    ],
)
def test_rosters_in_other_shapes(write, text):
    instance = fairopt.read(write("r", text), similar="Mates")
    assert similar(instance) == {frozenset(("A Gil", "B Ray")), frozenset(("A Li", "D Ng"))}
    assert instance.group_counts == {"F": 2, "M": 2}


def test_every_problem_is_listed_at_once(write):
    with pytest.raises(
        InputError, match=r"(?s)line 4: 'OMAR' has a row.*line 2: 'Omra'.*line 3: 'Quentin'[^\n]*own\.\n"
    ):
        fairopt.read(write("r", "Name,Friend\nInes,Omra\nOmar,Quentin\nOMAR,Ines\n"), similar=2)


def test_the_class_list_supplies_those_who_did_not_answer_and_spells_freely(write):
    colors = write("c", "Last name,First name,Sex\nGIL,Ines,F\nRay,Omar,M\nLi,Pia,F\nNg,Raj,M\n")
    instance = fairopt.read(write("r", "Name,Friend\nInes Gil,Omar\nOmar Ray,Pia\n"), similar="Friend", colors=colors)
    assert (instance.ids, instance.positive_pairs, instance.group_counts) == (tuple(IDS[:4]), 2, {"F": 2, "M": 2})
    assert instance.choices[:2, :3].tolist() == [[False, True, False], [False, False, True]]


def test_numbers_that_could_each_be_the_id_are_asked_about(write):
    path = write("r", "Response,Seat,Mate\n1,3,2\n2,4,1\n3,1,4\n4,2,1\n")
    with refuses(InputError, match="--id-column Seat.*--id-column Response"):
        fairopt.read(path, similar="Mate")
    assert similar(fairopt.read(path, similar="Mate", id_column="Seat")) == pairs("32 41 21")


def test_colors_in_two_spellings_or_as_marks(write):
    def groups(cells):
        rows = "".join(f"p{v},{cell},\n" for v, cell in enumerate(cells.split(",")))
        return fairopt.read(write("r", f"Name,Kind,Mate\n{rows}"), similar="Mate", color_column="Kind").group_counts

    assert groups("Boy,Girl,m,Boy") == {"Boy": 3, "Girl": 1}
    assert groups("x,,,") == {"not x": 3, "x": 1}
    assert groups("A,AB,B,O") == dict.fromkeys(["A", "AB", "B", "O"], 1)
    for cells in ("N,North,S,South", "Male,Female,Femael,Male"):
        with refuses(InputError, match="two spellings"):
            groups(cells)
    with refuses(InputError, match=r"Give each vertex a color\.$"):
        groups("K,E,,,")


@pytest.mark.parametrize(
    ("kind", "text", "meant"),
    [
        ("together", 'Keep these together\nInes Gil,Pia\n"Ray, Omar",Sol Oz,Raj\n', "02 134"),
        ("together", "Table 1;Table 2\nInes;Omar\nPia;Sol\n;Raj\n", "02 134"),
        ("together", "Name,Household\nInes,x\nOmar,y\nPia,x\nRaj,y\nSol,y\nZoë,\n", "02 134"),
        ("together", "A,B,Rule\nInes,Pia,together\nOmar,Raj,apart\n", "02"),
        ("apart", "Must be with,Keep apart\nInes Gil and Pia Li,Omar Ray; Raj Ng\n", "13"),
        ("apart", "Child,Not with\nInes,Omar; Pia\nRaj,Sol\n", "01 02 34"),
        ("apart", "Pupil A,Pupil B,Why\nInes,Omar,cannot sit with Pia\nRaj,Sol,\n", "01 34"),
    ],
)
def test_links_in_rows_columns_or_long_form(write, kind, text, meant):
    found = read_problem(GRAPH, None, {kind: write("l", text)}).keywords()[kind]
    assert {frozenset(str(IDS.index(name)) for name in names) for names in found} == pairs(meant)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Pupil,Not with\nInes,Omar\n", "opposite"),
        ("Maple,Birch\nInes,Omar\nPia,Raj\n", "a row or a column"),
        ("Innes Gil,Omra Ray\nPia Li,Raj Ng\n", "(?s)Innes.*Omra"),
        ("Ines,Omar,Quentin\nPia,Raj\n", "Quentin"),
    ],
)
def test_links_that_could_be_misread_are_refused(write, text, cause):
    with refuses(InputError, match=cause):
        read_problem(GRAPH, None, {"together": write("l", text)})


@pytest.mark.parametrize(
    "text",
    [
        "Our teams\nMaple,Birch\nInes,Sol\nOmar,Zoë\nPia,\nRaj,\n",
        "Maple,Ines,Omar,Pia,Raj\nBirch,Sol,Zoë\n",
        "Team,Members\nMaple,Ines; Omar; Pia; Raj\nBirch,Sol Oz and Zoe Fox\n",
        "First name,Surname,Sex,Team\n"
        + "".join(f"{name.replace(' ', ',')},F,{v // 4}\n" for v, name in enumerate(IDS)),
    ],
)
def test_clusterings_in_rows_columns_or_long_form(write, text):
    assert fairopt.score(GRAPH, write("c", text)).cost == fairopt.score(GRAPH, [0, 0, 0, 0, 1, 1]).cost == 4


def test_a_start_may_lack_a_newcomer_and_have_a_leaver(write):
    path = write("c", "Name,Team\nInes,a\nOmar,a\nPia,b\nRaj,b\nSol,c\nQuentin,c\n")
    result = fairopt.solve(GRAPH, start=path)
    assert result.start_cost == 0
    assert all(name in typed(*result.notes) for name in ("Zoë Fox", "Quentin"))
    with refuses(InputError, match=r"(?s)Quentin.*no cluster for 'Zoë Fox'"):
        fairopt.score(GRAPH, path)
