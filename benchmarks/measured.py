"""The data file: every table of every set, with its cells as they are printed."""

from __future__ import annotations

import json
import math
import platform
import re
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path

import fairopt
from fairopt.formats.writing.atomic import write_atomically
from fairopt.rendering.table import Table
from fairopt.runtime.cores import usable_cores

FILE_NAME = "benchmarks.json"
Row = dict[str, str]


def this_setup() -> str:
    libraries = f"Numba {version('numba')} and OR-Tools {version('ortools')}"
    machine = f"{usable_cores()} {platform.machine()} cores, {platform.system()}"
    return f"fairopt {fairopt.__version__} on {machine}, Python {platform.python_version()}, {libraries}"


def value_of(cell: str) -> float:
    """The first number in a cell, such as 60 in "> 60.0". It is NaN where there is none, or the run failed."""
    found = re.search(r"\d[\d,]*\.?\d*", cell)
    return float(found[0].replace(",", "")) if found and not cell.startswith("failed") else math.nan


class Measured:
    def __init__(self, path: Path) -> None:
        stored = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {"setup": this_setup(), "sets": {}}
        self.path, self.setup = path, stored["setup"]
        self.sets = {name: [Table(**table) for table in tables] for name, tables in stored["sets"].items()}

    def add(self, name: str, tables: Iterable[Table]) -> None:
        self.sets[name] = list(tables)
        sets = {name: [table._asdict() for table in own] for name, own in self.sets.items()}
        text = json.dumps({"setup": self.setup, "sets": sets}, indent=1, ensure_ascii=False)
        one_row_a_line = re.sub(r'\[\n +("[^\n]*(?:\n +"[^\n]*)*)\n +\]', lambda row: _on_one_line(row[1]), text)
        write_atomically(self.path, one_row_a_line + "\n")

    def rows(self, *names: str, table: int = 0) -> list[Row]:
        return [dict(zip(self.sets[name][table].header, row)) for name in names for row in self.sets[name][table].rows]


def _on_one_line(cells: str) -> str:
    return "[" + " ".join(cell.strip() for cell in cells.split("\n")) + "]"
