"""`fair-lp`: round the fair LP. A cluster may pass a cap by a little, and singletons are exempt."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from fairopt.methods.method import Method, Task
from fairopt.problem.choices import BACKENDS

if TYPE_CHECKING:
    from fairopt.problem.result import Answer


_LP_SHARE = 0.8  # of a time limit; the rounding needs the rest


def _run(task: Task) -> Answer:
    from fairopt.approximations.fair_lp import breach

    answer = task.method.approximate(task, task.watch.stage(seconds=_LP_SHARE * task.watch.remaining))
    violation, exempt = breach(task.problem, answer.labels)
    return replace(answer, violation=float(violation), exempt=float(exempt))


METHOD = Method(
    run=_run,
    honors="shares, nearly",
    backends=tuple(name for name in BACKENDS if name != "cp-sat"),
    ortools_backend="highs",
    reports=("guarantee",),
    approximation="fair_lp",
)
