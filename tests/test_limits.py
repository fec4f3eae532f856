"""A work limit gives one result whatever the clock does, and `threads` holds for the libraries too."""

import time
from types import SimpleNamespace

import pytest
import threadpoolctl

import fairopt
from fairopt.runtime.watch import Limits
from tests.exact import harness

HARD = fairopt.generate("random", n=60)
RUNS = [
    {},
    {"backend": "pdlp"},
    {"method": "search"},
    {"fairness": "none", "size": "5..6", "min_similar": 2},
    {"method": "fairlets", "reduced": "exact"},
    {"method": "closest-fair", "reduced": "lp"},
    {"method": "fair-lp"},
]


@pytest.fixture
def slow_down(monkeypatch):
    """From then on, the machine seems to be a thousand times slower."""
    clock = SimpleNamespace(monotonic=lambda: 1000 * time.monotonic())
    return lambda: monkeypatch.setattr("fairopt.runtime.watch.time", clock)


@pytest.mark.parametrize("options", RUNS, ids=str)
def test_a_work_limit_gives_one_result_on_any_machine(slow_down, options):
    usual = fairopt.solve(HARD, work_limit=0.15, seed=3, threads=2, **options)
    slow_down()
    slow = fairopt.solve(HARD, work_limit=0.15, seed=3, threads=1, **options)
    assert usual.status != "optimal"
    assert (slow.labels, slow.lower_bound, slow.certificate) == (usual.labels, usual.lower_bound, usual.certificate)


@pytest.mark.parametrize("backend", ["cp-sat", "scip", "highs"])
@pytest.mark.long
def test_a_work_limit_holds_for_a_back_end(slow_down, backend):
    instance = fairopt.generate("random", n=14, seed=1)
    usual = fairopt.solve(instance, method="ilp", backend=backend, work_limit=0.01)
    slow_down()
    slow = fairopt.solve(instance, method="ilp", backend=backend, work_limit=0.01)
    assert (slow.labels, slow.lower_bound) == (usual.labels, usual.lower_bound)


def test_more_work_proves_more():
    harness.plugin("branch_and_cut")  # no other has a bound so soon
    bounds = [fairopt.solve(HARD, work_limit=work).lower_bound for work in (0, 0.02, 0.5)]
    assert 0 == bounds[0] < bounds[1] < bounds[2]


def test_a_work_limit_turns_only_the_default_time_limit_off():
    assert Limits.of(None, None, 60) == (60, float("inf"))
    assert Limits.of(None, 5, 60) == (float("inf"), 5)
    assert Limits.of(2, 5, 60) == (2, 5)
    for wrong in (-1, float("nan"), "3"):
        with pytest.raises(fairopt.InputError, match="work limit"):
            fairopt.solve(HARD, work_limit=wrong)


def test_with_a_work_limit_the_number_of_cores_changes_nothing(monkeypatch):
    usual = fairopt.solve(HARD, work_limit=0.3, threads=1)
    monkeypatch.setattr("fairopt.runtime.watch.usable_cores", lambda: 16)
    assert fairopt.solve(HARD, work_limit=0.3).certificate == usual.certificate


def test_blas_keeps_to_one_thread_during_a_run_and_gets_its_setting_back(monkeypatch):
    def blas_threads():
        return [pool["num_threads"] for pool in threadpoolctl.threadpool_info() if pool["user_api"] == "blas"]

    def search(problem, *_):
        during.extend(blas_threads())
        return problem.instance.kinds * 0

    during = []
    monkeypatch.setattr("fairopt.heuristics.search.search", search)
    with threadpoolctl.threadpool_limits(2, "blas"):
        before = blas_threads()
        fairopt.solve(HARD, method="search", threads=1)
        assert blas_threads() == before
    assert set(during) <= {1}
