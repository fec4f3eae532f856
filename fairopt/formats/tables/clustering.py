"""A user's clustering: whatever `--output` writes, a list of people, or an object in Python."""

from __future__ import annotations

import codecs
import contextlib
import csv
import io
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from fairopt.formats.containers import is_binary, side_table
from fairopt.formats.graphs.graphml import parsed_graphml
from fairopt.formats.project import saved_groups
from fairopt.formats.results import CLUSTERS_SHEET, NAMES_SHEET, stored_result
from fairopt.formats.tables.people_lists import Entry, PeopleList
from fairopt.formats.tables.result_workbook import edited_groups, refuse_other_groups
from fairopt.formats.text.numbers import is_number
from fairopt.formats.text.source import Source
from fairopt.formats.text.table import Table
from fairopt.formats.text.vocabulary import ID_NAMES, SETS, mentions, title_key
from fairopt.formats.text.workbook import Workbook, refuse_error
from fairopt.formats.writing.atomic import PathLike
from fairopt.formats.writing.write import NAMES_HEADER, ids_in_cells, no_formula, xml_safe
from fairopt.problem.arrays import Ints
from fairopt.problem.colors import spells_missing
from fairopt.problem.errors import InputError, Place, listed, quoted
from fairopt.problem.given import color_key
from fairopt.problem.graphs import Array
from fairopt.problem.ids import by_position, numbered, plain_id
from fairopt.problem.instance import Instance
from fairopt.problem.messages import named
from fairopt.problem.names import Problems
from fairopt.problem.naming import group_title
from fairopt.problem.result import Result

ClusteringSpec: TypeAlias = Sequence[Any] | Mapping[Any, Any] | Array | PathLike | Result
Entries = Iterable[tuple[str, str, str]]  # where, an id and its cluster

_GIVEN = "the clustering"  # where an error lies, for one that is no file
MOST_NEWCOMERS = 0.4  # share of the people; with more it is another file
_WAY_OUT = f"Give a file that {named('output')} wrote, or two columns of id and cluster."


class Clustering(NamedTuple):
    labels: Ints  # from 0 up, in order of first appearance; −1 for a newcomer
    names: list[str]  # of the clusters, as given
    notes: list[str]
    titles: list[str]  # on a page; none where they are only places in a list


def read_clustering(given: ClusteringSpec | io.BytesIO, instance: Instance, *, as_start: bool = False) -> Clustering:
    """From a file, a mapping of ids to clusters, lists of ids, or a label for each vertex in order.

    A start may be last term's: it may lack a few people, and have a few who have left.
    """
    if isinstance(given, str | os.PathLike | io.BytesIO):
        source = Source.open(given, None)
        as_written, notes = _from_own_csv(source, instance), list[str]()
        document = None if as_written or is_binary(source) else stored_result(source)
        found = _checked(as_written or _from_file(source, instance, document, notes), instance, source.name, as_start)
        is_own = (
            as_written
            or document
            or source.is_workbook
            or source.data.removeprefix(codecs.BOM_UTF8).startswith((b"id,color,cluster", b"<?xml"))
        )
        return found._replace(
            notes=notes + found.notes, titles=_titles(found.names, document) if is_own else found.names
        )
    return _checked(_from_object(given, instance), instance, _GIVEN, as_start)


def _from_object(given: Any, instance: Instance) -> Entries:
    if isinstance(given, Result):
        return _from_lists(given.clusters, _GIVEN)
    index = getattr(given, "index", None)  # a pandas series goes by position, unless its index holds the ids
    if hasattr(given, "items") and (index is None or set(map(str, index)) == set(instance.ids)):
        return _from_pairs(given.items(), _GIVEN)
    entries = list(given) if isinstance(given, Iterable) else []
    if entries and all(isinstance(entry, list | tuple | set | frozenset) for entry in entries):
        return _from_lists(entries, _GIVEN)
    if len(entries) != instance.n:
        raise InputError(
            f"{_GIVEN} needs a label for each of {instance.n} vertices.", "Give those, or ids with their clusters."
        )
    return _from_pairs(zip(instance.ids, entries), _GIVEN)


def _from_pairs(pairs: Iterable[tuple[Any, Any]], where: str) -> Entries:
    return ((where, str(vertex), str(cluster)) for vertex, cluster in pairs)


def _from_lists(clusters: Any, where: str) -> Entries:
    return ((where, str(vertex), str(label)) for label, ids in enumerate(clusters) for vertex in ids)


def _titles(names: list[str], document: dict[str, Any] | None) -> list[str]:
    """fairopt's own files number the clusters from 0, and its page gives them letters."""
    own = (document or {}).get("names") or []
    numbers = [int(name) if name.isascii() and name.isdecimal() and len(name) < 6 else None for name in names]
    if not document and 0 not in numbers:
        return names
    return [name if k is None else str(own[k]) if k < len(own) else group_title(k) for name, k in zip(names, numbers)]


def _from_file(source: Source, instance: Instance, document: dict[str, Any] | None, notes: list[str]) -> Entries:
    if source.is_workbook:
        book = Workbook(source, verbatim=True)
        if groups := saved_groups(book, notes):
            return _from_pairs(groups.items(), source.name)
        return (
            edited_groups(book, document, instance, notes)
            if document
            else _from_workbook(book, source, instance, notes)
        )
    if document:
        return _from_lists(document["clusters"], source.name)
    start = "" if is_binary(source) else source.text[:200].lstrip()
    if start.startswith("<!DOCTYPE html") or re.match(r'\{\s*"', start):
        raise InputError("it holds no clusters.", _WAY_OUT, place=source.name)
    if start.startswith(("<?xml", "<graphml")):
        return _from_graphml(source)
    return _from_table(side_table(source, CLUSTERS_SHEET), instance, notes)


def _from_own_csv(source: Source, instance: Instance) -> list[Entry]:
    """A CSV file that is still as fairopt spells it needs no guess, so any id survives. Empty for any other file."""
    if source.data.removeprefix(codecs.BOM_UTF8).startswith(b"id,color,cluster"):
        ids = {no_formula(vertex.encode(errors="backslashreplace").decode()): vertex for vertex in instance.ids}
        with contextlib.suppress(csv.Error, KeyError, ValueError):
            rows = csv.reader(io.StringIO(source.data.decode(), newline=""), strict=True)
            next(rows)
            return [Entry(Place(source.name, rows.line_num), ids[name], group.strip()) for name, _, group in rows]
    return []


def _from_workbook(book: Workbook, source: Source, instance: Instance, notes: list[str]) -> Entries:
    """For one that carries no result: a names-only workbook, a result without its hidden sheet, or the user's own."""
    if (table := book.tables.get(NAMES_SHEET)) and table.rows and len(book.tables) == 1:
        ids, (titles, *rows) = ids_in_cells(instance.ids), table.rows
        pairs = [pair for cells in rows for pair in ([cells] if titles == NAMES_HEADER else zip(titles, cells))]
        entries = [Entry(table.name, ids.get(pair[-1], ""), pair[0]) for pair in pairs if pair[-1]]
        if sorted(entry.name for entry in entries) == sorted(instance.ids):
            return entries
    entries = list(map(Entry._make, _from_table(side_table(source, CLUSTERS_SHEET), instance, notes)))
    refuse_other_groups(book, entries, instance)
    return entries


def _from_graphml(source: Source) -> Entries:
    return (
        (source.name, vertex, str(data.get("cluster", "")))
        for vertex, data in parsed_graphml(source, verbatim=True).nodes.items()
    )


def _from_table(table: Table, instance: Instance, notes: list[str]) -> Entries:
    if labels := _one_label_a_line(table, instance.n):
        vertices = by_position(instance.ids, len(labels), table.name, instance.has_order)
        notes.append(f"{table.name}: its labels are those of the vertices {listed(vertices, 3)}, in that order")
        # A list of pairs lacks the vertices that have none.
        return _from_pairs((pair for pair in zip(vertices, labels) if pair[0] in instance.positions), table.name)
    found = PeopleList(table, instance.people())
    titles = found.titles
    if not found.naming:
        raise InputError("it names none of the graph's vertices.", _WAY_OUT, place=table.name)
    ids = max(found.naming, key=lambda c: (len(found.found[c]), title_key(titles[c]) in ID_NAMES, -c))
    lists = [c for c in found.naming if c == ids or (found.found[c] and not found.found[c] & found.found[ids])]
    others = [c for c in found.filled if c not in lists]
    if len(lists) == 1 and others:
        return found.by_label(ids, _label_column(found, others))
    # With no titles, only columns of unequal length leave a row's start empty.
    if not (found.name_slots(lists) if any(titles) else all(found.cells[lists[0]])):
        return found.by_column(lists)
    names = found.cells[others[0]] if others and all(found.cells[others[0]]) else numbered(len(found.table.rows))
    return [
        entry for row, name in enumerate(names) for entry in found.entries(row, sorted({*lists, *found.naming}), name)
    ]


def _one_label_a_line(table: Table, n: int) -> list[str]:
    """Those of a table that has nothing else but perhaps a header. A list of the vertices would repeat none."""
    labels = list(map(" ".join, table.rows)) if table.width == 1 else []
    has_header = len(labels) > n and labels[0] not in labels[1:] and not is_number(labels[0])
    return labels[has_header:] if len(set(labels)) < len(labels) >= n else []


def _label_column(found: PeopleList, candidates: list[int]) -> int:
    keys = [title_key(title) for title in found.titles]
    titled = [c for c in candidates if keys[c] in SETS]
    worded = [c for c in candidates if mentions(found.titles[c], SETS) and not mentions(found.titles[c], {"id"})]
    new = [c for c in candidates if keys[c] in ("cluster", "newgroup", "newclass", "newteam")]
    chosen = candidates if len(candidates) == 1 else new or titled or worded
    if len(chosen) != 1:
        raise InputError("cannot tell which column holds the clusters.", "Call it 'cluster'.", place=found.table.name)
    return chosen[0]


def _checked(entries: Entries, instance: Instance, source: str, as_start: bool) -> Clustering:
    people, problems, cluster_of = instance.people(), Problems(), dict[str, str]()
    as_written = {xml_safe(vertex): vertex for vertex in instance.ids}
    names, leavers = dict[str, str](), []
    for where, name, cluster in entries:
        if (vertex := as_written.get(name) or people.take(name)) is None:
            if as_start and name and not is_number(name) and not people.hint(name):
                leavers.append(name)
            else:
                problems.add_stranger(where, f"{quoted(name)} is not in the graph.", name, people)
        elif spells_missing(cluster):
            if not as_start:
                problems.add(where, f"{quoted(name)} has no cluster.")
        else:
            refuse_error(cluster, where)
            names.setdefault(key := color_key(plain_id(cluster)).rstrip("."), cluster)
            if cluster_of.setdefault(vertex, key) != key:
                problems.add(where, f"{quoted(name)} is in two clusters.")
    missing = [vertex for vertex in instance.ids if vertex not in cluster_of]
    if missing and not (as_start and len(missing) <= MOST_NEWCOMERS * instance.n):
        problems.add(source, f"there is no cluster for {listed(missing)}.")
    problems.refuse("Correct the spelling, and give each vertex one cluster.")
    places: dict[str, int] = {}
    labels = [places.setdefault(cluster_of[v], len(places)) if v in cluster_of else -1 for v in instance.ids]
    notes = people.notes() + [f"{source} has no cluster for {listed(missing)}, who were placed"] * bool(missing)
    notes += [f"{source} has {listed(leavers)}, who are not in the graph and were left out"] * bool(leavers)
    given = [names[key] for key in places]
    return Clustering(np.array(labels), given, notes, [] if all(map(str.isdecimal, given)) else given)
