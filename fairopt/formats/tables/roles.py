"""Which two columns of a table hold the ids of a pair, and which its value.

The evidence is a column's name, its values, and whether two columns draw on the same ids, or on those of the color
table. Where one reading is clearly right it is taken. Where it is not, the error gives the option that settles it.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from fairopt.formats.options import Options
from fairopt.formats.tables import layouts
from fairopt.formats.tables.accounting import account_for, follows
from fairopt.formats.tables.profile import Profile, pair_way, unclear
from fairopt.formats.text import vocabulary
from fairopt.formats.text.headers import find_column
from fairopt.formats.text.table import Table
from fairopt.problem.building.frames import SIGN_NAMES
from fairopt.problem.errors import InputError, Way, listed
from fairopt.problem.messages import named
from fairopt.problem.questions import Question

_MOST_CANDIDATES = 30  # columns that are tried as ids
_KNOWN = 0.8  # share of a column's values in the color table, from which it holds ids
_FEWEST_FOR_CERTAINTY = 12  # distinct values; fewer may be ratings that happen to look like ids
_CLEARLY = 2  # times as much in common, from which one pair of columns beats another
_SAME_IDS, _SOME_IDS = (
    0.5,
    0.3,
)  # shares of their values that two columns have in common: as a graph's, and above chance
_APART = 0.3  # the weight of what numbers have in common, where their columns are not side by side
_NARROW = 4  # columns, up to which a lone pair of candidates needs no other evidence
_FEWEST_COUNTED = 5  # rows, from which 1, 2, 3, ... is a counter
_SHOWN_VALUES = 4

Pair = tuple[Profile, Profile]


class Roles(NamedTuple):
    source: Profile
    target: Profile
    value: Profile | None

    def __str__(self) -> str:
        value = f", with values from {self.value.title}" if self.value else ""
        return f"pairs from {self.source.title} and {self.target.title}{value}"


def find_roles(table: Table, names: list[str], options: Options) -> Roles:
    profiles = Profile.of_table(table, names)
    if options.columns:
        chosen = [profiles[find_column(name, names, table.name, table.offset)] for name in options.columns]
        if len(set(chosen)) < len(chosen):
            raise InputError(
                f"{named('columns')} names one column twice.", "Give two of ids, and one of values.", place=table.name
            )
        if chosen[2:] and vocabulary.mentions(chosen[2].name, vocabulary.DISTANCES) and not options.meaning.distances:
            table.notes.append(
                f"{table.name}: large values of {chosen[2].title} count as similar; see {named('distances')}"
            )
        return Roles(chosen[0], chosen[1], chosen[2] if chosen[2:] else None)
    reader = _Reader(table, profiles, options)
    ends = reader.ends()
    if not vocabulary.usual_ends(names) and not reader.are_known(ends):
        layouts.refuse_items(table, profiles, ends)
    roles = Roles(*ends, reader.value(ends))
    account_for(table, reader.filled, ends, roles.value, options)
    reader.explain(roles)
    return roles


def _kinship(pair: Pair) -> float:
    """How strongly two columns draw on the same ids. Two that mostly agree, as classes do, name no pairs."""
    one, other = pair
    shared = len(one.ids & other.ids)
    return shared * shared / max(1, len(one.ids | other.ids)) * (1 - _loops(pair)) ** 2


def _overlap(pair: Pair) -> float:
    return len(pair[0].ids & pair[1].ids) / max(1, len(pair[0].ids | pair[1].ids))


def _loops(pair: Pair) -> float:
    return sum(map(str.__eq__, pair[0].cells, pair[1].cells)) / max(1, len(pair[0].cells))


class _Reader:
    def __init__(self, table: Table, profiles: list[Profile], options: Options) -> None:
        self.table, self.profiles, self.options = table, profiles, options
        self.names = [profile.name for profile in profiles]
        self.has_names = any(self.names)
        self.filled = [p for p in profiles if p.distinct]
        if self.has_names and self.filled[:1] == profiles[:1] and not profiles[0].name:
            if sum(not (vocabulary.names_a_value(p.name) or p.is_measure) for p in self.filled[1:]) >= 2:
                del self.filled[0]  # a frame's index, unless the pairs need it

    def ends(self) -> Pair:
        usual = vocabulary.usual_ends(self.names)
        named = [(self.profiles[usual[0]], self.profiles[usual[1]])] if usual else []
        if named and not self._could_be_ids(named[0]) and len(self.filled) > 3:
            named = []  # start and end, say, of a time
        layouts.refuse_a_roster(self.table, self.profiles, by_words_only=bool(named))
        if named:
            return named[0]
        if len(self.filled) <= 2:
            first, second = self.filled if len(self.filled) == 2 else self.profiles[:2]
            if second.is_measure and not first.ids & second.ids:
                raise self._unclear("one column holds values, so no two hold ids", (first, second))
            return first, second
        likely = [(self.profiles[c], self.profiles[d]) for c, d in vocabulary.likely_ends(self.names)]
        likely = [
            pair for pair in likely if self._could_be_ids(pair) and not vocabulary.names_a_blank([p.name for p in pair])
        ]
        if likely:
            return self._of_named_pairs(likely)
        return self._by_values()

    def _could_be_ids(self, pair: Pair) -> bool:
        """Ids may look like times or measures, if both columns do and share some."""
        if all(p.distinct and not (p.is_measure or p.is_clock or vocabulary.names_a_value(p.name)) for p in pair):
            return True
        alike = all(p.whole_numbers for p in pair) and all(p.is_clock for p in pair)
        are_times = any(vocabulary.tokens(p.name)[:1] in (["start"], ["time"]) for p in pair)
        return (alike and not are_times and _kinship(pair) > 0) or self.are_known(pair)

    def are_known(self, pair: Pair) -> bool:
        return bool(self.options.known) and all(p.share_known(self.options.known) >= _KNOWN for p in pair)

    def _of_named_pairs(self, pairs: list[Pair]) -> Pair:
        """Beside id_l and id_r there may be name_l and name_r. Ids are known, called so, or the most varied."""

        def merit(pair: Pair) -> tuple[bool, bool, float, int]:
            called_so = "id" in vocabulary.tokens(pair[0].name)
            return self.are_known(pair), called_so, len(pair[0].ids | pair[1].ids) * (1 - _loops(pair)), -pair[0].place

        best = max(pairs, key=merit)
        others = [pair for pair in self._candidates() if not {*pair} & {*best}]
        if (rival := max(others, key=_kinship, default=None)) and _kinship(rival) > _CLEARLY * _kinship(best):
            if not merit(best)[1] and len(rival[0].ids | rival[1].ids) > len(best[0].ids | best[1].ids):
                raise self._unclear("more than one pair of columns could hold the ids", rival)
        return best

    def _candidates(self) -> list[Pair]:
        times = {"time", "timestamp", "t", "date", "year", "zeit", "temps"}
        columns = [p for p in self.filled if vocabulary.key(p.name) not in times][:_MOST_CANDIDATES]
        pairs = [pair for pair in combinations(columns, 2) if self._could_be_ids(pair)]
        return [pair for pair in pairs if self.are_known(pair)] or pairs

    def _by_values(self) -> Pair:
        """The first two columns that could hold ids do, unless two others have clearly more in common."""
        pairs = self._candidates()
        if not pairs:
            if len(self.filled) == 3 and _kinship((self.filled[0], self.filled[1])) > 0:
                return self.filled[0], self.filled[1]  # ids such as -1 or 2.5
            raise self._unclear("no two columns look like ids", (self.filled[0], self.filled[1]))
        varied = [pair for pair in pairs if all(len(p.distinct) > 1 for p in pair)]
        if len(self.filled) > 3 and any(map(_kinship, varied)):
            pairs = varied  # a column that never changes is a remark, unless the table is too narrow for one
        first = pairs[0]
        is_usual = len(self.filled) == 3 and [*first] == self.filled[:2] and self.filled[2].holds_values
        rivals = [pair for pair in pairs[1:] if _kinship(pair) > 0 and not self._holds_signs(pair[1])]
        rival = max(rivals, key=self._strength, default=None)
        if rival is None:
            if (
                _kinship(first) > 0
                or is_usual
                or self.are_known(first)
                or (len(pairs) == 1 and len(self.filled) <= _NARROW)
            ):
                return first
            raise self._unclear("no two columns draw on the same ids", first)
        is_weaker = _CLEARLY * self._strength(first) < self._strength(rival)
        if not all(p.whole_numbers for p in rival):
            if is_weaker or _kinship(first) >= _CLEARLY * _kinship(rival) or not {*first} & {*rival}:
                return rival if is_weaker else first
            raise self._unclear("more than two columns draw on the same ids", first)
        if is_weaker and _overlap(rival) >= _SAME_IDS and min(len(p.ids) for p in rival) >= _FEWEST_FOR_CERTAINTY:
            return rival
        # Ratings that look like ids would now and then equal the id beside them.
        is_graph = _overlap(rival) >= _SAME_IDS and not _loops(rival) and len(rival[0].cells) >= _FEWEST_FOR_CERTAINTY
        if self._leads_as_a_clock(first, rival) or (is_weaker and (is_graph or not is_usual)):
            raise self._unclear("it is not clear which two columns hold the ids", rival, first)
        return first

    def _holds_signs(self, profile: Profile) -> bool:
        return profile.distinct <= {"0", "1"} and len(profile.cells) > 1

    def _strength(self, pair: Pair) -> float:
        """Numbers in columns that are not side by side overlap by chance more often than by design."""
        is_split = self.filled.index(pair[1]) - self.filled.index(pair[0]) > 1 and pair[0].whole_numbers
        return _kinship(pair) * (_APART if is_split else 1)

    def _leads_as_a_clock(self, first: Pair, rival: Pair) -> bool:
        """Whether the first column may count rows or time, with the ids after it."""
        lead = first[0]
        if lead in rival or not lead.rises or _loops(rival):
            return False
        is_apart = min(lead.whole_numbers or ()) > max(number for p in rival for number in p.whole_numbers or ())
        counts_rows = lead.is_counter and len(lead.cells) >= _FEWEST_COUNTED and _overlap(rival) >= _SOME_IDS
        has_loops = _loops(first) > 0 and _overlap(rival) >= _SAME_IDS
        return (
            is_apart
            or counts_rows
            or has_loops
            or (_overlap(rival) >= _SAME_IDS and _CLEARLY * _overlap(first) < _overlap(rival))
        )

    def value(self, ends: Pair) -> Profile | None:
        others = [p for p in self.profiles if p not in ends and p.distinct and (p.name or not self.has_names)]
        weighted = self.options.meaning.weighted
        order = SIGN_NAMES[1:] + SIGN_NAMES[:1] if weighted else SIGN_NAMES
        if named := [p for name in order for p in others if vocabulary.key(p.name) == name]:
            if len(named) > 1 and (weighted or self.options.meaning.shifts):
                raise self._which_value(ends, named)
            return named[0]
        candidates = [p for p in others if self._could_be_the_value(p, ends)]
        called_so = [p for p in candidates if vocabulary.names_a_value(p.name)]
        candidates = called_so or candidates
        if len(candidates) <= 1:
            return candidates[0] if candidates else None
        if not (weighted or self.options.meaning.shifts):
            mixed = [p for p in candidates if {True, False} <= set(p.signs)]
            is_next = candidates[0].place == max(p.place for p in ends) + 1
            negative = [p for p in mixed if p.is_measure]
            if all(p.signs == candidates[0].signs for p in candidates) or (is_next and mixed == candidates[:1]):
                return candidates[0]
            if called_so and len(mixed) == 1 and negative:
                return mixed[0]
        raise self._which_value(ends, candidates)

    def _could_be_the_value(self, profile: Profile, ends: Pair) -> bool:
        if not profile.holds_values or profile.is_clock or vocabulary.names_an_aside(profile.name):
            return False
        if vocabulary.names_a_value(profile.name) or profile.is_measure:
            return True
        if profile.place < ends[0].place and profile.rises and len(profile.distinct) > 2:
            return False  # a time, or the number of the row
        # An attribute of the two ends, such as their classes, comes in two columns that follow the ids.
        return not any(
            follows(one, ends[0]) and follows(other, ends[1]) and profile in (one, other)
            for one, other in combinations([p for p in self.filled if p not in ends][:_MOST_CANDIDATES], 2)
            if one.ids & other.ids and len(one.cells) > len(ends[0].ids)
        )

    def explain(self, roles: Roles) -> None:
        notes = self.table.notes
        unused = [p for p in self.filled if p not in roles]
        has_usual_ends = vocabulary.usual_ends(self.names) == (roles.source.place, roles.target.place)
        has_usual_value = not roles.value or vocabulary.key(roles.value.name) in SIGN_NAMES or not self.has_names
        if not has_usual_value or not (has_usual_ends or (not unused and [*roles[:2]] == self.filled[:2])):
            notes.append(f"{self.table.name}: read {roles}; {named('columns')} chooses others")
        if unused:
            notes.append(f"{self.table.name}: the column(s) {listed(p.name or p.number for p in unused)} were not used")

    def _which_value(self, ends: Pair, candidates: Sequence[Profile]) -> Question:
        shown = candidates[:_SHOWN_VALUES]
        ways = [
            *(pair_way(self.profiles, [*ends, profile]) for profile in shown),
            pair_way(self.profiles, ends, "for none"),
        ]
        return unclear(self.table, self.profiles, f"{', '.join(p.title for p in shown)} could each be the value", ways)

    def _unclear(self, doubt: str, *readings: Pair) -> Question:
        """Each reading comes with its value column, where that is clear."""
        layouts.refuse_items(self.table, self.profiles, readings[0])
        ways = []
        for ends in readings:
            try:
                value = self.value(ends)
            except InputError:
                value = None
            ways.append(pair_way(self.profiles, [*ends, value] if value else ends, "if those are the pairs"))
        if len(self.filled) > 2 and all(p.holds_values for p in self.filled[1:]):
            ways.append(Way({"theta": 0.25}, "if the rows are feature vectors"))
        if self.filled[0].is_distinct and not self.filled[0].holds_values:
            ways.append(Way({"id_column": self.filled[0].handle(self.profiles)}, "if it only lists people"))
        return unclear(self.table, self.profiles, doubt, ways)
