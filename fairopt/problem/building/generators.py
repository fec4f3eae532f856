"""Seeded families of instances. Colors are as equal in number as n allows."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import get_args, overload

import numpy as np

from fairopt.problem.arrays import Floats, Ints, row_blocks
from fairopt.problem.building.features import mirrored, threshold_signs
from fairopt.problem.choices import Family
from fairopt.problem.errors import InputError, OptionError, require_choice
from fairopt.problem.instance import Instance
from fairopt.problem.limits import check_vertex_count
from fairopt.problem.messages import named
from fairopt.problem.signatures import public

FAMILIES: tuple[Family, ...] = ("planted", "embedding", "random")
_DIMENSIONS = 10  # as in the paper's text embeddings


@overload
def generate(
    family: Family,
    *,
    n: int = ...,
    colors: int = ...,
    clusters: int = ...,
    noise: float = ...,
    bias: float = ...,
    theta: float = ...,
    seed: int = ...,
    count: None = ...,
) -> Instance: ...
@overload
def generate(
    family: Family,
    *,
    n: int = ...,
    colors: int = ...,
    clusters: int = ...,
    noise: float = ...,
    bias: float = ...,
    theta: float = ...,
    seed: int = ...,
    count: int,
) -> list[Instance]: ...
@public
def generate(
    family: Family,
    *,
    n: int = 20,
    colors: int = 2,
    clusters: int = 3,
    noise: float = 0.1,
    bias: float = 0.5,
    theta: float = 0.5,
    seed: int = 0,
    count: int | None = None,
) -> Instance | list[Instance]:
    """Make a seeded instance with the weights +1 and −1.

    Parameters
    ----------
    family : str
        "planted" has hidden clusters, with some signs flipped. "embedding" has vectors around hidden centers. "random"
        has no structure. "bridge" and "crossing" are made of two cliques, and the paper's algorithm does badly on them.
    n : int, default 20
        The number of vertices.
    colors : int, default 2
        The number of colors, which are dealt in turn. 0 gives none.
    clusters : int, default 3
        The number of hidden clusters.
    noise : float, default 0.1
        The probability that a sign is flipped, or the spread of the vectors.
    bias : float, default 0.5
        The probability that a vertex's color decides its hidden cluster.
    theta : float, default 0.5
        The share of the pairs that are similar, for "embedding" and "random".
    seed : int, default 0
        The seed of all random choices.
    count : int, optional
        Make a list of this many instances, with the seeds counted up from `seed`.

    Returns
    -------
    Instance or list of Instance
        The vertices are 0 to n − 1.

    Raises
    ------
    InputError
        An argument cannot be used.

    Examples
    --------
    >>> generate("planted", n=12, colors=3).group_counts
    {'0': 4, '1': 4, '2': 4}
    """
    require_choice("family", family, get_args(Family), "family")
    check_vertex_count(n, f"the family {family}")
    if count is not None:
        if count < 1 or family not in FAMILIES:
            raise OptionError(
                f"{named('count')} needs a number above 0, and a family with random choices.",
                f"Give one of {', '.join(FAMILIES)}.",
            )
        same = partial(generate, family, n=n, colors=colors, clusters=clusters, noise=noise, bias=bias, theta=theta)
        return [same(seed=seed + later) for later in range(count)]
    if family == "bridge":
        return _bridge(n, colors)
    if family == "crossing":
        return _crossing(n, colors)
    if not (0 <= colors <= n and clusters >= 1 and seed >= 0):
        raise OptionError(
            "a number is out of range.", "Give 0 to n colors, at least 1 cluster, and a seed of at least 0."
        )
    if not all(0 <= share <= 1 for share in (noise, bias, theta)):
        raise InputError("noise, bias and theta are probabilities.", "Give each from 0 to 1.")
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


def _bridge(n: int, colors: int) -> Instance:
    """The first clique has b − 1 fairlets of all colors and a pair, of which one vertex is the bridge. The second has
    b pairs. Ids such as 7a and 7b name those fairlets.

    The optimum cuts the bridge from the second clique, for 2b. The pair's majority toward that clique is a tie, and so
    positive, and b signs outvote b − 1. So the pair leaves the first clique, and the ratio is C + 1 − C/b.
    """
    b, rest = divmod(n + colors - 2, max(1, colors + 2))
    if colors not in (2, 3) or rest or b < 3:
        raise InputError(
            "a bridge has 2 colors and 12, 16, 20, ... vertices, or 3 colors and 14, 19, 24, ....", "Give those."
        )
    sizes = np.array([colors] * (b - 1) + [2] * (b + 1))
    fairlet, place = np.repeat(np.arange(2 * b), sizes), np.concatenate([np.arange(size) for size in sizes])
    in_second = fairlet >= b
    signs, bridge = np.where(in_second[:, None] == in_second, 1, -1), colors * (b - 1)
    signs[bridge] = signs[:, bridge] = 1
    ids = [f"{number}{'abc'[letter]}" for number, letter in zip(fairlet, place)]
    return Instance(signs, colors=place, ids=ids, name=f"bridge-n{n}-c{colors}")


def _crossing(n: int, colors: int) -> Instance:
    """Two cliques of b fairlets. In each, one vertex of the middle color is similar to nearly everyone. It differs
    only from the next color in its own clique, and from the color before in the other. So the chain of matchings
    reaches it from one clique, and leaves it for the other. docs/bounds.md gives the ratio.
    """
    b, rest = divmod(n, max(1, 2 * colors))
    if colors < 3 or rest or b < 3:
        raise InputError(
            "a crossing has C ≥ 3 colors, and 6C, 8C, 10C, ... vertices.", "Give, say, 4 colors and 64 vertices."
        )
    color, clique, middle = np.arange(n) % colors, np.arange(n) // (b * colors), colors // 2
    signs, crossers = np.where(clique[:, None] == clique, 1, -1), [middle, b * colors + middle]
    for v in crossers:
        signs[v] = signs[:, v] = np.where(color == middle + np.where(clique == clique[v], 1, -1), -1, 1)
    signs[crossers, crossers[::-1]] = -1
    names = [str(own).zfill(len(str(colors - 1))) for own in color]  # the chain goes by the order of the names
    return Instance(signs, colors=names, name=f"crossing-n{n}-c{colors}")


def _signs(n: int, chance: Callable[[slice], Floats], rng: np.random.Generator) -> Ints:
    signs = np.empty((n, n), dtype=np.int8)
    for rows in row_blocks(n):
        signs[rows] = 2 * (rng.random((rows.stop - rows.start, n)) < chance(rows)).view(np.int8) - 1
    return mirrored(signs)
