"""How a tick's work is divided. These are plain functions of counted work, and never of the clock."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from fairopt.heuristics.parameters import VERTICES_A_CORE
from fairopt.runtime.jit import SLICE

_FIRST_TICK = 1_500_000  # work; short ticks end easy instances early
_LONGEST_TICK = 400_000_000  # work; long ticks lose less time in waiting
_MOST_OWED = 2e9  # work that a queue can be owed, or owe: more evens out long steps, and reacts later
_MOST_PARTS = 3  # of a turn: each part keeps one more node in memory
_PAIRS_IN_MEMORY = 8_000_000  # over the nodes of all cores; at 500 bytes each, that is 4 GB


class Load(NamedTuple):
    """A queue, as the policy sees it."""

    tasks: int
    owed: float


def work_of_tick(number: int) -> int:
    return min(_FIRST_TICK * (number + 1), _LONGEST_TICK)


def most_cores(n: int) -> int:
    return max(2, min(n // VERTICES_A_CORE, _PAIRS_IN_MEMORY // n**2))


def queue_of_each_core(loads: Mapping[str, Load], cores: int, work: int) -> list[str]:
    """Each core goes to the queue that is then owed most, of those with a task left for it."""
    chosen: list[str] = []
    for _ in range(cores):
        if able := [name for name, load in loads.items() if load.tasks > chosen.count(name)]:
            chosen.append(max(able, key=lambda name: loads[name].owed - work * chosen.count(name)))
    return chosen


def owed_after(owed: float, earned: float) -> float:
    return min(_MOST_OWED, max(-_MOST_OWED, owed + earned))


def work_of_each_core(cores: int, work: int, beside: int) -> list[int]:
    """The second core also does the work that is `beside` the queues."""
    return [work - beside if core == 1 else work for core in range(cores)]


def split_turn(work: int, step: int, tasks: int) -> list[int]:
    """A core's work for one tick, halved again and again. The short parts even out the errors of the estimates."""
    parts: list[int] = []
    while len(parts) + 1 < min(tasks, _MOST_PARTS) and work > _MOST_PARTS * max(step, SLICE):
        parts.append(work // 2)
        work -= parts[-1]
    return [*parts, work]
