"""The mixed LP, beside enumeration and beside the pair relaxation."""

import json

import numpy as np
import pytest

import fairopt
from benchmarks import networks
from fairopt import InfeasibleError
from fairopt.exact.board import Board
from fairopt.exact.pairs.relaxation import Warm
from fairopt.exact.pairs.rows import Rows
from fairopt.exact.part import Part
from fairopt.exact.plugins.mixed_lp.tree import MixedTree
from fairopt.exact.plugins.registry import PLUGINS
from fairopt.exact.proof.document import Certificate, PartProof
from fairopt.exact.proof.spool import Spool
from fairopt.exact.scheduling.tasks import Runner
from fairopt.problem.problem import Problem
from fairopt.runtime.watch import Watch
from tests import oracle
from tests.certificate.forgery import plain
from tests.exact import harness


@pytest.fixture
def few_small_sizes(tune):
    tune(first_small_size=2, most_enumerated=3, most_rounds=15)


def certified(instance, best, shards=1, **rules):
    """It is told a cost that is too high, so that nothing but its own arithmetic keeps it below the optimum."""
    problem, everyone, labels = Problem.of(instance, **rules), np.arange(instance.n), np.array(best.labels)
    board = Board(Part(problem, Watch(), Spool()), labels, instance.total_weight + 1)
    warm = Warm.cold(instance, Rows.of([]), shards)
    tree = MixedTree(board, PLUGINS["mixed_lp"].parameters, warm, np.random.default_rng(0))
    runner = Runner(labels, instance.total_weight + 1)
    tree.queue.lend([runner])
    while not runner.finished:
        runner.step()
    bound = tree.proved(recorded=True)
    assert bound <= best.cost
    proof = json.loads(b"".join(Certificate(problem, labels, best.cost, bound, [PartProof(everyone, tree, bound)])))
    assert fairopt.verify(instance, proof, **rules).lower_bound == bound
    return proof


def test_its_bound_is_certified_and_never_above_the_optimum(few_small_sizes):
    shares, keys = [], set()
    for seed in range(28):
        instance, spec, _ = oracle.random_case(seed, [7, 9, 11])
        best = fairopt.solve(instance, fairness=spec, method="subsets")
        if spec != "none" and best.cost:
            proof = certified(instance, best, 1 + seed % 2, fairness=spec)
            shares.append(proof["lower_bound"] / best.cost)
            keys |= {key for step in plain(proof)["steps"] for key, value in step.items() if value}
    assert np.median(shares) > 0.95
    assert {"charges", "products"} <= keys


@pytest.mark.long
def test_it_holds_under_rules_beyond_shares(few_small_sizes):
    positive = 0
    for seed in range(300, 380):
        instance, rules, _ = oracle.ruled_case(seed, [8, 9, 10])
        try:
            best = fairopt.solve(instance, method="subsets", **rules)
        except InfeasibleError:
            continue
        if not Problem.of(instance, **rules).primitives.vacuous:
            positive += certified(instance, best, **rules)["lower_bound"] > 0
    assert positive > 10


@pytest.mark.long
def test_the_engine_takes_its_bound_on_a_network(tmp_path, monkeypatch, tune):
    graph, _, people = networks.circles(tmp_path, 320)[:3]
    instance = fairopt.read(graph, colors=people)
    harness.plugin("branch_and_cut")
    harness.without(monkeypatch, "branch_and_price")
    tune(most_enumerated=5)
    result = fairopt.solve(instance, fairness="0.7", work_limit=20)
    assert result.certificate["version"] == 3 and result.certificate["steps"][0]["step"] == "prices"
    assert fairopt.verify(instance, result.certificate).lower_bound == result.lower_bound > 0.9 * result.cost
