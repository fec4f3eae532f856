"""The sparse LP, beside enumeration and beside the dense relaxation."""

import json

import numpy as np
import pytest

import fairopt
from fairopt.exact.part import Part
from fairopt.exact.plugins.sparse_lp.parameters import SparseLPParameters
from fairopt.exact.plugins.sparse_lp.relaxation import SparseLP
from fairopt.exact.proof.document import Certificate, PartProof
from fairopt.exact.proof.spool import Spool
from fairopt.problem.problem import Problem
from fairopt.runtime.watch import Watch
from tests import oracle


@pytest.fixture(autouse=True)
def any_graph_is_sparse(monkeypatch):
    monkeypatch.setattr("fairopt.problem.sparsity._LEAST_SPARSITY", 1)


def certified_bound(instance, best, **rules):
    """It is told a cost that is too high, so that nothing but its own arithmetic keeps it below the optimum."""
    problem = Problem.of(instance, **rules)
    lp = SparseLP(Part(problem, Watch(), Spool()), SparseLPParameters(), np.random.default_rng(0))
    for _ in range(24):
        lp.step()
    assert lp.lower_bound <= best.cost
    proof = PartProof(np.arange(instance.n), lp, lp.lower_bound)
    text = b"".join(Certificate(problem, np.array(best.labels), best.cost, lp.lower_bound, [proof]))
    return fairopt.verify(instance, json.loads(text)).lower_bound


def test_its_bound_is_certified_and_never_above_the_optimum():
    shares = []
    for seed in range(42):
        instance, spec, _ = oracle.random_case(seed, [6, 9, 11])
        best = fairopt.solve(instance, fairness=spec, method="subsets")
        shares += [certified_bound(instance, best, fairness=spec) / best.cost] if best.cost else []
    assert np.mean(shares) > 0.8


def test_it_holds_under_rules_beyond_shares():
    tried = 0
    for seed in range(40):
        instance, rules, ranges = oracle.ruled_case(seed, [6, 7])
        if (optimum := oracle.ruled_optimum(instance, rules, ranges)) is not None:
            tried += 1
            assert certified_bound(instance, fairopt.solve(instance, method="subsets", **rules), **rules) <= optimum
    assert tried > 10


@pytest.mark.parametrize(("rules", "cost"), [({"fairness": "1/2"}, 10), ({"fairness": "none", "size": 4}, 30)])
def test_it_knows_the_rules_where_no_star_is_bad(rules, cost):
    strangers = fairopt.Instance(-np.ones((20, 20)), colors="ab" * 10)
    assert certified_bound(strangers, fairopt.solve(strangers, **rules), **rules) == cost


@pytest.mark.parametrize("rule", ["none", "1/2"])
@pytest.mark.long
def test_a_large_sparse_graph_gets_a_close_bound(rule, tune):
    tune(fruitless_runs=0, work_a_vertex=80_000, sparse_doublings=0)
    instance = fairopt.generate("random", n=2_100, theta=0.002)
    result = fairopt.solve(instance, fairness=rule, work_limit=30)
    assert any(part.get("sparse") for part in result.certificate["parts"])
    assert result.certificate["version"] == 3
    assert fairopt.verify(instance, result.certificate).lower_bound == result.lower_bound > 0.95 * result.cost
    assert not any("no account" in note for note in result.notes)
