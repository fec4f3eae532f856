"""What holds for every listed family of rows. A new family is tested here with no change."""

import itertools

import numpy as np

from fairopt.certificate.document import VERSION
from fairopt.certificate.pairs.dual import FAMILIES as CHECKS
from fairopt.exact.fixings import Fixings
from fairopt.exact.pairs.cut_loop import CutLoop
from fairopt.exact.pairs.families.family import View
from fairopt.exact.pairs.families.registry import FAMILIES, KINDS
from fairopt.exact.pairs.parameters import PairLPParameters
from fairopt.exact.pairs.relaxation import Bound, PairLP, Warm
from fairopt.exact.pairs.rows import Rows
from fairopt.problem.problem import Problem
from tests import oracle

RELEASED = {"partition": 2, "count": 2, "balance": 2, "total": 2, "company": 3}


def views(n, rng):
    """Random points of several densities: sparse ones, and ones in halves, as an LP's often are."""
    for density, large_above, in_halves in itertools.product((0.2, 0.5, 0.9), (0, n), (True, False)):
        values = rng.integers(1, 3, (n, n)) / 2 if in_halves else rng.random((n, n))
        upper = np.triu(values * (rng.random((n, n)) < density), 1).astype(np.float32)
        x, loop = upper + upper.T, CutLoop.start(PairLPParameters(large_above=large_above), at_root=False)
        yield View(x + np.eye(n, dtype=np.float32), x, Fixings.none(n), loop, rng, Rows.of([]), np.zeros(0))


def test_every_row_that_a_family_finds_holds_for_every_clustering_that_obeys_the_rules():
    tested = set()
    for seed in range(60):
        instance, rules, ranges = oracle.ruled_case(seed, [6, 7])
        obeying = [parts for parts in oracle.fair_partitions(instance, ranges) if oracle.obeys(instance, rules, parts)]
        if not obeying:
            continue
        problem, n = Problem.of(instance, **rules), instance.n
        labels = np.array([[[v in part for part in parts].index(True) for v in range(n)] for parts in obeying])
        for family in (family(problem) for family in FAMILIES):
            rows = family.first_rows()
            for view in views(n, np.random.default_rng(seed)):
                rows = rows.join(family.violated(view).rows)
            lp = PairLP(problem, Fixings.none(n), Warm.cold(instance, rows))
            start, column, value, rhs, is_equation = lp.shards[0].matrix
            matrix = np.zeros((rows.size, lp.columns), dtype=np.int64)
            matrix[np.arange(rows.size).repeat(np.diff(start)), column] = value
            excess = (labels[:, lp.first] == labels[:, lp.second]) @ matrix.T - rhs
            assert (np.where(is_equation, abs(excess), excess) <= 0).all(), (type(family).__name__, seed)
            tested |= {type(family)} if rows.size else set()
    assert tested == set(FAMILIES), "a family found no row: add a point that it cuts off to `views`"


def test_each_kind_has_its_place_its_check_and_its_version():
    assert [kind.number for kind in KINDS] == list(range(len(KINDS)))
    assert {kind.name for kind in KINDS} <= CHECKS.keys()
    for kind in KINDS:
        is_right = kind.version == RELEASED[kind.name] if kind.name in RELEASED else 3 < kind.version <= VERSION
        assert is_right, f"{kind.name} needs a new VERSION of the certificate, since earlier releases cannot check it"


def test_a_bound_needs_the_version_of_its_newest_rows():
    def version(*recipes, squares=None):
        return Bound(0, 1, np.zeros(0), [Rows.of([]), Rows.of(recipes)], [], squares).version

    assert version() == version((0, 1, 0, 1, 2), (3, 9)) == 2
    assert version((4, 0, 1, 2), (3, 9)) == version(squares=np.zeros((1, 3))) == 3
