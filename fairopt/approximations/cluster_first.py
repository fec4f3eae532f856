"""Cluster the graph with no regard to color, and let each fairlet follow one of its members.

Step F of docs/bounds.md proves the factor. The draw is that of the paper's Lemma 3.1, and clustering first is the plan
of Chakraborty, Chatterjee, Das and Nguyen.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairopt.approximations.algorithm import Job, Prepared
from fairopt.fairlets import metric
from fairopt.fairlets.decompositions import decompose
from fairopt.fairlets.plan import Plan, plan_for
from fairopt.fairlets.reduction import expand
from fairopt.heuristics.baselines import descended
from fairopt.problem.arrays import Ints
from fairopt.problem.instance import Instance
from fairopt.problem.measures import canonical, cost, labels_of
from fairopt.problem.problem import Problem


def check(problem: Problem, decomposition: str | None = None) -> Plan:
    """For over two equal colors the default is the hub, whose factor does not grow with their number."""
    plan = plan_for(problem, decomposition)
    is_long_chain = decomposition is None and plan.name == "repeated-matching" and plan.colors > 2
    return plan_for(problem, "hub") if is_long_chain else plan


@dataclass
class Followers:
    """The fairlets of one instance."""

    instance: Instance
    parts: metric.Parts

    @cached_property
    def between(self) -> metric.Between:
        return metric.Between.of(self.instance, self.parts)

    @cached_property
    def gains(self) -> Ints:
        """Of putting two fairlets together."""
        return Instance(self.between.positive - self.between.negative).weights

    def following(self, blind: Ints) -> Ints:
        """At first each fairlet is spread over its members' clusters, as if it drew one of them.

        Each in turn then goes whole to the cluster that is best against the others. That never raises the mean cost.
        """
        n, labels = self.instance.n, canonical(blind)
        fairlet = labels_of(self.parts, n)
        chance = 1 / np.bincount(fairlet)[fairlet]
        for gains, members in zip(self.gains, self.parts):
            labels[members] = np.bincount(labels, gains[fairlet] * chance, n).argmax()
        chosen = canonical(labels[[members[0] for members in self.parts]])
        return expand(self.parts, descended(self.gains, chosen))

    def sides(self, blind: Ints) -> list[tuple[str, float, float]]:
        """The two sides of each inequality of step F, for the audit."""
        instance, inner, largest = self.instance, metric.fcost(self.between).inside, max(map(len, self.parts))
        blind, phi = canonical(blind), metric.points(instance)
        chances = np.array([np.bincount(blind[part], minlength=blind.max() + 1) / len(part) for part in self.parts])
        all_apart = cost(instance, labels_of(self.parts, instance.n))
        mean = all_apart - float((self.gains * (chances @ chances.T)).sum()) / 2
        spread = sum(int(metric.distances(phi[part], phi[part]).sum()) / len(part) for part in self.parts)
        return [
            ("following_draw", mean, cost(instance, blind) + spread + max(0, 1 - 4 / largest) * inner),
            ("following_spread", spread, 2 * (1 - 1 / largest) * metric.mcost(instance, self.parts)),
            ("following_choice", cost(instance, self.following(blind)), mean),
        ]


def prepare(job: Job) -> Prepared:
    instance, plan = job.instance, check(job.problem, job.decomposition)
    rng = job.rng or np.random.default_rng(0)
    fairlets = job.fairlets or decompose(instance, plan, rng, job.watch, job.backend, job.threads)
    followers, blind = Followers(instance, fairlets.parts), job.color_blind(instance)
    return Prepared(
        lambda rng: followers.following(blind.draw(rng)),
        plan.cluster_first_bound(blind.beta),
        fairlets=(plan, fairlets),
        sides=lambda rng: followers.sides(blind.draw(rng)),
    )
