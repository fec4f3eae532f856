"""A ratio stands beside its own bound, and no rival hides an algorithm's worst case."""

import re

import pytest

import fairopt
from fairopt import Instance
from fairopt.auditing.report import screen, tables
from tests import oracle

GRID = {"families": "random", "sizes": [6], "colors": [2, 3], "count": 2, "runs": 1}


def test_each_number_of_colors_has_its_own_bounds():
    audit = fairopt.audit(**GRID, pipelines="lp")
    rows = audit.comparison()
    assert {row["rule"]: row["stated_bound"] for row in rows} == {
        "all": None,
        "1/2": 256,
        "1/2, C=2": 256,
        "1/2, C=3": 256,
        "equal": None,
        "equal, C=2": pytest.approx(16.48 * 4),
        "equal, C=3": pytest.approx(16.48 * 9),
    }
    assert tables.field_table(rows).rows[0][4] == "256 (19.67)"  # the weakest, which hold for all
    assert re.findall(r"(C=\d)[^=]*65\.92", screen.brief(audit)) == ["C=2"]
    sharp = {group["fairness"]: group["sharp_bound"] for group in audit.summary["pipelines"]}
    assert (sharp["1/2, C=2"], sharp["1/2, C=3"]) == (8.18, 19.67)  # as in docs/bounds.md


def test_a_bound_does_not_cover_an_instance_that_it_is_not_proved_for():
    plain = fairopt.generate("random", n=6)
    audit = fairopt.audit([plain, Instance(3 * plain.weights + 1, colors=plain.kinds)], pipelines="lp")
    assert [row["stated_bound"] for row in audit.rows] == [256, None]
    (group,) = audit.summary["pipelines"]
    assert (group["stated_bound"], group["derived_bound"], group["proved_gamma"]) == (None, None, None)


def together(instance):
    return [0] * instance.n


@pytest.mark.parametrize("has_common_instances", [True, False])
def test_the_worst_is_of_all_that_an_algorithm_answered(has_common_instances):
    easy, hard = fairopt.generate("random", n=6), fairopt.generate("planted", n=8, seed=1)
    ratios = [
        oracle.cost_of(g, together(g)) / oracle.optimum(g, dict.fromkeys(g.groups, (0, 0.5))) for g in (easy, hard)
    ]
    assert ratios[0] < ratios[1]
    rivals = [lambda g: together(g) if g.n == 6 else None]
    if not has_common_instances:
        rivals.append(lambda g: together(g) if g.n == 8 else None)
    audit = fairopt.audit([easy, hard], algorithms=[together, *rivals])
    own, rival, *_ = audit.comparison()
    assert (own["worst"], rival["worst"]) == (ratios[1], ratios[0])
    assert own["mean"] == (ratios[0] if has_common_instances else None)
    assert f"{ratios[1]:.2f} of 2" in screen.brief(audit)


def test_a_cost_against_an_optimum_of_zero_shows_beside_the_worst():
    perfect = Instance.from_edges([("a", "b"), ("c", "d")], colors=dict(zip("abcd", "FMFM")))
    audit = fairopt.audit([perfect, fairopt.generate("random", n=6)], algorithms=together)
    assert ", ∞ on 1" in tables.field_table(audit.comparison()).markdown()


def test_a_worse_ratio_on_an_unproved_instance_shows_beside_the_worst():
    graphs = [fairopt.generate("random", n=6), fairopt.generate("random", n=8)]
    audit = fairopt.audit(graphs, algorithms=together)
    audit.rows[1].update(status="unproved", ratio_low=7.318, ratio=None)
    assert ", ≥ 7.31 unproved" in audit.table("markdown")
