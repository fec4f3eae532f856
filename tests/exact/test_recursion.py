"""Tiny instances always close."""

import numpy as np
import pytest

import fairopt
from fairopt import InfeasibleError, Instance, VerificationError
from fairopt.exact.clusters.master import Master
from tests import oracle
from tests.exact import harness


def test_the_last_resort_and_the_checkers_recursion_match_enumeration(monkeypatch):
    monkeypatch.setattr("fairopt.exact.effort.recursion", lambda *_: -1)
    used = 0
    for seed in range(500, 620):
        instance, rules, ranges = oracle.ruled_case(seed, [5, 6, 7])
        if (best := oracle.ruled_optimum(instance, rules, ranges)) is None:
            with pytest.raises(InfeasibleError):
                fairopt.solve(instance, **rules)
            continue
        proof = fairopt.solve(instance, **rules).certificate
        assert fairopt.verify(instance, proof, **rules).lower_bound == best, seed
        worse = fairopt.solve(instance, work_limit=0, **rules).certificate
        if {"step": "subsets"} in proof["steps"] and worse["cost"] > best:
            part = proof["parts"][0] | {"lower_bound": best + 1}
            false = {"clusters": worse["clusters"], "cost": worse["cost"], "lower_bound": best + 1, "parts": [part]}
            with pytest.raises(VerificationError, match="finds a cheaper"):
                fairopt.verify(instance, proof | false)
            used += proof["version"] == 3
    assert used > 10


def test_company_rows_bound_the_root():
    """A star whose leaves all need its center is one cluster."""
    weights = -np.ones((8, 8))
    weights[0, 1:] = weights[1:, 0] = 1
    rules = {"fairness": "none", "min_similar": 1}
    tree, start = harness.ruled_tree(Instance(weights, colors="a" * 8), rules, "sweeps", 0)
    proof = harness.grown(tree, 21, start=start)
    assert (proof["lower_bound"], harness.branches(proof["steps"])) == (21, [])


def test_prices_of_ten_digits_are_not_clipped():
    instance = Instance(np.full((11, 11), 10**9), colors="a" * 11)
    tree, _ = harness.ruled_tree(instance, {"fairness": "none", "clusters": "4..5"}, "clusters", 0)
    master = Master(tree.shared.market, tree.root.start)
    master.prices[:11] = 5e9
    master.prices[0] = -5e9
    master.columns = master.columns.take(np.zeros(0, dtype=np.int64))
    prices = master.integer_prices(tree.shared.scale)
    assert prices.total == 45 * 10**9 * prices.scale
