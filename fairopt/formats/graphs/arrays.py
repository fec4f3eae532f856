"""Files of arrays: Matrix Market, NumPy and MATLAB. Each shape is checked before its array is loaded."""

from __future__ import annotations

import io
import math
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from fairopt.formats.options import Options
from fairopt.formats.text.source import MAX_BYTES, Source, unpacked_limit
from fairopt.formats.text.table import Table
from fairopt.problem.building.convert import draft_from_array
from fairopt.problem.building.draft import Draft
from fairopt.problem.errors import InputError, Place, Way, listed, quoted
from fairopt.problem.limits import MAX_VERTICES, check_vertex_count
from fairopt.problem.messages import named
from fairopt.problem.questions import Question

_FACEBOOK100 = ("status", "gender", "major", "minor", "dorm", "year", "high school")  # 0 means not given
_OF_VERTICES = ("y", "labels", "label", "color", "colors", "ids", "names")
_NOT_A_NUMBER = re.compile(r"(?<!\S)(?![-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|inf|infinity|nan)(?!\S))\S+", re.IGNORECASE)
_MAT_HEADER, _MAT_COMPRESSED = 128, 15
_MOST_CELLS = 50_000_000  # of an array that is not square, and so becomes a table


@contextmanager
def _reading(source: Source, kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception as error:  # these readers raise whatever their parsers do
        cause = " ".join(str(error).split())
        raise InputError(
            f"this is not a whole {kind} file ({cause:.100}).", "Save it again.", place=source.name
        ) from None


def _check_shape(source: Source, shape: tuple[int, ...]) -> None:
    if len(shape) != 2:
        raise InputError(
            f"the array has the shape {shape}.", "Give a matrix, or one row for each pair.", place=source.name
        )
    if shape[0] == shape[1] or min(shape) < 1:
        check_vertex_count(min(shape), source.name)
    elif math.prod(shape) > _MOST_CELLS:
        raise InputError(
            f"{shape[0]:,} rows of {shape[1]:,} are over the limit.", "Give a square matrix.", place=source.name
        )


def _matrix_or_table(source: Source, array: Any, first_id: int, options: Options) -> Draft | Table:
    """A square array is a matrix. Any other is a table of pairs or of features, like one in a text file."""
    stated = options.stated
    is_table = stated.format in ("edges", "adjacency", "colors") or stated.columns or stated.consensus
    array = array.reshape(-1, 1) if stated.format == "colors" and array.ndim == 1 else array
    _check_shape(source, array.shape)
    is_sparse = hasattr(array, "tocoo")
    if array.dtype.kind not in "biuf" + "U" * (not is_sparse):
        raise InputError(f"the entries are of the type {array.dtype}.", "Give real numbers.", place=source.name)
    if is_sparse and hasattr(array, "check_format"):
        array.check_format(full_check=True)
    as_features = options.meaning.wants_vectors and stated.format != "matrix"
    if array.shape[0] == array.shape[1] and array.dtype.kind != "U" and not (is_table or as_features):
        ids = [str(first_id + v) for v in range(array.shape[0])]
        draft = draft_from_array(
            ids, array, options.meaning, lambda row: Place(source.name, first_id + row, "row"), with_gaps=True
        )
        draft.named, draft.origin = False, f"a matrix, whose rows are numbered from {first_id}"
        return draft
    if is_sparse and not as_features:
        raise InputError(
            f"a matrix of {array.shape[0]} rows and {array.shape[1]} columns has two modes, and is not square.",
            f"Give a square one, or {named('theta')} if its rows are feature vectors.",
            place=source.name,
        )
    dense = (
        array.toarray()
        if is_sparse
        else array.T
        if len(array) <= 2 < array.shape[1] and not (as_features or stated.consensus)
        else array
    )
    rows = np.column_stack([_texts(column) for column in dense.T]).tolist()
    return Table(source.name, rows, list(range(first_id, first_id + len(rows))), unit="row", has_header=False)


def _texts(column: Any) -> Any:
    """Ids that were stored as floats are whole numbers."""
    is_whole = column.dtype.kind == "f" and (abs(column) < 2**53).all() and not (column % 1).any()
    return (column.astype(np.int64) if is_whole or column.dtype.kind == "b" else column).astype(str)


def _with_columns(table: Table, titles: list[str], arrays: Mapping[str, Any]) -> Table:
    """Arrays with one entry a pair are further columns."""
    more = np.column_stack([_texts(np.ravel(array)) for array in arrays.values()]).tolist()
    rows = [[*titles, *arrays], *(cells + own for cells, own in zip(table.rows or [[]] * len(more), more))]
    return replace(table, rows=rows, lines=list(range(len(rows))), has_header=True)


def is_old_mat(source: Source) -> bool:
    """Version 4 has no signature. It starts with a type, two sides, whether it is complex, and its name's length."""
    kind, _, _, is_complex, length = np.frombuffer(source.data[:20].ljust(20, b"\xff"), "<i4").tolist()
    return (
        0 <= kind <= 52 and is_complex in (0, 1) and 1 < length < 65 and source.data[19 + length : 20 + length] == b"\0"
    )


def _check_unpacked_size(source: Source) -> None:
    """A structure does not say how large it is."""
    at, room = _MAT_HEADER, MAX_BYTES
    while source.data.startswith(b"MATLAB") and at + 8 <= len(source.data):
        kind, size = np.frombuffer(source.data, "<u4", 2, at).tolist()
        if kind == _MAT_COMPRESSED:  # it starts with the type and the size of what it holds
            room -= int.from_bytes(zlib.decompressobj().decompress(source.data[at + 8 : at + 1_000], 8)[4:], "little")
        at += 8 + size
    if room < 0:
        raise InputError("unpacked, it is over the limit.", "Save the matrix by itself.", place=source.name)


def read_matrix_market(source: Source, options: Options) -> Draft | Table:
    from scipy import io as scipy_io
    from scipy import sparse

    # One repository of networks writes the first line with a single %.
    banner, _, rest = re.sub(r"^\s*%+\s*(?i:MatrixMarket)", "%%MatrixMarket", source.text, count=1).partition("\n")
    data = _checked_entries(source, banner, rest).encode()
    with _reading(source, "Matrix Market"):
        rows, columns, entries, layout, _, symmetry = scipy_io.mminfo(io.BytesIO(data))
        _check_shape(source, (rows, columns))
        if entries > len(data) * (1 if layout == "coordinate" else 2):
            raise ValueError(f"it promises {entries:,} entries")
        matrix = scipy_io.mmread(io.BytesIO(data))
        if symmetry == "symmetric":  # the file has each pair once
            matrix = sparse.tril(matrix) if layout == "coordinate" else np.tril(matrix)
        return _matrix_or_table(source, matrix, 1, options)


def _checked_entries(source: Source, banner: str, rest: str) -> str:
    """SciPy reads as much of a number as it can, and only what the first line announces."""
    rest = re.sub(r"(?<=[\d.])[dD](?=[-+]?\d)", "e", re.sub(r"(?m)^[ \t]*%.*$", "", rest))  # Fortran's 5.0D-03
    if bad := _NOT_A_NUMBER.search(rest):
        line = source.text[: source.text.index("%")].count("\n") + rest.count("\n", 0, bad.start()) + 2
        advice = "Write a number such as 1, -1 or 0.5."
        raise InputError(f"{quoted(bad[0])} is not a number.", advice, place=Place(source.name, line))
    has_values = len(rest.rstrip().rpartition("\n")[2].split()) > 2 and "\n" in rest.strip()
    banner = re.sub("integer|pattern" if has_values else "integer", "real", banner, flags=re.IGNORECASE)
    return f"{banner}\n{rest.strip()}\n"


def _loaded(source: Source, data: bytes) -> Any:
    """An array of a .npy file. One of Python objects would run code when loaded, so it never is."""
    file = io.BytesIO(data)
    version = np.lib.format.read_magic(file)
    read_header = np.lib.format.read_array_header_1_0 if version == (1, 0) else np.lib.format.read_array_header_2_0
    shape, _, dtype = read_header(file)
    if dtype.hasobject:
        raise InputError("it holds pickled Python objects, which are never loaded.", "Save numbers.", place=source.name)
    if len(shape) == 2:
        _check_shape(source, shape)
    if math.prod(shape) * dtype.itemsize > len(data):
        raise ValueError("it is shorter than its shape says")
    return np.load(io.BytesIO(data), allow_pickle=False)


def read_npy(source: Source, options: Options) -> Draft | Table:
    with _reading(source, "NumPy"):
        return _matrix_or_table(source, _loaded(source, source.data), 0, options)


def read_npz(source: Source, options: Options) -> Draft | Table:
    """One of SciPy's sparse matrices, or arrays by name, of which the lists of one entry a row are attributes."""
    from scipy import sparse

    with _reading(source, "NumPy"), zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        if sum(item.file_size for item in archive.infolist()) > unpacked_limit(len(source.data)):
            raise InputError("unpacked, it is over the limit.", "Save it without compression.", place=source.name)
        members = {name.removesuffix(".npy"): archive.read(name) for name in archive.namelist()}
        arrays = {name: _loaded(source, data) for name, data in members.items() if b"'|O'" not in data[:200]}
        if {"format", "shape", "data"} <= arrays.keys():
            _check_shape(source, tuple(arrays["shape"].tolist()))
            return _matrix_or_table(source, sparse.load_npz(io.BytesIO(source.data)), 0, options)
        for prefix in ("adj_", "adj_matrix."):  # as the data sets for graph neural networks have it
            if prefix + "indptr" in arrays:
                *parts, shape = (arrays.pop(prefix + part) for part in ("data", "indices", "indptr", "shape"))
                _check_shape(source, tuple(shape.tolist()))
                arrays["adj"] = sparse.csr_array(tuple(parts), shape=tuple(shape))
        if not any(array.ndim == 2 for array in arrays.values()) and len(arrays) < len(members):
            for data in members.values():
                _loaded(source, data)  # it says so, if the matrix is a pickle
        shapes = {name: array.shape for name, array in arrays.items()}
        return _from_variables(source, shapes, arrays.__getitem__, 0, options)


def read_mat(source: Source, options: Options) -> Draft | Table:
    from scipy import io as scipy_io

    if source.data.startswith(b"MATLAB 7.3"):
        raise InputError(
            "this is a MATLAB 7.3 file, which is HDF5.", "Save it with save(..., '-v7').", place=source.name
        )
    with _reading(source, "MATLAB"):
        _check_unpacked_size(source)
        variables = scipy_io.whosmat(io.BytesIO(source.data))
        shapes = {name: shape for name, shape, kind in variables if kind not in ("cell", "struct", "char", "object")}

        def load(name: str) -> Any:
            return (
                fields[name]
                if name in fields
                else scipy_io.loadmat(io.BytesIO(source.data), variable_names=[name])[name]
            )

        fields: dict[str, Any] = {}
        for name in (name for name, shape, kind in variables if kind == "struct" and shape == (1, 1)):
            record = load(name)[0, 0]  # SuiteSparse keeps its matrix as Problem.A
            fields |= {
                f"{name}.{key}": record[key] for key in record.dtype.names or () if record[key].dtype.kind in "biuf"
            }
        shapes |= {name: array.shape for name, array in fields.items()}
        draft = _from_variables(source, shapes, load, 1, options)
        if isinstance(draft, Draft) and shapes.get("local_info", (0,))[0] == len(draft.ids):
            columns = load("local_info").astype(np.int64).T.tolist()
            titles = _FACEBOOK100 if len(columns) == len(_FACEBOOK100) else map(str, range(1, len(columns) + 1))
            draft.attributes = {name: [code or None for code in codes] for name, codes in zip(titles, columns)}
        return draft


def _from_variables(
    source: Source, shapes: Mapping[str, tuple[int, ...]], load: Callable[[str], Any], first_id: int, options: Options
) -> Draft | Table:
    tables = [name for name, shape in shapes.items() if len(shape) == 2 and min(shape) > 1]
    chosen = [name for name in tables if shapes[name][0] == shapes[name][1]] or tables
    if options.sheet is not None:
        chosen = [name for name in tables if name == options.sheet]
    lists = [name for name, shape in shapes.items() if math.prod(shape) == max(shape, default=0) > 1]
    if not tables and len(lists) > 1 and len({max(shapes[name]) for name in lists}) == 1:
        return _with_columns(Table(source.name, [], [], unit="row"), [], {name: load(name) for name in lists})
    if not tables and options.stated.format == "colors":
        chosen = tables = lists
    if len(chosen) != 1:
        if not tables:
            raise InputError("none of its variables is a matrix of numbers.", "Save one by itself.", place=source.name)
        problem = "it has several matrices" if options.sheet is None else f"it has no matrix {quoted(options.sheet)}"
        raise Question(f"{problem}: {listed(tables)}.", [Way({"sheet": name}) for name in tables], place=source.name)
    _check_shape(source, (*shapes[chosen[0]], 1)[: max(2, len(shapes[chosen[0]]))])
    draft = _matrix_or_table(source, load(chosen[0]), first_id, options)
    if len(shapes) > 1:
        draft.notes.append(f"{source.name}: read the variable {quoted(chosen[0])}")
    if (
        isinstance(draft, Table)
        and 1 < draft.width <= 3
        and options.stated.format != "colors"
        and not options.meaning.wants_vectors
    ):
        beside = [name for name in lists if max(shapes[name]) == len(draft.rows) and name not in _OF_VERTICES]
        if beside:
            return _with_columns(
                draft, ["source", "target", "value"][: draft.width], {name: load(name) for name in beside}
            )
    if isinstance(draft, Draft):
        for name, shape in shapes.items():
            if math.prod(shape) == max(shape, default=0) == len(draft.ids) <= MAX_VERTICES:
                entries = np.ravel(load(name)).tolist()
                draft.attributes[name] = [int(e) if isinstance(e, float) and e.is_integer() else e for e in entries]
    return draft
