"""The work of the searches, in nanoseconds of one core.

The numbers here are measurements and not choices: each was fitted to timings.
"""

from __future__ import annotations

from fairopt.runtime.jit import helper

# The fair annealer
PROPOSAL = 35
MOVE = 30  # beside carrying the weights
BUNDLE = 60
BUNDLE_LOOK = 3  # at one member, for each vertex of the bundle

# The annealer that may break rules
PENALIZED_PROPOSAL = 150
EXCHANGE_LOOK = 10
EXCHANGE_PARTNERS = 60
SHIFT = 110

# The sparse annealer, for which an edge takes 1
SPARSE_PROPOSAL = 30
SPARSE_VERTEX = 45

SWEEP = 20_000  # around one sweep of the multilevel search


def restart(n: int) -> int:
    """Python's overhead, and moving every vertex once."""
    return 60_000 + 6 * n * n


@helper
def carrying_weights(n: int) -> int:
    """Updating the affinities of two clusters."""
    return n // 6


@helper
def heat_bath(degree: int, candidates: int, groups: int) -> int:
    """Choosing a cluster for one node of the multilevel search."""
    return 30 + 3 * degree + candidates * (6 + 3 * groups)


def coarsening(nodes: int, entries: int) -> int:
    """Making the next level, and a clustering of it."""
    return 800_000 + 150 * nodes + 25 * entries


def exact_cost(pairs: int) -> int:
    """Adding up the weights of so many pairs inside clusters."""
    return 100_000 + 4 * pairs
