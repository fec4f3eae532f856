"""The step `sparse`: multiples of valid rows on the pairs, as in the step `rows`, with no matrix of integers.

For the cost c₀ + c·x and the rows A·x ≤ b, the bound is c₀ − y·b + Σ min(0, c + Aᵀy). That sum runs over all pairs, one
vertex at a time, so the memory grows with the rows alone.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from fairopt.certificate.counts import Counts
from fairopt.certificate.document import MAX_PACKED, Step, require
from fairopt.certificate.gate import Range, mass, number, numbers, ragged
from fairopt.problem.arrays import Ints
from fairopt.problem.primitives import Primitives
from fairopt.problem.problem import Problem

# A vertex has under 2¹⁵ weights, each under 2³⁰. So its scaled weights stay under 2⁶¹, and so do both families.
_SCALE, _MASS = Range(1, 2**16), Range(0, 2**60)
_COEFFICIENT, _STAR_LENGTH = Range(-(2**30), 2**30), Range(2, 64)


def check_sparse(weights: Ints, vertices: Ints, problem: Problem | None, claim: int, step: Step) -> None:
    """`weights` are those of the whole instance, and `vertices` the part's places in it. With no rule, no `problem`."""
    n, scale = len(vertices), number(step.get("scale"), _SCALE, "the scale of a sparse step")
    of_stars, star_total = _stars(n, step)
    by_kind, kind, count_total = _counts(vertices, problem.primitives if problem else None, step)
    scaled, to_kind = -star_total - count_total, np.ascontiguousarray(by_kind.T)
    for v in range(1, n):
        own = scale * weights[vertices[v]].take(vertices[:v]).astype(np.int64)
        reduced = by_kind[v].take(kind[:v]) + to_kind[kind[v], :v] - own
        mentioned = slice(of_stars.indptr[v], of_stars.indptr[v + 1])
        np.add.at(reduced, of_stars.indices[mentioned], of_stars.data[mentioned])  # a pair may be listed twice
        scaled += int(np.maximum(own, 0).sum()) + int(np.minimum(reduced, 0).sum())
    require(scaled > (claim - 1) * scale, "its sparse rows do not reach the claimed bound")


def _stars(n: int, step: Step) -> tuple[sparse.csr_matrix, int]:
    """With j leaves in the center's cluster, Σ x[center, leaf] − Σ x[leaf, leaf] ≤ j − j(j − 1)/2 ≤ 1.

    Returns the terms below the diagonal, and the total of the right sides.
    """
    listed = numbers(step.get("stars"), Range(0, n - 1), "a sparse star's vertex", min(MAX_PACKED, 64 * n**3))
    lengths = numbers(step.get("lengths"), _STAR_LENGTH, "a sparse star's length", len(listed))
    charges = numbers(step.get("charges"), _MASS, "a sparse star's multiplier", len(lengths))
    require(len(charges) == len(lengths), "each sparse star must have a multiplier")
    number(mass(charges, lengths**2), _MASS, "the total of the sparse stars")
    terms = sparse.csr_matrix((n, n), dtype=np.int64)
    for rows, stars in ragged(lengths, listed, "sparse stars"):
        first, second = np.triu_indices(len(stars), 1)
        high, low = np.maximum(stars[first], stars[second]), np.minimum(stars[first], stars[second])
        require((high > low).all(), "a sparse star repeats a vertex")
        values = np.where(first > 0, -1, 1)[:, None] * charges[rows]
        terms += sparse.csr_matrix((values.ravel(), (high.ravel(), low.ravel())), shape=(n, n))
    return terms, int(charges.sum())


def _counts(vertices: Ints, primitives: Primitives | None, step: Step) -> tuple[Ints, Ints, int]:
    """Each facet holds in each vertex's cluster, and `products` has a multiplier for each of those rows.

    Returns each vertex's term for a partner of each kind, the kinds, and the total of the right sides.
    """
    n = len(vertices)
    membership = primitives.membership[vertices] if primitives else np.zeros((n, 0), dtype=np.bool_)
    features: Ints = np.column_stack((np.ones(n, dtype=np.int64), membership))
    longest = min(MAX_PACKED // n, 64 * n * features.shape[1])
    facets = numbers(step.get("facets"), _COEFFICIENT, "a number in a sparse facet", longest)
    products = numbers(step.get("products"), _MASS, "a sparse facet's multiplier", n * len(facets))
    require(len(facets) % 4 == 0 and 4 * len(products) == n * len(facets), "the lists of the sparse facets do not fit")
    feature, a, b, c = facets.reshape(-1, 4).T
    numbers(feature, Range(0, membership.shape[1]), "a sparse facet's feature")
    number(mass(products, ((abs(a) + abs(b)) * n + abs(c)).repeat(n)), _MASS, "the total of the sparse facets")
    require(Counts.of(membership, primitives).keep(facets.reshape(-1, 4)), "a cluster can break a sparse facet")
    y, of_vertex = products.reshape(len(c), n), a * features[:, feature] + b
    of_kind, kind = np.unique(of_vertex, axis=0, return_inverse=True)
    return y.T @ of_kind.T, kind.ravel(), int((y.T * (c - of_vertex)).sum())
