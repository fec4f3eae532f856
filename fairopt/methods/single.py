"""`single`: everyone in one cluster, which is fair whenever anything is."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fairopt.methods.method import Method, Task

if TYPE_CHECKING:
    from fairopt.problem.result import Answer


def _run(task: Task) -> Answer:
    import numpy as np

    from fairopt.problem.result import Answer

    return Answer(np.zeros(task.instance.n, dtype=np.int64))


METHOD = Method(run=_run)
