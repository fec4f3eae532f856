"""The step `prices`: if no cluster weighs more than its price, no clustering weighs more than their total."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from fairopt.certificate.clusters import cover, dolls, enumeration, relaxation
from fairopt.certificate.clusters.prices import Prices
from fairopt.certificate.document import Step, field, require
from fairopt.certificate.facts import Facts
from fairopt.certificate.gate import numbers
from fairopt.certificate.region import Region

_MOST_LISTED = 1_000_000


def apply(facts: Facts, step: Step, region: Region, following: Iterator[Step]) -> Region | None:
    """The clusters of the step's `sizes` are ruled out by the steps that follow. The checker searches the others."""
    prices = Prices(facts, step, region)
    room = prices.scale * (facts.ceiling - facts.positive) + prices.total
    sizes = prices.counts.sizes
    left_to_steps = numbers(step.get("sizes"), facts.ranges.size, "a size of a step", facts.n + 1)
    if len(left_to_steps):
        relaxation.check_tree(prices, prices.counts.with_range(0, left_to_steps[0], left_to_steps[-1]), following)
        sizes = sizes[(sizes < left_to_steps[0]) | (sizes > left_to_steps[-1])]

    # A clustering within the ceiling loses at most `room` against the prices, so none of its clusters loses more.
    covers = step.get("cover") is True
    listing = (covers or step.get("shortlist") is True) and 0 <= room <= facts.ranges.room and not len(left_to_steps)
    margin = -room - 1 if listing else 0
    if region.shortlist is not None:
        batches = iter([region.shortlist.toarray()])
    elif "dolls" in step:
        batches = dolls.candidates(prices, field(step, "dolls", dict), margin)
    else:
        batches = enumeration.candidates(prices, sizes, margin)
    listed = [np.zeros((0, facts.n), dtype=np.bool_)]
    for batch in batches:
        clusters = batch[facts.allow(batch, prices.counts) & region.admits(batch)]
        profits = prices.profits(clusters)
        require((profits <= 0).all(), "a fair cluster weighs more than its price")
        if listing:
            listed.append(clusters[profits >= -room])
            require(sum(map(len, listed)) <= _MOST_LISTED, "the prices leave too many clusters in reach")
    if room < 0:
        return None
    if listing and covers:
        clusters = np.concatenate(listed)
        require(not cover.exists(clusters, -prices.profits(clusters), room), "the listed clusters cover the vertices")
        return None
    return replace(region, shortlist=sparse.csr_matrix(np.concatenate(listed))) if listing else region
