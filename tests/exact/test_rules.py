"""Every exact method against enumeration, under random mixes of the rules beyond shares."""

import json

import numpy as np
import pytest

import fairopt
from fairopt import InfeasibleError, InputError, Instance, VerificationError
from fairopt.certificate.counts import Counts
from fairopt.exact.parity import CostGrid
from fairopt.exact.textbook import ilp
from fairopt.models.backends import solve_here
from fairopt.problem.problem import Problem
from tests import oracle
from tests.exact import harness
from tests.wording import refuses


@pytest.fixture(autouse=True)
def quickly(monkeypatch, trees_alone):
    monkeypatch.setattr(ilp, "solve_program", lambda model, backend, *_: solve_here(model, backend))
    monkeypatch.setattr("fairopt.feasibility.conflict._WORK", 0)


@pytest.mark.parametrize("first", [0, 100])
def test_the_exact_methods_match_enumeration(first):
    feasible = 0
    for seed in range(first, first + 100):
        instance, rules, ranges = oracle.ruled_case(seed, [2, 3, 4, 5, 6, 6, 7, 7])
        best = oracle.ruled_optimum(instance, rules, ranges)
        for method in ("subsets", *["ilp"] * (instance.total_weight < 10**6), "exact"):
            if best is None:
                with pytest.raises(InfeasibleError):
                    fairopt.solve(instance, method=method, **rules)
                continue
            result = fairopt.solve(instance, method=method, **rules)
            assert (result.status, result.cost) == ("optimal", best), (seed, method)
            assert oracle.obeys(instance, rules, [[instance.positions[v] for v in ids] for ids in result.clusters])
        if best is not None:
            assert fairopt.verify(instance, json.loads(json.dumps(result.certificate)), **rules).optimal
            feasible += 1
    assert 35 < feasible < 80


@pytest.mark.parametrize(("method", "enumerating"), [("sweeps", True), ("clusters", True), ("clusters", False)])
@pytest.mark.long
def test_each_tree_alone_proves_the_optimum_and_nothing_more(method, enumerating, tune):
    if not enumerating:
        harness.plugin("branch_and_price")
        tune(enumeration_budget=0)
    kinds, steps, forged = set(), [], 0
    for seed in range(300, 380):
        instance, rules, _ = oracle.ruled_case(seed, [6, 7] if method == "sweeps" else [8, 9, 10])
        if not instance.groups or instance.total_weight > 10**6:
            continue
        try:
            best = fairopt.solve(instance, method="subsets", **rules)
        except InfeasibleError:
            continue
        tree, start = harness.ruled_tree(instance, rules, method, seed)
        proof = harness.grown(tree, best.cost, start=start)
        assert fairopt.verify(instance, proof, **rules).lower_bound == best.cost, seed
        steps += proof["steps"]
        kinds |= {step["step"] for step in proof["steps"]}
        for name in rules.keys() - {"fairness"}:  # the same steps, for a claim that is false without that rule
            if fairopt.solve(instance, method="subsets", **rules | {name: None}).cost < best.cost:
                with pytest.raises((VerificationError, InputError)):
                    fairopt.verify(instance, proof | {"rules": proof["rules"] | {name: None}})
                forged += 1
    assert forged > 15
    assert method != "sweeps" or any("company" in step for step in steps)
    assert kinds >= ({"rows", "branch"} if method == "sweeps" else {"prices"} if enumerating else {"split", "bound"})


def test_a_certificate_passes_for_its_own_rules_only(karate):
    rules = {"size": "4..5", "fairness": "3/4", "apart": [[0, 1, 2]]}
    proof = fairopt.solve(karate, **rules).certificate
    assert "--size 4..5 --apart ('0', '1', '2')" in str(fairopt.verify(karate, proof))
    assert fairopt.verify(karate, proof, size=(4, 5), apart=[[2, 1], [0, 1], [0, 2]]).optimal
    for change in ({"size": "3..5"}, {"size": None}, {"apart": [[0, 1]]}, {"size": None, "apart": None}):
        with refuses(VerificationError, match="other rules"):
            fairopt.verify(karate, proof, **rules | change)
    with refuses(InputError, match="Upgrade"):
        fairopt.verify(karate, proof | {"rules": {"seats": 3}})


def test_a_certificate_holds_for_the_file_in_another_order(karate):
    rules = {"size": "5..7", "fairness": "none", "apart": [[0, 1]], "together": [[3, 30]], "min_similar": 1}
    result = fairopt.solve(karate, **rules)
    assert fairopt.verify(karate.subset(np.arange(34)[::-1]), result.certificate, **rules).lower_bound == result.cost


def test_components_are_not_solved_apart_under_a_rule():
    strangers = Instance(-np.ones((30, 30)))
    result = fairopt.solve(strangers, clusters=4)
    assert result.cost == fairopt.verify(strangers, result.certificate).lower_bound == 2 * 28 + 2 * 21


@pytest.mark.parametrize("method", ["fairlets", "pivot", "local", "greedy", "single", "random", "greedy-fair"])
def test_a_method_that_cannot_honor_a_rule_refuses_it(karate, method):
    with refuses(InputError, match="cannot honor --size 2"):
        fairopt.solve(karate, method=method, size=2)


def test_the_search_forms_many_teams_with_links():
    instance = Instance(2 * (np.arange(300)[:, None] % 60 == np.arange(300) % 60) - 1)
    rules = {"fairness": "none", "size": 5, "apart": [[v, v + 1] for v in range(0, 40, 2)], "together": [[50, 110]]}
    result = fairopt.solve(instance, method="search", **rules)
    assert not fairopt.score(instance, result.clusters, **rules).broken
    assert result.cost == 0


@pytest.mark.parametrize("size", [(3, 3), (3, 4), (4, 5), (2, 3), (5, 6), (1, 2)])
def test_the_sizes_fix_a_parity_exactly_where_all_costs_share_it(size):
    for n in (6, 7, 8, 9):
        instance = fairopt.generate("random", n=n, seed=n)
        problem = Problem.of(instance, "none", size=size)
        allowed = [parts for parts in oracle.partitions(range(n)) if all(size[0] <= len(p) <= size[1] for p in parts)]
        if parities := {oracle.cost_of(instance, oracle.labels_of(parts, n)) % 2 for parts in allowed}:
            grid, counts = CostGrid.of(problem), Counts.of(instance.membership, problem.primitives)
            assert {grid.round_up(bound) % 2 for bound in (8, 9)} == parities
            assert {counts.highest_cost_below(bound, instance.weights) % 2 for bound in (8, 9)} == parities
