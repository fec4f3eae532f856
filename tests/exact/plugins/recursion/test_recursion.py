"""Tiny instances always close."""

import numpy as np
import pytest

import fairopt
from fairopt import InfeasibleError, VerificationError
from tests import oracle


def test_the_last_resort_and_the_checkers_recursion_match_enumeration(tune):
    tune(trees_first=-np.inf)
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
