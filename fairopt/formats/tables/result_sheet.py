"""The groups on one sheet of a result's workbook, however its rows and columns were rearranged."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from fairopt.formats.tables.people_lists import Entry
from fairopt.formats.text.table import Table
from fairopt.formats.writing.write import ids_in_cells
from fairopt.problem.given import color_key
from fairopt.problem.instance import Instance
from fairopt.problem.names import People

_GROUP_HEADERS = ("newgroup", "group", "cluster")  # Beside one of these, any later one is the user's own column.
_LEAST_KEPT = 0.7  # An edited copy of the groups still has this share of the people grouped as they were.


class SheetReader:
    """It knows each person's label as it was written, and finds the groups again by headers and by content."""

    def __init__(self, instance: Instance, written: Mapping[str, str], titles: Sequence[str]) -> None:
        self.written, self.titles = written, set(map(color_key, titles))
        self.ids = ids_in_cells([*written, *instance.ids])
        self.people = People([*self.ids, *written])
        self.headers = {"id", "color", *_GROUP_HEADERS, *map(color_key, instance.columns)}
        # The user's own columns may hold friends or last year's groups, which are neither the people nor the groups.
        data = (title for title, cells in instance.columns.items() if cells != instance.ids)
        self.data_headers = {"color", *map(color_key, data)} - {"id"}

    def readings(self, table: Table, has_groups_in_rows: bool) -> list[list[Entry]]:
        """The groups, followed by those of any other column that could hold them. Empty for a sheet with none."""
        by_column, by_row = self._by_column(table), self._by_row(table)
        is_better_by_row = self._fit(by_row) > max(map(self._fit, by_column), default=0)
        return [by_row] if is_better_by_row and (has_groups_in_rows or self._holds_groups(by_row)) else by_column

    def resembles(self, entries: list[Entry]) -> bool:
        """Whether most people are grouped as they were written, whatever the groups are called now."""
        shared = Counter((self.written.get(entry.name), entry.label) for entry in entries)
        # The largest overlaps come last, so they settle which new group continues which old one.
        heirs = dict(sorted(shared, key=shared.__getitem__))
        kept = {new: shared[old, new] for old, new in heirs.items()}
        return sum(kept.values()) >= _LEAST_KEPT * len(self.written)

    def names_most(self, table: Table) -> bool:
        return 2 * sum(cell in self.ids for cells in table.rows for cell in cells) > len(self.written)

    def _holds_groups(self, entries: list[Entry]) -> bool:
        titled = sum(color_key(entry.label) in self.titles for entry in entries)
        return 2 * titled > len(entries) or self.resembles(entries)

    def _fit(self, entries: list[Entry]) -> int:
        """The people who are named, less the strangers and the repeats."""
        return 2 * len({name for _, name, _ in entries if self._is_person(name)}) - len(entries)

    def _is_person(self, cell: str) -> bool:
        return self.people.find(cell, in_full=True) is not None

    def _entry(self, table: Table, row: int, name: str, group: str) -> Entry:
        return Entry(table.where(row), self.ids.get(name, name), group.strip())

    def _by_column(self, table: Table) -> list[list[Entry]]:
        """For a sheet with a row for each person."""
        header = max([[], *table.rows], key=lambda cells: len(self.headers.intersection(map(color_key, cells))))
        headers = defaultdict(str, enumerate(map(color_key, header)))
        columns: defaultdict[int, dict[int, str]] = defaultdict(dict)
        for row, cells in enumerate(table.rows):
            for c, cell in enumerate(cells):
                if cell and cells is not header:
                    columns[c][row] = cell
        group_header = next((word for word in _GROUP_HEADERS if word in headers.values()), None)
        titled = [c for c in columns if headers[c] == group_header]
        others = [c for c in columns if headers[c] not in self.data_headers and c not in titled]
        people = {c: set(filter(self._is_person, columns[c].values())) for c in others}
        if not any(people.values()):
            return []
        others.sort(key=lambda c: (-len(people[c]), headers[c] not in self.headers))
        names = columns[others.pop(0)]
        first = min(row for row, name in names.items() if self._is_person(name))  # Above it are titles.

        def entries(c: int) -> list[Entry]:
            return [
                self._entry(table, row, names[row], group)
                for row, group in columns[c].items()
                if row >= first and row in names
            ]

        if group_header in self.data_headers:  # This workbook may be the roster too.
            titled, others = [], others + titled
        return [*map(entries, titled), *filter(self._holds_groups, map(entries, others))]

    def _by_row(self, table: Table) -> list[Entry]:
        """For a sheet with a row for each group. Its title is usually first."""
        entries = []
        for row, cells in enumerate(table.rows):
            names = [cell for cell in cells if cell.strip() or cell in self.ids]
            if any(map(self._is_person, names)):
                title = min(names, key=lambda cell: (color_key(cell) not in self.titles, self._is_person(cell)))
                names.remove(title)
                entries += [self._entry(table, row, name, title) for name in names]
        return entries
