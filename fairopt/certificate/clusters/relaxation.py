"""Large clusters: a tree of splits whose leaves each bound the profit, by adding up multiples of valid rows.

A cluster is a vector z of zeros and ones, and its profit is a quadratic form in z. Each row is a quadratic form that is
not negative on the leaf's clusters, so adding it can only raise the profit. What is left is bounded term by term.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from fairopt.certificate.clusters.prices import Prices
from fairopt.certificate.counts import Counts
from fairopt.certificate.document import Step, field, malformed, require
from fairopt.certificate.facts import Facts
from fairopt.certificate.gate import Range, mass, number, numbers, ragged
from fairopt.certificate.region import Region
from fairopt.problem.arrays import Ints

_OUT, _FREE, _IN = -1, 0, 1
_MOST_MEMBERS = 64
# By shape: the constant, and the coefficients of u, v, w, uv, uw and vw.
SHAPES = np.array([[0, 1, 0, 0, -1, 0, 0], [1, -1, -1, 0, 1, 0, 0], [0, 0, 0, 1, 1, -1, -1], [1, -1, -1, -1, 1, 1, 1]])


def check_tree(prices: Prices, counts: Counts, steps: Iterator[Step]) -> None:
    """No cluster with these counts weighs more than its price. `state` has each vertex in, out or free."""
    facts = prices.facts
    profit = np.triu(prices.scale * facts.weights) - np.diag(prices.of_vertices)
    waiting: list[tuple[Counts, Ints]] = [(counts, np.zeros(facts.n, dtype=np.int64))]
    while waiting:
        require(len(waiting) <= facts.ranges.deepest, "the splits lie deeper than any proof needs")
        counts, state = waiting.pop()
        step = next(steps)
        if step["step"] == "split":
            waiting.extend(reversed(_sides(prices, field(step, "on", list), counts, state)))
            continue
        require(step["step"] == "bound", "a tree of splits must end in bounds")
        counts = counts.within(facts.features[state == _IN].sum(axis=0), facts.features[state != _OUT].sum(axis=0))
        if len(counts.sizes) and facts.can_serve(state[None] == _IN, state[None] != _OUT)[0]:
            rows, constant = added_up(facts, step, counts)
            twice = 2 * constant + _twice_the_most(profit + rows, prices.region, state)
            require(
                twice <= 2 * int(prices.least_charges(counts).min()), "a large cluster may weigh more than its price"
            )


def _sides(prices: Prices, on: list[Any], counts: Counts, state: Ints) -> list[tuple[Counts, Ints]]:
    ranges, region = prices.facts.ranges, prices.region
    if on[:1] == ["count"] and len(on) == 3:
        feature, most = (
            number(on[1], ranges.feature, "a split's feature"),
            number(on[2], ranges.size, "a split's count"),
        )
        return [(counts.with_range(feature, *side), state) for side in ((0, most), (most + 1, len(state)))]
    if on[:1] != ["vertex"] or len(on) != 2:
        raise malformed("a split must be on ['count', f, k] or ['vertex', v]")
    block = region.block[number(on[1], ranges.vertex, "a split's vertex")]
    with_it = np.where(region.block == block, _IN, np.where(region.apart[block, region.block], _OUT, state))
    return [(counts, with_it), (counts, np.where(region.block == block, _OUT, state))]


def added_up(facts: Facts, step: Step, counts: Counts) -> tuple[Ints, int]:
    """A matrix A and a constant c, such that zᵀ·A·z + c ≥ 0 for every cluster with these counts."""
    matrix, constant = np.zeros_like(facts.weights), 0
    for family in (_short_rows, _wide_rows, products_of_facets, _squares):
        terms, own_constant = family(facts, step, counts)
        matrix, constant = matrix + terms, constant + own_constant
    return matrix, constant


def _short_rows(facts: Facts, step: Step, counts: Counts) -> tuple[Ints, int]:
    """Each shape is at least 0 for all eight values of its three vertices."""
    n, ranges = facts.n, facts.ranges
    shapes = numbers(step.get("shapes", []), Range(0, len(SHAPES) - 1), "a row's shape", ranges.longest_list)
    vertices = numbers(step.get("vertices", []), ranges.vertex, "a short row's vertex", 3 * len(shapes))
    multipliers = numbers(step.get("multipliers", []), ranges.surcharge, "a short row's multiplier", len(shapes))
    require(len(vertices) == 3 * len(shapes) == 3 * len(multipliers), "the lists of the short rows do not fit")
    number(SHAPES.shape[1] * mass(multipliers), ranges.family_mass, "the total of the short rows")
    (u, v, w), terms = vertices.reshape(3, -1), SHAPES[shapes].T * multipliers
    matrix = np.zeros(n * n, dtype=np.int64)
    for term, first, second in zip(terms[1:], (u, v, w, u, u, v), (u, v, w, v, w, w)):
        np.add.at(matrix, first * n + second, term)
    return matrix.reshape(n, n), int(terms[0].sum())


def _wide_rows(facts: Facts, step: Step, counts: Counts) -> tuple[Ints, int]:
    """t·(t − 1)/2 ≥ 0 for the whole number t = offset + Σ sign·z[member]. An odd member has the sign −1."""
    n, ranges = facts.n, facts.ranges
    lengths = numbers(step.get("lengths", []), Range(1, _MOST_MEMBERS), "a wide row's length", ranges.longest_list)
    members = numbers(step.get("members", []), Range(0, 2 * n - 1), "a wide row's member", ranges.longest_list)
    offsets = numbers(step.get("offsets", []), Range(-n, n), "a wide row's offset", len(lengths))
    charges = numbers(step.get("charges", []), ranges.surcharge, "a wide row's multiplier", len(lengths))
    require(len(lengths) == len(offsets) == len(charges), "the lists of the wide rows do not fit")
    number(mass(charges, (abs(offsets) + lengths) ** 2), ranges.family_mass, "the total of the wide rows")
    matrix = np.zeros(n * n, dtype=np.int64)
    for rows, table in ragged(lengths, members, "wide rows"):
        vertices, is_odd = np.divmod(table, 2)
        signs, y = 1 - 2 * is_odd, charges[rows]
        for i, (vertex, sign) in enumerate(zip(vertices, signs)):
            np.add.at(matrix, vertex * (n + 1), y * (sign * offsets[rows] + is_odd[i]))
            np.add.at(matrix, (vertex * n + vertices[:i]).ravel(), (y * sign * signs[:i]).ravel())
    return matrix.reshape(n, n), int(charges @ (offsets * (offsets - 1) // 2))


def products_of_facets(facts: Facts, step: Step, counts: Counts) -> tuple[Ints, int]:
    """A facet of the counts is c − h·z ≥ 0. It is multiplied by z[v] and by 1 − z[v], for each v."""
    n, ranges = facts.n, facts.ranges
    facets = numbers(step.get("facets", []), ranges.coefficient, "a number in a facet", ranges.longest_list // n)
    products = numbers(step.get("products", []), ranges.surcharge, "a product's multiplier", n * len(facets))
    require(len(facets) % 4 == 0 and 2 * len(products) == n * len(facets), "the lists of the products do not fit")
    feature, a, b, c = facets.reshape(-1, 4).T
    numbers(feature, ranges.feature, "a facet's feature")
    norms = np.tile(np.repeat(2 * ((abs(a) + abs(b)) * n + abs(c)), n), 2)
    number(mass(products, norms), ranges.family_mass, "the total of the products")
    require(counts.keep(facets.reshape(-1, 4)), "a facet is invalid: a cluster can break it")
    h = a[:, None] * facts.features.T[feature] + b[:, None]
    inside, outside = products.reshape(2, len(c), n)
    net, plain = inside - outside, outside.sum(axis=1)
    return np.diag(c @ net - plain @ h) - net.T @ h, int(plain @ c)


def _squares(facts: Facts, step: Step, counts: Counts) -> tuple[Ints, int]:
    """w·(q·z)² − 2s·(q·z) + s²/w is w times a square, for a direction q, a weight w > 0 and a slope s."""
    ranges = facts.ranges
    directions = numbers(step.get("directions", []), ranges.coefficient, "a number in a direction", ranges.longest_list)
    weights = numbers(step.get("weights", []), Range(1, ranges.family_mass.high), "a square's weight", len(directions))
    slopes = numbers(step.get("slopes", []), ranges.price, "a square's slope", len(weights))
    require(len(directions) == facts.n * len(weights) == facts.n * len(slopes), "the lists of the squares do not fit")
    q = directions.reshape(-1, facts.n)
    squares = list(zip(weights.tolist(), slopes.tolist(), abs(q).sum(axis=1).tolist()))
    number(
        sum((w * norm + 2 * abs(s)) * norm for w, s, norm in squares), ranges.family_mass, "the total of the squares"
    )
    return (q.T * weights) @ q - np.diag(2 * (slopes @ q)), sum(s * s // w + 1 for w, s, _ in squares)


def _twice_the_most(matrix: Ints, region: Region, state: Ints) -> int:
    """Twice a bound on zᵀ·A·z: a free block gains its own term, and at most half of each positive one with another."""
    doubled, block_state = region.by_blocks(matrix + matrix.T), np.zeros(len(region.apart), dtype=np.int64)
    block_state[region.block] = state
    inside, free = block_state == _IN, block_state == _FREE
    to_inside = doubled[:, inside].sum(axis=1)
    with_free = np.maximum(doubled, 0) * (free & ~region.apart)
    own = doubled.diagonal() + 2 * to_inside + with_free.sum(axis=1) - with_free.diagonal()
    return int(to_inside[inside].sum()) + int(np.maximum(own[free], 0).sum())
