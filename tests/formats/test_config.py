"""Options said once: in TOML, or in a result."""

import json
import shutil

import openpyxl
import pytest
from click.testing import CliRunner

import fairopt
from fairopt import InputError
from fairopt.cli.main import program
from fairopt.formats.config import NAMES, config_text, read_config
from tests import oracle

YEAR = oracle.INSTANCES / "year.toml"


@pytest.fixture(scope="module")
def classes():
    instance = fairopt.read(oracle.INSTANCES / "year.csv", config=YEAR)
    return fairopt.solve(instance, config=YEAR, method="search", time_limit=None, work_limit=3)


def run(*arguments):
    return CliRunner().invoke(program, list(map(str, arguments)), catch_exceptions=False)


def test_it_knows_every_option_of_a_command_that_reads():
    commands = [own for own in program.commands.values() if "config" in [option.name for option in own.params]]
    names = {option.name.replace("as_json", "json") for command in commands for option in command.params}
    assert names - NAMES == {"config", "graphs", "clustering", "proof"}


def test_the_year_group_gets_what_its_config_asks_for(classes):
    instance = classes.instance
    scores = dict(zip(instance.ids, map(int, instance.columns["Score"])))
    means = [sum(map(scores.get, ids)) / len(ids) for ids in classes.clusters]
    assert len(means) == 5 and max(means) - min(means) < 5
    for ids in classes.clusters:
        rows = [instance.positions[name] for name in ids]
        assert 29 <= len(ids) <= 31
        assert all(any(instance.columns[f"Friend {k}"][v] in ids for k in (1, 2, 3)) for v in rows)
        assert not any(instance.columns["Avoid"][v] in ids for v in rows)


@pytest.mark.parametrize("suffix", ["json", "html", "xlsx"])
@pytest.mark.long
def test_a_result_carries_its_options_and_the_command_line_wins(classes, tmp_path, suffix):
    fairopt.write_result(classes, path := tmp_path / f"classes.{suffix}")
    assert (
        f"cost         {classes.cost}\n" in (text := run("score", path, "--config", path).stdout) and "no rule" in text
    )
    assert (
        "Group A breaks --size 2"
        in run("score", oracle.INSTANCES / "year.csv", path, "--config", path, "--size", 2).stdout
    )


def test_paths_are_relative_to_the_file_and_mistakes_are_named(tmp_path, write):
    shutil.copy(oracle.INSTANCES / "class.csv", tmp_path / "my class.csv")
    options = {
        "graph": "my class.csv",
        "similar": [3, "Friend 2"],
        "size": [4, 5],
        "apart": [["Ada", "Bea"]],
        "count": {"F": "1.."},
    }
    path = write("c.toml", config_text(options | {"fairness": "none", "method": "search", "work_limit": 1}))
    assert "--size 4..5 --count F=1.. --apart ('Ada', 'Bea')" in run("solve", "--config", path).stdout
    for text, cause in (("seed = 1\nsise = 4", "line 2.*Use size"), ("size = 4..5", "not TOML.*line 1")):
        with pytest.raises(InputError, match=cause):
            read_config(write("bad.toml", text))
    with pytest.raises(InputError, match="true or false"):
        run("inspect", "--config", write("bad.toml", 'graph = "my class.csv"\nweighted = "no"'))


def test_a_dict_is_a_config_too():
    instance = fairopt.read(oracle.INSTANCES / "fairness-matters.json")
    assert fairopt.solve(instance, config={"fairness": "none", "size": 2}).rules == {"size": "2"}
    assert fairopt.solve(instance, config={"fairness": "none"}, fairness="1/2").cost == 10
    for config, cause in (({"sise": 2}, "Use size"), (4, "a dict of options")):
        with pytest.raises(InputError, match=cause):
            fairopt.solve(instance, config=config)


@pytest.mark.parametrize("command", [["audit", "--pipeline", "pivot", "--jobs", 1], ["compare", "--time-limit", 0]])
def test_a_command_that_takes_several_graphs_takes_that_of_the_config(write, command):
    write("pairs.csv", "Name,Gender,Friend\nAda,F,Bea\nBea,F,Ada\nCal,M,Dan\nDan,M,Cal\n")
    config = write("c.toml", 'graph = "pairs.csv"\nsimilar = ["Friend"]\n')
    rows = json.loads(run(*command, "--config", config, "--runs", 1, "--json").stdout)["rows"]
    assert {(row["instance"], row["n"]) for row in rows} == {("pairs.csv", 4)}


def test_a_move_by_hand_counts_on_whichever_sheet_it_was_made(classes, tmp_path):
    fairopt.write_result(classes, path := tmp_path / "classes.xlsx")
    book = openpyxl.load_workbook(path)
    assert book.sheetnames[0] == "overview" and [cell.value for cell in book["people"][1]][:3] == [
        "Name",
        "Group",
        "Gender",
    ]
    book["people"]["B2"] = "group c"
    book.save(path)
    moved = fairopt.score(classes.instance, [2, *classes.labels[1:]], fairness="none")
    assert fairopt.score(classes.instance, path, fairness="none").cost == moved.cost != classes.cost
    book["clusters"]["C3"] = 9
    book.save(path)
    with pytest.raises(InputError, match="changed in different ways"):
        fairopt.score(classes.instance, path)


def test_names_only_holds_nothing_else(classes, tmp_path):
    for suffix in ("html", "xlsx"):
        fairopt.write_result(classes, tmp_path / f"door.{suffix}", names_only=True)
    book, page = openpyxl.load_workbook(tmp_path / "door.xlsx"), (tmp_path / "door.html").read_text(encoding="utf-8")
    cells = {cell for sheet in book for row in sheet.values for cell in row} - {None}
    assert cells == {*classes.instance.ids, *classes.titles}
    assert not any(word in page.partition("<body>")[2] for word in ("Support", "year.csv", "script", "svg", "*", "Met"))
    assert fairopt.score(classes.instance, tmp_path / "door.xlsx", config=YEAR).cost == classes.cost
