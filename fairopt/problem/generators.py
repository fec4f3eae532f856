"""Seeded families of instances. Colors are as equal in number as n allows."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from fairopt.problem.arrays import Floats, Ints, row_blocks
from fairopt.problem.errors import InputError, require_choice
from fairopt.problem.features import mirrored, threshold_signs
from fairopt.problem.instance import Instance
from fairopt.problem.limits import check_vertex_count

FAMILIES = ("planted", "embedding", "random")
_DIMENSIONS = 10  # as in the paper's text embeddings


def generate(
    family: str,
    *,
    n: int = 20,
    colors: int = 2,
    clusters: int = 3,
    noise: float = 0.1,
    bias: float = 0.5,
    theta: float = 0.5,
    seed: int = 0,
) -> Instance:
    """A seeded instance with n vertices and weights ±1.

    `planted`: hidden clusters, with each pair's sign flipped with probability `noise`.
    `embedding`: vectors around hidden centers, spread by `noise`; the top share `theta` of dot products is similar.
    `random`: each pair is similar with probability `theta`.

    With probability `bias`, a vertex's hidden cluster is decided by its color; otherwise it is random.

    >>> generate("planted", n=12, colors=3).group_counts
    {'0': 4, '1': 4, '2': 4}
    """
    require_choice("family", family, FAMILIES)
    check_vertex_count(n, f"the family {family}")
    if not (0 <= colors <= n and clusters >= 1 and seed >= 0):
        raise InputError("colors must lie from 0 to n, clusters must be at least 1, and the seed at least 0.")
    if not all(0 <= share <= 1 for share in (noise, bias, theta)):
        raise InputError("noise, bias and theta are probabilities. Give each from 0 to 1.")
    rng = np.random.default_rng(seed)
    color = np.arange(n) % max(colors, 1)
    hidden = np.where(rng.random(n) < bias * bool(colors), color % clusters, rng.integers(min(clusters, n), size=n))
    if family == "planted":
        signs = _signs(n, lambda rows: np.where(hidden[rows, None] == hidden, 1 - noise, noise), rng)
    elif family == "embedding":
        centers = rng.normal(size=(hidden.max() + 1, _DIMENSIONS))
        signs, _ = threshold_signs(
            centers[hidden] + (0.5 + 5 * noise) * rng.normal(size=(n, _DIMENSIONS)), float(theta)
        )
    else:
        signs = _signs(n, lambda _: np.array(float(theta)), rng)
    return Instance(signs, colors=color if colors else None, name=f"{family}-n{n}-c{colors}-seed{seed}")


def _signs(n: int, chance: Callable[[slice], Floats], rng: np.random.Generator) -> Ints:
    signs = np.empty((n, n), dtype=np.int8)
    for rows in row_blocks(n):
        signs[rows] = 2 * (rng.random((rows.stop - rows.start, n)) < chance(rows)).view(np.int8) - 1
    return mirrored(signs)
