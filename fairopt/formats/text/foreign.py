"""Formats that are known and not read, so that a refusal can name them and say what to do."""

from __future__ import annotations

import re

from fairopt.formats.text.source import Source
from fairopt.problem.errors import InputError

# By the way out. Each pattern is for the file's extension, a line break, and the file's first bytes.
_FORMATS = {
    "Save the table as CSV or .xlsx.": {
        "an old or encrypted Excel file": rb".*\n\xd0\xcf\x11\xe0",
        "an OpenDocument file": rb"\.ods\n|.*\nPK\x03\x04(?s:.{26})mimetypeapplication/vnd\.oasis",
        "a Numbers file": rb"\.numbers\n",
        "a binary Excel file": rb"\.xlsb\n",
        "a Word file": rb"\.docx\n",
        "a PDF file": rb".*\n%PDF-",
        "a picture": rb".*\n(\x89PNG|\xff\xd8\xff)",
        "an HDF5 file": rb".*\n\x89HDF",
        "a Stata file": rb"\.dta\n|.*\n<stata_dta>",
        "an SPSS file": rb".*\n\$FL[23]@",
        "a SAS file": rb"\.sas7bdat\n",
        "an Arrow or Feather file": rb".*\n(ARROW1|FEA1)\0",
        "an SQLite database": rb".*\nSQLite format 3",
        "a Weka ARFF file": rb".*\n(%.*\n|\s)*@relation\s",
        "an R data file (RDS or RData)": rb"\.(rds|rda|rdata)\n|.*\n(RD[AX][23]\n|X\n\0\0\0[\x02\x03])",
    },
    "Download the file itself, or save its table as CSV.": {"a web page (HTML)": rb".*\n\s*<(!DOCTYPE html|html)"},
    "Unpack it, and name the file inside; gzip is read as it is.": {
        "a bzip2 archive": rb".*\nBZh[1-9]1AY",
        "an xz archive": rb".*\n\xfd7zXZ",
        "a Zstandard archive": rb".*\n\x28\xb5\x2f\xfd",
        "a 7z or RAR archive": rb".*\n(7z\xbc\xaf|Rar!\x1a)",
        "a tar archive": rb".*\n(?s:.{257})ustar[ \0]",
    },
    "Export the graph as GraphML, or as a list of pairs.": {
        "a Python pickle, which could run code": rb"\.(pkl|g?pickle)\n|.*\n\x80[\x02-\x05]",
        "a GEXF file": rb".*\n(?s:.{0,400})<gexf\b",
        "a Graphviz DOT file": rb".*\n(\s*(strict\s+)?(di)?graph\s+(\w+\s*|\"[^\"]*\"\s*)?\{|\s*(di)?graph\{)",
        "a GUESS GDF file": rb".*\n\s*nodedef>",
        "a NetDraw VNA file": rb".*\n\s*\*(node|tie) data",
        "a Tulip file": rb".*\n\s*\(tlp\s",
        "a LEDA file": rb".*\n(#.*\n|\s)*LEDA\.GRAPH",
        "a graph6 or sparse6 file": rb"\.[gs]6\n|.*\n>>(graph|sparse)6<<",
        "a DIMACS file": rb".*\n(c\b.*\n|\s)*p (edge|col|sp|max) \d",
        "an LGL file": rb"\.lgl\n",
        "networkx's multiline adjacency list": rb".*\n(#.*\n)+\S+ \d+\r?\n(\S+ \d+\r?\n)*\S+ \{",
    },
}


def refuse_foreign(source: Source) -> None:
    start = source.suffix.encode(errors="replace") + b"\n" + source.data[:2_000].removeprefix(b"\xef\xbb\xbf")
    for advice, patterns in _FORMATS.items():
        for kind, pattern in patterns.items():
            if re.match(pattern, start, re.IGNORECASE):
                raise InputError(f"this is {kind}, which fairopt does not read.", advice, place=source.name)
    if source.is_zip and not (source.is_workbook or source.is_npz):
        raise InputError("this is a zip archive, which fairopt does not read.", "Unpack it.", place=source.name)
