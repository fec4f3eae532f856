"""The paper's rule for turning feature vectors into a signed graph."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from fairopt.problem.arrays import Floats, Ints, row_blocks
from fairopt.problem.errors import InputError, OptionError
from fairopt.problem.limits import check_vertex_count
from fairopt.problem.shares import parse_share

_THETA = "θ is the share of pairs that are similar, from 0 to 1, such as 0.5."


def share_of_pairs(theta: Any) -> Fraction:
    share = Fraction(theta).limit_denominator(10**9) if isinstance(theta, float) and 0 <= theta <= 1 else None
    share = parse_share(str(theta), _THETA) if share is None else share
    if share > 1:
        raise OptionError(f"θ is {theta}.", _THETA)
    return share


def threshold_signs(features: Floats, theta: Any) -> tuple[Ints, list[str]]:
    """+1 for the ⌊θ·pairs⌋ largest dot products and all that tie with the last of them, −1 elsewhere; and any note."""
    share = share_of_pairs(theta)
    if features.ndim != 2 or not features.shape[1] or not (abs(features) < 1e150).all():
        raise InputError("the features must be a table of finite numbers, with one row a vertex.", "Fill in any gaps.")
    n = len(features)
    check_vertex_count(n)
    pairs = n * (n - 1) // 2
    wanted, signs = math.floor(share * pairs), np.full((n, n), -1, dtype=np.int8)
    if not wanted:
        return signs, []
    products, end = np.empty(pairs), 0
    for _, row in _later_products(features):
        products[end : end + len(row)], end = row, end + len(row)
    products.partition(pairs - wanted)
    cutoff = products[pairs - wanted]
    ties = int(np.count_nonzero(products[: pairs - wanted] == cutoff))
    for v, row in _later_products(features):
        signs[v, v + 1 :][row >= cutoff] = 1
    return mirrored(signs), [f"{ties} more pairs tie with the last of the top θ, and are positive too"] if ties else []


def mirrored(matrix: Ints) -> Ints:
    """Copy the upper triangle onto the lower, in place."""
    for rows in row_blocks(len(matrix)):
        matrix[rows.stop :, rows] = matrix[rows, rows.stop :].T
        matrix[rows, rows] = np.triu(matrix[rows, rows], 1) + np.triu(matrix[rows, rows], 1).T
    return matrix


def _later_products(features: Floats) -> Iterator[tuple[int, Floats]]:
    for rows in row_blocks(len(features)):
        for offset, row in enumerate(features[rows] @ features[rows.start :].T):
            yield rows.start + offset, row[offset + 1 :]
