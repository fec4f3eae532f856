"""A table of clusterings: one row an item, and one column a clustering."""

from __future__ import annotations

from fairopt.formats.options import Options
from fairopt.formats.tables.people_table import PeopleTable
from fairopt.formats.tables.profile import Profile
from fairopt.formats.text import vocabulary
from fairopt.formats.text.table import Table
from fairopt.problem.building.draft import Draft
from fairopt.problem.building.meaning import Meaning
from fairopt.problem.building.objectives.consensus import Consensus
from fairopt.problem.colors import spells_missing
from fairopt.problem.errors import InputError, OptionError, listed
from fairopt.problem.given import color_key
from fairopt.problem.ids import checked_ids, plain_id
from fairopt.problem.limits import check_vertex_count
from fairopt.problem.messages import named


def read_consensus(table: Table, options: Options) -> Draft:
    if options.meaning != Meaning() or options.is_roster or options.columns:
        raise OptionError(
            f"{named('consensus')} is an objective of its own, and takes no option on pairs.", "Leave those out."
        )
    takes_all = [str(name).casefold() for name in options.consensus] == ["all"]
    sheet = PeopleTable(table, options, [] if takes_all else options.consensus)
    check_vertex_count(len(table.rows), table.name)
    chosen = [] if takes_all else list(dict.fromkeys(sheet.chosen(options.consensus)))
    free = [p for p in sheet.profiles if p.distinct and p not in chosen]
    has_no_ids = [str(name) for name in options.id_columns] == ["0"]
    parts = [] if has_no_ids else sheet.chosen(options.id_columns) or _id_column(free)
    colors = sheet.color_columns([p for p in free if p not in parts], by_name_only=True)
    if takes_all:
        rest = [p for p in free if p not in (*parts, *colors)]
        chosen = [p for p in rest if not (p.is_clock or (p.is_distinct and not p.whole_numbers) or _has_fractions(p))]
        table.notes.append(f"{table.name}: the clusterings are {listed((p.name or p.number for p in chosen), 12)}")
    if not chosen:
        raise InputError("no column holds a clustering.", "Give one column of labels for each.", place=table.name)
    if noisy := [p.name or p.number for p in chosen if "-1" in p.distinct]:
        table.notes.append(f"in {listed(noisy)}, -1 is a cluster like any other; empty those cells if it means noise")
    own = Profile.joined(parts) if parts else None
    if own and "" in own.cells:
        raise InputError(f"{own.title} is empty.", "Give each row an id.", place=table.where(own.cells.index("")))
    ids = checked_ids(own.cells if own else None, len(table.rows), table.name)
    labels = ([None if spells_missing(cell) else color_key(plain_id(cell)) for cell in p.cells] for p in chosen)
    draft = Draft.of_objective(ids, Consensus.of(labels))
    draft.named, draft.origin = bool(own), "clusterings" + (f", with ids from {own.title}" if own else "")
    draft.roles = {p.number: role for role, at in (("id", parts), ("consensus", chosen)) for p in at}
    sheet.describe(draft, ids, colors)
    return draft


def _has_fractions(profile: Profile) -> bool:
    return profile.is_measure and any("." in cell or "," in cell for cell in profile.ids)


def _id_column(free: list[Profile]) -> list[Profile]:
    called_so = [p for p in free if vocabulary.key(p.name) in vocabulary.PEOPLE - {"label"}]
    return (called_so or [p for p in free if p.is_distinct])[:1]
