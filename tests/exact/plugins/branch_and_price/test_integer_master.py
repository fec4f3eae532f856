"""Set partitioning over listed clusters, beside trying every choice of them."""

import itertools

import numpy as np

from fairopt.exact.plugins.branch_and_price.integer_master import best_partition


def test_it_finds_the_cover_of_least_loss_if_one_fits_the_room():
    found = 0
    for seed in range(150):
        rng = np.random.default_rng(seed)
        clusters = np.unique(rng.random((11, 1 + seed % 6)) < 0.35, axis=0)
        clusters = clusters[clusters.any(axis=1)]
        losses, room = rng.random(len(clusters)), rng.uniform(0.5, 3)
        choices = np.array(list(itertools.product((0, 1), repeat=len(clusters))), dtype=int)
        least = (choices @ losses)[(choices @ clusters == 1).all(axis=1)].min(initial=np.inf)
        labels, _ = best_partition(clusters, losses, room)
        assert (labels is None) == (least >= room), seed
        if labels is not None:
            is_used = [(labels == labels[cluster.argmax()]).tolist() == cluster.tolist() for cluster in clusters]
            assert clusters[is_used].sum() == len(labels) and np.isclose(losses[is_used].sum(), least)
            found += 1
    assert 40 < found < 140
