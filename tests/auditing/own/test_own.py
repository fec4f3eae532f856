"""Programs and functions of the user's own."""

import json
import os
import shlex
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import fairopt
from fairopt import InputError
from fairopt.runtime import children
from tests import oracle

GRAPH = fairopt.generate("planted", n=8)
HANGING = """
import os, subprocess, sys, time
def slowly(instance=None):
    if instance is None or instance.n != 6:
        child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
        with open(f"{__file__}.{os.getpid()}.part", "w") as file:
            print(os.getpid(), child.pid, file=file)
        os.rename(file.name, f"{__file__}.{os.getpid()}.pids")
        time.sleep(600)
    print("noise")
    return [0] * instance.n
if __name__ == "__main__":
    slowly()
"""


def program(path):
    return shlex.join([sys.executable.replace("\\", "/"), "-S", path.as_posix()])


def test_a_program_gets_the_instance_the_rule_and_each_seed(write):
    script = write(
        "a b.py",
        "import json, sys\ngiven = json.load(sys.stdin)\n"
        "open(f'{__file__}.{given[\"seed\"]}.json', 'w').write(json.dumps(given))\n"
        "print(json.dumps([v // 2 * given['seed'] for v in range(given['nr_nodes'])]))",
    )
    audit = fairopt.audit(GRAPH, commands=program(script), fairness="equal", runs=2)
    costs = [oracle.cost_of(GRAPH, labels) for labels in ([0] * 8, np.arange(8) // 2)]
    assert (audit.rows[0]["cost"], audit.rows[0]["worst_cost"]) == (np.mean(costs), max(costs))
    assert audit.seconds[0, 0] > 0
    assert json.loads(Path(f"{script}.1.json").read_bytes())["fairness"] == "equal"
    assert fairopt.read(f"{script}.1.json").fingerprint == GRAPH.fingerprint


@pytest.mark.parametrize(
    ("code", "status", "message"),
    [
        ("print('0 0 1')", "malformed", "not a JSON list"),
        ("print([0])", "malformed", "one label for each"),
        ("print([[0]] * 8)", "malformed", "not a number"),
        ("raise SystemExit('no licence')", "error", "exited with 1: no licence"),
        ("print(list(range(8)))", "unfair", "breaks"),
    ],
)
def test_a_program_that_fails_is_a_row_that_says_how(write, code, status, message):
    (row,) = fairopt.audit(GRAPH, commands=program(write("p.py", code)), runs=1).rows
    assert (row["status"], row["holds"], message in row["message"]) == (status, False, True)


@pytest.mark.parametrize("command", ["./no-such-program", "", "'unclosed"])
def test_a_command_that_cannot_run_is_refused_at_once(command):
    with pytest.raises(InputError):
        fairopt.audit(GRAPH, commands=command)


def test_an_exception_gives_its_file_and_line(write):
    path = write("faulty.py", "import json\ndef inner():\n    json.loads('')\ndef outer(instance):\n    inner()\n")
    assert (
        fairopt.audit(GRAPH, algorithms=f"{path}:outer").rows[0]["message"].startswith("faulty.py, line 3: JSONDecode")
    )


needs_proc = pytest.mark.skipif(not os.path.isdir("/proc"), reason="looks for processes in /proc")


def hanging_processes(folder):
    return [int(pid) for path in folder.glob("*.pids") for pid in path.read_bytes().split()]


def is_alive(pid):
    try:
        return b") Z" not in Path(f"/proc/{pid}/stat").read_bytes()
    except OSError:
        return False


def assert_all_end(pids):
    """They would sleep for ten minutes, so the patience decides only how soon a failure shows."""
    give_up = time.monotonic() + 60
    while any(map(is_alive, pids)) and time.monotonic() < give_up:
        time.sleep(0.01)
    survivors = list(filter(is_alive, pids))
    for pid in survivors:
        os.kill(pid, signal.SIGKILL)
    assert pids and not survivors


def test_a_program_that_never_ends_meets_the_time_limit(write):
    command = program(write("p.py", "import time; time.sleep(600)"))
    (row,) = fairopt.audit(GRAPH, commands=command, algorithm_time_limit=0.05).rows
    assert (row["status"], row["message"]) == ("timeout", "a run took over 0.05 seconds")


@needs_proc
@pytest.mark.parametrize("kind", ["algorithms", "commands"])
@pytest.mark.long
def test_one_that_hangs_is_stopped_with_its_children(write, kind, tmp_path, monkeypatch):
    class UpOnceItHangs(threading.Timer):
        def run(self):
            earlier = len(seen)
            while not self.finished.wait(0.01):
                if len(pids := hanging_processes(tmp_path)) > earlier:
                    seen.extend(pids)
                    return self.function()

    seen, path = [], write("hanging.py", HANGING)
    monkeypatch.setattr(children.threading, "Timer", UpOnceItHangs)
    given = {kind: f"{path}:slowly" if kind == "algorithms" else program(path)}
    graphs = [GRAPH, fairopt.generate("planted", n=6)][: 2 if kind == "algorithms" else 1]
    rows = fairopt.audit(graphs, algorithm_time_limit=2, **given).rows
    assert [row["status"] for row in rows] == ["timeout", "exact"][: len(graphs)]
    assert_all_end(seen)


@needs_proc
@pytest.mark.parametrize(
    ("caller", "kind", "jobs", "signal_name"),
    [
        ("shell", "program", 1, "SIGTERM"),
        ("shell", "program", 2, "SIGHUP"),
        ("shell", "function", 2, "SIGTERM"),
        ("python", "program", 1, "SIGKILL"),
        ("python", "program", 2, "SIGKILL"),
        ("python", "function that holds the GIL", 1, "SIGHUP"),
    ],
)
@pytest.mark.long
def test_nothing_outlives_an_audit_that_is_killed(write, tmp_path, caller, kind, jobs, signal_name):
    busy = HANGING.replace("        time.sleep(600)", "        __import__('ctypes').PyDLL(None).sleep(600)")
    path = write("hanging.py", busy if "GIL" in kind else HANGING)
    if caller == "shell":
        own = ["--command", program(path)] if kind == "program" else ["--algorithm", f"{path}:slowly"]
        arguments = ["-m", "fairopt", "audit", "--suite", "small", "--jobs", str(jobs), *own]
    else:
        own = {"commands": program(path)} if kind == "program" else {"algorithms": f"{path}:slowly"}
        call = f"fairopt.audit(suite='small', jobs={jobs}, algorithm_time_limit=600, **{own})"
        arguments = ["-c", f"import fairopt; {call}"]
    with subprocess.Popen(
        [sys.executable, *arguments],
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),  # a test run under nohup ignores it
    ) as audit:
        while len(hanging_processes(tmp_path)) < 2 * jobs and audit.poll() is None:
            time.sleep(0.01)
        audit.send_signal(getattr(signal, signal_name))
    assert_all_end(hanging_processes(tmp_path))
