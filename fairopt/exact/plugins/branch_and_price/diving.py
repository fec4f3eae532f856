"""Better clusterings from the cluster LP: take some clusters apart, and solve their vertices again.

The LP on those vertices says at once whether anything can be gained. If so, a dive follows: keep the columns that the
LP is surest of, price the remaining vertices again, and try set partitioning over the known columns on the way.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fairopt.exact.clusters.columns import clusters_of, pair_values
from fairopt.exact.clusters.master import Master, Start
from fairopt.exact.clusters.rows import remainder
from fairopt.exact.counts import AllowedCounts
from fairopt.exact.fixings import Fixings
from fairopt.exact.plugins.branch_and_price.integer_master import ExactCovers
from fairopt.exact.plugins.branch_and_price.node import ClusterNode, Shared
from fairopt.exact.scheduling.tasks import Steps, Task
from fairopt.problem.arrays import Bools, Floats, Ints
from fairopt.problem.primitives import Primitives
from fairopt.runtime.jit import SLICE


class Dive(Task):
    """One dive. It starts from a node's LP, and opens the `whole` clustering or else some of its clusters."""

    def __init__(self, shared: Shared, node: ClusterNode, whole: bool, rng: np.random.Generator) -> None:
        super().__init__(0, 0, rng)
        self.shared = shared
        self.whole = whole
        self.parameters = shared.parameters.diving
        self.start = node.start
        self.fixings = node.fixings
        self.pricer = shared.pricer.under(Fixings.none(shared.pricer.n))  # the incumbent may break the root's fixings

    def run(self, rng: np.random.Generator) -> Steps[Sequence[Task]]:
        pricer = self.pricer
        step = self.shared.part.grid.step
        labels = self.runner.labels.copy()
        clusters = clusters_of(self.runner.labels)
        members = self.start.members
        prices = self.start.prices[: pricer.n]
        opened = clusters if self.whole else self._chosen(clusters, members, prices, rng)
        vertices = np.flatnonzero(opened.any(axis=0))
        members = _within(np.vstack((members, opened)), vertices)
        prices = prices[vertices]
        kept_closed = int(pricer.columns(clusters[~clusters[:, vertices].any(axis=1)], ()).inside.sum())
        to_beat = self.shared.part.instance.positive_weight - self.runner.cost - kept_closed
        precision = self.shared.precision(np.inf)
        large_first = rng.random() < 0.5
        while len(vertices):
            elsewhere = len(np.unique(np.delete(labels, vertices)))
            if self.whole and len(vertices) == pricer.n:
                master = Master(pricer.under(self.fixings), self.start)
            else:
                master = self._master(vertices, members, prices, elsewhere)
            enough = to_beat + step / 2
            yield from master.generate(enough, precision, rng, most_rounds=self.parameters.diving_rounds)
            if master.weight < enough or not master.values.any():
                break
            if self.parameters.partitions_sets:
                yield self._partition(master, master.weight - enough, labels.copy(), vertices)
            kept = _surest(master, self.shared.part.primitives, elsewhere, large_first, self.parameters.sure, rng)
            for cluster in master.columns.members[kept]:
                labels[vertices[cluster]] = labels.max() + 1
            to_beat -= int(master.columns.inside[kept].sum())
            rest = np.flatnonzero(~master.columns.members[kept].any(axis=0))
            vertices = vertices[rest]
            members = _within(master.columns.members, rest)
            prices = master.prices[rest]
        if not len(vertices):
            self.shared.part.try_clustering(self.runner, labels)
        return []

    def _partition(self, master: Master, room: float, labels: Ints, vertices: Ints) -> int:
        """Try a short search for better clusters of these vertices among the known columns, and return the work."""
        scale = self.shared.scale
        losses = (scale * np.maximum(0, -master.columns.profits(master.prices))).astype(np.int64)
        near = losses < room * scale
        covers = ExactCovers(master.columns.members[near], losses[near])
        cost = self.runner.cost
        spent = 0
        while spent < SLICE and not covers.is_finished:
            found, work = covers.advance(int(scale * (room - cost + self.runner.cost)))
            spent += work
            if found is not None:
                labels[vertices] = -1 - found
                self.shared.part.try_clustering(self.runner, labels)
        return spent

    def _chosen(self, clusters: Bools, members: Bools, prices: Floats, rng: np.random.Generator) -> Bools:
        """Clusters that lose against the prices, and those that the LP's best columns share vertices with."""
        pricer = self.pricer
        loss = np.maximum(0, -pricer.columns(clusters, ()).profits(prices)) if len(clusters) > 1 else np.ones(1)
        best = members[: pricer.n]
        touched = np.array([(best & cluster).any(axis=1) for cluster in clusters]).T
        links = pair_values(touched, 1 / touched.sum(axis=1))
        wanted = np.exp(rng.uniform(np.log(min(pricer.n, self.parameters.fewest_opened)), np.log(pricer.n)))
        chosen = np.zeros(len(clusters), dtype=np.bool_)
        least = 1 / len(clusters)  # keeps every cluster eligible
        appeal = loss / pricer.unit + least
        while clusters[chosen].sum() < wanted and not chosen.all():
            odds = appeal * (links[chosen].sum(axis=0) + least) * ~chosen
            chosen[rng.choice(len(clusters), p=odds / odds.sum())] = True
        return clusters[chosen]

    def _master(self, vertices: Ints, members: Bools, prices: Floats, elsewhere: int) -> Master:
        root = self.shared.pricer
        features = self.shared.pricer.features[vertices]
        primitives = self.shared.part.primitives
        allowed = AllowedCounts.of(features, primitives, elsewhere)
        fixings = Fixings.required(primitives, vertices, elsewhere)
        partner_needs = [
            (partners[np.ix_(vertices, vertices)], needs[vertices]) for partners, needs in root.partner_needs
        ]
        weights = root.weights[np.ix_(vertices, vertices)]
        pricer = replace(
            root, weights=weights, features=features, allowed=allowed, fixings=fixings, partner_needs=partner_needs
        )
        rows = remainder.first_rows(pricer.n, self.shared.parameters.exploring.largest_modulus)
        return Master(pricer, Start.of(members, rows, np.pad(prices, (0, len(rows)))))


def _within(members: Bools, vertices: Ints) -> Bools:
    """The clusters that lie inside some vertices, as subsets of those."""
    kept: Bools = members[:, vertices]
    return kept.compress(kept.sum(axis=1) == members.sum(axis=1), axis=0)


def _surest(
    master: Master, primitives: Primitives, elsewhere: int, large_first: bool, sure: float, rng: np.random.Generator
) -> list[int]:
    """Disjoint columns of high value, such that the other vertices are still fair."""
    columns = master.columns
    allowed = master.pricer.allowed
    order = np.argsort(-master.values * rng.uniform(sure, 1, len(master.values)), kind="stable")
    kept = [int(order[0])]
    if large_first:  # a large cluster's value is spread over many variants, so that none is ever sure
        odds = (master.values * columns.counts[:, 0]) ** 2
        kept = [int(rng.choice(len(odds), p=odds / odds.sum()))]
    for column in order[master.values[order] > sure].tolist():
        if (columns.members[kept] & columns.members[column]).any():
            continue
        if primitives.beyond_shares:  # a union of clusters need not obey these
            rest = master.pricer.features[~columns.members[[*kept, column]].any(axis=0)]
            leaves_room = not len(rest) or len(AllowedCounts.of(rest, primitives, elsewhere + len(kept) + 1).sizes)
        else:
            leaves_room = allowed.admits(columns.counts[[*kept, column]].sum(axis=0, keepdims=True))[0]
        if leaves_room:
            kept.append(column)
    return kept
