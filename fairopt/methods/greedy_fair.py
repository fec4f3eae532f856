"""`greedy-fair`: the fair greedy baseline of the paper's appendix."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fairopt.methods.method import Method, Task

if TYPE_CHECKING:
    from fairopt.problem.result import Answer


def _run(task: Task) -> Answer:
    from fairopt.fairlets.decompositions import greedy_pairs
    from fairopt.problem.result import Answer

    return Answer(greedy_pairs(task.instance))


METHOD = Method(run=_run)
