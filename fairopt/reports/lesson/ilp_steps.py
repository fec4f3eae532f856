"""The exact half of a lesson: the ILP, its LP, a cut, and branch and bound."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from fairopt.auditing.measure import ratio
from fairopt.exact.textbook.ilp import pair_matrix
from fairopt.problem.arrays import Floats, Ints
from fairopt.rendering import drawing
from fairopt.rendering.table import number
from fairopt.rendering.tree_drawing import Box, draw_tree
from fairopt.reports.lesson.scene import Scene, Step, clipped
from fairopt.studies.branch_and_cut import MOST_VERTICES, BranchAndCut, Cut, Node

_SHOWN_TERMS = 10
_LARGEST_DENOMINATOR = 12
_GENERAL_ROWS = {
    "triangle": "x[u,v] + x[v,w] − x[u,w] ≤ 1",
    "cap": "Σ_(u of one color) x[v,u] ≤ cap · Σ_u x[v,u]",
    "floor": "Σ_(u of one color) x[v,u] ≥ floor · Σ_u x[v,u]",
}


def steps(scene: Scene) -> Iterator[Step]:
    if not (study := scene.walk.branch_and_cut):
        return
    yield _formulation(scene, study)
    yield _relaxation(scene, study)
    if study.cut:
        yield _cut(scene, study, study.cut)
    yield _tree(scene, study)


def why_left_out(scene: Scene) -> str:
    if scene.walk.branch_and_cut or scene.instance.n < 2:
        return ""
    if scene.instance.n > MOST_VERTICES:
        return f"The steps on the ILP and its LP are left out above {MOST_VERTICES} vertices."
    return "The steps on the ILP and its LP are left out, since the LP was not solved in time."


def _variable(scene: Scene, pair: Ints) -> str:
    return f"x[{','.join(scene.canvas.tags[v] for v in pair)}]"


def _sum(scene: Scene, study: BranchAndCut, coefficients: Floats | Ints, used: Ints) -> str:
    """The terms of the columns `used`. A term's space does not break."""
    terms = []
    for column in used[:_SHOWN_TERMS]:
        sign, size = "−" if coefficients[column] < 0 else "+", abs(coefficients[column])
        terms.append(f"{sign}\u00a0{'' if size == 1 else f'{size:.12g}'}{_variable(scene, study.pairs[column])}")
    if len(used) > _SHOWN_TERMS:
        terms.append(f"… ({len(used) - _SHOWN_TERMS} more)")
    return " ".join(terms)


def _row(scene: Scene, study: BranchAndCut, coefficients: Floats | Ints, limit: float) -> str:
    used = np.append(np.flatnonzero(coefficients > 0), np.flatnonzero(coefficients < 0))
    left = _sum(scene, study, coefficients, used).removeprefix("+\u00a0")
    return f"{left} ≤\u00a0{f'{limit + 0.0:g}'.replace('-', '−')}"


def _fraction(value: float) -> str:
    near = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
    return str(near) if abs(near - value) < 1e-5 else f"{value:.3f}"


def _value(value: float) -> str:
    """An LP value that is not whole must not look whole, since it is rounded up."""
    return number(value) if value % 1 == 0 or round(value, 2) % 1 else f"{value:.6f}".rstrip("0")


def _formulation(scene: Scene, study: BranchAndCut) -> Step:
    model, form = study.model, study.model.matrix_form()
    lines = [
        "minimize, with each x in {0, 1},",
        f"  {model.constant} {_sum(scene, study, form.cost, np.flatnonzero(form.cost))}",
    ]
    first_rows = np.cumsum([0, *model.row_counts.values()])
    for first, (kind, count) in zip(first_rows, model.row_counts.items()):
        if count:
            example = _row(scene, study, form.matrix[first].toarray()[0], form.row_upper[first])
            lines += [f"subject to {count:,} {kind} rows", f"  {_GENERAL_ROWS[kind]}, such as", f"  {example}"]
    text = [
        "The optimum is that of an integer linear program (ILP). Its variable x[u,v] is 1 if u and v are together, "
        f"and 0 if not. With every vertex alone, the cost is {model.constant}. Joining a similar pair lowers that, and "
        "joining a dissimilar pair raises it.",
        "A triangle row says that two vertices are together if both are with a third.",
    ]
    if model.row_counts["cap"] or model.row_counts["floor"]:
        text[1] += " The other rows limit one color's share of one vertex's cluster. In them, x[v,v] is 1."
    facts: dict[str, float | None] = {"variables": model.columns, "rows": model.row_counts.total()}
    return Step("ilp", "The exact ILP", text, facts, scene.show(scene.signs), listing="\n".join(lines))


def _point_layers(scene: Scene, x: Floats) -> list[drawing.Layer]:
    together = pair_matrix(scene.instance.n, x)
    values = np.unique(x[x % 1 > 0])
    return drawing.fraction_layers(together, dict(zip(values.tolist(), map(_fraction, values))))


def _relaxation(scene: Scene, study: BranchAndCut) -> Step:
    point, best = study.point, scene.walk.optimum
    is_proved, rounded = best.status == "optimal", study.model.trusted(point.value)
    text = [
        "Now let each x be any number from 0 to 1. This linear program (LP) is quick to solve. Every fair clustering "
        f"is one of its points, so none costs less than its value, {_value(point.value)}."
    ]
    if point.is_integral:
        text.append("Here the LP's optimal point is whole. So it is a clustering, and an optimal one.")
    else:
        text.append("This optimal point has fractions, so it is no clustering.")
        if rounded > point.value:
            text[1] += f" Costs are whole, so the bound rises to {rounded}."
    if is_proved:
        text.append("The integrality gap is the optimum divided by the LP's value.")
    facts: dict[str, float | None] = {"LP value": point.value, "optimum" if is_proved else "best found": best.cost}
    facts["integrality gap"] = ratio(best.cost, point.value) if is_proved else None
    rows = []
    for value in np.unique(point.x[point.x > 0])[::-1]:
        pairs = [_variable(scene, pair) for pair in study.pairs[point.x == value]]
        more = f" and {len(pairs) - _SHOWN_TERMS} more" if len(pairs) > _SHOWN_TERMS else ""
        rows.append([_fraction(value), " ".join(pairs[:_SHOWN_TERMS]) + more])
    picture, table = scene.show(_point_layers(scene, point.x)), clipped(["value", "variables"], rows, 2)
    return Step("lp", "The LP relaxation", text, facts, picture, table, reading="A pair without a line has x = 0.")


def _cut(scene: Scene, study: BranchAndCut, cut: Cut) -> Step:
    left, members = float(cut.coefficients @ cut.before.x), np.unique(study.pairs[cut.coefficients != 0])
    text = [
        "A cut is a row that every fair clustering obeys and the LP's point breaks. Adding one never lowers the value."
    ]
    if cut.kind == "triangle":
        text.append(
            "Solvers treat the triangle rows as cuts: they start without them, and add those that are broken. "
            "This picture shows the point of that first, weaker LP, and one triangle row that it breaks."
        )
    if cut.kind == "rounding":
        text.append(
            f"The left side below is what a clustering saves against {study.model.constant}. The LP shows that none "
            f"saves more than {_value(round(left, 6))}. A saving is whole, so it is at most {cut.limit}. "
            "This is a Chvátal–Gomory cut."
        )
    else:
        text.append(
            f"However {scene.members(members)} are clustered, the left side below is at most {cut.limit}. "
            f"At this point it is {_value(round(left, 6))}."
        )
    if cut.value_after == cut.before.value:
        text.append("The value stays, since the LP has another point of the same cost. It often takes several cuts.")
    signs = pair_matrix(scene.instance.n, 1.0 * cut.coefficients)
    layers = _point_layers(scene, cut.before.x)
    if cut.kind != "rounding":  # that one has every pair
        layers = [*drawing.cut_layers(signs), *layers]
    facts: dict[str, float | None] = {"LP value before": cut.before.value, "with this cut": cut.value_after}
    listing = _row(scene, study, cut.coefficients, cut.limit)
    return Step("cut", "A violated cut", text, facts, scene.show(layers), listing=listing)


def _boxes(scene: Scene, study: BranchAndCut, node: Node, fixing: str) -> Box:
    best, value = scene.walk.optimum, node.point.value if node.point else None
    end = node.end
    if end == "integral":
        end = "optimum" if value == best.cost and best.status == "optimal" else "clustering"
    variable = _variable(scene, study.pairs[node.pair])
    fixings = ["further down"] if end == "open" else [f"{variable} = 0", f"{variable} = 1"]
    children = [_boxes(scene, study, *branch) for branch in zip(node.children, fixings)]
    return Box(f"{node.number}. {fixing}", "none" if value is None else _value(value), end, children)


def _tree(scene: Scene, study: BranchAndCut) -> Step:
    best, root = scene.walk.optimum, _boxes(scene, study, study.root, "the LP")
    ends = {box.end for box, _ in root.walk()}
    text = [
        "Branch and bound takes a variable with a fraction, and solves the LP again with it at 0 and at 1. "
        "Each box shows the value of its LP, and they are numbered in the order of solving. This tree uses no cuts."
    ]
    if not root.children:
        text.append("Here the first LP's point is whole, so the tree is one box. The example lp-gap has a larger one.")
    else:
        text.append(
            "A branch ends where the point is whole, and so a clustering. Any other box waits for its turn. It is "
            "then pruned if its value, rounded up, is at least the cost of a clustering that is known by then."
        )
    if "open" in ends:
        text.append(
            "The open branches go on beyond this page. fairopt's own solver, which adds many cuts, has proved that no "
            f"fair clustering costs less than {best.lower_bound}."
        )
    elif best.status == "optimal":
        text.append("Every branch has ended, and that is the proof.")
    facts: dict[str, float | None] = {"LP value": study.point.value, "lower bound": best.lower_bound, "cost": best.cost}
    rows = "\n".join(f"{'   ' * level}{box.fixing}: {box.value}  {box.end}".rstrip() for box, level in root.walk())
    return Step("bound", "Branch and bound", text, facts, [("", draw_tree(root), None)], in_terminal=rows)
