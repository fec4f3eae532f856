"""Errors and notes are data, and each front end words them in its own terms."""

import ast
import pickle
import re

import networkx as nx
import pytest

import fairopt
from fairopt import Instance
from fairopt.problem.messages import Message, named, setting
from tests.oracle import ROOT

# These are not shown to a Python user: the flags' own spelling, a command to type, a cell of a workbook, and a
# pattern for stored rows.
WRITTEN_FOR_THE_COMMAND_LINE = {
    "problem/messages.py",
    "web/saving.py",
    "reports/workbook.py",
    "auditing/report/screen.py",
}


def refusal(call, *arguments, **keywords):
    with pytest.raises(fairopt.FairoptError) as caught:
        call(*arguments, **keywords)
    return caught.value


def test_no_text_outside_the_command_line_spells_a_flag():
    for path in (ROOT / "fairopt").rglob("*.py"):
        name, tree = path.relative_to(ROOT / "fairopt").as_posix(), ast.parse(path.read_text(encoding="utf-8"))
        docstrings = [node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)]
        typed = [node.value for node in ast.walk(tree) if isinstance(node, ast.keyword) and node.arg == "typed"]
        texts = [node for node in ast.walk(tree) if isinstance(node, ast.Constant) and node not in docstrings + typed]
        flags = [node.value for node in texts if re.search(r"(^|[ (])--[a-z]", str(node.value))]
        assert not flags or name.startswith("cli/") or name in WRITTEN_FOR_THE_COMMAND_LINE, (name, flags)


def test_no_script_of_the_page_matches_the_text_of_a_message():
    on_a_message = r"\b(error|message|cause|advice|notes?)\??\.(replace|match|includes|startsWith|split|search)"
    for path in (ROOT / "fairopt").rglob("*.js"):
        script = path.read_text(encoding="utf-8")
        assert not re.search(on_a_message + r"|\.test\((\w+\.)?(error|message)| --[a-z]", script), path.name


def test_an_error_has_its_kind_its_place_its_options_and_its_ways(write):
    colors = write("colors.csv", "id,color\na,F\nb,M\nc,\nd,F\n")
    error = refusal(fairopt.read, write("pairs.csv", "a,b\nc,d\n"), colors=colors)
    assert (error.kind, error.place.source, error.place.line) == ("data", str(colors), 4)
    assert (error.cause, error.options) == ("no color for 'c'.", ("drop_uncolored",))
    assert "drop_uncolored=True" in str(error)
    assert "--drop-uncolored" in error.message.typed
    assert fairopt.read(colors.with_name("pairs.csv"), colors=colors, **error.ways[0].options).n == 3


def test_no_way_is_offered_that_the_call_does_not_take():
    assert not refusal(Instance.from_matrix, [[0, 1], [1, 0]], colors={0: "F"}).options


def test_the_ways_of_a_question_work_and_survive_a_pickle(write):
    path = write("class.csv", "name,sex,likes\nInes,F,Omar\nOmar,M,\nPia,F,\n")
    error = pickle.loads(pickle.dumps(refusal(fairopt.read, path)))
    assert (error.kind, error.place.line) == ("question", 2)
    assert "similar=['likes']" in str(error) and "--similar likes" in error.message.typed
    assert fairopt.read(path, **error.ways[0].options).positive_pairs == 1


def test_a_conflict_names_the_rules_as_keywords():
    error = refusal(fairopt.solve, fairopt.generate("random", n=6, colors=0), size=4)
    assert "obeys size='4'" in str(error) and "obeys --size 4" in error.message.typed
    assert (error.kind, error.options, error.ways[0].options["size"]) == ("infeasible", ("size",), "3..4")


def test_a_note_is_worded_for_python_and_in_json_for_the_command_line():
    result = fairopt.solve(Instance.from_networkx(nx.karate_club_graph()), method="single")
    assert any("weighted=True uses" in note for note in pickle.loads(pickle.dumps(result)).instance.notes)
    assert any("--weighted uses" in note for note in result.to_dict()["notes"])


@pytest.mark.parametrize("text", ["--size", "\ufdd0", "\ufdd0[1]\ufdd1", "{0}"])
def test_a_users_text_is_never_taken_for_an_option(text):
    message = Message(f"{text} and {named('size')} or {setting(sheet=text)}")
    assert [mention.options for mention in message.mentions] == [{"size": None}, {"sheet": text}]
