import json
import os
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import replace

import numpy as np
import pytest

import fairopt
from fairopt import InputError, Instance
from fairopt.auditing import lemmas
from fairopt.auditing.analysis import Analysis, Reference
from fairopt.fairlets import decompositions, metric, reduction
from tests import oracle

SHARP = {name for name in lemmas.STATEMENTS if name.startswith("sharp")}  # they fail in test_sharp.py
LATER = {name for name in lemmas.STATEMENTS if name.startswith(("own", "following"))}  # in tests/approximations
THE_PAPERS = set(lemmas.STATEMENTS) - SHARP - LATER
GRID = {"families": "planted", "sizes": [8, 9], "colors": [2, 3], "count": 2, "runs": 3}
# Three fair cliques and one stray pair: the optimum is 1, so any real blunder breaks a bound.
WEIGHTS = np.kron(np.eye(3), np.full((20, 20), 2)) - 1
WEIGHTS[0, 21] = WEIGHTS[21, 0] = 1
NEARLY_PERFECT = Instance(WEIGHTS, colors=[0, 1] * 30)
# The last instances of a grid have four colors, so its audit cannot end before the gate opens.
GATED = """
import pathlib, time
def together(instance):
    while len(instance.groups) == 4 and not pathlib.Path(__file__).with_name("open").exists():
        time.sleep(0.01)
    return [0] * instance.n
"""


def test_rows_hold_true_optima_and_ratios():
    audit = fairopt.audit(**GRID | {"sizes": [6, 8], "colors": [2, 3, 4], "count": 1})
    assert audit.holds
    assert {name for row in audit.rows for name in row["checks"]} == THE_PAPERS | SHARP
    for row in audit.rows[::4]:
        instance = fairopt.generate(**row["recipe"])
        cap = 1 / (row["colors"] if row["fairness"] == "equal" else int(row["fairness"][-1]))
        assert row["optimum"] == oracle.optimum(instance, dict.fromkeys(instance.groups, (0, cap + 1e-9)))
        costs = [
            fairopt.solve(instance, fairness=row["fairness"], method="fairlets", seed=seed).cost
            for seed in row["seeds"]
        ]
        assert (row["cost"], row["worst_cost"]) == (pytest.approx(np.mean(costs)), max(costs))
        assert row["ratio"] == pytest.approx(row["cost"] / row["optimum"] if row["optimum"] else 1)
        if row["fairness"] == "equal":
            squared = row["colors"] ** 2
            assert (row["stated_bound"], row["derived_bound"]) == pytest.approx(
                (16.48 * squared, 20.48 * squared + 4.12)
            )


def test_an_unproved_optimum_gives_an_interval_and_no_statistics(monkeypatch):
    proved = Reference.of
    monkeypatch.setattr(Reference, "of", lambda *arguments: proved(*arguments)._replace(lower_bound=1))
    audit = fairopt.audit(fairopt.generate("random", n=8), pipelines="local")
    (row,) = audit.rows
    assert (row["status"], row["optimum"], row["ratio"]) == ("unproved", None, None)
    assert row["ratio_low"] == row["cost"] / row["best_known"]
    assert audit.summary["pipelines"][0]["mean_ratio"] is None


def blind_decomposition(instance, *_):
    """Pairs across the cliques, reported with their true weight."""
    edges = np.array([(u, (u + 21) % 60) for u in range(0, 60, 2)])
    return decompositions.Decomposition(list(edges), metric.mcost(instance, edges) * 2, edges)


def changed(**changes):
    original = decompositions.decompose
    return lambda *arguments: replace(original(*arguments), **changes)


def one_cluster(name, reduced, plan, *_):
    return reduction.Solver(lambda _: np.zeros(reduced.n, dtype=np.int64), plan.beta(2.06))


def scrambled(between, weights="majority"):
    return fairopt.generate("random", n=len(between.positive))


BREAKAGES = [
    (decompositions, "decompose", blind_decomposition, "1/2", {"two_factor", "gamma", "eta"}),
    (decompositions, "decompose", blind_decomposition, "equal", {"matchings"}),
    (decompositions, "decompose", changed(objective=0), "1/2", {"cycle_splitting"}),
    (decompositions, "decompose", changed(objective=0), "equal", {"paths"}),
    (decompositions, "decompose", changed(parts=np.split(np.arange(60), 15)), "1/2", {"largest_fairlet"}),
    (reduction, "reduced_solver", one_cluster, "1/2", {"beta", "guarantee", "stated_bound"}),
    (reduction, "expand", lambda parts, labels: np.zeros(60, dtype=np.int64), "1/2", {"expansion"}),
    (reduction, "reduced_instance", scrambled, "1/2", {"reduction"}),
    (metric, "mcost", lambda *_: 0, "1/2", {"fcost_by_mcost"}),
    (metric, "fcost", lambda _: metric.Fcost(0, 0), "1/2", {"mcost_by_fcost", "least_mcost"}),
    (metric, "fcost", lambda _: metric.Fcost(5, 5), "1/2", {"optimum_as_fairlets"}),
]


@pytest.mark.parametrize(("module", "name", "broken", "spec", "failing"), BREAKAGES)
def test_each_check_can_fail(monkeypatch, tmp_path, module, name, broken, spec, failing):
    monkeypatch.setattr(module, name, broken)
    audit = fairopt.audit(NEARLY_PERFECT, fairness=spec, pipelines="lp", violations=tmp_path, time_limit=np.inf)
    assert failing <= {name for name, check in audit.rows[0]["checks"].items() if check["slack"] < 0}
    assert not audit.holds
    assert fairopt.read(next(tmp_path.iterdir())).fingerprint == NEARLY_PERFECT.fingerprint


def test_the_breakages_cover_every_check():
    assert set().union(*(case[-1] for case in BREAKAGES)) == THE_PAPERS - {"smallest_fairlet"}
    assert fairopt.audit(NEARLY_PERFECT, time_limit=np.inf).holds


def test_fairlets_that_are_too_small_fail(monkeypatch):
    monkeypatch.setattr(decompositions, "decompose", changed(parts=np.split(np.arange(60), 60)))
    assert fairopt.audit(NEARLY_PERFECT, pipelines="local").rows[0]["status"] == "unfair"
    monkeypatch.setattr("fairopt.problem.problem.Problem.allows", lambda *_: True)
    monkeypatch.setattr(Analysis, "reduced_optimum", None)
    assert fairopt.audit(NEARLY_PERFECT, pipelines="local").rows[0]["checks"]["smallest_fairlet"]["slack"] == -1


def test_algorithms_of_ones_own():
    def by_seed(instance, seed, fairness):
        return fairopt.solve(instance, fairness=fairness, method="random", seed=seed)

    algorithms = [
        lambda instance: dict.fromkeys(instance.ids, "all"),
        by_seed,
        lambda instance: instance.kinds,
        lambda instance: [0],
        lambda instance: None,
        lambda instance: [np.nan] * instance.n,
        lambda instance: 1 / 0,
        lambda instance: sys.exit(4),
    ]
    rows = fairopt.audit(oracle.INSTANCES / "fairness-matters.json", algorithms=algorithms).rows
    assert [row["status"] for row in rows] == ["exact", "exact", "unfair", *["malformed"] * 3, "error", "error"]
    assert (rows[0]["ratio"], len(rows[1]["seeds"])) == (1.4, 10)
    assert "ZeroDivisionError" in rows[6]["message"]


def test_a_cost_against_an_optimum_of_zero_is_unbounded():
    instance = Instance.from_edges([("a", "b"), ("c", "d")], colors=dict(zip("abcd", "FMFM")))
    (row,) = fairopt.audit(instance, algorithms=lambda _: [0] * 4).rows
    assert (row["status"], row["ratio"], row["optimum"]) == ("unbounded", None, 0)


def test_a_folder_with_other_settings_is_refused(tmp_path):
    first = fairopt.audit(**GRID, pipelines="lp", output=tmp_path)
    assert fairopt.Audit.read(tmp_path).rows == first.rows
    assert len((tmp_path / "rows.csv").read_text(encoding="utf-8").splitlines()) == len(first.rows) + 1
    with pytest.raises(InputError, match=r"other settings \(runs\)"):
        fairopt.audit(**GRID | {"runs": 4}, pipelines="lp", output=tmp_path)
    (tmp_path / "settings.json").unlink()
    with pytest.raises(InputError, match="not the folder of an audit"):
        fairopt.audit(**GRID, output=tmp_path)


def test_the_stored_audit_of_version_1_opens_and_resumes(tmp_path):
    shutil.copytree(oracle.SAMPLES / "audit-v1", tmp_path / "audit")
    stored = fairopt.Audit.read(tmp_path / "audit")
    assert (len(stored.rows), stored.summary["pipelines"][0]["stated_bound"]) == (4, 256)
    assert fairopt.audit(oracle.SAMPLES / "instance-v1.json", output=tmp_path / "audit").rows == stored.rows


@pytest.mark.long
def test_a_killed_run_resumes_with_the_rows_of_an_unbroken_one(tmp_path, write):
    arguments = [sys.executable, "-m", "fairopt", "audit", "--family", "planted", "--vertices", "12", "--count", "25"]
    algorithm, output = f"{write('gated.py', GATED)}:together", tmp_path / "audit"
    arguments += ["--pipeline", "lp", "--algorithm", algorithm, "--jobs", "2", "--json", "--output", output]
    log = output / "rows.jsonl"
    with subprocess.Popen(arguments, stdout=subprocess.DEVNULL) as process:
        while not (log.exists() and b"\n" in log.read_bytes()) and process.poll() is None:
            time.sleep(0.005)
        process.kill()
    write("open", "")
    before = log.read_bytes()
    log.write_bytes(before + b'{"version": 1, "ca')  # as if the kill had come in the middle of a row
    resumed = json.loads(subprocess.run(arguments, capture_output=True, check=True).stdout)["rows"]
    unbroken = fairopt.audit(families="planted", sizes=[12], count=25, pipelines="lp", algorithms=algorithm).rows
    assert 0 < before.count(b"\n") < len(unbroken)
    assert resumed == fairopt.Audit.read(output).rows == unbroken
    assert log.read_bytes().startswith(before[: before.rfind(b"\n")])


@pytest.mark.long
def test_dask_gives_the_same_rows_when_a_worker_is_killed():
    distributed = pytest.importorskip("distributed")
    grid, killed = GRID | {"count": 20, "pipelines": "lp"}, []
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        victim = min(client.run(os.getpid).values())

        def kill_one(done, total):
            if not killed:
                os.kill(victim, getattr(signal, "SIGKILL", signal.SIGTERM))
                killed.append(done < total)

        rows = fairopt.audit(**grid, scheduler=cluster.scheduler_address, progress=kill_one).rows
    assert killed == [True]
    assert rows == fairopt.audit(**grid).rows


@pytest.mark.long
def test_the_papers_graphs(data):
    graphs = sorted(data.glob("paper-graphs/reuters*colors0-1.json"))
    rows = fairopt.audit(graphs, pipelines="theorem", time_limit=np.inf).rows
    assert [(row["optimum"], row["holds"], row["derived_bound"]) for row in rows] == [
        (o, True, 255.75) for o in (1075, 1483, 974)
    ]
