"""Errors and notes as data, for the page to word with the labels of its own controls."""

from __future__ import annotations

from typing import Any

from fairopt.problem.errors import FairoptError
from fairopt.problem.messages import Message
from fairopt.problem.questions import Question


def parts(text: str) -> list[str | dict[str, Any]]:
    """Plain text, and a dict of options for each mention."""
    return [part if isinstance(part, str) else part.options for part in Message(text).parts]


def error_event(error: BaseException) -> dict[str, Any]:
    if isinstance(error, MemoryError):
        error = FairoptError("That needs more memory than there is.", "Use a smaller file.", kind="limit")
    elif not isinstance(error, FairoptError):
        error = FairoptError(f"fairopt could not do that ({error!r:.200}).", "Check the input, and please report this.")
    # The page shows a question's columns as a table, and its ways as buttons.
    cause, advice = (error.doubt, error.otherwise) if isinstance(error, Question) else (error.cause, error.advice)
    ways = [{"options": way.options, "when": parts(way.when)} for way in error.ways]
    kind = "question" if isinstance(error, Question) else error.kind
    found = {"kind": kind, "place": error.place, "cause": parts(cause), "advice": parts(advice), "ways": ways}
    return {"error": found}
