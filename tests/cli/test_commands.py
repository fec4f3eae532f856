import json
import os
import signal
import subprocess
import sys
import time

import pytest
from ortools.linear_solver.python import model_builder

import fairopt
from tests import oracle

SMALL = oracle.INSTANCES / "fairness-matters.json"
KEYS = {
    "status",
    "cost",
    "lower_bound",
    "certified",
    "error",
    "imbalance",
    "clusters",
    "method",
    "fairness",
    "seed",
    "seconds",
}


def command(*arguments):
    return [sys.executable, "-m", "fairopt", *map(str, arguments)]


@pytest.fixture
def run(tmp_path):
    def run(*arguments, code=0, **options):
        done = subprocess.run(command(*arguments), capture_output=True, encoding="utf-8", cwd=tmp_path, **options)
        assert (done.returncode, "Traceback" in done.stderr) == (code, False), done.stderr
        return done

    return run


def test_solve_and_verify(run, tmp_path):
    done = run("solve", SMALL, "--alpha", "50%", "--json", "--certificate", "proof.json", "--output", "out.csv")
    result = json.loads(done.stdout)
    assert KEYS <= result.keys()
    assert [result[key] for key in ("status", "cost", "lower_bound", "certified")] == ["optimal", 10, 10, True]
    assert "8 vertices, 14 positive pairs, groups blue: 4, gold: 4" in done.stderr
    assert (tmp_path / "out.csv").read_text(encoding="utf-8").startswith("id,color,cluster\na,blue,0\n")
    assert "Proved optimal" in run("verify", SMALL, "proof.json").stdout
    assert "another instance" in run("verify", oracle.INSTANCES / "appendix.json", "proof.json", code=1).stderr
    assert "not a certificate" in run("verify", SMALL, "out.csv", code=2).stderr


def test_inspect_shows_what_was_read(run, tmp_path):
    (tmp_path / "class.csv").write_text("name,sex,likes\nInes,F,Omar\nOmar,M,\nPia,F,\n", encoding="utf-8")
    assert "--similar likes" in run("inspect", "class.csv", code=2).stderr
    found = json.loads(run("inspect", "class.csv", "--similar", "likes", "--json").stdout)
    assert [found[key] for key in ("ids", "colors", "similar_pairs")] == [
        ["Ines", "Omar", "Pia"],
        [*"FMF"],
        [["Ines", "Omar"]],
    ]
    shown = run("inspect", "class.csv", "--similar", "likes", "--unlisted", "neutral").stdout
    assert all(part in shown for part in ("similar: 'likes'", "Ines – Omar", "F (2)", "2/3", "neutral"))


def test_fairlets_json(run):
    result = json.loads(run("solve", SMALL, "--method", "fairlets", "--json").stdout)
    assert {"parts", "objective", "mcost", "fcost"} <= result["fairlets"].keys()
    assert (result["guarantee"], result["lower_bound"]) == (255.75, None)


@pytest.mark.parametrize("backend", oracle.BACKENDS)
@pytest.mark.long
def test_the_textbook_ilp_prints_only_json(run, tmp_path, backend):
    (spaced := tmp_path / "a space").mkdir()
    done = run(
        "solve", SMALL, "--method", "ilp", "--backend", backend, "--json", env=os.environ | {"TMPDIR": str(spaced)}
    )
    assert [json.loads(done.stdout)[key] for key in ("status", "cost", "certified")] == ["optimal", 10, False]
    assert not list(spaced.iterdir())


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ([oracle.INSTANCES / "no-fair-clustering.json"], 3, "--fairness 3/5"),
        (["absent.csv"], 2, "absent.csv: cannot read it"),
        ([SMALL, "--fairness", "half"], 2, "cannot read 'half'"),
        ([SMALL, "--method", "magic"], 2, "Choose one of"),
        ([SMALL, "--backend", "cbc"], 2, "--method ilp"),
        ([SMALL, "--time-limit", "nan"], 2, "time limit"),
        ([SMALL, "--output", "missing/out.csv"], 2, "cannot write here"),
        ([SMALL, "--output", SMALL], 2, "is an input"),
        ([SMALL, "--method", "search", "--certificate", "c"], 2, "no certificate"),
        ([SMALL, "--nonsense"], 2, "nonsense"),
    ],
)
def test_exit_codes(run, arguments, code, message):
    done = run("solve", *arguments, "--json", code=code)
    assert message in done.stderr
    assert not done.stdout


@pytest.mark.long
def test_standard_input_and_names_as_typed(run):
    names = ["[bold]$x$", "中文", "Zoë"]
    assert all(name in run("solve", "-", input="{},{}\n{},z\n".format(*names)).stdout for name in names)
    as_on_windows = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = run("solve", "-", input="Zoë,中文\n", env=as_on_windows)
    assert "Zoë, 中文" in done.stdout
    escape = json.dumps({"nodes": [{"id": "\x1b[31m"}], "links": []})
    assert "\\x1b[31m" in run("solve", "-", input=escape).stdout


@pytest.mark.long
def test_generate_and_export(run, tmp_path):
    run("generate", "planted", "-n", 8, "--seed", 3, "--noise", 0.3, "--output", "g.json")
    instance = fairopt.read(tmp_path / "g.json")
    assert instance.fingerprint == fairopt.generate("planted", n=8, seed=3, noise=0.3).fingerprint
    two_factor = fairopt.solve(instance, method="fairlets").fairlets.objective
    for name, value in (("ilp", fairopt.solve(instance).cost - instance.positive_pairs), ("two-factor", two_factor)):
        run("export", "g.json", "--model", name, "--output", "m.mps")
        model, solver = model_builder.Model(), model_builder.Solver("scip")
        assert model.import_from_mps_file(str(tmp_path / "m.mps"))
        solver.solve(model)
        assert solver.objective_value == pytest.approx(value)


@pytest.mark.long
def test_tables(run, tmp_path):
    printed = run("compare", SMALL, "--runs", 2, "--table", "markdown", "--output", "t.csv", "--plot", "p.png").stdout
    assert "| Single | 1/2 | 0.500 | 0.000 | 0.000 |" in printed
    assert (tmp_path / "t.csv").read_text(encoding="utf-8").startswith("instance,n,colors,method")
    rows = json.loads(run("tradeoff", SMALL, "--json", "--plot", "p.svg").stdout)["rows"]
    assert (rows[0]["cost"], rows[-1]["cost"]) == (2, 10)
    assert "The price of fairness" in (tmp_path / "p.svg").read_text(encoding="utf-8")
    assert "The true optimum" in run("explain", SMALL).stdout


@pytest.mark.long
def test_audit_of_a_file_and_of_an_unfair_algorithm(run, tmp_path):
    rows = json.loads(run("audit", SMALL, "--json").stdout)["rows"]
    first = [rows[0][key] for key in ("instance", "pipeline", "optimum", "stated_bound", "derived_bound", "holds")]
    assert first == [SMALL.name, "two-factor+lp", 10, 256, 255.75, True]
    (tmp_path / "mine.py").write_text(
        "def alone(instance):\n    print('noise')\n    return range(instance.n)\n", encoding="utf-8"
    )
    done = run("audit", SMALL, "--algorithm", "mine:alone", "--json", code=1)
    assert json.loads(done.stdout)["rows"][0]["status"] == "unfair"
    (saved,) = (tmp_path / "fairopt-violations").iterdir()
    assert fairopt.read(saved).fingerprint == fairopt.read(SMALL).fingerprint
    found = json.loads(
        run("audit", "--worst-case", "--vertices", 4, "--pipeline", "exact", "--output", "w", "--json").stdout
    )
    assert fairopt.read(tmp_path / "w" / found["rows"][0]["instance"]).n == 4


def test_help_loads_nothing_heavy():
    loaded = subprocess.run(
        [sys.executable, "-X", "importtime", *command("--help")[1:]], capture_output=True, text=True, encoding="utf-8"
    ).stderr
    assert not {"numpy", "numba", "scipy", "ortools", "rich", "matplotlib"} & set(loaded.split())


def marked_processes(mark):
    found = []
    for pid in filter(str.isdigit, os.listdir("/proc")):
        try:
            with open(f"/proc/{pid}/environ", "rb") as file:
                found += [pid] * (mark.encode() in file.read())
        except OSError:
            pass
    return found


def hear_it():
    """A shell's background job ignores Ctrl-C, and some runners block it. A child inherits both."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})


@pytest.mark.skipif(not os.path.isdir("/proc"), reason="looks for child processes in /proc")
@pytest.mark.parametrize("options", [["--certificate", "proof.json"], ["--method", "ilp", "--backend", "cbc"]])
@pytest.mark.long
def test_ctrl_c_shows_progress_keeps_the_answer_and_leaves_no_child(tmp_path, options):
    instance = fairopt.generate("random", n=70)
    fairopt.write_instance(instance, tmp_path / "hard.json")
    fairopt.solve(instance, time_limit=1)  # compiles whatever the run will need
    screen, terminal = os.openpty()
    arguments = command("solve", "hard.json", "--json", "--output", "out.json", "--time-limit", 600, *options)
    environment = os.environ | {"FAIROPT_TEST_MARK": str(tmp_path)}
    streams = {"stdout": subprocess.PIPE, "stderr": terminal}
    with subprocess.Popen(arguments, cwd=tmp_path, env=environment, preexec_fn=hear_it, **streams) as process:
        os.close(terminal)
        shown = b""
        while shown.count(b"best cost") < (30 if "ilp" in options else 5):
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        try:
            result = json.loads(process.communicate(timeout=60)[0])
        finally:
            process.kill()
    os.close(screen)
    assert (process.returncode, result["status"]) == (130, "feasible")
    assert json.loads((tmp_path / "out.json").read_text(encoding="utf-8"))["clusters"] == result["clusters"]
    assert b"\x1b" not in shown
    if "ilp" not in options:
        assert b"gap" in shown
        assert fairopt.verify(instance, tmp_path / "proof.json").lower_bound == result["lower_bound"] > 0
    for _ in range(50):  # a killed process takes a moment to go
        time.sleep(0.1 * bool(marked_processes(str(tmp_path))))
    assert not marked_processes(str(tmp_path))


def test_a_bug_is_not_reported_as_a_failed_check():
    program = "import fairopt.checking as c, fairopt.cli.main as m; c.verify = None; m.main()"
    done = subprocess.run(
        [sys.executable, "-c", program, "verify", SMALL, SMALL], capture_output=True, encoding="utf-8"
    )
    assert (done.returncode, "Traceback" in done.stderr) == (70, False)


def test_a_missing_argument_is_a_usage_error(run):
    assert "GRAPH" in run("solve", code=2).stderr


def test_optima_prints_the_count_the_groups_and_the_keys(run, tmp_path):
    graph = oracle.INSTANCES / "three-costs.json"
    text = run("optima", graph, "--most", 2, "--plot", "pairs.svg").stdout
    assert "16 optimal clusterings" in text and "groups that always stay together" in text and "2 of the optima" in text
    assert "sometimes" in (tmp_path / "pairs.svg").read_text(encoding="utf-8")
    found = json.loads(run("optima", graph, "--most", 2, "--json").stdout)
    assert [found[key] for key in ("cost", "count", "complete", "open")] == [9, 16, True, []]
    assert [len(found[key]) for key in ("clusterings", "always_together", "sometimes_together")] == [2, 1, 21]


@pytest.mark.long
def test_a_hunt_of_a_users_function_keeps_its_finds_and_replays_them(run, write, tmp_path):
    write("mine.py", "def run(graph):\n    return [0] * graph.n\n")
    hunt = "audit", "--worst-case", "--algorithm", "mine.py:run", "--vertices", 6, "--steps", 40, "--time-limit", "inf"
    found = json.loads(run(*hunt, "--json").stdout)
    # Two similar pairs of mixed colors, and a dissimilar one: the optimum is 1, and the single cluster costs 13.
    assert (found["rows"][0]["ratio"], [fault["status"] for fault in found["faults"]]) == (13, ["unbounded"])
    assert "13.000" in run("audit", "--replay", "fairopt-finds").stdout
    assert "ratio: 13" in run("explain", "--replay", tmp_path / "fairopt-finds" / found["rows"][0]["instance"]).stdout
