"""From a class list to teams, as a teacher would."""

import json
import subprocess
import sys
import time

import numpy as np
import openpyxl
import pytest

import fairopt
from fairopt import InputError, Instance
from fairopt.estimator import FairCorrelationClustering
from fairopt.reports.study_plots import plot_tradeoff
from fairopt.reports.tables import tradeoff_table
from tests import oracle
from tests.wording import refuses

CLASS = [oracle.INSTANCES / "class.csv", "--similar", 3, "--similar", 4, "--similar", 5, "--fairness", "none"]
RULES = ["--size", "4..5", "--not-alone", "F", "--min-similar", 1, "--apart", oracle.INSTANCES / "class-apart.csv"]
AWKWARD = Instance(np.ones((6, 6)), ids=["=1+1", "Ann Lee", "007", "#x", "</script>", "Zoë, B."], colors="ababab")


def command(*arguments):
    return [sys.executable, "-m", "fairopt", *map(str, arguments)]


def run(*arguments, code=0):
    done = subprocess.run(command(*arguments), capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == code, done.stderr
    return json.loads(done.stdout) if "--json" in arguments else done.stdout + done.stderr


@pytest.mark.long
def test_solve_verify_score_and_start(tmp_path, write):
    page, proof = tmp_path / "teams.html", tmp_path / "proof.json"
    names = [line.split(",")[0] for line in CLASS[0].read_text(encoding="utf-8").splitlines()[1:]]
    rows = write("rows.csv", "Pupil;Table\n" + "".join(f"{name};row {v // 6}\n" for v, name in enumerate(names)))
    before = run("score", *CLASS, rows, *RULES, "--json")
    assert {"rule": "--size 4..5", "cluster": "row 0", "reason": "it has 6"} in before["broken"]
    result = run("solve", *CLASS, *RULES, "--start", rows, "--output", page, "--certificate", proof, "--json")
    assert (result["status"], result["start_cost"], result["rules"]["size"]) == ("optimal", before["cost"], "4..5")
    assert "the start breaks --size 4..5" in result["notes"][-1]
    assert run("verify", *CLASS, proof, *RULES, "--json")["lower_bound"] == result["cost"]
    assert "warning: this proof is for --fairness none" in run("verify", *CLASS[:-2], proof, *RULES)
    assert "other rules" in run("verify", *CLASS, proof, *RULES[2:], code=1)
    assert "this costs the same" in run("solve", *CLASS, *RULES, "--start", page, "--output", page)
    assert "--size 4..5 for --size 4" in run("solve", *CLASS, "--size", 4, code=3)


@pytest.mark.long
def test_a_killed_run_leaves_a_clustering_to_go_on_from(tmp_path):
    fairopt.write_instance(instance := fairopt.generate("random", n=150), graph := tmp_path / "g.json")
    output = tmp_path / "best.csv"
    with subprocess.Popen(command("solve", graph, "--output", output), stderr=subprocess.DEVNULL) as solving:
        while not output.exists() and solving.poll() is None:
            time.sleep(0.05)
        assert solving.poll() is None
        solving.kill()
    kept = fairopt.score(instance, output)
    assert not kept.broken
    assert fairopt.solve(instance, start=output, work_limit=0).cost <= kept.cost < instance.single_cluster_cost


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json", "graphml", "html"])
def test_whatever_output_writes_is_a_start(tmp_path, suffix):
    result = fairopt.solve(AWKWARD, size=2)
    fairopt.write_result(result, path := tmp_path / f"r.{suffix}")
    assert fairopt.solve(AWKWARD, size=2, start=path, work_limit=0).clusters == result.clusters
    if suffix == "xlsx":
        rows = [[cell.value for cell in row] for row in openpyxl.load_workbook(path)["by group"]]
        numbers_first = [sorted(ids, key=lambda name: (not name.isdigit(), name.casefold())) for ids in result.clusters]
        assert rows == [[f"Group {letter}", *ids] for letter, ids in zip("ABC", numbers_first)]


def test_score_finds_a_rule_broken_exactly_where_it_is():
    for seed in range(300):
        instance, rules, ranges = oracle.ruled_case(seed, [4, 5, 6])
        labels = np.random.default_rng(seed).integers(1 + seed % 3, size=instance.n)
        parts, found = (
            [np.flatnonzero(labels == c).tolist() for c in set(labels)],
            fairopt.score(instance, labels, **rules),
        )
        broken = {name for name in rules.keys() - {"spread"} if not oracle.obeys(instance, {name: rules[name]}, parts)}
        dealing = {name: rules[name] for name in rules.keys() & {"spread", "size", "clusters"}}
        broken |= set() if oracle.obeys_the_table(instance, dealing, parts) else {"spread"}
        broken |= set() if oracle.fair_labels(instance, ranges, labels) else {"fairness"}
        assert {fault["rule"].split()[0][2:].replace("-", "_") for fault in found.broken} == broken, seed
        assert found.cost == oracle.cost_of(instance, labels)


@pytest.mark.parametrize(
    "text", ["Ann Lee,007\n=1+1;#x;</script>\n", "Pupil 1\tPupil 2\tPupil 3\nann lee\t007\n=1+1\t#x\t</script>\n"]
)
def test_links_are_read_as_people_write_them(write, text):
    result = fairopt.solve(AWKWARD, fairness="none", together=write("links.csv", text))
    assert result.rules["together"] == [["Ann Lee", "007"], ["=1+1", "#x", "</script>"]]


@pytest.mark.parametrize(
    ("keyword", "text", "message"),
    [
        ("apart", "007,=1+1\nAnn Le,007\n", "line 2: 'Ann Le' is not in the graph. The nearest is 'Ann Lee'"),
        ("apart", "Anne,Bob\n007,=1+1\n", "line 1: 'Anne' is not in the graph"),
        ("together", "007\nAnn Lee\n", "line 1: a set needs two"),
        ("start", "007,1\nAnn Lee,1\n", "no cluster for '=1"),
        ("start", "007,1\nAnn Lee,1\n007,2\n", "line 3: '007' is in two clusters"),
        ("start", "who,x,y\n007,1,2\n", "cannot tell which column"),
        ("start", '{"version": 2, "clusters": []}', "Upgrade"),
    ],
)
def test_a_bad_file_gets_its_line_and_the_way_out(write, keyword, text, message):
    with refuses(InputError, match=message):
        fairopt.solve(AWKWARD, **{keyword: write("f.csv", text)})


@pytest.mark.parametrize(
    "rules",
    [
        *({"size": text} for text in ("4-5-6", "5..4", 0, "..", 2.5, True, "45 6")),
        *({"count": text} for text in ("2", "c=1", "a=x")),
        *({"together": sets} for sets in (["007", "#x"], [["007", "nobody"]])),
        {"min_similar": -1},
    ],
    ids=str,
)
def test_a_bad_rule_is_refused(rules):
    with pytest.raises(InputError):
        fairopt.solve(AWKWARD, **rules)


def test_tradeoff_export_and_the_estimator_honor_the_rules(tmp_path):
    instance = fairopt.generate("planted", n=12, bias=1)
    rows = fairopt.tradeoff(instance, caps=["2/3", "3/5", "1/2"], size=3)
    assert [row["status"] for row in rows] == ["optimal", "optimal", "infeasible", "infeasible"]
    assert rows[1]["cost"] == fairopt.solve(instance, fairness="2/3", size=3, method="subsets").cost
    assert "infeasible" in tradeoff_table(rows).markdown()
    assert len(plot_tradeoff(rows).get_xticks()) == 2

    fairopt.export_model(instance, tmp_path / "m.lp", size="2..4", clusters=4)
    assert {"most_size", "least_size", "is_first"} <= {
        w.rpartition("_")[0] for w in (tmp_path / "m.lp").read_text(encoding="utf-8").split()
    }
    with refuses(InputError, match="cannot honor"):
        fairopt.export_model(instance, tmp_path / "m.lp", model="matching", size=2)

    labels = FairCorrelationClustering(affinity="precomputed", size=3, apart=[[0, 1]]).fit_predict(np.ones((9, 9)))
    assert (np.bincount(labels).tolist(), labels[0] != labels[1]) == ([3, 3, 3], True)


def test_a_series_goes_by_its_index_if_that_holds_the_ids():
    import pandas as pd

    by_position = pd.Series([0, 0, 1, 1, 1, 1])
    by_id = pd.Series([0, 0, 1, 1, 1, 1], index=AWKWARD.ids).iloc[[0, 2, 1, 3, 4, 5]]
    for labels in (by_position, by_id):
        assert vars(fairopt.score(AWKWARD, labels)) == {
            "cost": 8,
            "error": 8 / 15,
            "imbalance": 0,
            "broken": [],
            "balance": 1,
        }
