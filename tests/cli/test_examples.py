"""What `--help` shows is what the commands do."""

import json
import re
import shlex
import shutil

import pytest

import fairopt
from fairopt.cli import main
from tests import oracle

needs_cbc = pytest.mark.skipif(not oracle.HAS_CBC, reason="needs CBC")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    shutil.copytree(oracle.INSTANCES, tmp_path / "instances")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "120")

    def run(line, code=0):
        monkeypatch.setattr("sys.argv", shlex.split(line))
        assert main._run() == code
        return capsys.readouterr()

    return run


@pytest.mark.parametrize("name", main.program.commands)
def test_each_help_ends_with_an_example_that_is_understood(run, name):
    last = run(f"fairopt {name} --help").out.splitlines()[-1].split()
    assert last[:2] == ["fairopt", name]
    assert main.program.commands[name].make_context(name, last[2:]).args == []
    assert all((oracle.ROOT / word).exists() for word in last if word.startswith("instances/"))


def test_the_options_of_solve_stand_under_headings(run):
    sections = re.split(r"(?m)^[A-Z][a-z ]+:$", run("fairopt solve --help").out)
    assert max(len(re.findall(r"(?m)^  --", section)) for section in sections) <= 15


@pytest.mark.parametrize("backend", [pytest.param("cbc", marks=needs_cbc), "ortools"])
def test_the_gap_of_the_cycle_with_the_solvers_log(run, backend):
    out, err = run(f"fairopt model instances/lp-gap.json --model ilp --relax --backend {backend} --json --log")
    found = json.loads(out)
    assert [found[key] for key in ("objective", "bound", "integral", "partition")] == [2.5, 2.5, False, None]
    assert [entry["value"] for entry in found["values"]] == [0.5] * 5
    assert sum(entry["value"] for entry in found["duals"]) < 0
    assert ("CBC MILP Solver" if backend == "cbc" else "Initial problem: 45 rows") in err


def test_a_model_with_no_point_says_why_in_its_exit_code(run, write):
    ring = write("ring.csv", "a,b\nb,c\nc,d\nd,e\ne,a\n").name
    line = f"fairopt model instances/lp-gap.json --fairness none --clusters 2 --apart {ring}"
    assert "infeasible" in run(line, code=3).out


def test_a_run_of_the_papers_algorithm_shows_its_fairlets(run, tmp_path):
    out, _ = run("fairopt solve instances/odd-cycle.json --method fairlets --backend ortools --plot p.svg")
    assert "back end     scip" in out and "fairlets:\n  0: a, " in out
    assert ">fairlet<" in (tmp_path / "p.svg").read_text(encoding="utf-8")


def test_each_student_gets_the_instance_of_one_seed(run, tmp_path):
    run("fairopt generate planted --vertices 8 --seed 5 --count 3 --output class")
    written = [fairopt.read(path).fingerprint for path in sorted((tmp_path / "class").iterdir())]
    assert written == [fairopt.generate("planted", n=8, seed=seed).fingerprint for seed in (5, 6, 7)]
    assert "2 of them repeat" in run("fairopt generate random --theta 1 --count 3 --output same").err
    for wrong in ("bridge --vertices 12 --count 2", "planted --count 0"):
        assert "--count needs" in run(f"fairopt generate {wrong} --output none", 2).err
    assert not (tmp_path / "none").exists()
