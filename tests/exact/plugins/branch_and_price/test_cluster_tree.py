import numpy as np
import pytest

import fairopt
from fairopt.exact.board import Board
from fairopt.exact.clusters.master import Master
from fairopt.exact.clusters.pricer import Prices
from fairopt.exact.clusters.pricing.branch_and_cut import Pricing
from fairopt.exact.plugins.branch_and_price.listing import Listing
from fairopt.exact.plugins.branch_and_price.proving import Attempt
from fairopt.exact.scheduling.tasks import Queue, Runner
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


def test_it_does_so_by_the_doll_search_and_by_listing(tune):
    tune(most_enumerated=0, interim_share=0)
    steps = steps_of_checked_proofs("clusters", range(1000, 1056))
    assert sum("dolls" in step for step in steps) > 20
    assert any("cover" in step for step in steps)


def test_a_listing_from_a_poor_clustering_finds_the_optimum_or_claims_nothing():
    proved = 0
    for seed in range(70):
        instance, rules, ranges = oracle.ruled_case(seed, [6, 7, 8])
        if (best := oracle.ruled_optimum(instance, rules, ranges)) is None:
            continue
        tree, start = ruled_tree(instance, rules, "clusters", seed)
        runner = Runner(start, oracle.cost_of(instance, start))
        listing = Listing(tree.shared, tree.root, runner.cost, np.random.default_rng(seed))
        Queue([listing]).lend([runner])
        while not runner.finished:
            runner.step()
        if listing.proof:
            tree._last_listing = listing
            tree.review(Board(tree.part, runner.labels, runner.cost))
            proof = grown(tree, best, start=runner.labels)
            assert fairopt.verify(instance, proof).lower_bound == runner.cost == best, seed
            assert proof["version"] == 4
            proved += 1
    assert proved > 15


def test_a_tree_at_prices_that_are_far_too_low_raises_them_and_still_proves_a_bound():
    raised = 0
    for seed in range(1000, 1014):
        instance, spec, _ = oracle.random_case(seed, [7, 8])
        best = fairopt.solve(instance, fairness=spec, method="subsets").cost
        tree = planted_tree(instance, spec, "clusters")
        pricer = tree.shared.pricer
        prices = Prices(pricer, [], np.zeros(instance.n, dtype=np.int64), 1 << 10)
        pricing = Pricing(prices, range(1, instance.n + 1), instance.positive_weight, tree.part.spool)
        tree._attempts = [Attempt(tree.root, instance.single_cluster_cost - 1, 1, False, pricing)]
        tree.proving.tasks = pricing.first_tasks(np.random.default_rng(seed))
        tree.exploring.tasks = []
        while tree.proving.tasks:
            runner = Runner(np.zeros(instance.n, dtype=np.int64), instance.single_cluster_cost)
            tree.proving.lend([runner])
            for _ in range(8):
                runner.step()
            runner.give_back()
            tree.review(Board(tree.part, runner.labels, runner.cost))
        assert fairopt.verify(instance, grown(tree, best, ticks=0)).lower_bound == tree.lower_bound <= best, seed
        raised += pricing.prices.total > 0 < tree.lower_bound
    assert raised > 3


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
