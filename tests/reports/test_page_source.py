"""A page is handed out, so its source says no more about a person than the page shows."""

import json

import pytest

import fairopt
from fairopt.formats.config import read_config

ROSTER = """Name,Gender,Friend,Support,Avoid,Home,Old team,Placed
Hal,M,gus,yes,Ada,,red,
Gus,M,Hal,,,north,,Oak
Fay,F,Eve,yes,,,red,
Eve,F,Fay,,,north,,Oak
Dan,M,Cal,,,,,
Cal,M,Dan,,,,,
Bea,F,Ada,,,,,
Ada,F,Bea,,,,,
"""
ON_COLUMNS = {"spread": ["Support"], "apart_column": ["Avoid"], "together_by": ["Home"], "apart_by": ["Old team"]}
ON_COLUMNS |= {"fixed": "Placed", "min_chosen": 1}


@pytest.fixture
def pupils(write):
    return fairopt.read(write("class.csv", ROSTER), similar="Friend", color_column="Gender")


def page_of(result, path):
    fairopt.write_result(result, path)
    shown, _, source = path.read_text(encoding="utf-8").partition('<script type="application/json" id="result">')
    return shown, json.loads(source.partition("</script>")[0])


@pytest.mark.parametrize("options", [ON_COLUMNS | {"min_chosen": None}, {"min_chosen": 1}, {"method": "fairlets"}])
def test_only_the_groups_name_anyone(pupils, tmp_path, options):
    result = fairopt.solve(pupils, threads=1, **options)
    _, document = page_of(result, tmp_path / "groups.html")
    assert document.pop("clusters") == list(map(sorted, result.clusters))
    assert [name for name in pupils.ids if name in json.dumps(document)] == []


def test_the_page_still_repeats_the_run(pupils, tmp_path):
    path, labels = tmp_path / "groups.html", [0, 0, 0, 0, 1, 1, 1, 1]
    written = fairopt.score(pupils, labels, output=path, **ON_COLUMNS)
    assert {name: read_config(path)[name] for name in ON_COLUMNS} == ON_COLUMNS
    again = fairopt.score(fairopt.read(tmp_path / "class.csv", config=path), path, config=path)
    assert (again.cost, len(again.broken)) == (written.cost, len(written.broken))
    assert "north" not in path.read_text(encoding="utf-8")


def test_pins_and_links_that_no_column_holds_are_shown_and_kept(pupils, tmp_path):
    rules = {"fixed": {"Ada": "Oak", "Hal": "Oak", "Eve": "Elm"}, "apart": [["Bea", "Cal"]]}
    result = fairopt.solve(pupils, fairness="none", threads=1, **rules)
    shown, _ = page_of(result, path := tmp_path / "groups.html")
    assert "Eve in Elm; Ada and Hal in Oak" in shown and "Bea and Cal are apart" in shown
    assert fairopt.solve(pupils, config=path, start=path, threads=1).rules == result.rules
