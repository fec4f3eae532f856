"""Which clusters a rule leaves room for, and what to tell the user when it leaves none."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from fairopt.problem.arrays import Ints
from fairopt.problem.errors import InfeasibleError, quoted
from fairopt.problem.fairness import Fairness
from fairopt.problem.instance import Instance


def tightest_cap(instance: Instance) -> Fraction:
    """The smallest α under which a fair clustering exists: the largest group's overall share."""
    return Fraction(max(instance.group_counts.values()), instance.n)


def require_feasible(instance: Instance, rule: Fairness) -> None:
    """Unions of fair clusters are fair, so a fair clustering exists exactly when the whole vertex set is fair."""
    for (group, count), low, high in zip(instance.group_counts.items(), rule.lower, rule.upper):
        share = Fraction(count, instance.n)
        if not low <= share <= high:
            limit = f"at most {high}" if share > high else f"at least {low}"
            counts = ", ".join(f"{name}: {number}" for name, number in instance.group_counts.items())
            cap = tightest_cap(instance)
            raise InfeasibleError(
                f"no fair clustering exists under --fairness {rule.spec}: {quoted(group)} has {count} of the "
                f"{instance.n} vertices, and may have {limit} of each cluster (counts: {counts}). "
                f"The tightest cap that works is {cap}: use --fairness {cap}, or --fairness proportional:0.2."
            )


def count_ranges(instance: Instance, rule: Fairness) -> tuple[Ints, Ints]:
    """Each group's least and greatest count in a cluster of each size, given that the other vertices are fair too.

    A size that no fair clustering can have gets a least count above its greatest, in every group.
    """
    least, most = rule.count_limits
    totals = np.array(rule.totals, dtype=np.int32)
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


def possible_sizes(instance: Instance, rule: Fairness) -> Ints:
    """The cluster sizes that the counts allow. With overlapping groups, some of them may still be out of reach."""
    least, most = count_ranges(instance, rule)
    return np.flatnonzero((least <= most).all(axis=1))[1:]


def single_cluster_note(instance: Instance, rule: Fairness) -> str | None:
    """A note for the user where the only fair clustering is the one with a single cluster."""
    if instance.n <= 2 or len(possible_sizes(instance, rule)) > 1:
        return None
    wider = "a larger slack" if rule.spec.startswith("proportional:") else "a slack: --fairness proportional:0.2"
    return (
        f"--fairness {rule.spec} allows only one cluster, since no smaller set and its rest both have these shares. "
        f"Try {wider}"
    )
