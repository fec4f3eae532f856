"""A decomposition's model, written out for a reader, with a tag for each vertex."""

from __future__ import annotations

import numpy as np

from fairopt.fairlets.decompositions import formulation
from fairopt.fairlets.plan import Plan
from fairopt.problem.instance import Instance

_FLOW = """minimize    Σ d(v, center k)·x[v,k]
subject to  Σ_k x[v,k] = 1   for each vertex v
            Σ_(v of color c) x[v,k] ≤ 1   for each k and c
            Σ_v x[v,k] ≥ {t}   for each center k
Then each center moves to its fairlet's median, and again."""

_HUB = """minimize    Σ d(u, v)·x[u,v]
subject to  Σ_h y[h] = 1   over the colors h
            Σ_(v of color c) x[u,v] = y[color of u]
                for each u and other color c
            Σ_(u of color h) x[u,v] = y[h]
                for each v and other color h"""


def model_listing(instance: Instance, plan: Plan, tags: list[str]) -> tuple[str, int | None, int | None]:
    """The text, in full for a small model and with dots otherwise, and the numbers of variables and constraints."""
    if plan.name == "flow":
        return _FLOW.format(t=plan.t), None, None
    model, sets = formulation(instance, plan)
    form = model.matrix_form()
    matrix, limits = form.matrix, form.row_lower
    if plan.name == "hub":
        return _HUB, model.columns, len(limits)
    whole, cost = model.columns <= 20 and len(limits) <= 8, model.cost

    def variable(column: int) -> str:
        return f"x[{','.join(tags[v] for v in sets[column] if v >= 0)}]"

    def joined(terms: list[str], count: int) -> str:
        return " + ".join(terms) + (" + …" if count > len(terms) else "")

    objective = [f"{cost[column]:g}\u00a0{variable(column)}" for column in range(model.columns)[: None if whole else 6]]
    lines = ["minimize", "  " + joined(objective, model.columns), "subject to"]
    for row in range(len(limits))[: None if whole else 4]:
        columns = np.sort(matrix[row].indices)
        terms = [variable(column) for column in columns[: None if whole else 3]]
        lines.append(f"  {joined(terms, len(columns))} = {limits[row]:g}")
    if not whole and len(limits) > 4:
        lines.append(f"  … and {len(limits) - 4} more")
    lines.append(f"  each x in {{{', '.join(map(str, range(int(form.upper[0]) + 1)))}}}")
    return "\n".join(lines), model.columns, len(limits)
