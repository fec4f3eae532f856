"""A table with one row a person or an item: its header, its columns, and those of them that are ids or colors."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

from fairopt.formats.options import Column, Options
from fairopt.formats.tables.colors import checked_colors
from fairopt.formats.tables.profile import Profile
from fairopt.formats.text import vocabulary
from fairopt.formats.text.headers import find_column, several_candidates, take_header
from fairopt.formats.text.numbers import is_date, is_number
from fairopt.formats.text.table import Table
from fairopt.problem.building.draft import Draft
from fairopt.problem.colors import spells_missing
from fairopt.problem.errors import InputError, listed
from fairopt.problem.limits import check_vertex_count
from fairopt.problem.messages import named
from fairopt.problem.names import People

_EXTRA_HEADER_ROWS = 2  # that survey tools write under the first
_SURVEY_WORDS = ("response", "openendedresponse")
_TITLE_WORDS = vocabulary.PEOPLE | vocabulary.GROUP_NAMES | vocabulary.OTHER_GROUP_NAMES


class PeopleTable:
    def __init__(self, table: Table, options: Options, titled: Sequence[Column]) -> None:
        """`named` has the columns that the user gave a role, other than ids and colors."""
        self.table, self.options = table, options
        table.settle_comments(options.known)
        table.skip_titles()
        table.drop_footer(options.known)
        check_vertex_count(len(table.rows), table.name)
        wanted = [*titled, *(options.own_color_columns or ()), *options.id_columns]
        names = take_header(table, self._has_header(wanted), options.known, wanted)
        if any(names):
            skip_extra_headers(table)
        self.names = names if any(names) else [""] * max(map(len, table.rows), default=0)
        check_vertex_count(min(1, len(table.rows)), table.name)
        for row, cells in enumerate(table.rows):
            if len(cells) > len(self.names):
                raise InputError(
                    f"expected {len(self.names)} cells, and found {len(cells)} ({listed(cells, 6)}).",
                    "Put double quotes around a cell that holds the separator.",
                    place=table.where(row),
                )
        columns = table.columns(len(self.names))
        self.profiles = [Profile(c, self.names[c], cells, table.offset) for c, cells in enumerate(columns)]

    def chosen(self, given: Sequence[Column]) -> list[Profile]:
        return [self.profiles[find_column(name, self.names, self.table.name, self.table.offset)] for name in given]

    def color_columns(self, others: Sequence[Profile], by_name_only: bool) -> list[Profile]:
        """Those given; or one that is called so; or else the only one that sorts everybody into a few groups."""
        wanted = self.options.own_color_columns
        if wanted is None or wanted:
            return self.chosen(wanted or ())
        titled = [p for p in others if vocabulary.key(p.name) in vocabulary.COLOR_NAMES]
        groups = vocabulary.GROUP_NAMES | vocabulary.OTHER_GROUP_NAMES
        found = [
            p
            for p in others
            if ("" not in p.cells and p.repeats_a_few and not p.is_clock) or vocabulary.key(p.name) in groups
        ]
        if by_name_only:
            found = [
                p
                for p in others
                if vocabulary.mentions(p.name, vocabulary.GENDER_NAMES) or vocabulary.are_genders(p.distinct)
            ]
        if len(titled or found) > 1:
            raise several_candidates(self.table.name, {p.name or p.number: p.cells for p in titled or found})
        if found and not titled:
            self.table.notes.append(
                f"{self.table.name}: the colors are {found[0].title}; {named('color_column')} chooses another"
            )
        return titled or found

    def describe(self, draft: Draft, ids: Sequence[str], colors: Sequence[Profile]) -> None:
        """Give the draft the colors and the cells of each row's id."""
        draft.columns = columns_by_id(self.names, [p.cells for p in self.profiles], ids, self.table.offset)
        draft.roles |= {p.number: "color" for p in colors}
        if colors:
            by_name = {p.name or str(p.number): p.cells for p in colors}
            draft.colors = checked_colors(by_name, ids, self.table.where, self.options.drop_uncolored, draft.notes)

    def _has_header(self, wanted: Sequence[Column]) -> bool | None:
        """It is the row with the names given. Failing those, a first row that has nothing in common with the rest."""
        given = self.table.has_header if self.options.header is None else self.options.header
        if given is not None or not all(str(name).strip().isdecimal() for name in wanted):
            return given
        first, *rows = self.table.rows
        below = People(cell for cells in rows for cell in cells)
        if any(below.find(name, in_full=True) for cell in first for name in below.names_in(cell)):
            return False
        is_titled = any(vocabulary.mentions(cell, _TITLE_WORDS) and not cell[-1].isdigit() for cell in first)
        return is_titled or self.options.is_roster or (len(first) > 1 and not any(map(is_number, first)))


def skip_extra_headers(table: Table) -> None:
    """A survey's export has the questions, or their codes, in further rows under the header."""
    extra = 0
    for row, cells in enumerate(table.rows[:_EXTRA_HEADER_ROWS]):
        below = table.rows[_EXTRA_HEADER_ROWS:]
        tops_numbers = any(
            not (is_number(cell) or is_date(cell) or spells_missing(cell))
            and all(len(other) > c and (is_number(other[c]) or is_date(other[c])) for other in below)
            for c, cell in enumerate(cells if len(below) > 1 else ())
        )
        asks = sum(
            (vocabulary.mentions(cell, _TITLE_WORDS) and not cell[-1].isdigit()) or cell.endswith("?") for cell in cells
        )
        is_code = all(cell.startswith('{"ImportId"') for cell in cells)
        is_prompt = not cells[0] and any(vocabulary.key(cell) in _SURVEY_WORDS for cell in cells)
        is_new = not any(cell and cell in other for cell in cells for other in below)
        if is_code or is_prompt or (is_new and asks + tops_numbers >= 2):
            extra = row + 1
    table.skip(extra, "more of the header")


def columns_by_id(
    names: Sequence[str], columns: Sequence[Sequence[str]], ids: Sequence[str], offset: int = 0
) -> dict[str, Mapping[str, str]]:
    """In their order, so that they can go by number. One with no title of its own has its number for a title."""
    uses = Counter(names)
    found: dict[str, Mapping[str, str]] = {str(c + 1): {} for c in range(offset)}
    for c, (name, cells) in enumerate(zip(names, columns), offset + 1):
        by_id: dict[str, dict[str, None]] = {}
        for vertex, cell in zip(ids, cells):
            by_id.setdefault(vertex, {})[cell] = None
        title = name if name and uses[name] == 1 else f"{name} {c}".strip()
        found[title] = {vertex: "; ".join(filter(None, own)) for vertex, own in by_id.items()}
    return found


def holds_people(profile: Profile, people: People, least: float) -> bool:
    """Whether that share of the names in a column are found."""
    names = [name for cell in profile.distinct for name in people.names_in(cell)]
    return bool(names) and sum(people.find(name) is not None for name in names) >= least * len(names)
