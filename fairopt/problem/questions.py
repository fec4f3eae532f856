"""Where a file has more than one reading, the reader stops and asks. It offers only the answers that it has tried."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Self

from fairopt.problem.errors import InputError, Way
from fairopt.problem.messages import setting

_MOST_WAYS = 5  # each takes a reading of the file


class Question(InputError):
    """`otherwise` is the way out that takes no option. `preview` describes the columns, for a user who sees none."""

    kind = "question"

    def __init__(
        self, doubt: str, ways: Sequence[Way] = (), otherwise: str = "", *, place: str | None = None, preview: str = ""
    ) -> None:
        self.doubt, self.otherwise, self.preview = doubt, otherwise, preview
        offers = "; or ".join(f"{setting(**way.options)} {way.when}".strip() for way in ways)
        advice = f"Give {offers}. {otherwise}" if ways else otherwise
        super().__init__(f"{doubt} {preview}".strip(), advice.strip(), place=place)
        self.ways = list(ways)

    def tried(self, attempt: Callable[[dict[str, Any]], object]) -> Self:
        """With the ways that lead to an instance or a further question. Failing those, with what stops the first."""
        working, failures = [], list[tuple[Way, InputError]]()
        for way in self.ways[:_MOST_WAYS]:
            try:
                attempt(way.options)
                working.append(way)
            except InputError as error:
                is_new = isinstance(error, Question) and (error.place, error.cause) != (self.place, self.cause)
                further = error.ways if is_new else []
                merging = [Way(way.options | own.options, way.when) for own in further[:1] if "merge" in own.options]
                if merging and working and "columns" in way.options:
                    continue  # columns that contradict themselves are no better guess
                if merging:
                    working += Question("", merging).tried(attempt).ways
                elif further:
                    working.append(way)
                failures.append((way, error))
        otherwise = self.otherwise
        if failures and not working:
            way, cause = failures[0]
            otherwise += f" With {setting(**way.options)}, this would remain: {cause.message.marked}"
        return type(self)(self.doubt, working, otherwise.strip(), place=self.place, preview=self.preview)


class WhichColors(Question):
    """Several columns could hold them."""


def how_to_merge(doubt: str, otherwise: str, place: str) -> Question:
    ways = [Way({"merge": "max"}, "for the greater value"), Way({"merge": "min"}, "for the lesser")]
    return Question(doubt, ways, f"{otherwise} There are sum and mean too.", place=place)
