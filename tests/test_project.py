"""Rules about the project as a whole."""

import ast
import re

import nbformat
import pytest
from nbclient import NotebookClient

import fairopt
from tests.oracle import ROOT

LAYERS = "version runtime problem formats certificate models heuristics exact fairlets solver".split()
LAYERS += "exporting estimator auditing studies reports audits cli".split()


def test_imports_point_down():
    for path in (ROOT / "fairopt").rglob("*.py"):
        layer = path.relative_to(ROOT / "fairopt").parts[0].removesuffix(".py")
        modules = [node.module for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.ImportFrom)]
        used = {
            name.split(".")[1] for name in modules if name.startswith("fairopt.") and name != "fairopt.problem.arrays"
        }
        if layer == "certificate":
            assert used <= {"certificate", "problem"}, path
        elif not layer.startswith("__"):
            assert used <= set(LAYERS[: LAYERS.index(layer) + 1]), path


def test_every_public_name_exists_and_is_documented():
    page = (ROOT / "docs/api.md").read_text()
    for name in fairopt.__all__:
        assert getattr(fairopt, name)
        assert f"`{name}" in page


def test_links_in_the_docs_lead_somewhere():
    for page in (ROOT / "README.md", ROOT / "instances/README.md", *(ROOT / "docs").glob("*.md")):
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)


@pytest.mark.parametrize("name", ["1-solving-exactly", "2-the-papers-algorithm", "3-auditing-your-own"])
def test_notebooks_run(name):
    notebook = nbformat.read(ROOT / f"notebooks/{name}.ipynb", as_version=4)
    NotebookClient(notebook, timeout=240, resources={"metadata": {"path": ROOT / "notebooks"}}).execute()
    assert any("image/png" in output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ()))
    assert notebook.cells[-1].source.startswith("## Exercises")
