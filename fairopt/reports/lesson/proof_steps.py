"""The steps that set an algorithm beside the optimum, and the paper's proof with these numbers."""

from __future__ import annotations

from fairopt.auditing.lemmas import STATEMENTS
from fairopt.auditing.measure import ratio
from fairopt.problem.arrays import Ints
from fairopt.problem.result import Result
from fairopt.problem.rounding import rounded_down
from fairopt.rendering.drawing import Picture
from fairopt.rendering.table import Table, number
from fairopt.reports.lesson.ilp_steps import why_left_out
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
        pictures.insert(0, scene.clustered(scene.labels, f"The paper's algorithm: cost {cost}"))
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
    if note := why_left_out(scene):
        text.append(note)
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
        "𝒫 is our decomposition, and 𝒫* the one with the least mcost.",
        "f is the largest size that this kind of decomposition allows a fairlet. γ is its proved factor on the mcost, "
        "and η = 4fγ its factor on the fcost. β is the proved factor of the color-blind step on the reduced instance.",
    ]
    if algorithm.reduced in ("lp", "pivot"):
        text.append(
            "This step sees only signs, so β is its cited factor times 2r². Here r is f over the least size of a "
            "fairlet. The lines with β hold on average. They show this run or, where it was unlucky, the mean."
        )
    if scene.walk.optimum.status != "optimal":
        text.append("OPT is not proved here, so the best cost found stands in.")
    plan = algorithm.analysis.plan
    facts: dict[str, float | None] = {
        "f": plan.largest,
        "γ": plan.gamma,
        "η": plan.eta,
        "β": algorithm.beta,
        "guarantee": algorithm.guarantee,
    }
    return Step(
        "chain",
        "The proof, with these numbers",
        text,
        facts,
        table=Table(["in the paper", "inequality", "here"], rows, 2),
    )


def other_algorithm(scene: Scene, title: str, result: Result) -> Step:
    """For a lesson from the lab, where another algorithm than the paper's was chosen."""
    best = scene.walk.optimum
    text = [
        f"The lab showed “{title}”, which costs {result.cost}. Under the rule, {best_name(best)} costs {best.cost}.",
        "The next steps follow the paper's algorithm, and not this one. So their cost may differ.",
    ]
    picture = scene.clustered(result.labels, f"{title}: cost {result.cost}")
    return Step("chosen", "The algorithm that you chose", text, {"cost": result.cost}, [picture])
