"""A bound on an expectation is never called violated on the strength of a few seeds."""

import itertools
import json

import numpy as np
import pytest

import fairopt
from fairopt import Instance
from fairopt.auditing.analysis import Analysis, Reference, Trials
from fairopt.auditing.expectation import estimate
from fairopt.fairlets import decompositions, reduction
from fairopt.fairlets.plan import plan_for
from fairopt.problem.problem import Problem
from fairopt.runtime.watch import Limits, Watch


def twins(fairlets):
    """All similar, but for two pairs of twins. A pivot among those cuts them off everyone, which is rare and dear."""
    signs = np.ones((fairlets, fairlets))
    signs[0, 1] = signs[1, 0] = -1
    return Instance(np.kron(signs, np.ones((2, 2))), colors=[0, 1] * fairlets)


@pytest.mark.parametrize(("fairlets", "basis"), [(12, "exact"), (60, "sample")])
def test_unlucky_seeds_accuse_nobody(fairlets, basis):
    options = {"fairness": "equal", "pipelines": "pivot", "runs": 1, "time_limit": np.inf}
    rows = (fairopt.audit(twins(fairlets), seed=seed, **options).rows[0] for seed in range(200))
    unlucky = next(row for row in rows if row["beta"] > row["proved_beta"])
    assert (unlucky["holds"], unlucky["message"], unlucky["checks"]["beta"]["basis"]) == (True, "", basis)
    if basis == "exact":  # with chance 2/k a pivot cuts k − 2 similar pairs of fairlets; else it keeps one dissimilar
        assert unlucky["checks"]["beta"]["left"] == pytest.approx(4 * (2 / 12 * 10 + 10 / 12))


@pytest.mark.parametrize("solver", ["lp", "pivot"])
def test_exact_expectations_match_many_runs(solver):
    instance = fairopt.generate("random", n=12, seed=3)
    problem = Problem.of(instance, "1/2")
    plan = plan_for(problem)
    fairlets = decompositions.decompose(instance, plan, np.random.default_rng(0), Watch())
    analysis = Analysis(instance, plan, fairlets, Reference.of(problem, Limits()), Limits())
    trials = Trials(analysis, reduction.reduced_solver(solver, analysis.reduced, plan, Watch()), range(2_000))
    for measure in ("cost", "reduced_cost"):
        mean = np.mean([getattr(run, measure) for run in trials.runs])
        assert trials.expectation(measure, 0) == (pytest.approx(mean, rel=0.02), "exact")


def test_the_test_has_no_false_alarm_on_heavy_tails_and_finds_a_true_excess():
    def verdict(seed, limit):
        draws = np.random.default_rng(seed).choice([0, 50], size=2_010, p=[0.98, 0.02]).tolist()
        return estimate(draws[:10], limit, lambda: None, draws[10:]).basis

    assert {verdict(seed, 1.0) for seed in range(100)} == {"sample", "inconclusive"}
    assert estimate([3], 2, lambda: None, itertools.repeat(3)) == (3, "test")
    assert estimate([2.01], 2, lambda: None, itertools.repeat(2.01)).basis == "inconclusive"


def test_a_stored_accusation_without_a_basis_is_measured_again(tmp_path):
    options = {"fairness": "equal", "pipelines": "pivot", "output": tmp_path}
    (row,) = fairopt.audit(twins(6), **options).rows
    accusing = row | {"holds": False, "checks": {"beta": {"left": 9, "right": 8, "slack": -1}}}
    (tmp_path / "rows.jsonl").write_text(json.dumps(accusing) + "\n", encoding="utf-8")
    assert fairopt.audit(twins(6), **options).rows == fairopt.Audit.read(tmp_path).rows == [row]


def test_an_lp_that_was_stopped_claims_no_stated_bound(monkeypatch):
    monkeypatch.setattr("fairopt.auditing.measure.Watch", lambda seconds, _: Watch(0 if seconds < 60 else np.inf))
    (row,) = fairopt.audit(fairopt.generate("random", n=16), pipelines="lp", time_limit=5).rows
    assert (row["stated_bound"], "stated_bound" in row["checks"]) == (None, False)
