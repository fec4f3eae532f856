"""Notes for a result or a rule that is hardly what its user wanted."""

from __future__ import annotations

import numpy as np

from fairopt.problem.arrays import Ints
from fairopt.problem.messages import named, setting
from fairopt.problem.problem import Problem

_FEWEST_VERTICES = 30  # below that, one glance shows the result
_SPARSE = 0.2  # share of the pairs that are similar
_DUST = 6  # the mean size of a cluster, in a result that also ...
_MOSTLY_CUT = 0.4  # ... cuts this share of the similar pairs
_GIANT = 0.9  # share of the vertices


def shape_note(problem: Problem, labels: Ints) -> str | None:
    """For dust, or one giant cluster, on a sparse graph."""
    instance, sizes = problem.instance, np.bincount(labels)
    n, pairs, objective = instance.n, instance.positive_pairs, instance.objective
    is_sparse = n >= _FEWEST_VERTICES and 0 < pairs <= _SPARSE * n * (n - 1) / 2
    if not is_sparse or objective.name == "consensus" or {"size", "clusters"} & problem.keywords().keys():
        return None
    if sizes.max() >= _GIANT * n:
        way = (
            f"a higher {named('resolution')}"
            if objective.network
            else f"{setting(objective='modularity')}, {named('size')} or {named('clusters')}"
        )
        return f"one cluster holds {sizes.max()} of the {n} vertices; for smaller ones, give {way}"
    if sizes.mean() > _DUST:
        return None
    kept = sum(int(np.count_nonzero(row & (labels == label))) for row, label in zip(instance.similar, labels)) // 2
    if kept > (1 - _MOSTLY_CUT) * pairs:
        return None
    way = (
        f"a lower {named('resolution')}"
        if objective.network
        else f"{setting(objective='modularity')}, or {setting(resolution=0.1)}"
    )
    return f"the graph is sparse, and its {len(sizes)} clusters are small; for communities, give {way}"


def idle_rule_notes(problem: Problem) -> list[str]:
    keywords = problem.keywords().keys()
    is_idle = "spread" in keywords and not keywords & {"size", "clusters"}
    return [
        (
            f"{named('spread')} asks for nothing while any number of clusters will do; add {named('size')} or "
            f"{named('clusters')}"
        )
    ] * is_idle
