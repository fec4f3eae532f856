"""From a file to a table, or to a graph where its format says what it means. Every table comes through here."""

from __future__ import annotations

import gc
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property

from fairopt.formats.graphs import arrays, benchmark_files, cost_files, gml, konect, metis, pajek, ucinet
from fairopt.formats.graphs.graphml import read_graphml
from fairopt.formats.graphs.json_graph import read_json
from fairopt.formats.graphs.phylip import phylip_table
from fairopt.formats.options import Options
from fairopt.formats.tables.layout import Layout
from fairopt.formats.text.delimited import text_table
from fairopt.formats.text.foreign import refuse_foreign
from fairopt.formats.text.parquet import parquet_table
from fairopt.formats.text.source import Source
from fairopt.formats.text.table import Table
from fairopt.formats.text.workbook import Workbook
from fairopt.problem.building.draft import Draft
from fairopt.problem.errors import InputError

_READERS: dict[str, Callable[[Source, Options], Draft | Table]] = {
    "parquet": lambda source, _: parquet_table(source),
    "json": read_json,
    "gml": gml.read_gml,
    "graphml": read_graphml,
    "metis": metis.read_metis,
    "cm": cost_files.read_cm,
    "multicut": cost_files.read_multicut,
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


class GraphFile:
    """It is split into cells only once, however many readings are tried."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.read_as: str | None = None  # the format of the last reading
        self.was_a_table = False

    @cached_property
    def workbook(self) -> Workbook:
        return Workbook(self.source)

    @cached_property
    def _text_table(self) -> Table:
        _refuse_lgl(self.source)
        with _no_collection():
            return phylip_table(self.source) or text_table(self.source)

    def format(self, options: Options) -> str | None:
        """None is delimited text."""
        source, stated = self.source, options.stated
        if options.container:
            return options.container
        refuse_foreign(source)
        if source.is_workbook or is_binary(source):
            return "xlsx" if source.is_workbook else _binary_format(source)
        if not source.text.strip():
            raise InputError(
                "the file is empty, so there are no vertices.", "Check the path, or its export.", place=source.name
            )
        if stated.format or stated.similar or stated.dissimilar or stated.consensus:
            return None
        return _text_format(source, is_table=options.meaning.wants_vectors or bool(stated.columns or stated.skip_rows))

    def content(self, options: Options) -> Draft | Table:
        self.read_as = kind = self.format(options)
        if kind is None or kind == "xlsx":
            found: Draft | Table = self.workbook.graph_table(options.sheet) if kind else self._text_table
        else:
            found = _READERS[kind](self.source, options)
        self.was_a_table = isinstance(found, Table)
        if isinstance(found, Draft):
            found.origin = found.origin or f"a file of the format {kind}"
        return found


@contextmanager
def _no_collection() -> Iterator[None]:
    """A table has a list for each row and no garbage, so looking for some would double the time that it takes."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _refuse_lgl(source: Source) -> None:
    """Its lines `# vertex` would pass for comments, and each neighbor with its weight for a pair."""
    if re.match(r"\s*# ?\S+\n", source.text[:1_000]):
        blocks = [block.splitlines() for block in re.split(r"(?m)^# ?", source.text[:100_000].strip())[1:]]
        rows = [(block[0], line.split()) for block in blocks for line in block[1:] if line.strip()]
        are_neighbors = all(len(words) <= 2 and words[0] != vertex and " " not in vertex for vertex, words in rows)
        recur = {vertex for vertex, _ in rows} & {words[0] for _, words in rows}
        if are_neighbors and len({vertex for vertex, _ in rows}) > 1 and (recur or any(len(w) == 1 for _, w in rows)):
            if not any(mark in line for _, words in rows for line in words for mark in ",;"):
                advice = "Export the graph as GraphML, or as a list of pairs."
                raise InputError("this is an LGL file, which fairopt does not read.", advice, place=source.name)


def side_table(source: Source, sheet: str | None, *, is_of_colors: bool = False) -> Table:
    """A table of colors, links or clusters. For links and clusters, `sheet` is only the usual title of their sheet."""
    refuse_foreign(source)
    if source.is_workbook:
        return Workbook(source).color_table(sheet) if is_of_colors else Workbook(source).table(None, [str(sheet)])
    kind = _binary_format(source)
    options = Options(Layout("colors"), sheet=sheet if is_of_colors else None)
    table = _READERS[kind](source, options) if kind else text_table(source)
    assert isinstance(table, Table)
    return table


def is_binary(source: Source) -> bool:
    return _binary_format(source) is not None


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
    tests |= {"gml": gml.looks_like_gml, "pace": benchmark_files.looks_like_pace}
    tests |= {"multicut": cost_files.looks_like_multicut}
    if not is_table:  # these have no mark but their numbers
        tests |= {"cm": cost_files.looks_like_cm, "cplib": benchmark_files.looks_like_cplib}
        tests |= {"metis": metis.looks_like_metis}
    return next((kind for kind, test in tests.items() if test(source)), None)
