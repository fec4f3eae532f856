"""A tutorial as a notebook: its prose and its Python, without the output."""

from __future__ import annotations

import json
import re
from typing import Any

from manual.pages import ROOT, Snippet, parts_of

NOTEBOOKS = {
    ROOT / f"notebooks/{notebook}.ipynb": ROOT / f"docs/tutorials/{tutorial}.md"
    for notebook, tutorial in {
        "1-solving-exactly": "solving",
        "2-the-papers-algorithm": "fairlets",
        "3-auditing-your-own": "auditing",
        "4-the-models": "models",
        "5-communities": "communities",
    }.items()
}
_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def notebook_text(tutorial: str) -> str:
    cells: list[dict[str, Any]] = []
    prose = ""
    for part in parts_of(tutorial):
        if isinstance(part, Snippet):
            cells += [*_markdown_cells(prose), _code_cell(part)]
            prose = ""
        else:
            prose += str(part)
    cells += _markdown_cells(prose)
    numbered = [{"id": f"cell-{number}", "metadata": {}} | cell for number, cell in enumerate(cells)]
    notebook = {"cells": numbered, "metadata": {"kernelspec": _KERNEL}, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(notebook, indent=1, ensure_ascii=False, sort_keys=True) + "\n"


def _markdown_cells(prose: str) -> list[dict[str, Any]]:
    """One for each heading. A notebook travels without the manual, so links become text, and pictures and folds go."""
    prose = re.sub(r"!\[.*\]\(.*\)\n\n?", "", prose)
    prose = re.sub(r"\[([^\[\]]*)\]\([^()]*\)", r"\1", prose)
    prose = re.sub(r"(?m)^</?(details|summary)>.*\n", "", prose)
    sections = (section.strip() for section in re.split(r"(?m)^(?=## )", prose))
    return [{"cell_type": "markdown", "source": section.splitlines(keepends=True)} for section in sections if section]


def _code_cell(snippet: Snippet) -> dict[str, Any]:
    """A notebook runs in its own folder. The semicolon keeps it from printing the axes of a picture."""
    code = snippet.code.strip().replace('"instances/', '"../instances/') + (";" if snippet.picture else "")
    return {"cell_type": "code", "execution_count": None, "outputs": [], "source": code.splitlines(keepends=True)}
