"""Each way of pricing, the engine's and the checker's, and each family of rows, against a list of all subsets."""

import itertools
import json
from dataclasses import replace

import numpy as np
import pytest

from fairopt import Instance
from fairopt.certificate.branches import on_number, on_pair
from fairopt.certificate.clusters import dolls as checking_by_dolls
from fairopt.certificate.clusters import enumeration as checking
from fairopt.certificate.clusters import relaxation
from fairopt.certificate.clusters.prices import Prices as CheckedPrices
from fairopt.certificate.facts import Facts
from fairopt.certificate.region import Region
from fairopt.exact.branching.on_number import NumberBranch
from fairopt.exact.clusters.parameters import ColumnParameters, DollParameters, MasterParameters
from fairopt.exact.clusters.pricer import Pricer, Prices
from fairopt.exact.clusters.pricing import dolls, enumeration, swaps
from fairopt.exact.clusters.pricing.relaxation import OneClusterLP, PricingStart
from fairopt.exact.clusters.rows import number, remainder, triple
from fairopt.exact.fixings import Fixings
from fairopt.exact.part import Part
from fairopt.exact.proof.spool import Spool, line
from fairopt.problem.problem import Problem
from fairopt.runtime.thread_pool import ThreadPool
from fairopt.runtime.watch import Watch
from tests import oracle

SCALE = 1 << 10


def root_pricer(instance, spec):
    """Its searches never stop at enough columns, but pause often."""
    patient = DollParameters(times_the_dolls=1e9, most_listed=10**9)
    parameters = ColumnParameters(master=MasterParameters(columns_a_vertex=10**6), dolls=patient, batch=3)
    return Pricer.of(Part(Problem.of(instance, spec), Watch(), Spool()), Fixings.none(instance.n), parameters)


def returned(generator):
    try:
        while True:
            next(generator)
    except StopIteration as end:
        return end.value


def some_triples(n, rng):
    """The rows that three half pairs violate."""
    members = np.zeros((3, n), dtype=np.bool_)
    for row, pair in zip(members, itertools.combinations(rng.permutation(n)[:3], 2)):
        row[list(pair)] = True
    return triple.violated(members, np.full(3, 0.5), 4, 20)


class Case:
    """Random prices at a random node, and the profit of each cluster that the node allows."""

    def __init__(self, seed):
        instance, spec, shares = oracle.random_case(seed, [7, 8, 9])
        n, self.rng = instance.n, np.random.default_rng(seed)
        rule, pricer = Problem.of(instance, spec).primitives, root_pricer(instance, spec)
        self.facts = Facts(pricer.weights, None if rule.vacuous else rule, 0)
        fixings, self.region, feature = pricer.fixings, Region.everything(n), seed % pricer.features.shape[1]
        if seed % 2:
            fixings = NumberBranch(feature, 3, 1).sides(fixings.fix(np.array([[0, 3]]), np.array([[1, 2]])))[
                seed % 4 // 2
            ]
            self.region = on_pair.sides(self.facts, [1, 2], on_pair.sides(self.facts, [0, 3], self.region)[0])[1]
            self.region = on_number.sides(self.facts, [feature, 3, 1], self.region)[seed % 4 // 2]
        rows = [*remainder.first_rows(n, 5), *some_triples(n, self.rng)]
        rows += [number.row(limit, pricer.features) for limit in fixings.limits]
        unit = SCALE * pricer.unit
        numbers = (unit * np.append(self.rng.uniform(-1, 1.5, n), self.rng.uniform(0, 0.5, len(rows)))).astype(int)
        self.prices = Prices(pricer.under(fixings), rows, numbers, SCALE)
        step = {"scale": SCALE, "prices": numbers[:n], "pad": 0, "multipliers": numbers[n:]}
        self.checked = CheckedPrices(
            self.facts, json.loads(line(step | {"rows": [r.recipe for r in rows]})), self.region
        )

        self.profits = {}
        for size in range(1, n + 1):
            for inside in map(list, itertools.combinations(range(n), size)):
                rest = [v for v in range(n) if v not in inside]
                obeys = not seed % 2 or ((0 in inside) == (3 in inside) and not {1, 2} <= {*inside})
                if obeys and oracle.fair_set(instance, shares, inside) and oracle.fair_set(instance, shares, rest):
                    charge = sum(y * entry(row, inside) for row, y in zip(rows, numbers[n:]))
                    weight = pricer.weights[np.ix_(inside, inside)].sum() // 2
                    self.profits[tuple(inside)] = SCALE * weight - numbers[inside].sum() - charge


def entry(row, cluster):
    return int(row.table[row.subset[cluster].sum()]) * (len(cluster) <= row.largest)


def listed(clusters):
    return sorted(tuple(np.flatnonzero(row).tolist()) for row in clusters)


@pytest.fixture(scope="module")
def cases():
    return [Case(seed) for seed in range(84)]


def test_both_enumerations_list_exactly_the_profitable_clusters(cases):
    count = 0
    for case in cases:
        expected, sizes = (
            sorted(c for c, profit in case.profits.items() if profit > 0),
            case.prices.pricer.allowed.sizes,
        )
        found, done = returned(enumeration.search(case.prices, sizes, 99, 0))
        assert (listed(found), done) == (expected, len(sizes))
        batches = [batch.copy() for batch in checking.candidates(case.checked, case.checked.counts.sizes, 0)]
        seen = np.vstack([found[:0], *batches])
        seen = seen[case.checked.counts.allow(seen @ case.facts.features) & case.region.admits(seen)]
        assert listed(seen[case.checked.profits(seen) > 0]) == expected
        count += len(expected)
    assert count > 500


def test_both_doll_searches_list_exactly_the_profitable_clusters_on_any_advice(cases, monkeypatch):
    monkeypatch.setattr(checking_by_dolls, "_BATCH", 3)
    for case in cases:
        expected, n = sorted(c for c, profit in case.profits.items() if profit > 0), case.facts.n
        found, advice = returned(dolls.search(case.prices, 10**12, ThreadPool(), case.rng))
        assert advice and listed(found) == expected
        ranks = case.rng.integers(n, size=n)
        wild = case.rng.integers(-(2**59), 2**59, size=n * (n + 1) // 2) >> case.rng.integers(59)
        products = case.rng.integers(SCALE * 4, size=advice["products"].shape)
        for given in (advice | {"products": products}, advice, {"ranks": ranks, "count": n, "offsets": wild}):
            batches = checking_by_dolls.candidates(case.checked, json.loads(line(given)), 0)
            seen = np.vstack([found[:0], *batches])
            seen = seen[case.checked.counts.allow(seen @ case.facts.features) & case.region.admits(seen)]
            assert listed(seen[case.checked.profits(seen) > 0]) == expected


def test_with_a_room_both_doll_searches_list_exactly_the_clusters_that_lose_no_more(cases):
    count = 0
    for case in cases[::2]:
        n, room = case.facts.n, int(SCALE * case.prices.pricer.unit)
        pad = max(0, *case.profits.values())
        numbers = case.prices.numbers + pad * (np.arange(len(case.prices.numbers)) < n)
        prices = replace(case.prices, numbers=numbers)
        room -= max(profit - pad * len(c) for c, profit in case.profits.items())
        expected = sorted(c for c, profit in case.profits.items() if profit - pad * len(c) >= -room)
        found, advice = returned(dolls.search(prices, 10**30, ThreadPool(3), case.rng, lambda room=room: room))
        assert listed(found) == expected
        step = {"scale": SCALE, "prices": numbers[:n], "pad": 0, "multipliers": numbers[n:]}
        step["rows"] = [row.recipe for row in prices.rows]
        checked = CheckedPrices(case.facts, json.loads(line(step)), case.region)
        batches = checking_by_dolls.candidates(checked, json.loads(line(advice)), -room - 1)
        assert set(listed(np.vstack([found[:0], *batches]))) >= set(expected)
        count += len(expected)
    assert count > 60


def test_the_products_keep_unfair_sets_from_swamping_the_doll_search():
    """Each color is a clique, so the best sets are the least fair. Fair ones earn nothing at these prices."""
    color = np.arange(36) % 2
    pricer = root_pricer(Instance(np.where(color[:, None] == color, 1, -1), colors=color), "1/2")
    works = []
    for rounds in (0, pricer.parameters.dolls.product_rounds):
        tuning = replace(pricer.parameters.dolls, product_rounds=rounds)
        tuned = replace(pricer, parameters=replace(pricer.parameters, dolls=tuning, batch=3_000))
        prices = Prices(tuned, [], np.full(36, 4 * SCALE), SCALE)
        works.append(sum(dolls.search(prices, 10**12, ThreadPool(), np.random.default_rng(0))))
    assert works[0] > 3 * works[1]


@pytest.mark.parametrize("heaviest", [1, 10**9])
def test_the_doll_searches_miss_no_profit_of_the_least_unit(heaviest):
    """On more items than one run of the processor takes: two unrelated halves, whose subsets can all be listed."""
    rng, half = np.random.default_rng(0), 17
    upper = np.triu(rng.integers(-heaviest, heaviest + 1, size=(half, half)), 1)
    weights, n = np.kron(np.eye(2, dtype=np.int64), upper + upper.T), 2 * half
    pricer = root_pricer(Instance(weights), "none")
    scale = 1 << pricer.scale_bits
    facts = Facts(weights, None, 0)
    numbers = (scale * pricer.unit * rng.uniform(0, 1, n)).astype(np.int64)
    subsets = np.arange(2**half)[:, None] >> np.arange(half) & 1
    inside = scale * ((subsets @ upper) * subsets).sum(axis=1)
    for own in numbers.reshape(2, half):
        while (profits := inside - subsets @ own).max() > 0:
            best = np.pad(subsets[profits.argmax()], (half, 0))
            own[best[half:].argmax()] += profits.max()
    rich = Prices(pricer, [], numbers, scale)
    for less in (0, 1):
        numbers[best.argmax()] -= less
        found, advice = returned(dolls.search(rich, 10**12, ThreadPool(), rng))
        step = {"scale": scale, "prices": numbers, "pad": 0, "multipliers": [], "rows": []}
        checked = CheckedPrices(facts, json.loads(line(step)), Region.everything(n))
        seen = np.vstack([found[:0], *checking_by_dolls.candidates(checked, json.loads(line(advice)), 0)])
        assert listed(found) == listed(seen[checked.profits(seen) > 0])
        assert listed(found).count(listed([best])[0]) == less


def test_swaps_return_allowed_clusters_and_mostly_the_best(cases):
    hits = 0
    for case in cases:
        pricer, prices = case.prices.pricer, case.prices
        starts = case.rng.random((60, len(pricer.fixings.apart))) < 0.4
        walks = swaps.Walks(pricer, prices.rows, prices.numbers / SCALE, case.rng)
        found, _ = walks.run(starts, 1 + np.arange(60) % pricer.n, 16, case.rng)
        profits = [case.profits[cluster] for cluster in listed(pricer.columns(found, ()).members)]
        hits += max(profits, default=None) == max(case.profits.values(), default=None)
    assert hits >= 0.95 * len(cases)


def test_the_relaxation_bounds_every_profit_and_its_rows_hold_for_every_cluster(cases):
    used = set()
    for case in (case for case in cases if case.profits):
        pricer = case.prices.pricer
        items = len(pricer.fixings.apart)
        warm = PricingStart.cold(items)._replace(is_wide=True)
        lp = OneClusterLP(case.prices, pricer.allowed, np.zeros(items, dtype=np.int8), warm)
        for _ in range(4):
            lp.iterate()
            lp.cut(0, case.rng)
        lp.iterate()
        twice, step = lp.bound()
        step = json.loads(line(step))
        assert twice >= 2 * (max(case.profits.values()) + case.prices.least_charges(pricer.allowed).min())
        matrix, constant = relaxation.added_up(case.facts, step, case.checked.counts)
        assert all(matrix[np.ix_(cluster, cluster)].sum() + constant >= 0 for cluster in case.profits)
        used |= {key for key in ("shapes", "products", "weights") if step[key]}
    assert len(used) == 3


def test_every_row_of_the_master_holds_for_every_fair_clustering():
    for seed in range(28):
        instance, spec, shares = oracle.random_case(seed, [5, 6, 7])
        pricer = root_pricer(instance, spec)
        always = [
            *remainder.first_rows(instance.n, 5),
            *some_triples(instance.n, np.random.default_rng(seed)),
        ]
        sides = NumberBranch(seed % pricer.features.shape[1], 1 + seed % 3, seed % 2).sides(pricer.fixings)
        either = [number.row(side.limits[0], pricer.features) for side in sides]
        assert always[-1].recipe[0] == "triple"
        for parts in oracle.fair_partitions(instance, shares):
            holds = [sum(entry(row, part) for part in parts) <= row.total for row in (*always, *either)]
            assert all(holds[:-2])
            assert sum(holds[-2:]) == 1
