"""The three later algorithms, against enumeration and a second back end."""

from fractions import Fraction
from itertools import combinations, permutations

import numpy as np
import pytest

import fairopt
from fairopt import InputError, Instance
from fairopt.approximations import closest_fair, fair_lp, match_one_color
from fairopt.approximations.algorithm import Job, Prepared
from fairopt.exact.textbook.ilp import textbook_model
from fairopt.models.backends import solve_here
from fairopt.problem.problem import Problem
from fairopt.runtime.watch import Watch
from tests import oracle


def changed_pairs(one, other):
    return sum((one[u] == one[v]) != (other[u] == other[v]) for u, v in combinations(range(len(one)), 2))


def closest(instance, ranges, start):
    return min(changed_pairs(start, oracle.labels_of(p, instance.n)) for p in oracle.fair_partitions(instance, ranges))


@pytest.mark.parametrize(("colors", "gamma"), [(2, 1), (4, 9)])
def test_balancing_is_the_closest_for_two_colors_and_near_it_for_four(colors, gamma):
    instance = Instance(np.ones((8, 8)), colors=np.arange(8) % colors)
    ranges = dict.fromkeys(instance.groups, (0, Fraction(1, colors)))
    fair = [oracle.labels_of(parts, 8) for parts in oracle.fair_partitions(instance, ranges)]
    for seed in range(150):
        start = np.random.default_rng(seed).integers(1 + seed % 6, size=8)
        labels = closest_fair.balanced(start, instance.kinds)
        assert oracle.fair_labels(instance, ranges, labels)
        assert changed_pairs(start, labels) <= gamma * min(changed_pairs(start, other) for other in fair), seed


def test_a_start_gets_the_least_change_under_any_rule():
    for seed in range(42):
        instance, spec, ranges = oracle.random_case(seed, [4, 6])
        start = np.random.default_rng(seed).integers(3, size=instance.n)
        result = fairopt.solve(instance, fairness=spec, method="closest-fair", start=start)
        least = closest(instance, ranges, start)
        assert changed_pairs(start, result.labels) == least, seed
        assert f"{least} pair(s) changed from the start, and no fair clustering is closer" in result.notes


@pytest.mark.parametrize("colors", ["aaabbb", "abbabb", "abcccc"])
def test_the_matching_is_the_lightest_by_every_route(colors):
    for seed in range(5):
        instance = Instance(fairopt.generate("random", n=6, seed=seed).weights, colors=colors)
        rows, problem = (instance.weights > 0) | np.eye(6, dtype=bool), Problem.of(instance, "proportional")
        leaders, least = [v for v in range(6) if colors[v] == "a"], 0
        for color in set(colors) - {"a"}:
            others = [v for v in range(6) if colors[v] == color]
            least += min(sum((rows[u] != rows[v]).sum() for u, v in zip(leaders * 6, p)) for p in permutations(others))
        assert match_one_color.matching(Job(problem, Watch()))[1] == least
        assert solve_here(match_one_color.formulation(instance).model, "scip").bound == least
        assert fairopt.solve(instance, fairness="proportional", method="match-one-color").status == "feasible"


def test_the_fair_lp_has_the_value_that_highs_finds():
    for seed in range(8):
        instance = fairopt.generate("planted", n=12, colors=2 + seed % 2, noise=0.2, bias=0.8, seed=seed)
        problem = Problem.of(instance, ["1/2", "3/5"][seed // 4])
        together, is_solved = fair_lp.solve_lp(problem, Watch())
        value = instance.positive_weight - (together * instance.weights).sum() / 2
        exact = solve_here(textbook_model(problem).relaxed(), "highs").bound
        assert (is_solved, value) == (True, pytest.approx(exact, rel=3e-3))


def test_fair_lp_keeps_its_own_promise_and_says_what_it_breaks():
    statuses = set()
    for seed in range(28):
        instance, spec, ranges = oracle.random_case(seed // 2 * 7 + seed % 2, [6, 8, 10])
        result = fairopt.solve(instance, fairness=spec, method="fair-lp", work_limit=2)
        parts = [[instance.positions[v] for v in ids] for ids in result.clusters]
        widened = {group: (0, cap * Fraction(101, 100)) for group, (_, cap) in ranges.items()}
        assert all(oracle.fair_set(instance, widened, part) for part in parts if len(part) > 1)
        assert result.to_dict()["exempt"] == sum(len(part) == 1 for part in parts) / instance.n
        assert (result.status == "unfair") != oracle.fair_labels(instance, ranges, result.labels)
        statuses.add(result.status)
    assert statuses == {"unfair", "feasible"}


def test_fair_lp_recovers_fair_cliques_on_any_route(tmp_path):
    instance = fairopt.generate("planted", n=8, noise=0, clusters=1)
    cliques = Instance(np.kron(2 * np.eye(2) - 1, np.ones((4, 4))), colors=instance.colors)
    assert [fairopt.solve(cliques, method="fair-lp", backend=name).cost for name in (None, "highs")] == [0, 0]
    assert fairopt.export_model(cliques, tmp_path / "m.lp", model="fair-lp") == 12
    fairopt.export_model(cliques, tmp_path / "m.lp", model="match-one-color")
    assert "follows_1:" in (tmp_path / "m.lp").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("method", "reduced", "colors", "spec", "scale", "factor"),
    [
        ("closest-fair", "exact", 2, "1/2", 1, 3),
        ("closest-fair", "pivot", 2, "equal", 1, 7),
        ("closest-fair", "exact", 4, "equal", 1, 19),
        ("match-one-color", "pivot", 2, "1/2", 1, 15),
        *(
            (method, *case, None)
            for method in ("closest-fair", "match-one-color")
            for case in (("local", 2, "1/2", 1), ("exact", 2, "0.6", 1), ("exact", 4, "1/2", 1), ("exact", 2, "1/2", 3))
        ),
        ("match-one-color", "exact", 4, "equal", 1, None),
    ],
)
def test_a_factor_is_claimed_only_under_its_premises(method, reduced, colors, spec, scale, factor):
    plain = fairopt.generate("random", n=8, colors=colors)
    instance = Instance(plain.weights * np.where(np.add.outer(range(8), range(8)) == 1, scale, 1), colors=plain.colors)
    assert fairopt.solve(instance, fairness=spec, method=method, reduced=reduced).to_dict()["guarantee"] == factor


@pytest.mark.parametrize(
    ("method", "colors", "options"),
    [
        ("match-one-color", "aabbb", {"fairness": "0.6"}),
        ("closest-fair", "abcabc", {}),
        ("fair-lp", "abcabc", {"fairness": "a=0.2..0.9"}),
        ("fair-lp", "abab", {"reduced": "lp"}),
        ("closest-fair", "abab", {"size": 2}),
    ],
)
def test_what_an_algorithm_cannot_serve_it_refuses(method, colors, options):
    with pytest.raises(InputError):
        fairopt.solve(Instance(np.ones((len(colors),) * 2), colors=colors), method=method, **options)


def test_the_audit_holds_each_to_its_own_promise(monkeypatch):
    grid = {"families": "planted", "sizes": [8], "colors": [2], "fairness": "1/2", "count": 2}
    names = ["match-one-color+exact", "closest-fair+pivot", "fair-lp"]
    audit = fairopt.audit(pipelines=names, **grid)
    assert audit.holds
    assert [(g["pipeline"], g["derived_bound"]) for g in audit.summary["pipelines"]] == list(zip(names, [7, 7, None]))
    assert any(row["ratio"] < 1 and row["exempt"] for row in audit.rows if row["pipeline"] == "fair-lp")

    monkeypatch.setattr(fair_lp, "prepare", lambda job: Prepared(lambda _: job.instance.kinds, None))
    monkeypatch.setattr(match_one_color, "prepare", lambda job: Prepared(lambda _: np.zeros(8, dtype=int), 1.0))
    failed = {row["pipeline"] for row in fairopt.audit(pipelines=names, **grid).rows if not row["holds"]}
    assert failed == {"match-one-color+exact", "fair-lp"}


def test_a_point_that_a_back_end_did_not_prove_optimal_gets_a_note(monkeypatch):
    def cut_short(model, *_):
        return solve_here(model, "highs")._replace(optimal=False)

    monkeypatch.setattr(fair_lp, "solve_program", cut_short)
    result = fairopt.solve(fairopt.generate("planted", n=8), method="fair-lp", backend="highs")
    assert "cut short" in result.notes[0]


@pytest.mark.parametrize(("start", "changed"), [(["ab", "cd"], 1), (["abcd"], 3)])
def test_with_no_similar_pair_min_similar_asks_nothing_of_the_least_change(start, changed):
    strangers, rules = fairopt.Instance(-np.ones((4, 4)), ids="abcd"), {"min_similar": 1, "apart": [["a", "b"]]}
    result = fairopt.solve(strangers, method="closest-fair", start=[*map(list, start)], **rules)
    assert f"{changed} pair(s) changed from the start, and no fair clustering is closer" in result.notes
