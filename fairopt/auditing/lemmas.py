"""Every inequality of the paper's proof and of the sharper one, with both sides measured.

𝒫 is the decomposition, and OPT the optimum.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from fairopt.auditing.analysis import Analysis, Trials
from fairopt.auditing.expectation import Basis
from fairopt.fairlets import sharp


class Statement(NamedTuple):
    source: str
    text: str
    link: bool  # one step of the chain from the algorithm's cost to OPT, and not a product or a part of such steps


STATEMENTS = {
    "expansion": Statement("Lemma 3.2", "cost ≤ reduced cost + fcost(𝒫)", True),
    "beta": Statement("Lemma 3.5", "mean reduced cost ≤ β · reduced optimum", True),
    "reduction": Statement("Lemma 3.1", "reduced optimum ≤ OPT + outside fcost(𝒫)", True),
    "fcost_by_mcost": Statement("Lemma 4.2", "fcost(𝒫) ≤ 2f · mcost(𝒫)", True),
    "gamma": Statement("Lemmas 4.5, 4.7", "mcost(𝒫) ≤ γ · mcost(𝒫*)", True),
    "least_mcost": Statement("Lemma 4.1", "mcost(𝒫*) ≤ 2 · fcost(optimal clusters)", True),
    "optimum_as_fairlets": Statement("Lemma 3.3", "fcost(optimal clusters) ≤ OPT", True),
    "mcost_by_fcost": Statement("Lemma 4.1", "mcost(𝒫) ≤ 2 · fcost(𝒫)", False),
    "two_factor": Statement("Lemma 4.4", "2-factor's weight ≤ 2 · mcost(𝒫*)", False),
    "cycle_splitting": Statement("Lemma 4.5", "mcost(𝒫) ≤ 2-factor's weight", False),
    "matchings": Statement("Lemma 4.7", "matchings' weight ≤ 2 · mcost(𝒫*)", False),
    "paths": Statement("Lemma 4.7", "mcost(𝒫) ≤ C/2 · matchings' weight", False),
    "largest_fairlet": Statement("Lemmas 4.5, 4.7, 4.9", "largest fairlet ≤ f", False),
    "smallest_fairlet": Statement("Lemmas 4.5, 4.7, 4.9", "t ≤ smallest fairlet", False),
    "eta": Statement("Theorem 4.3", "fcost(𝒫) ≤ η · OPT", False),
    "guarantee": Statement("Theorem 3.4", "mean cost ≤ (β(1 + η) + η) · OPT", False),
    "stated_bound": Statement("Theorems 4.6, 4.8", "mean cost ≤ stated bound · OPT", False),
    "sharp_signs": Statement("Step A", "s² · optimum of the signs ≤ outside OPT + outside fcost(𝒫)", False),
    "sharp_reduction": Statement("Step A", "mean cost ≤ fcost(𝒫) + b · (outside OPT + outside fcost(𝒫))", False),
    "sharp_between": Statement("Step B", "outside fcost(𝒫) ≤ κ · mcost(𝒫)", False),
    "sharp_small": Statement("Step B", "fcost(𝒫) ≤ mcost(𝒫), where f ≤ 3", False),
    "sharp_inside": Statement("Step C", "inside fcost(𝒫) ≤ inside OPT + (f − 1)(mcost(𝒫) + 2 OPT)/2t", False),
    "sharp_median": Statement("Steps D, E", "mcost(𝒫) ≤ m · OPT", False),
    "sharp_bound": Statement("Steps A to E", "mean cost ≤ sharp bound · OPT", False),
    "following_draw": Statement(
        "Step F", "the draw's mean ≤ color-blind cost + S + (1 − 4/f)⁺ · inside fcost(𝒫)", False
    ),
    "following_spread": Statement("Step F", "S ≤ 2(1 − 1/f) · mcost(𝒫)", False),
    "following_choice": Statement("Step F", "cost ≤ the draw's mean", False),
    "own_factor": Statement("A later algorithm", "mean cost ≤ its proved factor · OPT", False),
    "own_promise": Statement("fair-lp", "share over a cap, outside singletons ≤ ε", False),
}


class Check(NamedTuple):
    """left ≤ right. Where the left side is an expectation, `basis` says how it is known."""

    name: str
    left: float
    right: float
    basis: Basis | None = None

    @property
    def violated(self) -> bool:
        return self.basis != "inconclusive" and self.left > self.right + 1e-9 + 1e-12 * self.right


def check_proof(trials: Trials, stated: float | None, finished_step: str | None) -> list[Check]:
    """The inequalities that the paper claims for this pipeline, and whose sides are known.

    With a `finished_step`, the name of a color-blind step that ran to its end, also those of docs/bounds.md.
    Where OPT is unproved, the best known clustering stands in. Each claim about OPT implies the same about that.
    """
    certain, expected = list(_certain_sides(trials)), list(_expected_sides(trials, stated))
    if finished_step and trials.analysis.instance.unweighted:
        certain += _sharp_sides(trials.analysis)
        expected += _expected_sharp_sides(trials.analysis, finished_step)
    checks = {name: Check(name, left, right) for name, left, right in certain}
    for name, measure, limit in expected:
        value, basis = trials.expectation(measure, limit)
        checks[name] = Check(name, value, limit, basis)
    return [checks[name] for name in STATEMENTS if name in checks]


def _expected_sides(trials: Trials, stated: float | None) -> Iterator[tuple[str, str, float]]:
    analysis, beta = trials.analysis, trials.solver.beta
    if not analysis.instance.unweighted:
        return
    if beta is not None and analysis.reduced_optimum is not None:
        yield "beta", "reduced_cost", beta * analysis.reduced_optimum
    for name, factor in (("guarantee", analysis.plan.guarantee(beta)), ("stated_bound", stated)):
        if factor is not None:
            yield name, "cost", factor * analysis.reference.cost


def _certain_sides(trials: Trials) -> Iterator[tuple[str, float, float]]:
    analysis, runs = trials.analysis, trials.runs
    plan, optimum, fcost, mcost = analysis.plan, analysis.reference.cost, analysis.fcost, analysis.mcost
    sizes, weight = [len(part) for part in analysis.fairlets.parts], analysis.fairlets.objective
    yield "largest_fairlet", max(sizes), plan.largest
    yield "smallest_fairlet", plan.t, min(sizes)
    if not analysis.instance.unweighted:
        return
    tightest = max(runs, key=lambda run: run.cost - run.reduced_cost)
    yield "expansion", tightest.cost, tightest.reduced_cost + fcost.total
    yield "optimum_as_fairlets", analysis.reference_fcost, optimum
    yield "mcost_by_fcost", mcost, 2 * fcost.total
    yield "fcost_by_mcost", fcost.total, 2 * plan.largest * mcost
    if analysis.reduced_optimum is not None:
        yield "reduction", analysis.reduced_optimum, optimum + fcost.outside
    if plan.name == "two-factor":
        yield "cycle_splitting", mcost, weight
    if plan.name == "repeated-matching":
        yield "paths", mcost, plan.colors / 2 * weight
    if (least := analysis.least_mcost) is not None:
        if plan.name in ("two-factor", "repeated-matching"):
            yield "two_factor" if plan.name == "two-factor" else "matchings", weight, 2 * least
        if plan.gamma is not None:
            yield "gamma", mcost, plan.gamma * least
            yield "least_mcost", least, 2 * analysis.reference_fcost
    if plan.eta is not None:
        yield "eta", fcost.total, plan.eta * optimum


def _sharp_sides(analysis: Analysis) -> Iterator[tuple[str, float, float]]:
    optimum, fcost, mcost = analysis.reference.cost, analysis.fcost, analysis.mcost
    sizes, inside = [len(part) for part in analysis.fairlets.parts], analysis.reference_inside
    if analysis.optimum_of_signs is not None:
        yield "sharp_signs", min(sizes) ** 2 * analysis.optimum_of_signs, optimum - inside + fcost.outside
    yield "sharp_between", fcost.outside, sharp.KAPPA * mcost
    if max(sizes) <= sharp.SMALL:
        yield "sharp_small", fcost.total, mcost
    yield from median_sides(analysis)


def median_sides(analysis: Analysis) -> Iterator[tuple[str, float, float]]:
    """Steps C to E, which are about the fairlets alone, and so serve cluster-first too."""
    plan, optimum, fcost, mcost = analysis.plan, analysis.reference.cost, analysis.fcost, analysis.mcost
    sizes, inside = [len(part) for part in analysis.fairlets.parts], analysis.reference_inside
    if plan.gamma is not None:
        yield "sharp_inside", fcost.inside, inside + sharp.inside_factor(plan.t, max(sizes)) * (mcost + 2 * optimum)
        yield "sharp_median", mcost, sharp.median_factor(plan.name, plan.colors) * optimum


def _expected_sharp_sides(analysis: Analysis, step: str) -> Iterator[tuple[str, str, float]]:
    optimum, fcost, sizes = analysis.reference.cost, analysis.fcost, [len(part) for part in analysis.fairlets.parts]
    if step != "local":
        b = sharp.step_factor(step, min(sizes), max(sizes))
        yield "sharp_reduction", "cost", fcost.total + b * (optimum - analysis.reference_inside + fcost.outside)
    if factor := analysis.plan.sharp_bound(step):
        yield "sharp_bound", "cost", factor * optimum
