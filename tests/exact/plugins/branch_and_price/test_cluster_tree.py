import numpy as np
import pytest

import fairopt
from fairopt.exact.clusters.master import Master
from tests import oracle
from tests.certificate.forgery import plain
from tests.exact.harness import branches, grown, planted_tree, ruled_tree, steps_of_checked_proofs


def first_candidate(candidates, *_):
    """In place of strong branching: a split on a number, wherever there is one."""
    yield 1
    return candidates[0]


def rows_in(steps):
    return {row[0] for step in steps if step["step"] == "prices" for row in step["rows"]}


@pytest.fixture
def no_enumeration(tune):
    tune(enumeration_budget=0, doll_budget=0)


def test_alone_it_matches_the_recursion():
    steps = steps_of_checked_proofs("clusters", range(1000, 1070))
    assert {"remainder", "triple"} <= rows_in(steps)
    assert any("dolls" in step for step in steps)


@pytest.mark.long
def test_it_does_so_with_branch_and_cut_for_every_size(no_enumeration, monkeypatch):
    monkeypatch.setattr("fairopt.exact.plugins.branch_and_price.exploring.strongest", first_candidate)
    steps = steps_of_checked_proofs("clusters", range(1070, 1126))
    assert set(branches(steps)) == {"pair", "number"}
    assert set(branches(steps, "split")) == {"count", "vertex"}
    assert "number" in rows_in(steps)
    assert any(step.get("weights") for step in steps)


@pytest.mark.parametrize("enumerating", [True, False])
def test_it_does_so_where_the_heuristic_pricing_is_poor(enumerating, tune, request):
    tune(moves=-2, calm_rounds=1, most_rounds=20)
    if not enumerating:
        request.getfixturevalue("no_enumeration")
    assert steps_of_checked_proofs("clusters", range(1200, 1221), sizes=[7, 8, 9])


@pytest.mark.long
def test_it_does_so_with_wide_rows(no_enumeration, tune):
    tune(wide_rows_above=0, wide_rows_from=0, wide_rows_leave=1e9)
    steps = [plain(step) for step in steps_of_checked_proofs("clusters", range(1300, 1342))]
    assert {-1, 0} <= {offset for step in steps for offset in step.get("offsets", ())}


def test_it_goes_on_from_other_prices_and_starts_anew_with_more_sizes_for_triples():
    restarted = 0
    for seed in range(1000, 1021):
        instance, spec, _ = oracle.random_case(seed, [11, 12])
        best, tree = fairopt.solve(instance, fairness=spec, method="subsets"), planted_tree(instance, spec, "clusters")
        tree.bound_elsewhere, tree.shared.enumerable = best.cost - 1, 0
        grown(tree, best.cost, ticks=12)
        had_children = bool(tree.root.children)
        tree.go_on_from(np.random.default_rng(seed).normal(size=instance.n), 4)
        restarted += had_children and not tree.root.children and tree.shared.enumerable == 4
        assert fairopt.verify(instance, grown(tree, best.cost)).lower_bound == best.cost
    assert restarted


def test_prices_of_ten_digits_are_not_clipped():
    instance = fairopt.Instance(np.full((11, 11), 10**9), colors="a" * 11)
    tree, _ = ruled_tree(instance, {"fairness": "none", "clusters": "4..5"}, "clusters", 0)
    master = Master(tree.shared.pricer, tree.root.start)
    master.prices[:11] = 5e9
    master.prices[0] = -5e9
    master.columns = master.columns.take(np.zeros(0, dtype=np.int64))
    prices = master.integer_prices(tree.shared.scale)
    assert prices.total == 45 * 10**9 * prices.scale
