"""The hunt for a user's algorithm."""

import itertools
import math
import sys

import numpy as np
import pytest

import fairopt
from fairopt.auditing.hunt import own
from fairopt.auditing.hunt.choices import FINE
from fairopt.exact.textbook.subsets import solve_by_subsets
from fairopt.problem.problem import Problem
from tests import oracle

UNHURRIED = {"time_limit": math.inf}
HALVES = dict.fromkeys("01", (0, 0.5))


def together(instance):
    return [0] * instance.n


def pivot_or_everyone(instance, seed):
    """On even seeds the optimum. On odd ones Pivot's clustering if that is fair, and otherwise the single cluster."""
    if seed % 2 == 0:
        return solve_by_subsets(Problem.of(instance))[0].tolist()
    labels = {}
    for pivot in np.random.default_rng(seed).permutation(instance.n):
        if pivot not in labels:
            labels = {v: pivot for v in range(instance.n) if v == pivot or instance.weights[pivot, v] > 0} | labels
    labels = [labels[v] for v in range(instance.n)]
    return labels if oracle.fair_labels(instance, HALVES, labels) else together(instance)


@pytest.fixture(autouse=True)
def fewer_draws(monkeypatch):
    monkeypatch.setattr(own, "FINE", FINE._replace(by_python=300))


def test_the_ratio_of_a_randomized_algorithm_is_its_mean_on_fresh_seeds(tmp_path):
    found = fairopt.worst_case(10, algorithm=pivot_or_everyone, steps=60, output=tmp_path, **UNHURRIED)
    assert found.optimum == fairopt.solve(found.instance, method="subsets").cost > 0
    costs = [oracle.cost_of(found.instance, pivot_or_everyone(found.instance, seed)) for seed in range(200)]
    low, high = found.interval
    assert 3 < low < np.mean(costs) / found.optimum < high
    assert oracle.cost_of(found.instance, pivot_or_everyone(found.instance, found.seed)) == max(costs)

    (path,) = tmp_path.iterdir()
    (stored,), (again,) = (fairopt.audit(replay=path, algorithms=given).rows for given in ((), pivot_or_everyone))
    assert stored["ratio"] == pytest.approx(found.ratio) and "was not run" in stored["message"]
    assert again["holds"] and again["ratio"] != found.ratio and again["message"] == ""
    (mended,) = fairopt.audit(replay=path, algorithms=lambda graph: fairopt.solve(graph)).rows
    assert (mended["holds"], mended["ratio"]) == (True, 1) and f"the ratio {found.ratio:.3f}" in mended["message"]


def test_a_find_is_shrunk_while_its_ratio_holds():
    def spoiled(instance):
        """Its cost is 2 more than the optimum, wherever that can be had by joining two clusters."""
        best = fairopt.solve(instance, method="subsets")
        joined = ([a if label == b else label for label in best.labels] for a, b in itertools.combinations(range(7), 2))
        return next((labels for labels in joined if oracle.cost_of(instance, labels) == best.cost + 2), best.labels)

    found = fairopt.worst_case(10, algorithm=spoiled, steps=40, **UNHURRIED)
    assert (found.ratio, found.optimum, found.interval, found.instance.n) == (3, 1, None, 4)
    assert found.instance.ids == ("0", "1", "2", "3")


def test_each_way_to_go_wrong_is_a_find_of_its_own(tmp_path):
    def fragile(instance):
        if (instance.weights > 0).sum(axis=1).min() == 0:
            raise ZeroDivisionError("a vertex with no friend")
        return list(range(instance.n)) if instance.positive_pairs == math.comb(instance.n, 2) else together(instance)

    clique = fairopt.Instance(np.ones((8, 8), dtype=int), colors=[0, 1] * 4)
    found = fairopt.worst_case(8, algorithm=fragile, starts=[clique], steps=120, output=tmp_path, **UNHURRIED)
    faults = {fault.status: fault for fault in found.faults}
    assert found.status == "exact" and 1 < found.ratio < math.inf
    assert {status: fault.instance.n for status, fault in faults.items()} == {"error": 2, "unbounded": 4, "unfair": 2}
    assert "ZeroDivisionError" in faults["error"].message and math.isnan(faults["unfair"].ratio)
    assert (faults["unbounded"].optimum, faults["unbounded"].cost) == (0, 4)
    replayed = fairopt.audit(replay=tmp_path, algorithms=fragile).rows
    assert sorted(row["status"] for row in replayed) == ["error", "exact", "unbounded", "unfair"]
    assert "breaks the rule" in fairopt.explain(replay=next(tmp_path.glob("*unfair.json")))


def test_an_algorithm_that_never_answers_has_no_ratio():
    found = fairopt.worst_case(6, algorithm=lambda instance: None, steps=8, **UNHURRIED)
    assert (found.status, found.faults, math.isnan(found.ratio)) == ("malformed", (), True)


@pytest.mark.long
def test_a_program_is_hunted_as_its_function_is_on_any_number_of_cores(write):
    script = write("together.py", "import json, sys\nprint([0] * json.load(sys.stdin)['nr_nodes'])\n")
    command = f'"{sys.executable}" -S "{script}"'
    one, two = (fairopt.worst_case(6, command=command, steps=5, jobs=jobs, **UNHURRIED) for jobs in (1, 2))
    assert one.instance.fingerprint == two.instance.fingerprint
    assert one.ratio == oracle.cost_of(one.instance, together(one.instance)) / oracle.optimum(one.instance, HALVES) > 1


def test_the_hunt_varies_the_order_of_the_vertices():
    def trusting(instance):
        """It is optimal unless two neighbors in the order have one color."""
        is_alternating = (instance.membership[1:] != instance.membership[:-1]).all()
        return solve_by_subsets(Problem.of(instance))[0].tolist() if is_alternating else together(instance)

    assert fairopt.worst_case(8, algorithm=trusting, steps=30, **UNHURRIED).ratio > 5


def test_a_search_that_is_stopped_says_so():
    found = fairopt.worst_case(6, algorithm=together, steps=10**9, time_limit=0.01)
    assert "stopped after" in found.message and "of its 1,000,000,000 steps" in found.message


def test_a_find_keeps_its_rule_and_may_be_replayed_after_a_mend_in_place(tmp_path):
    is_mended = False

    def algorithm(instance):
        return fairopt.solve(instance, fairness="equal").labels if is_mended else together(instance)

    found = fairopt.worst_case(6, algorithm=algorithm, fairness="equal", colors=3, steps=10, **UNHURRIED)
    found.write(path := tmp_path / "find.json")
    assert fairopt.solve(fairopt.read(path)).fairness == "equal"
    is_mended = True
    (row,) = fairopt.audit(replay=path, algorithms=algorithm).rows
    assert found.ratio > 1 and (row["holds"], row["ratio"]) == (True, 1)
    path.write_bytes(path.read_bytes().replace(b'"optimum":', b'"optimum":9'))
    assert not fairopt.audit(replay=path, algorithms=algorithm).holds


def test_a_fault_is_not_mended_by_other_draws(tmp_path):
    def flaky(instance, seed, shift=0):
        return together(instance) if (seed + shift) % 4 else list(range(instance.n))

    (fault,) = (f for f in fairopt.worst_case(4, algorithm=flaky, steps=8, **UNHURRIED).faults if f.status == "unfair")
    fault.write(path := tmp_path / "find.json")
    (shifted,) = fairopt.audit(replay=path, algorithms=lambda instance, seed: flaky(instance, seed, 1)).rows
    assert shifted["status"] == "unfair" and "15 of 61 seeds went wrong" in shifted["message"]
    (mended,) = fairopt.audit(replay=path, algorithms=lambda instance, seed: fairopt.solve(instance)).rows
    assert mended["holds"] and "0 of 61 seeds went wrong" in mended["message"]


@pytest.mark.long
def test_the_hunt_goes_beyond_nearly_perfect_clusterings():
    def shaky(instance):
        """It is optimal wherever the optimum is at most 5."""
        labels = solve_by_subsets(Problem.of(instance))[0]
        return labels.tolist() if oracle.cost_of(instance, labels) <= 5 else together(instance)

    found = fairopt.worst_case(10, algorithm=shaky, steps=1_500, **UNHURRIED)
    assert found.optimum == 6 and found.ratio > 6


def test_a_hunt_that_finds_nothing_says_so():
    found = fairopt.worst_case(6, algorithm=lambda instance: fairopt.solve(instance), steps=4, **UNHURRIED)
    assert found.ratio == 1 and found.message.startswith("no instance was found")
