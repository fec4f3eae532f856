import pytest

from fairopt.exact.textbook.ilp import textbook_model
from fairopt.models.backends import solve_here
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
