"""`fairlets`: the paper's algorithm."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fairopt.methods.method import Method, Task
from fairopt.problem.choices import BACKENDS
from fairopt.problem.errors import InputError, OptionError, listed
from fairopt.problem.messages import named

if TYPE_CHECKING:
    from fairopt.fairlets.decompositions import Decomposition
    from fairopt.fairlets.plan import Plan
    from fairopt.formats.tables.clustering import ClusteringSpec
    from fairopt.problem.result import Answer


def _run(task: Task) -> Answer:
    from fairopt.fairlets.decompositions import decompose
    from fairopt.fairlets.pipeline import cluster_fairlets
    from fairopt.fairlets.plan import plan_for

    if task.fairlets is None:
        plan = plan_for(task.problem, task.decomposition)
        fairlets = decompose(task.instance, plan, task.rng, task.watch, task.backend, task.threads)
    else:
        plan, fairlets = _given(task, task.fairlets)
    return cluster_fairlets(
        task.instance, plan, fairlets, task.rng, task.watch, task.threads, task.reduced, task.reduced_weights
    )


def _given(task: Task, given: ClusteringSpec) -> tuple[Plan, Decomposition]:
    """The user's own fairlets. Each must be fair, so that every union of them is. Nothing is proved about them."""
    from fairopt.fairlets.decompositions import Decomposition
    from fairopt.fairlets.metric import mcost
    from fairopt.fairlets.plan import Plan
    from fairopt.formats.tables.clustering import read_clustering
    from fairopt.problem.measures import parts_of

    instance = task.instance
    if idle := [keyword for keyword in ("decomposition", "backend") if getattr(task, keyword)]:
        raise OptionError(
            f"{named(idle[0])} is for finding fairlets, and {named('fairlets')} gives them.", "Leave one out."
        )
    labels = read_clustering(given, instance).labels
    parts = parts_of(labels)
    for _, fairlet, reason in task.problem.faults(labels):
        members = listed([instance.ids[v] for v in parts[fairlet or 0]])
        raise InputError(f"the fairlet of {members} is not fair: {reason}.", "Give sets that each obey the rule.")
    sizes = [len(part) for part in parts]
    plan = Plan("given", min(sizes), max(sizes), None, len(instance.groups))
    return plan, Decomposition(parts, mcost(instance, parts))


METHOD = Method(
    run=_run,
    takes=("decomposition", "reduced", "reduced_weights", "fairlets"),
    backends=BACKENDS,
    reports=("fairlets", "guarantee", "sharp_bound", "machine_checked"),
    is_machine_checked=True,
)
