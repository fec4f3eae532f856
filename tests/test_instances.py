"""Each stored instance makes the point that docs/examples.md claims for it."""

import re

import numpy as np
import pytest

import fairopt
from fairopt.auditing.hunt.choices import FINE, Fairlets, Reduction
from fairopt.auditing.hunt.judging import judge
from fairopt.auditing.hunt.small import color_counts, colored_graphs
from fairopt.exact.textbook.ilp import textbook_model
from fairopt.models.backends import solve_here
from fairopt.problem.problem import Problem
from tests import oracle

README = (oracle.ROOT / "docs/examples.md").read_text(encoding="utf-8")
WORST = re.findall(
    r"^\| `(worst/\S+)` \| `(\S+)` \| `(\S+)` \| ([\d.]+) \| (\d+) \| ([\d.]+) \|$", README, re.MULTILINE
)

BLOWUPS = re.findall(
    r"^\| `(worst/\S+)` \| `(\S+)` \| `(\S+)` \| (\d+) \| ([\d.]+) \| (\D.+|.+ to .+) \|$", README, re.MULTILINE
)


def read(name):
    return fairopt.read(oracle.INSTANCES / f"{name}.json")


@pytest.mark.parametrize(
    ("name", "free", "fair"),
    [
        ("fairness-matters", 2, 10),
        ("odd-cycle", 1, 1),
        ("lp-gap", 3, 3),
        ("appendix", 5, 5),
        ("two-triangles", 0, 0),
        ("wrong-fairlets", 6, 6),
    ],
)
def test_optima(name, free, fair):
    instance = read(name)
    assert oracle.optimum(instance, {}) == free
    assert oracle.optimum(instance, dict.fromkeys(instance.groups, (0, 0.5))) == fairopt.solve(instance).cost == fair


def test_the_teaching_points():
    assert ["a", "b", "c"] in map(sorted, fairopt.solve(read("odd-cycle"), method="fairlets").fairlets.parts)
    relaxation = textbook_model(Problem.of(read("lp-gap"), "1/2")).relaxed()
    assert solve_here(relaxation, "highs").bound == pytest.approx(2.5)
    with pytest.raises(fairopt.InfeasibleError, match="3/5"):
        fairopt.solve(read("no-fair-clustering"))
    assert oracle.optimum(read("no-fair-clustering"), {}) == 1
    assert fairopt.solve(read("wrong-fairlets"), method="fairlets", reduced="exact").cost == 10
    far = read("far-from-optimal")
    free, fair = (fairopt.solve(far, fairness=rule, method="subsets").cost for rule in ("none", "1/2"))
    algorithm = fairopt.solve(far, method="fairlets").cost
    assert f"it costs {algorithm} | {free} | {fair} |" in README
    assert algorithm >= 2 * fair


def test_every_worst_instance_is_listed():
    assert {name for name, *_ in WORST + BLOWUPS} == {
        f"worst/{path.name}" for path in (oracle.INSTANCES / "worst").iterdir()
    }


@pytest.mark.parametrize(("name", "rule", "pipeline", "cost", "optimum", "ratio"), WORST)
def test_worst_ratios(name, rule, pipeline, cost, optimum, ratio):
    instance = fairopt.read(oracle.INSTANCES / name)
    found = judge(instance, fairness=rule, pipeline=pipeline)
    assert (found.cost, found.ratio) == pytest.approx((float(cost), float(ratio)), abs=0.006)
    assert found.optimum == fairopt.solve(instance, fairness=rule).cost == int(optimum)
    (row,) = fairopt.audit(replay=oracle.INSTANCES / name).rows
    assert (row["holds"], row["fairness"], row["pipeline"], row["ratio_low"]) == (True, rule, pipeline, None)
    assert row["ratio"] == pytest.approx(float(ratio), abs=0.006)
    assert (instance.fairness, instance.notes) == (None, ())  # as a graph, it is what it always was


@pytest.mark.parametrize(("name", "rule", "pipeline", "optimum", "ratio", "basis"), BLOWUPS)
@pytest.mark.long
def test_worst_blowups(name, rule, pipeline, optimum, ratio, basis):
    (row,) = fairopt.audit(replay=oracle.INSTANCES / name, work_limit=100).rows
    assert (row["holds"], row["fairness"], row["pipeline"], row["optimum"]) == (True, rule, pipeline, int(optimum))
    assert (row["ratio_low"] is None) == (basis == "exact")
    low, high = map(float, basis.split(" to ") if " to " in basis else (ratio, ratio))
    assert (row["ratio_low"] or row["ratio"]) - 1e-3 <= high and low <= (row["ratio_high"] or row["ratio"]) + 1e-3


@pytest.mark.long
def test_the_hunt_finds_the_ties_of_a_blowup_again():
    found = judge(fairopt.read(oracle.INSTANCES / "worst/two-factor-lp-1-2-n56-c3.json"))
    assert found.ratio == pytest.approx(6.961, abs=0.003)


def test_the_exhaustive_search_meets_every_graph_once():
    assert [len(list(colored_graphs((1,) * n))) for n in (3, 4, 5, 6)] == [4, 11, 34, 156]  # the unlabelled graphs
    assert len(list(color_counts(6, 6))) == 11


@pytest.mark.parametrize(("spec", "colors"), [("1/2", 2), ("1/2", 3), ("equal", 3), ("1/3", 4)])
def test_no_real_run_is_worse_than_the_worst_tie_break(spec, colors):
    for seed in range(12):
        instance = fairopt.generate("random", n=6, colors=colors, seed=seed)
        worst = judge(instance, fairness=spec, pipeline="exact").cost
        shuffled = instance.subset(np.random.default_rng(seed).permutation(6))
        assert fairopt.solve(shuffled, fairness=spec, method="fairlets", reduced="exact").cost <= worst


@pytest.mark.parametrize("pipeline", ["lp", "pivot"])
def test_the_exact_expectation_matches_a_mean_over_seeds(pipeline):
    instance = fairopt.generate("random", n=15, colors=3, seed=3)  # fairlets of three leave no tied majority
    (row,) = fairopt.audit(instance, fairness="equal", pipelines=pipeline, runs=3000).rows
    parts = fairopt.solve(instance, fairness="equal", method="fairlets").fairlets.parts
    reduction = Reduction(instance, Fairlets([np.array(part, dtype=int) for part in parts]), pipeline)
    (choices,) = reduction.tied_choices(lp_ties=False, is_small=True)
    assert reduction.cost(choices, FINE, None) == (pytest.approx(row["cost"], abs=0.2), None)
    assert row["worst_cost"] > row["cost"]


def test_the_adversarial_search_is_seeded_and_climbs():
    short, again, longer = (fairopt.worst_case(8, pipeline="exact", steps=steps, seed=1) for steps in (10, 10, 150))
    assert short.instance.fingerprint == again.instance.fingerprint
    assert longer.ratio >= max(short.ratio, 1.4)
