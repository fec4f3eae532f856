"""Users' text, made safe for a terminal."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from fairopt.problem.rounding import gap_text

if TYPE_CHECKING:
    from fairopt.problem.instance import Instance
    from fairopt.runtime.watch import Progress

_UNSAFE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text as typed, but with escape sequences and other control characters spelled out."""
    return _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], text)


def progress_text(progress: Progress, instance: Instance) -> str:
    seconds, cost, bound = progress
    if cost is None:
        return f"working  {seconds:.1f} s"
    if own := instance.standing(cost, bound):
        gap = 0 if bound == cost else own.gap
        proved = "" if gap is None else f"  bound {own.bound_figure}  gap {gap_text(gap)}"
        return f"best {own}{proved}  {seconds:.1f} s"
    proved = "" if bound is None else f"  bound {bound}  gap {gap_text((cost - bound) / max(cost, 1))}"
    return f"best cost {cost}{proved}  {seconds:.1f} s"
