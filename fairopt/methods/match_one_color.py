"""`match-one-color`: cluster the smallest color, and let each vertex's partners follow it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fairopt.methods.method import Method, Task
from fairopt.problem.choices import BACKENDS

if TYPE_CHECKING:
    from fairopt.problem.result import Answer


def _run(task: Task) -> Answer:
    return task.method.approximate(task, task.watch)


METHOD = Method(
    run=_run,
    takes=("reduced",),
    backends=BACKENDS,
    reports=("guarantee", "machine_checked"),
    approximation="match_one_color",
)
