from itertools import combinations, pairwise, permutations

import networkx as nx
import numpy as np
import pytest

import fairopt
from fairopt import InputError, Instance
from fairopt.fairlets import formulations, metric
from fairopt.fairlets.decompositions import decompose, formulation, greedy_pairs
from fairopt.fairlets.plan import plan_for
from fairopt.fairlets.splitting import cheapest_starts, round_robin, split_cycle
from fairopt.models.backends import solve_here
from fairopt.problem.problem import Problem
from fairopt.runtime.watch import Watch
from tests import oracle
from tests.wording import refuses


def phi(instance):
    return (instance.weights > 0) | np.eye(instance.n, dtype=bool)


def hamming(instance):
    return (phi(instance)[:, None] != phi(instance)).sum(axis=2)


def plain_mcost(instance, parts):
    rows = phi(instance)
    return sum(min(column.sum(), (~column).sum()) for part in parts for column in rows[list(part)].T)


def colored(seed, sizes, t=2, equal=False):
    """Random signs, with 2 to 5 colors of which none is over 1/t."""
    rng = np.random.default_rng(seed)
    while True:
        n, count = rng.choice(sizes), rng.integers(t, 6)
        colors = rng.permutation(np.arange(n) % count) if equal else rng.integers(count, size=n)
        if np.bincount(colors).max() * (count if equal else t) <= n:
            return Instance(
                fairopt.generate("random", n=int(n), theta=rng.uniform(0.2, 0.8), seed=seed).weights, colors=colors
            )


def run(instance, spec, name):
    plan = plan_for(Problem.of(instance, spec), name)
    fairlets = decompose(instance, plan, np.random.default_rng(0), Watch())
    assert sorted(np.concatenate(fairlets.parts)) == list(range(instance.n))
    assert all(len({*instance.kinds[part]}) == len(part) for part in fairlets.parts)
    return plan, fairlets, {len(part) for part in fairlets.parts}


def networkx_matching(instance, vertices):
    d, graph = hamming(instance), nx.Graph()
    graph.add_weighted_edges_from(
        (u, v, d[u, v]) for u, v in combinations(vertices, 2) if instance.kinds[u] != instance.kinds[v]
    )
    matching = nx.min_weight_matching(graph)
    assert 2 * len(matching) == len(vertices)
    return sum(d[pair] for pair in matching)


def test_metric_and_costs_follow_their_definitions():
    for seed in range(30):
        instance = colored(seed, [5, 9, 70, 130])
        labels = np.random.default_rng(seed).integers(4, size=instance.n)
        parts = [np.flatnonzero(labels == label) for label in set(labels)]
        assert (metric.distances(metric.points(instance), metric.points(instance)) == hamming(instance)).all()
        assert metric.mcost(instance, parts) == plain_mcost(instance, parts)
        assert sum((phi(instance)[p] != metric.median(instance, p)).sum() for p in parts) == plain_mcost(
            instance, parts
        )
        inside = sum(instance.weights[pair] < 0 for part in parts for pair in combinations(part, 2))
        blocks = [instance.weights[np.ix_(a, b)] for a, b in combinations(parts, 2)]
        outside = sum(min((block > 0).sum(), (block < 0).sum()) for block in blocks)
        assert metric.fcost(metric.Between.of(instance, parts)) == (inside, outside)


def test_two_factor_matches_brute_force():
    triples = 0
    for seed in range(60):
        instance = colored(seed, range(2, 8))
        d, colors, vertices = hamming(instance), instance.kinds, np.arange(instance.n)
        orders = np.array(list(permutations(vertices)))
        _, fairlets, sizes = run(instance, "1/2", "two-factor")
        assert fairlets.objective == d[vertices, orders[(colors[orders] != colors).all(axis=1)]].sum(axis=1).min()
        assert sizes <= {2, 3}
        triples += 3 in sizes
    assert triples > 10


def test_the_auction_for_large_instances_matches_scipy(monkeypatch):
    instances = [colored(seed, [2, 3, 5, 8, 21, 60, 150]) for seed in range(60)]
    instances += [fairopt.generate("planted", n=90, colors=colors, noise=0, bias=0.9) for colors in (2, 3, 5)]
    expected = [run(instance, "1/2", "two-factor")[1].objective for instance in instances]
    monkeypatch.setattr("fairopt.fairlets.assignment._AUCTION_FROM", 1)
    assert [run(instance, "1/2", "two-factor")[1].objective for instance in instances] == expected


def test_a_cycle_is_split_where_it_is_cheapest():
    for seed in range(40):
        length = 2 + seed % 10
        instance = Instance(
            colored(seed, [12]).weights, colors=[v % 2 if v < length - length % 2 else 2 for v in range(12)]
        )
        cycle = np.arange(length)
        splits = {start: split_cycle(cycle, start) for start in range(length)}
        costs = {
            s: plain_mcost(instance, parts)
            for s, parts in splits.items()
            if len({*instance.kinds[parts[0]]}) == len(parts[0])
        }
        assert {costs[start] for start in cheapest_starts(cycle, instance.kinds, metric.points(instance))} == {
            min(costs.values())
        }


def test_matchings_match_networkx():
    for seed in range(60):
        instance = colored(seed, [2, 4, 6, 10, 16, 30, 60])
        _, fairlets, sizes = run(instance, "1/2", "matching")
        assert sizes == {2}
        assert (
            fairlets.objective
            == plain_mcost(instance, fairlets.parts)
            == networkx_matching(instance, range(instance.n))
        )

        instance = colored(seed, [4, 6, 12, 15, 20], equal=True)
        _, fairlets, sizes = run(instance, "equal", "repeated-matching")
        steps = pairwise(np.flatnonzero(members) for members in instance.membership.T)
        assert fairlets.objective == sum(networkx_matching(instance, [*a, *b]) for a, b in steps)
        assert sizes == {len(instance.groups)}


def test_matching_of_clustered_points_with_many_odd_groups():
    for seed in range(12):
        instance = fairopt.generate("planted", n=60, colors=5, clusters=14, noise=0.02 * (seed % 4), bias=0, seed=seed)
        assert run(instance, "1/2", "matching")[1].objective == networkx_matching(instance, range(60))


@pytest.mark.parametrize("t", [2, 3])
def test_partition_is_the_least_mcost_and_flow_is_fair(t):
    for seed in range(20):
        instance = colored(seed, range(t, 9), t)
        every = oracle.fair_partitions(instance, dict.fromkeys(instance.groups, (0, 1 / t + 1e-9)))
        _, fairlets, sizes = run(instance, f"1/{t}", "partition")
        assert (
            fairlets.objective == plain_mcost(instance, fairlets.parts) == min(plain_mcost(instance, p) for p in every)
        )
        assert sizes | run(colored(seed, [7, 20, 61, 200], t), f"1/{t}", "flow")[2] <= set(range(t, 2 * t))


def test_round_robin():
    for seed in range(50):
        t = 2 + seed % 3
        instance = colored(seed, range(t, 30), t)
        parts = round_robin(np.arange(instance.n), instance.kinds, t)
        assert sorted(np.concatenate(parts)) == list(range(instance.n))
        assert all(t <= len(part) == len({*instance.kinds[part]}) < 2 * t for part in parts)


@pytest.mark.parametrize("backend", oracle.BACKENDS)
def test_every_back_end_matches_the_fast_route(backend, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for seed in range(10):
        for instance, spec, name, relaxed in (
            (colored(seed, range(2, 14)), "1/2", "two-factor", formulations.two_factor),
            (colored(seed, range(2, 14, 2)), "1/2", "matching", None),
            (colored(seed, [6, 12, 15], equal=True), "equal", "repeated-matching", formulations.repeated_matching),
            (colored(seed, range(3, 11), 3), "1/3", "partition", None),
        ):
            plan, fairlets, _ = run(instance, spec, name)
            whole = formulation(instance, plan).model
            for model in [whole, whole.relaxed()] if relaxed and backend != "cp-sat" else [whole]:
                assert solve_here(model, backend).bound == pytest.approx(fairlets.objective), (seed, name)


@pytest.mark.parametrize(
    ("name", "backend"),
    [("two-factor", oracle.BACKENDS[0]), ("matching", "scip"), ("repeated-matching", "highs"), ("partition", "cp-sat")],
)
def test_solve_on_a_back_end(name, backend):
    instance = fairopt.generate("planted", n=12, colors=3, seed=4)
    fast, modelled = (
        fairopt.solve(instance, method="fairlets", decomposition=name, backend=b) for b in (None, backend)
    )
    assert modelled.fairlets.objective == fast.fairlets.objective
    assert modelled.status == "feasible"


def test_flow_on_a_back_end_is_fair():
    instance = fairopt.generate("planted", n=8, colors=4)
    result = fairopt.solve(instance, fairness="1/3", method="fairlets", decomposition="flow", backend="highs")
    assert (result.status, result.guarantee) == ("feasible", None)
    assert {len(part) for part in result.fairlets.parts} == {4}


def test_greedy_pairs_take_the_nearest_first():
    for seed in range(10):
        instance = fairopt.generate("random", n=14, seed=seed)
        d, labels, free = hamming(instance), greedy_pairs(instance), set(range(14))
        for _, u, v in sorted((d[u, v], u, v) for u in range(0, 14, 2) for v in range(1, 14, 2)):
            if {u, v} <= free:
                free -= {u, v}
                assert labels[u] == labels[v]
        assert len(set(labels)) == 7


@pytest.mark.parametrize(
    ("colors", "spec", "name", "advice"),
    [
        ("aabbc", "1/2", "matching", "--decomposition two-factor"),
        ("aabbc", "1/2", "repeated-matching", "--decomposition two-factor"),
        ("aabbcc", "1/3", "two-factor", "--decomposition repeated-matching"),
        ("aaabb", "0.6", None, "--method search"),
        ("aaaabb", "proportional", None, "--method search"),
    ],
)
def test_a_decomposition_that_does_not_fit_names_one_that_does(colors, spec, name, advice):
    with refuses(InputError, match=advice):
        fairopt.solve(
            Instance(np.ones((len(colors),) * 2), colors=colors), fairness=spec, method="fairlets", decomposition=name
        )


def test_a_large_blossom_runs_where_it_can_be_stopped(monkeypatch):
    instance, options = fairopt.generate("random", n=30, colors=3), {"method": "fairlets", "decomposition": "matching"}
    here = fairopt.solve(instance, **options).fairlets
    monkeypatch.setattr("fairopt.fairlets.matchings._QUICK_BLOSSOM", 0, raising=False)
    monkeypatch.setattr("rustworkx.max_weight_matching", None)  # in this process
    assert fairopt.solve(instance, **options).fairlets == here
    monkeypatch.setattr("fairopt.runtime.isolation._OVERRUN_SECONDS", -1)
    assert "stopped before it had a clustering" in fairopt.solve(instance, time_limit=0, **options).notes[0]
