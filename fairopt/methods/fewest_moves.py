"""`fewest-moves`: obey the rules, and move as few people as can be from the user's start."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fairopt.methods.method import Method, Task
from fairopt.problem.limits import MAX_PROOF_VERTICES

if TYPE_CHECKING:
    from fairopt.problem.result import Answer


def _run(task: Task) -> Answer:
    from fairopt.feasibility.fewest_moves import FewestMoves
    from fairopt.heuristics.repair import merged_until_fair
    from fairopt.problem.naming import Origins
    from fairopt.problem.result import Answer

    assert task.start is not None
    problem, start, first = task.problem, task.start, task.first
    if first is None:
        first = merged_until_fair(problem.primitives, start.labels)
    origins = Origins(problem, start.as_read.labels, start.as_read.titles)
    search = FewestMoves(problem, origins, first, task.rng, task.watch)
    search.run(start.labels)
    return Answer(search.labels, moved_bound=search.bound)


METHOD = Method(
    run=_run,
    honors="every rule",
    takes=("start",),
    needs=("start",),
    repairs_start=True,
    default_seconds=10,
    most_vertices=MAX_PROOF_VERTICES,
    reports=("moved_bound",),
)
