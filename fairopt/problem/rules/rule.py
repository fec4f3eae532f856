"""What a kind of rule says about itself: how it is written, named, stored and broken, and what it comes to.

A rule holds ids and names, never positions, so it does not depend on the order of the vertices. Its module imports
nothing heavy, as `--help` loads it.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self, TypeAlias

from fairopt.problem.errors import InputError, OptionError, listed, quoted
from fairopt.problem.given import color_key
from fairopt.problem.messages import GIVE_COLORS, Mention
from fairopt.problem.terms import Terms

if TYPE_CHECKING:
    from fairopt.problem.instance import Instance
    from fairopt.problem.primitives import Demands, Frame
    from fairopt.problem.tally import Tally

Faults: TypeAlias = Iterator[tuple[int | None, str]]  # a cluster, or None for all of them, and what is wrong with it


class Option(NamedTuple):
    """How a kind of rule is given on the command line."""

    metavar: str
    help: str
    repeats: bool = False
    type: type = str
    names_a_file: bool = False  # of sets of ids, which is read before the rule is parsed


class Compared(NamedTuple):
    column: str
    values: Sequence[tuple[str, tuple[str, ...]]]  # each with its ids
    scores: Mapping[str, float]  # by id, if it is a score


class Ladder(NamedTuple):
    """Ever looser forms of a rule. `just_short_of` a place is a form that allows all that any nearer one does."""

    rungs: Sequence[Rule]
    just_short_of: Callable[[int], Rule | None] = lambda _: None
    has_steps: bool = True  # whether a rung is a step that a user would count


@dataclass(frozen=True)
class Rule(ABC):
    """A kind's own docstring is its entry in `help(solve)`: the type of its keyword, and then what it asks for."""

    keyword: ClassVar[str]
    option: ClassVar[Option]
    is_one_of_many: ClassVar[bool] = False  # whether its keyword stores a list of such rules

    @classmethod
    @abstractmethod
    def parse(cls, given: Any, instance: Instance) -> Iterator[Self]:
        """The rules in what a user gave for the keyword, or in what `stored` gave."""

    @abstractmethod
    def stored(self) -> Any:
        """As its keyword takes it, in JSON's types. With the instance, that must be all that the rule depends on."""

    @abstractmethod
    def sentence(self, terms: Terms) -> str:
        """For a reader who has never seen the options."""

    @abstractmethod
    def demand(self, demands: Demands) -> None:
        """Say what it comes to, in primitives."""

    @abstractmethod
    def faults(self, tally: Tally) -> Faults:
        """Where a clustering breaks it."""

    @classmethod
    def flag(cls) -> str:
        return "--" + cls.keyword.replace("_", "-")

    def given(self) -> Any:
        """Where `stored` adds what the rule took from the user's table: what the user gave, which finds that again."""
        return None

    def is_checkable(self, instance: Instance) -> bool:
        """Whether the instance has that table."""
        title = str(self.given()).partition(":")[0]
        return title in instance.columns or bool(title and instance.columns.keys() - {"color"})

    def to_compare(self) -> Compared | None:
        """A column that the groups are to be compared by."""
        return None

    def bands(self, frame: Frame) -> int:
        """How many bands it cuts a score into. Other bands are another demand, and neither looser nor tighter."""
        return 0

    def cluster_names(self) -> dict[str, str]:
        """For the clusters of some ids."""
        return {}

    def words(self, *, in_full: bool = False) -> str:
        """As on the command line. A long list is cut short, unless it is wanted `in_full`."""
        return f"{self.flag()} {self.stored()}"

    def python_words(self) -> str:
        given = self.stored() if self.given() is None else self.given()
        return f"{self.keyword}={given!r:.200}"

    def mention(self) -> str:
        """The rule with its value, for an error or a note."""
        shown = self.words().removeprefix(self.flag()).strip()
        return str(Mention({self.keyword: shown}, self.words(), self.python_words()))

    def ladders(self, instance: Instance, largest: int) -> list[Ladder]:
        """The ways to loosen it, where no cluster has more than `largest` vertices."""
        return []


def find_group(name: Any, instance: Instance, flag: str) -> str:
    if not instance.groups:
        raise OptionError(f"{flag} needs colors, and the instance has none.", f"Give {GIVE_COLORS}.")
    keys, wanted = [color_key(group) for group in instance.groups], color_key(str(name))
    if wanted in keys:
        return instance.groups[keys.index(wanted)]
    # Groups from several columns are called column:value; the value alone will do where it is unique.
    matches = [group for group, key in zip(instance.groups, keys) if key.partition(":")[2] == wanted]
    if len(matches) != 1:
        raise InputError(
            f"the rule names {quoted(name)}, which is not one group.", f"Use {listed(instance.groups, 20)}."
        )
    return matches[0]


def whole_number(given: Any, flag: str) -> int:
    if not (isinstance(given, Integral) and not isinstance(given, bool) and 0 <= int(given) < 10**9):
        raise OptionError(f"{flag} is {quoted(given)}.", "Give a whole number, at least 0.")
    return int(given)
