"""The engine's exact covers and the checker's, against all choices of clusters."""

import itertools

import numpy as np

from fairopt.certificate.clusters import cover
from fairopt.exact.plugins.branch_and_price.integer_master import ExactCovers


def test_both_find_the_covers_that_fit_the_room():
    cases_with_a_cover = 0
    for seed in range(150):
        rng = np.random.default_rng(seed)
        clusters = np.unique(rng.random((11, 1 + seed % 6)) < 0.35, axis=0)
        clusters = clusters[clusters.any(axis=1)].repeat(1 + 20 * (seed % 2), axis=1)  # some take two words
        room = int(rng.integers(2, 9))
        losses = rng.integers(min(4, room + 1), size=len(clusters))
        choices = np.array(list(itertools.product((0, 1), repeat=len(clusters))), dtype=int)
        fitting = choices[(choices @ clusters == 1).all(axis=1) & (choices @ losses <= room)]
        covers, found = ExactCovers(clusters, losses), []
        while not covers.is_finished:
            if (labels := covers.advance(room)[0]) is not None:
                found.append([int(np.array_equal(labels == labels[row.argmax()], row)) for row in clusters])
        assert sorted(found) == fitting.tolist(), seed
        assert cover.exists(clusters, losses, room) == bool(len(fitting)), seed
        cases_with_a_cover += bool(found)
    assert 40 < cases_with_a_cover < 140
