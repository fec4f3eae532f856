"""A find as a lesson: its graph, and its algorithm's clustering beside the optimum."""

from __future__ import annotations

import numpy as np

from fairopt.auditing.hunt.replay import Replay
from fairopt.problem import measures
from fairopt.rendering.drawing import Canvas
from fairopt.rendering.table import number
from fairopt.reports.lesson import graph_steps
from fairopt.reports.lesson.scene import FEW, Scene, Step, best_name, clipped
from fairopt.runtime.watch import Limits
from fairopt.solver import solve
from fairopt.studies.optima import glance_at_optima
from fairopt.studies.walkthrough import Walkthrough


def lesson(replay: Replay, limits: Limits) -> tuple[Scene, list[Step]]:
    found, instance = replay.found, replay.problem.instance
    optimum = glance_at_optima(solve(instance, fairness=found.fairness, **limits.keywords), limits.seconds)
    scene = Scene(Walkthrough(replay.problem, optimum, optimum, None, "", []))
    assert replay.labels is not None, "a find without an answer is not replayed without its algorithm"
    labels, cost = measures.canonical(replay.labels), measures.cost(instance, replay.labels)
    fairlet = measures.labels_of([[instance.positions[v] for v in ids] for ids in found.fairlets], instance.n)
    scene.canvas = Canvas(
        instance, np.lexsort((fairlet, np.array(optimum.labels)))
    )  # so that the optimum's clusters show
    steps = [graph_steps.graph(scene)]
    if found.fairlets:
        scene.fairlet = fairlet
        text = ["These are the fairlets of the find. They tie for the best, so the algorithm could have chosen them."]
        table = clipped(
            ["fairlet", "members"], [[f"P{i}", ", ".join(ids)] for i, ids in enumerate(found.fairlets, 1)], 2
        )
        steps.append(Step("fairlets", "The fairlets", text, {}, scene.show(scene.signs, scene.fairlet), table))

    text = [f"Under the rule {found.fairness}, {best_name(optimum)} costs {optimum.cost}."]
    if found.status == "unfair":
        text.append(f"{found.pipeline} breaks the rule: {replay.problem.faults(labels)[0][2]} in one cluster.")
    elif cost == found.cost:
        text.append(f"{found.pipeline} costs {cost}.")
    else:
        text.append(f"{found.pipeline} costs {number(found.cost)} on average. The run that is shown costs {cost}.")
    facts: dict[str, float | None] = {
        "optimum": optimum.cost,
        "algorithm": found.cost,
        "ratio": found._figures["ratio"],
    }
    sides = {"algorithm": labels, "optimum": measures.canonical(optimum.labels)}
    rows = [[name, scene.members(part, FEW)] for name, own in sides.items() for part in measures.parts_of(own)]
    title = (optimum._one_of or "the best clustering").capitalize()
    pictures = [
        scene.clustered(labels, f"The algorithm: cost {cost}"),
        scene.clustered(optimum.labels, f"{title}: cost {optimum.cost}"),
    ]
    table = clipped(["clustering", "a cluster"], rows, 2)
    return scene, [*steps, Step("optimum", "The algorithm beside the optimum", text, facts, list(pictures), table)]
