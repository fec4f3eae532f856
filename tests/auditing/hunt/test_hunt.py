"""The search over blow-ups, and the family that it suggests."""

import json
import shutil
from fractions import Fraction

import numpy as np
import pytest

import fairopt
from fairopt import InputError, Instance
from fairopt.auditing.hunt import worst_case
from fairopt.auditing.hunt.judging import judge
from fairopt.auditing.hunt.lp_optima import _corners
from fairopt.fairlets import lp_rounding
from fairopt.runtime.watch import Watch
from tests import oracle


@pytest.mark.parametrize(("colors", "b"), [(2, 3), (2, 7), (2, 15), (3, 3), (3, 6), (3, 12)])
def test_a_bridge_has_the_ratio_of_its_formula(colors, b):
    instance = fairopt.generate("bridge", n=4 * b if colors == 2 else 5 * b - 1, colors=colors)
    best, found = fairopt.solve(instance, time_limit=np.inf), judge(instance)
    assert (best.status, best.cost) == ("optimal", 2 * b)
    assert Fraction(found.cost) / best.cost == colors + 1 - Fraction(colors, b)
    if colors == 2:  # no tie between decompositions has to fall badly
        assert fairopt.solve(instance, method="fairlets").cost == found.cost


def test_named_fairlets_count_only_if_they_are_optimal():
    cliques = np.kron(2 * np.eye(2) - 1, np.ones((4, 4)))
    across = Instance(cliques, colors="abababab", ids="0a 1b 2a 3b 1a 0b 3a 2b".split())
    assert judge(across).cost == 0


def test_the_sampled_mean_meets_the_exact_expectation():
    rng = np.random.default_rng(0)
    chance, weights = np.triu(rng.random((7, 7)), 1), np.triu(rng.integers(-4, 5, (7, 7)), 1)
    sample = lp_rounding.sampled_inside(chance + chance.T, weights + weights.T, 100_000, rng)
    assert sample.mean() == pytest.approx(lp_rounding.expected_inside(chance + chance.T, weights + weights.T), abs=0.06)


@pytest.mark.long
def test_a_hunt_climbs_resumes_and_does_not_depend_on_the_jobs(tmp_path, monkeypatch):
    options = {"pipeline": "pivot", "steps": 40, "starts": [fairopt.generate("bridge", n=12)]}
    found = fairopt.worst_case(24, output=tmp_path, **options)
    assert found.ratio > 3 - 2 / 3
    assert found.optimum == fairopt.solve(found.instance, time_limit=np.inf).cost
    assert fairopt.worst_case(24, jobs=2, **options).instance.fingerprint == found.instance.fingerprint
    monkeypatch.setattr(worst_case, "_run", lambda *_, **__: pytest.fail("it searched again"))
    assert vars(fairopt.worst_case(24, output=tmp_path, **options)) | {"instance": 0} == vars(found) | {"instance": 0}
    with pytest.raises(InputError, match="fits no search"):
        fairopt.worst_case(24, colors=3, **options)


def test_a_stored_find_of_version_1_opens(tmp_path, monkeypatch):
    shutil.copytree(oracle.SAMPLES / "hunt-v1", tmp_path / "finds")
    monkeypatch.setattr(worst_case, "_run", lambda *_, **__: pytest.fail("it searched again"))
    assert fairopt.worst_case(4, pipeline="exact", output=tmp_path).instance.n == 4
    (path,) = (tmp_path / "finds").iterdir()
    path.write_text(json.dumps(json.loads(path.read_text(encoding="utf-8")) | {"version": 2}), encoding="utf-8")
    with pytest.raises(InputError, match="Upgrade"):
        fairopt.worst_case(4, pipeline="exact", output=tmp_path)


def test_each_corner_that_is_tried_is_an_optimum_of_the_lp_and_some_differ():
    tied = 0
    for seed in range(12):
        signs = fairopt.generate("random", n=7, colors=0, seed=seed)
        corners, optimum = list(_corners(signs, signs.weights)), lp_rounding.triangle_lp(signs, Watch()).value
        for distance in corners:
            assert np.triu(np.where(signs.weights > 0, distance, 1 - distance), 1).sum() == pytest.approx(
                optimum, abs=1e-3
            )
            assert (distance[:, None] <= distance[:, :, None] + distance + 1e-5).all()
        tied += len(corners) > 1
    assert tied > 3


def test_the_hunt_runs_on_the_hub():
    found = judge(fairopt.generate("random", n=6, colors=3, seed=1), fairness="equal", pipeline="hub+exact")
    own = fairopt.solve(found.instance, fairness="equal", method="fairlets", decomposition="hub", reduced="exact")
    assert (found.pipeline, found.cost >= own.cost) == ("hub+exact", True)
