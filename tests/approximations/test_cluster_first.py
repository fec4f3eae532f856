"""Cluster-first, against the enumeration of its draws and of all fair clusterings."""

import itertools

import numpy as np
import pytest

import fairopt
from fairopt.approximations.cluster_first import Followers
from tests import oracle
from tests.wording import refuses

CASES = [
    ("1/2", 2, 8, None),
    ("1/2", 3, 7, None),
    ("1/2", 3, 7, "partition"),
    ("equal", 3, 9, None),
    ("1/3", 5, 8, None),
]


@pytest.mark.parametrize(("rule", "colors", "n", "decomposition"), CASES)
def test_the_choice_is_no_worse_than_the_mean_of_all_draws_and_no_fairlet_can_gain(rule, colors, n, decomposition):
    for seed in range(6):
        instance = fairopt.generate("random", n=n, colors=colors, seed=seed)
        result = fairopt.solve(
            instance, fairness=rule, method="cluster-first", decomposition=decomposition, reduced="exact"
        )
        assert result.cost <= result.guarantee * fairopt.solve(instance, fairness=rule, method="subsets").cost
        parts = [np.array(part, dtype=int) for part in result.fairlets.parts]
        fairlet, blind = oracle.labels_of(parts, n), np.random.default_rng(seed).integers(3, size=n)
        draws = [oracle.cost_of(instance, blind[list(members)][fairlet]) for members in itertools.product(*parts)]
        followers = Followers(instance, parts)
        labels = followers.following(blind)
        assert followers.sides(blind)[0][1] == pytest.approx(np.mean(draws))
        assert all(left <= right + 1e-9 for _, left, right in followers.sides(blind))
        moves = (np.where(np.isin(range(n), part), label, labels) for part in parts for label in range(n + 1))
        assert (
            oracle.cost_of(instance, labels)
            == min(oracle.cost_of(instance, moved) for moved in moves)
            <= np.mean(draws)
        )


@pytest.mark.parametrize(
    ("colors", "options", "factor"),
    [
        (2, {}, 4.06),
        (3, {}, 5.62),
        (3, {"decomposition": "partition"}, 4.73),
        (4, {"fairness": "equal"}, 6.56),
        (3, {"reduced": "local"}, None),
        (3, {"fairness": "3/5"}, None),
    ],
)
def test_its_factor(colors, options, factor):
    result = fairopt.solve(fairopt.generate("random", n=12, colors=colors), method="cluster-first", **options)
    assert (result.guarantee, result.to_dict()["machine_checked"]) == (factor, factor is not None)


def test_any_number_of_equal_colors_stays_under_the_hubs_factor():
    result = fairopt.solve(
        fairopt.generate("random", n=64, colors=32), fairness="equal", method="cluster-first", reduced="lp"
    )
    assert result.fairlets.decomposition == "hub" and 12 < result.guarantee < 14.06


def test_a_back_end_solves_its_decomposition_and_a_loose_rule_on_weights_claims_nothing():
    plain = fairopt.generate("random", n=8)
    result = fairopt.solve(
        fairopt.Instance(3 * plain.weights + 1, colors=plain.kinds), method="cluster-first", backend="scip"
    )
    assert (result.status, result.backend, result.guarantee) == ("feasible", "scip", None)


def test_the_audit_checks_each_step_and_notices_a_false_one(monkeypatch):
    grid = {"families": "planted", "sizes": [10], "colors": [5], "fairness": "equal", "count": 1}
    found = fairopt.audit(**grid, pipelines=["cluster-first+pivot", "cluster-first+repeated-matching+exact"])
    steps = {"following_draw", "following_spread", "following_choice", "sharp_inside", "sharp_median", "own_factor"}
    assert found.holds and all(row["checks"].keys() == steps for row in found.rows)
    monkeypatch.setattr(Followers, "following", lambda self, blind: np.zeros(10, dtype=int))
    assert "Step F: cost ≤ the draw's mean" in "".join(
        row["message"] for row in fairopt.audit(**grid, pipelines="cluster-first").rows
    )
    with refuses(fairopt.InputError, "closest-fair has no fairlets"):
        fairopt.audit(**grid, pipelines="closest-fair+hub+lp")


def test_a_factor_that_coq_has_not_checked_says_so():
    graph = fairopt.generate("random", n=8)
    assert "not machine-checked" in str(fairopt.solve(graph, method="closest-fair", reduced="exact"))
    table = fairopt.audit(graph, pipelines=["match-one-color+exact", "cluster-first+exact"]).table("markdown")
    assert "| 7 (unchecked) |" in table and "| 3 |" in table


@pytest.mark.long
def test_no_inequality_fails_on_the_default_grid_or_on_a_stored_find():
    assert fairopt.audit(pipelines=["cluster-first+pivot", "cluster-first+exact"], runs=3).holds
    for path in (oracle.INSTANCES / "worst").iterdir():
        rule = "equal" if "equal" in path.name else "1/3" if "-1-3-" in path.name else "1/2"
        assert fairopt.audit(path, fairness=rule, pipelines="cluster-first+pivot", work_limit=20).holds, path.name
