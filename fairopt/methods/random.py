"""`random`: the paper's baseline of random fairlets, each a cluster."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fairopt.methods.method import Method, Task

if TYPE_CHECKING:
    from fairopt.problem.result import Answer


def _run(task: Task) -> Answer:
    from fairopt.heuristics import baselines
    from fairopt.problem.result import Answer

    return Answer(baselines.random_fairlets(task.problem, task.rng, task.watch.flag))


METHOD = Method(run=_run)
