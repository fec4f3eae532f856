"""`export_model`: any of the project's LP/MILP models, as a file for another solver."""

from __future__ import annotations

from typing import Any

from fairopt.formats.config import Config, configurable
from fairopt.formats.tables.links import read_problem
from fairopt.formats.writing.atomic import PathLike, check_destination, write_atomically
from fairopt.problem.errors import InputError, require_choice
from fairopt.problem.feasibility import require_feasible
from fairopt.problem.instance import Instance
from fairopt.problem.method_names import LATER
from fairopt.problem.rules.fairness import FairnessSpec

MODELS = ("ilp", "lp", "two-factor", "matching", "repeated-matching", "hub", "partition", "match-one-color", "fair-lp")


@configurable
def export_model(
    instance: Instance,
    path: PathLike,
    *,
    model: str = "ilp",
    fairness: FairnessSpec = None,
    config: Config | None = None,
    **rules: Any,
) -> int:
    """Write the textbook ILP, its LP relaxation or a decomposition's model as .lp or .mps.

    Returns the constant to add to the file's objective. The other rules are those of `solve`.

    The textbook model has n²/2 variables and about n³/2 rows.

    >>> graph = Instance.from_edges([("a", "b"), ("c", "d")], colors={"a": "F", "b": "F", "c": "M", "d": "M"})
    >>> export_model(graph, "model.lp")
    2
    """
    require_choice("model", model, MODELS)
    suffix = check_destination(path, (".lp", ".mps"))
    problem = read_problem(instance, fairness, rules)
    if not problem.others:
        require_feasible(problem)
    elif model not in ("ilp", "lp"):
        raise InputError(f"--model {model} cannot honor {problem.words()}. Use --model ilp or lp.")
    else:
        from fairopt.feasibility.first import refuse_if_ruled_out

        refuse_if_ruled_out(problem)

    from fairopt.approximations import match_one_color, registry
    from fairopt.exact.textbook.ilp import textbook_model
    from fairopt.exporting.model_files import model_text
    from fairopt.fairlets.decompositions import formulation
    from fairopt.fairlets.plan import plan_for

    if model in LATER:
        registry.check(model, problem)
    if model in ("ilp", "lp", "fair-lp"):
        built = textbook_model(problem, integer=model == "ilp")
    elif model == "match-one-color":
        built = match_one_color.formulation(instance).model
    else:
        built = formulation(instance, plan_for(problem, model)).model
    write_atomically(path, model_text(built, suffix))
    return built.constant
