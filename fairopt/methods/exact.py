"""`exact`: the main engine, which gives a clustering, a bound and a certificate."""

from __future__ import annotations

from typing import TYPE_CHECKING, get_args

from fairopt.methods.method import Method, Task
from fairopt.problem.choices import DEFAULT_SECONDS, EngineBackend

if TYPE_CHECKING:
    from fairopt.problem.result import Answer


def _run(task: Task) -> Answer:
    from fairopt.exact.engine import solve_exactly

    return solve_exactly(task.problem, task.rng, task.watch, task.threads, task.backend or "sweeps", task.first)


METHOD = Method(
    run=_run,
    honors="every rule",
    takes=("start",),
    backends=get_args(EngineBackend),
    default_backend="sweeps",
    default_seconds=DEFAULT_SECONDS,
    certifies=True,
)
