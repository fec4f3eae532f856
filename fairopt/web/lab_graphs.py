"""Graphs on their way to the lab. It reads the instance format, and says itself what it has to leave out."""

from __future__ import annotations

import contextlib
import json
from pathlib import Path
from typing import Any

import numpy as np

from fairopt.formats.graphs.json_graph import instance_document
from fairopt.problem.errors import OptionError
from fairopt.problem.instance import Instance
from fairopt.problem.messages import named
from fairopt.problem.rules.fairness import Fairness, FairnessSpec

STATIC = Path(__file__).parent / "static"


def examples() -> Any:
    return json.loads((STATIC / "examples.json").read_bytes())


def lab_rule(instance: Instance, fairness: FairnessSpec) -> str:
    """The rule as the lab spells it. It has one cap for all colors, or equal colors."""
    rule = Fairness.of(fairness, instance)
    if rule.spec in ("none", "equal"):
        return rule.spec
    if any(rule.lower) or len(set(rule.upper)) > 1:
        raise OptionError(f"the lab lacks {rule.mention()}.", f"Give {named('fairness')} a cap, equal or none.")
    return str(rule.upper[0])


def for_lab(instance: Instance, rule: str | None = None, file: bytes = b"") -> dict[str, Any]:
    """If the instance's `file` holds a find, the lab takes its algorithm and its clustering by hand too."""
    document, notes = instance_document(instance, rule=rule or instance.fairness), []
    if document.pop("objective", None):
        document["positive_edges"] = np.argwhere(np.triu(instance.similar, 1)).tolist()
        notes.append("The graph's own objective is left out. The lab counts disagreements, with no weights.")
    with contextlib.suppress(ValueError, LookupError, TypeError, RecursionError):
        document["find"] = json.loads(file)["find"]
    return {"document": document, "notes": notes}
