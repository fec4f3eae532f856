from fractions import Fraction as F

import numpy as np
import pytest

import fairopt
from fairopt import InfeasibleError, InputError, Instance
from fairopt.exact.parity import CostGrid
from fairopt.problem import measures
from fairopt.problem.problem import Problem
from tests import oracle
from tests.wording import refuses


def people(colors):
    return Instance(np.ones((len(colors), len(colors))), colors=colors)


@pytest.mark.parametrize(
    ("spec", "lower", "upper"),
    [
        (None, (0, 0), (F(1, 2), F(1, 2))),
        ("0.6", (0, 0), (F(3, 5), F(3, 5))),
        (" 60 % ", (0, 0), (F(3, 5), F(3, 5))),
        (1 / 3, (0, 0), (F(1, 3), F(1, 3))),
        ("Equal", (F(1, 2), F(1, 2)), (F(1, 2), F(1, 2))),
        ("proportional", (F(2, 5), F(3, 5)), (F(2, 5), F(3, 5))),
        ("proportional:0.2", (F(8, 25), F(12, 25)), (F(12, 25), F(18, 25))),
        ("F=0.4..0.6,M=..0.7", (F(2, 5), 0), (F(3, 5), F(7, 10))),
        ("m = 1/3.., f=40%", (F(2, 5), F(1, 3)), (F(2, 5), 1)),
        ("none", (0, 0), (1, 1)),
    ],
)
def test_rules_are_exact_fractions(spec, lower, upper):
    rule = Problem.of(people("FFMMM"), spec).fairness
    assert (rule.lower, rule.upper) == (lower, upper)


@pytest.mark.parametrize(
    "spec",
    [
        "",
        "0",
        "2",
        "60",
        "-1",
        "1/0",
        "nan",
        "1e9999",
        "fair",
        "proportional:",
        "X=..1",
        "F=0.7..0.2",
        "F=..",
        "F=",
        "F=..1,F=..1",
        "F=0...5",
    ],
)
def test_bad_rules(spec):
    with pytest.raises(InputError):
        Problem.of(people("FFMMM"), spec)


def test_a_rule_needs_colors():
    assert Problem.of(Instance([[0]])).fairness.spec == "none"
    with refuses(InputError, match="--colors"):
        Problem.of(Instance([[0]]), "1/2")


def test_infeasible_gives_the_counts_and_a_cap_that_works():
    with refuses(InfeasibleError, match=r"F: 2, M: 3.*--fairness 3/5"):
        fairopt.solve(people("FFMMM"))
    assert fairopt.solve(people("FFMMM"), fairness="3/5").status == "optimal"


def test_coprime_counts_allow_one_cluster():
    instance = Instance(-np.ones((7, 7)), colors="FFFMMMM")
    result = fairopt.solve(instance, fairness="proportional")
    assert (result.status, result.cost) == ("optimal", 21)
    assert "only one cluster" in result.notes[0]
    assert "proportional:0.2" in result.notes[0]
    assert fairopt.verify(instance, result.certificate).optimal


def test_measures_match_their_definitions():
    for seed in range(70):
        instance, spec, ranges = oracle.random_case(seed, [1, 2, 6, 9])
        labels = measures.canonical(np.random.default_rng(seed).integers(1 + seed % 3, size=instance.n))
        assert measures.cost(instance, labels) == oracle.cost_of(instance, labels)
        assert Problem.of(instance, spec).allows(labels) == oracle.fair_labels(instance, ranges, labels)
    instance = people("FFFMMM")
    assert Problem.of(instance, "1/2").imbalance(np.array([0, 0, 0, 0, 1, 1])) == 2 / 6
    assert measures.error(instance, 3) == 3 / 15


def test_every_fair_cost_is_on_the_grid():
    coarse = 0
    for seed in range(140):
        instance, spec, ranges = oracle.random_case(seed, [4, 6])
        grid = CostGrid.of(Problem.of(instance, spec))
        costs = {
            oracle.cost_of(instance, oracle.labels_of(parts, instance.n))
            for parts in oracle.fair_partitions(instance, ranges)
        }
        assert all(grid.round_up(8 * cost - 3, 8) == grid.round_up(cost) == cost for cost in costs)
        coarse += grid.step > 1
    assert coarse > 20


@pytest.mark.parametrize(
    "arguments",
    [
        {"weights": [[0, 1], [-1, 0]]},
        {"weights": [[0, 0.5], [0.5, 0]]},
        {"weights": [[0, np.nan], [np.nan, 0]]},
        {"weights": [[0, 10**10], [10**10, 0]]},
        {"weights": [[0, 1], [1]]},
        {"weights": np.zeros((0, 0))},
        {"weights": np.zeros((2, 2)), "ids": [1, "1"]},
        {"weights": np.zeros((2, 2)), "colors": ["a"]},
        {"weights": np.zeros((2, 2)), "colors": ["a", None]},
    ],
)
def test_bad_instances(arguments):
    with pytest.raises(InputError):
        Instance(**arguments)


@pytest.mark.parametrize("family", ["planted", "embedding", "random"])
def test_generators_are_seeded(family):
    first, again, other = (fairopt.generate(family, n=30, colors=3, seed=seed) for seed in (1, 1, 2))
    assert first.fingerprint == again.fingerprint != other.fingerprint
    assert first.unweighted
    assert set(first.group_counts.values()) == {10}


def test_generator_parameters_have_their_effect():
    clean = fairopt.generate("planted", n=200, clusters=2, noise=0, bias=1)
    noisy = fairopt.generate("planted", n=200, clusters=2, noise=0.2, bias=1)
    assert measures.cost(clean, clean.kinds) == 0
    assert measures.cost(noisy, noisy.kinds) == pytest.approx(0.2 * 19900, rel=0.05)
    assert fairopt.generate("embedding", n=100, theta=0.25).positive_pairs == 1237
