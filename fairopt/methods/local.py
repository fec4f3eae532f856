"""`local`: the paper's color-blind local search."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fairopt.methods.method import Method, Task

if TYPE_CHECKING:
    from fairopt.problem.result import Answer


def _run(task: Task) -> Answer:
    from fairopt.heuristics import baselines
    from fairopt.problem.result import Answer

    return Answer(baselines.local(task.instance, task.rng))


METHOD = Method(run=_run, honors="no rule")
