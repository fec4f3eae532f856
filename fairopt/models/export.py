"""A model as the text of an LP or MPS file."""

from __future__ import annotations

import numpy as np
from ortools.linear_solver.python import model_builder

from fairopt.models.model import Model
from fairopt.problem.errors import require_choice


def model_text(model: Model, suffix: str) -> str:
    """The file for the extension `.lp` or `.mps`. The objective's constant is a comment, as readers disagree on one."""
    require_choice("model file extension", suffix, (".lp", ".mps"))
    matrix, lower, upper = model.constraints()
    builder = model_builder.Model()
    helper = builder.helper
    helper.fill_model_from_sparse_data(np.zeros(model.columns), model.upper, model.cost, lower, upper, matrix)
    helper.set_name(model.name)
    for column, (name, integer) in enumerate(zip(model.variable_names(), model.integer.tolist())):
        helper.set_var_name(column, name)
        helper.set_var_integrality(column, integer)
    for row, name in enumerate(model.row_names()):
        helper.set_constraint_name(row, name)
    mark, body = ("\\", builder.export_to_lp_string()) if suffix == ".lp" else ("*", builder.export_to_mps_string())
    remarks = [f"Add {model.constant} to the objective.", "Vertices are numbered from 0, in the order read."]
    return "".join(f"{mark} {remark}\n" for remark in remarks) + str(body)
