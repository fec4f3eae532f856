"""Where a file has more than one reading, the reader stops and asks. It offers only the readings that it has tried."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, repeat, zip_longest
from typing import Any, NamedTuple, Protocol, Self, TypeVar

from fairopt.problem.errors import InputError, Kind, Way
from fairopt.problem.given import several
from fairopt.problem.messages import Message, arguments, named, setting

_MOST_READINGS, _MOST_TRIED = 4, 8  # each try takes a reading of the file
_MOST_TITLES = 20
_MENDED, _MOST_STEPS = 2, 3  # the first so many readings may each answer so many further questions
_SHOWN_ROWS, _CELL_WIDTH, _LINE_WIDTH = 5, 16, 100


class Outcome(NamedTuple):
    """What a reading gives."""

    fingerprint: str
    summary: str


class Shown(Protocol):
    """A table: its rows, their numbers in the file, and the number of empty columns on their left."""

    rows: list[list[str]]
    lines: list[int]
    offset: int


Item = TypeVar("Item")
Attempt = Callable[[dict[str, Any]], Outcome]


class Question(InputError):
    """`otherwise` is the way out that takes no option. The first rows of a `table` are shown."""

    kind: Kind = "question"

    def __init__(
        self,
        doubt: str,
        ways: Sequence[Way] = (),
        otherwise: str = "",
        *,
        place: str | None = None,
        table: Shown | None = None,
    ) -> None:
        self.doubt, self.otherwise, self.table = doubt, otherwise, table
        readings = [f"  {k}. {way.when}\n     {setting(**way.options)}" for k, way in enumerate(ways, 1)]
        heading = (
            "Add the options of the reading that you mean:"
            if ways[1:]
            else "If this is what you mean, add its options:"
        )
        advice = "\n".join(filter(None, [heading * bool(ways), *readings, otherwise]))
        super().__init__(f"{doubt}\n\n{_preview(table)}\n" if table else doubt, advice, place=place)
        self.ways = list(ways)

    def as_data(self) -> dict[str, Any]:
        """The object that `fairopt inspect --json` prints."""
        question = Message(f"{self.place}: {self.doubt} {self.otherwise}".strip()).typed
        return {
            "question": question,
            "readings": [{"options": arguments(way.options), "summary": Message(way.when).typed} for way in self.ways],
        }

    def tried(self, attempt: Attempt) -> Self:
        """With the ways that lead to an instance, each described by what it gives, and what stops the first."""
        stopped: list[tuple[Way, InputError]] = []
        # A less likely reading that needs mending as well is probably wrong, so only its colors may be left to choose.
        branches = [
            _completed(way, attempt, _MOST_STEPS if place < _MENDED else 0, stopped)
            for place, way in enumerate(self.ways[:_MOST_TRIED])
        ]
        found: dict[str, tuple[int, Way]] = {}
        for place, (way, outcome) in _in_turn([zip(repeat(place), branch) for place, branch in enumerate(branches)]):
            when = f"{outcome.summary}, {way.when}" if way.when else outcome.summary
            found.setdefault(outcome.fingerprint, (place, Way(way.options, when)))
            if len(found) == _MOST_READINGS:
                break
        otherwise, readings = self.otherwise, sorted(found.values(), key=lambda reading: reading[0])
        if stopped and not any(place == 0 for place, _ in readings):
            way, cause = stopped[0]
            otherwise += f" With {setting(**way.options)}, this would remain: {cause.message.marked}"
        ways = [way for _, way in readings]
        asked = type(self)(self.doubt, ways, otherwise.strip(), place=self.place, table=self.table)
        asked.table = None  # an error that is kept should not keep the whole file
        return asked


def _completed(
    way: Way, attempt: Attempt, steps: int, stopped: list[tuple[Way, InputError]]
) -> Iterator[tuple[Way, Outcome]]:
    """A way that leads to a further question goes on with each answer to that, so that one more command will do."""
    try:
        yield way, attempt(way.options)
    except InputError as error:
        further = error.ways[:_MOST_READINGS] if isinstance(error, WhichColors if steps < 1 else Question) else []
        answers = (_joined(way, answer) for answer in further)
        yield from _in_turn(
            [_completed(own, attempt, steps - 1, stopped) for own in answers if own.options != way.options]
        )
        stopped.append((way, error))


def _joined(way: Way, answer: Way) -> Way:
    options = way.options | answer.options
    if "rename" in way.options and "rename" in answer.options:
        options["rename"] = list(dict.fromkeys(several(way.options["rename"]) + several(answer.options["rename"])))
    return Way(options, ", and ".join(filter(None, (way.when, answer.when))))


def _in_turn(branches: list[Iterator[Item]]) -> Iterator[Item]:
    """Each branch gives its first item before any gives a second."""
    while branches:
        branch = branches.pop(0)
        for item in islice(branch, 1):
            yield item
            branches.append(branch)


def _preview(table: Shown) -> str:
    """The first rows under the columns' numbers, as far as they fit on a line."""
    shown = {str(line): [""] * table.offset + cells for line, cells in zip(table.lines[:_SHOWN_ROWS], table.rows)}
    count = max(map(len, shown.values()))
    grid = [["", *map(str, range(1, count + 1))], *([line, *cells] for line, cells in shown.items())]
    lines = [""] * len(grid)
    for number, cells in enumerate(zip_longest(*grid, fillvalue="")):
        texts = [" ".join(cell.split()) for cell in cells]
        texts = [text if len(text) <= _CELL_WIDTH else text[: _CELL_WIDTH - 1] + "…" for text in texts]
        width = max(map(_width, texts))
        if _width(lines[0]) + width > _LINE_WIDTH:
            lines[0] += f"  and {count + 1 - number} more"
            break
        lines = [f"{line}  {text}{' ' * (width - _width(text))}" for line, text in zip(lines, texts)]
    return "\n".join(line.rstrip() for line in lines)


def _width(text: str) -> int:
    """On a terminal, where a character of an East Asian script takes two places."""
    return len(text) + sum(unicodedata.east_asian_width(character) in "WF" for character in text)


class Flaw(Question):
    """Something is wrong with the data, but options can get around it."""

    kind = "data"


class WhichColors(Question):
    """Several columns could hold them."""


def which_colors(titles: Sequence[str], ways: Sequence[Way], place: str, table: Shown | None = None) -> WhichColors:
    doubt = f"each of {', '.join(titles[:_MOST_TITLES])} could hold the colors."
    ways = [*ways[:2], Way({"color_column": 0}, "if there are no colors"), *ways[2:]]
    return WhichColors(doubt, ways, f"{named('color_column')} takes any of them.", place=place, table=table)


def how_to_merge(doubt: str, otherwise: str, place: str) -> Question:
    ways = [
        Way({"merge": "max"}, "if the greater of a pair's values counts"),
        Way({"merge": "min"}, "if the lesser of a pair's values counts"),
    ]
    return Question(doubt, ways, f"{otherwise} There are sum and mean too.", place=place)
