import csv
import re
import threading

import numpy as np
import pytest

import fairopt
from benchmarks.teams import year_case
from fairopt import InputError, Instance
from tests import oracle
from tests.exact import harness
from tests.wording import refuses

pytestmark = pytest.mark.usefixtures("trees_alone")


def proved(instance, **options):
    result = fairopt.solve(instance, time_limit=600, **options)
    assert (result.status, result.certified) == ("optimal", True)
    assert fairopt.verify(instance, result.certificate).lower_bound == result.cost
    return result.cost


def test_the_karate_club(karate):
    assert [proved(karate, fairness=spec) for spec in ("none", "1/2")] == [50, 85]
    assert proved(karate, backend="pdlp") == 85


def test_the_karate_club_under_a_loose_cap(karate):
    harness.plugin("branch_and_price")
    assert proved(karate, fairness="3/5") == 83


@pytest.mark.long
def test_a_seed_gives_one_clustering_on_any_number_of_threads(karate):
    embedded = fairopt.generate("embedding", n=40)
    for instance, spec in ((karate, "3/5"), (fairopt.generate("random", n=26, seed=2), "1/2"), (embedded, "0.7")):
        runs = [fairopt.solve(instance, fairness=spec, seed=5, threads=threads) for threads in (1, 2, 2)]
        assert runs[0].labels == runs[1].labels == runs[2].labels
        assert runs[0].certificate == runs[1].certificate == runs[2].certificate


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"time_limit": 0.3}, {"work_limit": 0}, {"work_limit": 0.3}])
def test_a_limit_leaves_a_fair_clustering_and_a_checkable_bound(limit):
    instance = fairopt.generate("random", n=80)
    result = fairopt.solve(instance, **limit)
    verdict = fairopt.verify(instance, result.certificate)
    assert (result.status, result.imbalance, verdict.optimal) == ("feasible", 0, False)
    assert verdict.lower_bound == result.lower_bound < result.cost


@pytest.mark.parametrize("backend", [oracle.BACKENDS[0], "cp-sat"])
@pytest.mark.long
def test_a_stopped_ilp_is_not_called_optimal(backend):
    result = fairopt.solve(fairopt.generate("random", n=40), method="ilp", backend=backend, time_limit=2)
    assert (result.status, result.imbalance) == ("feasible", 0)


@pytest.mark.parametrize(("method", "n"), [("subsets", 22), ("ilp", 202)])
def test_limits_name_the_method_to_use(method, n):
    with refuses(InputError, match="--method exact"):
        fairopt.solve(Instance(np.ones((n, n))), method=method)


@pytest.mark.parametrize(
    ("graph", "optimum"),
    [
        ("reuters_theta0.25", 1075),
        ("reuters_theta0.5", 1483),
        ("reuters_theta0.75", 974),
        ("victorian_theta0.25", 4083),
        ("victorian_theta0.5", 6250),
        ("victorian_theta0.75", 4651),
    ],
)
@pytest.mark.long
def test_the_papers_graphs(data, graph, optimum):
    assert proved(fairopt.read(data / f"paper-graphs/{graph}_colors0-1.json"), fairness="1/2") == optimum


@pytest.mark.parametrize(("folder", "count"), [("pace2021", 23), ("cplib", 8)])
@pytest.mark.long
def test_published_optima(data, folder, count):
    rows = [
        row
        for row in csv.DictReader((data / folder / "optima.csv").read_text(encoding="utf-8").splitlines())
        if row["optimum"]
    ]
    rows = [row for row in rows if int(row["vertices"]) <= 101 and not row["file"].startswith(("ce50", "corr40"))]
    assert len(rows) == count
    for row in rows:
        assert proved(fairopt.read(data / folder / row["file"]), fairness="none") == int(row["optimum"]), row["file"]


@pytest.mark.long
def test_unequal_groups(data):
    networks = data / "networks"
    lazega = fairopt.read(networks / "lazega.edges.csv", colors=networks / "lazega.nodes.csv", color_column="Practice")
    assert proved(lazega, fairness="3/5") == 101
    assert proved(fairopt.read(networks / "polbooks.gml")) == 443


@pytest.mark.parametrize("name", ["bank", "census", "diabetes"])
@pytest.mark.long
def test_overlapping_groups(data, name):
    instance = fairopt.read(next(data.glob(f"paper-graphs/{name}_*.json")))
    result = fairopt.solve(instance, fairness="proportional:0.2", work_limit=1)
    assert instance.overlapping
    assert fairopt.verify(instance, result.certificate).cost == result.cost


@pytest.mark.parametrize("weight", [1, 7])
def test_a_bound_that_parity_alone_gives_is_certified(weight):
    weights = np.full((4, 4), weight)
    weights[0, 1] = weights[1, 0] = -weight
    assert proved(Instance(weights, colors="abab")) == weight


@pytest.mark.parametrize(("graph", "cap", "optimum"), [("reuters_theta0.25", "0.8", 810)])
@pytest.mark.long
def test_large_clusters_under_a_loose_cap(data, graph, cap, optimum):
    assert proved(fairopt.read(data / f"paper-graphs/{graph}_colors0-1.json"), fairness=cap) == optimum


def test_a_step_that_outlasts_ctrl_c_still_leaves_a_certified_bound(monkeypatch):
    from fairopt.exact.pairs.shard import Shard

    harness.plugin("branch_and_cut")
    renew, calls, stuck, is_over = Shard.renew, [], threading.Event(), threading.Event()

    def slowly(*arguments):
        calls.append(None)
        if len(calls) == 6:
            stuck.set()
            is_over.wait()
        return renew(*arguments)

    def interrupt(_):
        if stuck.is_set():
            stuck.clear()
            raise KeyboardInterrupt

    monkeypatch.setattr(Shard, "renew", slowly)
    monkeypatch.setattr("fairopt.runtime.watch.GRACE_SECONDS", 0.1)
    instance = fairopt.generate("random", n=60)
    with pytest.raises(fairopt.Interrupted) as caught:
        fairopt.solve(instance, time_limit=600, progress=interrupt)
    is_over.set()
    result = caught.value.result
    assert result.certified
    assert fairopt.verify(instance, result.certificate).lower_bound == result.lower_bound > 0


@pytest.mark.long
def test_the_methods_for_a_large_lp_prove_the_same_optima_on_any_number_of_threads(tune):
    tune(large_above=5)
    for seed in range(21):
        instance, spec, _ = oracle.random_case(seed, [13, 15])
        one, two, three = (fairopt.solve(instance, fairness=spec, threads=threads) for threads in (1, 2, 3))
        best = fairopt.solve(instance, fairness=spec, method="subsets").cost
        assert one.certificate == two.certificate
        for result in (two, three):
            assert result.cost == fairopt.verify(instance, result.certificate).lower_bound == best


def test_more_threads_prove_the_same_optimum_and_repeat_their_result(monkeypatch):
    monkeypatch.setattr("fairopt.exact.scheduling.policy.most_cores", lambda _: 9)
    instance = fairopt.generate("random", n=26, seed=3)
    two, five, again = (fairopt.solve(instance, fairness="0.6", threads=threads) for threads in (2, 5, 5))
    assert five.labels == again.labels
    assert fairopt.verify(instance, five.certificate).lower_bound == five.cost == two.cost


@pytest.mark.long
def test_a_dense_weighted_instance_that_its_library_lists_as_open(data):
    assert proved(fairopt.read(data / "cplib-open/ce70-30.txt"), fairness="none") == 596


@pytest.mark.long
def test_turns_in_parts_give_one_proof_on_one_thread_or_two(monkeypatch):
    monkeypatch.setattr(
        "fairopt.exact.scheduling.policy.split_turn", lambda work, _, tasks: [work // 2] * min(tasks, 3)
    )
    instance = fairopt.generate("random", n=30, seed=1)
    one, two = (fairopt.solve(instance, fairness="0.6", threads=threads) for threads in (1, 2))
    assert one.certificate == two.certificate
    assert fairopt.verify(instance, two.certificate).optimal


def test_the_search_gets_the_cores_while_a_year_group_is_far_from_a_proof(tune, caplog, tmp_path):
    year = year_case(tmp_path, 120, 3)
    harness.plugin("annealing")
    harness.plugin("branch_and_cut")
    tune(trial=100_000_000)
    with caplog.at_level("INFO", logger="fairopt.engine"):
        result = fairopt.solve(year.instance, fairness="none", work_limit=2.5, log=True, **year.rules)
    (share,) = re.findall(r"annealing +[\d.]+ +(\d+)%", caplog.text)
    assert int(share) > 50
    assert result.certified and result.lower_bound > 0
