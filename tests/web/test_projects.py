"""Projects of "Your data", as the server opens, checks, solves and saves them."""

import io
import json
import re

import openpyxl
import pytest

import fairopt
from fairopt.formats.config import read_config
from fairopt.web import saving
from fairopt.web.opening import Opening
from fairopt.web.session import Session, Upload
from fairopt.web.solving import solved, with_newcomers_placed
from fairopt.web.views import view_of
from tests import oracle

pytestmark = pytest.mark.usefixtures("counted_work")

LIST = """First name,Surname,Gender,Need,Friend 1,Friend 2,Avoid
Ada,Oak,F,Y,Bea Elm,Cleo Ash,Finn Bay
Bea,Elm,F,,Ada Oak,Dora Fir,
Cleo,Ash,F,,Dora Fir,Ada Oak,
Dora,Fir,F,Y,Cleo Ash,Hugo Lime,
Emre,Yew,M,,Finn Bay,Ada Oak,
Finn,Bay,M,,Emre Yew,Gus Box,
Gus,Box,M,,Hugo Lime,Bea Elm,Dora Fir
Hugo,Lime,M,,Gus Box,Cleo Ash,
"""
SAMPLE = oracle.ROOT / "tests/samples/project-v1.xlsx"
JARGON = re.compile(r"\b(colou?r|vert(ex|ices)|cluster|cost|caps?\b|(in)?feasible)|(^|\s)--\w", re.IGNORECASE)


def opened(content, name="class.csv", current=None, notes=None):
    session = current.session if current else Session()
    file = session.store(Upload(name, content.encode() if isinstance(content, str) else content))
    opening = Opening(session, {"graph": file}, current and current.document)
    project = opening.any_file()
    (notes if notes is not None else []).extend(opening.notes)
    return project.changed(**json.loads(json.dumps(project.document)))


def solve(project, mend=False):
    return solved(project, mend, 10, lambda _: None)


def made(project, mend=False):
    return project.changed(**solve(project, mend)["project"])


def placed(project, groups, pins=()):
    """`groups` has the first names in each."""
    keys = {vertex.split()[0]: key for vertex, key in project.keys.items()}
    by_key = {keys[name]: group for group, names in groups.items() for name in names.split()}
    return project.changed(groups=by_key, names=list(groups), pins=[keys[name] for name in pins])


def with_rules(project, **rules):
    return project.changed(rules=project.document["rules"] | rules)


def two_teams(pins=()):
    return placed(opened(LIST), {"Red": "Ada Bea Emre Gus", "Blue": "Cleo Dora Finn Hugo"}, pins)


def edited(content, edit):
    book, file = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
    edit(book)
    book.save(file)
    return file.getvalue()


def test_a_class_list_starts_mixed_and_keeps_apart_those_to_avoid():
    project = opened(LIST)
    assert project.class_list.roles == ["name", "name", "gender", "none", "friend", "friend", "apart_column"]
    groups = made(project).groups
    assert groups["Ada Oak"] != groups["Finn Bay"] and groups["Gus Box"] != groups["Dora Fir"]
    for team in ("Team A", "Team B"):
        assert sorted(
            line.split(",")[2] for line, own in zip(LIST.split("\n")[1:], groups.values()) if own == team
        ) == [*"FFMM"]


def test_the_most_choices_are_met():
    project = opened(LIST)
    instance = project.instance
    rules = {"size": (4, 4), "count": {"F": (2, 2)}, "apart": [["Ada Oak", "Finn Bay"], ["Gus Box", "Dora Fir"]]}
    allowed = (parts for parts in oracle.partitions(list(range(8))) if oracle.obeys(instance, rules, parts))
    most = max(sum(instance.choices[u, v] for part in parts for u in part for v in part) for parts in allowed)
    checked = view_of(made(project))["checked"]
    assert checked["headline"].startswith(f"{most} of 16 choices are met")
    assert f"best possible: no grouping that meets the rules meets more than {most} of" in checked["details"][0]


def test_each_flaw_comes_with_its_answers():
    text = LIST.replace("Ada,Oak,F,Y,Bea Elm", "Ada,Oak,,Y,Bae Elm").replace("Avoid", "Xyzzy")
    text = text.replace("Yew,M", "Yew,m") + "Gus,Box,Mael,,,,\n"
    flaws = {(flaw["kind"], flaw.get("written")): flaw.get("options") for flaw in view_of(opened(text))["flaws"]}
    assert flaws.keys() >= {("column", None), ("twice", "Gus Box")} and ("stranger", "Gus Box") not in flaws
    assert flaws["stranger", "Bae Elm"][0] == "Bea Elm"
    assert flaws["gender", ""] == flaws["gender", "Mael"] == ["F", "M", "Not given"]


@pytest.mark.parametrize("titles", ["Surname,Forename", "Legal Surname,Preferred Forename", "Nom,Prénom"])
def test_a_register_with_surnames_first_gives_names_as_people_say_them(titles):
    rows = [re.sub(r"^(\w+),(\w+)", r"\2,\1", row) for row in LIST.replace("Y,Bea Elm", "Y,Bea").splitlines()[1:]]
    project = opened("\n".join([f"{titles},Gender,Need,Friend 1,Friend 2,Avoid", *rows]))
    assert project.instance.fingerprint == opened(LIST).instance.fingerprint
    project = placed(project, {"Red": "Ada Bea Emre Gus", "Blue": "Cleo Dora Finn Hugo"})
    assert opened(saving.saved_workbook(project)).groups == two_teams().groups


def test_friends_go_by_name_still_once_a_column_is_called_the_pupil_number():
    header, *rows = LIST.splitlines()
    project = opened("\n".join([f"Adm,{header}", *(f"0{7 * k + 41},{row}" for k, row in enumerate(rows))]))
    project.document["list"]["roles"][0] = "number"
    assert project.changed().instance.fingerprint == opened(LIST).instance.fingerprint


def test_a_pupil_who_chose_only_someone_to_be_kept_from_is_asked_about():
    project = opened(LIST.replace("Finn,Bay,M,,Emre Yew,Gus Box", "Finn,Bay,M,,Ada Oak,"))
    assert view_of(project)["flaws"] == [{"kind": "barred", "row": 5, "column": 4, "first": 0}]


def test_a_private_note_is_on_no_page():
    text = LIST.replace("Need", "Office notes").replace("F,Y,", "F,see the head,")
    project = placed(opened(text), {"Red": "Ada Bea Emre Gus", "Blue": "Cleo Dora Finn Hugo"})
    assert "see the head" not in saving.handover(project) + saving.page(project, names_only=False)


def test_a_date_has_no_time():
    project = opened(LIST.replace("Need", "Born").replace("F,Y,", "F,2019-09-26 00:00:00,"))
    assert project.instance.columns["Born"][0] == "2019-09-26"


def test_a_pair_that_should_be_apart_is_the_first_fault():
    project = placed(opened(LIST), {"Red": "Ada Bea Cleo Finn Hugo", "Blue": "Dora Emre"} | {"Green": "Gus"})
    first, second, *_, last = view_of(with_rules(project, min_chosen=1))["checked"]["faults"]
    assert (
        "Ada Oak" in first and "Finn Bay" in first and "apart" in first and "own choices" in second and "Gender" in last
    )


def test_a_newcomer_joins_their_only_friend_though_that_team_is_the_larger():
    project = opened(LIST + "Ivo,Ivy,M,,Ada Oak,,\n")
    project = placed(project, {"Red": "Ada Bea Emre Gus Hugo", "Blue": "Cleo Dora Finn"})
    assert with_newcomers_placed(with_rules(project, min_chosen=1))["moves"] == [("Ivo Ivy", None, "Red")]


def test_the_teachers_lists_have_what_the_list_says_and_the_door_lists_do_not():
    project = two_teams().changed(title="Year <5>")
    text = saving.handover(project)
    rows = [re.findall("<bdi>(.*?)</bdi>", row) for row in re.findall("<tr>.*", text)]
    assert rows[0] == ["Name", "Gender", "Need", "Friends in this team", "Keep apart from"]
    assert ["Ada Oak", "F", "Y", "Bea Elm", "Finn Bay (Blue)"] in rows
    assert ["Finn Bay", "M", "", "none", "Ada Oak (Red)"] in rows
    door, report = saving.page(project, names_only=True), saving.page(project, names_only=False)
    assert all("Year &lt;5&gt;" in page for page in (text, door, report)) and "Need" not in door


def test_a_lone_pin_holds_no_one_else():
    """Ada's friends are all wanted in the other team."""
    project = with_rules(two_teams(pins=["Ada"]), spread=[])
    keys = project.keys
    project = with_rules(project, apart=[[keys["Ada Oak"], keys[name]] for name in ("Bea Elm", "Emre Yew", "Gus Box")])
    groups = made(project, mend=True).groups
    assert [name for name in groups if groups[name] == "Red"] == ["Ada Oak", "Cleo Ash", "Dora Fir", "Hugo Lime"]


@pytest.mark.parametrize("names", [("1", "0"), ("None", "-"), ("Group B", "Group A")])
def test_pins_and_names_survive_a_solve_whatever_the_names_are(names):
    project = made(placed(opened(LIST), dict(zip(names, ("Ada Bea Cleo Dora", "Emre Finn Gus Hugo"))), ["Ada", "Finn"]))
    assert (project.groups["Ada Oak"], project.groups["Finn Bay"]) == names
    assert project.names() == list(names) and len(project.pins) == 2


def test_an_offer_gives_up_one_pair_and_says_so():
    text = LIST.replace("Dora Fir,\nCleo", "Dora Fir,Ada Oak; Finn Bay\nCleo")
    project = opened(text)
    event = solve(project)
    (change,) = event["changes"]
    project = made(project.changed(**event["offer"]))
    pairs = [("Ada Oak", "Bea Elm"), ("Ada Oak", "Finn Bay"), ("Bea Elm", "Finn Bay"), ("Dora Fir", "Gus Box")]
    together = [pair for pair in pairs if project.groups[pair[0]] == project.groups[pair[1]]]
    assert [f"{one} and {other} may share a team." for one, other in together] == [change]
    assert not any("Avoid" in sentence for sentence, _ in view_of(project)["checked"]["rules"])
    assert f"As an exception, {change}" in saving.page(project, names_only=False)


def test_the_librarys_setting_gives_up_one_pair_too():
    text = LIST.replace("Dora Fir,\nCleo", "Dora Fir,Ada Oak; Finn Bay\nCleo")
    instance = fairopt.read(io.BytesIO(text.encode()), similar="Friend*", color_column="Gender")
    with pytest.raises(fairopt.InfeasibleError) as caught:
        fairopt.solve(instance, clusters=2, size=4, apart_column="Avoid")
    assert len(caught.value.setting["apart_column"]) == 3
    assert fairopt.solve(instance, **caught.value.setting).status == "optimal"


def test_an_offer_frees_only_a_pin_that_is_in_the_way():
    project = placed(opened(LIST), {"Red": "Ada Finn Bea Gus", "Blue": "Cleo Dora Emre Hugo"}, ["Ada", "Finn", "Cleo"])
    event = solve(project, mend=True)
    assert event["changes"] in (["Ada Oak is no longer pinned."], ["Finn Bay is no longer pinned."])
    assert len(event["offer"]["pins"]) == 2


def test_groups_are_out_of_date_once_a_rule_changes_but_not_after_a_move():
    project = made(opened(LIST))
    moved = project.changed(groups=project.document["groups"] | {"row 0": "Team A", "row 5": "Team A"})
    states = [view_of(own) for own in (project, moved, with_rules(project, spread=["Need"]))]
    assert [view["is_out_of_date"] for view in states] == [False, False, True]
    assert [view["checked"]["has_certificate"] for view in states] == [True, False, False]


def test_a_newer_list_keeps_the_groups_the_rules_and_the_corrections():
    first = LIST.replace("Y,Bea Elm", "Y,Bae Elm")
    project = with_rules(placed(opened(first), {"Red": "Ada Bea Emre Gus", "Blue": "Cleo Dora Finn Hugo"}), size="3-5")
    project.document["list"]["rows"][0]["cells"][4] = "Bea Elm"
    notes = []
    newer = opened(first.replace("Emre,Yew,M,,Finn Bay", "Ivo,Ivy,M,,Gus Box"), current=project.changed(), notes=notes)
    assert newer.groups == {name: group for name, group in project.groups.items() if name != "Emre Yew"}
    assert notes[1:] == ["New on the list: Ivo Ivy.", "No longer on the list: Emre Yew."]
    assert [flaw["written"] for flaw in view_of(newer)["flaws"]] == ["Emre Yew"]
    assert newer.document["rules"]["size"] == "3-5"
    assert with_newcomers_placed(newer)["moves"] == [("Ivo Ivy", None, "Red")]


@pytest.mark.parametrize("stage", ["list", "bad rule", "groups"])
def test_the_workbook_is_the_project_at_any_stage(stage):
    project = {
        "list": opened(LIST.replace("Y,Bea Elm", "=1+1,Bae Elm").replace("Hugo,Lime,M", "Gus,Box,")),
        "bad rule": with_rules(two_teams(), size="four"),
        "groups": two_teams(["Ada"]).changed(waived=[["apart", "row 0", "row 5"]], made_for="earlier"),
    }[stage]
    again = opened(saving.saved_workbook(project), "class.csv")
    assert again.document == project.document | {"files": {}}


def test_changes_made_in_a_spreadsheet_are_read():
    def edit(book):
        people, teams = book["people"], book["teams"]
        people["C3"], people["D4"], people["G2"] = "blue", "x", "Hugo Lime"  # a move, a pin and a choice
        people.append(["Ivo", "Ivy", "Red", None, "M"])
        people.delete_rows(6)
        people.insert_rows(1)
        people["A1"], people.title = "Our teams", "Pupils"
        teams["A7"], teams["B5"] = teams["B5"].value, None

    project = opened(edited(saving.saved_workbook(two_teams(["Bea"])), edit), "teams.xlsx")
    red = sorted(name.split()[0] for name, group in project.groups.items() if group == "Red")
    assert (red, project.names()) == (["Ada", "Gus", "Hugo", "Ivo"], ["Red", "Blue"])
    assert project.pins == {"Bea Elm": "Blue", "Cleo Ash": "Blue"} and "Emre Yew" not in project.keys
    assert project.instance.choices[0, project.instance.positions["Hugo Lime"]]


def test_a_stored_workbook_opens():
    project = opened(SAMPLE.read_bytes(), SAMPLE.name)
    expected = two_teams(["Ada"])
    assert (project.groups, project.pins, project.signature) == (expected.groups, expected.pins, expected.signature)


def test_the_config_and_the_workbook_give_the_same_groups_outside_the_page(tmp_path):
    project = made(two_teams(["Ada", "Finn"]))
    book, config = tmp_path / saving.file_name(project), tmp_path / "groups.toml"
    book.write_bytes(saving.saved_workbook(project))
    config.write_text(saving.config(project), encoding="utf-8")
    for given in (config, book):
        instance = fairopt.read(read_config(given)["graph"], config=given)
        assert fairopt.score(instance, book, config=given).broken == []
    result = fairopt.solve(instance, config=config)
    assert {vertex: result.titles[label] for vertex, label in result.assignment.items()} == project.groups
    assert fairopt.verify(instance, json.loads(saving.certificate(project)))


def test_a_network_is_saved_with_its_file():
    project = made(opened("p,q\nq,r\ns,t\n", "pairs.csv"))
    again = opened(saving.saved_workbook(project), "pairs groups.xlsx")
    assert (again.class_list, again.groups) == (None, project.groups)
    assert again.instance.fingerprint == project.instance.fingerprint


def test_a_workbook_and_a_config_of_the_command_line_open(tmp_path):
    instance = fairopt.read(io.BytesIO(LIST.encode()), similar=[5, 6], color_column="Gender")
    rules = {"clusters": 2, "size": "3..5", "spread": ["Need"], "apart_column": "Avoid", "fairness": "3/4"}
    result = fairopt.solve(instance, **rules)
    fairopt.write_result(result, tmp_path / "old.xlsx")
    project = opened((tmp_path / "old.xlsx").read_bytes(), "old.xlsx")
    assert project.groups == {vertex: result.titles[label] for vertex, label in result.assignment.items()}
    assert project.unpinned.primitives == result.problem.primitives
    assert (project.instance.choices == instance.choices).all()
    configured = opened('size = "2..4"\nspread = ["Need:1"]\n', "rules.toml", project)
    assert configured.document["rules"] == {"fairness": "none", "size": "2..4", "spread": ["Need:1"]}


def test_results_without_their_list_open_onto_the_network_that_is_open(tmp_path):
    network = opened("p,q\nq,r\ns,t\n", "pairs.csv")
    result = fairopt.solve(network.instance, size="2..3")
    for suffix in ("html", "json", "xlsx"):
        fairopt.write_result(result, path := tmp_path / f"result.{suffix}")
        project = opened(path.read_bytes(), path.name, network)
        assert (project.result.clusters, project.result.rules) == (result.clusters, {"size": "2..3"})
    with pytest.raises(fairopt.InputError, match="Open the class list or the network first"):
        opened(path.read_bytes(), path.name)
    earliest = edited(path.read_bytes(), lambda book: book.remove(book["run"]))  # as the first workbooks were
    assert opened(earliest, path.name, network).result.clusters == result.clusters


def test_friends_given_by_number_are_shown_by_name(tmp_path):
    names = ["Ada Oak", "Bea Elm", "Cy Ash", "Ada Oak"]
    rows = [f"P{v},{name},{'FM'[v % 2]},P{v ^ 1}" for v, name in enumerate(names)]
    text = "\n".join(["Pupil ID,Name,Gender,Friend 1", *rows])
    shown = ["Ada Oak (P0)", "Bea Elm", "Ada Oak (P3)", "Cy Ash"]
    assert re.findall("<li><bdi>(.*)</bdi>", saving.page(made(opened(text)), names_only=True)) == shown
    result = fairopt.solve(fairopt.read(io.BytesIO(text.encode()), similar="Friend 1"))
    for suffix in ("html", "xlsx"):
        fairopt.write_result(result, tmp_path / f"door.{suffix}", names_only=True)
    assert re.findall("<li><bdi>(.*)</bdi>", (tmp_path / "door.html").read_text(encoding="utf-8")) == shown
    assert fairopt.score(result.instance, tmp_path / "door.xlsx").cost == 0


def test_nothing_about_a_class_list_is_in_the_words_of_graphs():
    rules = {"fairness": "3/5", "count": ["F=1-2"], "not_alone": ["M"], "min_similar": 2, "apart_by": ["Need"]}
    project = with_rules(placed(opened(LIST), {"Red": "Ada Bea Cleo Dora Finn", "Blue": "Emre Gus Hugo"}), **rules)
    sound = made(opened(LIST))
    conflict = solve(with_rules(project, size="5"))
    texts = [*conflict["conflict"], *conflict["changes"]]
    for own in (project, sound):
        checked = view_of(own)["checked"]
        book = openpyxl.load_workbook(io.BytesIO(saving.saved_workbook(own)))
        texts += [
            json.dumps(list(checked.values())),
            re.sub(r"(?s)<(style|script).*?</\1>|<.*?>", " ", saving.page(own, False)),
        ]
        texts += [f"{sheet.title} {list(sheet.values)}" for sheet in book if sheet.sheet_state == "visible"]
    assert [found[0] for found in map(JARGON.search, texts) if found] == []


@pytest.mark.parametrize("size", ["3-5", "3 – 5", "3 to 5"])
def test_a_range_may_be_written_as_people_write_it(size):
    assert "Every team has 3 to 5 pupils." in view_of(with_rules(opened(LIST), size=size))["sentences"]
