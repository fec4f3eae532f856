"""The paper's pipelines and the later algorithms, by name."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from fairopt.fairlets.plan import Plan, plan_for
from fairopt.methods.registry import APPROXIMATIONS
from fairopt.problem.choices import DECOMPOSITIONS, REDUCED_SOLVERS
from fairopt.problem.errors import InputError, quoted, require_choice
from fairopt.problem.problem import Problem


@dataclass(frozen=True)
class Pipeline:
    """A decomposition, or None for the one that fits, and a solver for the reduced instance."""

    decomposition: str | None
    reduced: str

    @classmethod
    def parse(cls, text: str) -> Pipeline:
        """From `matching+local`, `local`, or `theorem`, which is `lp`."""
        decomposition, _, reduced = ("lp" if text == "theorem" else text).rpartition("+")
        choices = REDUCED_SOLVERS if decomposition else (*REDUCED_SOLVERS, *APPROXIMATIONS)
        require_choice("pipeline (it may follow a decomposition and a +)", reduced, choices)
        if decomposition:
            require_choice("decomposition", decomposition, DECOMPOSITIONS)
        return cls(decomposition or None, reduced)

    def plan(self, problem: Problem) -> Plan:
        return plan_for(problem, self.decomposition)

    @property
    def keywords(self) -> dict[str, Any]:
        """Those that make `solve` run it."""
        return {"method": "fairlets", "decomposition": self.decomposition, "reduced": self.reduced}

    def name_under(self, problem: Problem) -> str:
        return f"{self.plan(problem).name}+{self.reduced}"

    def __str__(self) -> str:
        return f"{self.decomposition}+{self.reduced}" if self.decomposition else self.reduced


@dataclass(frozen=True)
class Later:
    """One of the later algorithms, with its color-blind step and its decomposition if it has those."""

    name: str
    reduced: str | None
    decomposition: str | None = None

    def plan(self, problem: Problem) -> Plan | None:
        """That of its fairlets, if it has any. Raises InputError where it does not fit."""
        return APPROXIMATIONS[self.name].check(problem, self.decomposition)

    @property
    def keywords(self) -> dict[str, Any]:
        """Those that make `solve` run it."""
        return {"method": self.name, "decomposition": self.decomposition, "reduced": self.reduced}

    def __str__(self) -> str:
        return "+".join(filter(None, (self.name, self.decomposition, self.reduced)))


def parse_pipeline(text: str) -> Pipeline | Later:
    """A color-blind step that is not named is `lp`, as in the paper's theorem."""
    name, plus, steps = text.partition("+")
    if name not in APPROXIMATIONS:
        return Pipeline.parse(text)
    takes, (decomposition, _, reduced) = APPROXIMATIONS[name].takes, steps.rpartition("+")
    if plus and "reduced" not in takes:
        raise InputError(f"{name} has no color-blind step.", f"Leave out {quoted(plus + steps)}.")
    require_choice("color-blind step", reduced if plus else "lp", REDUCED_SOLVERS)
    if decomposition and "decomposition" not in takes:
        raise InputError(f"{name} has no fairlets.", f"Leave out {quoted(decomposition + '+')}.")
    if decomposition:
        require_choice("decomposition", decomposition, DECOMPOSITIONS)
    return Later(name, (reduced or "lp") if "reduced" in takes else None, decomposition or None)


def has_unchecked_factor(pipeline: str) -> bool:
    method = APPROXIMATIONS.get(pipeline.partition("+")[0])
    return method is not None and not method.is_machine_checked
