"""All optima, against the enumeration of all partitions."""

import functools
import math
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import fairopt
from fairopt.reports.study_plots import plot_optima
from tests import oracle
from tests.exact import harness
from tests.wording import refuses

EVERYTHING = 30_000  # more than the partitions of nine vertices


def case(seed, sizes=range(2, 10)):
    """A third have rules on shares alone. A fifth have another objective."""
    if seed % 3:
        instance, rules, ranges = oracle.ruled_case(seed, sizes)
    else:
        instance, fairness, ranges = oracle.random_case(seed, sizes)
        rules = {"fairness": fairness}
    if seed % 5 == 4 and not instance.columns and instance.similar.any():
        colors = instance.colors if instance.groups else None
        if seed % 2:
            graph = nx.from_numpy_array(instance.similar)
            instance = fairopt.Instance.from_networkx(graph, color=dict(enumerate(colors)), objective="modularity")
        else:
            votes = np.random.default_rng(seed).integers(3, size=(4, instance.n))
            instance = fairopt.Instance.from_clusterings(list(votes), colors=colors)
    return instance, rules, ranges


@functools.cache
def enumerated(seed):
    """The least cost, and each clustering that has it as its set of pairs."""
    instance, rules, ranges = case(seed)
    allowed = [parts for parts in oracle.fair_partitions(instance, ranges) if oracle.obeys(instance, rules, parts)]
    costs = [oracle.cost_of(instance, oracle.labels_of(parts, instance.n)) for parts in allowed]
    least = min(costs, default=None)
    best = [parts for parts, cost in zip(allowed, costs) if cost == least]
    return least, {pairs_in([[instance.ids[v] for v in part] for part in parts]) for parts in best}


def pairs_in(clusters):
    return frozenset(frozenset(pair) for cluster in clusters for pair in combinations(cluster, 2))


def as_set(pairs):
    return {frozenset(pair) for pair in pairs}


def assert_nothing_is_false(found, truth):
    always, ever = frozenset.intersection(*truth), frozenset.union(*truth)
    listed = [pairs_in(clusters) for clusters in found.clusterings]
    assert len(set(listed)) == len(listed) and set(listed) <= truth
    assert found.count == len(truth) if found.complete else len(listed) <= found.count <= len(truth)
    assert as_set(found.always_together) == pairs_in(found.groups) <= always
    assert as_set(found.sometimes_together) <= ever - always
    assert ever <= as_set(found.always_together + found.sometimes_together + found.open)
    assert as_set(found.open).isdisjoint(as_set(found.always_together + found.sometimes_together))


def check(seed, most=EVERYTHING):
    instance, rules, _ = case(seed)
    least, truth = enumerated(seed)
    if least is None:
        return False
    found = fairopt.optima(instance, most=most, time_limit=math.inf, threads=1, **rules)
    assert (found.status, found.cost, found.open) == ("optimal", least, []), seed
    assert len(found.clusterings) == min(most, len(truth)) and (found.complete or most < len(truth)), seed
    assert_nothing_is_false(found, truth)
    return True


def check_feasible_cases(count, **options):
    seeds = iter(range(10 * count))
    for _ in range(count):
        assert any(check(seed, **options) for seed in seeds)


@pytest.mark.parametrize("count", [12, pytest.param(300, marks=pytest.mark.long)])
def test_the_recursion_and_then_the_engine_alone_equal_enumeration(request, count):
    check_feasible_cases(count)
    request.getfixturevalue("trees_alone")
    check_feasible_cases(count)


@pytest.mark.parametrize("count", [6, pytest.param(60, marks=pytest.mark.long)])
def test_the_cluster_tree_settles_pairs_without_the_list(trees_alone, monkeypatch, count):
    """Branch and cut takes no part in a forced solve here, and the first LP fixes nothing."""
    from fairopt.exact.optima import ties

    harness.plugin("branch_and_price")

    def region(search, fixings):
        """Only the listing, whose fixings are those that all optima obey, has branch and cut."""
        with monkeypatch.context() as patch:
            if fixings is not search.census.agreed:
                harness.without(patch, "branch_and_cut")
                forced.append(scheduler := original(search, fixings))
                return scheduler
            return original(search, fixings)

    original, forced = ties.TieSearch._region, []
    monkeypatch.setattr(ties.TieSearch, "_region", region)
    monkeypatch.setattr(ties.TieSearch, "_fix_by_reduced_costs", lambda _: None)
    check_feasible_cases(count, most=1)
    assert sum(scheduler.finished for scheduler in forced) > count


@pytest.mark.long
@pytest.mark.parametrize("rules", [{"fairness": "1/2"}, {"fairness": "3/5"}, {"fairness": "none", "size": (3, 5)}])
def test_the_two_routes_agree_where_the_engine_must_branch(request, rules):
    instances = [fairopt.generate("random", n=16, seed=seed) for seed in range(4)]
    counted = [fairopt.optima(instance, most=500, time_limit=math.inf, **rules) for instance in instances]
    request.getfixturevalue("trees_alone")
    for instance, expected in zip(instances, counted):
        found = fairopt.optima(instance, most=500, time_limit=math.inf, **rules)
        assert found.complete and not found.open
        assert_nothing_is_false(found, {pairs_in(clusters) for clusters in expected.clusterings})


def test_millions_are_counted_without_a_list():
    """With no weight at all, the optima are all partitions: a Bell number, and a Stirling number."""
    indifferent = fairopt.Instance(np.zeros((13, 13), dtype=int))
    found = fairopt.optima(indifferent, most=3)
    assert (found.count, found.complete, len(found.clusterings)) == (27_644_437, True, 3)
    assert fairopt.optima(indifferent, clusters=4).count == 2_532_530
    assert fairopt.optima(indifferent, clusters=(2, 3), most=0).count == 4_095 + 261_625


def test_whatever_a_limit_leaves_is_true(request):
    instance = fairopt.generate("random", n=14, seed=3)
    truth = {pairs_in(clusters) for clusters in fairopt.optima(instance, fairness="3/5", most=999).clusterings}
    request.getfixturevalue("trees_alone")
    stages = set()
    for work in (0, *np.geomspace(0.004, 0.5, 12)):
        found = fairopt.optima(instance, fairness="3/5", work_limit=work)
        assert_nothing_is_false(found, truth)
        stages.add((found.status, bool(found.open)))
    assert stages == {("feasible", True), ("optimal", True), ("optimal", False)}


def test_an_unproved_clustering_is_not_called_an_optimum(karate):
    found = fairopt.optima(karate, time_limit=0, together=[["0", "33"]])
    assert (found.status, found.count, found.complete, found.clusterings) == ("feasible", 0, False, [])
    assert (found.always_together, len(found.open)) == ([("0", "33")], 560)
    assert "no clustering is proved optimal" in str(found)


def test_ctrl_c_among_the_pairs_keeps_what_is_known(karate, monkeypatch):
    from fairopt.exact.optima.ties import TieSearch

    harness.plugin("branch_and_cut")  # no pair is forced before its root has been solved

    def press_ctrl_c(search):
        search.part.watch.interrupted, search.part.watch.flag[0] = True, 1
        force(search)

    force = TieSearch._force_a_pair
    monkeypatch.setattr(TieSearch, "_force_a_pair", press_ctrl_c)
    with pytest.raises(fairopt.Interrupted) as caught:
        fairopt.optima(karate, time_limit=math.inf)
    found = caught.value.result
    assert found.open and not found.complete and fairopt.verify(found).optimal
    assert {fairopt.score(karate, clusters).cost for clusters in found.clusterings} == {85}


def test_a_stopped_count_claims_nothing(monkeypatch):
    from fairopt.exact.optima import counting

    def stopped(*arguments):
        arguments[-1][0] = 1
        follow(*arguments)

    follow = counting._follow_ties
    monkeypatch.setattr(counting, "_follow_ties", stopped)
    found = fairopt.optima(fairopt.read(oracle.INSTANCES / "three-costs.json"))
    assert (found.count, found.complete, len(found.open)) == (1, False, 28)


def test_a_work_limit_repeats_its_result_on_one_thread_or_two(karate):
    one, two = (fairopt.optima(karate, work_limit=0.6, threads=threads) for threads in (1, 2))
    assert one.count > 1 and (one.clusterings, one.open) == (two.clusterings, two.open)


def test_the_plot_has_a_cell_for_each_pair():
    found = fairopt.optima(fairopt.read(oracle.INSTANCES / "three-costs.json"))
    ax = plot_optima(found)
    names, cells = [tick.get_text() for tick in ax.get_xticklabels()], ax.images[0].get_array()
    for kind, pairs in enumerate((found.always_together, found.sometimes_together, [])):
        assert {frozenset((names[u], names[v])) for u, v in np.argwhere(cells == kind) if u != v} == as_set(pairs)


def test_the_lesson_says_how_many_there_are():
    assert "This is one of 16 optima." in fairopt.explain(fairopt.read(oracle.INSTANCES / "three-costs.json"))


def test_a_negative_number_to_list_is_refused(karate):
    with refuses(fairopt.InputError, "--most is '-1'"):
        fairopt.optima(karate, most=-1)


def test_an_engine_with_nothing_more_to_try_settles_nothing(monkeypatch, trees_alone):
    from fairopt.exact.optima import ties

    monkeypatch.setattr(ties, "PLUGINS", {})
    strangers = fairopt.Instance(-np.ones((12, 12)), colors="ab" * 6)
    found = fairopt.optima(strangers, fairness="1/2", most=1000, time_limit=math.inf)
    assert not found.complete and found.count <= math.factorial(6) and not found.always_together
