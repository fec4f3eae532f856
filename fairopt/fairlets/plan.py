"""Which decomposition fits a rule, and what the paper proves about it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

from fairopt.fairlets import sharp
from fairopt.fairlets.formulations import candidate_count
from fairopt.problem.choices import DECOMPOSITIONS
from fairopt.problem.errors import OptionError, require_choice
from fairopt.problem.messages import named, setting
from fairopt.problem.problem import Problem

_QUICK_CANDIDATES = 5_000  # up to here set partitioning is the default for α = 1/t


@dataclass(frozen=True)
class Plan:
    """A decomposition into fairlets of at least t distinct colors.

    `gamma` is its proved factor on the median cost. It is None where there is none, or where the paper's analysis does
    not apply: with weights, or under a rule that is looser than α = 1/t.
    """

    name: str
    t: int
    largest: int  # the paper's f
    gamma: int | None
    colors: int

    @property
    def eta(self) -> int | None:
        """The proved factor on the fairlet cost: 4·f·γ."""
        return None if self.gamma is None else 4 * self.largest * self.gamma

    def beta(self, rho: float) -> float:
        """The factor on the reduced instance from a ρ-approximation on its signs: 2·ρ·r², r being the size ratio."""
        return 2 * rho * (self.largest / self.t) ** 2

    def guarantee(self, beta: float | None) -> float | None:
        """β(1 + η) + η."""
        return None if beta is None or self.eta is None else sharp.rounded_up(beta * (1 + self.eta) + self.eta)

    @property
    def stated_bound(self) -> float | None:
        """What the paper's theorems state, for this decomposition with the LP rounding."""
        stated = {"two-factor": 256.0, "repeated-matching": round(16.48 * self.colors**2, 2)}
        return stated.get(self.name) if self.gamma else None

    def sharp_bound(self, reduced: str) -> float | None:
        """The factor of docs/bounds.md, for a color-blind step that ran to its end."""
        if self.gamma is None or reduced == "local":
            return None
        f = min(self.largest, self.colors)
        return sharp.bound(
            sharp.median_factor(self.name, self.colors), sharp.step_factor(reduced, self.t, f), self.t, f
        )

    def cluster_first_bound(self, rho: float | None) -> float | None:
        """The factor of cluster-first, after a ρ-approximation with no regard to color."""
        if self.gamma is None or rho is None:
            return None
        m = sharp.median_factor(self.name, self.colors)
        return sharp.following_bound(m, rho, self.t, min(self.largest, self.colors))


def plan_for(problem: Problem, name: str | None = None, *, as_model: bool = False) -> Plan:
    """The plan for a named decomposition, or for the one that fits. Raises InputError where it does not fit."""
    instance, primitives = problem.instance, problem.primitives
    if name is not None:
        require_choice("decomposition", name, DECOMPOSITIONS)
    spec = problem.fairness.spec
    colors, t = len(instance.groups), _least_fairlet(problem)
    if t is None:
        raise OptionError(
            f"the paper's algorithm has no fairlets for {named('fairness', spec)} on this instance: it needs one color "
            "a vertex, and equal colors or a cap of 1/2, 1/3, ... that they allow.",
            "Use the model ilp." if as_model else f"Use {setting(method='search')} or {setting(method='exact')}.",
        )
    equal = len(set(primitives.totals)) == 1
    small = candidate_count(instance, t) <= _QUICK_CANDIDATES
    default = "two-factor" if t == 2 else "repeated-matching" if t == colors else "partition" if small else "flow"
    name = name or ("repeated-matching" if spec == "equal" else default)
    needs = {
        "two-factor": (t == 2, "a cap of 1/2"),
        "matching": (t == 2 and instance.n % 2 == 0, "a cap of 1/2 and an even number of vertices"),
        "repeated-matching": (equal, "colors of equal size"),
        "hub": (equal, "colors of equal size"),
    }
    fits, need = needs.get(name, (True, ""))
    if not fits and as_model:
        fitting = "partition" if default == "flow" else default
        raise OptionError(f"the model {name} needs {need}.", f"Under {named('fairness', spec)} use {fitting}.")
    if not fits:
        raise OptionError(
            f"{named('decomposition', name)} needs {need}.",
            f"Under {named('fairness', spec)} use {setting(decomposition=default)}.",
        )

    t = colors if name in ("repeated-matching", "hub") else t
    same_rule = (t == colors and all(primitives.pinned)) or (
        set(primitives.upper) == {Fraction(1, t)} and not any(primitives.lower)
    )
    largest, gamma = {
        "two-factor": (3, 2),
        "matching": (2, 2 if colors == 2 else None),
        "repeated-matching": (colors, colors),
        "hub": (colors, 2),
        "partition": (2 * t - 1, 1),
        "flow": (2 * t - 1, None),
    }[name]
    return Plan(name, t, largest, gamma if same_rule and instance.unweighted else None, colors)


def _least_fairlet(problem: Problem) -> int | None:
    """The least t ≥ 2 such that t or more vertices of distinct colors are always fair, if V splits into such sets."""
    instance, primitives = problem.instance, problem.primitives
    if len(instance.groups) < 2 or instance.overlapping:
        return None
    t = len(instance.groups) if any(primitives.lower) else max(2, math.ceil(1 / min(primitives.upper)))
    return t if max(primitives.totals) * t <= instance.n else None
