"""The squares of the pair relaxation."""

import numpy as np
import pytest

from fairopt import Instance
from fairopt.exact.fixings import Fixings
from fairopt.exact.pairs.relaxation import PairLP, Warm
from fairopt.exact.pairs.rows import Rows
from fairopt.problem.problem import Problem
from fairopt.runtime.watch import Watch
from tests.exact.harness import plugin, steps_of_checked_proofs


@pytest.mark.parametrize("weight", [1, 10**8])
def test_alone_they_reach_the_semidefinite_bound_of_a_star(weight):
    """With four leaves that must not meet, each is half with the center: 4·(1/2)² = 1."""
    weights = np.full((5, 5), -4)
    weights[0] = weights[:, 0] = 1
    instance = Instance(weights * weight)
    warm = Warm.cold(instance, Rows.of([]))._replace(factor=np.zeros((0, 5), dtype=np.float32))
    lp = PairLP(Problem.of(instance, "none"), Fixings.none(5), warm)
    for _ in range(60):
        mean = lp.iterate(0.3 / weight, 16, Watch().flag)
    assert lp.bound(mean.y).value == pytest.approx(2 * weight, rel=0.01)


def test_a_tree_with_them_matches_the_recursion(tune):
    plugin("branch_and_cut")
    tune(large_above=0, most_shards=1, squares_together=-1, squares_gap=0, star_patience=0)
    steps = steps_of_checked_proofs("sweeps", range(1400, 1421), sizes=[7, 9])
    assert sum("square" in step for step in steps) > 5


@pytest.mark.parametrize("lacking", [{"large_above": 300}, {"squares_together": 1}, {"squares_gap": 10**12}])
def test_they_wait_for_a_large_lp_with_few_clusters_and_a_wide_gap(tune, lacking):
    plugin("branch_and_cut")
    tune(**{"large_above": 0, "squares_together": -1, "squares_gap": 0, "star_patience": 0} | lacking)
    assert not any("square" in step for step in steps_of_checked_proofs("sweeps", range(1400, 1407), sizes=[7, 9]))
