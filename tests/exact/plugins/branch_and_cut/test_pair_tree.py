import numpy as np
import pytest

from fairopt import Instance
from tests.exact.harness import branches, grown, ruled_tree, steps_of_checked_proofs


def test_alone_it_matches_the_recursion():
    assert "pair" in branches(steps_of_checked_proofs("sweeps", range(1000, 1070)))


@pytest.mark.long
def test_it_does_so_when_it_branches_early(tune):
    tune(root_patience=1, child_patience=1)
    assert set(branches(steps_of_checked_proofs("sweeps", range(1070, 1140)))) == {"pair"}


def test_it_does_so_on_pdlp():
    assert "rows" in {step["step"] for step in steps_of_checked_proofs("pdlp", range(1000, 1021), heaviest=10**6)}


def test_company_rows_bound_the_root():
    """A star whose leaves all need its center is one cluster."""
    weights = -np.ones((8, 8))
    weights[0, 1:] = weights[1:, 0] = 1
    rules = {"fairness": "none", "min_similar": 1}
    tree, start = ruled_tree(Instance(weights, colors="a" * 8), rules, "sweeps", 0)
    proof = grown(tree, 21, start=start)
    assert (proof["lower_bound"], branches(proof["steps"])) == (21, [])
