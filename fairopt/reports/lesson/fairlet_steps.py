"""Line 1 of the paper's algorithm: distances, the model, its solution and the fairlets."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fairopt.auditing.analysis import Analysis
from fairopt.fairlets import metric
from fairopt.fairlets.decompositions import decompose
from fairopt.fairlets.plan import Plan, plan_for
from fairopt.problem.arrays import Bools, Ints
from fairopt.rendering import drawing, style
from fairopt.rendering.drawing import Layer
from fairopt.rendering.table import Table, number
from fairopt.reports.lesson.model_listing import model_listing
from fairopt.reports.lesson.scene import TABLE_ROWS, Scene, Step, clipped
from fairopt.runtime.watch import Watch
from fairopt.studies.walkthrough import AlgorithmRun

_EDGES = {
    "two-factor": (
        "The 2-factor",
        "Every vertex gets two edges, both to other colors, and an edge may be used twice. That makes cycles. An even "
        "cycle splits into pairs; an odd one needs one triple of three colors.",
    ),
    "matching": ("The matching", "Every vertex gets one partner of another color. Each edge is a fairlet."),
    "repeated-matching": (
        "The matchings",
        "Each color is matched to the next. The edges join up into paths that hold every color once: the fairlets.",
    ),
    "hub": (
        "The hub",
        "One color, the hub, is matched to every other. A fairlet is a vertex of the hub with its partners. Of all "
        "colors, the hub is the one whose matchings weigh least.",
    ),
}


def decomposition(scene: Scene, algorithm: AlgorithmRun) -> Iterator[Step]:
    phi, colors = metric.points(scene.instance), scene.instance.kinds
    distance, across = metric.distances(phi, phi), colors[:, None] != colors
    yield _distances(scene, distance, across)
    yield _model(scene, algorithm.analysis.plan, across)
    if algorithm.analysis.plan.name in _EDGES:
        yield _edges(scene, algorithm.analysis, distance)
    yield _fairlets(scene, algorithm.analysis, across)
    if algorithm.analysis.plan.name == "repeated-matching" and algorithm.analysis.plan.colors > 2:
        yield _hub_instead(scene, algorithm)


def _distances(scene: Scene, distance: Ints, across: Bools) -> Step:
    instance = scene.instance
    nearest = np.where(across, distance, instance.n + 1)
    closest = np.arange(instance.n) == nearest.argmin(axis=1)[:, None]
    layers = [
        *drawing.distance_layers(distance),
        Layer(closest | closest.T, "a nearest vertex of another color", style.INK, None, 2),
    ]
    shown = scene.canvas.order[: TABLE_ROWS + 2]
    names = [scene.canvas.tags[v] for v in shown]
    text = [
        "Write each vertex as its row of the sign matrix, counting it as similar to itself. The distance d(u, "
        "v) is the "
        "number of places in which two rows differ: the vertices on which u and v disagree.",
        "Vertices that are near can share a cluster cheaply."
        + (f" The table shows {len(shown)} of them." if instance.n > len(shown) else ""),
    ]
    table = Table(["d", *names], [[name, *map(str, distance[v, shown])] for name, v in zip(names, shown)])
    facts: dict[str, float | None] = {"least across colors": int(nearest.min()), "greatest": int(distance.max())}
    return Step("distances", "The Hamming distances", text, facts, scene.show(layers), table)


def _model(scene: Scene, plan: Plan, across: Bools) -> Step:
    instance = scene.instance
    largest = min(plan.largest, plan.colors)
    listing, variables, rows = model_listing(instance, plan, scene.canvas.tags)
    text = [
        f"A fairlet is a small fair set: here {plan.t}"
        + (f" to {largest}" if largest > plan.t else "")
        + " vertices of distinct colors. "
        "Unions of fairlets are fair. This model chooses them so that their members are near each other."
    ]
    steps_apart = abs(instance.kinds[:, None] - instance.kinds)
    candidates = Layer(
        steps_apart == 1 if plan.name == "repeated-matching" else across,
        "a pair that may be chosen",
        style.QUIET,
        style.QUIET,
        0.7,
    )
    return Step(
        "model",
        "The LP/MILP for the fairlets",
        text,
        {"variables": variables, "constraints": rows},
        scene.show([candidates]),
        listing=listing,
    )


def _edges(scene: Scene, analysis: Analysis, distance: Ints) -> Step:
    plan, fairlets = analysis.plan, analysis.fairlets
    times = np.zeros_like(distance)
    np.add.at(times, tuple(fairlets.edges.T), 1)
    times = times + times.T
    layers = [
        Layer(times == 1, "chosen", style.INK, style.INK, 2.5),
        Layer(times == 2, "chosen twice", style.KEPT, style.KEPT, 7),
    ]
    chosen = [
        [scene.members(pair), str(distance[tuple(pair)]), str(times[tuple(pair)])]
        for pair in np.argwhere(np.triu(times))
    ]
    title, meaning = _EDGES[plan.name]
    pictures = scene.show([layer for layer in layers if layer.pairs.any()])
    return Step(
        "edges",
        title,
        [meaning],
        {"total weight": fairlets.objective},
        pictures,
        clipped(["edge", "distance", "times"], chosen),
    )


def _fairlets(scene: Scene, analysis: Analysis, across: Bools) -> Step:
    instance, fairlets = scene.instance, analysis.fairlets
    assert scene.fairlet is not None
    inside = (scene.fairlet[:, None] == scene.fairlet) & across
    layers = [
        Layer(inside & instance.similar, "similar, in one fairlet", style.INK, style.INK, 3),
        Layer(inside & (instance.weights < 0), "dissimilar, in one fairlet", style.KEPT, style.CUT, 3, "2 3"),
    ]
    text = [
        "A fairlet's mcost is the distance of its members to their median, the majority of their rows. "
        "The fcost counts "
        "dissimilar pairs inside fairlets, and the pairs of the minority sign between each two. "
        "No clustering of whole "
        "fairlets can avoid those."
    ]
    listed = [
        [f"P{i}", scene.members(part), str(metric.mcost(instance, [part]))] for i, part in enumerate(fairlets.parts, 1)
    ]
    fcost = analysis.fcost
    facts: dict[str, float | None] = {
        "fairlets": len(listed),
        "mcost": analysis.mcost,
        "fcost": fcost.total,
        "inside": fcost.inside,
        "between": fcost.outside,
    }
    return Step(
        "fairlets",
        "The fairlets",
        text,
        facts,
        scene.show(layers, scene.fairlet),
        clipped(["fairlet", "members", "mcost"], listed, 2),
    )


def _hub_instead(scene: Scene, algorithm: AlgorithmRun) -> Step:
    chain, plan = algorithm.analysis, plan_for(scene.walk.problem, "hub")
    hub = replace(chain, plan=plan, fairlets=decompose(scene.instance, plan, np.random.default_rng(0), Watch()))
    chosen = np.zeros_like(scene.instance.similar)
    chosen[tuple(hub.fairlets.edges.T)] = True
    text = [
        "A chain of matchings can drift: each step is short, and yet the two ends of a fairlet lie far apart. "
        "Matching every color to one hub color avoids that, so its bound does not grow with the number of colors.",
        f"Here the best hub is {scene.instance.colors[hub.fairlets.edges[0, 0]][0]}. The next steps keep the chain.",
    ]
    rows = [
        [name, str(own.mcost), str(own.fcost.total), number(own.plan.sharp_bound(algorithm.reduced))]
        for name, own in (("chain", chain), ("hub", hub))
    ]
    pictures = scene.show([Layer(chosen | chosen.T, "from the hub to a partner", style.INK, style.INK, 2)])
    table = Table(["fairlets", "mcost", "fcost", "sharp bound"], rows)
    return Step("hub", "A hub in place of the chain", text, {}, pictures, table)
