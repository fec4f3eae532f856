"""Every listed family of rows, and its check, against all clusterings. A new family is tested here with no change."""

import functools
import itertools

import numpy as np
import pytest

from fairopt import VerificationError
from fairopt.certificate.document import VERSION
from fairopt.certificate.facts import Facts
from fairopt.certificate.pairs.dual import FAMILIES as CHECKS
from fairopt.certificate.pairs.dual import added_up
from fairopt.certificate.region import Region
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


@pytest.fixture(scope="module")
def cases():
    """A problem, all clusterings that obey its rules, and the rows that each family finds."""
    cases = []
    for seed in range(60):
        instance, rules, ranges = oracle.ruled_case(seed, [6, 7])
        obeying = [parts for parts in oracle.fair_partitions(instance, ranges) if oracle.obeys(instance, rules, parts)]
        if obeying:
            problem, found = Problem.of(instance, **rules), {}
            for family in (family(problem) for family in FAMILIES):
                cuts = [family.violated(view).rows for view in views(instance.n, np.random.default_rng(seed))]
                found[type(family)] = functools.reduce(Rows.join, cuts, family.first_rows())
            cases.append((problem, np.array([oracle.labels_of(parts, instance.n) for parts in obeying]), found))
    return cases


@pytest.mark.parametrize("family", FAMILIES)
def test_every_row_that_a_family_finds_holds_for_every_clustering(cases, family):
    assert any(found[family].size for *_, found in cases), "it found no row: add a point that it cuts off to `views`"
    for problem, labels, found in cases:
        rows = found[family]
        lp = PairLP(problem, Fixings.none(problem.instance.n), Warm.cold(problem.instance, rows))
        start, column, value, rhs, is_equation = lp.shards[0].matrix
        matrix = np.zeros((rows.size, lp.columns), dtype=np.int64)
        matrix[np.arange(rows.size).repeat(np.diff(start)), column] = value
        excess = (labels[:, lp.first] == labels[:, lp.second]) @ matrix.T - rhs
        assert (np.where(is_equation, abs(excess), excess) <= 0).all()


def forgeries(recipe):
    """One number is off by one, or repeats the one before it, or is missing."""
    for place, number in enumerate(recipe):
        for change in ([number - 1], [number + 1], [recipe[place - 1]], []):
            yield [*recipe[:place], *change, *recipe[place + 1 :]]


@pytest.mark.parametrize("kind", KINDS, ids=[kind.name for kind in KINDS])
def test_the_checker_accepts_those_rows_and_all_that_it_accepts_holds_for_every_clustering(cases, kind):
    tried = 0
    for problem, labels, found in cases:
        facts = Facts(problem.instance.weights.astype(np.int64), problem.primitives, 0)
        together = np.triu(labels[:, :, None] == labels[:, None, :], 1)
        rows = functools.reduce(Rows.join, found.values())
        for row in np.random.default_rng(tried).permutation(np.flatnonzero(rows.kinds == kind.number))[:3]:
            recipe = kind.step(rows.take(np.array([row])))["recipes"].tolist()
            for numbers in (recipe, *forgeries(recipe)):
                step = {kind.name: {"lengths": [len(numbers)], "recipes": numbers, "multipliers": [1]}}
                try:
                    matrix, right = added_up(facts, step, Region.everything(facts.n))
                except VerificationError:
                    assert numbers is not recipe
                    continue
                assert (matrix == matrix.T).all() and ((together * matrix).sum(axis=(1, 2)) <= right).all(), numbers
            tried += 1
    assert tried


def test_each_kind_has_its_place_its_check_and_its_version():
    assert [kind.number for kind in KINDS] == list(range(len(KINDS)))
    assert {kind.name for kind in KINDS} <= CHECKS.keys()
    for kind in KINDS:
        is_right = kind.version == RELEASED[kind.name] if kind.name in RELEASED else 4 < kind.version <= VERSION
        assert is_right, f"{kind.name} needs a new VERSION of the certificate, since earlier releases cannot check it"


def test_a_bound_needs_the_version_of_its_newest_rows():
    def version(*recipes, squares=None):
        return Bound(0, 1, np.zeros(0), [Rows.of([]), Rows.of(recipes)], [], squares).version

    assert version() == version((0, 1, 0, 1, 2), (3, 9)) == 2
    assert version((4, 0, 1, 2), (3, 9)) == version(squares=np.zeros((1, 3))) == 3
