"""Chakraborty, Chatterjee, Das and Nguyen (arXiv 2506.08673 and 2511.11539): cluster, then move to a near fair one.

The distance of two clusterings is the number of pairs that only one keeps together. A β-approximation and a step that
is within γ of the closest give γ + β + γβ, by the triangle inequality.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from fairopt.approximations.algorithm import Job, Prepared
from fairopt.exact.engine import solve_exactly
from fairopt.fairlets.sharp import rounded_up
from fairopt.feasibility.first import first_clustering
from fairopt.problem.arrays import Ints
from fairopt.problem.building.network import Network
from fairopt.problem.building.objectives.objective import OnNetwork
from fairopt.problem.choices import DEFAULT_SECONDS
from fairopt.problem.errors import OptionError
from fairopt.problem.instance import Instance
from fairopt.problem.measures import canonical, cost, parts_of
from fairopt.problem.messages import named, setting
from fairopt.problem.problem import Problem
from fairopt.problem.result import Answer

_RULED_SECONDS = 10  # by then the change has been found, and a proof that it is the least seldom follows


def _halves_evenly(problem: Problem) -> bool:
    colors = len(problem.primitives.totals)
    return (
        colors > 1
        and colors.bit_count() == 1
        and len(set(problem.primitives.totals)) == 1
        and not problem.instance.overlapping
    )


def check(problem: Problem) -> None:
    if not _halves_evenly(problem):
        raise OptionError(
            f"closest-fair needs 2, 4, 8, ... colors of equal size, unless it is given a {named('start')}.",
            f"Use {setting(method='search')} or {setting(method='exact')}.",
        )


def prepare(job: Job) -> Prepared:
    instance, solver = job.instance, job.color_blind(job.instance)
    rounds = len(instance.groups).bit_length() - 1
    gamma = 1 if rounds == 1 else 3**rounds
    is_covered = job.is_the_papers_problem and solver.beta
    guarantee = rounded_up(gamma + (1 + gamma) * (solver.beta or 0)) if is_covered else None
    return Prepared(lambda rng: balanced(solver.draw(rng), instance.kinds), guarantee)


def balanced(labels: Ints, colors: Ints) -> Ints:
    """A clustering near `labels` with as many of each color in every cluster: the closest one, for two colors.

    Each round balances blocks of colors against their neighbors. It cuts each cluster's surplus, and joins pieces of
    the surpluses of one side with equal pieces of the other's. O(n log n) a round.

    >>> balanced(np.array([0, 0, 0, 1]), np.array([0, 0, 1, 1])).tolist()
    [0, 1, 0, 1]
    """
    labels, count, width = canonical(labels), int(colors.max()) + 1, 1
    by_color = parts_of(colors)
    while width < count:
        for first in range(0, count, 2 * width):
            block, clusters = by_color[first : first + 2 * width], int(labels.max()) + 1
            left, right = (np.bincount(labels[block[side]], minlength=clusters) for side in (0, width))
            surpluses = [_beyond(labels, members, np.minimum(left, right)) for members in block]
            is_new_piece = np.diff(labels[surpluses[0]], prepend=-1) | np.diff(labels[surpluses[width]], prepend=-1)
            pieces = clusters - 1 + np.cumsum(is_new_piece != 0)
            for surplus in surpluses:
                labels[surplus] = pieces
        width *= 2
    return canonical(labels)


def _beyond(labels: Ints, members: Ints, kept: Ints) -> Ints:
    """The members after the first `kept[c]` of each cluster c, cluster by cluster."""
    ordered = members[np.argsort(labels[members], kind="stable")]
    rank = np.arange(len(ordered)) - np.searchsorted(labels[ordered], labels[ordered])
    return ordered[rank >= kept[labels[ordered]]]


def from_start(job: Job, start: Ints, rng: np.random.Generator) -> Answer | None:
    """The least change to a user's clustering, with −1 for a newcomer. That is itself an instance for the engine."""
    problem, instance, primitives = job.problem, job.instance, job.problem.primitives
    signs = (2 * (start[:, None] == start).view(np.int8) - 1) * np.outer(start >= 0, start >= 0)
    colors = instance.colors if instance.groups else None
    wishes = Instance(signs, colors=colors, ids=instance.ids)
    if replace(problem, instance=wishes).primitives != primitives:  # some rule is about the user's similar pairs
        first, second = np.nonzero(np.triu(instance.similar))
        still_similar = OnNetwork(Network(instance.n, first, second, np.ones(len(first)), False))
        wishes = Instance(signs, colors=colors, ids=instance.ids, objective=still_similar)
    nearness, watch = (
        replace(problem, instance=wishes),
        job.watch.share(_RULED_SECONDS if problem.others else DEFAULT_SECONDS),
    )
    is_simple = _halves_evenly(problem) and not problem.others and start.min() >= 0
    labels = balanced(start, instance.kinds) if is_simple else None
    if problem.others and (labels := first_clustering(nearness, rng, watch, canonical(start))) is None:
        return None
    if (
        labels is not None
        and is_simple
        and len(instance.groups) == 2
        and not primitives.vacuous
        and all(primitives.pinned)
    ):
        least = cost(wishes, labels)
    else:
        answer = solve_exactly(nearness, rng, watch, job.threads, start=labels)
        labels, least = answer.labels, answer.lower_bound or 0
    changed = cost(wishes, labels)
    verdict = "no fair clustering is closer" if least == changed else f"at least {least} must"
    return Answer(labels, notes=(f"{changed} pair(s) changed from the start, and {verdict}",))
