"""Lines 2 to 4 of the paper's algorithm: the reduced instance, its clustering and the expansion."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from fairopt.problem import measures
from fairopt.rendering import drawing
from fairopt.rendering.table import Table
from fairopt.reports.lesson.scene import FEW, TABLE_ROWS, Scene, Step, clipped
from fairopt.studies.walkthrough import AlgorithmRun

_SOLVERS = {
    "lp": "The LP of its signs is solved, and rounded by random pivots. A cited theorem gives that the factor 2.06.",
    "pivot": "A random fairlet takes its positive neighbors, and so on. A cited theorem gives that the factor 3.",
    "local": "Fairlets move to their best cluster until none gains. This local search has no guarantee.",
    "exact": "It is solved exactly.",
}


def reduction(scene: Scene, algorithm: AlgorithmRun) -> Iterator[Step]:
    analysis, run = algorithm.analysis, algorithm.run
    weights, parts = analysis.reduced.weights, analysis.fairlets.parts
    shown = range(min(len(parts), TABLE_ROWS))
    table = Table(
        ["", *(f"P{j + 1}" for j in shown)],
        [[f"P{i + 1}", *(f"{weights[i, j]:+}" if i != j else "" for j in shown)] for i in shown],
    )
    text = [
        "Each fairlet becomes one vertex. Two of them get the sign that most pairs between them have, "
        "weighted by the "
        "number of those pairs. A tie counts as similar.",
        "Colors are gone: any clustering of these vertices is fair."
        + (f" The table shows {len(shown)} of them." if len(parts) > len(shown) else ""),
    ]
    picture = scene.canvas.draw(drawing.sign_layers(weights, len(parts) <= FEW), parts=parts)
    facts: dict[str, float | None] = {"vertices": len(parts), "similar pairs": analysis.reduced.positive_pairs}
    yield Step("reduced", "The reduced instance", text, facts, [("", picture, None)], table)

    picture = scene.canvas.draw(drawing.disagreement_layers(weights, run.reduced_labels), scene.labels, parts=parts)
    facts = {"reduced cost": run.reduced_cost, "reduced optimum": analysis.reduced_optimum}
    text = ["This is plain correlation clustering. " + _SOLVERS[algorithm.reduced]]
    yield Step("reduced-clustering", "Clustering the reduced instance", text, facts, [("", picture, scene.labels)])

    together = scene.labels[:, None] == scene.labels
    cut = int(np.maximum(scene.instance.weights, 0)[~together].sum()) // 2
    facts = {"cost": run.cost, "similar, but apart": cut, "dissimilar, but together": run.cost - cut}
    rows = [[str(c), scene.members(part), str(len(part))] for c, part in enumerate(measures.parts_of(scene.labels), 1)]
    text = ["Each vertex goes where its fairlet went. The clustering is fair, and every disagreement is marked."]
    yield Step(
        "expansion",
        "The expansion",
        text,
        facts,
        [scene.clustered(scene.labels)],
        clipped(["cluster", "members", "size"], rows, 2),
    )
