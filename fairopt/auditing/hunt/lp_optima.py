"""Ties among the optima of the LP that the paper's pipeline rounds."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations

import numpy as np
from scipy import optimize, sparse

from fairopt.exact.textbook.ilp import textbook_model
from fairopt.fairlets import lp_rounding
from fairopt.problem.arrays import Bools, Floats, Ints
from fairopt.problem.instance import Instance
from fairopt.problem.problem import Problem
from fairopt.runtime.watch import Watch

_RANDOM_DIRECTIONS = 8
_BLENDED_CORNERS = 4  # rounding does worst on halves, which lie between corners
_DECIMALS = 7  # of a point, so that a file holds it exactly
_SLACK = 1e-9  # on the LP's optimum, which is known in floating point


def optimal_points(similar: Bools, net: Ints, with_ties: bool) -> list[Floats]:
    """The distances of fairopt's own optimum and, if asked, of other points of the optimal face.

    `net` has the true weights between the fairlets. One corner is the one that they like least.
    """
    own = _own_point(similar.tobytes(), len(similar))
    if not with_ties or len(similar) <= 2:
        return [own]
    corners = list(_corners(Instance(2 * similar.view(np.int8) - 1), net))
    return [own, *corners, *((one + other) / 2 for one, other in combinations(corners[:_BLENDED_CORNERS], 2))]


@lru_cache(maxsize=50_000)
def _own_point(positive: bytes, n: int) -> Floats:
    signs = Instance(2 * np.frombuffer(positive, dtype=np.int8).reshape(n, n) - 1)
    return lp_rounding.triangle_lp(signs, Watch()).distance.round(_DECIMALS) * (1 - np.eye(n))


def _corners(signs: Instance, net: Ints) -> Iterator[Floats]:
    model, pairs = textbook_model(Problem.of(signs)), np.triu_indices(signs.n, 1)
    form = model.matrix_form()
    rows, limits = form.matrix, form.row_upper
    optimum = optimize.linprog(model.cost, rows, limits, bounds=(0, 1)).fun
    rows, limits = sparse.vstack((rows, model.cost[None])), np.append(limits, optimum + _SLACK)
    rng, ones = np.random.default_rng(0), np.ones(model.columns)
    leanings = (rng.normal(size=signs.n) for _ in range(_RANDOM_DIRECTIONS))
    directions = [
        net[pairs],
        ones,
        -ones,
        *((own[:, None] + own)[pairs] + rng.normal(size=len(ones)) for own in leanings),
    ]
    found = (optimize.linprog(direction, rows, limits, bounds=(0, 1)).x for direction in directions)
    for together in np.unique([x.round(_DECIMALS) for x in found if x is not None], axis=0):
        distance = np.zeros((signs.n, signs.n))
        distance[pairs] = distance.T[pairs] = 1 - together
        yield distance
