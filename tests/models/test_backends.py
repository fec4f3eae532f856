import os
import stat
import subprocess

import pytest
from ortools.math_opt.python import mathopt

import fairopt
from fairopt.exact.textbook.ilp import textbook_model
from fairopt.models.backends import solve_here
from fairopt.models.cbc_backend import logged_bound
from fairopt.models.matrix_form import Budget
from fairopt.problem.problem import Problem
from fairopt.runtime.isolation import call_isolated
from fairopt.runtime.watch import Watch
from tests import oracle
from tests.wording import refuses


def test_a_cbc_that_cannot_start_names_another_back_end(monkeypatch, tmp_path):
    def wrong_processor(*_, **__):
        raise OSError(86, "Bad CPU type in executable")

    instance = fairopt.generate("random", n=4)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(subprocess, "Popen", wrong_processor)
    with refuses(fairopt.FairoptError, match=r"Apple silicon.*--backend scip"):
        solve_here(textbook_model(Problem.of(instance, "none")), "cbc")


def test_a_solver_is_loaded_with_standard_input_off_the_watched_pipe():
    assert not stat.S_ISFIFO(call_isolated(os.fstat, (0,), Watch()).st_mode)


def test_cbcs_log_gives_a_bound_wherever_it_is_cut_off():
    lines = [
        "Continuous objective value is -75.5 - 0.02 seconds",
        "Cbc0013I At root node, 12 cuts changed objective from -75.5 to -72.25 in 9 passes",
        "Cbc0010I After 100 nodes, 9 on tree, 1e+50 best solution, best possible -70 (1.00 seconds)",
        "Cbc0004I Integer solution of -66 found after 5 iterations and 120 nodes (1.10 seconds)",
        "Cbc0010I After 0 nodes, 1 on tree, -66 best solution, best possible -65 (1.20 seconds)",
    ]
    bounds = [logged_bound("\n".join(lines[:count])) for count in range(6)]
    assert bounds == [None, *(pytest.approx(bound, abs=1e-3) for bound in (-75.5, -72.25, -70, -70, -66))]
    assert logged_bound("Continuous objective value is -7") is None


@pytest.mark.skipif(not oracle.HAS_CBC, reason="needs CBC")
def test_cbc_runs_on_one_thread_and_its_bound_is_kept_while_it_runs(monkeypatch, tmp_path):
    start, commands, kept = subprocess.Popen, [], []

    def in_a_legacy_folder(command, stdout, **options):
        commands.append(command)
        os.write(stdout.fileno(), "C:/José/cbc.exe\n".encode("cp1252"))
        return start(command, stdout=stdout, **options)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(subprocess, "Popen", in_a_legacy_folder)
    program = textbook_model(Problem.of(fairopt.generate("planted", n=8, noise=0), "none"))
    outcome = solve_here(program, "cbc", Budget(threads=8), kept.append)
    assert outcome.optimal and "-threads" not in commands[0]
    assert kept and program.trusted(kept[0].bound) == outcome.bound == 0


def test_what_a_killed_process_handed_in_is_returned():
    watch = Watch()
    watch.log = lambda _: setattr(watch, "interrupted", True)
    script = "import time, fairopt.runtime.isolation as own; own.hand_in(7); print(flush=True); time.sleep(600)"
    assert call_isolated(exec, (script, {}), watch) == 7


def test_a_bound_is_kept_without_a_point(monkeypatch):
    solve = mathopt.solve

    def with_no_point(*arguments, **keywords):
        result = solve(*arguments, **keywords)
        result.solutions, result.termination.reason = [], mathopt.TerminationReason.NO_SOLUTION_FOUND
        return result

    monkeypatch.setattr(mathopt, "solve", with_no_point)
    instance = fairopt.generate("random", n=6)
    outcome = solve_here(textbook_model(Problem.of(instance, "none")), "scip")
    assert (outcome.values, outcome.bound) == (None, pytest.approx(oracle.optimum(instance, {})))


def test_cp_sat_on_one_thread_has_the_triangles_in_its_lp():
    program = textbook_model(Problem.of(fairopt.generate("planted", n=20, noise=0.2), "1/2"))
    assert solve_here(program, "cp-sat", Budget(work=10)).optimal
