"""What the lesson says of the ILP holds for every clustering, by enumeration."""

import numpy as np
import pytest

import fairopt
from fairopt.runtime.watch import Watch
from fairopt.studies.branch_and_cut import BranchAndCut
from tests import oracle


def points_of(partitions, n):
    labelings = np.array([oracle.labels_of(parts, n) for parts in partitions])
    u, v = np.triu_indices(n, 1)
    return labelings, labelings[:, u] == labelings[:, v]


def check_branch(node, points, costs, optimum):
    """`points` are the fair clusterings of this branch. Gives the costs of the clusterings that it reaches."""
    assert node.point.value <= costs.min(initial=10**12) + 1e-4 if node.point else not len(costs)
    if node.end == "integral":
        assert node.point.value == costs[(points == node.point.x).all(axis=1)].item()
        return [node.point.value]
    if node.end:
        assert node.end != "pruned" or np.ceil(node.point.value) >= optimum
        return [cost for child in node.children for cost in check_branch(child, points, costs, optimum)]
    assert 0 < node.point.x[node.pair] < 1
    sides = [points[:, node.pair] == value for value in (0, 1)]
    return [
        cost
        for child, side in zip(node.children, sides)
        for cost in check_branch(child, points[side], costs[side], optimum)
    ]


def test_the_lp_the_cut_and_the_tree_hold_for_every_clustering():
    forks, kinds = 0, set()
    for seed in range(60):
        instance, rule, ranges = oracle.random_case(seed, [2, 5, 6, 7, 7])
        if abs(instance.weights).max() > 100:
            instance = fairopt.Instance(np.sign(instance.weights), colors=instance.colors)
        study = BranchAndCut(fairopt.solve(instance, fairness=rule, method="subsets"), Watch())
        labelings, points = points_of(oracle.fair_partitions(instance, ranges), instance.n)
        costs = np.array([oracle.cost_of(instance, labels) for labels in labelings])
        assert study.point.value == pytest.approx(fairopt.model(instance, "lp", fairness=rule).solve().objective)
        assert min(check_branch(study.root, points, costs, costs.min())) == costs.min()
        if cut := study.cut:
            _, every_point = points_of(oracle.partitions(list(range(instance.n))), instance.n)
            held = points if cut.kind == "rounding" else every_point
            assert (held @ cut.coefficients).max() <= cut.limit < cut.before.x @ cut.coefficients
            assert cut.before.value <= cut.value_after <= costs.min()
            kinds.add(cut.kind)
        forks += bool(study.root.children)
    assert forks >= 5 and kinds == {"small", "rounding", "triangle"}


def test_a_tree_that_outgrows_the_slide_still_leads_to_the_optimum(monkeypatch):
    monkeypatch.setattr("fairopt.studies.branch_and_cut._MOST_NODES", 1)
    text = fairopt.explain(fairopt.read(oracle.INSTANCES / "lp-gap.json"))
    assert "1. the LP: 2.5  open\n   2. further down: 3  optimum" in text and "that is the proof" not in text


def test_a_branch_is_pruned_once_its_sibling_is_an_optimum():
    text = fairopt.explain(fairopt.read(oracle.INSTANCES / "lp-gap.json"))
    assert text.endswith("1. the LP: 2.5\n   2. x[a,b] = 0: 3  optimum\n   3. x[a,b] = 1: 3  pruned")
