"""Rules about the project as a whole."""

import ast
import graphlib

from fairopt.problem.rules.registry import KINDS
from tests.oracle import ROOT

LAYERS = "version runtime problem formats rendering certificate checking models heuristics exact".split()
LAYERS += "feasibility fairlets approximations methods solver networks modeling estimator".split()
LAYERS += "datasets auditing studies reports web cli".split()
SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): ast.parse(path.read_text(encoding="utf-8"))
    for path in (ROOT / "fairopt").rglob("*.py")
    if not path.name.startswith("__")
}
SHARED_BY_ALL = {"fairopt.problem.arrays", "fairopt.runtime.kernel_cache"}


def imported_by(module):
    """The project's modules that it imports anywhere, also inside functions and for types alone."""
    names = set()
    for node in ast.walk(SOURCES[module]):
        if isinstance(node, ast.ImportFrom):
            names |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
        elif isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
    return names & SOURCES.keys()


def test_imports_point_down():
    for module in SOURCES:
        layer = module.split(".")[1]
        used = {name.split(".")[1] for name in imported_by(module) - SHARED_BY_ALL}
        assert used <= ({"certificate", "problem"} if layer == "certificate" else {*LAYERS[: LAYERS.index(layer) + 1]})


def test_only_the_rules_and_their_registry_name_a_kind_of_rule():
    """So the search, the models, the engine and the checker know primitives alone, and a kind is one file."""
    for module in SOURCES:
        kinds = {name.rpartition(".")[2] for name in imported_by(module) if ".rules." in name} & KINDS.keys()
        assert not kinds or module.startswith("fairopt.problem.rules."), module


def test_each_folder_of_tests_mirrors_one_of_the_source():
    folders = {path.parent.relative_to(ROOT / "tests") for path in (ROOT / "tests").rglob("test_*.py")}
    assert [folder for folder in folders if not (ROOT / "fairopt" / folder).is_dir()] == []


def test_imports_make_no_circle():
    order = graphlib.TopologicalSorter({module: imported_by(module) for module in SOURCES}).static_order()
    assert set(order) == set(SOURCES)


def test_every_kernel_has_a_docstring():
    for module, tree in SOURCES.items():
        for node in ast.walk(tree):
            if {getattr(mark, "id", "") for mark in getattr(node, "decorator_list", ())} & {"kernel", "compiled"}:
                assert ast.get_docstring(node), (module, node.name)


def test_text_is_never_read_or_written_in_the_locales_encoding():
    """The linter sees only the calls whose object it knows to be a path."""
    for path in (path for folder in ("fairopt", "tests", "benchmarks") for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and "encoding" not in (keywords := {word.arg for word in node.keywords}):
                assert getattr(node.func, "attr", "") not in ("read_text", "write_text"), (path, node.lineno)
                assert not keywords >= {"capture_output", "text"}, (path, node.lineno)
