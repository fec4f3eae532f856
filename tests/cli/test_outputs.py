"""No output replaces what it must not, and none is lost because another failed."""

import errno
import json
import os
import shutil
import subprocess
import sys

import pytest

import fairopt
from fairopt.cli import main
from tests import oracle

SMALL = oracle.INSTANCES / "fairness-matters.json"
needs_full_device = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="writes to /dev/full")


@pytest.fixture
def run(tmp_path, monkeypatch):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["fairopt", *map(str, arguments)])
        return main._run()

    monkeypatch.chdir(tmp_path)
    return run


@pytest.mark.parametrize("option", ["--certificate", "--output"])
def test_no_output_replaces_the_config(run, write, option):
    shutil.copy(SMALL, "graph.json")
    config = write("config.json", 'graph = "graph.json"\n')
    assert run("solve", "--config", "config.json", option, "./config.json") == 2
    assert config.read_bytes() == b'graph = "graph.json"\n'


def test_a_run_may_go_on_from_a_result_that_is_its_config_too(run):
    assert run("solve", SMALL, "--size", 2, "--output", "out.json") == 0
    assert run("solve", SMALL, "--config", "out.json", "--start", "out.json", "--output", "out.json") == 0


def test_no_output_replaces_a_write_protected_file(run, write, capsys):
    path = write("kept.csv", "mine")
    path.chmod(0o444)
    assert run("solve", SMALL, "--output", path) == 2
    assert "write-protected" in capsys.readouterr().err
    with pytest.raises(fairopt.InputError, match="write-protected"):
        fairopt.write_result(fairopt.solve(fairopt.read(SMALL)), path)
    assert path.read_bytes() == b"mine"


@needs_full_device
@pytest.mark.parametrize("failing", ["out.csv", "proof.json", "plot.svg"])
def test_a_failed_output_loses_no_other(run, tmp_path, capsys, failing):
    (tmp_path / failing).symlink_to("/dev/full")
    code = run("solve", SMALL, "--output", "out.csv", "--certificate", "proof.json", "--plot", "plot.svg", "--json")
    printed = capsys.readouterr()
    assert (code, json.loads(printed.out)["cost"]) == (2, 10)
    assert f"{failing}: cannot write it: No space" in printed.err
    assert {path.name for path in tmp_path.iterdir() if path.is_file()} == {"out.csv", "proof.json", "plot.svg"} - {
        failing
    }


@needs_full_device
@pytest.mark.parametrize("command", [["tradeoff", SMALL], ["score", SMALL, "given.json"]])
def test_the_answer_is_printed_although_its_file_fails(run, tmp_path, capsys, command):
    fairopt.write_result(fairopt.solve(fairopt.read(SMALL)), "given.json")
    (tmp_path / "out.csv").symlink_to("/dev/full")
    assert run(*command, "--output", "out.csv", "--json") == 2
    assert '"cost": 10' in capsys.readouterr().out


def test_a_checkpoint_on_a_full_disk_does_not_end_the_run(run, monkeypatch, capsys):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    fairopt.write_instance(fairopt.generate("random", n=60), "hard.json")
    monkeypatch.setattr("fairopt.methods.running._CHECKPOINT_SECONDS", 0)
    monkeypatch.setattr("openpyxl.worksheet._writer.create_temporary_file", full)
    monkeypatch.setattr(os, "fsync", full)
    assert run("solve", "hard.json", "--work-limit", 0.5, "--output", "out.xlsx", "--json") == 2
    assert json.loads(capsys.readouterr().out)["lower_bound"] > 0


@needs_full_device
@pytest.mark.long
def test_a_full_stream_loses_no_file_and_fails_no_proof(tmp_path):
    def code_of(*arguments, **streams):
        return subprocess.run([sys.executable, "-m", "fairopt", *arguments], cwd=tmp_path, **streams).returncode

    with open("/dev/full", "wb") as full:
        assert code_of("solve", SMALL, "--certificate", "proof.json", stdout=full) == 2
        assert code_of("verify", SMALL, "proof.json", stderr=full) == 0


def test_an_end_of_file_error_is_not_taken_for_ctrl_c(run, monkeypatch, capsys):
    def cut_short(*_, **__):
        raise EOFError

    monkeypatch.setattr("fairopt.solver.solve", cut_short)
    assert run("solve", SMALL) == 70
    assert "EOFError" in capsys.readouterr().err
