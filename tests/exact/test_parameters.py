"""Every tuning figure of the engine and of the searches has a name, and is used."""

import ast
from dataclasses import fields, is_dataclass

from fairopt.exact.plugins.registry import PLUGINS
from tests.oracle import ROOT

SOURCES = {
    path: ast.parse(path.read_text(encoding="utf-8"))
    for folder in ("exact", "heuristics")
    for path in (ROOT / "fairopt" / folder).rglob("*.py")
}
PLAIN = {0.5, *range(9)}  # a half; places in a recipe, and the terms of a formula
OF_BITS = {31, 32, 33, 63, 64, 128, 255}


def bare_numbers(node):
    """Those in a function that are neither plain nor a count of bits."""
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.LShift | ast.RShift | ast.Pow):
        if isinstance(node.right, ast.Constant) and isinstance(node.right.value, int):
            return bare_numbers(node.left)
    if isinstance(node, ast.Constant) and isinstance(node.value, int | float):
        return [] if node.value in PLAIN | OF_BITS else [(node.lineno, node.value)]
    return [number for child in ast.iter_child_nodes(node) for number in bare_numbers(child)]


def parameter_names(parameters):
    for field in fields(parameters):
        value = getattr(parameters, field.name)
        yield from parameter_names(value) if is_dataclass(value) else [field.name]


def test_only_the_fitted_estimates_of_work_have_bare_numbers():
    for path, tree in SOURCES.items():
        functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef | ast.Lambda)]
        if path.name != "estimates.py":
            assert [number for function in functions for number in bare_numbers(function)] == [], path


def test_every_parameter_is_read():
    read = {node.attr for tree in SOURCES.values() for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
    assert {name for plugin in PLUGINS.values() for name in parameter_names(plugin)} - read == set()
