"""`fairlets`: the paper's algorithm."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fairopt.methods.method import Method, Task
from fairopt.problem.choices import BACKENDS

if TYPE_CHECKING:
    from fairopt.problem.result import Answer


def _run(task: Task) -> Answer:
    from fairopt.fairlets.pipeline import solve_by_fairlets

    return solve_by_fairlets(
        task.problem,
        task.rng,
        task.watch,
        task.threads,
        decomposition=task.decomposition,
        reduced=task.reduced,
        weights=task.reduced_weights,
        backend=task.backend,
    )


METHOD = Method(
    run=_run,
    takes=("decomposition", "reduced", "reduced_weights"),
    backends=BACKENDS,
    reports=("fairlets", "guarantee", "sharp_bound"),
)
