"""The first steps: the graph, and its best clustering with no regard to colors."""

from __future__ import annotations

import textwrap

import numpy as np

from fairopt.problem import measures
from fairopt.rendering.style import GRAPH_VERTICES
from fairopt.reports.lesson.scene import FEW, Scene, Step, best_name, clipped


def graph(scene: Scene) -> Step:
    instance, n = scene.instance, scene.instance.n
    has_neutral = np.count_nonzero(instance.weights) < n * (n - 1)
    kinds = "similar, dissimilar or neutral" if has_neutral else "similar or dissimilar"
    text = [
        f"Every pair of vertices is {kinds}. "
        "A clustering pays for each similar pair that it separates, "
        "and for each dissimilar pair that it keeps together.",
        f"The fairness rule is {scene.walk.problem.fairness.spec}."
        + (
            ""
            if scene.walk.problem.primitives.vacuous
            else " In every cluster, each color's share must lie in its range."
        ),
    ]
    unseen = [kind for kind, is_unseen in (("dissimilar", n > FEW), ("neutral", has_neutral)) if is_unseen]
    reading = f"A pair without a line is {' or '.join(unseen)}." if unseen else ""
    if scene.canvas.is_matrix:
        reading = "A cell is a pair, and the strip on the left gives each row's color."
    limits = zip(
        instance.group_counts.items(), scene.walk.problem.primitives.lower, scene.walk.problem.primitives.upper
    )
    rows = [[group, str(count), f"{low} to {high}"] for (group, count), low, high in limits]
    facts: dict[str, float | None] = {
        "vertices": n,
        "similar pairs": instance.positive_pairs,
        "pairs": n * (n - 1) // 2,
    }
    key = ""
    if scene.canvas.has_own_tags:
        text.append("In tables and formulas, a short tag stands for each name.")
        key = textwrap.fill(
            ", ".join(f"{tag}: {name}" for tag, name in zip(scene.canvas.tags[:GRAPH_VERTICES], instance.ids)), 78
        )
    return Step(
        "graph",
        "The signed, colored graph",
        text,
        facts,
        scene.show(scene.signs),
        clipped(["color", "vertices", "share"], rows),
        in_terminal=key,
        reading=reading,
    )


def color_blind(scene: Scene) -> Step:
    result, instance, problem = scene.walk.color_blind, scene.instance, scene.walk.problem
    labels = np.array(result.labels)
    sizes, counts = measures.cluster_counts(instance.membership, labels)
    unfair = [not problem.primitives.has_fair_shares(int(size), count) for size, count in zip(sizes, counts)]
    rows = [
        [
            str(c + 1),
            ", ".join(f"{g}: {k}" for g, k in zip(instance.groups, counts[c]) if k),
            "unfair" if unfair[c] else "fair",
        ]
        for c in sorted(range(len(sizes)), key=lambda c: (not unfair[c], -sizes[c]))
    ]
    proved = result.status == "optimal"
    verdict = "It happens to be fair" + (", so here fairness costs nothing." if proved else ".")
    if any(unfair):
        verdict = f"It is not allowed: the rule is broken in {sum(unfair)} of its {len(sizes)} clusters."
    which = f" This is {result._one_of}." if result._one_of else ""
    text = [f"Ignoring colors, {best_name(result)} costs {result.cost}.{which} {verdict}"]
    if any(unfair) and result.cost == scene.walk.optimum.cost:
        text.append("Another clustering of the same cost is fair, though.")
    reading = "Gray bands mark the clusters. The vertices keep their places, so a cluster may show in pieces."
    if any(unfair):
        reading += " The imbalance is the share of all vertices that are over their color's cap in their cluster."
    facts = {"cost": result.cost, "imbalance": round(problem.imbalance(labels), 2)}
    return Step(
        "color-blind",
        "The color-blind optimum" if proved else "The best color-blind clustering found",
        text,
        dict(facts),
        [scene.clustered(labels)],
        clipped(["cluster", "colors", "verdict"], rows, 3),
        reading=reading,
    )
