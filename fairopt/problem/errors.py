"""The errors that fairopt raises on purpose. Each says where, what is wrong, and the way out."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import Any, Literal, NamedTuple, Self

from fairopt.problem.messages import Mention, Message

Kind = Literal[
    "data", "question", "option", "type", "limit", "file", "infeasible", "undecided", "verification", "failure"
]


class Place(str):
    """Where an error lies, as in "pairs.csv, line 3". `source` is a file, or an object such as "the edges"."""

    source: str
    sheet: str | None
    line: int | None  # or the row or the edge, as the text says

    def __new__(cls, source: str, line: int | None = None, unit: str = "line", sheet: str | None = None) -> Self:
        text = source if sheet is None else f"{source}, sheet {quoted(sheet)}"
        place = super().__new__(cls, text if line is None else f"{text}, {unit} {line}")
        place.source = getattr(source, "source", source)
        place.sheet = getattr(source, "sheet", sheet)
        place.line = getattr(source, "line", None) if line is None else int(line)
        return place


class Way(NamedTuple):
    """A way out of an error: keywords to give, and when they are the right ones, such as "if it is a header"."""

    options: dict[str, Any]
    when: str = ""


class FairoptError(Exception):
    """The base of fairopt's own errors. Its text is worded for Python, and its parts are attributes.

    Attributes
    ----------
    kind : str
        "data" for the content of a file or an object, "question" where that has several readings, "option", "type",
        "limit" for an instance that is too large, "file" for one that cannot be read or written, "infeasible",
        "undecided", "verification", or "failure" for a solver or a process that broke down.
    place : str or None
        Where the cause lies. It has the attributes `source`, `sheet` and `line`.
    cause : str
        What is wrong.
    advice : str
        What to do about it.
    options : tuple of str
        The keywords that the cause and the advice name.
    ways : list
        The settings that the advice proposes. Each has `options`, a dict of keywords, and `when`, a condition in words.
    exit_code : int
        What the command line exits with.

    Examples
    --------
    >>> import fairopt
    >>> try:
    ...     fairopt.solve(fairopt.generate("random", n=30), method="subsets")
    ... except fairopt.FairoptError as error:
    ...     error.kind, error.options, error.ways[0].options
    ('limit', ('method',), {'method': 'exact'})
    """

    exit_code = 2
    kind: Kind = "failure"

    def __init__(
        self, cause: object = "", advice: str = "", *, place: str | None = None, kind: Kind | None = None
    ) -> None:
        self.cause, self.advice = Message(cause), Message(advice)
        self.place = Place(place) if place else None
        self.kind = kind or self.kind
        self.ways = [Way(mention.options) for mention in self.advice.mentions if mention.is_proposal]
        super().__init__(str(self.message))

    @property
    def message(self) -> Message:
        """The place, the cause and the advice as one text."""
        where = f"{self.place}: " if self.place else ""
        gap = "\n" if "\n" in self.cause + self.advice else " "
        return Message(f"{where}{self.cause.marked}{gap}{self.advice.marked}".rstrip())

    @property
    def options(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for mention in self.message.mentions for name in mention.options))

    def within(self, source: str) -> Self:
        """The same error, placed in a file or a part that the code which raised it did not know."""
        if self.place and self.place.line is not None and not self.place.source:
            self.place = Place(source, self.place.line)
        else:
            self.cause = Message(f"{self.place}: {self.cause.marked}") if self.place else self.cause
            self.place = Place(source)
        self.args = (str(self.message),)
        return self


class InputError(FairoptError, ValueError):
    """A file, an option or an argument that cannot be used. It is a `ValueError` too.

    Examples
    --------
    >>> import fairopt
    >>> fairopt.read("absent.csv")
    Traceback (most recent call last):
    fairopt.problem.errors.InputError: absent.csv: cannot read it: No such file or directory. Check the path.
    """

    kind: Kind = "data"


class OptionError(InputError):
    """An option with a wrong value, or options that do not go together."""

    kind = "option"


class WrongTypeError(InputError, TypeError):
    kind = "type"


class InfeasibleError(FairoptError):
    """No clustering obeys the rules.

    Attributes
    ----------
    setting : dict or None
        The keywords of nearby rules that work, where some were found.

    Examples
    --------
    >>> import fairopt
    >>> try:
    ...     fairopt.solve(fairopt.Instance.from_edges([(1, 2), (2, 3)], colors={1: "F", 2: "F", 3: "M"}))
    ... except fairopt.InfeasibleError as error:
    ...     error.setting
    {'fairness': '2/3'}
    """

    exit_code = 3
    kind = "infeasible"
    setting: dict[str, Any] | None = None
    _conflict: Sequence[Any] = ()  # the rules that conflict
    _working: Sequence[Any] | None = None  # the rules of the setting

    def with_setting(self, setting: dict[str, Any] | None) -> InfeasibleError:
        self.setting = setting
        self.ways = self.ways or ([Way(setting)] if setting else [])
        return self


class UndecidedError(FairoptError):
    """No clustering that obeys the rules was found within the limit, and none was ruled out.

    Examples
    --------
    >>> import fairopt
    >>> chain = [[v, v + 1] for v in range(29)]
    >>> try:
    ...     fairopt.solve(fairopt.generate("random", n=30), clusters=2, apart=chain, fairness="none", work_limit=0)
    ... except fairopt.UndecidedError as error:
    ...     error.options
    ('work_limit', 'start')
    """

    exit_code = 4
    kind = "undecided"


class VerificationError(FairoptError):
    """A certificate does not prove what it claims, or a solver's answer failed its check.

    Examples
    --------
    >>> import fairopt
    >>> graph = fairopt.generate("planted", n=8, noise=0)
    >>> try:
    ...     fairopt.verify(graph, fairopt.solve(graph).certificate | {"cost": 0})
    ... except fairopt.VerificationError as error:
    ...     print(error)
    its clustering does not have the cost that it states
    """

    exit_code = 1
    kind = "verification"


def quoted(value: object, limit: int = 60) -> str:
    """A user's value as it should appear in a message: quoted, escaped and short."""
    text = str(value)
    return repr(text if len(text) <= limit else text[:limit] + "...")


def listed(values: Iterable[object], limit: int = 8) -> str:
    """The first few values, quoted, and a count of the rest."""
    items = list(values)
    rest = f" and {len(items) - limit} more" if len(items) > limit else ""
    return ", ".join(quoted(item) for item in items[:limit]) + rest


def require_choice(what: str, value: object, choices: Collection[str], keyword: str | None = None) -> None:
    """Refuse an option's value unless it is one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        subject = str(Mention({keyword: None}, what, what)) if keyword else what
        raise OptionError(f"unknown {subject} {quoted(value)}.", f"Choose one of: {', '.join(choices)}.")


def some(number: int, thing: str) -> str:
    """1 group, or 2 groups."""
    return f"{number:,} {thing}" if number == 1 else f"{number:,} {thing}s"
