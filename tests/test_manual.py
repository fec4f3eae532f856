"""The manual, the notebooks and the example files. `make examples` runs what the pages show."""

import re
import shutil
import subprocess
import sys
import zipfile

import nbformat
import pytest
from nbclient import NotebookClient

import fairopt
from benchmarks import proving, publish
from benchmarks.instances import Job
from benchmarks.measured import FILE_NAME, Measured
from benchmarks.process import Timed
from fairopt.cli import main
from manual.examples import changed_examples, matches
from manual.notebooks import NOTEBOOKS, notebook_text
from manual.pages import all_pages, parts_of
from tests.oracle import INSTANCES, ROOT
from tests.release import PUBLIC_MODULES

PAGES = {page: page.read_text(encoding="utf-8") for page in (*all_pages(), INSTANCES / "README.md")}


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.*)", PAGES[page])
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere_also_in_the_plain_markdown():
    for page, text in PAGES.items():
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", re.sub(r"(?s)```.*?```", "", text)):
            target = (page.parent / path).resolve() if path else page
            assert target.exists() and (not anchor or anchor in anchors_of(target)), (page.name, path, anchor)


def test_every_picture_is_on_a_page():
    shown = {(page.parent / path).resolve() for page in PAGES for path in re.findall(r"\]\((.*\.png)\)", PAGES[page])}
    assert shown == {*(ROOT / "docs").rglob("*.png")}


def test_every_source_file_that_the_docs_name_exists():
    sources = [
        path.as_posix() for folder in ("fairopt", "tests", "benchmarks") for path in (ROOT / folder).rglob("*.py")
    ]
    for page, text in PAGES.items():
        for name in set(re.findall(r"`([\w/]+\.py)`", text)) - {"everyone.py"}:
            assert any(source.endswith(f"/{name}") for source in sources), (page.name, name)


def test_every_public_name_exists_and_is_documented():
    for name in fairopt.__all__:
        assert getattr(fairopt, name)
        assert f"`{name}" in PAGES[ROOT / "docs/api.md"]
    generated = set(re.findall(r":: (\S+)", PAGES[ROOT / "docs/python.md"]))
    assert generated == {f"{module}.{name}" for module, names in PUBLIC_MODULES.items() for name in names}


def test_the_readme_does_not_call_instances_open_without_the_caveat():
    assert "others may have solved some since" in " ".join(PAGES[ROOT / "README.md"].split())


def test_a_page_is_the_sum_of_its_parts():
    assert [page.name for page, text in PAGES.items() if "".join(map(str, parts_of(text))) != text] == []


def test_only_times_spacing_and_what_is_left_out_may_differ():
    table = "mean  seconds\n──────\n1.25   0.003\n\ncost 7\nrun exact, 0.35 s\n"
    assert matches(table, table.replace("0.003", "1.2e-05").replace("0.35", "12.00").replace("──────", "─"))
    assert matches("...\ncost 7\n...\n", table)
    assert not any(matches(table, table.replace(old, "9")) for old in ("1.25", "7", "exact"))
    assert not matches("cost 7\n", table)


@pytest.mark.long
def test_an_example_whose_output_has_changed_is_reported_and_can_be_updated(tmp_path):
    page = tmp_path / "page.md"
    text = "```python\nx = 2\n```\n\n```python\nprint(x)\n```\n\n```text\n3\n```\n\n```console\n$ exit 5\n```\n"
    page.write_text(text, encoding="utf-8")
    assert len(changed_examples(page)) == 2 and page.read_text(encoding="utf-8") == text
    changed_examples(page, update=True)
    assert "```text\n2\n```" in page.read_text(encoding="utf-8")


def test_the_notebooks_are_the_tutorials():
    assert {*NOTEBOOKS} == {*(ROOT / "notebooks").glob("*.ipynb")}
    for notebook, tutorial in NOTEBOOKS.items():
        assert notebook.read_text(encoding="utf-8") == notebook_text(PAGES[tutorial]), "python -m manual --update"
        exercises, solutions = PAGES[tutorial].partition("## Exercises")[2].split("## Solutions")
        assert re.findall(r"(?m)^(\d)\. ", exercises) == re.findall(r"(?m)^\*\*(\d)\.\*\*", solutions) != []


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
@pytest.mark.long
def test_notebooks_run(path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)  # the kernel draws inline
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, timeout=240, resources={"metadata": {"path": path.parent}}).execute()
    assert any("image/png" in output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ()))


def test_copying_the_examples_keeps_what_the_user_changed(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["fairopt", "examples", str(tmp_path)])
    assert main._run() == 0
    (tmp_path / "instances/pairs.csv").write_bytes(b"mine")
    (tmp_path / "instances/people.csv").unlink()
    assert main._run() == 0
    assert "kept your own 'instances/pairs.csv'" in capsys.readouterr().err
    assert (tmp_path / "instances/pairs.csv").read_bytes() == b"mine"
    assert (tmp_path / "instances/people.csv").read_bytes() == (INSTANCES / "people.csv").read_bytes()


@pytest.mark.long
def test_a_wheel_has_the_examples(tmp_path):
    source, installed = tmp_path / "source", tmp_path / "installed"
    for name in ("fairopt", "instances", "notebooks"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "setup.py", "README.md"):
        shutil.copy(ROOT / name, source)
    subprocess.run([sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", tmp_path, source], check=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(installed)
    program = f"import fairopt.cli.main as own; assert {str(installed)!r} in own.__file__; own.main()"
    subprocess.run([sys.executable, "-c", program, "examples", tmp_path / "copy"], cwd=installed, check=True)
    for path in (*NOTEBOOKS, *INSTANCES.rglob("*.json"), INSTANCES / "everyone.py"):
        assert (tmp_path / "copy" / path.relative_to(ROOT)).read_bytes() == path.read_bytes()


def test_the_tables_are_those_of_the_data_file():
    data = Measured(ROOT / "docs" / FILE_NAME)
    assert data.setup.startswith(f"fairopt {fairopt.__version__} ")
    assert [page.name for page in publish.PAGES if publish.with_tables(PAGES[page], data) != PAGES[page]] == []


@pytest.mark.parametrize(("code", "shown"), [(4, "> 60.0"), (70, "failed after 1.5"), (-11, "failed after 1.5")])
def test_a_rival_that_crashes_has_failed_and_is_no_time_out(monkeypatch, tmp_path, code, shown):
    proved = {"status": "optimal", "cost": 3, "lower_bound": 3, "certified": False}
    runs = {"fairopt": Timed(2.0, 100, 0, proved), "cbc": Timed(1.5, 100, code, "")}
    monkeypatch.setattr(proving, "_run", lambda job, solver, *_: runs[solver])
    records = proving.run_jobs([Job("one", (), "1/2", 60, ("cbc",))], tmp_path / "records.json", resume=False)
    Measured(tmp_path / FILE_NAME).add("set", [proving.report(records)])
    own, rival = Measured(tmp_path / FILE_NAME).rows("set")
    assert (rival["seconds"], own["times faster than an ILP"]) == (shown, "> 30.0" if code == 4 else "-")
