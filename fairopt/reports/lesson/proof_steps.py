"""The last steps: the optimum, the paper's proof with these numbers, and the rise of the lower bound."""

from __future__ import annotations

import numpy as np

from fairopt.auditing.lemmas import STATEMENTS
from fairopt.auditing.measure import ratio
from fairopt.problem.arrays import Ints
from fairopt.problem.rounding import rounded_down
from fairopt.rendering import drawing
from fairopt.rendering.drawing import Picture
from fairopt.rendering.table import Table, number
from fairopt.reports.lesson.scene import Scene, Step, best_name
from fairopt.studies.walkthrough import AlgorithmRun


def optimum(scene: Scene) -> Step:
    optimum, algorithm = scene.walk.optimum, scene.walk.algorithm
    proved = optimum.status == "optimal"
    name = "optimum" if proved else "best found"
    text = [
        f"Under the rule, {best_name(optimum)} costs {optimum.cost}."
        + ("" if proved else f" The optimum is at least {optimum.lower_bound}.")
    ]
    if optimum._one_of:
        text[0] += f" This is {optimum._one_of}."
    facts: dict[str, float | None] = {name: optimum.cost}
    title = (optimum._one_of or f"the {name}").capitalize()
    pictures: list[tuple[str, Picture, Ints | None]] = [
        scene.clustered(optimum.labels, f"{title}: cost {optimum.cost}")
    ]
    if algorithm:
        cost = algorithm.run.cost
        pictures.insert(0, scene.clustered(scene.labels, f"The algorithm: cost {cost}"))
        facts["algorithm"] = cost
        if proved:
            facts["ratio"] = ratio(cost, optimum.cost)
        else:
            facts["ratio at least"] = float(rounded_down(max(1, ratio(cost, optimum.cost) or 1), 2))
            facts["ratio at most"] = ratio(cost, optimum.lower_bound or 0)
        facts |= {"guarantee": algorithm.guarantee, "sharp bound": algorithm.sharp_bound}
        caveat = "" if algorithm.reduced == "exact" else ", on average over its random choices"
        text.append(
            f"The proof allows the algorithm {number(algorithm.guarantee)} times the optimum{caveat}."
            if algorithm.guarantee
            else "The paper proves nothing about this pipeline under this rule."
        )
        if algorithm.sharp_bound:
            text.append(f"A sharper analysis, which Coq has checked, allows {number(algorithm.sharp_bound)} times.")
    elif not scene.walk.problem.primitives.vacuous:
        text.append(f"The steps of the paper's algorithm are left out, since {scene.walk.why_no_algorithm}")
    return Step("optimum", "The true optimum" if proved else "The best clustering found", text, facts, pictures)


def chain(scene: Scene, algorithm: AlgorithmRun) -> Step:
    links = [check for check in algorithm.checks if STATEMENTS[check.name].link or check.name == "guarantee"]
    rows = [
        [
            STATEMENTS[name].source,
            STATEMENTS[name].text.replace("mean ", ""),
            f"{number(left)} {'≤' if left <= right + 1e-9 else '>'} {number(right)}",
        ]
        for name, left, right, _ in links
    ]
    text = [
        "The proof walks from the algorithm's cost down to the optimum, OPT, "
        "and gives something away at each line. "
        "𝒫 is our decomposition, 𝒫* the one with the least mcost, and f the largest size of a fairlet."
    ]
    if algorithm.reduced in ("lp", "pivot"):
        text[0] += " The lines with β hold on average. They show this run or, where it was unlucky, the mean."
    if scene.walk.optimum.status != "optimal":
        text.append("OPT is not proved here, so the best cost found stands in.")
    plan = algorithm.analysis.plan
    facts: dict[str, float | None] = {
        "f": plan.largest,
        "γ": plan.gamma,
        "η": plan.eta,
        "guarantee": algorithm.guarantee,
    }
    return Step(
        "chain",
        "The proof, with these numbers",
        text,
        facts,
        table=Table(["in the paper", "inequality", "here"], rows, 2),
    )


def bound(scene: Scene) -> Step:
    optimum, bounds = scene.walk.optimum, scene.walk.bounds
    final = optimum.lower_bound or 0
    text = [
        "To prove an optimum, let each pair be together to a degree from 0 to 1. "
        "Each round adds rows that every fair "
        "clustering obeys and the last LP point broke, such as: if u is with v, and v with w, then u is with w. "
        "The LP's dual then bounds every fair clustering. "
        "Some of these rows are stronger than those of the textbook ILP, so this bound can exceed the value of its LP.",
        "At the end the bound is rounded up to a possible cost, "
        "and branching or a stronger LP takes on what is left. "
        + (
            "It meets the cost, which is the proof."
            if final == optimum.cost
            else "The limit came before it met the cost."
        ),
    ]
    facts: dict[str, float | None] = {"after the cuts": bounds[-1], "lower bound": final, "cost": optimum.cost}
    picked = sorted({*np.linspace(0, len(bounds) - 1, 5).astype(int).tolist()})
    table = Table(["round", *map(str, picked)], [["bound", *(number(bounds[i]) for i in picked)]])
    return Step(
        "bound",
        "How the lower bound rose",
        text,
        facts,
        [("", drawing.bound_chart(bounds, final, optimum.cost), None)],
        table,
    )
