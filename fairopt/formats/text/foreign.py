"""Formats that are known and not read, so that a refusal can name them and say what to do."""

from __future__ import annotations

import re

from fairopt.formats.text.source import Source
from fairopt.problem.errors import InputError

_AS_TABLE = "Save the table as CSV or .xlsx."
_AS_GRAPH = "Export the graph as GraphML, or as a list of pairs."
_UNPACK = "Unpack it, and name the file inside; gzip is read as it is."

# Each is known by how its bytes start, or by its extension.
_FORMATS = [
    (rb"\xd0\xcf\x11\xe0", "", "an old or encrypted Excel file", _AS_TABLE),
    (rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis", ".ods", "an OpenDocument file", _AS_TABLE),
    (b"", ".numbers", "a Numbers file", _AS_TABLE),
    (b"", ".xlsb", "a binary Excel file", _AS_TABLE),
    (b"", ".docx", "a Word file", _AS_TABLE),
    (rb"%PDF-", "", "a PDF file", _AS_TABLE),
    (rb"\x89PNG|\xff\xd8\xff", "", "a picture", _AS_TABLE),
    (rb"\s*<(!DOCTYPE html|html)", "", "a web page (HTML)", "Download the file itself, or save its table as CSV."),
    (rb"RD[AX][23]\n|X\n\0\0\0[\x02\x03]", ".rds .rda .rdata", "an R data file (RDS or RData)", "Use write.csv."),
    (rb"\x80[\x02-\x05]", ".pkl .pickle .gpickle", "a Python pickle, which could run code", _AS_GRAPH),
    (rb"\x89HDF", "", "an HDF5 file", _AS_TABLE),
    (rb"<stata_dta>", ".dta", "a Stata file", _AS_TABLE),
    (rb"\$FL[23]@", "", "an SPSS file", _AS_TABLE),
    (b"", ".sas7bdat", "a SAS file", _AS_TABLE),
    (rb"ARROW1\0|FEA1\0", "", "an Arrow or Feather file", "Save it as Parquet or CSV."),
    (rb"SQLite format 3", "", "an SQLite database", _AS_TABLE),
    (rb"(%[^\n]*\n|\s)*@relation\s", "", "a Weka ARFF file", _AS_TABLE),
    (rb"BZh[1-9]1AY", "", "a bzip2 archive", _UNPACK),
    (rb"\xfd7zXZ", "", "an xz archive", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "", "a Zstandard archive", _UNPACK),
    (rb"7z\xbc\xaf|Rar!\x1a", "", "a 7z or RAR archive", _UNPACK),
    (rb".{257}ustar[ \0]", "", "a tar archive", _UNPACK),
    (rb".{0,400}<gexf\b", "", "a GEXF file", _AS_GRAPH),
    (rb"\s*(strict\s+)?(di)?graph\s+(\w+\s*|\"[^\"]*\"\s*)?\{|\s*(di)?graph\{", "", "a Graphviz DOT file", _AS_GRAPH),
    (rb"\s*nodedef>", "", "a GUESS GDF file", _AS_GRAPH),
    (rb"\s*\*(node|tie) data", "", "a NetDraw VNA file", _AS_GRAPH),
    (rb"\s*\(tlp\s", "", "a Tulip file", _AS_GRAPH),
    (rb"(#[^\n]*\n|\s)*LEDA\.GRAPH", "", "a LEDA file", _AS_GRAPH),
    (rb">>(graph|sparse)6<<", ".g6 .s6", "a graph6 or sparse6 file", _AS_GRAPH),
    (rb"(c\b[^\n]*\n|\s)*p (edge|col|sp|max) \d", "", "a DIMACS file", _AS_GRAPH),
    (b"", ".metis", "a METIS file", _AS_GRAPH),
]


def refuse_foreign(source: Source) -> None:
    start = source.data[:2_000].removeprefix(b"\xef\xbb\xbf")
    for pattern, suffixes, kind, advice in _FORMATS:
        if (pattern and re.match(pattern, start, re.DOTALL | re.IGNORECASE)) or source.suffix in suffixes.split():
            raise InputError(f"this is {kind}, which fairopt does not read.", advice, place=source.name)
    if source.is_zip and not (source.is_workbook or source.is_npz):
        raise InputError("this is a zip archive, which fairopt does not read.", _UNPACK, place=source.name)
