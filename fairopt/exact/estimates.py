"""The work of the shared LPs and pricing steps, in nanoseconds of one core.

The numbers here are measurements and not choices: each formula was fitted to timings. It takes counts alone, so that a
seed repeats its result on any machine.
"""

from __future__ import annotations

from fairopt.runtime.jit import helper

TASK = 100_000  # Python's overhead around one task of a queue
KERNEL_CALL = 15_000
MASTER_STEP = 300_000  # Python's overhead around one step of the master LP
ENUMERATION_NODE = 150  # beside its candidates


def pair_round(sweeps: int, entries: int, rows: int, classes: int) -> int:
    """Python's overhead, sweeping and renewing the rows, and seeking cuts."""
    return 600_000 + sweeps * (3 * entries // 2 + 18 * rows) + 2 * classes**3 // 3 + 8_000 * classes


def square_step(classes: int) -> int:
    """The eigenvectors of the whole matrix."""
    return classes**3 // 6 + 150 * classes**2


def columns(count: int, rows: int) -> int:
    """Making LP columns from clusters."""
    return 60_000 + count * 6 * rows


def triples(n: int) -> int:
    """One search for subset-row cuts."""
    return 20_000 * n


def swap_walks(walks: int, moves: int, items: int, counts: int) -> int:
    """Python's overhead, preparing the starts and the columns, and the moves."""
    return 700_000 + 10 * items**2 + 15 * walks * items + moves * (60 + items // 2 + 4 * counts)


def pricing_round(sweeps: int, items: int, rows: int, features: int, facets: int, squares: int) -> int:
    """Python's overhead, the sweeps, and renewing the short rows."""
    sweep = 4 * rows + items * (items * (0.7 + 0.25 * features + 0.1 * squares) + 8 * facets)
    return int(400_000 + sweeps * sweep + 70 * rows + 20 * items**2)


def wide_round(sweeps: int, tries: int, items: int, terms: int) -> int:
    """Beside `pricing_round`: sweeping the wide rows, and seeking more."""
    return 2 * sweeps * terms + tries * items * (600 + 2 * items)


def pricing_node(items: int, rows: int) -> int:
    """Setting the LP up, its bound in integers, packing that, and branching."""
    return 1_500_000 + 40 * items**2 + 200 * rows


def pricing_one_size(n: int) -> int:
    """About what branch and cut takes to price the clusters of one size."""
    return 200_000_000 + 2_000 * n * n


@helper
def enumeration_candidate(degree: int) -> int:
    """Scoring one candidate of a node."""
    return 25 + 2 * degree


@helper
def doll_node(items: int) -> int:
    """One node of the Russian doll search."""
    return 12 + items // 4


@helper
def newton_step(prices: int, rows: int, entries: int) -> int:
    """One step of the interior point method, without adding up its matrix."""
    return prices * prices * prices // 40 + 4 * prices * prices + 5 * entries + 20 * rows


@helper
def newton_row(length: int, prices: int, is_dense: bool) -> int:
    """Adding one row to that matrix."""
    return length * (4 + prices // 12) if is_dense else length * (length + 8) // 2


def sampling(sweeps: int, items: int) -> int:
    """Python's overhead, and sweeps of the sampler that prepares a doll search."""
    return 40_000 + sweeps * items * 10
