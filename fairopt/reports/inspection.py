"""What was read, for a look before any time is spent on it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from fairopt.problem.instance import Instance
from fairopt.problem.messages import GIVE_COLORS, Message, named
from fairopt.problem.rules.fairness import tightest_cap

_SHOWN = 6


def inspection(instance: Instance) -> dict[str, Any]:
    """The object that `fairopt inspect --json` prints. A vertex in several groups has a list as its color."""
    colors = [groups[0] if len(groups) == 1 else list(groups) or None for groups in instance.colors]
    return {
        "read": instance.origin,
        "ids": list(instance.ids),
        "colors": colors,
        "groups": instance.group_counts,
        "tightest_cap": str(tightest_cap(instance)) if instance.groups else None,
        "similar_pairs": [[u, v] for u, v, _ in _pairs(instance, 1)],
        "notes": [Message(note).typed for note in instance.notes],
    } | ({"objective": words} if (words := instance.objective.words()) else {})


def inspection_text(instance: Instance) -> Message:
    pairs = instance.n * (instance.n - 1) // 2
    neutral = pairs - int(np.count_nonzero(instance.signs)) // 2
    alone = [vertex for vertex, row in zip(instance.ids, instance.signs) if row.max() <= 0]
    rows = [("read", instance.origin), ("vertices", _some(list(instance.ids[:_SHOWN]), instance.n))]
    rows += [("objective", words)] if (words := instance.objective.words()) else []
    for name, sign, count in (
        ("similar", 1, instance.positive_pairs),
        ("dissimilar", -1, pairs - neutral - instance.positive_pairs),
    ):
        first = islice(_pairs(instance, sign), _SHOWN)
        rows.append((name, _some([f"{u} – {v}" + f" ({w})" * (abs(w) != 1) for u, v, w in first], count)))
    rows += [("neutral", f"{neutral:,}")] * bool(neutral)
    rows += [("none similar", _some(alone[:_SHOWN], len(alone)))] * bool(alone)
    if instance.groups:
        counts, cap = [f"{group} ({count})" for group, count in instance.group_counts.items()], tightest_cap(instance)
        rows.append(("groups", _some(counts[: 3 * _SHOWN], len(counts))))
        rows.append(("tightest cap", f"{cap}, about {float(cap):.1%}: no {named('fairness')} below that is feasible"))
    else:
        rows.append(("groups", f"none; {GIVE_COLORS} gives some"))
    return Message("\n".join(f"{name:<13} {text}" for name, text in rows))


def _pairs(instance: Instance, sign: int) -> Iterator[tuple[str, str, int]]:
    for u, row in enumerate(instance.signs):
        for v in (u + np.flatnonzero(sign * row[u:] > 0)).tolist():
            yield instance.ids[u], instance.ids[v], int(row[v])


def _some(shown: list[str], count: int) -> str:
    return f"{count:,}" + f": {', '.join(shown)}" * bool(shown) + ", ..." * (count > len(shown))
