"""`greedy`: the color-blind greedy baseline of the paper's appendix."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fairopt.methods.method import Method, Task

if TYPE_CHECKING:
    from fairopt.problem.result import Answer


def _run(task: Task) -> Answer:
    from fairopt.heuristics import baselines
    from fairopt.problem.result import Answer

    return Answer(baselines.greedy(task.instance, task.rng))


METHOD = Method(run=_run, honors="no rule")
