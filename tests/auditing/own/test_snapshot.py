"""The audit judges the code that the user named, and one content of it.

Each algorithm here returns one cluster, which is fair, or singletons, which are not. So a status shows which code ran.
"""

import functools
import importlib
import json
import logging
import os
import shutil
import subprocess
import sys

import pytest

import fairopt
from fairopt import InputError
from tests import oracle
from tests.auditing.own.test_own import GRAPH, program

GRID = {"families": "random", "sizes": [6], "colors": [2], "count": 61, "fairness": "1/2"}  # four batches
ALONE = "STEP = {}\ndef f(instance): return [STEP * v for v in range(instance.n)]\n"
SCRIPT = "import json, sys; print([{} * v for v in range(json.load(sys.stdin)['nr_nodes'])])"
IMPORTS = {
    "at the top": "from helper import f",
    "in the function": "def f(instance):\n    import helper\n    return helper.f(instance)",
    "by a computed name": "import importlib\nf = importlib.import_module('help' + 'er').f",
    "as a fallback": "try:\n    from .helper import f\nexcept ImportError:\n    from helper import f",
    "from a folder": "from parts.helper import f",
}


@pytest.fixture
def save(tmp_path, monkeypatch):
    """Writes into the working folder. Every file has one time, so a stale .pyc file passes for current."""

    def save(name, text):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        os.utime(path, (10**9, 10**9))
        return path

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path])
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    yield save
    for name in ("algo", "helper", "parts", "parts.helper"):
        sys.modules.pop(name, None)


def statuses(algorithms=(), **options):
    return [row["status"] for row in fairopt.audit(GRAPH, algorithms=algorithms, runs=1, **options).rows]


def test_files_of_one_name_are_two_algorithms(save):
    save("a/algo.py", ALONE.format(0))
    save("b/algo.py", ALONE.format(1))
    assert statuses(["a/algo.py:f", "b/algo.py:f"]) == ["exact", "unfair"]


@pytest.mark.parametrize("way", IMPORTS)
def test_each_file_gets_its_own_siblings(save, way):
    for step, folder in enumerate("ab"):
        save(f"{folder}/{folder}_algo.py", IMPORTS[way])
        save(f"{folder}/helper.py", ALONE.format(step))
        save(f"{folder}/parts/helper.py", ALONE.format(step))
    assert statuses(["a/a_algo.py:f", "b/b_algo.py:f"]) == ["exact", "unfair"]


@pytest.mark.parametrize("name", ["random.py:f", "random:f", "numpy.py:f"])
def test_a_file_may_have_the_name_of_a_library_that_it_uses(save, name):
    library = name.split(":")[0].removesuffix(".py")
    save(f"{library}.py", f"import {library}\n{library}.random\n" + ALONE.format(0))
    assert statuses(name) == ["exact"]


@pytest.mark.parametrize("name", ["algo.py:f", "algo:f", "parts.helper:f"])
def test_a_second_audit_sees_an_edit_and_leaves_the_callers_import_alone(save, tmp_path, name):
    module = name.split(":")[0].removesuffix(".py")
    file = module.replace(".", "/") + ".py"
    save(file, ALONE.format(0))
    sys.path.insert(0, str(tmp_path))
    imported = importlib.import_module(module)
    assert statuses(name) == ["exact"]
    save(file, ALONE.format(1))
    assert statuses(name) == ["unfair"]
    assert sys.modules[module] is imported


@pytest.mark.parametrize("options", [{}, {"jobs": 2}, {"algorithm_time_limit": 600}], ids=str)
@pytest.mark.long
def test_an_edit_during_a_run_changes_no_row(save, options):
    """The edit comes with the first import, and so before any other process starts."""
    save("algo.py", f"open('helper.py', 'w').write({ALONE.format(1)!r})\n" + IMPORTS["in the function"])
    save("helper.py", ALONE.format(0))
    assert fairopt.audit(algorithms="algo.py:f", **GRID, **options).holds


@pytest.mark.long
def test_a_dask_worker_sees_an_edit_between_audits(save):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as cluster:
        for step, status in enumerate(["exact", "unfair"]):
            save("algo.py", ALONE.format(step))
            assert statuses("algo.py:f", scheduler=cluster.scheduler_address) == [status]


@pytest.mark.parametrize("options", [{"jobs": 2}, {"algorithm_time_limit": 600}], ids=str)
@pytest.mark.long
def test_no_other_process_judges_other_code_than_the_function_object(save, tmp_path, options):
    save("algo.py", "def f(instance): return [0] * instance.n")
    sys.path.insert(0, str(tmp_path))
    function = importlib.import_module("algo").f
    assert fairopt.audit(algorithms=function, **GRID, **options).holds
    save("algo.py", "def f(instance): return range(instance.n)")
    with pytest.raises(InputError, match="other code in another process"):
        fairopt.audit(algorithms=function, **GRID, **options)


@pytest.mark.long
def test_a_package_may_use_dataclasses_pickle_its_path_and_numbas_cache(save, tmp_path):
    save("parts/__init__.py", "from .helper import f")
    save("parts/label.txt", "0")
    source = """from __future__ import annotations
import dataclasses, pathlib, pickle, numba
@dataclasses.dataclass
class Label:
    value: int
@numba.njit(cache=True)
def step(): return 0
def f(instance):
    label = pickle.loads(pickle.dumps(Label(int(pathlib.Path(__file__).with_name("label.txt").read_bytes()))))
    return [label.value + step() * v for v in range(instance.n)]
"""
    path = save("parts/helper.py", source)
    assert statuses("parts:f") == statuses("parts:f") == ["exact"]
    assert list(tmp_path.rglob("*.nbi")) or "NUMBA_CACHE_DIR" in os.environ
    # After an edit during a run, the old kernel must not be cached as the new file's.
    edited = source.replace("return 0", "return 1")
    save("parts/__init__.py", f"open({str(path)!r}, 'w').write({edited!r})\nfrom .helper import f")
    assert statuses("parts:f") == ["exact"]
    save("parts/__init__.py", "from .helper import f")
    assert statuses("parts:f") == ["unfair"]


@pytest.mark.parametrize("edited", ["algo.py", "helper.py", "script.py"])
def test_a_resumed_audit_notices_an_edit_of_its_code_and_no_other(save, edited):
    save("algo.py", IMPORTS["in the function"])
    save("helper.py", ALONE.format(0))
    command = program(save("script.py", SCRIPT.format(0))) + " " + save("run.log", "").name
    options = {"algorithms": "algo.py:f", "commands": command, "output": "audit"}
    first = statuses(**options)
    save("unrelated.py", "")
    save("run.log", "the program wrote this")
    assert statuses(**options) == first
    save(edited, ALONE.format(1))
    with pytest.raises(InputError, match="code of your algorithm has changed"):
        statuses(**options)


@pytest.mark.skipif(sys.platform == "win32", reason="runs a shell script")
def test_a_program_that_changes_during_a_run_stops_it(save):
    save("mine", "#!/bin/sh\necho [0,0,0,0,0,0,0,0]\necho '# more' >> mine\n").chmod(0o755)
    with pytest.raises(InputError, match="not the one that this audit began with"):
        statuses(commands="./mine", output="audit")
    assert not fairopt.Audit.read("audit").rows


CELL = """
calls = 0
def step(): return {}
def f(instance, scale={}):
    global calls
    calls += 1
    return [step() * v for v in range(instance.n) if "a" in {{"a", "b", "c"}}]
"""


def from_cell(text):
    scope = {"__name__": "cell"}
    exec(text, scope)
    return scope["f"]


def test_a_resumed_audit_notices_another_function_object(save):
    function = from_cell(CELL.format(0, 1))
    for same in function, function, from_cell("# moved down\n" + CELL.format(0, 1)):
        assert statuses(same, output="audit") == ["exact"]
    for other in CELL.format(1, 1), CELL.format(0, 2):
        with pytest.raises(InputError, match="has changed"):
            statuses(from_cell(other), output="audit")
    statuses(functools.partial(function, scale=2), output="partial")
    with pytest.raises(InputError, match="has changed"):
        statuses(functools.partial(function, scale=3), output="partial")


@pytest.mark.long
def test_a_function_object_resumes_in_another_process(tmp_path):
    call = "fairopt.audit(fairopt.generate('planted', n=8), algorithms=f, output=sys.argv[1])"
    for hash_seed in "12":
        arguments = [sys.executable, "-c", f"import fairopt, sys{CELL.format(0, 1)}{call}", tmp_path]
        subprocess.run(arguments, check=True, env=os.environ | {"PYTHONHASHSEED": hash_seed})


def test_a_folder_without_a_hash_resumes_with_a_note(save, monkeypatch):
    notes = []
    monkeypatch.setattr(logging.getLogger("fairopt"), "info", notes.append)
    folder = shutil.copytree(oracle.SAMPLES / "audit-v1-own", "audit")
    save("algo.py", ALONE.format(0))
    audit = fairopt.audit(oracle.SAMPLES / "instance-v1.json", algorithms="algo.py:f", output=folder)
    assert audit.rows == [json.loads((oracle.SAMPLES / "audit-v1-own/rows.jsonl").read_bytes())]
    assert [note for note in notes if note.startswith("note: audit has no hash")]


def test_functions_of_one_name_are_summed_up_apart():
    audit = fairopt.audit(GRAPH, algorithms=[lambda g: [0] * g.n, lambda g: range(g.n)])
    assert [(group["pipeline"], group["exact"]) for group in audit.summary["pipelines"]] == [
        ("<lambda>", 1),
        ("<lambda> (2)", 0),
    ]
