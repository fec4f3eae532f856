"""Feature tables: one vertex a row, with numbers and perhaps an id and colors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fairopt.formats.options import Options
from fairopt.formats.tables.colors import checked_colors
from fairopt.formats.tables.people_table import columns_by_id
from fairopt.formats.tables.profile import Profile, unclear
from fairopt.formats.text.headers import find_column, several_candidates
from fairopt.formats.text.numbers import is_number, parse_values
from fairopt.formats.text.table import Table
from fairopt.formats.text.vocabulary import COLOR_NAMES, GROUP_NAMES, ID_NAMES, key, tokens
from fairopt.problem.building.draft import Draft, draft_from_signs
from fairopt.problem.building.features import threshold_signs
from fairopt.problem.errors import InputError, OptionError, Way, listed, quoted
from fairopt.problem.limits import check_vertex_count
from fairopt.problem.messages import named, setting

_FEWEST_ROWS = 3  # up to which distinct numbers say nothing


def read_features(table: Table, options: Options) -> Draft:
    meaning, color_columns = options.meaning, options.own_color_columns
    if meaning.theta is None or meaning.distances or meaning.merge or meaning.neutral or options.columns:
        raise OptionError(
            f"features take {named('theta')}, the share of similar pairs, and no option on pairs.", "Give that alone."
        )
    header = table.has_header if options.header is None else options.header
    table.settle_comments(())
    table.skip_titles()
    table.drop_footer(options.known)
    if len(options.id_columns) > 1:
        raise OptionError("features have one column of ids.", f"Give {named('id_column')} once.")
    given = options.id_columns[0] if options.id_columns else None
    if not str(given).isdecimal():  # a number counts the empty columns too
        table.drop_empty_columns()
    check_vertex_count(len(table.rows), table.name)
    has_header = _has_header(table.rows) if header is None else header
    names = table.rows[0] if has_header else [""] * table.width
    table.skip(has_header)
    check_vertex_count(len(table.rows), table.name)
    for row, cells in enumerate(table.rows):
        if len(cells) != len(names):
            raise InputError(
                f"expected {len(names)} cells, and found {len(cells)}.", "Complete the row.", place=table.where(row)
            )
    columns = list(zip(*table.rows))
    titles = [quoted(name) if name else f"column {c + 1}" for c, name in enumerate(names)]
    textual = [c for c, column in enumerate(columns) if 2 * sum(map(is_number, column[:50])) <= len(column[:50])]
    distinct = [c for c, column in enumerate(columns) if len(set(column)) == len(column)]
    chosen = [find_column(wanted, names, table.name) for wanted in color_columns or ()]
    id_columns = [
        c for c, name in enumerate(names) if key(name) in ID_NAMES - {"label"} or (has_header and not c and not name)
    ]
    id_column = next((c for c in [*id_columns, *(c for c in textual if c in distinct)] if c not in chosen), None)
    if given is not None:
        is_none = str(given).strip() == "0"
        id_column = None if is_none else find_column(given, names, table.name, table.offset)
    elif id_column is None:
        id_column = _numeric_id_column(table, names, chosen, options)
    labels = [
        c
        for c, name in enumerate(names)
        if any(columns[c]) and (c in textual or key(name) in GROUP_NAMES | {"label", "author"}) and c != id_column
    ]
    if color_columns is not None and not chosen:
        chosen = [c for c in labels if key(names[c]) in COLOR_NAMES] or labels
        if len(chosen) > 1:
            raise several_candidates(table.name, {names[c] or c + 1: columns[c] for c in chosen})

    numeric = [c for c in range(len(names)) if any(columns[c]) and c not in (*chosen, *labels, *id_columns, id_column)]
    if not numeric:
        raise InputError(
            "no column holds features.", f"Give columns of numbers, or leave out {named('theta')}.", place=table.name
        )
    cells = [row[c] for row in table.rows for c in numeric]
    values = parse_values(cells, lambda at: table.where(at // len(numeric)), exact=True)
    features = np.array(values, dtype=np.float64).reshape(len(table.rows), -1)
    signs, notes = threshold_signs(features, meaning.theta)
    if unused := [names[c] or c + 1 for c in range(len(names)) if c not in (*numeric, *chosen, id_column)]:
        notes.append(f"{table.name}: the column(s) {listed(unused)} were not used as features")
    for c, column in zip(numeric, features.T):
        if c == 0 and (column == np.round(column)).all() and (features != np.round(features)).any():
            notes.append(
                f"{titles[c]} holds whole numbers, and was used as a feature; if it is the color, name it with "
                f"{named('color_column')}, and if the id, with {named('id_column')}"
            )
    ids = [str(v) for v in range(len(signs))] if id_column is None else list(columns[id_column])
    if id_column is not None and (id_column not in distinct or "" in ids):
        raise InputError(
            f"the ids in {titles[id_column]} repeat or have gaps.", "Give each row its own.", place=table.name
        )
    by_name = {names[c] or str(c + 1): columns[c] for c in chosen}
    colors = checked_colors(by_name, ids, table.where, options.drop_uncolored, notes) if chosen else None
    origin = f"{len(numeric)} features" + ("" if id_column is None else f", with ids from {titles[id_column]}")
    draft = draft_from_signs(ids, signs, meaning)
    draft.columns = columns_by_id(names, columns, ids) if any(names) and labels + chosen else {}
    return replace(draft, notes=notes, named=id_column is not None, colors=colors, origin=origin)


def _numeric_id_column(table: Table, names: list[str], chosen: Sequence[int], options: Options) -> int | None:
    """A first or last column of distinct whole numbers, among columns that are not like that."""
    profiles = [profile for profile in Profile.of_table(table, names) if profile.place not in chosen]
    like_ids = [p for p in profiles if p.whole_numbers and len(p.distinct) == len(p.cells) > _FEWEST_ROWS]
    for profile in like_ids:
        if tokens(profile.name)[-1:] in (["id"], ["index"]) or (
            len(like_ids) == 1 and profile.share_known(options.known) == 1
        ):
            table.notes.append(f"{table.name}: the ids are {profile.title}; {setting(id_column=0)} makes it a feature")
            return profile.place
    if len(like_ids) == 1 and (first := like_ids[0]) is profiles[0] and len(profiles) > 2:
        if first.is_counter or (not first.name and (first.rises or all(len(p.distinct) <= 2 for p in profiles[1:]))):
            ways = [
                Way({"id_column": first.number}, "if it holds the ids"),
                Way({"id_column": 0}, "if it is a feature"),
            ]
            raise unclear(table, profiles, f"{first.title} could hold ids or a feature", ways)
    return None


def _has_header(rows: list[list[str]]) -> bool:
    """Text above numbers, or the column numbers 0, 1, 2, ... that pandas writes."""
    counted = [cell for cell in rows[0] if is_number(cell)]
    titled = any(key(cell) in ID_NAMES | GROUP_NAMES or not cell for cell in rows[0])
    if len(counted) > (0 if titled else 2) and counted == [str(c) for c in range(len(counted))]:
        return True
    return len(rows) > 1 and any(is_number(below) and not is_number(above) for above, below in zip(rows[0], rows[1]))
