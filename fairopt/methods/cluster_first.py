"""`cluster-first`: cluster with no regard to color, and let each fairlet follow one of its members."""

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
    takes=("decomposition", "reduced"),
    backends=BACKENDS,
    reports=("fairlets", "guarantee", "machine_checked"),
    approximation="cluster_first",
    is_machine_checked=True,
)
