"""A find as a lesson: its graph, and its algorithm's clustering beside the optimum."""

from __future__ import annotations

import numpy as np

from fairopt.auditing.hunt.replay import Replay
from fairopt.problem import measures
from fairopt.problem.arrays import Ints
from fairopt.rendering.drawing import Canvas, Picture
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
    scene = Scene(Walkthrough(replay.problem, optimum, optimum, None, "", None))
    fairlet = measures.labels_of([[instance.positions[v] for v in ids] for ids in found.fairlets], instance.n)
    if replay.hand is None:  # the optimum's clusters then show, and otherwise the vertices keep the student's order
        scene.canvas = Canvas(instance, np.lexsort((fairlet, np.array(optimum.labels))))
    steps = [graph_steps.graph(scene)]
    if found.fairlets:
        scene.fairlet = fairlet
        text = ["These are the fairlets of the find. They tie for the best, so the algorithm could have chosen them."]
        table = clipped(
            ["fairlet", "members"], [[f"P{i}", ", ".join(ids)] for i, ids in enumerate(found.fairlets, 1)], 2
        )
        steps.append(Step("fairlets", "The fairlets", text, {}, scene.show(scene.signs, scene.fairlet), table))

    if replay.labels is not None:
        steps.append(_algorithm(scene, replay, measures.canonical(replay.labels)))
    if replay.hand is not None:
        steps.append(_by_hand(scene, measures.canonical(replay.hand)))
    return scene, steps


def _beside_the_optimum(scene: Scene, labels: Ints, caption: str) -> list[tuple[str, Picture, Ints | None]]:
    optimum, cost = scene.walk.optimum, measures.cost(scene.instance, labels)
    title = (optimum._one_of or "the best clustering").capitalize()
    return [
        scene.clustered(labels, f"{caption}: cost {cost}"),
        scene.clustered(optimum.labels, f"{title}: cost {optimum.cost}"),
    ]


def _breach(scene: Scene, labels: Ints) -> str:
    """The first cluster that is not fair, named by its members, since colors and clusters may both be numbers."""
    _, cluster, reason = scene.walk.problem.faults(labels)[0]
    members = scene.members(np.flatnonzero(labels == cluster), FEW)
    return f"breaks the rule in the cluster {{{members}}}: by color, {reason}."


def _by_hand(scene: Scene, labels: Ints) -> Step:
    text = ["It is fair." if scene.walk.problem.allows(labels) else f"It {_breach(scene, labels)}"]
    facts: dict[str, float | None] = {"cost": measures.cost(scene.instance, labels)}
    return Step("hand", "The clustering by hand", text, facts, _beside_the_optimum(scene, labels, "By hand"))


def _algorithm(scene: Scene, replay: Replay, labels: Ints) -> Step:
    found, optimum, cost = replay.found, scene.walk.optimum, measures.cost(scene.instance, labels)
    text = [f"Under the rule {found.fairness}, {best_name(optimum)} costs {optimum.cost}."]
    if found.status == "unfair":
        text.append(f"{found.pipeline} {_breach(scene, labels)}")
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
    pictures = _beside_the_optimum(scene, labels, "The algorithm")
    table = clipped(["clustering", "a cluster"], rows, 2)
    return Step("optimum", "The algorithm beside the optimum", text, facts, pictures, table)
