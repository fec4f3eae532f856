"""`search`: the fair heuristic alone, with no bound."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fairopt.methods.method import Method, Task
from fairopt.problem.choices import DEFAULT_SECONDS

if TYPE_CHECKING:
    from fairopt.problem.result import Answer


def _run(task: Task) -> Answer:
    from fairopt.heuristics.search import search
    from fairopt.problem.result import Answer

    return Answer(search(task.problem, task.rng, task.watch, task.threads, task.first))


METHOD = Method(run=_run, honors="every rule", takes=("start",), default_seconds=DEFAULT_SECONDS)
