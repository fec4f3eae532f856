from itertools import combinations, permutations

import numpy as np
import pytest
from scipy.optimize import linprog

import fairopt
from fairopt.fairlets import metric
from fairopt.fairlets.lp_rounding import joining_chance, triangle_lp
from fairopt.fairlets.reduction import expand, reduced_instance
from fairopt.runtime.watch import Watch
from tests import oracle


def test_the_figure_of_the_appendix():
    instance = fairopt.read(oracle.INSTANCES / "appendix.json")
    between = metric.Between.of(
        instance, [np.array([instance.positions[v] for v in part]) for part in ("cd", "ab", "efg")]
    )
    assert (between.negative.diagonal() // 2).tolist() == [1, 0, 2]  # the caption's 1 for the third is a slip
    assert reduced_instance(between).weights[np.triu_indices(3, 1)].tolist() == [3, 3, -4]  # the 3 : 3 tie is positive
    assert metric.fcost(between) == (3, 6)


def test_net_weights_give_the_true_cost_less_fcost():
    for seed in range(20):
        instance, rng = fairopt.generate("random", n=13, seed=seed), np.random.default_rng(seed)
        parts, labels = np.split(rng.permutation(13), [2, 4, 7, 9, 11]), rng.integers(3, size=6)
        between = metric.Between.of(instance, parts)
        reduced_cost = oracle.cost_of(reduced_instance(between, "net"), labels)
        assert oracle.cost_of(instance, expand(parts, labels)) == reduced_cost + metric.fcost(between).total


def test_the_lazy_lp_matches_the_full_one():
    for seed in range(40):
        n = 3 + seed % 16
        signs = fairopt.generate("random", n=n, theta=0.25 + seed / 80, seed=seed)
        column = {pair: j for j, pair in enumerate(combinations(range(n), 2))}
        rows = np.zeros((n * (n - 1) * (n - 2), len(column)))
        for row, (u, v, w) in zip(rows, permutations(range(n), 3)):
            row[[column[min(a, b), max(a, b)] for a, b in ((u, w), (u, v), (v, w))]] = 1, -1, -1
        weights = signs.weights[np.triu_indices(n, 1)]
        best = linprog(weights, rows, np.zeros(len(rows)), bounds=(0, 1)).fun + (weights < 0).sum()
        lp = triangle_lp(signs, Watch())
        distance = lp.distance[np.triu_indices(n, 1)]
        assert (rows @ distance <= 1e-9).all()
        assert lp.bound - 1e-6 <= best == pytest.approx(weights @ distance + (weights < 0).sum(), rel=2e-5, abs=1e-7)


def test_the_rounding_function():
    signs = np.array([[0, 1], [1, 0]])
    chances = [joining_chance(signs, np.full((2, 2), x))[0, 1] for x in (0.1, 0.19, 0.34975, 0.5095, 0.9)]
    assert chances == pytest.approx([1, 1, 0.75, 0, 0])
    assert joining_chance(-signs, np.full((2, 2), 0.3))[0, 1] == pytest.approx(0.7)


@pytest.mark.parametrize(
    ("colors", "spec", "decomposition", "reduced", "guarantee"),
    [
        (2, "1/2", None, None, 255.75),
        (3, "1/2", None, "exact", 49),
        (3, "1/2", None, "pivot", 361.5),
        (3, "1/2", None, "local", None),
        (3, "equal", None, "lp", 20.48 * 9 + 4.12),
        (4, "1/4", None, "exact", 1 + 8 * 16),
        (2, "1/2", "matching", "lp", 20.48 * 4 + 4.12),
        (3, "1/2", "matching", "lp", None),
        (3, "1/2", "repeated-matching", "lp", None),
        (4, "1/3", "partition", "exact", 1 + 2 * 20),
        (4, "1/3", "flow", "lp", None),
        (2, "0.6", None, "lp", None),
        (3, "proportional:0.2", None, "lp", None),
    ],
)
def test_each_pipeline_carries_its_own_guarantee(colors, spec, decomposition, reduced, guarantee):
    instance = fairopt.generate("planted", n=12, colors=colors, noise=0.25, seed=1)
    result = fairopt.solve(instance, fairness=spec, method="fairlets", decomposition=decomposition, reduced=reduced)
    assert result.guarantee == (guarantee and pytest.approx(guarantee))
    assert (result.status, result.lower_bound) == ("feasible", None)
    assert result.cost >= max(result.fairlets.fcost, fairopt.solve(instance, fairness=spec, method="subsets").cost)


def test_weights_void_the_guarantee():
    instance = fairopt.generate("planted", n=8)
    assert (
        fairopt.solve(fairopt.Instance(3 * instance.weights, colors=instance.colors), method="fairlets").guarantee
        is None
    )


PAPER = {  # Local's Error and Imbalance, and the Error of Match + Local
    "reuters_theta0.25": (0.096, 0.64, 0.230),
    "reuters_theta0.5": (0.181, 0.50, 0.350),
    "reuters_theta0.75": (0.188, 0.15, 0.199),
    "victorian_theta0.25": (0.109, 0.53, 0.212),
    "victorian_theta0.5": (0.183, 0.31, 0.348),
    "victorian_theta0.75": (0.203, 0.12, 0.237),
}


def compared(path):
    return {row["method"]: row for row in fairopt.compare(fairopt.read(path), time_limit=0)}


@pytest.mark.parametrize("graph", PAPER)
def test_the_papers_first_table(data, graph):
    rows, (error, imbalance, fair_error) = compared(data / f"paper-graphs/{graph}_colors0-1.json"), PAPER[graph]
    assert rows["Local"]["error"] == pytest.approx(error, abs=0.003)
    assert rows["Local"]["imbalance_half"] == pytest.approx(imbalance, abs=0.03)
    assert rows["Match + Local"]["error"] <= fair_error + 0.005
    assert rows["Match + Local"]["imbalance_half"] == 0


@pytest.mark.parametrize(("theta", "error"), [(0.25, 0.244), (0.5, 0.336), (0.75, 0.227)])
@pytest.mark.long
def test_the_papers_four_colors(data, theta, error):
    row = compared(data / f"paper-graphs/reuters_theta{theta}_colors0-3_samp0.json")["Rep. Match + Local"]
    assert row["error"] <= error + 0.01
    assert row["imbalance_equal"] == 0
