"""`closest-fair`: the fair clustering nearest to a color-blind one, or to the user's start."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fairopt.methods.method import Method, Task
from fairopt.problem.errors import OptionError
from fairopt.problem.messages import named

if TYPE_CHECKING:
    from fairopt.problem.result import Answer


def _run(task: Task) -> Answer | None:
    from fairopt.approximations.algorithm import Job
    from fairopt.approximations.closest_fair import from_start

    if task.start is None:
        return task.method.approximate(task, task.watch)
    if task.reduced:
        raise OptionError(
            f"{named('start')} takes the place of the color-blind step.", f"Leave out {named('reduced')}."
        )
    return from_start(Job(task.problem, task.watch, threads=task.threads), task.start.as_read.labels, task.rng)


METHOD = Method(
    run=_run,
    takes=("start", "reduced"),
    repairs_start=True,
    reports=("guarantee", "machine_checked"),
    approximation="closest_fair",
)
