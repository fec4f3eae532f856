"""A Parquet file, as a table. It needs the `parquet` extra."""

from __future__ import annotations

import io
import unicodedata
from typing import Any

from fairopt.formats.text.source import Source, unpacked_limit
from fairopt.formats.text.table import Table, trimmed
from fairopt.problem.colors import is_missing
from fairopt.problem.errors import InputError

_MOST_CELLS = 100_000_000


def parquet_table(source: Source) -> Table:
    try:
        from pyarrow import parquet
    except ImportError:
        raise InputError(
            "Parquet needs PyArrow.", 'In a clone of fairopt, run: pip install ".[parquet]"', place=source.name
        ) from None
    try:
        file = parquet.ParquetFile(io.BytesIO(source.data))
        about = file.metadata
        unpacked = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
        if about.num_rows * about.num_columns > _MOST_CELLS or unpacked > unpacked_limit(len(source.data)):
            raise ValueError("unpacked, it is over the limit")
        frame = file.read(use_threads=False).to_pandas(integer_object_nulls=True, use_threads=False)
    except Exception as error:  # PyArrow raises many kinds
        raise InputError(
            f"cannot read it as Parquet ({error!r:.100}).", "Save it again, or as CSV.", place=source.name
        ) from None
    index = frame.index
    if index.nlevels > 1 or index.name is not None or list(index) != list(range(len(frame))):
        frame = frame.reset_index(names=index.names if index.nlevels > 1 else [index.name or ""], allow_duplicates=True)
    texts = ([_text(name), *map(_text, column.to_numpy())] for name, column in frame.items())
    rows = [trimmed(list(cells)) for cells in zip(*texts)]
    lines = [number for number, cells in enumerate(rows) if cells]
    return Table(source.name, list(filter(None, rows)), lines, unit="row", has_header=True)


def _text(value: Any) -> str:
    if getattr(value, "ndim", 0):
        return "; ".join(map(_text, value))
    return "" if is_missing(value) else unicodedata.normalize("NFC", str(value)).strip()
