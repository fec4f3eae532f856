"""Proposals that a table lists pairs, and in which two columns; or that it is an adjacency list."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from fairopt.formats.options import Options
from fairopt.formats.tables.body import Body
from fairopt.formats.tables.column import Column
from fairopt.formats.tables.guessing.frame import may_be_a_header
from fairopt.formats.tables.guessing.keys import NAMING_WORDS, Key
from fairopt.formats.tables.guessing.proposals import DECISIVE, STATED, Proposal
from fairopt.formats.tables.guessing.values import with_values
from fairopt.formats.text.vocabulary import PEOPLE, TIMES, names_a_value, names_an_aside, titled_ends
from fairopt.problem.errors import quoted
from fairopt.problem.messages import setting

_MOST_CANDIDATES = 20  # columns that are tried as ids
_OFFERED = 3  # pairs of columns
_KNOWN = 0.8  # share of a column's values in the color table, from which it holds ids
_MANY = 12  # distinct values or rows; fewer may be ratings that happen to look like ids
_SAME_IDS = 0.5  # share of their values that the two columns of a graph have in common
_APART = 0.3  # the weight of what numbers have in common, where their columns are not side by side
_FEW_LOOPS, _MANY_LOOPS = 0.05, 0.15  # shares of the rows, as in a graph and as between two columns of labels

_COUNTS = "the numbers of vertices and pairs"

Pair = tuple[Column, Column]


def propose_edges(body: Body, key: Key | None, options: Options) -> Iterator[Proposal]:
    """Where the first row may be a pair or not, each way has its proposals."""
    is_open = not body.layout.header and options.stated.header is None
    counts = is_open and _counts_the_graph(body)
    found = list(_proposals(body, key, options))
    ends = [end.place for own in found[:1] for end in own.roles.get("columns", ())]
    if counts:
        skipped = {body.table.lines[0]: f"{_COUNTS} ({setting(header=False)} makes it a pair)"}
        yield from _proposals(body.skipping(skipped), None, options)
    elif counts is None or (is_open and may_be_a_header(body, ends[:2])):
        what = _COUNTS if counts is None else "a header"
        doubt = f"the row {quoted(' '.join(body.rows[0]))} could be {what}, or a pair"
        for header in (True, False):
            when = f"if the first row is {what if header else 'a pair'}"
            for own in _proposals(Body(body.whole, replace(body.layout, header=header)), None, options):
                yield replace(own, doubt=doubt, when=when, needs={**own.needs, "header": header})
    else:
        yield from found


def _counts_the_graph(body: Body) -> bool | None:
    """Whether the first row is `n m` or `n n m`, above m pairs of at most n vertices. None where it may be."""
    first = body.rows[0]
    if body.size < 3 or not re.fullmatch(r"([1-9]\d{0,9})( \1)? \d+", " ".join(first), re.ASCII):
        return False
    n, ids = int(first[0]), {cell for cells in body.rows[1:] for cell in cells[:2]}
    if first[-1] != str(body.size - 1):  # the count of the pairs may be off, or be something else
        are_fewer = all(cell.isdecimal() and int(cell[:18]) <= n for cell in ids)
        return None if are_fewer and len(ids) >= _MANY and first[-1] not in ids else False
    is_no_pair = len(first) != len(body.rows[1]) or first[0] == first[1] or ids.isdisjoint(first)
    if len(ids) > n or not (len(ids) == n or str(n - ("0" in ids)) in ids or is_no_pair):
        return False
    return is_no_pair or not ids.issuperset(first) or None


def _proposals(body: Body, key: Key | None, options: Options) -> Iterator[Proposal]:
    if options.stated.columns:
        yield Proposal(body, "edges", {"columns": body.chosen(body.layout.columns)}, STATED)
        return
    judge = _Judge(body, key, options)
    found = [Proposal(body, "edges", {"columns": ends}, judge.evidence(ends)) for ends in judge.kinship]
    for proposal in sorted(found, key=lambda own: -own.points)[:_OFFERED]:
        yield from with_values(proposal, judge.columns, options)


def _overlap(one: Column, other: Column) -> float:
    return len(one.ids & other.ids) / max(1, len(one.ids | other.ids))


def _loops(one: Column, other: Column) -> float:
    return sum(map(str.__eq__, one.cells, other.cells)) / len(one.cells)


def _kinship(one: Column, other: Column) -> float:
    """How strongly two columns draw on the same ids. Two that mostly agree, as classes do, name no pairs."""
    if other.distinct <= {"0", "1"} and other.place > 1:
        return 0  # signs
    is_split = one.whole_numbers and abs(other.place - one.place) > 1
    return len(one.ids & other.ids) * _overlap(one, other) * (1 - _loops(one, other)) ** 2 * (_APART if is_split else 1)


class _Judge:
    """The evidence that two columns hold the ids of pairs."""

    def __init__(self, body: Body, key: Key | None, options: Options) -> None:
        self.key, self.known = key, options.known
        width = max(len(body.titles), body.table.width)
        self.columns = [column for column in body.filled if column.place < width or width > 3]
        likely = list(filter(self._could_hold_ids, self.columns))[:_MOST_CANDIDATES]
        # A first column with no title is a frame's index, unless the pair needs it.
        if any(body.titles) and likely[2:] and not (likely[0].place or likely[0].name or names_a_value(likely[2].name)):
            del likely[0], self.columns[0]
        titled = [(body.column(c), body.column(d)) for c, d in titled_ends(body.names)]
        self.titled = [pair for pair in titled if pair[0] in likely or len(self.columns) < 4]
        self.titled.sort(key=lambda pair: not pair[0].mentions({"id"}))
        # In a wide table, a column that never changes is more likely a remark.
        pairs = sorted(combinations(likely, 2), key=lambda pair: width > 3 and min(len(own.ids) for own in pair) == 1)
        self.likely = self.titled + [pair for pair in pairs if pair[::-1] not in self.titled]
        self.kinship = {pair: _kinship(*pair) for pair in self.likely or combinations(self.columns[:2], 2)}

    def _could_hold_ids(self, column: Column) -> bool:
        is_other = column.is_measure or column.is_clock or column.is_called(TIMES)
        is_value = column.holds_values and names_a_value(column.name)
        return not (is_other or is_value) or column.share_known(self.known) >= _KNOWN

    def _shared(self, pair: Pair) -> float:
        """Small numbers overlap by chance, so they count in full only where there are many."""
        one, other = max(self.kinship, key=self.kinship.__getitem__)
        if 2 * self.kinship[pair] <= self.kinship[one, other]:
            return 0
        is_graph = _overlap(one, other) >= _SAME_IDS and _loops(one, other) < _FEW_LOOPS
        if pair[0].is_text or (is_graph and min(len(one.ids), len(other.ids)) >= _MANY):
            return 6
        return 3 if is_graph and len(one.cells) >= _MANY else 2

    def evidence(self, pair: Pair) -> dict[str, float]:
        (one, other), first, shared = pair, next(iter(self.kinship)), self._shared(pair)
        is_known = min(one.share_known(self.known), other.share_known(self.known)) >= _KNOWN
        is_titled, rest = pair in self.titled, [column for column in self.columns if column not in pair]
        follow = {*pair}.isdisjoint(first) and one.follows(first[0]) and other.follows(first[1])
        are_kinds = one.has_few_kinds and _loops(*pair) > 0
        are_attributes = follow and (first in self.titled or not first[0].is_key or are_kinds)
        has_one_value = pair == first and len(rest) == 1 and rest[0].place > other.place and rest[0].holds_values
        return {
            "they draw on the same ids": shared,
            "the color table has their values": 7 * (is_known and len(one.ids | other.ids) > 2),
            "they are the only two columns": 4 * (not rest),
            "they are the first that could hold ids": 2 * (pair == first) + (self.likely == [pair] and len(rest) < 3),
            "only values follow them": 1.5 * has_one_value,
            "their titles are those of a pair": 4 * is_titled,
            "one holds measures or times": -4 * (not self.likely and not shared),
            "they describe two other columns": -7 * are_attributes,
            "one counts the rows or the time": -2.5 * (not is_titled and self._leads_as_a_clock(pair)),
            "they describe the item of each row": 0 if is_titled or is_known else -self._of_items(pair, shared),
            "the rows are people who name others": -DECISIVE * bool(self.key and self.key.shows_a_roster),
        }

    def _leads_as_a_clock(self, pair: Pair) -> bool:
        """Whether the first column may count rows or time, with the ids after it."""
        lead = pair[0]
        rival = max((own for own in self.kinship if lead not in own), key=self.kinship.__getitem__, default=pair)
        if rival is pair or not (lead.rises and self.kinship[rival]) or _loops(*rival) or len(lead.cells) < 3:
            return False
        is_worse = _loops(*pair) > 0 or 2 * _overlap(*pair) < _overlap(*rival)
        return (is_worse or (lead.is_counter and len(lead.cells) > 4)) and _overlap(*rival) >= _APART

    def _of_items(self, pair: Pair, shared: float) -> int:
        """The evidence that there is one row an item, and that the pair would make vertices of what describes it."""
        if self.key is None or self.key.naming:
            return 0
        own, labels = self.key.column, [column for column in pair if column not in self.key.parts]
        if len(labels) == 2:
            is_named = own.is_text and shared < 3 and not names_an_aside(own.name)
            are_labels = _loops(*pair) >= _MANY_LOOPS or (len(self.columns) > 5 and shared < 3)
            is_beside = not pair[0].is_text and own.place <= pair[1].place + 1
            return is_beside * (2 * is_named + 4 * are_labels)
        return 6 * all(_labels(label, own, len(self.columns)) for label in labels)


def _labels(label: Column, own: Column, columns: int) -> bool:
    """Whether a column sorts the rows of a key into groups, or measures them, and so names no other vertices."""
    is_titled = own.mentions(PEOPLE) and not label.mentions(PEOPLE | NAMING_WORDS)
    is_unlike = label.shapes.isdisjoint(own.shapes)
    return (
        label.holds_genders
        or (is_unlike and (is_titled or columns > 4 or label.uniqueness < 0.8))
        or (is_titled and label.has_few_kinds and columns > 3)
    )


def propose_adjacency(body: Body) -> Iterator[Proposal]:
    """Rows of unequal length, which start with the vertices that the other cells name."""
    lengths, firsts = set(map(len, body.rows)), {cells[0].removesuffix(":") for cells in body.rows}
    if len(lengths) > 1 and len(firsts) == body.size and all(len({*cells}) == len(cells) for cells in body.rows):
        others = {cell for cells in body.rows for cell in cells[1:]} - {":"}
        are_numbers = len(lengths) > 2 and all(map(str.isdecimal, others))
        is_sure = (others <= firsts or (are_numbers and 2 * len(others & firsts) > len(others))) and len(firsts) > 3
        evidence = {
            "its rows differ in length, and name each other": DECISIVE if is_sure else 3 * bool(others & firsts)
        }
        doubt = "" if is_sure else "its rows differ in length"
        yield Proposal(body, "adjacency", {}, evidence, doubt, needs={"format": "adjacency"})
