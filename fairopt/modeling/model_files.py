"""A model as the text of an LP or MPS file.

OR-Tools' writers keep six digits, which makes another problem of one with large weights, so these write every digit.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise

from fairopt.modeling.naming import plain_words
from fairopt.models.matrix_form import MatrixForm
from fairopt.models.program import Program
from fairopt.problem.instance import Instance

_LINE = 200  # characters; CPLEX reads up to 560, and older readers 255
_PLACEHOLDER = "unused"  # a variable fixed at 0, as readers want one term in every sum


def model_text(program: Program, instance: Instance, suffix: str) -> str:
    """The file for the extension `.lp` or `.mps`. The objective's constant is a comment, as readers disagree on one."""
    numbers, colors = [*map(str, range(max(instance.n, len(instance.groups))))], plain_words(instance.groups, "color")
    form, columns, rows = (
        program.matrix_form(),
        program.variable_names(numbers, numbers),
        program.row_names(numbers, colors),
    )
    mark, lines = "\\", _lp_lines(form, columns, rows)
    if suffix == ".mps":
        mark, lines = "*", _mps_lines(program.name, form, columns, rows)
    remarks = [f"Add {program.constant} to the objective.", "Vertices are numbered from 0, in the order read."]
    if (ids := plain_words(instance.ids, "")) != numbers[: instance.n]:
        remarks += [f"Vertex {number} is {word}" for number, word in enumerate(ids)]
    return "\n".join([*(f"{mark} {remark}" for remark in remarks), *lines, ""])


def _exact(value: float) -> str:
    return str(int(value)) if value.is_integer() else repr(value)


def _wrapped(words: Iterable[str]) -> Iterator[str]:
    line = ""
    for word in words:
        if len(line) + len(word) >= _LINE:
            yield line
            line = " "
        line += " " + word
    yield line


def _lp_lines(form: MatrixForm, names: list[str], rows: list[str]) -> Iterator[str]:
    columns, values = form.matrix.indices.tolist(), form.matrix.data.tolist()
    nothing = [f"0 {names[0] if names else _PLACEHOLDER}"]

    def terms(pairs: Iterable[tuple[int, float]]) -> list[str]:
        return [f"{'-' if value < 0 else '+'} {_exact(abs(value))} {names[c]}" for c, value in pairs] or nothing

    yield "Minimize"
    yield from _wrapped(["cost:", *terms(enumerate(form.cost.tolist()))])
    yield "Subject To"
    for row, (start, end), (sense, limit) in zip(rows, pairwise(form.matrix.indptr.tolist()), form.sides()):
        yield from _wrapped([f"{row}:", *terms(zip(columns[start:end], values[start:end])), f"{sense} {_exact(limit)}"])
    if not rows:
        yield f" always: {nothing[0]} >= 0"
    yield "Bounds"
    yield from (f" 0 <= {name} <= {_exact(upper)}" for name, upper in zip(names, form.upper.tolist()))
    if not names:
        yield f" 0 <= {_PLACEHOLDER} <= 0"
    if form.integer.any():
        yield "Generals"
        yield from _wrapped(name for name, integer in zip(names, form.integer) if integer)
    yield "End"


def _mps_lines(title: str, form: MatrixForm, names: list[str], rows: list[str]) -> Iterator[str]:
    """Free MPS, as names and numbers are longer than the fixed format's fields."""
    costs, sides, by_column = form.cost.tolist(), form.sides(), form.matrix.tocsc()
    starts, places, values = by_column.indptr.tolist(), by_column.indices.tolist(), by_column.data.tolist()
    letter = {"=": "E", ">=": "G", "<=": "L"}

    yield from (f"NAME {title} FREE", "ROWS", " N cost")
    yield from (f" {letter[sense]} {row}" for row, (sense, _) in zip(rows, sides))
    yield "COLUMNS"
    for integer, run in groupby(range(len(names)), form.integer.tolist().__getitem__):
        if integer:
            yield " start 'MARKER' 'INTORG'"
        for column in run:
            yield f" {names[column]} cost {_exact(costs[column])}"
            for entry in range(starts[column], starts[column + 1]):
                yield f" {names[column]} {rows[places[entry]]} {_exact(values[entry])}"
        if integer:
            yield " end 'MARKER' 'INTEND'"
    if not names:
        yield f" {_PLACEHOLDER} cost 0"
    yield "RHS"
    yield from (f" rhs {row} {_exact(limit)}" for row, (_, limit) in zip(rows, sides) if limit)
    yield "BOUNDS"
    yield from (f" UP bound {name} {_exact(upper)}" for name, upper in zip(names, form.upper.tolist()))
    yield "ENDATA"
