"""An exported file is the same problem, to two solvers that read it."""

import subprocess

import numpy as np
import pytest
from ortools.linear_solver.python import model_builder
from pulp.apis.coin_api import pulp_cbc_path

import fairopt
from fairopt import Instance
from tests import oracle


def by_cbc(path):
    answer = path.with_suffix(".answer")
    subprocess.run([pulp_cbc_path, path, "ratio", "0", "solve", "solution", answer], capture_output=True, check=True)
    status = answer.read_text(encoding="utf-8").splitlines()[0]
    assert status.startswith("Optimal")
    return round(float(status.split()[-1]))


def by_scip(path):
    model, solver = model_builder.Model(), model_builder.Solver("scip")
    assert model.import_from_mps_file(str(path))
    solver.set_solver_specific_parameters("limits/gap = 0")
    assert solver.solve(model) == model_builder.SolveStatus.OPTIMAL
    return round(solver.objective_value)


READERS = [(".mps", by_scip), *[(".mps", by_cbc), (".lp", by_cbc)] * oracle.HAS_CBC]


@pytest.mark.parametrize(("suffix", "solver"), READERS)
def test_nine_digit_weights_keep_their_optimum(tmp_path, suffix, solver):
    for seed in range(6):
        rng = np.random.default_rng(seed)
        upper = np.triu(rng.choice([-1, 1], size=(6, 6)) * (123_456_000 + rng.integers(400, size=(6, 6))), 1)
        instance = Instance(upper + upper.T, colors="aabbab")
        constant = fairopt.export_model(instance, tmp_path / f"m{suffix}", fairness="2/3")
        best = oracle.optimum(instance, dict.fromkeys("ab", (0, 0.667)))
        assert constant + solver(tmp_path / f"m{suffix}") == best


@pytest.mark.parametrize(("suffix", "solver"), READERS)
@pytest.mark.parametrize("n", [1, 2])
def test_a_model_without_rows(tmp_path, suffix, solver, n):
    constant = fairopt.export_model(Instance(np.ones((n, n))), tmp_path / f"m{suffix}")
    assert constant + solver(tmp_path / f"m{suffix}") == 0


@pytest.mark.parametrize(("suffix", "solver"), READERS)
@pytest.mark.parametrize("model", ["two-factor", "matching", "repeated-matching", "partition"])
def test_decompositions(tmp_path, suffix, solver, model):
    instance = fairopt.generate("random", n=9 - (model == "matching"), colors=3)
    fairopt.export_model(instance, tmp_path / f"m{suffix}", model=model)
    expected = fairopt.solve(instance, method="fairlets", decomposition=model).fairlets.objective
    assert solver(tmp_path / f"m{suffix}") == expected


def test_lines_are_short(tmp_path):
    fairopt.export_model(fairopt.generate("random", n=70), tmp_path / "m.lp", model="two-factor")
    assert max(map(len, (tmp_path / "m.lp").read_text(encoding="utf-8").splitlines())) <= 255
