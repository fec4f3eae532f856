"""`read`: guess a file's format, read its pairs, and attach its colors."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, Literal, get_args

from fairopt.formats.config import Config, configurable
from fairopt.formats.graphs import arrays, benchmark_files, graph_files, konect, pajek, ucinet
from fairopt.formats.graphs.json_graph import read_json
from fairopt.formats.options import Column, Options
from fairopt.formats.tables import color_table, layouts, matrix
from fairopt.formats.tables.colors import colors_from_attributes
from fairopt.formats.tables.consensus import read_consensus
from fairopt.formats.tables.edge_list import read_edge_list
from fairopt.formats.tables.feature_table import read_features
from fairopt.formats.tables.roster import read_roster
from fairopt.formats.text.foreign import refuse_foreign
from fairopt.formats.text.parquet import parquet_table
from fairopt.formats.text.source import Readable, Source, name_of
from fairopt.formats.text.table import Table, text_table
from fairopt.formats.text.workbook import Workbook, refuse_errors
from fairopt.problem.building.convert import colors_by_id
from fairopt.problem.building.draft import Draft
from fairopt.problem.building.finishing import finish
from fairopt.problem.building.frames import column_list
from fairopt.problem.building.meaning import Meaning
from fairopt.problem.choices import Merge, ObjectiveName, Unlisted
from fairopt.problem.errors import InputError, OptionError, require_choice
from fairopt.problem.given import several
from fairopt.problem.graphs import Series
from fairopt.problem.instance import Instance
from fairopt.problem.messages import named
from fairopt.problem.questions import Question
from fairopt.problem.shares import Share
from fairopt.problem.signatures import public

_TABLES = ("edges", "matrix", "features")
_READERS: dict[str, Callable[[Source, Options], Draft | Table]] = {
    "parquet": lambda source, _: parquet_table(source),
    "json": read_json,
    "gml": graph_files.read_gml,
    "graphml": graph_files.read_graphml,
    "pace": benchmark_files.read_pace,
    "cplib": benchmark_files.read_cplib,
    "mtx": arrays.read_matrix_market,
    "npy": arrays.read_npy,
    "npz": arrays.read_npz,
    "mat": arrays.read_mat,
    "pajek": pajek.read_pajek,
    "dl": ucinet.read_dl,
    "konect": konect.read_konect,
}
Format = Literal[
    "edges", "matrix", "features", "xlsx", "parquet", "json", "gml", "graphml", "pace",
    "cplib", "mtx", "npy", "npz", "mat", "pajek", "dl", "konect",
]  # fmt: skip
_MEANING = ("weighted", "threshold", "distances", "theta", "merge", "unlisted", "objective", "resolution")


@public
@configurable
def read(
    path: Readable,
    *,
    colors: Readable | Mapping[Any, Any] | Series | None = None,
    color_column: Column | Sequence[Column] | None = None,
    format: Format | None = None,
    weighted: bool = False,
    theta: Share | None = None,
    drop_uncolored: bool = False,
    header: bool | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    color_sheet: str | None = None,
    columns: str | Sequence[Column] | None = None,
    threshold: float | str | None = None,
    distances: bool = False,
    merge: Merge | None = None,
    unlisted: Unlisted = "dissimilar",
    id_column: Column | Sequence[Column] | None = None,
    similar: Column | Sequence[Column] | None = None,
    dissimilar: Column | Sequence[Column] | None = None,
    objective: ObjectiveName | None = None,
    resolution: float | str | None = None,
    consensus: Column | Sequence[Column] | None = None,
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
        The two columns of ids, and perhaps one of values.
    threshold : float, optional
        A value above this is similar. With `weighted`, a pair weighs its value less this.
    distances : bool, default False
        Small values are the similar ones. It needs `threshold` or `theta`.
    merge : {"sum", "mean", "min", "max"}, optional
        How to join several values of one pair, such as its two directions.
    unlisted : {"dissimilar", "neutral"}, default "dissimilar"
        What a pair with no value weighs: −1 or 0.
    id_column : str, int or a list of those, optional
        The columns that name the rows of a roster or of features.
    similar : str, int or a list of those, optional
        The columns of a roster in which each person names similar ones.
    dissimilar : str, int or a list of those, optional
        The same, for dissimilar ones.
    objective : {"disagreements", "modularity"}, optional
        What to optimize. The default is the fewest disagreements.
    resolution : float, optional
        Higher values give smaller clusters. The default is 1 for modularity, and 0.5 for disagreements.
    consensus : str, int or a list of those, optional
        Columns that each hold a clustering to agree with, or "all".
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
    by_id = None
    if isinstance(colors, Mapping | Series):
        by_id, colors = colors_by_id(colors, None), None
    if path == "-" == colors:
        raise InputError("standard input can hold the graph or the colors, not both.", "Put one in a file.")
    source = _opened(path, encoding, format in (None, *_TABLES))
    color_source = _opened(colors, encoding, True) if colors is not None else None
    read_with = partial(_read, source, color_source, by_id)
    try:
        instance = read_with(given)
    except Question as question:
        raise question.tried(lambda options: read_with(given | options)) from None
    given |= {
        name: os.path.abspath(name_of(own)) for name, own in (("graph", path), ("colors", colors)) if own and own != "-"
    }
    given["encoding"] = encoding
    instance.reading = {name: value for name, value in given.items() if not _is_default(name, value)}
    return instance


def _is_default(name: str, value: Any) -> bool:
    is_off = value is False and name != "header"
    return is_off or not several(value) or (name, str(value)) == ("unlisted", "dissimilar")


def _read(source: Source, color_source: Source | None, by_id: dict[str, Any] | None, given: dict[str, Any]) -> Instance:
    meaning = Meaning.of(*(given[name] for name in _MEANING))
    wanted, drop = several(given["color_column"]), given["drop_uncolored"]
    color_columns = None if [str(name) for name in wanted] == ["0"] else wanted
    book = Workbook(source) if source.is_workbook or given["format"] == "xlsx" else None
    people = _color_rows(color_source, book, given["color_sheet"]) if by_id is None else None
    options = Options(
        format=given["format"],
        meaning=meaning,
        header=given["header"],
        sheet=given["sheet"],
        columns=column_list(given["columns"]),
        id_columns=several(given["id_column"]),
        similar=several(given["similar"]),
        dissimilar=several(given["dissimilar"]),
        consensus=several(given["consensus"]),
        own_color_columns=None if people or by_id else color_columns,
        drop_uncolored=drop,
        known=color_table.table_ids(people) if people else by_id or (),
    )
    found = refuse_errors(book.graph_table(options.sheet)) if book else _read_file(source, options)
    draft = _read_table(found, options) if isinstance(found, Table) else found
    if draft.refusal:
        raise Question(draft.refusal.doubt, draft.refusal.ways, draft.refusal.otherwise, place=source.name)
    if by_id is not None:
        groups: Any = by_id
    elif people:
        groups = color_table.colors_from_table(people, draft, color_columns, drop)
    elif color_columns is not None:
        groups = draft.colors or colors_from_attributes(draft, color_columns, source.name, drop)
    else:
        groups = None
    holders = (source, found if isinstance(found, Table) else None, color_source, people)
    draft.notes[:0] = dict.fromkeys(note for holder in holders if holder for note in holder.notes)
    where = people.name if people else source.name
    instance = Instance(**finish(draft, groups, drop=drop, source=where, name=Path(source.name).name))
    instance.origin, instance.roles = draft.origin, draft.roles
    instance.fairness = draft.fairness
    return instance


def first_rows(path: Readable, count: int, *, sheet: str | None = None, encoding: str | None = None) -> list[list[str]]:
    """Of a file that is a table, as they stand, for a look at its columns. Any other file has none."""
    with contextlib.suppress(InputError):
        source = _opened(path, encoding, True)
        if source.is_workbook:
            table = Workbook(source).graph_table(sheet)
        elif kind := _binary_format(source) or _text_format(source, is_table=False):
            return parquet_table(source).rows[:count] if kind == "parquet" else []
        else:
            table = text_table(source)
        return [[""] * table.offset + cells for cells in table.rows[:count]]
    return []


def _opened(path: Readable, encoding: str | None, guessing: bool) -> Source:
    source = Source.open(path, encoding)
    if guessing:
        refuse_foreign(source)
    return source


def _color_rows(source: Source | None, graph_book: Workbook | None, sheet: str | None) -> Table | None:
    if source and not source.is_workbook:
        return parquet_table(source) if _binary_format(source) == "parquet" else text_table(source)
    book = Workbook(source) if source else graph_book if graph_book and (sheet or graph_book.has_colors) else None
    return refuse_errors(book.color_table(sheet)) if book else None


def _read_file(source: Source, options: Options) -> Draft | Table:
    kind = options.format if options.format in _READERS else _binary_format(source)
    if kind is None and not source.text.strip():
        raise InputError(
            "the file is empty, so there are no vertices.", "Check the path, or its export.", place=source.name
        )
    if kind is None and options.format is None and not (options.is_roster or options.consensus):
        kind = _text_format(source, is_table=options.meaning.wants_vectors or bool(options.columns))
    found = _READERS[kind](source, options) if kind else text_table(source)
    if isinstance(found, Draft):
        if options.is_roster or options.id_columns or options.consensus or (options.columns and kind != "konect"):
            raise InputError(
                f"a file of the format {kind} has no columns to choose.", "Leave those out.", place=source.name
            )
        found.origin = found.origin or f"a file of the format {kind}"
    return found


def _binary_format(source: Source) -> str | None:
    starts = {b"PAR1": "parquet", b"\x93NUMPY": "npy", b"MATLAB ": "mat"}
    kind = next((kind for start, kind in starts.items() if source.data.startswith(start)), None)
    kind = "mat" if arrays.is_old_mat(source) else kind
    return "npz" if source.is_npz else kind if b"\0" in source.data[:4_000] else None


def _text_format(source: Source, is_table: bool) -> str | None:
    """A format by its content. None is a table, whose own content decides later."""
    start = source.text[:1000].lstrip()
    if re.match(r'\{\s*["}]|\[\s*[\[{\]]', start) or source.suffix == ".json":
        return "json"
    if re.match(r"<(\?xml|graphml|!--|!DOCTYPE)", start) or source.suffix == ".graphml":
        return "graphml"
    if re.match(r"%+\s*MatrixMarket", start, re.IGNORECASE):
        return "mtx"
    tests = {"pajek": pajek.looks_like_pajek, "dl": ucinet.looks_like_dl, "konect": konect.looks_like_konect}
    tests |= {"gml": graph_files.looks_like_gml, "pace": benchmark_files.looks_like_pace}
    tests |= {} if is_table else {"cplib": benchmark_files.looks_like_cplib}
    return next((kind for kind, test in tests.items() if test(source)), None)


def _read_table(table: Table, options: Options) -> Draft:
    meaning, kind = options.meaning, options.format if options.format in _TABLES else None
    if options.consensus:
        return read_consensus(table, options)
    layouts.join_spaced_names(table, options)
    if options.is_roster or (options.id_columns and meaning.theta is None and kind != "features"):
        if options.columns or kind or meaning.theta is not None or meaning.distances:
            raise OptionError(
                f"{named('similar')}, {named('dissimilar')} and {named('id_column')} read a roster.",
                "Leave out the options for other tables.",
            )
        return read_roster(table, options)
    if kind == "features" or (meaning.theta is not None and not (kind or meaning.distances or options.columns)):
        return read_features(table, options)
    if options.id_columns:
        raise OptionError(
            f"{named('id_column')} is for a roster or for features.", f"For pairs, give {named('columns')}."
        )
    if kind == "matrix" and options.columns:
        raise OptionError(
            "a matrix has no columns to choose.", f"Leave out {named('columns')}, or {named('format', 'matrix')}."
        )
    if kind != "edges" and not options.columns and (matrix.is_matrix(table, options.known) or kind == "matrix"):
        return matrix.read_matrix(table, options)
    if not (kind or options.columns or meaning.shifts) and layouts.is_class_list(table, options):
        table.notes.append(f"{table.name}: read as a list of people; for a list of pairs, give {named('columns')}")
        return read_roster(table, options)
    return read_edge_list(table, options)
