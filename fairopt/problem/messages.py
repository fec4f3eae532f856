"""Errors and notes name options, and the command line, Python and the page each call an option something else.

So a text never spells an option out. It has a *mention* in its place, which `named` or `setting` makes, and which can
stand in an f-string. `Message` takes such a text apart again, for each front end to word.
"""

from __future__ import annotations

import json
import logging
import re
import shlex
from typing import Any, NamedTuple, Self

from fairopt.problem.given import several

# Unicode keeps these two characters for a program's own use. A mention is the JSON between them.
_MENTION = re.compile("\ufdd0([ -~]*)\ufdd1")


class Mention(NamedTuple):
    options: dict[str, Any]  # by keyword; None where a value is not shown
    typed: str  # as on the command line
    python: str
    is_proposal: bool = False  # whether the user is advised to give these options

    def __str__(self) -> str:
        return f"\ufdd0{json.dumps(self, default=str)}\ufdd1"


def named(keyword: str, value: object = None, *, typed: str | None = None) -> str:
    """A mention of an option, perhaps with a value that it has. `typed` is for one with another name as a flag."""
    flag = typed or "--" + keyword.replace("_", "-")
    if value is None:
        return str(Mention({keyword: None}, flag, f"`{keyword}`"))
    return str(Mention({keyword: value}, f"{flag} {value}", f"{keyword}={value!r}"))


def setting(**options: Any) -> str:
    """A mention of options that the user could give.

    >>> advice = Message(f"Use {setting(merge='sum', weighted=True)}.")
    >>> print(advice, advice.typed, sep="\\n")
    Use merge='sum', weighted=True.
    Use --merge sum --weighted.
    """
    keywords = ", ".join(f"{name}={value!r}" for name, value in options.items())
    return str(Mention(options, shlex.join(arguments(options)), keywords, is_proposal=True))


def arguments(options: dict[str, Any]) -> list[str]:
    """Keywords as the words of a command line."""
    words = []
    for name, given in options.items():
        flag = name.replace("_", "-")
        for value in several(given):
            if isinstance(value, bool):
                words.append(f"--{flag}" if value else f"--no-{flag}")
            else:
                words += [f"--{flag}", str(value)]
    return words


def either(*, typed: str, python: str) -> str:
    """For advice that differs by more than the name of an option."""
    return str(Mention({}, typed, python))


GIVE_COLORS = str(
    Mention(
        {"colors": None, "color_column": None},
        typed="--colors FILE or --color-column NAME",
        python="`colors` when you make the instance, or `color` with a networkx graph",
    )
)


class Message(str):
    """A text whose mentions are worded for Python. `parts` has them as data, and `typed` for the command line."""

    marked: str  # to put it into another text
    parts: tuple[str | Mention, ...]

    def __new__(cls, text: object) -> Self:
        marked = text.marked if isinstance(text, Message) else str(text)
        pieces = _MENTION.split(marked)
        parts = tuple(_mention(piece) if place % 2 else piece for place, piece in enumerate(pieces))
        message = super().__new__(cls, "".join(part if isinstance(part, str) else part.python for part in parts))
        message.marked, message.parts = marked, parts
        return message

    def __getnewargs__(self) -> tuple[str]:
        return (self.marked,)

    @property
    def typed(self) -> str:
        return "".join(part if isinstance(part, str) else part.typed for part in self.parts)

    @property
    def mentions(self) -> list[Mention]:
        return [part for part in self.parts if isinstance(part, Mention)]


def _mention(text: str) -> str | Mention:
    try:
        options, typed, python, is_proposal = json.loads(text)
        return Mention(dict(options), str(typed), str(python), bool(is_proposal))
    except (ValueError, TypeError, RecursionError):  # a user's text that happens to have those characters
        return text


def log_note(note: str) -> None:
    """For a note that belongs to no instance and no result."""
    logging.getLogger("fairopt").info(Message(f"note: {Message(note).marked}"))
