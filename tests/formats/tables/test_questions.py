"""A question shows the table, and readings that are true to what they give."""

import io
import json
import subprocess
import sys

import pytest

import fairopt
from fairopt.problem.questions import Question
from tests.formats.reading import offered, pairs, readings, similar

ROSTER = "Name,Gender,Choice 1,Choice 2,Avoid\nAnn,F,Bea,Cy,\nBea,F,Cy,,Ann\nCy,M,Ann,Bea,\nDan,M,Cy,,\n"


def question(text, **options):
    with pytest.raises(Question) as caught:
        fairopt.read(io.BytesIO(text.encode()), **options)
    return caught.value


def test_it_shows_the_first_rows_under_the_numbers_of_the_columns():
    lines = question("名前,友達\n太郎,花子; 次郎\n花子,太郎\n\n次郎,a name that is far too long\n").message.typed.split(
        "\n"
    )
    assert lines[2:7] == [
        "     1     2",
        "  1  名前  友達",
        "  2  太郎  花子; 次郎",
        "  3  花子  太郎",
        "  5  次郎  a name that is …",
    ]


def test_inspect_prints_it_as_json_whose_options_give_what_the_summaries_say(write):
    def inspect(*options):
        command = [sys.executable, "-m", "fairopt", "inspect", write("r.csv", ROSTER), "--json", *options]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
        return done.returncode, json.loads(done.stdout)

    code, asked = inspect()
    assert (code, set(asked)) == (2, {"question", "readings"})
    first = asked["readings"][0]
    assert first["summary"].startswith("4 people, who name 6 friends, in 2 colors ('F', 'M')")
    code, read = inspect(*first["options"])
    assert (code, set(map(frozenset, read["similar_pairs"]))) == (0, pairs("Ann-Cy Bea-Cy Cy-Dan"))


def test_no_reading_makes_friends_of_two_of_whom_one_avoids_the_other(write):
    path = write("r", ROSTER)
    for found in (*readings(path), *readings(path, similar=[3, 4], dissimilar=5)):
        assert frozenset(("Ann", "Bea")) not in similar(found)


def test_there_are_at_most_four_readings_and_each_counts_truly():
    asked = question(text := "u,v,a,b,c,d,e\np,q,1,-1,1,1,-1\nq,r,-1,1,1,-1,1\nr,s,1,1,-1,-1,-1\n")
    assert len(asked.ways) == 4
    for way in asked.ways:
        found = fairopt.read(io.BytesIO(text.encode()), **way.options)
        assert way.when.startswith(f"4 vertices with {found.positive_pairs} similar pair")


def test_a_misspelled_friend_can_be_renamed_or_left_out(write):
    renamed, ignored = readings(write("r", "Name,Friend\nInes,Omra\nOmar,Pia\nPia,\n"), similar=2)
    assert (similar(renamed), similar(ignored)) == (pairs("Ines-Omar Omar-Pia"), pairs("Omar-Pia"))
    assert "'Omra'" in ignored.notes[-1]


def test_two_of_one_name_are_asked_about(write):
    path = write("r", "Name,Gender\nInes,F\nOmar,M\nInes,F\nRaj,M\nPia,F\nTom,M\n")
    assert [found.n for found in readings(path)] == [6, 5]


def test_wishes_by_number_are_not_offered_as_pairs(write):
    rows = "".join(f"{v},{'wm'[v % 2]},{v % 8 + 1},{v + 10}\n" for v in range(1, 9))
    ways = offered(write("r", f"Nr,Geschlecht,Wunsch_1,Wunsch_2\n{rows}"))
    assert ways[0]["similar"] == ["Wunsch_1", "Wunsch_2"]
    assert not any("columns" in way for way in ways)


@pytest.mark.parametrize("ids", ["1 2 4 5", "1 2 3 4", "1 2 3 4 5"])
def test_dropping_is_not_offered_where_the_graph_was_numbered_afresh(write, ids):
    colors = write("c", "".join(f"{vertex},{'ab'[k % 2]}\n" for k, vertex in enumerate(ids.split())))
    assert not any("drop_uncolored" in way for way in offered(write("g", "0,1\n1,2\n2,3\n"), colors=colors))


def test_coordinates_are_not_offered_as_colors(write):
    colors = write("c", "index,meta,pos\n" + "".join(f"{v},{'01'[v % 2] * (v < 5)},{v}.5 1\n" for v in range(6)))
    assert offered(write("g", "0,1\n2,3\n4,5\n"), colors=colors) == [{"drop_uncolored": True}]


def test_distances_with_a_few_zeros_are_not_taken_for_a_nearly_complete_graph(write):
    places = [0, 0, 1, 2, 30, 31, 33, 34]
    path = write("g", "".join(",".join(str(abs(a - b)) for b in places) + "\n" for a in places))
    assert readings(path)[0].positive_pairs == 12


def test_clusterings_in_rows_or_in_long_form_are_asked_about(write):
    by_row = write("g", "0,0,0,1,1,1\n0,0,1,2,2,2\n0,1,1,2,2,3\n")
    assert [found.n for found in readings(by_row, consensus="all")] == [6, 3]
    rows = "".join(f"{k},{name},{v % k}\n" for k in (2, 3) for v, name in enumerate(["Oak", "Elm", "Ash", "Fir"]))
    assert "no column has an id" in question(f"K,Tree,Label\n{rows}", consensus="all").cause


def test_a_few_choices_in_a_long_list_are_not_overlooked(write):
    rows = "".join(f"{900 + v},{'FM'[v % 2]},{str(901 + v) * (v % 9 == 0)}\n" for v in range(30))
    assert readings(write("r", f"id,sex,좋은관계\n{rows}"))[0].positive_pairs == 4


def test_a_first_row_that_is_beyond_all_ids_may_count_them(write):
    path = write("g", "40 99\n" + "".join(f"{v} {v + 1}\n" for v in range(15)))
    assert [(found.n, found.positive_pairs) for found in readings(path)] == [(40, 15), (18, 16)]


def test_matched_records_with_their_details_are_no_list_of_people(write):
    rows = "".join(f"b{v},a{v},{v % 2},Inn {v},{v} High Street,Hotel {v},{('Oslo', 'Rome')[v % 2]}\n" for v in range(8))
    path = write("g", f"ID2,ID,match,source_name,source_address,target_name,target_city\n{rows}")
    assert pairs("b1-a1 b3-a3 b5-a5 b7-a7") in map(similar, readings(path))


def test_a_column_of_marks_chooses_no_one(write):
    rows = "".join(f"{v},{name},{'女男'[v % 2]},{'1' * (v > 4)}\n" for v, name in enumerate("甲乙丙丁戊己", 1))
    assert fairopt.read(write("r", f"学号,姓名,性别,周五走\n{rows}")).positive_pairs == 0


def test_choices_by_number_find_the_column_of_numbers_without_a_question(write):
    rows = "".join(f"{v},{name},{v % 4 + 1}\n" for v, name in enumerate(["Ada", "Bea", "Cy", "Dev"], 1))
    assert fairopt.read(write("r", f"No,Name,Choice\n{rows}"), similar="Choice").ids == tuple("1234")


def test_sentences_are_no_ids(write):
    kinds, names = ("Kind", "Fun", "Calm", "Bold"), ("Ada Oak", "Bea Elm", "Cy Ash", "Dev Fir")
    rows = [f"{name},{kinds[v - 1]},{kinds[v]} and fond of long walks by the sea" for v, name in enumerate(names)]
    instance = fairopt.read(write("r", "\n".join(["Name,Likes,Describe your type", *rows])), format="roster")
    assert instance.ids == names


def test_an_empty_value_can_be_read_as_zero(write):
    assert similar(readings(write("g", "u,v,weight\np,q,2\nq,r,\nr,s,1\n"))[0]) == pairs("pq rs")


def test_features_with_gaps_offer_to_skip_those_rows(write):
    (found,) = readings(write("g", "id,x,y\na,1,0\nb,,1\nc,0.5,1\nd,1,0.1\n"), theta="1/3")
    assert (found.ids, similar(found)) == (("a", "c", "d"), pairs("ad"))
