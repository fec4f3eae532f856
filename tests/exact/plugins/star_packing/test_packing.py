import numpy as np
import pytest

import fairopt
from tests import oracle
from tests.exact.harness import PLUGINS, plugin, without


@pytest.mark.long
def test_too_large_for_an_lp_still_gives_a_clustering_and_a_bound():
    instance = fairopt.generate("planted", n=2100, clusters=4, bias=0)
    result = fairopt.solve(instance, work_limit=3)
    assert 0 < fairopt.verify(instance, result.certificate).lower_bound == result.lower_bound < result.cost
    assert result.cost < fairopt.solve(instance, method="single").cost
    assert "no account of the rules" in result.notes[0]


def test_a_packing_of_stars_is_a_certified_bound(monkeypatch, tune, impatient_search):
    plugin("annealing")
    without(monkeypatch, *PLUGINS.keys() - {"star_packing", "annealing"})
    tune(packing_above=0)
    bounds = optima = 0
    for seed in range(70):
        instance, spec, _ = oracle.random_case(seed, [6, 9, 12])
        result, best = (fairopt.solve(instance, fairness=spec, method=method) for method in ("exact", "subsets"))
        assert fairopt.verify(instance, result.certificate).lower_bound == result.lower_bound <= best.cost
        bounds, optima = bounds + result.lower_bound / (best.cost or 1), optima + 1
    assert bounds > optima / 3
    sparse = fairopt.generate("random", n=200, colors=0, theta=0.1)
    result = fairopt.solve(sparse)
    assert max(step.get("leaves", 0) for step in result.certificate["steps"]) > 2
    assert fairopt.verify(sparse, result.certificate).lower_bound > 0.6 * result.cost


def test_beside_the_packing_a_cheap_single_cluster_is_no_answer_where_it_breaks_a_rule(tune):
    tune(packing_above=0)
    result = fairopt.solve(fairopt.Instance(np.ones((8, 8))), size=4)
    assert fairopt.verify(result).lower_bound == result.cost == 16
