"""The library as an editor, a type checker and a notebook meet it."""

import dataclasses
import inspect
import os
import pickle
import re
import shutil
import subprocess
import sys
import typing

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import fairopt
from fairopt import Instance
from fairopt.problem.rules.registry import KINDS
from fairopt.reports.plots import plot_clustering
from fairopt.reports.study_plots import plot_tradeoff
from fairopt.solver import SolveOptions
from tests import oracle, release

COUPLES, GENDER = nx.Graph([(10, 20), (30, 40)]), {10: "F", 20: "F", 30: "M", 40: "M"}
METHODS = "Instance.from_edges Instance.from_matrix Instance.from_networkx Instance.from_features".split()
METHODS += "Instance.from_clusterings Instance.subset Result.to_series Result.to_frame Result.to_dict".split()
METHODS += (
    "Score.to_dict Verdict.to_dict Audit.read Audit.to_frame Audit.table Audit.comparison WorstCase.write".split()
)
PUBLIC = dict(release.public_objects())
PUBLIC |= {name: getattr(getattr(fairopt, name.split(".")[0]), name.split(".")[1]) for name in METHODS}


def documented(docstring):
    heads = re.findall(r"^\**([\w, ]+?)(?: : .*)?$", docstring, re.MULTILINE)
    return {name for head in heads for name in head.split(", ")}


@pytest.mark.parametrize("name", PUBLIC)
def test_each_public_name_has_a_docstring_in_the_numpy_style(name):
    value = PUBLIC[name]
    docstring = inspect.getdoc(value)
    if inspect.isclass(value):
        fields = [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
        fields += getattr(value, "_fields", ()) or (list(value.__annotations__) if name.endswith("Row") else [])
        inherited = documented(inspect.getdoc(value.__mro__[1]) or "")
        assert {field for field in fields if field[0] != "_"} - KINDS.keys() - inherited <= documented(docstring)
    else:
        assert inspect.signature(value).parameters.keys() - {"self"} <= documented(docstring)
        assert "Returns\n-------" in docstring or inspect.signature(value).return_annotation == "None"
        assert "Raises\n------" in docstring or ".to_" in name or name.endswith(("Instance.subset", ".names"))
    assert "Examples\n--------\n>>>" in docstring or name.endswith("Row")


def test_the_typed_keywords_are_those_of_the_registry_and_of_solve():
    keywords = inspect.signature(fairopt.solve).parameters.keys() - {"instance", "color", "rules"}
    assert typing.get_type_hints(SolveOptions).keys() == keywords > KINDS.keys() == fairopt.Rules.__annotations__.keys()


def test_rows_have_the_keys_that_their_types_declare():
    graph = fairopt.generate("planted", n=8)
    found = {
        fairopt.AuditRow: fairopt.audit(graph, pipelines="pivot", runs=1).rows[0],
        fairopt.ComparisonRow: fairopt.compare(graph, runs=1)[0],
        fairopt.TradeoffRow: fairopt.tradeoff(graph)[0],
    }
    for kind, row in found.items():
        hints = typing.get_type_hints(kind, include_extras=True)
        assert type(row) is dict
        assert row.keys() == {key for key, hint in hints.items() if typing.get_origin(hint) is not typing.NotRequired}


MISTAKES = """
import fairopt
from fairopt.estimator import FairCorrelationClustering
graph = fairopt.generate("planted")
fairopt.solve(graph, timelimit=3)
fairopt.solve(graph, method="exakt")
fairopt.solve(graph, min_similar="two")
fairopt.solve("pairs.csv")
fairopt.read("pairs.csv", merge="most")
fairopt.tradeoff(graph)[0]["prize"]
fairopt.audit(graph).rows[0]["ration"]
fairopt.score(graph, [0, 1], sise=2)
FairCorrelationClustering(sise=2)
"""


@pytest.mark.long
def test_a_type_checker_rejects_mistakes_and_accepts_the_manual(tmp_path):
    (tmp_path / "mistakes.py").write_text(MISTAKES, encoding="utf-8")
    for page in (oracle.ROOT / "README.md", *(oracle.ROOT / "docs").glob("*.md")):
        blocks = re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
        (tmp_path / f"page_{page.stem}.py").write_text("\n".join(blocks), encoding="utf-8")
    command = [sys.executable, "-m", "mypy", "--ignore-missing-imports", "--follow-imports=silent", "."]
    options = {"cwd": tmp_path, "env": os.environ | {"MYPYPATH": str(oracle.ROOT)}, "encoding": "utf-8"}
    report = subprocess.run([*command, "--check-untyped-defs"], capture_output=True, **options).stdout
    rejected = set(re.findall(r"^(\w+)\.py:(\d+): error", report, re.MULTILINE))
    assert rejected == {("mistakes", str(line)) for line in range(5, 14)}, report


@pytest.mark.parametrize("name", ["greedy-fair", "fair-lp"])
@pytest.mark.long
def test_a_method_is_deleted_with_its_module_and_one_line(tmp_path, name):
    shutil.copytree(oracle.ROOT / "fairopt", tmp_path / "fairopt")
    (tmp_path / f"fairopt/methods/{name.replace('-', '_')}.py").unlink()
    registry = tmp_path / "fairopt/methods/registry.py"
    registry.write_bytes(registry.read_bytes().replace(f'    "{name}",\n'.encode(), b""))

    def run(*arguments):
        command = [sys.executable, "-m", "fairopt", *map(str, arguments)]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")

    graph = oracle.INSTANCES / "fairness-matters.json"
    assert name not in run("solve", "--help").stdout
    assert "unknown method" in run("solve", graph, "--method", name).stderr
    for command in (["solve"], ["compare", "--runs", 1], ["audit", "--runs", 1, "--jobs", 1]):
        assert run(*command, graph).returncode == 0


def calls():
    """Each public function, with arguments that work."""
    graph = Instance.from_networkx(COUPLES, color=GENDER)
    result, quick = fairopt.solve(graph), {"runs": 1, "pipelines": "pivot"}
    return [
        (fairopt.solve, {"instance": graph}),
        (fairopt.solve, {"instance": COUPLES}),
        (fairopt.score, {"instance": graph, "clustering": [0] * 4}),
        (fairopt.verify, {"instance": graph, "certificate": result.certificate}),
        (fairopt.communities, {"graph": COUPLES}),
        (fairopt.tradeoff, {"instance": graph}),
        (fairopt.compare, {"instances": [], "runs": 1}),
        (fairopt.audit, {"instances": graph, **quick}),
        (fairopt.worst_case, {"n": 2, "pipeline": "pivot"}),
        (fairopt.export_model, {"instance": graph, "path": "model.lp"}),
        (fairopt.generate, {"family": "planted"}),
        (fairopt.read, {"path": oracle.INSTANCES / "pairs.csv"}),
        (fairopt.write_result, {"result": result, "path": "out.csv"}),
        (fairopt.write_certificate, {"result": result, "path": "proof.json"}),
        (fairopt.write_instance, {"instance": graph, "path": "graph.json"}),
        (Instance, {"weights": [[0, 1], [1, 0]]}),
        (Instance.from_edges, {"edges": [(1, 2)]}),
        (Instance.from_matrix, {"matrix": np.ones((2, 2))}),
        (Instance.from_networkx, {"graph": COUPLES}),
        (Instance.from_features, {"features": np.eye(2), "theta": 0.5}),
        (Instance.from_clusterings, {"clusterings": [[0, 1]]}),
        (graph.subset, {"vertices": [0]}),
    ]


@pytest.mark.parametrize("junk", [object(), 2.5, [object()]], ids=["object", "float", "list"])
def test_a_wrong_type_gets_a_clear_error(junk, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    raw = []
    for function, given in calls():
        for name in inspect.signature(function).parameters.keys() - {"rules", "options", "scheduler"}:
            try:
                function(**given | {name: junk})
            except fairopt.FairoptError:
                pass
            except Exception as error:
                raw.append((function.__name__, name, repr(error)))
    assert raw == []


def test_a_wrong_type_or_keyword_is_named():
    with pytest.raises(TypeError, match=r"`result` cannot be 'a result'\. Give a Result"):
        plot_clustering("a result")
    with pytest.raises(fairopt.InputError, match=r"'timelimit'\. Did you mean `time_limit`"):
        fairopt.solve(COUPLES, timelimit=3)


@pytest.mark.parametrize("color", [GENDER, pd.Series(GENDER).iloc[::-1], GENDER | {50: "X"}, "gender"], ids=type)
def test_a_graph_goes_in_with_its_colors_in_any_form(color):
    graph = COUPLES.copy()
    nx.set_node_attributes(graph, GENDER, "gender")
    result = fairopt.solve(graph, color=color)
    assert (result.cost, list(result.assignment), fairopt.verify(result).optimal) == (4, [10, 20, 30, 40], True)
    assert fairopt.score(graph, result.assignment, color=color).cost == fairopt.score(graph, result, color=color).cost
    assert [row["cost"] for row in fairopt.tradeoff(graph, color=color, caps=["1/2"])] == [0, 4]
    assert fairopt.communities(graph, color=color).result.balance == 1


def test_a_series_of_colors_goes_by_its_index_everywhere(write):
    colors, expected = pd.Series(GENDER).iloc[[2, 0, 3, 1]], Instance.from_networkx(COUPLES, color=GENDER)
    assert Instance(expected.weights, ids=COUPLES, colors=colors).fingerprint == expected.fingerprint
    for given in (colors, GENDER):
        assert fairopt.read(write("pairs.csv", "10,20\n30,40\n"), colors=given).fingerprint == expected.fingerprint


INDEXES = [
    pd.Index([7, 3, 9, 1], name="id"),
    pd.date_range("2024-01-01", periods=4),
    pd.MultiIndex.from_product([["a", "b"], [1, 2]], names=["site", "number"]),
    pd.RangeIndex(4),
]


@pytest.mark.parametrize("index", INDEXES, ids=type)
def test_a_series_joins_onto_the_users_frame(index):
    frame = pd.DataFrame({"x": [1, 1, 0, 0], "y": [0, 0, 1, 1]}, index=index)
    square = pd.DataFrame(frame.values @ frame.values.T, index=index, columns=index)
    instances = [Instance.from_features(frame, theta=1 / 3), Instance.from_clusterings(frame)]
    instances += [Instance.from_matrix(square), Instance(2 * square.values - 1, ids=index)]
    for instance in instances:
        assert frame.iloc[::-1].join(fairopt.solve(instance).to_series())["cluster"].tolist() == [1, 1, 0, 0]


def test_nodes_of_any_kind_come_back_as_they_were():
    grid, mixed = nx.grid_2d_graph(2, 2), nx.Graph([(1, "1"), ((1, 2), frozenset())])
    assert list(fairopt.solve(grid).to_series().index) == list(grid)
    assert list(fairopt.communities(mixed).result.to_series().index) == list(mixed)
    assert list(
        fairopt.solve(Instance.from_edges([(1, 2.0), (2, 3)], colors={4: "F", 1: "F", 2: "M", 3: "M"})).assignment
    ) == [1, 2, 3, 4]


def test_a_result_that_differs_from_its_certificate_is_refused():
    result = fairopt.solve(COUPLES, color=GENDER, size=2)
    assert fairopt.verify(result.instance, result).warnings == ()
    for change in ({"cost": 3}, {"labels": [0, 0, 1, 1]}, {"lower_bound": 3}, {"fairness": "none"}, {"rules": {}}):
        with pytest.raises(fairopt.VerificationError):
            fairopt.verify(dataclasses.replace(result, **change))
    with pytest.raises(fairopt.InputError, match="no certificate"):
        fairopt.verify(fairopt.solve(COUPLES, method="pivot"))


def test_balance_is_that_of_the_worst_cluster_and_the_manuals_cap_ensures_it():
    for seed in range(6):
        colors, wanted = 2 + seed % 2, [0.5, 0.75][seed // 3]
        graph = fairopt.generate("planted", n=12, colors=colors, bias=1, seed=seed)
        result = fairopt.solve(graph, fairness=1 / (wanted + colors - 1))
        counts = [[sum(int(v) % colors == c for v in ids) for c in range(colors)] for ids in result.clusters]
        assert wanted <= min(min(own) / max(own) for own in counts) == result.to_dict()["balance"]
        assert fairopt.score(graph, result.labels).to_dict()["balance"] == result.balance
    assert fairopt.solve(COUPLES).balance is None


def test_fairness_may_be_a_dict_of_ranges():
    graph = fairopt.generate("planted", n=9, bias=1)
    result = fairopt.solve(graph, fairness={0: (1 / 3, 0.6), "1": (None, "2/3")})
    ranges = {"0": (oracle.Fraction(1, 3), oracle.Fraction(3, 5)), "1": (0, oracle.Fraction(2, 3))}
    assert (result.cost, result.fairness) == (oracle.optimum(graph, ranges), "0=1/3..3/5,1=..2/3")
    assert (
        fairopt.audit(graph, fairness={0: (0.4, 0.6)}, algorithms=lambda g: [0] * g.n).rows[0]["fairness"]
        == "0=2/5..3/5"
    )


def test_a_plot_puts_each_vertex_at_its_place():
    pos = {node: (node, -node) for node in COUPLES}
    ax = plot_clustering(fairopt.solve(COUPLES, color=GENDER), pos=pos)
    assert {text.get_text(): text.xy for text in ax.texts} == {str(node): place for node, place in pos.items()}
    with pytest.raises(fairopt.InputError, match="no x and y for '20'"):
        plot_clustering(fairopt.solve(COUPLES), pos={10: (0, 0), 30: (0, 1), 40: (1, 1)})


def test_communities_are_numbered_by_their_places_in_the_list():
    graph = nx.disjoint_union_all([nx.complete_graph(size) for size in (3, 5, 4)])
    found = fairopt.communities(graph, fixed={0: "three", 3: "five"})
    assert found.result.assignment == {node: place for place, members in enumerate(found) for node in members}
    assert [len(members) for members in found] == [5, 4, 3]
    assert found.result.names[::2] == ["five", "three"]
    assert fairopt.verify(found.result).optimal


@pytest.mark.parametrize("call", [fairopt.solve, fairopt.communities, fairopt.tradeoff])
@pytest.mark.parametrize(
    ("color", "advice"),
    [
        (GENDER | {40: None}, "Give each vertex a color, or leave these out."),
        ("gender", "Give the colors as a dict, or as a Series whose index holds the nodes."),
        (pd.Series(["F", "F", "M", "M"]), "Index the colors by the graph's own nodes."),
    ],
)
def test_advice_on_a_graphs_colors_can_be_followed_in_the_same_call(call, color, advice):
    with pytest.raises(fairopt.InputError) as caught:
        call(COUPLES, color=color)
    assert caught.value.advice == advice


def test_slips_after_communities_get_a_way_out():
    found = fairopt.communities(COUPLES, color=GENDER, weight="wieght")
    assert "'wieght'" in found.result.instance.notes[-1]
    with pytest.raises(TypeError, match="Give its `result`"):
        plot_clustering(found)
    with pytest.raises(TypeError, match=r"result\.instance"):
        fairopt.tradeoff(COUPLES, color=GENDER, objective="modularity")
    with pytest.raises(fairopt.InfeasibleError, match="tightest cap that can be met is 1/2"):
        fairopt.tradeoff(found.result.instance, caps=[0.8, 0.4])
    rows = fairopt.tradeoff(found.result.instance, caps=[0.5])
    assert [row["balance"] for row in rows] == [0, 1]
    with pytest.raises(fairopt.InputError, match="DataFrame"):
        plot_tradeoff(pd.DataFrame(rows))


def test_a_plot_writes_the_labels_that_are_given_and_none_that_look_alike():
    graph = nx.relabel_nodes(nx.path_graph(14), lambda node: f"Person(name={node})")
    result = fairopt.solve(graph)
    assert not plot_clustering(result).texts
    assert [text.get_text() for text in plot_clustering(result, labels={"Person(name=3)": "Di"}).texts] == ["Di"]


def test_a_notebook_shows_a_verdict_in_words():
    from IPython.core.formatters import DisplayFormatter

    shown, _ = DisplayFormatter().format(fairopt.verify(fairopt.solve(COUPLES)))
    assert shown["text/plain"].startswith("Proved optimal")


def test_a_community_that_is_not_connected_is_noted():
    assert "not connected" in fairopt.communities(COUPLES, color=GENDER, fairness="1/2").result.notes[-1]
    assert not fairopt.communities(COUPLES).result.notes


def test_a_frame_of_several_columns_is_noted_as_colors():
    frame = pd.DataFrame({"gender": GENDER, "name": dict(zip(COUPLES, "abcd"))})
    assert "'gender', 'name'" in fairopt.solve(COUPLES, color=frame).instance.notes[0]


def test_a_scored_clustering_can_be_plotted_and_joined():
    found = fairopt.score(COUPLES, [{10, 30}, {20, 40}], color=GENDER)
    assert found.result.assignment == {10: 0, 20: 1, 30: 0, 40: 1}
    assert plot_clustering(found.result).get_title() == "2 clusters, cost 4 (fair)"
    assert pickle.loads(pickle.dumps(found)) == found


def test_a_score_and_its_result_call_a_cluster_the_same():
    assert fairopt.score(COUPLES, [{30, 40}, {10, 20}]).result.assignment == {10: 1, 20: 1, 30: 0, 40: 0}
    named = fairopt.score(COUPLES, dict(zip(COUPLES, "yyxx"))).result
    ax = plot_clustering(named, pos=nx.circular_layout(COUPLES))
    assert [text.get_text() for text in ax.get_legend().texts][-2:] == ["cluster y", "cluster x"]


def test_communities_refuses_a_keyword_in_its_own_name():
    with pytest.raises(TypeError, match=r"communities got .*'merge'.*Instance.from_networkx"):
        fairopt.communities(COUPLES, merge="max")


def test_a_small_picture_has_every_disagreement_and_no_line_through_a_stranger():
    scored = fairopt.score(nx.Graph([(0, 2), (1, 3)]), [{0, 1}, {2, 3}]).result
    ax = plot_clustering(scored, pos={v: (v, 0) for v in range(4)})
    lines = [line for drawn in ax.collections for line in getattr(drawn, "get_segments", list)()]
    assert len(lines) == scored.cost == 4
    assert all(abs(line[len(line) // 2, 1]) > 0.05 for line in lines if abs(line[0, 0] - line[-1, 0]) == 2)


def test_a_legend_tells_overlapping_groups_apart():
    frame = pd.DataFrame({"a long column": GENDER, "another long one": dict(zip(COUPLES, "pqpq"))})
    ax = plot_clustering(fairopt.solve(COUPLES, color=frame, fairness="none"))
    assert {" F, p", " F, q", " M, p", " M, q"} <= {text.get_text() for text in ax.get_legend().texts}


def test_a_score_says_when_it_goes_by_the_default_cap():
    assert "default, 1/2" in str(fairopt.score(COUPLES, [0, 0, 1, 1], color=GENDER))
    assert "default" not in str(fairopt.score(COUPLES, [0, 0, 1, 1], color=GENDER, fairness=0.6))


def test_a_score_does_not_call_a_files_own_rule_the_default():
    instance = fairopt.read(oracle.SAMPLES / "instance-v3.json")
    found = fairopt.score(instance, list(range(instance.n)))
    assert found.broken and "default" not in str(found)
