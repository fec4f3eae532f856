"""The constants of the sharper analysis. docs/bounds.md derives them, and `proofs/` checks them."""

from __future__ import annotations

import math

RHO_LP, RHO_PIVOT = 2.06, 3.0
KAPPA = (1 + math.sqrt(2)) / 2  # step B
SMALL = 3  # the largest fairlet for which the whole fcost is at most the mcost


def step_factor(reduced: str, smallest: int, largest: int) -> float:
    """Step A's b, for fairlets of these sizes."""
    return 1.0 if reduced == "exact" else {"lp": RHO_LP, "pivot": RHO_PIVOT}[reduced] * (largest / smallest) ** 2


def inside_factor(t: int, largest: int) -> float:
    """Step C's, where every fair cluster has at least t vertices."""
    return (largest - 1) / (2 * t)


def median_factor(decomposition: str, colors: int) -> float:
    """The m of the steps D and E: mcost ≤ m·OPT."""
    if colors == 2 or decomposition == "partition":
        return 2
    return {"two-factor": 8 / 3, "repeated-matching": 2 * (colors - 1), "hub": 4 * (1 - 1 / colors)}[decomposition]


def bound(m: float, b: float, t: int, largest: int) -> float:
    """All steps together, rounded up to two decimals.

    >>> bound(8 / 3, step_factor("lp", 2, 3), 2, 3)
    19.67
    """
    factor = m + b * (1 + m) if largest <= SMALL else b + inside_factor(t, largest) * (m + 2) + KAPPA * m * (1 + b)
    return rounded_up(factor)


def following_bound(m: float, rho: float, t: int, largest: int) -> float:
    """Step F's factor for cluster-first, rounded up to two decimals.

    >>> following_bound(8 / 3, RHO_LP, 2, 3)
    5.62
    """
    inner = 1 + inside_factor(t, largest) * (m + 2)
    return rounded_up(rho + 2 * (1 - 1 / largest) * m + max(0, 1 - 4 / largest) * inner)


def rounded_up(factor: float) -> float:
    """To two decimals. A factor that was rounded down would not be proved."""
    return math.ceil(100 * factor - 1e-9) / 100
