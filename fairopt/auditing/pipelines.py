"""The paper's pipelines and the later algorithms, by name."""

from __future__ import annotations

from dataclasses import dataclass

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

    def __str__(self) -> str:
        return f"{self.decomposition}+{self.reduced}" if self.decomposition else self.reduced


@dataclass(frozen=True)
class Later:
    """One of the later algorithms, and its color-blind step if it has one."""

    name: str
    reduced: str | None

    def __str__(self) -> str:
        return f"{self.name}+{self.reduced}" if self.reduced else self.name


def parse_pipeline(text: str) -> Pipeline | Later:
    """A color-blind step that is not named is `lp`, as in the paper's theorem."""
    name, plus, reduced = text.partition("+")
    if name not in APPROXIMATIONS:
        return Pipeline.parse(text)
    has_step = "reduced" in APPROXIMATIONS[name].takes
    if plus and not has_step:
        raise InputError(f"{name} has no color-blind step.", f"Leave out {quoted(plus + reduced)}.")
    require_choice("color-blind step", reduced if plus else "lp", REDUCED_SOLVERS)
    return Later(name, (reduced or "lp") if has_step else None)
