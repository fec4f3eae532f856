"""Run a page's examples in a fresh folder of the example files, and compare what they print with what it shows."""

from __future__ import annotations

import contextlib
import doctest
import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

from manual.pages import ROOT, Command, Snippet, Transcript, parts_of, pictures_in

_COLUMNS = "160"
_DOTS_AN_INCH = 110


def matches(shown: str, printed: str) -> bool:
    """`...` stands for any text. Spacing and times do not count."""
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    expected, actual = (re.sub(r"\s*\.\.\.\s*", "...", _without_times(text)) for text in (shown, printed))
    return doctest.OutputChecker().check_output(expected, actual, flags)


def _without_times(text: str) -> str:
    """A time ends a line, or stands in a table's last column. Its width changes the rule under the header too."""
    lines, is_in_table = [], False
    for line in text.splitlines():
        is_in_table = line.endswith("  seconds") or (is_in_table and bool(line))
        line = re.sub(r" [\d.e-]+$" if is_in_table else r", [\d.]+ s$", "", line)
        lines.append(re.sub("─+", "─", line))
    return "\n".join(lines)


def _run_command(command: Command) -> str:
    """A command may fail only where the page shows that it does."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "COLUMNS": _COLUMNS, "PYTHONUNBUFFERED": "1"}
    done = subprocess.run(
        command.line, shell=True, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
    )
    is_surprise = done.returncode and not re.search("error|failed", command.shown)
    printed = re.sub(r"(?m)^Compiling the kernels.*\n", "", done.stdout)
    return printed + (f"(exit code {done.returncode})\n" if is_surprise else "")


def _run_snippet(snippet: Snippet, names: dict[str, Any]) -> str:
    """Its picture goes to the working folder, as that of a command does."""
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    with contextlib.redirect_stdout(io.StringIO()) as printed, warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # PuLP announces its next version.
        exec(snippet.code, names)
    if pyplot.get_fignums() and snippet.picture:
        pyplot.savefig(Path(pictures_in(snippet.picture)[0]).name, dpi=_DOTS_AN_INCH)
    pyplot.close("all")
    return printed.getvalue()


def changed_examples(page: Path, update: bool = False) -> list[str]:
    """A report on each. With `update`, the page gets the new output and the new pictures."""
    text = page.read_text(encoding="utf-8")
    parts, reports = parts_of(text), []
    names: dict[str, Any] = {"__name__": "__main__"}

    def compare(example: Command | Snippet, source: str, printed: str) -> None:
        if not matches(example.shown, printed):
            reports.append(f"{page.name}: {source.strip()}\n--- shown\n{example.shown}--- printed\n{printed}")
            example.shown = "".join(f"{line.rstrip()}\n" for line in printed.splitlines())

    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(ROOT / "instances", "instances")
        for part in parts:
            if isinstance(part, Transcript):
                for command in part.commands:
                    compare(command, command.line, _run_command(command))
            elif isinstance(part, Snippet):
                compare(part, part.code, _run_snippet(part, names))
        if update:
            page.write_text("".join(map(str, parts)), encoding="utf-8")
            for picture in pictures_in(text):
                if Path(Path(picture).name).exists():
                    shutil.copy(Path(picture).name, page.parent / picture)
    return reports
