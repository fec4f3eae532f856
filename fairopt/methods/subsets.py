"""`subsets`: the recursion over all subsets, for a few vertices."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fairopt.methods.method import Method, Task
from fairopt.problem.choices import DEFAULT_SECONDS
from fairopt.problem.limits import MAX_SUBSET_VERTICES

if TYPE_CHECKING:
    from fairopt.problem.result import Answer


def _run(task: Task) -> Answer | None:
    from fairopt.exact.textbook.subsets import solve_by_subsets
    from fairopt.problem.result import Answer

    found = solve_by_subsets(task.problem, task.watch.flag)
    return Answer(*found) if found else None


METHOD = Method(run=_run, honors="every rule", default_seconds=DEFAULT_SECONDS, most_vertices=MAX_SUBSET_VERTICES)
