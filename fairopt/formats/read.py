"""`read`: guess a file's format, read its pairs, and attach its colors."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, get_args

from fairopt.formats.config import Config, configurable
from fairopt.formats.containers import GraphFile, side_table
from fairopt.formats.graphs.attributes import ask_for_ids, colors_from_attributes, take_ids
from fairopt.formats.options import Options, color_layout, options_of
from fairopt.formats.tables.colors import Colors
from fairopt.formats.tables.guessing.colors import possible_ids, propose_colors
from fairopt.formats.tables.guessing.graph import propose_graph
from fairopt.formats.tables.guessing.proposals import settled
from fairopt.formats.tables.layout import ColumnName, means_none
from fairopt.formats.tables.reading import edges, items, matrix, roster
from fairopt.formats.tables.reading.colors import read_colors
from fairopt.formats.text.source import Readable, Source, name_of
from fairopt.formats.text.table import Table
from fairopt.formats.unused import unused_options
from fairopt.problem.building.convert import colors_by_id
from fairopt.problem.building.draft import Draft
from fairopt.problem.building.finishing import finish
from fairopt.problem.choices import USUAL_UNLISTED, Merge, ObjectiveName, Unlisted
from fairopt.problem.errors import InputError, quoted, require_choice, some
from fairopt.problem.given import several
from fairopt.problem.graphs import Series
from fairopt.problem.ids import checked_ids, plain_id
from fairopt.problem.instance import Instance
from fairopt.problem.messages import named
from fairopt.problem.questions import Outcome, Question
from fairopt.problem.shares import Share
from fairopt.problem.signatures import public

_TABLE_READERS = {
    "edges": edges.read_edges,
    "adjacency": edges.read_adjacency,
    "matrix": matrix.read_matrix,
    "triangle": matrix.read_matrix,
    "roster": roster.read_roster,
    "features": items.read_features,
    "consensus": items.read_consensus,
}
Format = Literal[
    "edges", "adjacency", "matrix", "triangle", "roster", "features", "xlsx", "parquet", "json", "gml", "graphml",
    "pace", "cplib", "metis", "cm", "multicut", "mtx", "npy", "npz", "mat", "pajek", "dl", "konect",
]  # fmt: skip


@public
@configurable
def read(
    path: Readable,
    *,
    colors: Readable | Mapping[Any, Any] | Series | None = None,
    color_column: ColumnName | Sequence[ColumnName] | None = None,
    format: Format | None = None,
    weighted: bool = False,
    theta: Share | None = None,
    drop_uncolored: bool = False,
    header: bool | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    color_sheet: str | None = None,
    columns: str | Sequence[ColumnName] | None = None,
    threshold: float | str | None = None,
    distances: bool = False,
    merge: Merge | None = None,
    unlisted: Unlisted = USUAL_UNLISTED,
    id_column: ColumnName | Sequence[ColumnName] | None = None,
    similar: ColumnName | Sequence[ColumnName] | None = None,
    dissimilar: ColumnName | Sequence[ColumnName] | None = None,
    objective: ObjectiveName | None = None,
    resolution: float | str | None = None,
    consensus: ColumnName | Sequence[ColumnName] | None = None,
    skip_rows: int | str | Sequence[int] | None = None,
    transpose: bool | None = None,
    color_ids: ColumnName | None = None,
    rename: str | Sequence[str] | Mapping[str, str] | None = None,
    unknown_names: Literal["error", "ignore"] | None = None,
    weight: str | None = None,
    config: Config | None = None,
) -> Instance:
    """Read an instance from a file. docs/input.md describes the formats.

    Whatever had to be guessed, merged or left out is in the instance's `notes`. Ids from a file are text.

    Parameters
    ----------
    path : path or binary file
        Pairs, a matrix, a roster, features or a graph file.
    colors : path, binary file, dict or Series, optional
        A table of ids and colors, or each id's color.
    color_column : str, int or a list of those, optional
        The column or node attribute of the colors, by name or by number from 1. Several give overlapping groups, and 0
        gives none.
    format : str, optional
        Such as "edges", "matrix" or "graphml". By default it is recognized.
    weighted : bool, default False
        Use the magnitudes of the values, and not only their signs.
    theta : float or str, optional
        This share of all pairs is similar, by the dot products of features or by `distances`.
    drop_uncolored : bool, default False
        Leave out the vertices that have no color, in place of an error.
    header : bool, optional
        Whether the first row is a header. By default it is recognized.
    encoding : str, optional
        That of the text. By default it is detected.
    sheet : str, optional
        The sheet of a workbook, or the variable or relation, that holds the pairs.
    color_sheet : str, optional
        The sheet that holds the colors.
    columns : str or list, optional
        The two columns of ids, and perhaps one of values. With `theta`, the columns that are features.
    threshold : float, optional
        A value above this is similar. With `weighted`, a pair weighs its value less this.
    distances : bool, default False
        Small values are the similar ones. It needs `threshold` or `theta`.
    merge : {"sum", "mean", "min", "max"}, optional
        How to join several values of one pair, such as its two directions.
    unlisted : {"dissimilar", "neutral"}, default "dissimilar"
        What a pair with no value weighs: −1 or 0. Unless you give this, it is 0 in a multicut file and in a weighted
        matrix with negative entries.
    id_column : str, int or a list of those, optional
        The columns that name the rows of a roster, a matrix, features or clusterings; or the attribute that names
        the vertices of a graph file. 0 says that none does.
    similar : str, int or a list of those, optional
        The columns of a roster in which each person names similar ones.
    dissimilar : str, int or a list of those, optional
        The same, for dissimilar ones.
    objective : {"disagreements", "modularity"}, optional
        What to optimize. The default is the fewest disagreements.
    resolution : float, optional
        Higher values give smaller clusters. The default is 1 for modularity, and 0.5 for disagreements.
    consensus : str, int or a list of those, optional
        Columns that each hold a clustering to agree with, or "all". A title with * picks every column that matches.
    skip_rows : int, str or list, optional
        Rows of the graph's table to leave out, by the numbers that the messages use, such as "1,3".
    transpose : bool, optional
        Whether the rows of the graph's table are to be read as its columns.
    color_ids : str or int, optional
        The color table's column of ids. "position" says that its rows are the vertices in order, and "*" that each
        row lists the members of a group.
    rename : str, list or dict, optional
        Entries such as "Jon=John": wherever the first is named, the second is meant.
    unknown_names : {"error", "ignore"}, optional
        What to do with a roster's choices of people who have no row. By default they are an error.
    weight : str, optional
        The attribute of a graph file's edges, or the column of a list of pairs, that holds the values.
    config : path or dict, optional
        Keywords for whatever the call leaves out: a TOML file, a result file or a dict.

    Returns
    -------
    Instance
        It takes n² bytes, or four times that with weights.

    Raises
    ------
    InputError
        The data cannot be read in one way only, or an option is wrong. The message names the way out.

    Examples
    --------
    >>> _ = Path("class.csv").write_text("name,gender,friends\\nAda,F,Ben; Cleo\\nBen,M,Ada\\nCleo,F,\\n")
    >>> read("class.csv", similar="friends")
    <Instance: 3 vertices, 2 positive pairs, groups F: 2, M: 1>
    """
    given = {name: value for name, value in locals().items() if name not in ("path", "colors", "encoding", "config")}
    if format is not None:
        require_choice("format", format, get_args(Format), "format")
    if isinstance(colors, str) and path == "-" == colors:
        raise InputError("standard input can hold the graph or the colors, not both.", "Put one in a file.")
    files: dict[str, Any] = {"graph": path}
    graph = GraphFile(Source.open(path, encoding))
    if colors is None or isinstance(colors, Mapping | Series):
        own_colors: Source | dict[str, Any] | None = None if colors is None else colors_by_id(colors, None)
    else:
        own_colors, files["colors"] = Source.open(colors, encoding), colors
    try:
        instance = _read(graph, own_colors, given)
    except Question as question:
        raise question.tried(lambda more: _outcome(_read(graph, own_colors, _with(given, more)))) from None
    given |= {name: os.path.abspath(name_of(file)) for name, file in files.items() if file != "-"}
    given["encoding"] = encoding
    if isinstance(rename, Mapping):
        given["rename"] = [f"{old}={new}" for old, new in rename.items()]
    instance.reading = {name: value for name, value in given.items() if not _is_default(name, value)}
    return instance


def _with(given: dict[str, Any], more: dict[str, Any]) -> dict[str, Any]:
    """As on a command line, where a further `rename` adds to the others."""
    return given | more | {"rename": [*options_of(given).renames.items(), *several(more.get("rename"))]}


def _outcome(instance: Instance) -> Outcome:
    """What a reading gives, in words that let a user recognize the right one."""
    if "similar" in instance.roles.values() and instance.choices is not None:
        summary = f"{instance.n:,} people, who name {some(int(instance.choices.sum()), 'friend')}"
    else:
        summary = f"{instance.n:,} vertices with {some(instance.positive_pairs, 'similar pair')}"
    if instance.groups:
        first = ", ".join(quoted(group, 20) for group in instance.groups[:3])
        summary += f", in {some(len(instance.groups), 'color')} ({first}{', ...' if instance.groups[3:] else ''})"
    return Outcome(instance.fingerprint + instance.origin, f"{summary}; read as {instance.origin}")


def _is_default(name: str, value: Any) -> bool:
    is_off = value is False and name not in ("header", "transpose")
    return is_off or not several(value) or value is USUAL_UNLISTED


def _read(graph: GraphFile, colors: Source | dict[str, Any] | None, given: dict[str, Any]) -> Instance:
    options = options_of(given)
    wanted, people = options.stated.color_column, _color_table(graph, colors, given["color_sheet"])
    of_colors = color_layout(given)
    if people or isinstance(colors, dict):
        known = colors if isinstance(colors, dict) else possible_ids(people, of_colors) if people else ()
        known = set(map(options.renamed, known))
        options = replace(options, stated=replace(options.stated, color_column=[0]), known=known)
    content = graph.content(options)
    draft = _read_table(content, options) if isinstance(content, Table) else content
    if draft.refusal:
        raise Question(draft.refusal.doubt, draft.refusal.ways, draft.refusal.otherwise, place=graph.source.name)
    id_column = options.stated.id_column
    if id_column and not (isinstance(content, Table) or means_none(id_column)):
        take_ids(draft, id_column, graph.source.name)
    if options.renames and not isinstance(content, Table):
        draft.ids = checked_ids(map(options.renamed, draft.ids), len(draft.ids), graph.source.name)
    if not id_column:
        ask_for_ids(draft, options.known, graph.source.name)
    groups: Mapping[str, Any] | None = None
    if isinstance(colors, dict):
        groups = colors
    elif people:
        groups = _read_colors(people, draft, replace(options, stated=of_colors))
    elif not means_none(wanted):
        groups = draft.colors or colors_from_attributes(draft, wanted, graph.source.name, options.drop_uncolored)
    if groups and not id_column:
        ask_for_ids(draft, options.known, graph.source.name, groups)
    sources = [graph.source, colors] if isinstance(colors, Source) else [graph.source]
    draft.notes[:0] = [note for source in sources for note in source.notes]
    draft.notes += unused_options(given, graph, sources, draft, has_color_table=bool(people), has_colors=bool(groups))
    draft.notes = list(dict.fromkeys(draft.notes))
    where, name = (people or graph.source).name, Path(graph.source.name).name
    instance = Instance(**finish(draft, groups, drop=options.drop_uncolored, source=where, name=name))
    instance.origin, instance.roles, instance.fairness = draft.origin, draft.roles, draft.fairness
    instance.renames, instance.has_order = options.renames, draft.has_order
    return instance


def _color_table(graph: GraphFile, colors: Source | dict[str, Any] | None, sheet: str | None) -> Table | None:
    if isinstance(colors, Source):
        return side_table(colors, sheet, is_of_colors=True)
    book = graph.workbook if colors is None and graph.source.is_workbook else None
    return book.color_table(sheet) if book and (sheet or book.has_colors) else None


def _read_table(table: Table, options: Options) -> Draft:
    table = table.with_comments_settled(options.known)
    lines = set(table.lines) if options.stated.skip_rows else set()
    if absent := [line for line in options.stated.skip_rows if line and line not in lines]:
        note = f"{table.name}: there is nothing to skip on {table.unit} {', '.join(map(str, absent))}"
        table = replace(table, notes=[*table.notes, note])
    if options.stated.transpose:
        table = table.without(options.stated.skip_rows).transposed()
        options = replace(
            options, stated=replace(options.stated, skip_rows={0: ""} if options.stated.skip_rows else {})
        )
    if options.stated.header is None:
        options = replace(options, stated=replace(options.stated, header=table.has_header))
    proposals = list(propose_graph(table, options)) if table.without(options.stated.skip_rows).rows else []
    if not proposals and options.kind in ("matrix", "triangle"):
        raise InputError(
            f"{len(table.rows)} rows of {table.width} cells are not a square matrix of numbers.",
            f"Complete it, or use {named('theta')} for feature vectors.",
            place=table.name,
        )
    if not proposals:
        cause = (
            "it has one column, and so no pairs."
            if len(table.rows) > 1
            else "it lists no pairs, so there are no vertices."
        )
        raise InputError(
            cause, f"Give two ids on each row, or {named('format', 'roster')} for names alone.", place=table.name
        )
    body = settled(table, proposals)
    kind = str(body.layout.format)
    options.check_use(kind)
    draft = _TABLE_READERS[kind](body, options)
    draft.notes[:0] = body.notes
    return draft


def _read_colors(table: Table, draft: Draft, options: Options) -> Colors | None:
    known = {*draft.ids, *map(plain_id, draft.ids), *options.renames}
    table = table.with_comments_settled(known)
    body = settled(table, propose_colors(table, options.stated, draft, known))
    colors = read_colors(body, draft, options)
    draft.notes += body.notes
    return None if means_none(options.stated.color_column) else colors


def first_rows(path: Readable, count: int, *, sheet: str | None = None, encoding: str | None = None) -> list[list[str]]:
    """Of a file that is a table, as they stand, for a look at its columns. Any other file has none."""
    with contextlib.suppress(InputError):
        graph, options = GraphFile(Source.open(path, encoding)), Options(sheet=sheet)
        if graph.format(options) in (None, "xlsx", "parquet") and isinstance(table := graph.content(options), Table):
            return [[""] * table.offset + cells for cells in table.rows[:count]]
    return []
