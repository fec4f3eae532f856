import numpy as np
import pytest

import fairopt
from fairopt.exact.textbook.ilp import textbook_model
from fairopt.models.backends import solve_here
from fairopt.models.matrix_form import Outcome
from fairopt.problem.problem import Problem
from tests import oracle


@pytest.mark.parametrize("backend", oracle.BACKENDS)
def test_textbook_model_matches_enumeration(backend, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for seed in range(70):
        instance, spec, ranges = oracle.random_case(seed, [2, 3, 4, 5, 6, 6, 7, 7])
        if instance.n > 1 and instance.total_weight < 10**6:
            model = textbook_model(Problem.of(instance, spec))
            solution = solve_here(model, backend)
            assert solution.optimal
            assert round(model.constant + model.cost @ solution.values) == oracle.optimum(instance, ranges), seed


@pytest.mark.parametrize(
    ("outcome", "found_by", "note"),
    [
        (Outcome(bound=1.5), "search", "highs found no clustering"),
        (Outcome(values=np.ones(6), bound=1.5), "search", "the best of highs costs 6"),
        (Outcome(values=np.array([1.0, 0, 0, 0, 0, 1]), bound=2), "highs", ""),
    ],
)
def test_a_result_says_who_found_its_clustering_and_keeps_the_bound(monkeypatch, outcome, found_by, note):
    monkeypatch.setattr("fairopt.exact.textbook.ilp.solve_program", lambda *_: outcome)
    result = fairopt.solve(fairopt.Instance(-np.ones((4, 4)), colors="abab"), method="ilp", backend="highs").to_dict()
    assert (result["backend"], result["found_by"], result["cost"], result["lower_bound"]) == ("highs", found_by, 2, 2)
    assert "".join(result["notes"]).startswith(note)
