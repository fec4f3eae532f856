"""The searches for cuts: what they return is a row of its kind, and is violated."""

import itertools

import numpy as np
import pytest

from fairopt import Instance
from fairopt.exact.fixings import Fixings
from fairopt.exact.pairs.cut_loop import CutLoop
from fairopt.exact.pairs.families.family import View
from fairopt.exact.pairs.families.partition import PartitionRows
from fairopt.exact.pairs.families.star import StarRows
from fairopt.exact.pairs.families.triangle import TriangleRows
from fairopt.exact.pairs.parameters import PAIR_LP, CutParameters, PairLPParameters
from fairopt.exact.pairs.rows import Rows
from fairopt.problem.problem import Problem

N = 45
MERGED = Fixings.none(N).fix(np.array([[0, 7], [3, 4]]))


def recipes(rows):
    return [tuple(rows.data[first:last].tolist()) for first, last in itertools.pairwise(rows.start)]


def view_of(density, level, shard=0, shards=1, parameters=PAIR_LP):
    rng = np.random.default_rng(0)
    upper = np.triu((rng.random((N - 2, N - 2)) < density) * rng.uniform(0.8, 1, (N - 2, N - 2)) * level, 1)
    of_classes = (upper + upper.T).astype(np.float32)
    x = (of_classes + np.eye(N - 2, dtype=np.float32))[np.ix_(MERGED.classes, MERGED.classes)]
    binding = Rows.of([(0, 1 + k % 3, *rng.permutation(N)[: 4 + k]) for k in range(N - 4)])
    return View(
        x,
        of_classes,
        MERGED,
        CutLoop.start(parameters, at_root=False),
        rng,
        binding,
        np.ones(binding.size),
        shard,
        shards,
    )


@pytest.mark.parametrize(("family", "most_hubs"), [(TriangleRows, 1), (StarRows, 1), (PartitionRows, 4)])
def test_every_cut_is_violated(family, most_hubs):
    hubs = set()
    for density, level in ((0.1, 1), (0.5, 0.7), (0.97, 1)):
        view = view_of(density, level, parameters=PairLPParameters(large_above=5))
        for _, in_s, *vertices in recipes(family(Problem.of(Instance([[0]]))).violated(view).rows):
            assert len(set(MERGED.classes[vertices])) == len(vertices) > in_s
            assert vertices[in_s:] == sorted(vertices[in_s:])
            side = np.where(np.arange(len(vertices)) < in_s, -1, 1)
            assert -np.triu(np.outer(side, side) * view.x[np.ix_(vertices, vertices)], 1).sum() > in_s - 0.1
            hubs.add(in_s)
    assert hubs >= set(range(1, most_hubs + 1))


def test_the_shards_find_each_violated_pair_once():
    unlimited = PairLPParameters(cuts=CutParameters(entries_a_cut=0.5))

    def pairs(*shard):
        return [
            recipe[3:]
            for recipe in recipes(
                TriangleRows(Problem.of(Instance([[0]]))).violated(view_of(0.5, 0.7, *shard, parameters=unlimited)).rows
            )
        ]

    assert sorted(pairs(0, 3) + pairs(1, 3) + pairs(2, 3)) == sorted(pairs()) != []


def test_rows_are_chosen_without_repeats_and_ordered_by_length():
    rows = Rows.of([(0, 1, 2, 3), (3, 9), (0, 1, 3, 2), (0, 1, 2, 3), (3, 9), (1, 5, 5), (1, 5, 5), (3, 7), (3, 8)])
    chosen = rows.distinct(np.array([True, False, True]), 3)
    assert chosen.tolist() == [0, 2, 4, 5, 7]
    for in_tiles in (False, True):
        assert rows.in_sweeping_order(chosen, in_tiles).tolist() == [4, 7, 5, 0, 2]
