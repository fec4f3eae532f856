import numpy as np
import pytest
from scipy import optimize, sparse

from fairopt.exact.lp.matrix import Matrix
from fairopt.exact.lp.sweeps import sweep_side_by_side
from fairopt.runtime.thread_pool import ThreadPool


def matrix_of(rows, right, equation):
    table = sparse.csr_matrix(rows)
    return Matrix(table.indptr.astype(np.uint32), table.indices.astype(np.uint32), table.data, right, equation)


@pytest.mark.parametrize("count", [2, 4])
@pytest.mark.long
def test_shards_whose_rows_all_overlap_reach_the_optimum_of_highs(count):
    rng = np.random.default_rng(count)
    rows, objective = rng.integers(-1, 3, size=(24, 14), dtype=np.int32), rng.normal(size=14)
    equation = np.arange(24) < 2
    right = rows @ (np.arange(14) % 2) + ~equation
    best = optimize.linprog(objective, rows[2:], right[2:], rows[:2], right[:2], bounds=(0, 1)).fun
    order = np.arange(24).reshape(-1, count).T
    shards = [(matrix_of(rows[own], right[own], equation[own]), np.zeros(len(own))) for own in order]
    x, y = sweep_side_by_side(shards, objective, np.zeros(14), 0.1, 3_000, np.zeros(1, dtype=np.uint8), ThreadPool())
    bound = np.minimum(objective + y @ rows[order.ravel()], 0).sum() - y @ right[order.ravel()]
    assert [objective @ x, bound] == pytest.approx([best, best], abs=5e-3)
