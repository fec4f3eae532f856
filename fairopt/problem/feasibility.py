"""Which clusters a rule leaves room for, and what to tell the user when it leaves none."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from fairopt.problem.arrays import Ints
from fairopt.problem.errors import InfeasibleError, quoted
from fairopt.problem.messages import setting
from fairopt.problem.problem import Problem
from fairopt.problem.rules.fairness import tightest_cap


def require_feasible(problem: Problem) -> None:
    """Unions of fair clusters are fair, so a fair clustering exists exactly when the whole vertex set is fair."""
    instance = problem.instance
    for (group, count), low, high in zip(
        instance.group_counts.items(), problem.primitives.lower, problem.primitives.upper
    ):
        share = Fraction(count, instance.n)
        if not low <= share <= high:
            limit = f"may have at most {high}" if share > high else f"must have at least {low}"
            counts = ", ".join(f"{name}: {number}" for name, number in instance.group_counts.items())
            cap = tightest_cap(instance)
            raise InfeasibleError(
                f"no fair clustering exists under {problem.fairness.mention()}: {quoted(group)} has {count} of the "
                f"{instance.n} vertices, and {limit} of each cluster (counts: {counts}).",
                f"The tightest cap that works is {cap}: use {setting(fairness=str(cap))}, or "
                f"{setting(fairness='proportional:0.2')}.",
            ).with_setting({"fairness": str(cap)})


def count_ranges(problem: Problem) -> tuple[Ints, Ints]:
    """Each group's least and greatest count in a cluster of each size, given that the other vertices are fair too.

    A size that no fair clustering can have gets a least count above its greatest, in every group.
    """
    instance = problem.instance
    least, most = problem.primitives.count_limits
    totals = np.array(problem.primitives.totals, dtype=np.int32)
    least, most = np.maximum(least, totals - most[::-1]), np.minimum(most, totals - least[::-1])
    if instance.groups and not instance.overlapping:
        sizes = np.arange(instance.n + 1)[:, None]
        least, most = (
            np.maximum(least, sizes - (most.sum(axis=1, keepdims=True) - most)),
            np.minimum(most, sizes - (least.sum(axis=1, keepdims=True) - least)),
        )
    impossible = (least > most).any(axis=1)
    least[impossible], most[impossible] = 1, 0
    return least.astype(np.int32), most.astype(np.int32)


def possible_sizes(problem: Problem) -> Ints:
    """The cluster sizes that the counts allow. With overlapping groups, some of them may still be out of reach."""
    least, most = count_ranges(problem)
    return np.flatnonzero((least <= most).all(axis=1))[1:]


def single_cluster_note(problem: Problem) -> str | None:
    """A note for the user where the only fair clustering is the one with a single cluster."""
    if problem.instance.n <= 2 or len(possible_sizes(problem)) > 1:
        return None
    wider = (
        "a larger slack"
        if problem.fairness.spec.startswith("proportional:")
        else f"a slack: {setting(fairness='proportional:0.2')}"
    )
    return (
        f"{problem.fairness.mention()} allows only one cluster, since no smaller set and its rest both have these "
        f"shares. Try {wider}"
    )
