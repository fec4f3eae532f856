import os
import stat
import subprocess

import fairopt
from fairopt.exact.textbook.ilp import textbook_model
from fairopt.models.backends import solve_here
from fairopt.problem.problem import Problem
from fairopt.runtime.isolation import call_isolated
from fairopt.runtime.watch import Watch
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
