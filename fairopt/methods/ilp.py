"""`ilp`: the textbook ILP on a solver of the user's choice."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fairopt.methods.method import Method, Task
from fairopt.problem.choices import BACKENDS, DEFAULT_SECONDS
from fairopt.problem.limits import MAX_ILP_VERTICES

if TYPE_CHECKING:
    from fairopt.problem.result import Answer


_FALLBACK_RUNS = 10


def _run(task: Task) -> Answer:
    from fairopt.exact.textbook.ilp import solve_by_ilp
    from fairopt.heuristics.search import searcher_for

    fallback = searcher_for(task.problem, task.first, task.rng, task.watch.flag)
    for _ in range(_FALLBACK_RUNS):
        fallback.step()
    task.watch.report(fallback.labels, fallback.cost)
    return solve_by_ilp(task.problem, task.backend or "scip", task.watch, task.threads, fallback.labels)


METHOD = Method(
    run=_run,
    honors="every rule",
    backends=tuple(name for name in BACKENDS if name != "glop"),
    default_backend="scip",
    found_by="search",
    default_seconds=DEFAULT_SECONDS,
    most_vertices=MAX_ILP_VERTICES,
)
