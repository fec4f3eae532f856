"""Every tuning figure and work estimate of the main engine. None of them can make a bound wrong.

*Work* is an estimate in nanoseconds, made from counts alone, so that a seed repeats its result. A *unit* is the mean
magnitude of a weight. Numba compiles a global into a kernel and would miss a change here, so the few figures that
kernels read stand at the top of their own files. The search has `heuristics/effort.py`.
"""

from __future__ import annotations

from typing import NamedTuple

from fairopt.problem.limits import MAX_SUBSET_VERTICES


class Patience(NamedTuple):
    """Progress is slow once this many rounds have closed less than this share of the gap."""

    rounds: int
    share: float


class Care(NamedTuple):
    """How sure column generation makes that its heuristic has nothing more to find."""

    calm_rounds: int  # in a row, with no column worth adding
    walks_a_vertex: int  # in each of those after the first
    moves: int  # of each such walk
    rounds: int  # at most


# Who runs when

CLUSTER_LP_AFTER = 300_000_000  # work; most instances are closed before, and never compile its kernels
QUICK_NODES = 6  # of the pair tree, after which the cluster LP starts however little they took
TICKS_A_TURN = 25  # for each open component: more finishes small ones sooner, fewer is fairer under a time limit
SEARCH_BESIDE_BRANCHING = 0.5  # share of a core: a tree that branches may lack a better clustering, not a bound
SEARCH_DIVISOR = 2  # on its share once the cluster LP runs, whose dives find what it misses
MOST_CLUSTER_GROUPS = 32  # above this, pricing's long rows cost more than the cluster LP brings
MOST_CLUSTER_VERTICES = 1_000  # above this, one step of its master takes seconds
MOST_RECURSION_VERTICES = MAX_SUBSET_VERTICES  # all that the checker takes
SLOW_ROOT_ABOVE = 600  # vertices, from which the cluster LP waits for a free core
PACKING_ABOVE = 600  # vertices; below, the pair relaxation has a better bound within a second
AHEAD, BEHIND = 6, 0.4  # the pair tree's share where its bound is the higher or the lower, against the cluster LP's 1
SLOW_SHARE = 0.15  # the factor on the share of a tree that is slow; none ever starves
JUDGED_AFTER = 1_000_000_000  # work, before which exploring is not judged
SLOW_BELOW = 0.15  # of the gap; a tree that closes less with each doubling of its work will not finish
MOST_OWED = 2e9  # work that a queue can be owed, or owe: more evens out long steps, and reacts later
TASKS_A_RUNNER = 48  # lent for a tick: fewer may run out, more stray from the best-first order
MOST_PARTS, LEAST_SPLIT = 3, 20_000_000  # of a turn, and work: each part keeps one more node in memory
TASK, KERNEL_CALL = 100_000, 15_000  # work around a task, and around a call


def recursion(n: int, tables: int) -> int:
    """Work, and no less than the trees need for most tiny instances: their proofs are checked without Numba."""
    return 100_000_000 + tables * int(3**n) // 2


def tick(number: int) -> int:
    """Work between two exchanges. Short ticks end easy instances early; long ones lose less time in waiting."""
    return min(1_500_000 * (number + 1), 400_000_000)


def most_cores(n: int) -> int:
    """For the trees. Threads cannot share a small node's Python, and a large one takes 500·n² bytes of some 4 GB."""
    return max(2, min(n // 16, 8_000_000 // n**2))


def split_turn(work: int, step: int, tasks: int) -> list[int]:
    """A core's work for one tick, in falling parts. Estimates err by a third, and the short parts even that out."""
    parts: list[int] = []
    while len(parts) + 1 < min(tasks, MOST_PARTS) and work > max(LEAST_SPLIT, 3 * step):
        parts.append(work * 3 // 5)
        work -= parts[-1]
    return [*parts, work]


def improving_share(work_at_last_gain: int, work: int) -> float:
    """Against 1 for exploring. It is the most for the first second, and falls as the last better clustering recedes."""
    return min(2, max(0.15, (4 * work_at_last_gain + 2e9) / (work + 1) - 0.3))


# All optima

OPEN_SHARE_TO_RENEW = 0.7  # of the open pairs; once so few are left, the smaller root LP can fix more

# Memory and proofs

PROOF_BYTES_IN_MEMORY = 30_000_000  # the rest goes to a temporary file
MAX_PROOF_BYTES = 20_000_000_000  # some hours' worth; a tree that needs more goes on without recording
MAX_OPEN_BYTES = 300_000_000  # of warm starts in a queue; above it the deepest go first, and the bound rises later

# The packing of stars


def star_leaves(n: int, similar_pairs: int) -> int:
    """The most of one star. A leaf more saves similar pairs and spends dissimilar ones, so it pays in sparse graphs."""
    return min(8, max(2, round(n * n / 2 / (similar_pairs + 1)) - 1))


def packed_centers(n: int) -> int:
    """In one step: more compress better, and notice Ctrl-C later."""
    return 1 + 500_000 // n


def packing(centers: int, n: int) -> int:
    """Work: a pass over the bits for each similar pair, and compressing the stars."""
    return centers * n * (60 + n // 200)


# The sparse LP

SPARSE_LP_ABOVE = 1_000  # vertices; below, the pair relaxation passes it within seconds
SPARSE_SWEEPS = 40  # a round: about as much work as renewing the rows
SPARSE_TRIES, LEAVES_A_TRY = 8, 4  # for the stars of one center in a round: at most, and its partners for each
STARS_A_ROUND = 100_000  # Ctrl-C waits for their rows
MOST_SPARSE_ENTRIES, ENTRIES_A_STAR = 12_000_000, 30  # of all stars, which then take about 1 GB with their pairs
MOST_SPARSE_KINDS = 16  # of strangers, each a variable for every vertex; the smallest groups get no rows
STRANGERS = 2  # of one kind that a vertex can have, beyond the least size: more make the steps uneven
PAID_SHARE = 0.999  # of a stranger's cost; the rest allows for rounding
SPARSE_STALLS = Patience(30, 0.01)


def sparse_renewal(entries: int, variables: int) -> int:
    """Work: seeking stars, and numbering the pairs anew."""
    return 2_000_000 + 50 * entries + 100 * variables


def sparse_sweeps(entries: int, rows: int, variables: int) -> int:
    """Work, with that of the bound."""
    return SPARSE_SWEEPS * (2 * entries + 15 * rows + variables)


# The pair relaxation's LP

SWEEPS = 24  # a round: more solve the LP better, fewer bring fresh cuts sooner
SHORT_STEP, CHILD_STEP, LONG_STEP = 0.15, 1.2, 3.0  # per unit: short gives good cuts, long makes the bound converge
STEP_UP, STEP_DOWN = 1.25, 0.8  # factors a round: further from 1 adapts sooner, and oscillates
LAG = 8  # the step grows where the bound trails the point's value by this many times the value's last change
PDLP_ITERATIONS, PDLP_SECONDS = 400, 1.0  # a round; PDLP cannot be interrupted, so the second keeps Ctrl-C quick
IDLE_ROUNDS = 5  # without a multiplier, before a row goes: fewer keep the LP small, and make rows come back
FIXING_DIVISOR = 8  # the LP is rebuilt once one column in this many is decided, as rebuilding costs a round

# Its cuts

FRACTIONAL = 0.05  # distance from a whole number, below which a value is the LP method's noise
LEAST_VIOLATION, LEAST_PARTITION_VIOLATION = 0.02, 0.01  # lower finds more rows, most of them noise
TRIANGLE_ROUNDS = 3  # at the root before stars are sought, since the first points are too rough for them
PARTITIONS_A_CLASS, PARTITION_TRIES_A_CLASS = 12, 32  # rows a round: more raise the bound in fewer, slower rounds
PAIR_SEEDS = 0.3  # share of the tries that start afresh: the others start from a binding row, and succeed more often
PARTITION_NOISE = 0.05  # of violation: it varies the rows found, at a loss of depth
WIDE_HUBS = 4  # the largest |S|: wider rows are stronger and slower
STARS_FAIL = Patience(8, 0.3)  # wide rows slow the LP down, so they wait for this

# A large LP

LARGE_LP = 300  # classes, from which shards, tiles and the quick search for stars pay
LARGE_SWEEPS, LARGE_IDLE_ROUNDS = 16, 2  # fewer than above, as fresh cuts count for more than a solved LP
MOST_SHARDS = 4  # each shortens the multipliers' steps; four converge nearly as one does
STAR_NOISE, TRIES_A_STAR = 0.05, 2  # of violation, to vary the stars; and the deeper half of them is kept


def shards(classes: int, cores: int) -> int:
    return min(cores, MOST_SHARDS) if classes > LARGE_LP else 1


def triangles_a_round(classes: int) -> int:
    """About half the pairs get one; a few less in a large LP, where stars soon take over."""
    return classes * classes // (5 if classes > LARGE_LP else 4) + 8


def star_tries(classes: int) -> int:
    """In a round of a large LP. Its bound rises with the number of stars, until they cover the pairs."""
    return classes * classes // 5


def sweeps(classes: int) -> int:
    return LARGE_SWEEPS if classes > LARGE_LP else SWEEPS


def pair_round(entries: int, rows: int, classes: int) -> int:
    """Work: Python's overhead, sweeping and renewing the rows, and seeking cuts."""
    return 600_000 + sweeps(classes) * (3 * entries // 2 + 18 * rows) + 2 * classes**3 // 3 + 8_000 * classes


# Its squares

SQUARE_STEPS = 4  # a round; each takes the eigenvectors of the whole matrix
SQUARE_BITS = 30  # of the scale: each pair's reduced cost gets the rounding errors of all squares
LEAST_EIGENVALUE = 1e-5  # of the largest; less is the noise of 32-bit floats


def takes_squares(classes: int, together: float, gap: float) -> bool:
    """Once stars have failed on a large LP with few clusters, and left many units. Above 1,200 a step takes seconds."""
    return LARGE_LP < classes <= 1_200 and together > 0.1 and gap > classes / 2


def square_round(classes: int) -> int:
    return SQUARE_STEPS * (classes**3 // 6 + 150 * classes**2)


# Branching

ROOT_STALLS, CHILD_STALLS = Patience(16, 0.05), Patience(10, 0.1)  # more patience gives fewer, dearer nodes
LEAST_GAP = 0.2  # steps of the cost grid, so that a node on the verge of closing still stalls
PROBE_DEPTH = 3  # below this, probing costs more than it saves
LEAST_PROBE_GAIN = 0.01  # units, so that one side's gain counts where the other has none
SCORED_PAIRS = 2_000  # the most fractional ones; scoring one takes O(n)
SAME_VERTEX_DISCOUNT = 0.5  # on a candidate's score, to spread the probes over the graph
LEAST_SIZE_DOUBT = 0.1  # Σ x(1 − x) over a vertex's pairs, below which its size is as good as decided
NUMBER_PROBES, PAIR_PROBES = 3, 4  # branches tried at a node of the cluster tree: more give fewer, dearer nodes
LARGE_SHARE, NUMBERS_FIRST = 0.1, 6  # under a loose rule, so many branches on clusters of that share of n go unprobed
PROBE_STEP = 4.0  # units; a longer one overrates a branch, as no new columns answer it

# The mixed LP

SMALL_SHARE, USUAL_SMALL_SIZE = 0.15, 8  # it starts where the best clustering has that share of vertices in such sizes
FIRST_SMALL_SIZE, LARGEST_SMALL_SIZE = 5, 16  # enumeration is quick up to the one, and has never passed the other
MIXED_WIDENING = 2  # sizes at a time: a size is far quicker to enumerate before the prices are tight on it
MIXED_ENUMERATION = 3  # times the usual budget, as it runs a few times in all and not at every leaf
MIXED_WIDENS, MIXED_STALLS = Patience(4, 0.25), Patience(10, 0.08)  # before more sizes, and once there are no more
MOST_PATIENCES = 8  # after so many, prices that still swing are taken as they are
MIXED_SLACK = 0.3  # units on all prices together, so that enumeration lists few ties
MIXED_POOL = 15  # columns for each vertex that wait outside the LP, since prices swing at first
MIXED_NEAR_PROFIT = 0.1  # units that a column may lose; more columns slow the sweeps' progress

# The cluster LP's master

FIRST_PRICE_STEP, LONGEST_PRICE_STEP = 2.0, 1_000.0  # units: short keeps prices stable, long lets them travel
PRICE_STEP_UP, PRICE_STEP_DOWN = 2.0, 0.7  # factors a round, by whether the prices keep their direction
SAME_DIRECTION = 0.5  # the cosine between two moves
PRECISION = 0.1  # of a step of the cost grid, to which an estimate is computed
FIRST_TOLERANCE, MOST_TOLERANCE = 1.0, 5.0  # units: a loose solve is quicker, and its prices are more central
TOLERANCE_SHARE = 0.1  # of what the last round's columns would cost to cover
COLUMNS_A_VERTEX = 6  # kept from round to round: more save rounds, and slow each
MOST_COLUMNS_A_VERTEX, DROPPED_COVER = 40, 0.3  # where more tie: those dropped may cover so many vertices in all
NEAR_PROFIT = 1.0  # units; a column that loses less is added too, as it would soon be needed
USED = 1e-3  # the value from which a column counts as part of the LP point
IDLE_PRICE = 2e-3  # units; an interior point leaves no price at exactly zero
MASTER_OVERHEAD = 300_000  # work
MOST_MISSED = 500  # columns from exact pricing that every node is offered
AT_ROOT, EXPLORING, DIVING, PROVING = Care(2, 2, 40, 200), Care(1, 2, 16, 40), Care(1, 2, 16, 12), Care(4, 15, 30, 100)

MODULI = (2, 3, 4, 5)  # of the remainder rows: the sizes of the smallest fair clusters under usual caps
TRIAL_DIVISOR = 8  # on enumeration's budget, where it is tried once to see which sizes triples may count
TRIPLES_A_ROUND, LEAST_TRIPLE_VIOLATION = 20, 0.1  # each adds a price, and clusters for enumeration to sift
LARGEST_WITH_TRIPLES = 12  # vertices; clusters that a triple's row counts must be enumerated, whatever that takes
TRIPLES_BELOW_MIXED = 2  # sizes less than the mixed LP enumerates, since here every leaf does it
CUTS_STALL = 0.1  # of the gap, for one round of triples


def columns(count: int, rows: int) -> int:
    """Work of making LP columns from clusters."""
    return 60_000 + count * 6 * rows


def triples(n: int) -> int:
    """Work of one search for triples."""
    return 20_000 * n


# Heuristic pricing

WALKS_A_VERTEX, SWAP_MOVES = 2, 16  # a round, and a walk: more find deeper columns in fewer, slower rounds
START_SHARES = (0.72, 0.06, 0.12, 0.1)  # columns, their complements, neighborhoods and single vertices
START_BIAS = 0.5  # the power of a column's value in its odds: less starts from more remote columns
CROSSED_ABOVE, MOST_CROSSED = 12, 150  # half the starts from larger columns join pieces of two, which swaps cannot
PIECE_STEPS = 6  # along positive pairs: enough to cross a community
SIZE_SPREADS, SIZE_JITTERS = (0, 0.1, 0.4), (0, 2)  # of a walk's size around its start's: relative, and in vertices


def swap_walks(walks: int, moves: int, items: int, counts: int) -> int:
    """Work: Python's overhead, preparing the starts and the columns, and the moves."""
    return 700_000 + 10 * items**2 + 15 * walks * items + moves * (60 + items // 2 + 4 * counts)


# Exact pricing

LEAST_SLACK = 0.1  # steps of the cost grid by which an estimate must pass: less slack makes pricing trees larger
AMPLE_SLACK = 1.0  # units, beyond which more column generation does not pay
INTERIM_SLACK = 0.5  # units that a bound gives away, where it is not the whole proof
INTERIM_SHARE = 0.5  # of exploring's work, for such bounds after the root's: they matter only if time runs out
GROWTH = 2.5  # of enumeration's work from one size to the next: a size that would then pass the budget is not begun
LARGE_SIZES_DIVISOR = 50  # on enumeration's budget: a large size is ruled out at once, or not at all
PRICING_SWEEPS, PRICING_STEP = 12, 0.6  # a round, and per unit, as in the pair relaxation
Z_STEP_SHARE = 0.2  # a vertex's variable is in many more rows than a pair's, so it moves in smaller steps
UNPROVED_SHARE = 3  # of proving, against 1 for exploring, while its bound trails the pair relaxation's
FEW_LEAVES = 3  # of a whole proof; one that has more waits until the root has a bound
PRICING_STALLS, WIDE_ROOT_STALLS = Patience(3, 0.25), Patience(6, 0.1)  # a root's wide rows serve every node
WIDE_ROWS_FROM = 24  # units of the root's excess; branching closes a smaller one sooner
WIDE_ROWS_PAY = 0.45  # of that excess, at most, that they must leave
WIDE_TRIES = 10  # for each item in a round
WIDE_ROWS_ABOVE = 100  # items; on fewer, branching is cheaper
APART_PENALTY = 100  # units, which keep a pair at zero
MULTIPLIER_BITS = (15, 23, 23, 40, 40, 15)  # kept of a unit, by kind of row: fewer make proofs smaller, and lose more
MOST_SQUARES, SQUARES_A_ROUND = 10, 2  # each costs two passes over the pairs in every sweep
LANCZOS_STEPS = 12  # more find the weaker negative directions too
LEAST_NEGATIVE_VARIANCE = 0.3  # along a direction of length 1; less is the LP method's noise
LEAST_SQUARE_GAIN, SQUARE_GAIN_SHARE = 15, 0.3  # units, and of a node's excess: lower adds squares that slow the LP
COUNT_VARIANCE = 5  # above which a node splits on a count rather than on a vertex
FRACTION_WEIGHT = 25  # of a fractional count, against the doubt in all vertices: more splits on counts sooner
ITEM_SPLIT_FAILS = 0.25  # share of the excess; after a split on an item that gains less, one on a count follows
UNCHARGED_SHARE = 0.3  # of a node's excess; where the rows' prices vary by more, it splits to tell them apart


MOST_DOLLS = 160  # items; twice the most on which it has been seen to finish, since it is exponential
DOLL_SHARE = 0.8  # of the items, up to which dolls are solved: larger ones cost more than they prune
DOLL_PRICE_POWER, DOLL_OWN_PRICE = 0.6, 0.7  # offsets grow with the items to this power, and keep this much of a quirk
DOLL_BUDGET = 15_000_000_000  # work, about a long pricing tree's
DOLLS_DIVISOR = 5  # on that budget, for the dolls themselves: the search on all items takes several times their work


def wide_round(items: int, terms: int) -> int:
    """Work, beside `pricing_round`: sweeping the wide rows, and seeking more."""
    return 2 * PRICING_SWEEPS * terms + WIDE_TRIES * items * (600 + 2 * items)


def rounding_margin(rows: int) -> float:
    """Units that a pricing node's bound may lose when its multipliers are rounded."""
    return 2e-3 + 2e-6 * rows


def enumeration(n: int, leaves: int) -> int:
    """Work allowed for one size: about what branch and cut would take for it, which is less in a leaf of many."""
    return int((200_000_000 + 2_000 * n * n) / leaves**0.5)


def pricing_round(items: int, rows: int, features: int, facets: int, squares: int) -> int:
    """Work: Python's overhead, the sweeps, and renewing the short rows."""
    sweep = 4 * rows + items * (items * (0.7 + 0.25 * features + 0.1 * squares) + 8 * facets)
    return int(400_000 + PRICING_SWEEPS * sweep + 70 * rows + 20 * items**2)


def pricing_node(items: int, rows: int) -> int:
    """Work: setting the LP up, its bound in integers, packing that, and branching."""
    return 1_500_000 + 40 * items**2 + 200 * rows


# Improving

FEWEST_OPENED = 40  # vertices: fewer are solved sooner, and seldom gain
LEAST_APPEAL = 0.05  # keeps every cluster eligible for opening
SURE, DIVING_NOISE = 0.7, 0.3  # a column above the one is kept; the other varies which goes first
WHOLE_DIVES = 0.3  # share of the dives that start at a node of the tree, and open every cluster
SET_PARTITIONING = 2_000_000  # work at each level of a dive
